//! The primitives under tabled predicates.
//!
//! The *answer* of a call is a term `ret(V1, ..., Vn)` of its variables, or `ret` if it has none.

use plc_ir::{Term, atom};

use crate::core::Core;
use crate::core::error::{Exception, Result};
use crate::core::terms::{flatten, is_pointer, load_row, variables};
use crate::execution::builtin::builtins;
use crate::extensions::tabling::{TableId, Tables, Task};
use crate::machine::Machine;

#[inline]
fn number(term: Term) -> usize {
    term.as_small().map_or(usize::MAX, |value| value as usize)
}

#[inline]
fn parts(answer: Term) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator + Clone {
    answer.as_callable().unwrap_or_else(|| Term::NIL.as_callable().expect("[] is an atom")).args()
}

/// An engine's tables, and the core in which their rows become terms.
struct Tabler<'m> {
    tables: &'m mut Tables,
    m: &'m mut Core,
}

impl Tabler<'_> {
    #[inline]
    fn of(machine: &mut Machine) -> Tabler<'_> {
        let (tables, m) = machine.resident();
        Tabler { tables, m }
    }

    /// Makes some terms the row that the next operation on the tables is about.
    #[inline]
    fn set_table_row(&mut self, terms: impl ExactSizeIterator<Item = Term> + Clone) -> Result<()> {
        if self.m.has_attributes()
            && let Some(term) =
                terms.clone().find(|&term| variables(term).iter().any(|&v| self.m.attributes(v).is_some()))
        {
            return Err(self.m.type_error("free_of_attvar", term));
        }
        let room = self
            .m
            .memory
            .limit()
            .checked_sub(self.tables.bytes())
            .ok_or(Exception::Resource("table_space"))?;
        flatten(&mut self.tables.row, terms, room).map_err(|cyclic| self.m.type_error("acyclic_term", cyclic))
    }

    /// How many terms of an answer of the running table come before the values with modes.
    #[inline]
    fn key_count(&self, answer: Term, values: Term) -> Option<usize> {
        let width = parts(answer).len();
        width.checked_sub(parts(values).len()).filter(|_| self.tables.is_running_with(width))
    }

    /// The module and the goal of a table.
    fn table_call(&mut self, table: TableId) -> [Term; 2] {
        // SAFETY: the row of a call starts with its module and its goal.
        unsafe { load_row(self.tables.call(table), &mut self.m.heap).cast::<[Term; 2]>().read() }
    }

    fn answer_of(&mut self, call: Term) -> Term {
        self.m.heap.compound(atom!("ret"), &variables(call))
    }

    /// The cells of a row of `count` terms. They are on the heap unless all are constants.
    #[inline(always)]
    fn row_cells(&mut self, row: *const [u64], count: usize) -> Option<*const Term> {
        // SAFETY: rows change only in the primitives that add answers, not while one is unified.
        let row = unsafe { &*row };
        let are_constants = !row.get(..count)?.iter().any(|&word| is_pointer(word));
        Some(if are_constants { row.as_ptr().cast() } else { load_row(row, &mut self.m.heap) })
    }

    /// Unifies `terms` with those of a row, from the one at `first` on.
    #[inline(always)]
    fn unify_row(
        &mut self,
        row: *const [u64],
        first: usize,
        terms: impl ExactSizeIterator<Item = Term>,
    ) -> bool {
        let Some(cells) = self.row_cells(row, first + terms.len()) else { return false };
        // SAFETY: the row has a cell for each term.
        (first..).zip(terms).all(|(index, term)| self.m.unify(term, unsafe { *cells.add(index) }))
    }

    /// The number of the last answer that a table has now.
    #[inline]
    fn unify_last_answer(&mut self, table: TableId, last: Term) -> bool {
        let count = self.tables.start_reading(table, self.m.regs.choice as usize);
        count > 0 && self.m.unify(last, Term::small(count as i64 - 1))
    }
}

builtins! {
    /// (+Module, +Call, -Table, -Answer, -Fresh) Table is that of Call. Fresh is true if it has yet to be evaluated.
    lib Det "$table_find" fn find(m, module, call, table, answer, fresh) {
        let t = &mut Tabler::of(m);
        t.set_table_row([module, call].into_iter())?;
        let template = t.answer_of(call);
        let (id, is_fresh) = t.tables.find(parts(template).len());
        let is_fresh = if is_fresh { atom!("true") } else { atom!("false") };
        Ok(t.m.unify(table, Term::small(id as i64)) && t.m.unify(answer, template) && t.m.unify(fresh, is_fresh.into()))
    }

    /// (+Table) Starts the evaluation of a fresh table.
    lib Det "$table_begin" [SeesChoices] fn begin(m, table) {
        let t = &mut Tabler::of(m);
        Ok(t.tables.begin(number(table), t.m.regs.choice as usize))
    }

    /// (+Table, -Task) Task is resume(Closure, First, Last) or rerun(Closure, Answer), if Table has work to lead.
    lib Det "$table_task" fn task(m, table, task) {
        let t = &mut Tabler::of(m);
        let found = match t.tables.next_task(number(table)) {
            None => return Ok(false),
            Some(Task::Resume(rest, range)) => {
                let parts = [rest.load(&mut t.m.heap), Term::small(range.start as i64), Term::small(range.end as i64 - 1)];
                t.m.heap.compound(atom!("resume"), &parts)
            }
            Some(Task::Rerun(id)) => {
                let call = t.table_call(id);
                let parts = [t.m.heap.compound(atom!(":"), &call), t.answer_of(call[1])];
                t.m.heap.compound(atom!("rerun"), &parts)
            }
        };
        Ok(t.m.unify(task, found))
    }

    /// (+Table) Ends the evaluation of a table that has no task left.
    lib Det "$table_finish" fn finish(m, table) {
        let t = &mut Tabler::of(m);
        t.tables.finish(number(table));
        Ok(true)
    }

    /// (+Answer) Adds Answer to the table whose clause is running.
    ext Det "$table_add" fn add(m, answer) {
        let t = &mut Tabler::of(m);
        t.set_table_row(parts(answer))?;
        Ok(t.tables.is_running_with(parts(answer).len()).then(|| t.tables.add_answer()).is_some())
    }

    /// (+Answer, -Values) The arguments of Values are those with modes, in the answer that Answer competes with.
    ext Det "$table_best" fn best(m, answer, values) {
        let t = &mut Tabler::of(m);
        let Some(keys) = t.key_count(answer, values) else { return Ok(false) };
        t.set_table_row(parts(answer).take(keys))?;
        let Some(row) = t.tables.best_answer() else { return Ok(false) };
        Ok(t.unify_row(row, keys, parts(values)))
    }

    /// (+Answer, +Values) Makes Answer, with Values for the arguments with modes, the best answer of its kind.
    ext Det "$table_replace" fn replace(m, answer, values) {
        let t = &mut Tabler::of(m);
        let Some(keys) = t.key_count(answer, values).map(|count| parts(answer).take(count)) else { return Ok(false) };
        let whole: smallvec::SmallVec<[Term; 8]> = keys.clone().chain(parts(values)).collect();
        t.set_table_row(whole.iter().copied())?;
        let row = smallvec::SmallVec::<[u64; 8]>::from_slice(&t.tables.row);
        t.set_table_row(keys)?;
        t.tables.replace_answer(&row);
        Ok(true)
    }

    /// (+Table, -Reader, -Read) Table is incomplete. Reader and Read are the calls, as Module:Goal, of the running table and of Table.
    ext Det "$table_reader" fn reader(m, table, reader, read) {
        let t = &mut Tabler::of(m);
        let Some(running) = t.tables.reader_of(number(table)) else { return Ok(false) };
        Ok([(reader, running), (read, number(table))].into_iter().all(|(target, id)| {
            let call = t.table_call(id);
            let call = t.m.heap.compound(atom!(":"), &call);
            t.m.unify(target, call)
        }))
    }

    /// (+Table, -Last) The answers of Table are now those numbered 0 to Last. If more come, the running table is evaluated again.
    ext Det "$table_read" fn read(m, table, last) {
        let t = &mut Tabler::of(m);
        t.tables.wait_for(number(table), None);
        Ok(t.unify_last_answer(number(table), last))
    }

    /// (+Table, +Closure, -Last) As '$table_read'/2 for a complete table. Otherwise it fails, and Closure is called later on each range of answers.
    ext Det "$table_await" fn await_answers(m, table, closure, last) {
        let t = &mut Tabler::of(m);
        if t.tables.is_incomplete(number(table)) {
            let rest = t.m.store_term(closure);
            t.tables.wait_for(number(table), Some(rest));
            return Ok(false);
        }
        Ok(t.unify_last_answer(number(table), last))
    }

    /// (+Table, +Number, ?Answer) Answer is the one with this number, unless it has been replaced.
    lib Det "$table_answer" fn answer(m, table, position, answer) {
        let t = &mut Tabler::of(m);
        let Some(row) = t.tables.answer(number(table), number(position), parts(answer).len()) else { return Ok(false) };
        Ok(t.unify_row(row, 0, parts(answer)))
    }

    /// (-Count) Count is how often the running table has read an incomplete one.
    lib Det "$table_early_reads" fn early_reads(m, count) {
        let t = &mut Tabler::of(m);
        Ok(t.m.unify(count, Term::small(t.tables.early_reads() as i64)))
    }

    /// () Forgets the answers of all tabled predicates.
    ext Reentrant "abolish_all_tables" fn abolish_all_tables(m) {
        let t = &mut Tabler::of(m);
        if t.tables.is_evaluating() {
            let culprit = t.m.atom("all");
            return Err(t.m.permission_error("abolish", "incomplete_table", culprit));
        }
        t.tables.abolish(t.m.regs.choice as usize);
        Ok(true)
    }
}
