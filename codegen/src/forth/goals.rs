//! Rewrites the goals of a clause in the names that Forth knows, and notes what the clause needs.

use plc_ir::program::{ClauseTerms, qualifies_arguments};
use plc_ir::source::Line;
use plc_ir::{Atom, Compound, Functor, Term, View, atom, functor};
use rustc_hash::FxHashSet;

use super::link::{Form, Linker, Mention, Offer, Resolved, Scope, Unit};

/// The machine has this many registers, less one for `call/N`.
pub(crate) const MAX_ARITY: usize = 255;
/// The most arguments that `call/N` adds to a closure.
const MAX_EXTRA: usize = 7;

/// A goal in this module is a primitive, whatever else has its name.
pub(crate) const PRIMITIVES: Atom = atom!("$");

/// The arguments, from zero, that are whole goals. Those are compiled as predicates of their own.
fn goal_arguments(name: &str, arity: usize) -> &'static [usize] {
    match (name, arity) {
        ("call" | "once" | "ignore" | "not" | "$attempt", 1) => &[0],
        ("findall", 3 | 4) | ("bagof" | "setof" | "aggregate_all", 3) => &[1],
        ("with_output_to" | "$reading", 2) => &[1],
        ("$det", 3) => &[0],
        ("forall", 2) => &[0, 1],
        ("catch", 3) => &[0, 2],
        _ => &[],
    }
}

fn is_control(functor: Functor) -> bool {
    [functor!(",", 2), functor!(";", 2), functor!("->", 2), functor!("*->", 2), functor!("\\+", 1)]
        .contains(&functor)
}

/// A term and all that is in it, parents first and left to right.
pub(crate) fn subterms(term: Term) -> impl Iterator<Item = Term> {
    let mut pending = vec![term];
    std::iter::from_fn(move || {
        let term = pending.pop()?.deref();
        pending.extend(term.as_compound().into_iter().flat_map(|compound| compound.args().rev()));
        Some(term)
    })
}

/// Its variables, in the order in which they first occur.
pub(crate) fn variables(term: Term) -> Vec<Term> {
    let mut seen = FxHashSet::default();
    subterms(term).filter(|term| term.is_var() && seen.insert(*term)).collect()
}

/// Whether every goal of a body is known before it runs.
fn is_known_body(body: Term) -> bool {
    let mut pending = vec![body];
    while let Some(goal) = pending.pop() {
        match goal.as_callable() {
            Some(goal) if is_control(goal.functor()) => pending.extend(goal.args()),
            Some(goal) if goal.functor() == functor!(":", 2) && goal.arg(0).as_atom().is_some() => {
                pending.push(goal.arg(1))
            }
            Some(goal) if goal.functor() != functor!(":", 2) => {}
            _ => return false,
        }
    }
    true
}

/// Where a goal stands.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub scope: Scope,
    pub line: Option<Line>,
    pub head: Term,
}

impl Site {
    fn within(self, module: Atom) -> Site {
        let scope = match self.scope {
            Scope::Program(_) => Scope::Program(module),
            Scope::Library(_) => Scope::Library(module),
            Scope::Shared(_) => Scope::Shared(module),
            Scope::Target => Scope::Target,
        };
        Site { scope, ..self }
    }
}

enum Task {
    Rewrite(Term, Site),
    Join(Functor),
}

impl Linker<'_> {
    pub(crate) fn rewrite_body(&mut self, body: Term, site: Site) -> Term {
        let (mut tasks, mut done) = (vec![Task::Rewrite(body, site)], Vec::new());
        while let Some(task) = tasks.pop() {
            let (term, site) = match task {
                Task::Rewrite(term, site) => (term, site),
                Task::Join(functor) => {
                    let parts = done.split_off(done.len() - functor.arity());
                    done.push(self.heap.compound(functor.name(), &parts));
                    continue;
                }
            };
            let qualified =
                term.args_of(atom!(":")).and_then(|[module, goal]| Some((module.as_atom()?, goal)));
            match (term.as_callable(), qualified) {
                (_, Some((module, goal))) => tasks.push(Task::Rewrite(goal, site.within(module))),
                (Some(goal), _)
                    if goal.functor() == functor!("\\+", 1)
                        && self.program.is_iso()
                        && !is_known_body(goal.arg(0)) =>
                {
                    let call = self.heap.compound(atom!("call"), &[goal.arg(0)]);
                    tasks.extend([Task::Join(goal.functor()), Task::Rewrite(call, site)]);
                }
                (Some(goal), _) if is_control(goal.functor()) => {
                    tasks.push(Task::Join(goal.functor()));
                    tasks.extend(goal.args().rev().map(|part| Task::Rewrite(part, site)));
                }
                (Some(goal), _) if goal.functor() != functor!(":", 2) => {
                    done.push(self.rewrite_goal(goal, site))
                }
                _ => tasks.push(Task::Rewrite(self.heap.compound(atom!("call"), &[term]), site)),
            }
        }
        done[0]
    }

    fn rewrite_goal(&mut self, goal: Compound, site: Site) -> Term {
        let (functor, text) = (goal.functor(), self.name(goal.functor()));
        let mut args: Vec<Term> = goal.args().collect();
        if matches!((text.as_str(), args.len()), ("!" | "true" | "fail", 0)) {
            return functor.name().into();
        }
        if args.len() > MAX_ARITY {
            self.lack(format!("predicates with more than {MAX_ARITY} arguments"), site.line, text);
            return atom!("fail").into();
        }
        if (text.as_str(), args.len()) == ("builtin", 1) && self.is_builtin(site.scope, functor) {
            let call = self.functor("$builtin_in", 2);
            let call = self.term(call, &[args[0], site.head]).as_callable().expect("just made");
            return self.rewrite_goal(call, Site { scope: Scope::Target, ..site });
        }
        if let (Scope::Shared(module), "clause", &[head, body]) = (site.scope, text.as_str(), &args[..])
            && let Some(hook) = head.as_compound().filter(|_| body.is_var())
        {
            let test = self.fits_some_head(module, head, hook.functor(), site.line);
            return self.rewrite_body(test, site);
        }
        let callee = self.resolve(site.scope, functor);
        if callee == Resolved::Primitive {
            self.check_arithmetic(&text, &args, site);
        }
        self.pass_goals(functor, &mut args, site);
        match callee {
            Resolved::Primitive => {
                let goal = self.term(functor, &args);
                self.heap.compound(atom!(":"), &[PRIMITIVES.into(), goal])
            }
            Resolved::Compiled(name) => {
                self.need(name, site.line, text);
                self.term(name, &args)
            }
            Resolved::Stored => {
                self.need(functor, site.line, text);
                let goal = self.term(functor, &args);
                self.heap.compound(atom!("call"), &[goal])
            }
            Resolved::Missing => {
                self.lack(format!("`{text}/{}`", args.len()), site.line, text);
                atom!("fail").into()
            }
        }
    }

    /// What `clause(Head, _)` means for a hook that has become code.
    fn fits_some_head(&mut self, module: Atom, head: Term, hook: Functor, line: Option<Line>) -> Term {
        let id = self.program.resolve(module, hook);
        self.program.clauses(id).into_iter().rfold(atom!("fail").into(), |others, clause| {
            self.check_constants(clause.head, line);
            let fits = self.heap.compound(atom!("="), &[head, clause.head]);
            self.heap.compound(atom!(";"), &[fits, others])
        })
    }

    pub(crate) fn term(&mut self, functor: Functor, args: &[Term]) -> Term {
        if args.is_empty() { functor.name().into() } else { self.heap.compound(functor.name(), args) }
    }

    pub(crate) fn lack(&mut self, what: String, line: Option<Line>, text: String) {
        self.findings.missing.push(Mention { what, line, text });
    }

    /// The positions of the arguments that a goal must qualify with its module.
    fn qualified_arguments(&mut self, scope: Scope, functor: Functor) -> Vec<usize> {
        let id = self.program.resolve(scope.module(), functor);
        let callee = self.program.predicate(id);
        if qualifies_arguments(scope.module(), callee.module) { callee.meta_args } else { Vec::new() }
    }

    /// Compiles the arguments that are goals, qualifies the others, and offers what they name.
    fn pass_goals(&mut self, functor: Functor, args: &mut [Term], site: Site) {
        let id = self.program.resolve(site.scope.module(), functor);
        let is_ours = site.scope == Scope::Target || self.program.predicate(id).is_library;
        let goals = if is_ours { goal_arguments(&self.name(functor), args.len()) } else { &[] };
        let qualified = self.qualified_arguments(site.scope, functor);
        for (position, argument) in args.iter_mut().enumerate() {
            if let Some(lifted) = goals.contains(&position).then(|| self.lift(*argument, site)).flatten() {
                *argument = lifted;
                continue;
            }
            self.offer_names(*argument, site.scope);
            if qualified.contains(&position) && argument.args_of::<2>(atom!(":")).is_none() {
                *argument = self.heap.compound(atom!(":"), &[site.scope.module().into(), *argument]);
            }
        }
    }

    /// A call of a new predicate whose body is `goal`, inside whatever quantifiers it had.
    fn lift(&mut self, mut goal: Term, site: Site) -> Option<Term> {
        let mut quantified = Vec::new();
        while let Some([variables, inner]) = goal.args_of(atom!("^")) {
            quantified.push(variables);
            goal = inner;
        }
        let is_quantified = |term: Term| term.args_of::<2>(atom!("^")).is_some();
        let args = variables(goal);
        if args.len() > MAX_ARITY || !is_known_body(goal) || subterms(goal).any(is_quantified) {
            return None;
        }
        let call = self.make_predicate(goal, &args, site.scope, site.line);
        Some(
            quantified
                .into_iter()
                .rfold(call, |inner, bound| self.heap.compound(atom!("^"), &[bound, inner])),
        )
    }

    /// Defines a predicate with one clause, and gives its head.
    pub(crate) fn make_predicate(
        &mut self,
        body: Term,
        args: &[Term],
        scope: Scope,
        line: Option<Line>,
    ) -> Term {
        self.made_goals += 1;
        let name = self.functor(&format!("$goal{}", self.made_goals), args.len());
        let head = self.term(name, args);
        self.queue(Unit { name, scope, form: Form::Code, clauses: vec![(ClauseTerms { head, body }, line)] });
        self.need(name, line, String::new());
        head
    }

    fn check_arithmetic(&mut self, name: &str, args: &[Term], site: Site) {
        let expressions = match name {
            "is" => &args[1..],
            "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" => args,
            _ => return,
        };
        for term in expressions.iter().flat_map(|&expression| subterms(expression)) {
            let Some(functor) = term.as_callable().map(Compound::functor) else { continue };
            let text = self.name(functor);
            let gives_floats = self.program.is_iso() && matches!(text.as_str(), "/" | "**");
            if (gives_floats || !self.builtins.functions.contains(&functor))
                && self.program.is_evaluable(functor)
            {
                self.lack(format!("the arithmetic function `{text}/{}`", functor.arity()), site.line, text);
            }
        }
    }

    /// Notes the numbers in a term that the target cannot hold.
    pub(crate) fn check_constants(&mut self, term: Term, line: Option<Line>) {
        for term in subterms(term) {
            let what = match term.view() {
                View::Float(_) => "floating-point numbers",
                View::Big(_) => "big integers",
                View::Rational(_) => "rational numbers",
                _ => continue,
            };
            let text = self.show(term, &Default::default());
            self.lack(what.to_owned(), line, text);
        }
    }

    /// Notes each `f()` in a term: to the target, a structure without arguments is an atom.
    pub(crate) fn check_compounds(&mut self, term: Term, line: Option<Line>) {
        for term in subterms(term).filter(|term| term.as_compound().is_some_and(|term| term.arity() == 0)) {
            let text = self.show(term, &Default::default());
            self.lack("compounds without arguments".to_owned(), line, text);
        }
    }

    /// Makes every predicate that `data` could name, as a goal or a closure, callable at run time.
    pub(crate) fn offer_names(&mut self, data: Term, scope: Scope) {
        if matches!(scope, Scope::Target | Scope::Shared(_)) {
            return;
        }
        let mut pending = vec![(data, scope)];
        while let Some((term, scope)) = pending.pop() {
            let Some(term) = term.as_callable() else { continue };
            let module = (term.functor() == functor!(":", 2)).then(|| term.arg(0).as_atom()).flatten();
            pending.extend(term.args().map(|argument| (argument, module.map_or(scope, Scope::Library))));
            if term.functor() != Functor::LIST && self.findings.offered.insert((scope, term.functor())) {
                for arity in term.arity()..=(term.arity() + MAX_EXTRA).min(MAX_ARITY) {
                    self.offer(scope, Functor::new(term.name(), arity));
                }
            }
        }
    }

    pub(crate) fn offer(&mut self, scope: Scope, functor: Functor) {
        if is_control(functor) || functor == functor!(":", 2) || functor == functor!("!", 0) {
            return;
        }
        let module = scope.module();
        let name = match self.resolve(scope, functor) {
            Resolved::Missing | Resolved::Primitive => return,
            Resolved::Stored => functor,
            Resolved::Compiled(name) if self.qualified_arguments(scope, functor).is_empty() => name,
            Resolved::Compiled(_) => {
                let name = self.qualified(module, functor);
                let name = self.qualified(atom!("call"), name);
                self.forward(name, functor, Scope::Library(module))
            }
        };
        if self.is_queued(name) {
            self.findings.offers.push(Offer { module, functor, name });
        }
    }

    /// Defines `name` as a call of `functor`.
    fn forward(&mut self, name: Functor, functor: Functor, scope: Scope) -> Functor {
        if !self.is_queued(name) {
            let args: Vec<Term> = (0..name.arity()).map(|_| self.heap.var()).collect();
            let clause = ClauseTerms { head: self.term(name, &args), body: self.term(functor, &args) };
            self.queue(Unit { name, scope, form: Form::Code, clauses: vec![(clause, None)] });
        }
        name
    }
}
