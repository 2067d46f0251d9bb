//! Finding the cycles of a term.

use plc_ir::Term;
use rustc_hash::FxHashMap;

/// Notices a cycle during a depth-first walk, at no cost in memory.
///
/// Such a walk over a cyclic term ends up descending for ever through the same terms, so it meets
/// again the ancestor whose depth is the last power of two.
pub(super) struct CycleWatch([Term; usize::BITS as usize]);

impl CycleWatch {
    pub(crate) fn new() -> CycleWatch {
        CycleWatch([Term::NIL; usize::BITS as usize])
    }

    /// Whether the compound `term`, met at `depth` (from one), proves a cycle.
    #[inline]
    pub(crate) fn sees_cycle(&mut self, term: Term, depth: usize) -> bool {
        let ancestor = &mut self.0[depth.ilog2() as usize];
        if depth.is_power_of_two() {
            *ancestor = term;
            return false;
        }
        *ancestor == term
    }
}

/// Compound terms such that every cycle of `root` passes through one of them.
pub(super) fn cycle_entries(root: Term) -> Vec<Term> {
    let mut entries = Vec::new();
    // True for a term that is on the current path and is not yet an entry.
    let mut visited: FxHashMap<Term, bool> = FxHashMap::default();
    let mut pending = vec![(root.deref(), true)];
    while let Some((term, is_entering)) = pending.pop() {
        let Some(compound) = term.as_compound() else { continue };
        match visited.get_mut(&term) {
            Some(is_open) => {
                if std::mem::take(is_open) && is_entering {
                    entries.push(term);
                }
            }
            None => {
                visited.insert(term, true);
                pending.push((term, false));
                pending.extend(compound.args().rev().map(|argument| (argument.deref(), true)));
            }
        }
    }
    entries
}
