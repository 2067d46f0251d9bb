//! Reading the rows of a file, a few at a time, whatever its size.

mod spreadsheet;
mod terms;

use std::fs::File;
use std::io;

use plc_ir::{AtomTable, Heap, Term, View};
use plc_runtime::relations::{ColumnType, Input, Reader, RowFile, StorageError};

use crate::error::{Error, Result};

/// Takes the arguments of each row, which last only until it returns.
pub(crate) type Visitor<'a> = dyn FnMut(&[Term], &AtomTable) -> Result<()> + 'a;

pub(crate) fn read(file: &RowFile, visit: &mut Visitor) -> Result<()> {
    let mut input = Input::from_file(File::open(file.path).map_err(unreadable)?);
    let text = Reader::new(&mut input);
    match file.path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("csv" | "tsv") => spreadsheet::read(text, file, visit),
        _ => terms::read(text, file.types, visit),
    }
}

fn unreadable(error: io::Error) -> Error {
    Error(StorageError::Unreadable(error))
}

/// Where the terms of one row are built.
struct Workspace {
    heap: Heap,
    atoms: AtomTable,
    args: Vec<Term>,
}

impl Workspace {
    fn new() -> Workspace {
        Workspace { heap: Heap::with_capacity(0), atoms: AtomTable::default(), args: Vec::new() }
    }

    /// Starts a row whose text is at most this long.
    #[inline]
    fn begin_row(&mut self, bytes: usize) {
        const CELLS_PER_BYTE: usize = 4;
        const KEPT_ATOMS: usize = 1 << 12;
        let cells = (bytes + 1) * CELLS_PER_BYTE;
        if self.heap.free_cells() < cells {
            self.heap = Heap::with_capacity(cells + (1 << 14));
        }
        if self.atoms.dynamic_count() > KEPT_ATOMS {
            self.atoms.sweep(&self.atoms.new_marks());
        }
        self.args.clear();
    }
}

/// The complaint about a term that is not of its column's type.
fn mismatch(expected: ColumnType, term: Term, text: &str) -> Option<String> {
    let name = match (expected, term.view()) {
        (ColumnType::Any, _) | (ColumnType::Atom, View::Atom(_)) => return None,
        (ColumnType::Number, View::Int(_) | View::Big(_) | View::Rational(_) | View::Float(_)) => {
            return None;
        }
        (ColumnType::List, _) if term.is_nil() || term.as_cons().is_some() => return None,
        (ColumnType::Atom, _) => "an atom",
        (ColumnType::Number, _) => "a number",
        (ColumnType::List, _) => "a list",
    };
    if text.is_empty() {
        return Some(format!("expected {name}, but found an empty field"));
    }
    Some(format!("expected {name}, but found `{}`", &text[..text.floor_char_boundary(60)]))
}
