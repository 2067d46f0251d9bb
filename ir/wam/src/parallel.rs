//! Shares out independent pieces of work among the processor's cores.

use std::sync::Mutex;

const WORKER_STACK_BYTES: usize = 16 << 20;
/// Fewer pieces do not pay for another thread.
const PIECES_PER_WORKER: usize = 16;

/// The results come in the order of the pieces, whichever thread made them. Each thread has a state of its own.
pub fn map<T, S: Default, R: Send>(
    pieces: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T, &mut S) -> R + Sync,
) -> Vec<R> {
    let wanted = 1 + pieces.len() / PIECES_PER_WORKER;
    let workers =
        if wanted > 1 { std::thread::available_parallelism().map_or(1, usize::from).min(wanted) } else { 1 };
    let queue = Mutex::new(pieces.enumerate());
    let run = || {
        let mut state = S::default();
        let taken = std::iter::from_fn(|| queue.lock().ok()?.next());
        taken.map(|(index, piece)| (index, work(piece, &mut state))).collect::<Vec<_>>()
    };
    let mut results = std::thread::scope(|scope| {
        let spawn =
            |_| std::thread::Builder::new().stack_size(WORKER_STACK_BYTES).spawn_scoped(scope, run).ok();
        let others: Vec<_> = (1..workers).filter_map(spawn).collect();
        let mut results = run();
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
