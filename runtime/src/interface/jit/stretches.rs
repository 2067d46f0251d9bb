//! Units for the stretch of a clause that backtracking runs again and again.

use std::sync::Arc;

use plc_ir::program::PredId;
use plc_ir::pvm::Stretch;
use plc_store::UnitId;
use rustc_hash::FxHashMap;

use super::choice::Order;
use crate::execution::{HOT_RESUMPTIONS, NativeStretch};
use crate::machine::Machine;

/// A predicate that is called more often than this gets an entry soon enough.
const MAX_CALLS: u32 = HOT_RESUMPTIONS / 8;
/// The program waits for the unit, which is all that it is running.
const ROOM: [usize; 2] = [2500, 300];

/// By the address of the first goal. `None` is for a place that is not worth a unit.
pub(super) type Stretches = FxHashMap<usize, Option<(UnitId, Arc<NativeStretch>)>>;

#[derive(Clone)]
pub(super) struct OrderedStretch {
    pub predicate: PredId,
    pub number: usize,
    pub address: usize,
    pub start: usize,
    pub goals: Arc<Stretch>,
}

impl OrderedStretch {
    pub(super) fn with_entry(&self, entry: usize) -> Arc<NativeStretch> {
        let (arguments, length) = (self.goals.arguments.clone(), self.goals.end.map(|end| end - self.start));
        Arc::new(NativeStretch { predicate: self.predicate, entry, arguments, length })
    }
}

impl Machine {
    pub(super) fn native_stretch(&mut self, address: usize) -> Option<Arc<NativeStretch>> {
        let (jit, core) = self.resident::<super::Jit>();
        match jit.stretches.get(&address) {
            Some(Some((unit, stretch))) if !core.program.store.is_dropped(*unit) => {
                return Some(stretch.clone());
            }
            Some(None) => return None,
            _ if !jit.running.is_empty() => return None,
            _ => _ = jit.stretches.insert(address, None),
        }
        let is_wanted = jit.stress.as_mut().is_none_or(|stress| stress.wants_unit(1));
        let stretch = is_wanted.then(|| self.stretch_at(address))??;
        self.compile_now(Order { stretch: Some(stretch), room: ROOM, ..Order::default() });
        Some(self.jit().stretches.get(&address)?.clone()?.1)
    }

    fn stretch_at(&mut self, address: usize) -> Option<OrderedStretch> {
        let is_stressed = self.jit().stress.is_some();
        let store = &self.program.store;
        let in_predicate = |id: PredId| {
            let predicate = store.predicate(id);
            let is_candidate = predicate.rule_count() > 0 && predicate.is_fixed() && !predicate.is_library;
            let (number, words) = Some(predicate).filter(|_| is_candidate)?.clauses().enumerate().find_map(
                |(number, (_, block))| {
                    block
                        .words()
                        .as_ptr_range()
                        .contains(&std::ptr::without_provenance(address))
                        .then_some((number, block))
                },
            )?;
            Some((id, number, words))
        };
        let (id, number, block) = store.predicates_in_use().find_map(in_predicate)?;
        let start = (address - block.words().as_ptr().addr()) / size_of::<u64>();
        let predicate = store.predicate(id);
        let goals = block
            .clause()
            .stretch_from(start, predicate.module)
            .filter(|_| predicate.calls <= MAX_CALLS || is_stressed)?;
        Some(OrderedStretch { predicate: id, number, address, start, goals: goals.into() })
    }
}
