//! Keeping what runs while compiling in order with the directives that wait for the start.

use std::path::Path;

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::effects::State;
use plc_ir::{Atom, Functor, atom};

use super::gate::{Cause, Role};
use super::plan::Obstacle;
use super::{Footprint, Part};
use crate::core::error::Result;
use crate::core::flags::Flags;
use crate::loading::directives::SYNTAX_FLAGS;
use crate::loading::footprint::EXPANSION_HOOKS;
use crate::loading::start::StartGoal;
use crate::machine::Machine;

impl Machine {
    /// Checks a read or a change against the directives that wait.
    pub(super) fn access(&mut self, part: Part, is_change: bool) -> Result<()> {
        if self.ahead().waiting.is_empty()
            || matches!(self.role(), Role::Declaration)
            || !self.frame().cleared.insert((part, is_change))
        {
            return Ok(());
        }
        let Some(index) = self.waiting_rival(part, is_change) else { return Ok(()) };
        self.ahead().waiting[index].is_missed = true;
        if self.is_in_directive() {
            return Err(self.stop(Obstacle::Follows));
        }
        self.ahead().missed_by_hook = self.ahead().missed_by_hook.max(index + 1);
        self.warn_of_order(index);
        Ok(())
    }

    pub(super) fn warn_of_order(&mut self, index: usize) {
        self.warn_of(Cause::Waiting(index), |m, what| {
            let waiting = &m.ahead().waiting[index];
            let (place, label) =
                (waiting.directive.place.clone(), format!("this waits, since it {}", waiting.obstacle));
            let warning = Diagnostic::warning(
                "order",
                format!("{what} may depend on a directive that waits for the start of the program"),
            );
            let warning =
                warning.with_help("it runs while compiling, and so does not see what that directive does");
            place.map_or(warning.clone(), |place| warning.with_related(place.locate(), &label))
        });
    }

    /// The waiting directive that would have to come before this read or change.
    pub(super) fn waiting_rival(&mut self, part: Part, is_change: bool) -> Option<usize> {
        self.refresh_footprints();
        let is_programs = self.belongs_to_program(part);
        self.ahead().waiting.iter().rposition(|waiting| {
            let footprint = &waiting.footprint;
            let may_do_anything = footprint.loads || footprint.calls_unknown;
            // The term in a global variable may be changed by whoever gets it.
            let may_mutate = part.state == State::Global && footprint.mutates && footprint.reads.names(part);
            may_mutate
                || footprint.changes.names(part)
                || if is_change {
                    footprint.reads.names(part)
                } else {
                    is_programs && may_do_anything
                        || (is_programs || part.state == State::Streams) && footprint.changes.covers(part)
                }
        })
    }

    /// Whether code that is not known could plausibly change it.
    fn belongs_to_program(&self, part: Part) -> bool {
        match part.state {
            State::Clauses => {
                let found = part.functor().and_then(|functor| {
                    self.program
                        .store
                        .scopes(part.module)
                        .find_map(|scope| self.program.store.lookup(scope, functor))
                });
                let is_library = found.is_some_and(|id| self.program.store.predicate(id).is_library);
                !is_library || part.name == Some(atom!("$record"))
            }
            State::Flag => part.name.is_none_or(|name| !Flags::is_predefined(self.program.atoms.name(name))),
            State::Streams | State::Operator | State::Variable | State::File => false,
            _ => true,
        }
    }

    /// A waiting directive may call predicates that have been defined since.
    fn refresh_footprints(&mut self) {
        if self.program.store.epoch() == self.ahead().epoch {
            return;
        }
        for index in 0..self.ahead().waiting.len() {
            let waiting = &self.ahead().waiting[index];
            if let Some(directive) = waiting.footprint.is_incomplete.then(|| waiting.directive.clone()) {
                let start: StartGoal = self.start_goal_of(&directive);
                self.ahead().waiting[index].footprint = self.outlook_of(start).footprint;
            }
        }
        self.ahead().epoch = self.program.store.epoch();
    }

    /// For a built-in that looks for a hook of the program's.
    pub(super) fn look_for_hook_ahead(&mut self, module: Atom, hook: Functor) {
        if self.is_in_directive() {
            _ = self.access(Part::predicate(module, hook), false);
        }
    }

    /// For a built-in that goes by the column of a standard stream, which any directive may move.
    pub(super) fn look_at_column_ahead(&mut self) {
        if self.is_in_directive() && !self.ahead().waiting.is_empty() {
            self.stop(Obstacle::Follows);
        }
    }

    /// Whether a directive may change what the built-ins do, whatever their arguments.
    pub(super) fn is_pervasive(&self, footprint: &Footprint) -> bool {
        footprint.changes.names_in(State::Operator).next().is_some()
            || footprint
                .changes
                .names_in(State::Flag)
                .any(|flag| Flags::is_pervasive(self.program.atoms.name(flag)))
    }

    /// Whether a directive may change how the text below it is understood, with no error to show for it.
    pub(super) fn changes_reading(&self, footprint: &Footprint) -> bool {
        footprint.changes.names_in(State::Clauses).any(|name| EXPANSION_HOOKS.contains(&name))
            || footprint
                .changes
                .names_in(State::Flag)
                .any(|flag| SYNTAX_FLAGS.contains(&self.program.atoms.name(flag)))
    }

    /// A source that a waiting directive writes can only be loaded after it. `None` is one that is missing.
    pub(in crate::loading) fn before_source(&mut self, file: Option<&Path>) -> Result<()> {
        if !self.loader.is_compiling() || !matches!(self.role(), Role::Declaration | Role::Directive { .. }) {
            return Ok(());
        }
        let may_provide = |m: &Machine, footprint: &Footprint| {
            file.map_or(footprint.changes_outside, |file| m.names_file(&footprint.changes, file))
        };
        let pending = self.ahead().pending_footprint.clone();
        if may_provide(self, &pending) {
            self.catch_up()?;
        }
        let waiting = &self.loader.compilation.as_ref().expect("a program is being compiled").ahead.waiting;
        let is_awaited = waiting.iter().any(|waiting| may_provide(self, &waiting.footprint));
        if is_awaited { Err(self.stop(Obstacle::AwaitsFile)) } else { Ok(()) }
    }
}
