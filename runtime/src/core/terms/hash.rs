//! Hashing a term by its structure and its text, so that the value is the same in every run.

use std::hash::Hasher;
use std::ops::ControlFlow;

use plc_ir::term::Boxed;
use plc_ir::{AtomTable, Tag, Term};
use rustc_hash::{FxHashMap, FxHasher};

use super::walk::walk;

/// Only this many subterms count, which bounds the cost on cyclic and heavily shared terms.
const MAX_SUBTERMS: usize = 1 << 20;

/// A hash that is equal for variants.
pub(crate) fn variant_hash(atoms: &AtomTable, term: Term) -> u64 {
    let mut hasher = FxHasher::default();
    let mut numbers = FxHashMap::default();
    let mut budget = MAX_SUBTERMS;
    let enter_all = |_, _| ControlFlow::Continue(false);
    let _ = walk(term, enter_all, |subterm| {
        hasher.write_u8(subterm.tag() as u8);
        if let Some(callable) = subterm.as_callable() {
            hasher.write(atoms.name(callable.name()).as_bytes());
            hasher.write_usize(callable.arity());
        } else if let Some(boxed) = Boxed::of(subterm) {
            boxed.words().iter().for_each(|&word| hasher.write_u64(word));
        } else if subterm.tag() == Tag::Ref {
            let next = numbers.len();
            hasher.write_usize(*numbers.entry(subterm).or_insert(next));
        } else {
            hasher.write_u64(subterm.bits());
        }
        budget -= 1;
        super::pairs::continue_if(budget > 0)
    });
    hasher.finish()
}
