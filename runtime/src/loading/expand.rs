//! From a term as it was read to the clauses and directives that it stands for.

use std::ops::ControlFlow;

use plc_frontend::dcg::{self, DcgError};
use plc_frontend::read::ReadTerm;
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom, functor};
use smallvec::SmallVec;

use crate::core::error::{Exception, Result};
use crate::core::terms::try_for_each_subterm;
use crate::machine::Machine;
use crate::program::Database;

const TERM_HOOKS: [Functor; 2] = [functor!("term_expansion", 2), functor!("term_expansion", 4)];
const GOAL_HOOKS: [Functor; 2] = [functor!("goal_expansion", 2), functor!("goal_expansion", 4)];

impl Machine {
    /// Only what must stop the whole load comes back as an error.
    pub(super) fn load_read_term(&mut self, read: &ReadTerm) -> Result<()> {
        let result = match self.conditional_directive(read.term) {
            Ok(false) if !self.is_skipping() => {
                self.check_singletons(read);
                self.loader.has_read_dots |= read.has_dots || read.has_quotations;
                self.load_in_context(read)
            }
            other => other.map(drop),
        };
        self.absorb(result)
    }

    /// Shows the start or the end of a file to `term_expansion/2`.
    pub(super) fn load_marker(&mut self, marker: Atom) -> Result<()> {
        let result = if self.has_hook(TERM_HOOKS) { self.expand_and_load(marker.into()) } else { Ok(()) };
        self.absorb(result)
    }

    /// Loads a list of generated terms, which do not part the clauses around them.
    pub(crate) fn load_auxiliary(&mut self, terms: Term) -> Result<()> {
        if !self.loader.is_loading() {
            return Err(self.permission_error("compile", "clauses_outside_a_file", terms));
        }
        let unit = self.loader.unit();
        let (current, was_generated) = (unit.current, std::mem::replace(&mut unit.is_generating, true));
        let result = self.as_loader(|m| m.load_terms(terms));
        let unit = self.loader.unit();
        (unit.current, unit.is_generating) = (current, was_generated);
        result
    }

    /// Adds a generated clause as it stands.
    pub(crate) fn load_generated(&mut self, module: Atom, clause: Term) -> Result<()> {
        if !self.loader.is_loading() {
            return Err(self.permission_error("compile", "clauses_outside_a_file", clause));
        }
        self.load_clause(module, clause).map(drop)
    }

    /// Loads a list of terms, with no `term_expansion/2`.
    fn load_terms(&mut self, terms: Term) -> Result<()> {
        let mut rest = terms;
        while let Some((term, tail)) = rest.as_cons().filter(|_| !self.loader.unit().has_ended) {
            let tail = self.root(tail);
            let result = self.load_expanded(term);
            let result = self.absorb(result);
            rest = self.unroot(tail);
            result?;
        }
        Ok(())
    }

    /// The clause for a grammar rule.
    pub(crate) fn grammar_clause(&mut self, head: Term, body: Term) -> Result<Term> {
        dcg::translate_rule(head, body, &mut self.heap).map_err(|error| self.grammar_error(error))
    }

    pub(crate) fn grammar_error(&mut self, error: DcgError) -> Exception {
        match error {
            DcgError::Unbound => self.instantiation_error(),
            DcgError::NotCallable(culprit) => self.type_error("callable", culprit),
            DcgError::NotList(culprit) => self.type_error("list", culprit),
        }
    }

    /// Calls a predicate of `system` with one more argument, and returns what that is bound to.
    pub(super) fn ask(&mut self, name: Atom, inputs: &[Term]) -> Result<Option<Term>> {
        let answer = self.heap.var();
        let goal = self.heap.compound(name, &[inputs, &[answer]].concat());
        let answer = self.root(answer);
        let solved = self.solve_in(atom!("system"), goal);
        let answer = self.unroot(answer);
        Ok(solved?.then_some(answer))
    }

    pub(super) fn solve_in(&mut self, module: Atom, goal: Term) -> Result<bool> {
        let goal = self.heap.compound(atom!(":"), &[module.into(), goal]);
        self.solve_once(goal)
    }

    /// Keeps the term and its variable names at hand for `prolog_load_context/2`, if Prolog may run.
    fn load_in_context(&mut self, read: &ReadTerm) -> Result<()> {
        let has_term_hook = self.has_hook(TERM_HOOKS);
        if !has_term_hook
            && !read.has_quotations
            && !self.has_hook(GOAL_HOOKS)
            && directive_goal(read.term).is_none()
        {
            return self.load_expanded(read.term);
        }
        let names = read.variables.iter().map(|variable| [variable.name.into(), variable.term]);
        let names: Vec<Term> = names.map(|pair| self.heap.compound(atom!("="), &pair)).collect();
        let pair = [read.term, self.heap.list(&names)];
        let pair = self.heap.compound(atom!("-"), &pair);
        let handle = self.root(pair);
        self.loader.input().term = Some(handle);
        let module = self.loader.unit().module;
        let term = match read.has_quotations {
            true => self.ask(atom!("$resolve_quotations"), &[module.into(), pair]),
            false => Ok(Some(read.term)),
        };
        let result = term.and_then(|term| match term {
            Some(term) if has_term_hook => self.expand_and_load(term),
            Some(term) => self.load_expanded(term),
            None => Ok(()),
        });
        self.loader.input().term = None;
        self.unroot(handle);
        result
    }

    fn expand_and_load(&mut self, term: Term) -> Result<()> {
        let module = self.loader.unit().module;
        let terms = self.ask(atom!("$apply_term_hooks"), &[module.into(), term])?;
        match terms.unwrap_or(Term::NIL) {
            terms if crate::core::terms::skip_list(terms).0 > 1 => self.load_auxiliary(terms),
            terms => self.load_terms(terms),
        }
    }

    /// A clause or a directive after functional notation and `goal_expansion/2`.
    pub(super) fn with_goals_expanded(&mut self, module: Atom, term: Term) -> Result<Option<Term>> {
        let term = match self.loader.has_read_dots && has_dots(term) {
            true => self.ask(atom!("$expand_functions"), &[module.into(), term])?,
            false => Some(term),
        };
        let Some(term) = term else { return Ok(None) };
        let has_goals =
            term.as_compound().is_some_and(|term| [atom!(":-"), atom!("=>")].contains(&term.name()));
        if has_goals && (self.has_hook(GOAL_HOOKS) || self.names_module_with_goal_hook(term)) {
            self.ask(atom!("$expand_goals"), &[module.into(), term])
        } else {
            Ok(Some(term))
        }
    }

    fn load_expanded(&mut self, term: Term) -> Result<()> {
        let module = self.loader.unit().module;
        let term = self.without_location(term);
        let (module, mut term) = self.strip_module(module, term)?;
        if term.as_atom().is_some_and(|name| [atom!("begin_of_file"), atom!("end_of_file")].contains(&name)) {
            self.loader.unit().has_ended |= term.as_atom() == Some(atom!("end_of_file"));
            return Ok(());
        }
        if let Some([head, body]) = term.args_of(atom!("-->")) {
            term = self.grammar_clause(head, body)?;
        }
        let Some(mut term) = self.with_goals_expanded(module, term)? else { return Ok(()) };
        if directive_goal(term).is_none() && (self.has_notes(functor!("$determinate", 4)) || has_guard(term))
        {
            let kept = self.root(term);
            let rewritten = self.ask(atom!("$det_clauses"), &[module.into(), term]);
            term = self.unroot(kept);
            term = rewritten?.unwrap_or(term);
        }
        match (directive_goal(term), term.args_of(atom!("=>"))) {
            (Some(goal), _) => self.directive(module, goal),
            (_, Some([head, body])) if self.has_matching_rules(module) => {
                self.load_matching_rule(module, head, body)
            }
            _ if self.is_withheld(module, term) => Ok(()),
            _ => match self.before_clause(module, term)? {
                Some(clause) => self.load_clause(module, clause).map(drop),
                None => Ok(()),
            },
        }
    }

    /// A generated clause may say where it comes from. It keeps the place of the term that gave it.
    fn without_location(&self, term: Term) -> Term {
        let Some([place, clause]) = term.args_of(atom!(":")) else { return term };
        let is_place = place
            .as_compound()
            .is_some_and(|place| self.program.atoms.name(place.name()) == "$source_location");
        if is_place { clause } else { term }
    }

    /// Proves `goal`, which starts with a call of `hook`, if `module` has clauses of its own for that.
    pub(crate) fn run_hook(&mut self, module: Atom, hook: Term, goal: Term) -> Result<bool> {
        let functor = self.want_callable(hook)?.functor();
        let Some(id) = self.own_hook(module, functor) else { return Ok(false) };
        if self.loader.is_compiling() {
            self.run_hook_ahead(id, hook, module, goal)
        } else {
            self.solve_in(module, goal)
        }
    }

    /// The hook that `functor` names in `module`, if it has clauses and is not an inherited one.
    pub(crate) fn own_hook(&mut self, module: Atom, functor: Functor) -> Option<PredId> {
        let id = self.program.store.lookup(module, functor)?;
        (self.program.store.predicate(id).clause_count() > 0).then_some(id)
    }

    fn has_notes(&mut self, functor: Functor) -> bool {
        let declarations = self.resolve(atom!("system"), functor);
        self.program.store.predicate(declarations).clause_count() > 0
    }

    /// Whether one of the hooks has clauses that apply to the module being loaded.
    fn has_hook(&mut self, hooks: [Functor; 2]) -> bool {
        let module = self.loader.unit().module;
        self.has_hook_for(module, hooks)
    }

    fn has_hook_for(&self, module: Atom, hooks: [Functor; 2]) -> bool {
        let has_clauses = |scope, hook| {
            self.program
                .store
                .lookup(scope, hook)
                .is_some_and(|id| self.program.store.predicate(id).clause_count() > 0)
        };
        self.program.store.scopes(module).any(|scope| hooks.into_iter().any(|hook| has_clauses(scope, hook)))
    }

    /// A goal with a module in front goes through the hooks of that module.
    fn names_module_with_goal_hook(&self, clause: Term) -> bool {
        let is_programs = |module| self.program.store.module(module).is_some_and(|found| !found.is_library);
        let find = |term: Term| match term.args_of(atom!(":")).and_then(|[module, _]| module.as_atom()) {
            Some(module) if is_programs(module) && self.has_hook_for(module, GOAL_HOOKS) => {
                ControlFlow::Break(())
            }
            _ => ControlFlow::Continue(()),
        };
        try_for_each_subterm(clause, find).is_break()
    }
}

/// Whether a rule has `$/0` or `deterministic/1` among its goals.
fn has_guard(rule: Term) -> bool {
    /// A hook may have made a cyclic body.
    const MAX_GOALS: usize = 1 << 16;
    let body = rule.args_of(atom!(":-")).or_else(|| rule.args_of(atom!("=>"))).map(|[_, body]| body);
    let mut pending: SmallVec<[Term; 8]> = body.into_iter().collect();
    for _ in 0..MAX_GOALS {
        let Some(goal) = pending.pop() else { break };
        match goal.as_callable() {
            Some(goal) if [functor!("$", 0), functor!("deterministic", 1)].contains(&goal.functor()) => {
                return true;
            }
            Some(goal) if Database::is_control(goal.functor()) => pending.extend(goal.args()),
            _ => {}
        }
    }
    false
}

pub(super) fn directive_goal(term: Term) -> Option<Term> {
    term.args_of(atom!(":-")).or_else(|| term.args_of(atom!("?-"))).map(|[goal]| goal)
}

pub(crate) fn has_dots(term: Term) -> bool {
    let is_dot = |term: Term| term.as_compound().is_some_and(|term| term.functor() == plc_ir::dict::DOT);
    try_for_each_subterm(
        term,
        |term| if is_dot(term) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
    )
    .is_break()
}
