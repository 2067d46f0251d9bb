//! Giving a file's clauses to the store.

use plc_frontend::diagnostic::Diagnostic;
use plc_frontend::matching;
use plc_frontend::ops::{Fixity, MAX_PRIORITY};
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom};

use super::Definition;
use crate::database::Origin;
use crate::error::Result;
use crate::machine::Machine;
use crate::store::specs::{Parts, SpecError};
use crate::store::{ClauseRef, Kind, Position, Predicate};
use crate::terms::is_acyclic;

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

    /// Whether `=>` makes rules. A program that gives it another priority means a functor of its own.
    pub fn has_matching_rules(&self) -> bool {
        !self.is_iso()
            && self.ops.get(atom!("=>"), Fixity::Infix).is_some_and(|op| op.priority == MAX_PRIORITY)
    }

    /// The ordinary clause for `left => body`.
    pub fn matching_clause(&mut self, module: Atom, left: Term, body: Term) -> Result<Term> {
        if !is_acyclic(left) {
            return Err(self.spec_error(SpecError::Cyclic));
        }
        let (head, guard) =
            left.args_of(atom!(",")).map_or((left, None), |[head, guard]| (head, Some(guard)));
        let (owner, head) = self.strip_module(module, head)?;
        let head = self.want_callable(head)?;
        let rule = matching::translate_rule(head, guard, body, &mut self.heap);
        let [general_head, body] = rule.args_of(atom!(":-")).expect("the translation is a rule");
        let general_head = self.heap.compound(atom!(":"), &[owner.into(), general_head]);
        Ok(self.heap.compound(atom!(":-"), &[general_head, body]))
    }

    /// Loads `left => body`, and moves the clause for goals that match no rule behind it.
    pub(super) fn load_matching_rule(&mut self, module: Atom, left: Term, body: Term) -> Result<()> {
        let rule = self.matching_clause(module, left, body)?;
        let id = self.load_clause(module, rule)?.pred;

        let earlier = self.loader.unit().definitions.get_mut(&id).and_then(|found| found.no_match.take());
        if let Some(earlier) = earlier.filter(|&earlier| self.store.follow(earlier).is_some()) {
            self.erase_clause(id, earlier.slot);
        }
        let &Predicate { module: owner, functor, is_multifile, .. } = self.store.predicate(id);
        if !is_multifile {
            let goal = if functor.arity() == 0 { functor.name().into() } else { self.heap.skeleton(functor) };
            let raise = self.heap.compound(atom!("$no_matching_rule"), &[goal]);
            let clause = self.heap.compound(atom!(":-"), &[goal, raise]);
            let added = self.load_clause(owner, clause)?;
            self.loader.unit().definitions.entry(id).and_modify(|found| found.no_match = Some(added));
        }
        Ok(())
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
            unit.definitions.insert(id, Definition { first: place, is_scattered: false, no_match: None });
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
