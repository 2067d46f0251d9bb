//! Works out the last calls that have left no frame, where the code allows only one way.

use plc_ir::code_map::{Call, CodeMap, NONE, PlaceId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::callers::Activation;

/// The map, the version that is running, and the version and the place of the call below it.
type Gap = (*const CodeMap, u32, Option<(u32, PlaceId)>);

/// What has been worked out.
#[derive(Default)]
pub(super) struct LastCalls(FxHashMap<Gap, Vec<Call>>);

impl LastCalls {
    /// Those that lie between two frames, the innermost first. With no `caller`, the runtime has called.
    pub(super) fn between(&mut self, callee: Activation, caller: Option<Activation>) -> Vec<Call> {
        let map = callee.map;
        let caller = caller.filter(|caller| std::ptr::eq(caller.map, map));
        let caller = caller.map(|caller| (caller.version, caller.place));
        self.0
            .entry((map, callee.version, caller))
            .or_insert_with(|| infer(map, callee.version, caller))
            .clone()
    }
}

fn infer(map: &CodeMap, mut version: u32, caller: Option<(u32, PlaceId)>) -> Vec<Call> {
    let mut called: Vec<u32> = match caller {
        None => vec![NONE],
        Some((caller, place)) => {
            let made = calls_of(map, caller).filter(|call| call.place == place && call.is_last == 0);
            made.map(|call| call.callee).collect()
        }
    };
    let mut calls_any_entry = called.contains(&NONE);
    if calls_any_entry {
        called.retain(|&callee| callee != NONE);
        called.extend(map.entries());
    }
    let (mut reached, mut pending) = (FxHashSet::from_iter(called.iter().copied()), called.clone());
    let mut ways_in: FxHashMap<u32, Vec<Call>> = FxHashMap::default();
    while let Some(from) = pending.pop() {
        for call in calls_of(map, from).filter(|call| call.is_last != 0) {
            if call.callee == NONE {
                // A goal that is found at run time may be any entry.
                if !std::mem::replace(&mut calls_any_entry, true) {
                    called.extend(map.entries());
                    pending.extend(map.entries().filter(|&entry| reached.insert(entry)));
                }
                continue;
            }
            ways_in.entry(call.callee).or_default().push(call);
            pending.extend(reached.insert(call.callee).then_some(call.callee));
        }
    }
    let mut inferred = Vec::new();
    while let Some(ways) = ways_in.remove(&version).filter(|_| !called.contains(&version)) {
        let [way, others @ ..] = &ways[..] else { break };
        if others.iter().any(|other| other.place != way.place) {
            break;
        }
        inferred.push(*way);
        version = if others.iter().all(|other| other.caller == way.caller) { way.caller } else { NONE };
    }
    inferred
}

/// The calls are in the order of their callers.
fn calls_of(map: &CodeMap, version: u32) -> impl Iterator<Item = Call> {
    let later = &map.calls()[map.calls().partition_point(|call| call.caller < version)..];
    later.iter().copied().take_while(move |call| call.caller == version)
}
