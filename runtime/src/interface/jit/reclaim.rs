//! Frees dropped units that nothing points into: no site, no return address, and no term that is one of their constants.
//!
//! A search reads all the stacks, so it waits until there is enough to gain from it.

use std::ops::Range;

use super::{Jit, Unit};
use crate::machine::Machine;

/// How many words may be searched for each byte of dropped code.
const WORDS_PER_BYTE: usize = 16;

impl Machine {
    /// Call it only between two goals, with that many arguments in the registers.
    pub(super) fn free_dropped_units(&mut self, live_args: usize) {
        let (jit, core) = self.resident::<Jit>();
        let dropped = jit.units.iter().filter(|unit| core.program.store.is_dropped(unit.id));
        let mut unused: Vec<Range<usize>> = dropped.map(|unit| unit.code.addresses()).collect();
        let bytes: usize = unused.iter().map(Range::len).sum();
        let is_worth_it = WORDS_PER_BYTE * bytes.saturating_sub(2 * jit.kept_bytes) >= core.word_count();
        if unused.is_empty() || !is_worth_it && jit.stress.is_none() {
            return;
        }
        unused.sort_by_key(|addresses| addresses.start);
        let span = unused[0].start..=unused[unused.len() - 1].end;
        let look_at = |word: u64| {
            if span.contains(&(word as usize)) {
                let nearest = unused.partition_point(|addresses| addresses.end < word as usize);
                if unused.get(nearest).is_some_and(|addresses| addresses.start <= word as usize) {
                    unused.remove(nearest);
                }
            }
        };
        self.with_holders(|core, holders| core.for_each_word(live_args, holders, look_at));

        let (jit, core) = self.resident::<Jit>();
        jit.kept_bytes = bytes - unused.iter().map(Range::len).sum::<usize>();
        // A unit's number is used again, and so is the address of a clause.
        jit.stretches
            .retain(|_, known| known.as_ref().is_some_and(|(unit, _)| !core.program.store.is_dropped(*unit)));
        for unit in jit.units.extract_if(.., |unit| unused.contains(&unit.code.addresses())) {
            core.program.code_maps.remove(unit.code.program());
            core.program.store.release_unit(unit.id);
        }
        if !jit.has_own_code {
            let units: Vec<Unit> = std::mem::take(&mut jit.units);
            self.enter_native_by(units.last().map(|unit| unit.code.program()));
            self.jit().units = units;
        }
    }
}
