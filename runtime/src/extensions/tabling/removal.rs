//! Forgetting tables. A goal that is going through the answers of one keeps those until it is done.

use plc_ir::layout::WORD;
use rustc_hash::{FxHashMap, FxHashSet};

use super::answers::{Answers, Handle, Truth};
use super::rows::RowIndex;
use super::{Status, TableId, Tables, Validity, table_words};
use crate::core::Core;

/// So many words of retired answers are not worth a search of the stack.
const SPARE_WORDS: usize = 1 << 10;

#[derive(Default)]
pub(super) struct Retired {
    /// With their widths.
    answers: FxHashMap<Handle, (Answers, usize)>,
    words: usize,
    /// What was left after the last search.
    kept_words: usize,
}

impl Retired {
    #[cold]
    pub(super) fn get(&self, handle: Handle) -> Option<(&Answers, usize)> {
        self.answers.get(&handle).map(|(answers, width)| (answers, *width))
    }

    pub(super) fn answers(&self) -> impl Iterator<Item = &Answers> {
        self.answers.values().map(|(answers, _)| answers)
    }
}

impl Tables {
    /// Makes a table fresh.
    pub(super) fn clear(&mut self, id: TableId) {
        let table = &mut self.tables[id];
        let answers = std::mem::take(&mut table.answers);
        if std::mem::take(&mut table.has_readers) {
            self.retired.words += answers.words();
            self.retired.answers.insert(table.handle(id), (answers, table.width as usize));
        } else {
            self.words -= answers.words();
        }
        (table.status, table.validity, table.truth, table.version) =
            (Status::Fresh, Validity::Valid, Truth::False, 0);
    }

    /// Frees the retired answers that no goal on the stack has a handle of, if there are enough of them.
    #[inline]
    pub(super) fn free_retired(&mut self, m: &Core) {
        let retired = &mut self.retired;
        if retired.words > 2 * retired.kept_words + SPARE_WORDS
            && retired.words > size_of_val(m.stack_words()) / WORD
        {
            let mut held = FxHashSet::default();
            m.for_each_stacked_integer(|value| {
                held.extend(retired.answers.contains_key(&Handle(value)).then_some(Handle(value)))
            });
            retired.answers.retain(|handle, _| held.contains(handle));
            retired.kept_words = retired.answers().map(Answers::words).sum();
            self.words -= std::mem::replace(&mut retired.words, retired.kept_words) - retired.kept_words;
        }
    }

    /// One that is incomplete is completed first, for the goals that wait for it.
    pub(super) fn abolish(&mut self, id: TableId) {
        self.make_stale(id);
        if self.tables[id].status == Status::Complete {
            let readers = self.tables[id].links.take().map(|links| links.readers);
            self.make_readers_stale(readers.unwrap_or_default());
            self.clear(id);
        }
    }

    pub(super) fn abolish_all(&mut self, m: &Core) {
        if self.evaluation.is_idle() && self.checks.is_empty() {
            for id in 0..self.tables.len() {
                if self.tables[id].has_readers {
                    self.clear(id);
                }
            }
            (self.calls, self.call_index, self.tables, self.reads) = Default::default();
            self.words = self.retired.words;
        } else {
            (0..self.tables.len()).for_each(|id| self.abolish(id));
        }
        self.free_retired(m);
    }

    /// Gives back the memory of a runaway recursion, if its calls are most of those known.
    pub(super) fn drop_abandoned(&mut self) {
        let abandoned = self.tables.iter().rev().take_while(|table| table.status == Status::Fresh).count();
        let kept = self.tables.len() - abandoned;
        if abandoned <= kept || !self.checks.is_empty() {
            return;
        }
        self.evaluation = Default::default();
        let calls = std::mem::take(&mut self.calls);
        self.call_index = RowIndex::default();
        calls.iter().take(kept).for_each(|call| _ = self.call_index.intern(&mut self.calls, call));
        self.words -= calls.iter().skip(kept).map(table_words).sum::<usize>();
        self.tables.truncate(kept);
        self.tables.shrink_to_fit();
    }
}
