//! Tables: the calls to tabled predicates, up to variants, each with its answers.
//!
//! This module holds the data and decides what runs next. `library/system/tabling.pl` runs it.

mod answers;
mod builtins;
mod calls;
mod completion;
mod declarations;
mod delays;
mod dependencies;
mod inspect;
mod modes;
mod reads;
mod removal;
mod rows;
mod schedule;
mod wellfounded;

use plc_ir::layout::WORD;
use plc_ir::{Atom, Term};

use self::answers::{Answers, Handle, Truth};
pub(super) use self::builtins::BUILTINS;
use self::declarations::Declarations;
use self::dependencies::{Check, Links};
use self::reads::Reads;
use self::removal::Retired;
use self::rows::{RowIndex, Rows};
use self::schedule::Evaluation;
use crate::core::Core;
use crate::core::error::{Exception, Result};
use crate::core::memory::Holder;
use crate::core::terms::{flatten, for_each_atom, variables};
use crate::execution::Resident;
use crate::machine::Machine;

pub(super) fn set_up(m: &mut Machine) {
    m.control.read_observer = Some(reads::observe_call);
}

/// The number of a table, and of its call.
type TableId = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    /// Never evaluated, abolished, or abandoned after an exception.
    Fresh,
    /// At this position among the incomplete tables.
    Incomplete(u32),
    Complete,
}

/// Whether the answers still follow from the program.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Validity {
    Valid,
    /// A table that it has read may have changed.
    Suspect,
    /// A [`Check`] is finding that out.
    Checking,
    /// The next call evaluates it again.
    Stale,
}

struct Table {
    answers: Answers,
    /// Only for an incremental table.
    links: Option<Box<Links>>,
    status: Status,
    /// Tells this evaluation from every other.
    version: u32,
    /// How many terms an answer has. A row of any other width would be misread.
    width: u32,
    validity: Validity,
    /// That of its truest answer.
    truth: Truth,
    /// Whether a goal may still be going through its answers.
    has_readers: bool,
}

impl Table {
    fn handle(&self, id: TableId) -> Handle {
        Handle::new(id, self.version)
    }
}

/// What the table of a call costs before it has answers.
fn table_words(call: &[u64]) -> usize {
    size_of::<Table>() / WORD + call.len() + 2
}

struct Tables {
    /// The call of each table: the number of its predicate, and its arguments.
    calls: Rows,
    call_index: RowIndex,
    tables: Vec<Table>,
    last_version: u32,
    declarations: Declarations,
    evaluation: Evaluation,
    /// The undefined literals that the running derivation rests on, the newest first. It is trailed.
    delays: Box<Term>,
    reads: Reads,
    checks: Vec<Check>,
    retired: Retired,
    words: usize,
    /// The row that the next operation is about.
    row: Vec<u64>,
}

impl Default for Tables {
    fn default() -> Tables {
        Tables {
            calls: Rows::default(),
            call_index: RowIndex::default(),
            tables: Vec::new(),
            last_version: 0,
            declarations: Declarations::default(),
            evaluation: Evaluation::default(),
            delays: Box::new(Term::NIL),
            reads: Reads::default(),
            checks: Vec::new(),
            retired: Retired::default(),
            words: 0,
            row: Vec::new(),
        }
    }
}

impl Tables {
    /// The table, unless it has been abolished or evaluated again since.
    #[inline]
    fn table_of(&self, handle: Handle) -> Option<&Table> {
        self.tables.get(handle.table()).filter(|table| table.handle(handle.table()) == handle)
    }

    /// Makes some terms the row that the next operation is about.
    #[inline]
    fn set_row(&mut self, m: &mut Core, terms: impl ExactSizeIterator<Item = Term> + Clone) -> Result<()> {
        if m.has_attributes()
            && let Some(term) = terms.clone().find(|&term| has_attributes(m, term))
        {
            return Err(m.type_error("free_of_attvar", term));
        }
        let room =
            m.memory.limit().checked_sub(self.stored_bytes()).ok_or(Exception::Resource("table_space"))?;
        flatten(&mut self.row, terms, room).map_err(|cyclic| m.type_error("acyclic_term", cyclic))
    }
}

fn has_attributes(m: &Core, term: Term) -> bool {
    variables(term).iter().any(|&variable| m.attributes(variable).is_some())
}

impl Holder for Tables {
    fn for_each_root(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        visit(&mut self.delays);
    }

    fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        let answers = self.tables.iter().map(|table| &table.answers).chain(self.retired.answers());
        let rows = answers.flat_map(|answers| answers.rows.iter());
        self.calls.iter().chain(rows).chain(self.reads.calls()).for_each(|row| for_each_atom(row, visit));
        self.evaluation.for_each_atom(visit);
    }

    #[inline]
    fn stored_bytes(&self) -> usize {
        self.words * WORD
    }
}

impl Resident for Tables {
    fn unwound_to(&mut self, choice: usize) {
        self.abandon_since(choice);
        self.abandon_checks_since(choice);
    }

    fn fence(&self) -> usize {
        self.evaluation.activation().map_or(0, |activation| activation.fence)
    }

    fn is_private(&self) -> bool {
        true
    }
}
