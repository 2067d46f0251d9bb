//! The answers of a table: adding them, and reading them.
//!
//! The *answer* of a call is a term `ret(V1, ..., Vn)` of its variables, or `ret` if it has none.

use plc_ir::Term;
use rustc_hash::FxHashMap;

use super::delays::{Condition, Literal};
use super::rows::Rows;
use super::{TableId, Tables};
use crate::core::Core;
use crate::core::error::Result;
use crate::core::terms::{is_pointer, load_row};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(super) enum Truth {
    False,
    Undefined,
    True,
}

/// Names the answers of one evaluation of a table. As an integer it is easy to tell from others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Handle(pub i64);

impl Handle {
    pub(super) const VERSIONS: u32 = 1 << 27;

    #[inline]
    pub(super) fn new(table: TableId, version: u32) -> Handle {
        Handle(i64::from(Handle::VERSIONS | version) << 32 | table as i64)
    }

    /// Any other term gives one that names nothing.
    #[inline]
    pub(super) fn of(term: Term) -> Handle {
        Handle(term.as_small().unwrap_or(0))
    }

    #[inline]
    pub(super) fn table(self) -> TableId {
        self.0 as u32 as usize
    }

    #[inline]
    pub(super) fn term(self) -> Term {
        Term::small(self.0)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub truth: Truth,
    /// Whether a better answer has taken its place.
    pub is_replaced: bool,
}

const PLAIN: Mark = Mark { truth: Truth::True, is_replaced: false };

#[derive(Clone, Default)]
pub(super) struct Doubts {
    /// By answer. Those beyond are true.
    pub marks: Vec<Mark>,
    /// For each undefined answer, the ways in which it was found.
    pub conditions: FxHashMap<usize, Vec<Condition>>,
    pub condition_words: usize,
}

#[derive(Clone, Default)]
pub(super) struct Answers {
    pub rows: Rows,
    /// Absent while every row is a true answer.
    pub doubts: Option<Box<Doubts>>,
}

impl Answers {
    #[inline]
    pub(super) fn mark(&self, number: usize) -> Mark {
        self.doubts.as_ref().and_then(|doubts| doubts.marks.get(number).copied()).unwrap_or(PLAIN)
    }

    pub(super) fn mark_mut(&mut self, number: usize) -> &mut Mark {
        let marks = &mut self.doubts.get_or_insert_default().marks;
        marks.resize(marks.len().max(number + 1), PLAIN);
        &mut marks[number]
    }

    /// What a reader is to make of it.
    #[inline]
    pub(super) fn truth(&self, number: usize) -> Truth {
        let mark = self.mark(number);
        if mark.is_replaced { Truth::False } else { mark.truth }
    }

    pub(super) fn conditions(&self, number: usize) -> &[Condition] {
        self.doubts.as_ref().and_then(|doubts| doubts.conditions.get(&number)).map_or(&[], Vec::as_slice)
    }

    /// The numbers of those that are not false.
    pub(super) fn standing(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).filter(|&number| self.truth(number) != Truth::False)
    }

    pub(super) fn words(&self) -> usize {
        self.rows.size() + self.doubts.as_ref().map_or(0, |doubts| doubts.condition_words)
    }
}

#[inline(always)]
pub(super) fn parts(answer: Term) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator + Clone {
    let (cells, count) =
        answer.as_compound().map_or((std::ptr::null_mut(), 0), |own| (own.cells(), own.arity()));
    // SAFETY: the term has that many arguments.
    (0..count).map(move |index| unsafe { *cells.add(index) })
}

/// The first `count` terms of a row. They are on the heap unless all are constants.
#[inline(always)]
pub(super) fn row_terms<'r>(m: &mut Core, row: &'r [u64], count: usize) -> &'r [Term] {
    let are_constants = !row[..count].iter().any(|&word| is_pointer(word));
    let cells = if are_constants { row.as_ptr().cast() } else { load_row(row, &mut m.heap) };
    // SAFETY: a row starts with a cell for each of its terms, and no collection comes while tables are borrowed.
    unsafe { std::slice::from_raw_parts(cells, count) }
}

#[inline(always)]
pub(super) fn unify_row(m: &mut Core, row: &[u64], terms: impl ExactSizeIterator<Item = Term>) -> bool {
    for (&stored, term) in row_terms(m, row, terms.len()).iter().zip(terms) {
        if !m.unify_in_line(term, stored) {
            return false;
        }
    }
    true
}

impl Tables {
    /// The answers with this handle, and their width.
    #[inline]
    pub(super) fn answers_of(&self, handle: Handle) -> Option<(&Answers, usize)> {
        match self.table_of(handle) {
            Some(table) => Some((&table.answers, table.width as usize)),
            None => self.retired.get(handle),
        }
    }

    /// Unifies `answer` with one of a table, unless that is false. If it is undefined, so is all that follows.
    #[inline]
    pub(super) fn read_answer(&mut self, m: &mut Core, handle: Handle, number: usize, answer: Term) -> bool {
        let terms = parts(answer);
        let fits =
            |&(answers, width): &(&Answers, usize)| number < answers.rows.len() && width == terms.len();
        let Some((answers, _)) = self.answers_of(handle).filter(fits) else { return false };
        let truth = answers.truth(number);
        if truth == Truth::False || !unify_row(m, answers.rows.get(number), terms) {
            return false;
        }
        if truth == Truth::Undefined {
            self.delay(m, Literal::Answer(handle, number as u32));
        }
        true
    }

    /// Adds an answer to the running table, which has no modes.
    #[inline]
    pub(super) fn add_answer(&mut self, m: &mut Core, answer: Term) -> Result<()> {
        self.set_row(m, parts(answer))?;
        let running = self.evaluation.running_mut();
        let id = running.id;
        let (number, is_new) = running.index.intern(&mut self.tables[id].answers.rows, &self.row);
        if is_new {
            self.words += self.row.len() + 2;
            self.evaluation.note_new_answer();
        }
        if *self.delays == Term::NIL && self.tables[id].answers.doubts.is_none() {
            self.tables[id].truth = Truth::True;
        } else {
            self.support(id, number, is_new, self.condition());
        }
        Ok(())
    }

    /// Notes that an answer follows from some literals.
    pub(super) fn support(&mut self, id: TableId, number: usize, is_new: bool, condition: Condition) {
        let table = &mut self.tables[id];
        let is_open = is_new || table.answers.mark(number).truth == Truth::Undefined;
        if condition.is_empty() {
            table.truth = Truth::True;
            if is_open && !is_new {
                table.answers.mark_mut(number).truth = Truth::True;
            }
        } else if is_open {
            table.truth = table.truth.max(Truth::Undefined);
            table.answers.mark_mut(number).truth = Truth::Undefined;
            let doubts = table.answers.doubts.get_or_insert_default();
            let words = super::delays::condition_words(&condition);
            (doubts.condition_words, self.words) = (doubts.condition_words + words, self.words + words);
            doubts.conditions.entry(number).or_default().push(condition);
        }
    }
}
