//! What the program has used, and control of the collector.

use std::time::Duration;

use plc_ir::Term;

use super::builtins;
use crate::core::clock;
use crate::machine::Machine;
use crate::core::memory::Holder;
use crate::execution::Resident;

/// The readings of the clocks that also report the time since their last reading.
#[derive(Default)]
struct Laps {
    processor: Duration,
    system: Duration,
    wall: Duration,
    real: Option<Duration>,
}

impl Holder for Laps {}
impl Resident for Laps {}

enum Reading {
    Seconds(Duration),
    Count(u64),
    Counts(Vec<u64>),
}

/// The time now and since the last lap, in whole units.
fn lap(last: &mut Duration, now: Duration, unit: Duration) -> Reading {
    let [before, now] = [std::mem::replace(last, now), now].map(|time| (time.as_nanos() / unit.as_nanos()) as u64);
    Reading::Counts(vec![now, now.saturating_sub(before)])
}

fn read(m: &mut Machine, key: plc_ir::Atom) -> Option<Reading> {
    const MILLISECOND: Duration = Duration::from_millis(1);
    let (usage, totals, limit) = (m.memory_usage(), m.memory.collections, m.memory.limit());
    let free = limit.saturating_sub(usage.total()) as u64;
    let used_and_free = |bytes: usize| Reading::Counts(vec![bytes as u64, free]);
    let (laps, m) = m.resident::<Laps>();
    Some(match m.program.atoms.name(key) {
        "cputime" => Reading::Seconds(clock::thread_time()),
        "process_cputime" => Reading::Seconds(clock::process_time()),
        "epoch" | "process_epoch" => Reading::Seconds(m.started),
        "runtime" | "cpu_time" | "user_time" => lap(&mut laps.processor, clock::thread_time(), MILLISECOND),
        "system_time" => lap(&mut laps.system, clock::system_time(), MILLISECOND),
        "walltime" => lap(&mut laps.wall, clock::since_epoch().saturating_sub(m.started), MILLISECOND),
        "real_time" => lap(laps.real.get_or_insert(m.started), clock::since_epoch(), Duration::from_secs(1)),
        // Compiled code does not count its calls.
        "inferences" => Reading::Count(0),
        "stack" => Reading::Count(usage.total() as u64),
        "stack_limit" => Reading::Count(limit as u64),
        "global" | "globalused" => Reading::Count(usage.heap as u64),
        "local" | "localused" => Reading::Count(usage.stack as u64),
        "trail" | "trailused" => Reading::Count(usage.trail as u64),
        "memory" | "core" => used_and_free(usage.total()),
        "global_stack" => used_and_free(usage.heap),
        "local_stack" => used_and_free(usage.stack),
        "atoms" => Reading::Count(m.program.atoms.dynamic_count() as u64),
        "collections" => Reading::Count(totals.count),
        "collected" => Reading::Count(totals.freed_bytes),
        "garbage_collection" => Reading::Counts(vec![totals.count, totals.freed_bytes, totals.time.as_millis() as u64, free]),
        _ => return None,
    })
}

builtins! {
    /// (+Key, -Value) Value is the time or memory that Key names, such as cputime, runtime, walltime or globalused.
    ext Det "statistics" [Touches(Outside::Clock)] fn statistics(m, key, value) {
        let name = m.want_atom(key)?;
        let found = match read(m, name).ok_or_else(|| m.domain_error("statistics_key", key))? {
            Reading::Seconds(time) => m.heap.float(time.as_secs_f64()),
            Reading::Count(count) => Term::small(count as i64),
            Reading::Counts(counts) => m.heap.list_with_tail(counts.into_iter().map(|count| Term::small(count as i64)), Term::NIL),
        };
        Ok(m.unify(value, found))
    }

    /// () Collects the whole heap now.
    ext Reentrant "garbage_collect" fn garbage_collect(m) {
        m.collect_now(0).map(|()| true)
    }

    /// () Collects the whole heap now, and reclaims the atoms that nothing refers to.
    ext Reentrant "garbage_collect_atoms" fn garbage_collect_atoms(m) {
        m.request_sweep();
        m.collect_now(0).map(|()| true)
    }
}
