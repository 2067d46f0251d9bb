//! `=>` rules. Each is an ordinary clause, and one more clause raises an error when none matches.

use plc_frontend::matching;
use plc_frontend::ops::{Fixity, MAX_PRIORITY};
use plc_ir::{Atom, Term, atom};
use plc_store::specs::SpecError;
use plc_store::{Block, ClauseRef, Predicate};

use crate::core::error::Result;
use crate::core::terms::is_acyclic;
use crate::program::Database;

/// Whether `=>` rules define the predicate.
pub(crate) fn is_defined_by_rules(predicate: &Predicate) -> bool {
    !predicate.is_library
        && predicate.clauses_from_last().next().is_some_and(|(_, block)| is_no_match_clause(block))
}

fn is_no_match_clause(block: Block) -> bool {
    let mut is_no_match = false;
    block.clause().for_each_atom(|name| is_no_match |= name == atom!("$no_matching_rule"));
    is_no_match
}

impl Database {
    /// Whether `=>` makes rules. A program that gives it another priority means a functor of its own.
    pub(crate) fn has_matching_rules(&mut self, module: Atom) -> bool {
        let ops = self.operators_of(module);
        !self.is_iso() && ops.get(atom!("=>"), Fixity::Infix).is_some_and(|op| op.priority == MAX_PRIORITY)
    }

    /// For the clause of a rule that has just been added. Gives the clause for goals that match no
    /// rule, which must be added last, with its module, and erases the one before.
    pub(crate) fn renew_no_match_clause(&mut self, added: ClauseRef) -> (Atom, Term) {
        let predicate = self.program.store.predicate(added.pred);
        let &Predicate { module: owner, functor, .. } = predicate;

        let earlier = predicate.clauses_from_last().find(|&(slot, _)| slot != added.slot);
        if let Some((slot, _)) = earlier.filter(|&(_, block)| is_no_match_clause(block)) {
            self.erase_clause(added.pred, slot);
        }

        let goal = self.heap.most_general_term(functor);
        let raise = self.heap.compound(atom!("$no_matching_rule"), &[goal]);
        (owner, self.heap.compound(atom!(":-"), &[goal, raise]))
    }

    /// The ordinary clause for `left => body`.
    pub(crate) fn matching_clause(&mut self, module: Atom, left: Term, body: Term) -> Result<Term> {
        if !is_acyclic(left) {
            return Err(self.spec_error(SpecError::Cyclic));
        }
        self.check_unfolded_size(left)?;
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
