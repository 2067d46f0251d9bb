//! Compiles and drops units at random moments, to test that neither changes what a program does.

use plc_ir::program::PredId;

use super::Jit;
use super::choice::Order;
use crate::machine::Machine;

/// After this many units, a count leads to another only half of the time, and ever less often.
const BUSY_UNITS: u32 = 6;
const ROOMS: [usize; 4] = [0, 60, 300, 1500];

pub(super) struct Stress {
    random: fastrand::Rng,
    units: u32,
}

impl Stress {
    pub(super) fn new(seed: u64) -> Stress {
        Stress { random: fastrand::Rng::with_seed(seed), units: 0 }
    }

    pub(super) fn wants_unit(&mut self, rarity: u32) -> bool {
        let is_wanted =
            self.random.u32(..rarity * (BUSY_UNITS.pow(2) + self.units.pow(2))) < BUSY_UNITS.pow(2);
        self.units += u32::from(is_wanted);
        is_wanted
    }
}

impl Machine {
    /// `id` is about to be called.
    pub(super) fn disturb(&mut self, id: PredId) {
        let (Jit { stress: Some(stress), units, .. }, core) = self.resident::<Jit>() else { return };
        if !units.is_empty() && stress.random.u8(..16) == 0 {
            core.program.store.drop_unit(units[stress.random.usize(..units.len())].id);
        }
        // The library has most of the predicates, and the fewest surprises.
        let rarity = if core.program.store.predicate(id).is_library { 8 } else { 1 };
        if stress.wants_unit(rarity) {
            let room = ROOMS[stress.random.usize(..ROOMS.len())];
            self.compile_now(Order::of(id, room));
        }
    }
}
