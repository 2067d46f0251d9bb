//! Tables: the calls to tabled predicates, up to variants, each with its answers.
//!
//! This module holds the data and decides what runs next. `library/system/tabling.pl` runs it.

mod builtins;
mod rows;
mod schedule;

use plc_ir::Atom;
use plc_ir::layout::WORD;

pub(super) use self::builtins::BUILTINS;
use self::rows::{RowIndex, Rows};
use self::schedule::Evaluation;
pub(crate) use self::schedule::Task;
use crate::core::memory::Holder;
use crate::core::terms::for_each_atom;
use crate::execution::Resident;

pub(super) fn set_up(_: &mut crate::machine::Machine) {}

/// A table's number. Numbers are not used again after the tables are abolished.
pub(crate) type TableId = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    /// Never evaluated, or abandoned after an exception.
    Fresh,
    /// At this position among the incomplete tables.
    Incomplete(u32),
    Complete,
}

struct Table {
    answers: Rows,
    status: Status,
    /// How many terms an answer has. A row of any other width would be misread.
    width: usize,
}

/// What the table of a call costs before it has answers.
fn table_words(call: &[u64]) -> usize {
    size_of::<Table>() / WORD + call.len() + 2
}

/// Abolished tables whose answers some goal may still be enumerating.
struct Retired {
    first_id: TableId,
    tables: Vec<Table>,
    reader: usize,
}

#[derive(Default)]
pub(crate) struct Tables {
    /// The call of each table.
    calls: Rows,
    call_index: RowIndex,
    tables: Vec<Table>,
    first_id: TableId,
    /// The lowest choice point above which answers have been enumerated.
    reader: Option<usize>,
    retired: Vec<Retired>,
    evaluation: Evaluation,
    words: usize,
    /// The row that the next operation is about.
    pub row: Vec<u64>,
}

impl Tables {
    pub(crate) fn bytes(&self) -> usize {
        self.words * WORD
    }

    #[inline]
    fn table(&self, id: TableId) -> Option<&Table> {
        match id.checked_sub(self.first_id) {
            Some(index) => self.tables.get(index),
            None => self.retired.iter().find_map(|old| old.tables.get(id.checked_sub(old.first_id)?)),
        }
    }

    /// The table of the call in `self.row`, and whether it has yet to be evaluated.
    #[inline]
    pub(crate) fn find(&mut self, width: usize) -> (TableId, bool) {
        let (index, is_new) = self.call_index.intern(&mut self.calls, &self.row);
        if is_new {
            self.tables.push(Table { answers: Rows::default(), status: Status::Fresh, width });
            self.words += table_words(&self.row);
        }
        (self.first_id + index, self.tables[index].status == Status::Fresh)
    }

    /// The call of a table that has not been abolished.
    pub(crate) fn call(&self, id: TableId) -> &[u64] {
        self.calls.get(id - self.first_id)
    }

    /// The number of answers, replaced ones included, for a goal that will enumerate them above
    /// the choice point `reader`.
    #[inline]
    pub(crate) fn start_reading(&mut self, id: TableId, reader: usize) -> usize {
        let count = self.table(id).map_or(0, |table| table.answers.len());
        if count > 1 {
            self.reader = Some(self.reader.map_or(reader, |lowest| lowest.min(reader)));
        }
        count
    }

    /// An answer, unless a better one has replaced it.
    #[inline]
    pub(crate) fn answer(&self, id: TableId, number: usize, width: usize) -> Option<&[u64]> {
        let table = self.table(id).filter(|table| number < table.answers.len() && width == table.width)?;
        match table.status {
            Status::Incomplete(position) if self.evaluation.is_replaced(position, number) => None,
            _ => Some(table.answers.get(number)),
        }
    }

    pub(crate) fn is_evaluating(&self) -> bool {
        !self.evaluation.is_idle()
    }

    /// Forgets every table, none of which may be incomplete. `choice` is the newest choice point.
    pub(crate) fn abolish(&mut self, choice: usize) {
        let mut old = std::mem::take(self);
        self.first_id = old.first_id + old.tables.len();
        old.retired.extend(old.reader.map(|reader| Retired {
            first_id: old.first_id,
            tables: old.tables,
            reader,
        }));
        // An enumeration in progress has a choice point above the one that it started from.
        old.retired.retain(|retired| retired.reader < choice);
        self.retired = old.retired;
    }

    /// Gives back the memory of a runaway recursion, if its calls are most of those known.
    fn drop_abandoned(&mut self) {
        let abandoned = self.tables.iter().rev().take_while(|table| table.status == Status::Fresh).count();
        let kept = self.tables.len() - abandoned;
        if abandoned <= kept {
            return;
        }
        let calls = std::mem::take(&mut self.calls);
        self.call_index = RowIndex::default();
        calls.iter().take(kept).for_each(|call| _ = self.call_index.intern(&mut self.calls, call));
        self.words -= calls.iter().skip(kept).map(table_words).sum::<usize>();
        self.tables.truncate(kept);
        self.tables.shrink_to_fit();
    }
}

impl Holder for Tables {
    fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        let tables = self.tables.iter().chain(self.retired.iter().flat_map(|retired| &retired.tables));
        let answers = tables.flat_map(|table| table.answers.iter());
        self.calls.iter().chain(answers).for_each(|row| for_each_atom(row, visit));
        self.evaluation.for_each_atom(visit);
    }

    fn stored_bytes(&self) -> usize {
        self.bytes()
    }
}

impl Resident for Tables {
    fn unwound_to(&mut self, choice: usize) {
        self.abandon_since(choice);
    }
}
