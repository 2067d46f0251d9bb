//! The moments at which a load needs the directives above.

use plc_ir::effects::{Outside, State};
use plc_ir::program::{ClauseTerms, PredId};
use plc_ir::{Atom, Term, atom};
use plc_store::Kind;

use super::gate::Role;
use super::plan::{Obstacle, Verdict};
use super::{Footprint, Part, PartSet};
use crate::core::error::{Exception, Result};
use crate::loading::Timing;
use crate::loading::footprint::SEARCH_PATHS;
use crate::machine::Machine;

impl Machine {
    /// A term has been read. A directive above it may have meant to change how.
    pub(in crate::loading) fn before_term(&mut self) -> Result<()> {
        let Some(ahead) = self.loader.compilation.as_mut().map(|found| &mut found.ahead) else {
            return Ok(());
        };
        let (is_due, missed) = (ahead.pending_footprint.steers, ahead.changes_reading.take());
        missed.into_iter().for_each(|index| self.warn_of_order(index));
        if is_due { self.catch_up() } else { Ok(()) }
    }

    /// A file is about to replace the clauses of a predicate, which a directive above may want as they are.
    pub(in crate::loading) fn before_replacing(&mut self, id: PredId) {
        let Some(ahead) = self.loader.compilation.as_mut().map(|found| &mut found.ahead) else { return };
        if ahead.pending_callees.contains(&id) || ahead.pending_footprint.calls_unknown {
            ahead.pending.iter().for_each(|(key, _)| ahead.plan.decide(key.clone(), Verdict::Runs));
        }
    }

    /// A directive above may declare the operator that is missing.
    pub(in crate::loading) fn after_syntax_error(&mut self) -> Result<()> {
        if self.loader.is_compiling() {
            self.catch_up()?;
            self.let_look(|footprint| footprint.steers || footprint.loads);
        }
        Ok(())
    }

    /// The resources are about to be listed. A directive may add some, or say where they are.
    pub(in crate::loading) fn before_resources(&mut self) -> Result<()> {
        if self.ahead().pending_footprint.changes.may_have(State::Clauses) { self.catch_up() } else { Ok(()) }
    }

    /// A directive above may say where the file is. If not, one that computes a load may find it at the start.
    pub(in crate::loading) fn after_missing_source(&mut self) -> Result<()> {
        if !self.loader.is_compiling() {
            return Ok(());
        }
        let says_where = |changes: &PartSet| {
            let paths = SEARCH_PATHS.map(|name| Part {
                state: State::Clauses,
                module: atom!("user"),
                name: Some(name),
                arity: None,
            });
            paths.into_iter().any(|path| changes.names(path) || changes.covers(path))
        };
        if says_where(&self.ahead().pending_footprint.changes) {
            self.catch_up()?;
        }
        if self.is_in_directive() {
            return self.touch(Outside::FileNames, Term::NIL);
        }
        self.let_look(|footprint| says_where(&footprint.changes) || footprint.loads);
        if self.ahead().is_spoiled() { Ok(()) } else { self.before_source(None) }
    }

    /// Gives the nearest waiting directive that may help the load on a look at the outside.
    fn let_look(&mut self, may_help: impl Fn(&Footprint) -> bool) {
        use Outside::{Environment, FileContents, FileNames};
        let ahead = self.ahead();
        let can_look = |verdict| {
            matches!(
                verdict,
                Some(Verdict::Waits {
                    obstacle: Obstacle::Touches(FileNames | FileContents | Environment)
                        | Obstacle::Raises
                        | Obstacle::LoadsData,
                    is_final: false
                })
            )
        };
        let found = ahead
            .waiting
            .iter()
            .rfind(|waiting| can_look(ahead.plan.verdict(&waiting.key)) && may_help(&waiting.footprint));
        // In a spoiled load the problem may be one that the next will not have.
        if let Some(waiting) = found.filter(|_| !ahead.plan.has_changed) {
            ahead.plan.retry(waiting.key.clone(), Verdict::Looks);
        }
    }

    /// The program has been loaded. A directive that only asked whether a predicate exists has its
    /// answer, and one that waits only to be safe has to run if a hook may depend on it.
    pub(in crate::loading) fn after_program(&mut self) {
        for index in 0..self.ahead().waiting.len() {
            let waiting = &self.ahead().waiting[index];
            let (key, is_missed) = (waiting.key.clone(), waiting.is_missed);
            let is_cautious =
                matches!(waiting.obstacle, Obstacle::FillsTables | Obstacle::LoadsData | Obstacle::Overtakes);
            if is_cautious && is_missed && index < self.ahead().missed_by_hook {
                self.ahead().plan.retry(key, Verdict::Insists);
            } else if let Some(Verdict::Waits {
                obstacle: Obstacle::Undefined { module, name, arity },
                is_final: false,
            }) = self.ahead().plan.verdict(&key).filter(|_| is_missed)
            {
                let [module, name] = [module, name].map(|text| self.program.atoms.intern(&text));
                if self.find_predicate(module, plc_ir::Functor::new(name, arity)).is_none() {
                    self.ahead().plan.retry(key, Verdict::Probes);
                }
            }
        }
    }

    /// A file has been loaded. A directive that asked for it goes on with its effects.
    pub(in crate::loading) fn after_load(&mut self) -> Result<()> {
        if self.is_in_directive() || self.is_in_hook() { self.catch_up() } else { Ok(()) }
    }

    /// Keeps a clause in its order with the directives that change its predicate. Gives the clause
    /// back, unless it has to wait for its turn at the start.
    pub(in crate::loading) fn before_clause(
        &mut self,
        module: Atom,
        mut clause: Term,
    ) -> Result<Option<Term>> {
        let is_free = |ahead: &super::Ahead| {
            ahead.pending_footprint.changes.is_empty() && ahead.waiting_changes.is_empty()
        };
        if self.loader.compilation.as_ref().is_none_or(|found| is_free(&found.ahead)) {
            return Ok(Some(clause));
        }
        let part = Part::named_by(State::Clauses, module, Some(clause))[0];
        let predicate = part
            .functor()
            .and_then(|functor| self.program.store.lookup(part.module, functor))
            .map(|id| self.program.store.predicate(id));
        let is_dynamic = predicate.is_some_and(|predicate| predicate.kind == Kind::Dynamic)
            && !self.is_read_by_loader(part);
        let is_among = |changes: &PartSet| changes.names(part) || is_dynamic && changes.covers(part);
        if is_among(&self.ahead().pending_footprint.changes) {
            let kept = self.root(clause);
            let outcome = self.catch_up();
            clause = self.unroot(kept);
            outcome?;
        }
        if !is_dynamic || !is_among(&self.ahead().waiting_changes) {
            return Ok(Some(clause));
        }
        let qualified = self.heap.compound(atom!(":"), &[module.into(), clause]);
        let goal = self.compound("assertz", &[qualified]);
        self.schedule(Timing::Setting, module, goal).map(|()| None)
    }

    /// Proves the goal of `if/1` or `elif/1`.
    pub(in crate::loading) fn run_condition(&mut self, module: Atom, goal: Term) -> Result<bool> {
        let directive = self.heap.compound(atom!(":-"), &[goal]);
        let Some([goal]) =
            self.with_goals_expanded(module, directive)?.and_then(|term| term.args_of(atom!(":-")))
        else {
            return Ok(false);
        };
        if !self.loader.is_compiling() {
            return self.solve_in(module, goal);
        }
        self.run_with_effects(Role::Condition, module, goal)
    }

    /// Proves `goal`, which starts with `hook`, a call of the predicate `id`.
    pub(in crate::loading) fn run_hook_ahead(
        &mut self,
        id: PredId,
        hook: Term,
        module: Atom,
        goal: Term,
    ) -> Result<bool> {
        let mut clauses = self.clauses_like(id, hook);
        if clauses.is_empty() || self.ahead().endless_hooks.contains(&id) {
            return Ok(false);
        }
        clauses.retain(|(clause, _)| !self.is_library_hook(clause));
        match clauses.first() {
            // The hooks of the library rely on declarations alone.
            None => self.solve_in(module, goal),
            Some(&(_, source)) => self.run_with_effects(Role::Hook(id, source), module, goal),
        }
    }

    fn is_library_hook(&self, clause: &ClauseTerms) -> bool {
        let module = clause.body.args_of(atom!(":")).and_then(|[module, _]| module.as_atom());
        module.is_some_and(|module| {
            module != atom!("system")
                && self.program.store.module(module).is_some_and(|found| found.is_library)
        })
    }

    fn run_with_effects(&mut self, role: Role, module: Atom, goal: Term) -> Result<bool> {
        let kept = self.root(goal);
        let outcome = self.catch_up();
        let goal = self.unroot(kept);
        outcome?;
        let printed = self.printed_bytes();
        let (outcome, frame) = self.behind_gate(role.clone(), |m| {
            let solved = m.solve_in(module, goal)?;
            if m.printed_bytes() != printed {
                m.access(Part::any(State::Streams), false)?;
            }
            Ok(solved)
        });
        if let (Some(Obstacle::Budget), Role::Hook(id, _)) = (&frame.obstacle, role) {
            self.ahead().endless_hooks.insert(id);
        }
        match frame.obstacle {
            None => outcome,
            Some(_) if self.flags.sandboxed => Ok(false),
            Some(_) => Err(Exception::Halt(1)),
        }
    }
}
