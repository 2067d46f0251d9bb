//! Choosing an index for a pattern of bound arguments, from a sample of the clauses.

use plc_ir::Term;
use smallvec::SmallVec;

use super::columns::{Columns, Reach};
use super::index::Index;
use super::key::{ArgSet, mix, positions};
use super::table::{Slot, Table};

/// Each index makes assert and retract slower, so beyond this many only those that exist are used.
const MAX_INDEXES: usize = 15;

/// Walking over this many clauses in a call is not worth another index.
const GOOD_ENOUGH: f64 = 4.0;

/// What the calls that have the same arguments bound have been found to need.
struct Plan {
    bound: ArgSet,
    /// The indexes on those arguments, the best first, each with the clauses that a call walks over.
    ranked: SmallVec<[(u8, u32); 4]>,
    /// The clauses that such calls may still walk over before one of them is looked at for a better
    /// index. That costs about as much, and each look doubles the next allowance.
    allowance: u64,
    looks: u32,
}

/// The choices made so far. They are forgotten once the table has changed a lot.
#[derive(Default)]
pub(super) struct Plans {
    chosen: Vec<Plan>,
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
    /// The number of an index that suits a call, and the call's hash in it. `None` if scanning is as good.
    #[inline(always)]
    pub(crate) fn choose(&mut self, bound: ArgSet, args: &[Term]) -> Option<(usize, u32)> {
        if bound == 0 {
            return None;
        }
        let known = self.plans.chosen.iter().position(|plan| plan.bound == bound);
        let number = known.unwrap_or_else(|| self.add_plan(bound, args));
        let (found, walk) = self.follow_plan(number, args);
        if walk > GOOD_ENOUGH as u32 {
            let plan = &mut self.plans.chosen[number];
            plan.allowance = plan.allowance.saturating_sub(walk.into());
            if plan.allowance == 0 {
                self.improve_plan(number, args, Reach::Far);
                return self.follow_plan(number, args).0;
            }
        }
        found
    }

    /// The best index for which the call has values, and how many clauses it walks over.
    #[inline(always)]
    fn follow_plan(&self, plan: usize, args: &[Term]) -> (Option<(usize, u32)>, u32) {
        for &(number, walk) in &self.plans.chosen[plan].ranked {
            let hash = self.indexes[usize::from(number)].columns.hash_call(args);
            if hash != Columns::OPEN {
                return (Some((number.into(), hash)), walk);
            }
        }
        (None, self.live)
    }

    #[cold]
    fn add_plan(&mut self, bound: ArgSet, args: &[Term]) -> usize {
        const MAX_PLANS: usize = 64;
        if self.plans.chosen.len().is_multiple_of(MAX_PLANS) {
            // Planning draws a sample, whose cost this many changes repay many times over.
            let draws = u64::from(self.live.isqrt()) * self.slots.len() as u64 / u64::from(self.live.max(1));
            let (live_limit, generation_limit) =
                (self.live.max(4).saturating_mul(4), self.generation + 1024 + 32 * draws);
            self.plans = Plans { chosen: Vec::new(), live_limit, generation_limit };
        }
        self.plans.chosen.push(Plan { bound, ranked: SmallVec::new(), allowance: 0, looks: 0 });
        self.improve_plan(self.plans.chosen.len() - 1, args, Reach::Near);
        self.plans.chosen.len() - 1
    }

    /// Adds an index if one would serve this call far better than those that there are.
    #[cold]
    fn improve_plan(&mut self, number: usize, args: &[Term], reach: Reach) {
        /// About the clauses that can be walked over in the time that a look takes for each one sampled.
        const LOOK_COST: u64 = 128;
        let (bound, sample) = (self.plans.chosen[number].bound, self.sample());
        self.rank_indexes(number, &sample);
        let (found, existing_walk) = self.follow_plan(number, args);
        let existing_walk = found.map_or(f64::INFINITY, |_| existing_walk.into());
        if existing_walk > GOOD_ENOUGH
            && self.indexes.len() < MAX_INDEXES
            && let Some((walk, columns)) = self.best_columns(&Columns::of_call(args, bound, reach), &sample)
            && walk * 2.0 < existing_walk
        {
            self.add_index(columns);
            self.rank_indexes(number, &sample);
        }
        let plan = &mut self.plans.chosen[number];
        (plan.allowance, plan.looks) =
            ((LOOK_COST * sample.len() as u64) << plan.looks.min(32), plan.looks + 1);
    }

    fn rank_indexes(&mut self, plan: usize, sample: &[u32]) {
        let bound = self.plans.chosen[plan].bound;
        let usable = (0..).zip(&self.indexes).filter(|(_, index)| index.columns.args & !bound == 0);
        let walk =
            |index: &Index| self.expected_walk(sample.iter().map(|&slot| index.entries[slot as usize].hash));
        let mut ranked: SmallVec<[(u8, u32); 4]> =
            usable.map(|(number, index)| (number, (walk(index) as u32).min(self.live))).collect();
        ranked.sort_by_key(|&(_, walk)| walk);
        self.plans.chosen[plan].ranked = ranked;
    }

    /// Starts from the best single column, and adds others for as long as each halves the walk.
    fn best_columns(&self, singles: &[Columns], sample: &[u32]) -> Option<(f64, Columns)> {
        let mut best: Option<(f64, Columns)> = None;
        while best.is_none_or(|(walk, _)| walk > GOOD_ENOUGH) {
            let (walk_so_far, chosen) = best.unwrap_or((f64::INFINITY, Columns::default()));
            let mut step: Option<(f64, Columns)> = None;
            for columns in singles.iter().filter_map(|&column| chosen.union(column)) {
                let walk = self.walk_with(columns, sample);
                // Earlier candidates are cheaper to hash, so a later one must be clearly better.
                if walk * 2.0 < walk_so_far && step.is_none_or(|(least, _)| walk * 1.5 < least) {
                    step = Some((walk, columns));
                }
                if step.is_some_and(|(least, _)| least <= 1.5) {
                    break;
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
        let choices = positions(self.keyed & FIRST_ARGS).map(Columns::for_any_value);
        choices.filter_map(|singles| Some(self.best_columns(&singles, &sample)?.1)).collect()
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
