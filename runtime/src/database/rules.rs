//! `=>` rules. Each is an ordinary clause, and one more clause raises an error when none matches.

use plc_frontend::matching;
use plc_frontend::ops::{Fixity, MAX_PRIORITY};
use plc_ir::{Atom, Term, atom};

use crate::error::Result;
use crate::machine::Machine;
use crate::store::specs::SpecError;
use crate::store::{ClauseRef, Position, Predicate};
use crate::terms::is_acyclic;

/// Stores an ordinary clause that was given in a module.
type AddClause<'a> = &'a mut dyn FnMut(&mut Machine, Atom, Term, Position) -> Result<ClauseRef>;

impl Machine {
    /// Whether `=>` makes rules. A program that gives it another priority means a functor of its own.
    pub fn has_matching_rules(&mut self) -> bool {
        let ops = self.operators_of(self.loader.source_module());
        !self.is_iso() && ops.get(atom!("=>"), Fixity::Infix).is_some_and(|op| op.priority == MAX_PRIORITY)
    }

    /// Adds `left => body`, and keeps the clause for goals that match no rule last.
    pub fn add_matching_rule(
        &mut self,
        module: Atom,
        left: Term,
        body: Term,
        position: Position,
        add: AddClause,
    ) -> Result<ClauseRef> {
        let rule = self.matching_clause(module, left, body)?;
        let added = add(self, module, rule, position)?;
        let predicate = self.store.predicate(added.pred);
        let &Predicate { module: owner, functor, .. } = predicate;

        let mut is_no_match = false;
        let earlier = predicate.clauses_from_last().find(|&(slot, _)| slot != added.slot);
        if let Some((_, block)) = earlier {
            block.clause().for_each_atom(|name| is_no_match |= name == atom!("$no_matching_rule"));
        }
        if let Some((slot, _)) = earlier.filter(|_| is_no_match) {
            self.erase_clause(added.pred, slot);
        }

        let goal = self.heap.most_general_term(functor);
        let raise = self.heap.compound(atom!("$no_matching_rule"), &[goal]);
        let no_match = self.heap.compound(atom!(":-"), &[goal, raise]);
        add(self, owner, no_match, Position::Last)?;
        Ok(added)
    }

    /// The ordinary clause for `left => body`.
    fn matching_clause(&mut self, module: Atom, left: Term, body: Term) -> Result<Term> {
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
}
