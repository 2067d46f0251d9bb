//! From clause bodies to flat goals.

use plc_ir::layout::Waking;
use plc_ir::program::{PredId, Predicate, goal_context, qualifies_arguments};
use plc_ir::{Atom, Functor, Term, atom, functor};

use super::loader::{Clause, Loader, MAX_CLAUSE_NODES, Recipe};
use super::uses::Called;
use super::{Choice, Derived, Expr, Goal, Level, Proc, ProcId, Step, Var};
use crate::code::Relation;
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
    for _ in 0..MAX_CLAUSE_NODES {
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
    pub loader: &'l mut Loader<'p>,
    pub id: ProcId,
    /// How often each variable occurs in its clause.
    pub occurrences: Vec<u32>,
    /// Whether any of the code is the program's, as opposed to the library's.
    pub is_own: bool,
    /// Whether the goals come from a term that is called.
    is_in_term: bool,
    level_count: u32,
    /// Bounds the goals taken from arguments, which may be constants of any depth.
    fuel: usize,
}

impl<'l, 'p> Builder<'l, 'p> {
    pub fn procedure(loader: &'l mut Loader<'p>, id: ProcId, recipe: &Recipe) -> Proc {
        let predicate = loader.program.predicate(recipe.predicate);
        let clauses = loader.clauses(recipe.predicate).expect("only compiled predicates are requested");
        let arity = recipe.closures.arity(predicate.functor.arity());
        let name = loader.display_name(&predicate);
        let notes = recipe.closures.describe(loader.program.atoms());
        let is_own = !predicate.is_library || !notes.is_empty();
        let caller = loader.recipes[id.0].1.filter(|_| predicate.is_library);
        let blamed = caller.map_or(recipe.predicate, |caller| loader.procs[caller.0].blamed);
        let mut builder = Builder {
            loader,
            id,
            occurrences: vec![u32::MAX; arity],
            is_own,
            is_in_term: false,
            level_count: 0,
            fuel: 0,
        };
        let level = builder.new_level();
        let alternatives =
            clauses.iter().map(|clause| builder.clause(clause, recipe, predicate.module, level)).collect();
        Proc {
            name,
            origin: recipe.predicate,
            blamed,
            arity,
            body: vec![Goal::Choice(Choice { level, alternatives })],
            var_count: builder.occurrences.len() as u32,
            level_count: builder.level_count,
            mutates: false,
            wakes_goals: builder.loader.features.waking != Waking::Nowhere,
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
        self.fuel = MAX_CLAUSE_NODES;
        self.body(&body, module, level, &mut goals);
        goals
    }

    pub fn new_var(&mut self, occurrences: u32) -> Expr {
        self.occurrences.push(occurrences);
        Expr::Var(Var(self.occurrences.len() as u32 - 1))
    }

    fn new_level(&mut self) -> Level {
        self.level_count += 1;
        Level(self.level_count - 1)
    }

    /// Tries each guard in turn, and commits to the goals of the first that holds.
    pub fn cases<const N: usize>(&mut self, cases: [(Vec<Goal>, Vec<Goal>); N]) -> Goal {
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

    fn negation(&mut self, goals: Vec<Goal>) -> Goal {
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
    pub fn meta_call(&mut self, closure: &Expr, extra: &[Expr], module: Atom, out: &mut Vec<Goal>) {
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
        self.loader.has_open_goals = true;
        self.loader.calls_variables |= self.loader.is_within_own_copy(self.id);
        out.push(self.system_call("call", [&[closure], extra].concat()));
    }

    /// A call of a predicate of `system`, whatever the program defines.
    pub fn system_call(&mut self, name: &str, args: Vec<Expr>) -> Goal {
        let functor = Functor::new(self.loader.program.atoms().intern(name), args.len());
        let (id, predicate) = self.loader.resolve(atom!("system"), functor);
        Goal::Step(self.loader.plain_call(id, &predicate), args)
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
        let (id, predicate) = self.loader.resolve(module, functor);
        if predicate.is_internal && self.is_in_term {
            // The runtime refuses it.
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

    fn call_predicate(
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
            self.loader.has_open_goals |= predicate.is_multifile;
            Step::Runtime(id)
        } else {
            let copy = self.specialised_call(id, goal_context(module), &mut args);
            copy.map_or_else(|| self.loader.plain_call(id, predicate), Step::Call)
        };
        // In a copy for known closures, a goal that is handed on has to be known too.
        let is_open = |&position: &usize| args.get(position).is_some_and(|goal| !is_inline_body(goal, false));
        self.loader.calls_variables |= self.loader.is_within_own_copy(self.id)
            && !self.loader.is_copy_call(step)
            && predicate.meta_args.iter().any(is_open);
        out.push(Goal::Step(step, args));
        if !step.is_call() {
            self.wake_point(out);
        }
    }

    /// Runs the goals that the bindings so far have woken.
    pub fn wake_point(&mut self, out: &mut Vec<Goal>) {
        if self.loader.features.waking != Waking::Nowhere {
            let wake = self.system_call("$wake", Vec::new());
            out.push(
                self.cases([(vec![Goal::Step(Step::HasWoken, Vec::new())], vec![wake]), (vec![], vec![])]),
            );
        }
    }

    fn called(&mut self, goal: &Expr, module: Atom) -> Vec<Goal> {
        let mut goals = Vec::new();
        self.meta_call(goal, &[], module, &mut goals);
        goals
    }

    /// Compiles the built-ins that need no call, or none in the common case.
    fn inline_builtin(
        &mut self,
        predicate: &Predicate,
        args: &[Expr],
        module: Atom,
        out: &mut Vec<Goal>,
    ) -> bool {
        let name = self.loader.program.atoms().name(predicate.functor.name()).to_owned();
        let built;
        let mut args = args;
        if ["call", "once", "ignore", "not", "forall"].contains(&name.as_str()) && !args.is_empty() {
            let goal = Expr::apply(predicate.functor.name(), args.to_vec());
            built =
                self.with_data_built(&goal, module, Called::GOAL, out).callable().expect("it is a goal").1;
            args = &built;
        }
        let step = |step: Step| Goal::Step(step, args.to_vec());
        let goal = match (name.as_str(), args) {
            ("true" | "otherwise", []) => step(Step::True),
            ("fail" | "false", []) => Goal::fail(),
            ("call", [closure, extra @ ..]) => {
                self.meta_call(closure, extra, module, out);
                return true;
            }
            ("phrase", [body, lists @ ..]) if matches!(lists.len(), 1 | 2) => {
                return self.phrase(body, lists, module, out);
            }
            ("once", [goal]) => {
                let goals = self.called(goal, module);
                self.cases([(goals, vec![])])
            }
            ("ignore", [goal]) => {
                let goals = self.called(goal, module);
                self.cases([(goals, vec![]), (vec![], vec![])])
            }
            ("not" | "\\+", [goal]) => {
                let goals = self.called(goal, module);
                self.negation(goals)
            }
            ("forall", [condition, action]) => {
                let (mut goals, action) = (self.called(condition, module), self.called(action, module));
                goals.push(self.negation(action));
                self.negation(goals)
            }
            ("=", [_, _]) => step(Step::Unify),
            ("\\=", [_, _]) => {
                let mut goals = vec![step(Step::Unify)];
                self.wake_point(&mut goals);
                self.negation(goals)
            }
            ("is", [_, _]) => step(Step::Evaluate),
            ("functor", [term, name, arity]) => self.functor_3(term, name, arity),
            ("arg", [index, term, argument]) => self.arg_3(index, term, argument),
            ("compare", [order, left, right]) => {
                let derive = Goal::Step(
                    Step::Derive(Derived::Order),
                    vec![left.clone(), right.clone(), order.clone()],
                );
                let checked = self.system_call("compare", args.to_vec());
                self.cases([(vec![Goal::is_kind(Kinds::VAR, order)], vec![derive]), (vec![], vec![checked])])
            }
            (name, [_]) if let Some(kinds) = type_test(name) => step(Step::Is(kinds)),
            (name, [_, _]) if let Some(comparison) = comparison(name) => step(comparison),
            _ => return false,
        };
        out.push(goal);
        if ["=", "is", "functor", "arg", "compare"].contains(&name.as_str()) {
            self.wake_point(out);
        }
        true
    }

    fn functor_3(&mut self, term: &Expr, name: &Expr, arity: &Expr) -> Goal {
        let part =
            |derived, result: &Expr| Goal::Step(Step::Derive(derived), vec![term.clone(), result.clone()]);
        let (built, checked) = (self.new_var(u32::MAX), self.new_var(u32::MAX));
        let build =
            Goal::Step(Step::Derive(Derived::Skeleton), vec![name.clone(), arity.clone(), built.clone()]);
        let check = self.system_call("functor", vec![checked.clone(), name.clone(), arity.clone()]);
        self.cases([
            (
                vec![Goal::is_kind(Kinds::NONVAR, term)],
                vec![part(Derived::Name, name), part(Derived::Arity, arity)],
            ),
            (vec![build], vec![Goal::unify(term.clone(), built)]),
            (vec![], vec![check, Goal::unify(term.clone(), checked)]),
        ])
    }

    fn arg_3(&mut self, index: &Expr, term: &Expr, argument: &Expr) -> Goal {
        let (found, checked) = (self.new_var(u32::MAX), self.new_var(u32::MAX));
        let with = |result: &Expr| vec![index.clone(), term.clone(), result.clone()];
        let select = Goal::Step(Step::Derive(Derived::Argument), with(&found));
        let in_range = vec![Goal::is_kind(Kinds::SMALL, index), Goal::is_kind(Kinds::COMPOUND, term), select];
        let check = self.system_call("$arg", with(&checked));
        let enumerate = self.system_call("arg", with(argument));
        self.cases([
            (in_range, vec![Goal::unify(found, argument.clone())]),
            (vec![Goal::is_kind(Kinds::NONVAR, index)], vec![check, Goal::unify(checked, argument.clone())]),
            (vec![], vec![enumerate]),
        ])
    }

    /// `phrase/2,3` of a plain non-terminal is a call of it, once the lists are checked.
    fn phrase(&mut self, body: &Expr, lists: &[Expr], module: Atom, out: &mut Vec<Goal>) -> bool {
        let mut inner = body.clone();
        while let Some(args) = inner.args_of(IN_MODULE) {
            inner = args[1].clone();
        }
        let Some((functor, _)) = inner.callable() else { return false };
        let name = self.loader.program.atoms().name(functor.name());
        if !name.starts_with(char::is_alphabetic) || name == "call" {
            return false;
        }
        let lists = [lists[0].clone(), lists.get(1).cloned().unwrap_or(Expr::Const(Term::NIL))];
        out.extend(lists.iter().map(|list| self.system_call("$phrase_list", vec![list.clone()])));
        self.meta_call(body, &lists, module, out);
        true
    }
}

fn type_test(name: &str) -> Option<Kinds> {
    Some(match name {
        "var" => Kinds::VAR,
        "nonvar" => Kinds::NONVAR,
        "atom" => Kinds::ATOM,
        "number" => Kinds::NUMBER,
        "atomic" => Kinds::ATOMIC,
        "compound" => Kinds::COMPOUND,
        "callable" => Kinds::CALLABLE,
        "integer" => Kinds::INTEGER,
        "rational" => Kinds::EXACT,
        "float" => Kinds::FLOAT,
        "string" => Kinds::STRING,
        _ => return None,
    })
}

/// Whether a goal only evaluates its arguments, or unifies one with a number.
pub(super) fn is_arithmetic(name: &str, arity: usize) -> bool {
    arity == 2 && (name == "is" || matches!(comparison(name), Some(Step::Compare(_))))
}

fn comparison(name: &str) -> Option<Step> {
    Relation::ALL.into_iter().find_map(|relation| {
        if name == relation.arithmetic_name() {
            Some(Step::Compare(relation))
        } else {
            (name == relation.order_name()).then_some(Step::Order(relation))
        }
    })
}
