//! Compiles known closures into the predicates that call them.
//!
//! `maplist(add(N), Xs, Ys)` calls a copy of `maplist/3` that takes `N` where the original takes
//! the closure. `findall/3`, `catch/3` and the program's own higher-order predicates are no
//! different.

use plc_ir::program::PredId;
use plc_ir::{Atom, AtomTable, Functor, Term, atom, functor};
use rustc_hash::FxHashMap;

use super::builtins::is_arithmetic;
use super::flattener::{Flattener, Recipe};
use super::goals::{Builder, IN_MODULE};
use super::import::Clause;
use super::patterns::{PatternParam, is_pattern};
use super::uses::{Called, ClosureParam};
use super::{Expr, Goal, ProcId, Var};
use crate::types::Kinds;

pub(super) const LAMBDA: Functor = functor!(">>", 2);
const SHARING: Functor = functor!("/", 2);
const MAX_CLOSURE_NODES: usize = 400;
/// More arguments would cost each choice point what the pattern saves.
const MAX_PATTERN_VARIABLES: usize = 4;
/// Of one predicate, one inside another.
const MAX_NESTED_COPIES: usize = 3;
/// Once there are this many procedures, copies are made only this far from the program's own code.
const MANY_PROCEDURES: usize = 500;
const SHALLOW_COPIES: usize = 4;
/// In a [`Closures`], variables from here on belong to a lambda, and are not passed.
const FIRST_PRIVATE: u32 = 1 << 30;

/// The closures of one copy of a predicate. Their variables become its last parameters.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Closures {
    by_position: Vec<(usize, Expr)>,
    captured: usize,
}

impl Closures {
    /// One closure, whose variables are numbered from zero.
    pub(crate) fn single(position: usize, closure: Expr, captured: usize) -> Closures {
        Closures { by_position: vec![(position, closure)], captured }
    }

    pub(crate) fn arity(&self, original: usize) -> usize {
        original - self.by_position.len() + self.captured
    }

    /// The arguments of the original predicate, from those of the copy.
    pub(crate) fn put_back(&self, args: &[Expr], new_var: &mut impl FnMut() -> Expr) -> Vec<Expr> {
        let (others, captured) = args.split_at(args.len() - self.captured);
        let (mut whole, mut private) = (others.to_vec(), FxHashMap::default());
        for (position, closure) in &self.by_position {
            let closure = closure.substitute(&mut |var| match var.0 {
                FIRST_PRIVATE.. => private.entry(var).or_insert_with(&mut *new_var).clone(),
                index => captured[index as usize].clone(),
            });
            whole.insert(*position, closure);
        }
        whole
    }

    pub(crate) fn describe(&self, atoms: &AtomTable) -> Vec<String> {
        let describe = |(position, closure): &(usize, Expr)| {
            let (functor, _) = unqualified(closure).callable()?;
            Some(format!("argument {} is {}/{}", position + 1, atoms.name(functor.name()), functor.arity()))
        };
        self.by_position.iter().filter_map(describe).collect()
    }
}

fn unqualified(closure: &Expr) -> Expr {
    match closure.args_of(IN_MODULE) {
        Some(args) if args[0].as_atom().is_some() => unqualified(&args[1]),
        _ => closure.clone(),
    }
}

pub(super) fn var_counts(expr: &Expr) -> FxHashMap<Var, u32> {
    let mut counts = FxHashMap::default();
    expr.for_each_var(&mut |var| *counts.entry(var).or_default() += 1);
    counts
}

impl Flattener<'_> {
    /// Stops closures that are wrapped again and again from making copies without end.
    fn may_copy(&self, predicate: PredId, caller: ProcId) -> bool {
        let ancestors = || std::iter::successors(Some(caller), |proc| self.recipes[proc.0].1);
        let nested = ancestors().filter(|proc| self.recipes[proc.0].0.predicate == predicate).count();
        nested < MAX_NESTED_COPIES
            && (self.recipes.len() < MANY_PROCEDURES || ancestors().count() <= SHALLOW_COPIES)
    }
}

/// Separates the shape of closures from the values that they capture.
struct Abstraction<'a, 'p> {
    flattener: &'a mut Flattener<'p>,
    occurrences: &'a [u32],
    mutates: bool,
    captured: Vec<Expr>,
    private: Vec<Var>,
}

impl Abstraction<'_, '_> {
    fn capture(&mut self, value: &Expr) -> Expr {
        let index = self
            .captured
            .iter()
            .position(|known| known == value && matches!(value, Expr::Var(_)))
            .unwrap_or_else(|| {
                self.captured.push(value.clone());
                self.captured.len() - 1
            });
        Expr::Var(Var(index as u32))
    }

    /// The anonymous variables of a pattern that is used once are new at each mention.
    fn pattern(&mut self, expr: &Expr, is_used_once: bool) -> Expr {
        expr.substitute(&mut |var| {
            if !is_used_once || self.occurrences[var.0 as usize] != 1 {
                return self.capture(&Expr::Var(var));
            }
            self.private.push(var);
            Expr::Var(Var(FIRST_PRIVATE + self.private.len() as u32 - 1))
        })
    }

    /// The left side of a lambda. Its list stays a list, and its members are data.
    fn parameters(&mut self, expr: &Expr, module: Atom) -> Expr {
        match expr.callable().filter(|_| self.mutates) {
            Some((Functor::LIST, parts)) => Expr::Struct(
                Functor::LIST,
                [self.shape(&parts[0], module, None), self.parameters(&parts[1], module)].into(),
            ),
            Some((SHARING, parts)) => {
                self.mutates = false;
                let shared = self.shape(&parts[0], module, None);
                self.mutates = true;
                Expr::Struct(SHARING, [shared, self.parameters(&parts[1], module)].into())
            }
            _ => self.shape(expr, module, None),
        }
    }

    /// `called` is absent for data. A term is a lambda only where it is called, and its own variables
    /// may be new at each mention only where nothing else is done with it.
    fn shape(&mut self, expr: &Expr, module: Atom, called: Option<Called>) -> Expr {
        let (functor, is_goal) = (expr.functor(), called.is_some_and(|called| called.is_only_called));
        let is_lambda = is_goal && functor == Some(LAMBDA);
        if is_lambda {
            self.private.extend(private_vars(expr, self.occurrences));
        }
        match expr {
            Expr::Var(var) => match self.private.iter().position(|private| private == var) {
                Some(index) => Expr::Var(Var(FIRST_PRIVATE + index as u32)),
                None => self.capture(expr),
            },
            // A term that may be changed in place has to stay one term. The copy of a lambda shares it
            // too if it turns out to be ground, which it cannot with a variable of the lambda's own.
            _ if self.mutates
                && !is_goal
                && functor.is_some()
                && !var_counts(expr).keys().any(|var| self.private.contains(var)) =>
            {
                self.capture(expr)
            }
            Expr::Const(_) if !self.mutates || functor.is_none() => expr.clone(),
            _ => {
                let (functor, args) = expr.callable().expect("it is compound");
                let mutates = self.mutates;
                let (roles, inner) = called.map_or((Vec::new(), module), |called| {
                    self.flattener.called_arguments(expr, module, called)
                });
                self.mutates &= !(is_goal
                    && is_arithmetic(self.flattener.program.atoms().name(functor.name()), args.len()));
                let part = |(position, arg)| match position {
                    0 if is_lambda => self.parameters(arg, module),
                    _ => self.shape(arg, inner, roles.get::<usize>(position).copied().flatten()),
                };
                let args = args.iter().enumerate().map(part).collect();
                self.mutates = mutates;
                Expr::Struct(functor, args)
            }
        }
    }
}

/// The variables that a lambda declares shared, and its parameter list.
fn lambda_parts(head: &Expr) -> (FxHashMap<Var, u32>, Expr) {
    match head.args_of(SHARING) {
        Some(args) if args[0].functor() == Some(functor!("{}", 1)) => (var_counts(&args[0]), args[1].clone()),
        _ => (FxHashMap::default(), head.clone()),
    }
}

/// The parameters of a lambda, if they are a proper list.
pub(super) fn lambda_parameters(head: &Expr) -> Option<Vec<Expr>> {
    let (mut list, mut params) = (lambda_parts(head).1, Vec::new());
    while let Some(cons) = list.args_of(Functor::LIST) {
        params.push(cons[0].clone());
        list = cons[1].clone();
    }
    (list == Expr::Const(Term::NIL)).then_some(params)
}

/// The variables that occur only in this lambda and are not shared: they are new on every call.
fn private_vars(lambda: &Expr, occurrences: &[u32]) -> Vec<Var> {
    let Expr::Struct(_, args) = lambda else { return Vec::new() };
    let (shared, _) = lambda_parts(&args[0]);
    let mut private = Vec::new();
    let counts = var_counts(lambda);
    lambda.for_each_var(&mut |var| {
        if counts[&var] == occurrences[var.0 as usize]
            && !shared.contains_key(&var)
            && !private.contains(&var)
        {
            private.push(var);
        }
    });
    private
}

impl Builder<'_, '_> {
    /// Finds or makes the copy of a predicate for the closures among `args`, and rewrites `args` for it.
    pub(crate) fn specialised_call(
        &mut self,
        predicate: PredId,
        module: Atom,
        args: &mut Vec<Expr>,
    ) -> Option<ProcId> {
        let is_closure = |arg: &Expr| {
            !arg.is_larger_than(MAX_CLOSURE_NODES)
                && unqualified(arg).callable().is_some_and(|(functor, _)| functor != Functor::LIST)
        };
        if !self.flattener.specialises || !args.iter().any(|arg| is_closure(arg) || is_pattern(arg)) {
            return None;
        }
        let params = self.flattener.closure_params(predicate);
        let (occurrences, mutates) = (&self.occurrences[..], self.flattener.features.mutates);
        // A closure that is also data may be changed in place, and then has to stay one term.
        let is_known = |param: &&ClosureParam| {
            is_closure(&args[param.position]) && (param.called.is_only_called || !mutates)
        };
        let known: Vec<ClosureParam> = params.iter().filter(is_known).copied().collect();
        let mut patterns: Vec<PatternParam> = Vec::new();
        // A pattern is built anew for each candidate, which only replacing an argument would show.
        if known.is_empty() && !mutates {
            let params = self.flattener.pattern_params(predicate);
            patterns.extend(params.iter().filter(|param| is_pattern(&args[param.position])));
        }
        if known.is_empty() && patterns.is_empty() {
            return None;
        }
        let selector = self
            .flattener
            .selector_param(predicate)
            .filter(|position| !known.is_empty() && known.iter().all(|param| param.position != *position));
        let mut abstraction = Abstraction {
            flattener: self.flattener,
            occurrences,
            mutates,
            captured: Vec::new(),
            private: Vec::new(),
        };
        let shape = |param: &ClosureParam| {
            (param.position, abstraction.shape(&args[param.position], module, Some(param.called)))
        };
        let mut by_position: Vec<(usize, Expr)> = known.iter().map(shape).collect();
        for param in &patterns {
            by_position
                .push((param.position, abstraction.pattern(&args[param.position], param.is_used_once)));
        }
        if let Some(position) = selector
            && let Some((functor, parts)) = args[position].callable()
        {
            let parts: Vec<Expr> = parts.iter().map(|part| abstraction.capture(part)).collect();
            let outline =
                if parts.is_empty() { args[position].clone() } else { Expr::Struct(functor, parts.into()) };
            by_position.push((position, outline));
            by_position.sort_by_key(|(position, _)| *position);
        }
        let captured = abstraction.captured;
        if !patterns.is_empty() && captured.len() > MAX_PATTERN_VARIABLES {
            return None;
        }
        let closures = Closures { by_position, captured: captured.len() };
        let recipe = Recipe { closures, ..Recipe::plain(predicate) };
        let is_new = !self.flattener.by_recipe.contains_key(&recipe);
        if is_new && !self.flattener.may_copy(predicate, self.id) {
            return None;
        }
        for (position, _) in recipe.closures.by_position.iter().rev() {
            args.remove(*position);
        }
        args.extend(captured);
        Some(self.flattener.request(recipe, Some(self.id)))
    }

    /// A goal that is passed as a term is built once, however often its parts run. Where terms may be
    /// changed in place that shows, so this builds its data ahead and gives the goal that refers to them.
    pub(crate) fn with_data_built(
        &mut self,
        term: &Expr,
        module: Atom,
        called: Called,
        out: &mut Vec<Goal>,
    ) -> Expr {
        let Some((functor, args)) = term
            .callable()
            .filter(|_| self.flattener.features.mutates && !term.is_larger_than(MAX_CLOSURE_NODES))
        else {
            return term.clone();
        };
        let name = self.flattener.program.atoms().name(functor.name());
        if functor == LAMBDA || called.extra == Some(0) && is_arithmetic(name, args.len()) {
            return term.clone();
        }
        let (roles, inner) = self.flattener.called_arguments(term, module, called);
        let part = |(arg, role): (&Expr, Option<Called>)| match role.filter(|role| role.is_only_called) {
            Some(role) => self.with_data_built(arg, inner, role, out),
            None if arg.functor().is_none() => arg.clone(),
            None => {
                let built = self.new_var(u32::MAX);
                out.push(Goal::unify(built.clone(), arg.clone()));
                built
            }
        };
        Expr::apply(functor.name(), args.iter().zip(roles).map(part).collect())
    }

    /// The head arguments and body of a clause, with new variables and with the closures in place.
    pub(crate) fn instantiate(&mut self, clause: &Clause, closures: &Closures) -> (Vec<Expr>, Expr) {
        let vars: Vec<Expr> = (0..clause.var_count).map(|_| self.new_var(0)).collect();
        let first_captured = (clause.head.len() - closures.by_position.len()) as u32;
        let closure_at = |position: usize| closures.by_position.iter().find(|(at, _)| *at == position);
        let mut replace = |var: Var| {
            let mut own = clause.head.iter().enumerate().filter(|(_, arg)| **arg == Expr::Var(var));
            let Some((_, closure)) = own.find_map(|(position, _)| closure_at(position)) else {
                return vars[var.0 as usize].clone();
            };
            let mut private = FxHashMap::default();
            closure.substitute(&mut |var| match var.0 {
                FIRST_PRIVATE.. => private.entry(var).or_insert_with(|| self.new_var(0)).clone(),
                index => Expr::Var(Var(first_captured + index)),
            })
        };
        let head = (0..clause.head.len())
            .filter(|&position| closure_at(position).is_none())
            .map(|position| clause.head[position].substitute(&mut replace))
            .collect();
        let body = clause.body.substitute(&mut replace);
        (head, body)
    }

    /// Compiles `call(Params>>Body, extra...)` in place, if that is what this is.
    pub(crate) fn lambda_call(
        &mut self,
        lambda: &Expr,
        extra: &[Expr],
        module: Atom,
        out: &mut Vec<Goal>,
    ) -> bool {
        let Some(parts) = lambda.args_of(LAMBDA) else { return false };
        let (shared, _) = lambda_parts(&parts[0]);
        let Some(params) = lambda_parameters(&parts[0]) else { return false };
        let (_, predicate) = self.flattener.resolve(module, Functor::new(LAMBDA.name(), 2 + extra.len()));
        if params.len() > extra.len() || !predicate.is_library {
            return false;
        }

        let private = private_vars(lambda, &self.occurrences);
        let mut renamed = FxHashMap::default();
        let (mut originals, mut copies) = (Vec::new(), Vec::new());
        lambda.for_each_var(&mut |var| {
            renamed.entry(var).or_insert_with(|| {
                if private.contains(&var) {
                    return self.new_var(self.occurrences[var.0 as usize]);
                }
                let copy = if shared.contains_key(&var) { Expr::Var(var) } else { self.new_var(u32::MAX) };
                originals.push(Expr::Var(var));
                copies.push(copy.clone());
                copy
            });
        });
        if originals != copies {
            out.push(self.copy_globals(originals, copies));
        }
        let rename = |expr: &Expr| expr.substitute(&mut |var| renamed[&var].clone());
        out.extend(params.iter().zip(extra).map(|(param, arg)| Goal::unify(rename(param), arg.clone())));
        self.wake_point(out);
        self.meta_call(&rename(&parts[1]), &extra[params.len()..], module, out);
        true
    }

    /// A lambda works on a copy of the variables that it has in common with its clause.
    fn copy_globals(&mut self, originals: Vec<Expr>, copies: Vec<Expr>) -> Goal {
        let pairs = || originals.iter().zip(&copies).filter(|(original, copy)| original != copy);
        let atomic = pairs().map(|(original, _)| Goal::is_kind(Kinds::ATOMIC, original)).collect();
        let share = pairs().map(|(original, copy)| Goal::unify(copy.clone(), original.clone())).collect();
        let result = self.new_var(u32::MAX);
        let copy =
            self.system_call("copy_term_nat", vec![Expr::apply(atom!("v"), originals), result.clone()]);
        self.cases([
            (atomic, share),
            (vec![], vec![copy, Goal::unify(result, Expr::apply(atom!("v"), copies))]),
        ])
    }
}
