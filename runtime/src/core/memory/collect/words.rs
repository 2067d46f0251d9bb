//! The raw words that a running program holds, for searches that need not know which are live.

use plc_ir::layout::WORD;

use crate::core::Core;
use crate::core::memory::Holders;
use crate::core::memory::native_words::native_words;

impl Core {
    /// The heap and the trail.
    pub(super) fn words_in_use(&self) -> [&[u64]; 2] {
        let areas = &self.memory.areas;
        [(areas.heap.start, self.heap.top() as usize), (areas.trail.start, self.regs.trail as usize)]
            // SAFETY: each range is mapped, and mapped memory always reads as some integer.
            .map(|(start, end)| unsafe {
                std::slice::from_raw_parts(start as *const u64, (end - start) / WORD)
            })
    }

    pub(super) fn native_stack_words(&self) -> impl ExactSizeIterator<Item = u64> {
        let areas = &self.memory.areas;
        // The stack that Rust runs on is the native one, except in a call from outside any query.
        let here = &raw const areas as usize;
        let is_on_native_stack = (areas.whole_native_stack().start..areas.native_stack.end).contains(&here);
        let start = if is_on_native_stack { here } else { areas.native_stack.end };
        // SAFETY: the range lies in the engine's mapping, which the result borrows.
        unsafe { native_words(start..areas.native_stack.end) }
    }

    /// About how many words [`Core::for_each_word`] visits.
    pub(crate) fn word_count(&self) -> usize {
        let [heap, trail] = self.words_in_use();
        heap.len() + trail.len() + self.stack_words().len() + self.native_stack_words().len()
    }

    /// Visits every word that may be a term, a site or a return address.
    pub(crate) fn for_each_word(
        &mut self,
        live_args: usize,
        holders: &mut Holders,
        mut visit: impl FnMut(u64),
    ) {
        self.words_in_use().into_iter().chain([self.stack_words()]).flatten().for_each(|&word| visit(word));
        self.native_stack_words().for_each(&mut visit);
        visit(self.regs.continuation as u64);
        self.parked_words()
            .chain(self.program.pinned_sites.iter().map(|&site| site as u64))
            .for_each(&mut visit);
        // SAFETY: every root is a live cell.
        self.for_each_register_root(live_args, holders, &mut |cell| visit(unsafe { *cell }.bits()));
    }
}
