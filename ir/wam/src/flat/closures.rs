//! Compiles known closures into the predicates that call them.
//!
//! `maplist(add(N), Xs, Ys)` calls a copy of `maplist/3` that takes `N` where the original takes
//! the closure. `findall/3`, `catch/3` and the program's own higher-order predicates are no
//! different.

use std::rc::Rc;

use plc_ir::program::PredId;
use plc_ir::{Atom, AtomTable, Functor, Term, atom, functor};
use rustc_hash::{FxHashMap, FxHashSet};

use super::goals::{AND, Builder, IF, IN_MODULE, NOT, OR, SOFT_IF, goal_context};
use super::loader::{Clause, Loader, Recipe};
use super::{Expr, Goal, ProcId, Var};
use crate::types::Kinds;

const LAMBDA: Functor = functor!(">>", 2);
const SHARING: Functor = functor!("/", 2);
const MAX_CLOSURE_NODES: usize = 400;
/// Stops a recursion that wraps its closure on every round.
const MAX_NESTED_COPIES: usize = 3;
/// In a [`Closures`], variables from here on belong to a lambda, and are not passed.
const FIRST_PRIVATE: u32 = 1 << 30;

/// The closures of one copy of a predicate. Their variables become its last parameters.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Closures {
    by_position: Vec<(usize, Expr)>,
    captured: usize,
}

impl Closures {
    pub fn arity(&self, original: usize) -> usize {
        original - self.by_position.len() + self.captured
    }

    pub fn describe(&self, atoms: &AtomTable) -> Vec<String> {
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

fn var_counts(expr: &Expr) -> FxHashMap<Var, u32> {
    let mut counts = FxHashMap::default();
    expr.for_each_var(&mut |var| *counts.entry(var).or_default() += 1);
    counts
}

impl Loader<'_> {
    /// The arguments that a predicate only passes on or calls, and does call somewhere.
    pub fn closure_params(&mut self, id: PredId) -> Rc<[usize]> {
        if let Some(known) = self.closure_params.get(&id) {
            return known.clone();
        }
        // A recursive call adds nothing to what the other goals show.
        self.closure_params.insert(id, Rc::default());
        let Some(clauses) = self.clauses(id) else { return Rc::default() };
        let predicate = self.program.predicate(id);
        let mut called = FxHashSet::default();
        for clause in clauses.iter() {
            let mut vars = FxHashSet::default();
            self.called_vars(&clause.body, predicate.module, &mut vars);
            let is_called =
                |position: &usize| matches!(clause.head[*position], Expr::Var(var) if vars.contains(&var));
            called.extend((0..clause.head.len()).filter(is_called));
        }
        let is_plain = |clause: &Clause, position: usize| match clause.head[position] {
            Expr::Var(var) => clause.head.iter().filter_map(|arg| var_counts(arg).remove(&var)).eq([1]),
            _ => false,
        };
        let params: Rc<[usize]> = (0..predicate.functor.arity())
            .filter(|position| {
                called.contains(position) && clauses.iter().all(|clause| is_plain(clause, *position))
            })
            .collect();
        self.closure_params.insert(id, params.clone());
        params
    }

    fn called_vars(&mut self, goal: &Expr, module: Atom, vars: &mut FxHashSet<Var>) {
        let (functor, args) = match goal {
            Expr::Var(var) => return vars.extend([*var]),
            Expr::Const(_) => return,
            Expr::Struct(functor, args) => (*functor, args),
        };
        let name = functor.name();
        let goals: Vec<usize> = match functor {
            AND | OR | IF | SOFT_IF | NOT => (0..args.len()).collect(),
            IN_MODULE | LAMBDA => vec![1],
            _ if [atom!("call"), atom!("once"), atom!("ignore"), atom!("not"), atom!("phrase")]
                .contains(&name) =>
            {
                vec![0]
            }
            _ if functor == functor!("forall", 2) => vec![0, 1],
            _ => {
                let callee = self.program.resolve(module, functor);
                let params = self.closure_params(callee);
                return params
                    .iter()
                    .for_each(|&index| self.called_vars(&args[index], goal_context(module), vars));
            }
        };
        goals.into_iter().for_each(|index| self.called_vars(&args[index], module, vars));
    }

    fn copies_above(&self, proc: ProcId, predicate: PredId) -> usize {
        let ancestors = std::iter::successors(Some(proc), |proc| self.recipes[proc.0].1);
        ancestors.filter(|proc| self.recipes[proc.0].0.predicate == predicate).count()
    }
}

/// Separates the shape of closures from the values that they capture.
struct Abstraction<'a> {
    occurrences: &'a [u32],
    mutates: bool,
    captured: Vec<Expr>,
    private: Vec<Var>,
}

impl Abstraction<'_> {
    fn capture(&mut self, value: &Expr) -> Expr {
        let index = self.captured.iter().position(|known| known == value).unwrap_or_else(|| {
            self.captured.push(value.clone());
            self.captured.len() - 1
        });
        Expr::Var(Var(index as u32))
    }

    fn shape(&mut self, expr: &Expr, is_goal: bool) -> Expr {
        let functor = expr.functor();
        if functor == Some(LAMBDA) {
            self.private.extend(private_vars(expr, self.occurrences));
        }
        match expr {
            Expr::Var(var) => match self.private.iter().position(|private| private == var) {
                Some(index) => Expr::Var(Var(FIRST_PRIVATE + index as u32)),
                None => self.capture(expr),
            },
            // A term that may be changed in place has to stay one term.
            _ if self.mutates && !is_goal && functor.is_some() => self.capture(expr),
            Expr::Const(_) if !self.mutates || functor.is_none() => expr.clone(),
            _ => {
                let (functor, args) = expr.callable().expect("it is compound");
                let mutates = self.mutates;
                // A lambda is copied for every call anyway.
                self.mutates &= functor != LAMBDA;
                let has_goals = matches!(functor, AND | OR | IF | SOFT_IF | NOT | IN_MODULE);
                let args = args.iter().map(|arg| self.shape(arg, has_goals)).collect();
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
    pub fn specialised_call(&mut self, predicate: PredId, args: &mut Vec<Expr>) -> Option<ProcId> {
        let is_closure = |arg: &Expr| {
            !arg.is_larger_than(MAX_CLOSURE_NODES)
                && unqualified(arg).callable().is_some_and(|(functor, _)| functor != Functor::LIST)
        };
        if !self.loader.specialises || !args.iter().any(is_closure) {
            return None;
        }
        let params = self.loader.closure_params(predicate);
        let positions: Vec<usize> =
            params.iter().copied().filter(|&position| is_closure(&args[position])).collect();
        if positions.is_empty() {
            return None;
        }
        let (occurrences, mutates) = (&self.occurrences[..], self.loader.features.mutates);
        let mut abstraction = Abstraction { occurrences, mutates, captured: Vec::new(), private: Vec::new() };
        let by_position =
            positions.iter().map(|&position| (position, abstraction.shape(&args[position], true))).collect();
        let captured = abstraction.captured;
        let recipe = Recipe { predicate, closures: Closures { by_position, captured: captured.len() } };
        let is_new = !self.loader.by_recipe.contains_key(&recipe);
        if is_new && self.loader.copies_above(self.id, predicate) >= MAX_NESTED_COPIES {
            return None;
        }
        for &position in positions.iter().rev() {
            args.remove(position);
        }
        args.extend(captured);
        Some(self.loader.request(recipe, Some(self.id)))
    }

    /// The head arguments and body of a clause, with new variables and with the closures in place.
    pub fn instantiate(&mut self, clause: &Clause, closures: &Closures) -> (Vec<Expr>, Expr) {
        let vars: Vec<Expr> = (0..clause.var_count).map(|_| self.new_var(0)).collect();
        let first_captured = (clause.head.len() - closures.by_position.len()) as u32;
        let closure_at = |position: usize| closures.by_position.iter().find(|(at, _)| *at == position);
        let head = (0..clause.head.len())
            .filter(|&position| closure_at(position).is_none())
            .map(|position| clause.head[position].substitute(&mut |var| vars[var.0 as usize].clone()))
            .collect();
        let body = clause.body.substitute(&mut |var| {
            let position = clause.head.iter().position(|arg| *arg == Expr::Var(var));
            let Some((_, closure)) = position.and_then(closure_at) else {
                return vars[var.0 as usize].clone();
            };
            let mut private = FxHashMap::default();
            closure.substitute(&mut |var| match var.0 {
                FIRST_PRIVATE.. => private.entry(var).or_insert_with(|| self.new_var(0)).clone(),
                index => Expr::Var(Var(first_captured + index)),
            })
        });
        (head, body)
    }

    /// Compiles `call(Params>>Body, extra...)` in place, if that is what this is.
    pub fn lambda_call(&mut self, lambda: &Expr, extra: &[Expr], module: Atom, out: &mut Vec<Goal>) -> bool {
        let Some(parts) = lambda.args_of(LAMBDA) else { return false };
        let (shared, mut list) = lambda_parts(&parts[0]);
        let mut params = Vec::new();
        while let Some(cons) = list.args_of(Functor::LIST) {
            params.push(cons[0].clone());
            list = cons[1].clone();
        }
        let (_, predicate) = self.loader.resolve(module, Functor::new(LAMBDA.name(), 2 + extra.len()));
        if list != Expr::Const(Term::NIL) || params.len() > extra.len() || !predicate.is_library {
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
        let copy = self.system_call("copy_term", vec![Expr::apply(atom!("v"), originals), result.clone()]);
        self.cases([
            (atomic, share),
            (vec![], vec![copy, Goal::unify(result, Expr::apply(atom!("v"), copies))]),
        ])
    }
}
