//! The variables of a term, and hashes that depend on them.

use std::ops::ControlFlow;

use plc_ir::{Tag, Term, atom};

use super::builtins;
use crate::core::error::Result;
use crate::machine::Machine;
use crate::core::terms::{is_acyclic, is_ground, singletons, try_for_each_subterm, variables, variant_hash};

/// Hashes are cut to this many bits, as programs written for other systems expect.
const HASH_BITS: u32 = 24;

fn want_singletons(m: &mut Machine, term: Term) -> Result<Vec<Term>> {
    if is_acyclic(term) { Ok(singletons(term)) } else { Err(m.representation_error("acyclic_term")) }
}

builtins! {
    /// (@Term, -Variables) Variables are those of Term, from left to right, each once.
    iso Det "term_variables" fn term_variables(m, term, list) {
        if m.is_iso() {
            m.want_list_or_partial(list)?;
        }
        Ok(m.unify_list(list, &variables(term)))
    }

    /// (@Term, -Variables, ?Tail) As term_variables/2, with a list that ends in Tail.
    ext Det "term_variables" fn term_variables_with_tail(m, term, list, tail) {
        let found = m.heap.list_with_tail(variables(term), tail);
        Ok(m.unify(list, found))
    }

    /// (@Term, -Variables) Variables are those that occur just once in Term.
    ext Det "term_singletons" fn term_singletons(m, term, list) {
        let found = want_singletons(m, term)?;
        Ok(m.unify_list(list, &found))
    }

    /// (@Term, -Variable) Variable is the first variable of Term.
    ext Det "nonground" fn nonground(m, term, variable) {
        let first = try_for_each_subterm(term, |subterm| {
            if subterm.tag() == Tag::Ref { ControlFlow::Break(subterm) } else { ControlFlow::Continue(()) }
        });
        Ok(first.break_value().is_some_and(|first| m.unify(variable, first)))
    }

    /// (?Term, +Start, -End) Binds the variables of Term to '$VAR'(Start), '$VAR'(Start+1) and so on, up to End-1.
    ext Det "numbervars" fn numbervars(m, term, start, end) {
        let first = m.want_int(start)?;
        let found = variables(term);
        let last = first.checked_add(found.len() as i64).filter(|&last| Term::try_small(first).and(Term::try_small(last)).is_some());
        let last = last.ok_or_else(|| m.representation_error("tagged_integer"))?;
        if found.iter().any(|&variable| m.attributes(variable).is_some()) {
            return Err(m.type_error("free_of_attvar", term));
        }
        for (variable, number) in found.into_iter().zip(first..) {
            let name = m.heap.compound(atom!("$VAR"), &[Term::small(number)]);
            m.bind(variable, name);
        }
        Ok(m.unify(end, Term::small(last)))
    }

    /// (@Term, -Hash) Hash is an integer that depends only on Term, if that is ground; otherwise it stays unbound.
    ext Det "term_hash" fn term_hash(m, term, hash) {
        if is_ground(term) { hash_of_variant(m, term, hash) } else { Ok(true) }
    }

    /// (@Term, -Hash) Hash is an integer that is the same for all variants of Term.
    ext Det "variant_hash" fn hash_of_variant(m, term, hash) {
        let value = variant_hash(&m.program.atoms, term).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - HASH_BITS);
        Ok(m.unify(hash, Term::small(value as i64)))
    }

    /// (@Term, -Hash) Hash is a SHA-1 digest, in hexadecimal, that only variants of Term share.
    ext Det "variant_sha1" fn variant_sha1(m, term, hash) {
        if !is_acyclic(term) {
            return Err(m.type_error("acyclic_term", term));
        }
        if variables(term).into_iter().any(|variable| m.attributes(variable).is_some()) {
            return Err(m.type_error("free_of_attvar", term));
        }
        let mut text = String::new();
        m.push_canonical(term, char::MAX, &mut text);
        let digits: String = <sha1::Sha1 as sha1::Digest>::digest(text)
            .iter()
            .flat_map(|byte| [byte >> 4, byte & 15])
            .filter_map(|digit| char::from_digit(digit.into(), 16))
            .collect();
        Ok(m.unify_atom(hash, &digits))
    }
}
