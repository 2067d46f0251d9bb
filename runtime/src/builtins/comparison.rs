//! Unification and the comparison of terms.

use std::cmp::Ordering;

use plc_ir::{Tag, Term, atom};

use super::builtins;
use crate::machine::Machine;
use crate::core::terms::{identical, variables, variant};

impl Machine {
    fn are_variants(&mut self, left: Term, right: Term) -> bool {
        if !variant(left, right) {
            return false;
        }
        let [left_variables, right_variables] = [left, right].map(|term| self.attributed_variables(term));
        if left_variables.is_empty() && right_variables.is_empty() {
            return true;
        }
        let [left, right] = [(left, left_variables), (right, right_variables)].map(|(term, variables)| {
            let with_chain = |&variable: &Term| [variable, self.attributes(variable).unwrap_or(Term::NIL)];
            let parts: Vec<Term> = variables.iter().flat_map(with_chain).chain([term]).collect();
            self.heap.list(&parts)
        });
        variant(left, right)
    }
}

builtins! {
    /// (?Left, ?Right) Unifies the terms.
    iso Det "=" fn unify(m, left, right) {
        Ok(m.unify(left, right))
    }

    /// (@Left, @Right) The terms do not unify.
    iso Det "\\=" fn not_unifiable(m, left, right) {
        let woken = m.regs.woken;
        let (unified, wakes) = m.with_trial_unification(left, right, |m, unified| (unified, m.regs.woken != woken));
        if unified && wakes {
            // The answer depends on goals that only Prolog can run.
            let unification = m.heap.compound(atom!("="), &[left, right]);
            let negation = m.heap.compound(atom!("\\+"), &[unification]);
            m.wake(negation);
        }
        Ok(!unified || wakes)
    }

    /// (?Left, ?Right) Unifies the terms, unless that would make a cyclic term.
    iso Det "unify_with_occurs_check" fn unify_with_occurs_check(m, left, right) {
        Ok(m.unify_with_occurs_check(left, right))
    }

    /// (@Left, @Right, -Unifier) Unifier lists, as Variable = Value, the bindings that unify the terms.
    ext Det "unifiable" fn unifiable(m, left, right, unifier) {
        if m.would_raise_for_cycle(left, right) {
            return Ok(m.unify(left, right));
        }
        let Some(bindings) = m.unifier(left, right) else { return Ok(false) };
        let equations: Vec<Term> = bindings.iter().map(|binding| m.heap.compound(atom!("="), binding)).collect();
        Ok(m.unify_list(unifier, &equations))
    }

    /// (@Left, @Right) The terms are identical or cannot unify, so no binding can change how they compare.
    ext Det "?=" fn decided(m, left, right) {
        if m.would_raise_for_cycle(left, right) {
            return Ok(m.unify(left, right));
        }
        Ok(identical(left, right) || !m.can_unify(left, right))
    }

    /// (@General, @Specific) Binding variables of General alone can make it identical to Specific.
    iso Det "subsumes_term" fn subsumes_term(m, general, specific) {
        let (mut fixed, woken) = (variables(specific), m.regs.woken);
        let (subsumes, wakes) = m.with_trial_unification(general, specific, |m, unified| {
            fixed.iter_mut().for_each(|variable| *variable = variable.deref());
            fixed.sort_unstable_by_key(|term| term.bits());
            let are_apart = fixed.iter().all(|term| term.tag() == Tag::Ref) && fixed.windows(2).all(|pair| pair[0] != pair[1]);
            (unified && are_apart, m.regs.woken != woken)
        });
        if subsumes && wakes {
            // The constraints have the last word.
            let goal = m.compound("$subsumes_constrained", &[general, specific]);
            m.wake(goal);
        }
        Ok(subsumes)
    }

    /// (@Left, @Right) The terms are identical.
    iso Det "==" fn same(_m, left, right) {
        Ok(identical(left, right))
    }

    /// (@Left, @Right) The terms are not identical.
    iso Det "\\==" fn not_same(_m, left, right) {
        Ok(!identical(left, right))
    }

    /// (@Left, @Right) The terms are one object in memory, or equal atomic terms.
    ext Det "same_term" [SeesIdentity] fn same_term(_m, left, right) {
        Ok(if left.as_compound().is_some() { left == right } else { identical(left, right) })
    }

    /// (@Left, @Right) The terms differ only in the names of their variables, whose attributes count too.
    ext Det "=@=" fn is_variant(m, left, right) {
        Ok(m.are_variants(left, right))
    }

    /// (@Left, @Right) The terms differ in more than the names of their variables.
    ext Det "\\=@=" fn is_not_variant(m, left, right) {
        Ok(!m.are_variants(left, right))
    }

    /// (@Left, @Right) Left comes before Right in the standard order.
    iso Det "@<" fn before(m, left, right) {
        Ok(m.order().compare(left, right).is_lt())
    }

    /// (@Left, @Right) Left comes after Right in the standard order.
    iso Det "@>" fn after(m, left, right) {
        Ok(m.order().compare(left, right).is_gt())
    }

    /// (@Left, @Right) Left does not come after Right in the standard order.
    iso Det "@=<" fn not_after(m, left, right) {
        Ok(m.order().compare(left, right).is_le())
    }

    /// (@Left, @Right) Left does not come before Right in the standard order.
    iso Det "@>=" fn not_before(m, left, right) {
        Ok(m.order().compare(left, right).is_ge())
    }

    /// (?Order, @Left, @Right) Order is <, = or >, as the terms stand in the standard order.
    iso Det "compare" fn compare(m, order, left, right) {
        if !order.is_var() && ![atom!("<"), atom!("="), atom!(">")].contains(&m.want_atom(order)?) {
            return Err(m.domain_error("order", order));
        }
        let found = match m.order().compare(left, right) {
            Ordering::Less => atom!("<"),
            Ordering::Equal => atom!("="),
            Ordering::Greater => atom!(">"),
        };
        Ok(m.unify(order, found.into()))
    }
}
