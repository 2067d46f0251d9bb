//! Choosing an index for a pattern of bound arguments, from a sample of the clauses.

use smallvec::SmallVec;

use super::columns::Columns;
use super::key::{ArgSet, mix, positions};
use super::table::{Slot, Table};

/// Each index makes assert and retract slower, so beyond this many only those that exist are used.
const MAX_INDEXES: usize = 15;

/// Walking over this many clauses in a call is not worth another index.
const GOOD_ENOUGH: f64 = 4.0;

/// The columns that a call has values for.
type Offer = Columns;

/// The choices made so far. They are forgotten once the table has changed a lot.
#[derive(Default)]
pub(super) struct Plans {
    chosen: Vec<(Offer, Option<u8>)>,
    live_limit: u32,
    generation_limit: u64,
}

impl Plans {
    #[inline(always)]
    pub(crate) fn expire(&mut self, live: u32, generation: u64) {
        if live > self.live_limit || generation > self.generation_limit {
            self.chosen.clear();
        }
    }
}

impl Table {
    /// The number of the index to use, or `None` if scanning is as good.
    #[inline(always)]
    pub(crate) fn plan(&mut self, offer: Offer) -> Option<usize> {
        let known = self.plans.chosen.iter().find(|(known, _)| *known == offer).map(|&(_, index)| index);
        known.unwrap_or_else(|| self.make_plan(offer)).map(usize::from)
    }

    #[cold]
    fn make_plan(&mut self, offer: Offer) -> Option<u8> {
        const MAX_PLANS: usize = 64;
        if self.plans.chosen.len().is_multiple_of(MAX_PLANS) {
            // Planning draws a sample, whose cost this many changes repay many times over.
            let draws = u64::from(self.live.isqrt()) * self.slots.len() as u64 / u64::from(self.live.max(1));
            let (live_limit, generation_limit) =
                (self.live.max(4).saturating_mul(4), self.generation + 1024 + 32 * draws);
            self.plans = Plans { chosen: Vec::new(), live_limit, generation_limit };
        }
        let index = self.choose_index(offer).map(|index| index as u8);
        self.plans.chosen.push((offer, index));
        index
    }

    fn choose_index(&mut self, offer: Offer) -> Option<usize> {
        let sample = self.sample();
        let existing = (self.indexes.iter().enumerate())
            .filter(|(_, index)| offer.union(index.columns) == offer)
            .map(|(number, index)| {
                let hashes = sample.iter().map(|&slot| index.entries[slot as usize].hash);
                (self.expected_walk(hashes), number)
            })
            .min_by(|left, right| left.0.total_cmp(&right.0));
        let existing_walk = existing.map_or(f64::INFINITY, |(walk, _)| walk);
        if existing_walk > GOOD_ENOUGH
            && self.indexes.len() < MAX_INDEXES
            && let Some((walk, columns)) = self.best_columns(offer, &sample)
            && walk * 2.0 < existing_walk
        {
            self.add_index(columns);
            return Some(self.indexes.len() - 1);
        }
        existing.map(|(_, number)| number)
    }

    /// Starts from the best single column, and adds others for as long as each halves the walk.
    fn best_columns(&self, offer: Offer, sample: &[u32]) -> Option<(f64, Columns)> {
        let mut best: Option<(f64, Columns)> = None;
        while best.is_none_or(|(walk, _)| walk > GOOD_ENOUGH) {
            let (walk_so_far, chosen) = best.unwrap_or((f64::INFINITY, Columns::default()));
            let mut step: Option<(f64, Columns)> = None;
            for columns in offer.singles().map(|column| chosen.union(column)) {
                let walk = self.walk_with(columns, sample);
                // Earlier candidates are cheaper to hash, so a later one must be clearly better.
                if walk * 2.0 < walk_so_far && step.is_none_or(|(least, _)| walk * 1.5 < least) {
                    step = Some((walk, columns));
                }
            }
            if step.is_none() {
                break;
            }
            best = step;
        }
        best
    }

    /// An index for each argument that would repay one, for an image to hold ready.
    pub(crate) fn ready_columns(&self) -> SmallVec<[Columns; 8]> {
        const MIN_CLAUSES: u32 = 1024;
        const FIRST_ARGS: ArgSet = 0xff;
        if self.live < MIN_CLAUSES {
            return SmallVec::new();
        }
        let sample = self.sample();
        let offers = positions(self.keyed & FIRST_ARGS).map(Columns::whole);
        offers.filter_map(|offer| Some(self.best_columns(offer, &sample)?.1)).collect()
    }

    fn walk_with(&self, columns: Columns, sample: &[u32]) -> f64 {
        self.expected_walk(sample.iter().map(|&slot| columns.hash_clause(self.block(slot).clause())))
    }

    /// How many clauses a call for one of the stored keys would visit, judging by how often the
    /// hashes of a sample coincide. Infinite if most clauses have no key.
    fn expected_walk(&self, hashes: impl Iterator<Item = u32>) -> f64 {
        let mut hashes: Vec<u32> = hashes.collect();
        hashes.sort_unstable();
        let keyed = &hashes[hashes.partition_point(|&hash| hash == Columns::OPEN)..];
        if keyed.len() * 4 <= hashes.len() {
            return f64::INFINITY;
        }
        let pairs = |count: usize| (count * count.saturating_sub(1)) as f64;
        let equal_pairs: f64 = keyed.chunk_by(u32::eq).map(|run| pairs(run.len())).sum();
        let keyed_share = keyed.len() as f64 / hashes.len() as f64;
        let same_key_share = equal_pairs / pairs(keyed.len()).max(1.0);
        1.0 + f64::from(self.live) * (1.0 - keyed_share + keyed_share * same_key_share)
    }

    /// Enough live slots, picked at random, for two with the same key to meet if keys repeat.
    fn sample(&self) -> Vec<u32> {
        let wanted = 64 + 3 * self.live.isqrt() as usize;
        if wanted >= self.live as usize {
            return self.live_slots().collect();
        }
        let draws = (wanted * self.slots.len() / self.live as usize) as u64;
        let drawn = (1..=draws).map(|draw| (mix(mix(draw)) % self.slots.len() as u64) as u32);
        let mut sample: Vec<u32> = drawn.filter(|&slot| Slot::is_live(&self.slots[slot as usize])).collect();
        sample.sort_unstable();
        sample.dedup();
        sample
    }
}
