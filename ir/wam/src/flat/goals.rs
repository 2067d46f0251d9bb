//! From clause bodies to flat goals.

use plc_ir::code_map::{Mention, PlaceId};
use plc_ir::layout::Waking;
use plc_ir::program::{Definition, PredId, Predicate, goal_context, qualifies_arguments};
use plc_ir::{Atom, Functor, atom, functor};

use super::flattener::{Body, Flattener, Recipe};
use super::import::{Clause, MAX_GOAL_NODES};
use super::places::fill_in;
use super::{Choice, Expr, FlatStep, Goal, Level, Proc, ProcId, Var};
use crate::types::Kinds;

pub(super) const AND: Functor = functor!(",", 2);
pub(super) const OR: Functor = functor!(";", 2);
pub(super) const IF: Functor = functor!("->", 2);
pub(super) const SOFT_IF: Functor = functor!("*->", 2);
pub(super) const NOT: Functor = functor!("\\+", 1);
pub(super) const IN_MODULE: Functor = functor!(":", 2);
const CUT: Functor = functor!("!", 0);

/// Whether a body is well formed, and small enough to compile.
///
/// `call/1` looks at its whole goal first, so there a variable that may turn out to be a cut, or
/// no goal at all, rules out compiling the rest in place.
pub(super) fn is_inline_body(body: &Expr, allows_variables: bool) -> bool {
    let mut pending = vec![body.clone()];
    for _ in 0..MAX_GOAL_NODES {
        let Some(goal) = pending.pop() else { return true };
        match goal.callable() {
            Some((AND | OR | IF | SOFT_IF, args)) => pending.extend(args.iter().cloned()),
            Some((IN_MODULE, args)) if args[0].as_atom().is_some() => pending.push(args[1].clone()),
            Some(_) => {}
            None if allows_variables && matches!(goal, Expr::Var(_)) => {}
            None => return false,
        }
    }
    false
}

/// Wraps a variable goal behind a module in `call/1`, so that it stays opaque when a closure takes its place.
pub(super) fn with_opaque_variables(body: &Expr) -> Expr {
    match body {
        Expr::Struct(functor @ (AND | OR | IF | SOFT_IF | NOT), goals) => {
            Expr::Struct(*functor, goals.iter().map(with_opaque_variables).collect())
        }
        Expr::Struct(IN_MODULE, parts) => {
            let goal = match &parts[1] {
                variable @ Expr::Var(_) => Expr::apply(atom!("call"), vec![variable.clone()]),
                goal => with_opaque_variables(goal),
            };
            Expr::Struct(IN_MODULE, [parts[0].clone(), goal].into())
        }
        _ => body.clone(),
    }
}

pub(super) struct Builder<'l, 'p> {
    pub flattener: &'l mut Flattener<'p>,
    pub id: ProcId,
    /// How often each variable occurs in its clause.
    pub occurrences: Vec<u32>,
    /// Whether any of the code is the program's, as opposed to the library's.
    pub is_own: bool,
    /// Whether the goals come from a term that is called.
    is_in_term: bool,
    /// The clause or the goal that is being taken apart.
    place: PlaceId,
    level_count: u32,
    /// Bounds the goals taken from arguments, which may be constants of any depth.
    fuel: usize,
}

impl<'l, 'p> Builder<'l, 'p> {
    pub(crate) fn procedure(flattener: &'l mut Flattener<'p>, id: ProcId, recipe: &Recipe) -> Proc {
        let predicate = flattener.program.predicate(recipe.predicate);
        let (clauses, first_number) = match recipe.body {
            Body::Clauses => {
                (flattener.clauses(recipe.predicate).expect("only compiled predicates are requested"), 0)
            }
            Body::Stretch(number) => (flattener.stretch.clone(), number),
            Body::CheckedCall(_) => Default::default(),
        };
        let arity = recipe
            .closures
            .arity(clauses.first().map_or(predicate.functor.arity(), |clause| clause.head.len()));
        let name = flattener.display_name(&predicate);
        let notes = recipe.closures.describe(flattener.program.atoms());
        let is_own = !predicate.is_library || !notes.is_empty();
        let caller = flattener.recipes[id.0].1.filter(|_| predicate.is_library);
        let blamed = caller.map_or(recipe.predicate, |caller| flattener.procs[caller.0].blamed);
        let mut builder = Builder {
            flattener,
            id,
            occurrences: vec![u32::MAX; arity],
            is_own,
            is_in_term: false,
            place: PlaceId::NONE,
            level_count: 0,
            fuel: 0,
        };
        let level = builder.new_level();
        let alternative = |(number, clause)| {
            builder.place = builder.flattener.places.begin_clause(recipe.predicate, number);
            builder.clause(clause, recipe, predicate.module, level)
        };
        let mut alternatives: Vec<Vec<Goal>> =
            (first_number..).zip(clauses.iter()).map(alternative).collect();
        let (mut name, is_part) = (name, matches!(recipe.body, Body::CheckedCall(_)));
        if let Body::CheckedCall(module) = recipe.body {
            alternatives.push(builder.checked_call(recipe.predicate, &predicate, module));
            name = format!("checked {name}");
        }
        Proc {
            name,
            origin: recipe.predicate,
            blamed,
            arity,
            body: vec![Goal::Choice(Choice { level, alternatives })],
            var_count: builder.occurrences.len() as u32,
            level_count: builder.level_count,
            mutates: false,
            is_large: clauses.iter().any(|clause| clause.is_large),
            is_part,
            wakes_goals: builder.flattener.features.waking != Waking::Nowhere,
            may_suspend: false,
            notes,
        }
    }

    fn clause(&mut self, clause: &Clause, recipe: &Recipe, module: Atom, level: Level) -> Vec<Goal> {
        let (head, body) = self.instantiate(clause, &recipe.closures);
        for expr in head.iter().chain([&body]) {
            expr.for_each_var(&mut |var| {
                let count = &mut self.occurrences[var.0 as usize];
                *count = count.saturating_add(1);
            });
        }
        let params = (0..).map(|index| Expr::Var(Var(index)));
        let mut goals = params.zip(head).map(|(param, pattern)| Goal::unify(param, pattern)).collect();
        self.wake_point(&mut goals);
        self.fuel = MAX_GOAL_NODES + if clause.is_large { 4 * body.size() } else { 0 };
        self.body(&body, module, level, &mut goals);
        self.flattener.places.end_clause(self.place);
        fill_in(&mut goals, self.place);
        goals
    }

    pub(crate) fn new_var(&mut self, occurrences: u32) -> Expr {
        self.occurrences.push(occurrences);
        Expr::Var(Var(self.occurrences.len() as u32 - 1))
    }

    fn new_level(&mut self) -> Level {
        self.level_count += 1;
        Level(self.level_count - 1)
    }

    /// Tries each guard in turn, and commits to the goals of the first that holds.
    pub(crate) fn cases<const N: usize>(&mut self, cases: [(Vec<Goal>, Vec<Goal>); N]) -> Goal {
        let level = self.new_level();
        let alternatives = cases.map(|(guard, goals)| [guard, vec![Goal::Cut(level)], goals].concat());
        Goal::Choice(Choice { level, alternatives: alternatives.into() })
    }

    fn body(&mut self, body: &Expr, module: Atom, cut: Level, out: &mut Vec<Goal>) {
        self.fuel = self.fuel.saturating_sub(1);
        let Some((functor, args)) = body.callable() else {
            return self.open_call(body, &[], goal_context(module), out);
        };
        match functor {
            AND => args.iter().for_each(|goal| self.body(goal, module, cut, out)),
            OR if let Some(step) = self.counted_step(body) => out.push(step),
            OR | IF | SOFT_IF => out.push(self.disjunction(body, module, cut)),
            CUT => out.push(Goal::Cut(cut)),
            NOT if self.fuel > 0 && is_inline_body(&args[0], false) => {
                let goal = self.opaque(&args[0], module);
                out.push(self.negation(vec![goal]));
            }
            IN_MODULE => match args[0].as_atom() {
                Some(inner) => self.body(&args[1], inner, cut, out),
                None => self.open_call(body, &[], goal_context(module), out),
            },
            _ => self.call(functor, &args, module, out),
        }
    }

    /// A body whose cuts are local to it.
    fn opaque(&mut self, body: &Expr, module: Atom) -> Goal {
        let (level, mut goals) = (self.new_level(), Vec::new());
        self.body(body, module, level, &mut goals);
        Goal::Choice(Choice { level, alternatives: vec![goals] })
    }

    pub(crate) fn negation(&mut self, goals: Vec<Goal>) -> Goal {
        self.cases([(goals, vec![Goal::fail()]), (vec![], vec![])])
    }

    fn disjunction(&mut self, body: &Expr, module: Atom, cut: Level) -> Goal {
        let level = self.new_level();
        let mut alternatives = Vec::new();
        let mut rest = Some(body.clone());
        while let Some(current) = rest.take() {
            let branch = match current.args_of(OR) {
                Some(args) => {
                    rest = Some(args[1].clone());
                    args[0].clone()
                }
                None => current,
            };
            let mut goals = Vec::new();
            match branch.callable() {
                Some((arrow @ (IF | SOFT_IF), args)) => {
                    goals.push(self.opaque(&args[0], module));
                    goals.push(if arrow == IF { Goal::Cut(level) } else { Goal::SoftCut(level) });
                    self.body(&args[1], module, cut, &mut goals);
                }
                _ => self.body(&branch, module, cut, &mut goals),
            }
            alternatives.push(goals);
        }
        Goal::Choice(Choice { level, alternatives })
    }

    /// `call(closure, extra...)`, in place if the closure is known.
    pub(crate) fn meta_call(&mut self, closure: &Expr, extra: &[Expr], module: Atom, out: &mut Vec<Goal>) {
        self.fuel = self.fuel.saturating_sub(1);
        let Some((functor, args)) = closure.callable().filter(|_| self.fuel > 0) else {
            return self.open_call(closure, extra, module, out);
        };
        if functor == IN_MODULE {
            return match args[0].as_atom() {
                Some(inner) => self.meta_call(&args[1], extra, inner, out),
                None => self.open_call(closure, extra, module, out),
            };
        }
        if self.lambda_call(closure, extra, module, out) {
            return;
        }
        let goal = Expr::apply(functor.name(), [&args[..], extra].concat());
        if is_inline_body(&goal, false) {
            let outer = std::mem::replace(&mut self.is_in_term, true);
            out.push(self.opaque(&goal, module));
            self.is_in_term = outer;
        } else {
            self.open_call(closure, extra, module, out);
        }
    }

    /// A `call/N` whose goal is left to run time.
    fn open_call(&mut self, closure: &Expr, extra: &[Expr], module: Atom, out: &mut Vec<Goal>) {
        let is_user = module == atom!("user");
        let closure = if is_user { closure.clone() } else { self.qualified(closure, module, out) };
        self.flattener.has_open_goals = true;
        self.flattener.calls_variables |= self.flattener.is_within_own_copy(self.id);
        out.push(self.system_call("call", [&[closure], extra].concat()));
    }

    /// A call of a predicate of `system`, whatever the program defines.
    pub(crate) fn system_call(&mut self, name: &str, args: Vec<Expr>) -> Goal {
        let functor = Functor::new(self.flattener.program.atoms().intern(name), args.len());
        let (id, predicate) = self.flattener.resolve(atom!("system"), functor);
        Goal::step(self.flattener.plain_call(id, &predicate), args)
    }

    fn qualified(&mut self, argument: &Expr, module: Atom, out: &mut Vec<Goal>) -> Expr {
        let wrapped = Expr::Struct(IN_MODULE, [Expr::atom(module), argument.clone()].into());
        if !matches!(argument, Expr::Var(_)) {
            return if argument.functor() == Some(IN_MODULE) { argument.clone() } else { wrapped };
        }
        let result = self.new_var(u32::MAX);
        let pattern = Expr::Struct(IN_MODULE, [self.new_var(1), self.new_var(1)].into());
        let guard = vec![Goal::is_kind(Kinds::NONVAR, argument), Goal::unify(argument.clone(), pattern)];
        out.push(self.cases([
            (guard, vec![Goal::unify(result.clone(), argument.clone())]),
            (vec![], vec![Goal::unify(result.clone(), wrapped)]),
        ]));
        result
    }

    fn call(&mut self, functor: Functor, args: &[Expr], module: Atom, out: &mut Vec<Goal>) {
        let (enclosing, start) = (self.place, out.len());
        self.place = self.flattener.places.add_goal(enclosing, Mention::of(functor));
        self.resolve_call(functor, args, module, out);
        fill_in(&mut out[start..], std::mem::replace(&mut self.place, enclosing));
    }

    fn resolve_call(&mut self, functor: Functor, args: &[Expr], module: Atom, out: &mut Vec<Goal>) {
        let (id, predicate) = self.flattener.resolve(module, functor);
        let is_at_home =
            predicate.definition == Definition::Static && goal_context(module) == predicate.module;
        if predicate.is_internal && self.is_in_term || predicate.takes_context && !is_at_home {
            // The runtime refuses the one, and tells the other its caller's module.
            self.flattener.calls_variables |= predicate.takes_context;
            let goal = Expr::Struct(
                IN_MODULE,
                [Expr::atom(module), Expr::apply(functor.name(), args.to_vec())].into(),
            );
            return out.push(self.system_call("call", vec![goal]));
        }
        let mut code = Vec::new();
        if !predicate.is_library || !self.inline_builtin(&predicate, args, goal_context(module), &mut code) {
            self.call_predicate(id, &predicate, args, module, &mut code);
        }
        out.extend(self.checked(code, module, Expr::apply(functor.name(), args.to_vec()), id));
    }

    pub(super) fn call_predicate(
        &mut self,
        id: PredId,
        predicate: &Predicate,
        args: &[Expr],
        module: Atom,
        out: &mut Vec<Goal>,
    ) {
        let mut args = args.to_vec();
        if qualifies_arguments(module, predicate.module) {
            for &position in &predicate.meta_args {
                args[position] = self.qualified(&args[position], module, out);
            }
        }
        let step = if self.is_late_bound(predicate, &args, goal_context(module)) {
            self.flattener.has_open_goals |= predicate.is_multifile;
            FlatStep::Runtime(id)
        } else if predicate.is_tabled {
            self.tabled_call(id, predicate, &mut args)
        } else {
            let copy = self.specialised_call(id, goal_context(module), &mut args);
            copy.map_or_else(|| self.flattener.plain_call(id, predicate), FlatStep::Call)
        };
        // In a copy for known closures, a goal that is handed on has to be known too.
        let is_open = |&position: &usize| args.get(position).is_some_and(|goal| !is_inline_body(goal, false));
        self.flattener.calls_variables |= self.flattener.is_within_own_copy(self.id)
            && !self.flattener.is_copy_call(step)
            && predicate.meta_args.iter().any(is_open);
        out.push(Goal::step(step, args));
        if !step.is_call() {
            self.wake_point(out);
        }
    }

    /// Runs the goals that the bindings so far have woken.
    pub(crate) fn wake_point(&mut self, out: &mut Vec<Goal>) {
        if self.flattener.features.waking != Waking::Nowhere {
            let wake = self.system_call("$wake", Vec::new());
            out.push(
                self.cases([
                    (vec![Goal::step(FlatStep::HasWoken, Vec::new())], vec![wake]),
                    (vec![], vec![]),
                ]),
            );
        }
    }
}
