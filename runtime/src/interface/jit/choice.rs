//! Decides what is compiled, and when.
//!
//! The *weight* of a predicate is the words of its clauses, to which the time to compile it is
//! proportional. Calls pay for weight, at a price that rises as more has been compiled.

use plc_ir::program::PredId;
use plc_ir::pvm::Instr;
use plc_store::{Kind, Predicate};
use rustc_hash::{FxHashMap, FxHashSet};

use super::stretches::OrderedStretch;
use crate::machine::Machine;

/// The calls before the first look, and between two. By then a small program has shown all that it runs.
const CALLS_PER_LOOK: u64 = 60_000;
/// A count that is reported is then raised once more, as the call is made again.
pub(super) const SECOND_CALL: u32 = 4;
const LOWEST_PRICE: u64 = 10;
/// Compiling a word takes about as long as interpreting this many calls.
const FULL_PRICE: u64 = 1000;
/// For a unit that has no idle core to be compiled on.
const BUSY_PRICE: u64 = FULL_PRICE / 4;
/// The price rises by one for so many words compiled.
const WEIGHT_PER_RISE: u64 = 100;
/// A larger unit would keep the next one waiting. A single predicate may exceed it.
const MAX_UNIT_WEIGHT: usize = 10_000;
/// The predicates that have the last part in so many of the calls would hold up the rest, and get only this weight.
const NEGLIGIBLE_SHARE: u64 = 100;
const TAIL_WEIGHT: usize = 300;
/// What a unit may always take in besides its roots, and the most that it takes of code that has never run.
pub(super) const SPARE_WEIGHT: usize = 700;
/// The calls without a change after which a dynamic predicate counts as settled. Each wrong guess quadruples them.
const SETTLED_CALLS: u64 = 512;
/// Fewer calls do not earn a predicate of the library an entry of its own.
pub(super) const LIBRARY_CALLS: u32 = 256;
const HOT_LOOP_CALLS: u32 = 8192;

#[derive(Default)]
pub(super) struct Profile {
    /// The predicates that the interpreter has run, each with its calls at the last look.
    called: FxHashMap<PredId, u32>,
    /// About the calls since the last look.
    heat: u64,
    /// Those that have been in a unit. If the interpreter still gets calls of one, it needs an entry.
    compiled: FxHashSet<PredId>,
    /// Those that the compiler has turned down, with their generation then.
    refused: FxHashMap<PredId, u64>,
    pub compiled_weight: u64,
    /// Whether a predicate of the library has had many calls, which may be those of a loop over a closure.
    pub has_hot_loop: bool,
}

impl Profile {
    pub(super) fn was_compiled(&self, id: PredId) -> bool {
        self.compiled.contains(&id)
    }

    pub(super) fn was_refused(&self, id: PredId, generation: u64) -> bool {
        self.refused.get(&id) == Some(&generation)
    }
}

/// A unit that is wanted.
#[derive(Clone, Default)]
pub(super) struct Order {
    pub roots: Vec<PredId>,
    pub stretch: Option<OrderedStretch>,
    /// What it takes in whatever that weighs, the roots included. No other dynamic predicate is compiled.
    pub members: FxHashSet<PredId>,
    /// How much more it may take in of code that has run, and of code that has not.
    pub room: [usize; 2],
}

impl Order {
    pub(super) fn of(root: PredId, room: usize) -> Order {
        Order { stretch: None, roots: vec![root], members: [root].into_iter().collect(), room: [room; 2] }
    }
}

/// The weight of a predicate, unless that is above `limit`.
pub(super) fn weight_within(predicate: &Predicate, limit: usize) -> Option<usize> {
    let add = |sum: usize, words: usize| Some(sum + words).filter(|&sum| sum <= limit);
    predicate.clauses().map(|(_, block)| block.words().len()).try_fold(0, add)
}

impl Machine {
    /// Dynamic facts are better off behind the store's indexes.
    pub(super) fn may_be_compiled(&self, id: PredId) -> bool {
        let predicate = self.program.store.predicate(id);
        // The prompt and the debugger switch the watch on and off, and native code would not follow.
        let is_prompt = predicate.is_library && self.program.atoms.name(predicate.module).starts_with('$');
        predicate.is_fixed() && !is_prompt
            || predicate.kind == Kind::Dynamic
                && predicate.rule_count() > 0
                && predicate.relation.is_none()
                && !predicate.is_library
    }

    /// Says whether it is time for a look.
    pub(super) fn record_count(&mut self, id: PredId) -> bool {
        let &Predicate { calls, is_library, .. } = self.program.store.predicate(id);
        let profile = &mut self.jit().profile;
        profile.called.entry(id).or_default();
        profile.has_hot_loop |= is_library && calls >= HOT_LOOP_CALLS;
        profile.heat += u64::from(calls / 2);
        profile.heat >= CALLS_PER_LOOK
    }

    /// Has the calls of a new unit's predicates counted afresh.
    pub(super) fn record_unit(&mut self, members: &[PredId], weight: usize) {
        members.iter().for_each(|&id| self.program.store.predicate_mut(id).calls = 0);
        let profile = &mut self.jit().profile;
        profile.compiled.extend(members);
        profile.compiled_weight += weight as u64;
    }

    pub(super) fn record_refusal(&mut self, id: PredId) {
        let generation = self.program.store.predicate(id).generation();
        self.jit().profile.refused.insert(id, generation);
    }

    /// The predicates that have paid for their weight, those with the most calls to a word first.
    pub(super) fn order_for_heat(&mut self) -> Option<Order> {
        let mut candidates = self.candidates();
        let jit = self.jit();
        jit.profile.heat = 0;
        let rising = LOWEST_PRICE + jit.profile.compiled_weight / WEIGHT_PER_RISE;
        let is_busy = !jit.running.is_empty();
        let price = if jit.has_second_core { rising.min(FULL_PRICE) } else { BUSY_PRICE };
        let price = if is_busy { price.max(BUSY_PRICE) } else { price };
        let under_way: FxHashSet<_> = jit.running.iter().flat_map(|unit| &unit.draft.members).collect();
        candidates.retain(|(id, ..)| !under_way.contains(id));
        candidates.sort_by_key(|&(id, calls, weight)| (std::cmp::Reverse((calls << 16) / weight as u64), id));
        let all_calls: u64 = candidates.iter().map(|&(_, calls, _)| calls).sum();
        let (mut chosen, mut calls, mut weight, mut max_weight) = (Vec::new(), 0, 0, MAX_UNIT_WEIGHT);
        for (id, own_calls, own_weight) in candidates {
            if all_calls - calls < all_calls / NEGLIGIBLE_SHARE {
                max_weight = max_weight.min(weight + TAIL_WEIGHT);
            }
            let fits = chosen.is_empty() || weight + own_weight <= max_weight;
            if fits && calls + own_calls >= price * (weight + own_weight) as u64 {
                chosen.push(id);
                (calls, weight) = (calls + own_calls, weight + own_weight);
            }
        }
        if calls < CALLS_PER_LOOK / 2 {
            return None;
        }
        let spare = MAX_UNIT_WEIGHT.min((calls / price) as usize).saturating_sub(weight);
        let roots = self.roots_among(&chosen);
        (!roots.is_empty()).then(|| Order {
            roots,
            stretch: None,
            members: chosen.into_iter().collect(),
            room: [spare.max(SPARE_WEIGHT), SPARE_WEIGHT],
        })
    }

    /// Those called since the last look, each with its calls and its weight. What an earlier phase of
    /// the program ran would only hold up what runs now.
    fn candidates(&mut self) -> Vec<(PredId, u64, usize)> {
        let mut profile = std::mem::take(&mut self.jit().profile);
        let store = &self.program.store;
        profile.called.retain(|&id, _| store.predicate(id).calls > 0 && self.may_be_compiled(id));
        let is_in_use = |(&id, seen): (&PredId, &mut u32)| {
            let calls = store.predicate(id).calls;
            (std::mem::replace(seen, calls) != calls).then_some(id)
        };
        let in_use: Vec<PredId> = profile.called.iter_mut().filter_map(is_in_use).collect();
        let describe = |id: PredId| {
            let predicate = store.predicate(id);
            let calls = u64::from(predicate.calls);
            let needed = match predicate.kind {
                Kind::Dynamic => SETTLED_CALLS << (2 * predicate.drops.min(10)),
                _ => SECOND_CALL.into(),
            };
            if calls < needed || profile.was_refused(id, predicate.generation()) {
                return None;
            }
            let weight = weight_within(predicate, MAX_UNIT_WEIGHT.max((calls / LOWEST_PRICE) as usize))?;
            let is_table =
                predicate.rule_count() == 0 && predicate.clause_count() > plc_ir::program::MAX_FACTS;
            (weight > 0 && !is_table).then_some((id, calls, weight))
        };
        let candidates = in_use.into_iter().filter_map(describe).collect();
        self.jit().profile = profile;
        candidates
    }

    /// A general entry costs code and weakens the analysis, so a predicate gets none while another
    /// root leads to it, unless that has been tried before.
    fn roots_among(&mut self, chosen: &[PredId]) -> Vec<PredId> {
        let mut edges: FxHashMap<PredId, Vec<PredId>> =
            chosen.iter().map(|&id| (id, self.callees(id))).collect();
        let (mut unvisited, mut finished) = (edges.clone(), Vec::new());
        chosen.iter().for_each(|&id| finish_from(id, &mut unvisited, &mut finished));
        let mut roots = Vec::new();
        for id in finished.into_iter().rev() {
            let predicate = self.program.store.predicate(id);
            if predicate.is_library && predicate.calls < LIBRARY_CALLS {
                continue;
            }
            if edges.contains_key(&id) || self.jit().profile.was_compiled(id) {
                roots.push(id);
                finish_from(id, &mut edges, &mut Vec::new());
            }
        }
        roots
    }

    pub(super) fn callees(&mut self, id: PredId) -> Vec<PredId> {
        let code =
            self.program.store.predicate(id).clauses().flat_map(|(_, block)| block.clause().instructions());
        let goals: Vec<_> =
            code.filter_map(|(_, instr)| {
                if let Instr::Call(goal) | Instr::Depart(goal) = instr { Some(goal) } else { None }
            })
            .collect();
        goals.into_iter().filter_map(|goal| self.find_predicate(goal.module, goal.functor)).collect()
    }
}

/// Takes all that `start` leads to out of `edges`, and lists each after what it leads to.
fn finish_from(start: PredId, edges: &mut FxHashMap<PredId, Vec<PredId>>, finished: &mut Vec<PredId>) {
    let mut path = Vec::from_iter(edges.remove(&start).map(|callees| (start, callees)));
    while let Some((id, callees)) = path.last_mut() {
        match callees.pop() {
            Some(callee) => path.extend(edges.remove(&callee).map(|callees| (callee, callees))),
            None => {
                finished.push(*id);
                path.pop();
            }
        }
    }
}
