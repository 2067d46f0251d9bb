//! Giving a file's clauses to the store.

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term};

use super::Definition;
use crate::database::Origin;
use crate::error::Result;
use crate::machine::Machine;
use crate::store::specs::Parts;
use crate::store::{ClauseRef, Kind, Position};

impl Machine {
    pub(super) fn load_clause(&mut self, module: Atom, clause: Term) -> Result<ClauseRef> {
        let parts = Parts::of_clause(module, clause).map_err(|error| self.spec_error(error))?;
        if self.loader.unit().current != Some((parts.module, parts.functor)) {
            self.enter_predicate(parts.module, parts.functor)?;
        }
        let input = self.loader.input();
        let origin = Origin::Source { file: input.file, line: input.source.line(input.span.start) as u32 };
        self.add_clause(module, clause, Position::Last, origin)
    }

    /// Loads `left => body`.
    pub(super) fn load_matching_rule(&mut self, module: Atom, left: Term, body: Term) -> Result<()> {
        self.add_matching_rule(module, left, body, Position::Last, &mut |m, module, clause, _| {
            m.load_clause(module, clause)
        })
        .map(drop)
    }

    /// The checks that are due when a clause belongs to another predicate than the one before.
    fn enter_predicate(&mut self, module: Atom, functor: Functor) -> Result<()> {
        let id = self.define(module, functor)?;
        let place = self.loader.place().expect("a term is being loaded");
        let predicate = self.store.predicate(id);
        let may_scatter = predicate.is_discontiguous || predicate.is_multifile || predicate.is_library;
        let unit = self.loader.unit();
        unit.current = Some((module, functor));
        let Some(definition) = unit.definitions.get_mut(&id) else {
            unit.definitions.insert(id, Definition { first: place, is_scattered: false });
            self.replace_earlier_definition(id);
            return Ok(());
        };
        if unit.checks.discontiguous && !may_scatter && !definition.is_scattered {
            definition.is_scattered = true;
            let (first, name) = (definition.first.locate(), self.predicate_name(id));
            let warning =
                Diagnostic::warning("discontiguous", format!("the clauses of `{name}` are not together"));
            let help = format!("move them together, or declare `:- discontiguous({name}).`");
            self.complain(warning.with_related(first, "the first clause").with_help(help));
        }
        Ok(())
    }

    /// A static predicate belongs to one file: the last that defines it.
    fn replace_earlier_definition(&mut self, id: PredId) {
        let predicate = self.store.predicate(id);
        let is_exclusive = predicate.kind == Kind::Static && !predicate.is_multifile && !predicate.is_sealed;
        if !is_exclusive || predicate.clause_count() == 0 {
            return;
        }
        let earlier = predicate.file.map_or("another file", |file| self.atoms.name(file));
        let earlier = earlier.rsplit('/').next().unwrap_or(earlier).to_owned();
        let name = self.predicate_name(id);
        let warning = Diagnostic::warning("redefined", format!("this replaces the `{name}` of {earlier}"));
        self.complain(warning.with_help(format!("to keep both, declare `:- multifile({name}).`")));
        self.store.remove_clauses(id);
        self.store.predicate_mut(id).file = None;
    }
}
