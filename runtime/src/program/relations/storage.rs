//! What the runtime asks of a store of relations. The crate `plc-relations` provides one, so that
//! programs without relations do not carry it.

use std::io;
use std::path::Path;

use plc_ir::{AtomTable, Compound, Heap, Term};

/// Never reused while the storage lives, so a stale one is noticed.
pub type RelationId = u32;
/// Rows are in the order of their numbers.
pub type RowId = u64;
pub type SearchId = u32;

/// The largest arity of a relation.
pub const MAX_COLUMNS: usize = 250;

/// Where the terms of rows are built.
pub struct Terms<'a> {
    pub heap: &'a mut Heap,
    pub atoms: &'a mut AtomTable,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Schema {
    pub module: String,
    pub name: String,
    /// For each argument, whether it has an index.
    pub indexed: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ColumnType {
    Any,
    Number,
    List,
    Atom,
}

/// A file of rows.
pub struct RowFile<'a> {
    pub path: &'a Path,
    pub types: &'a [ColumnType],
    /// Whether the first row of a spreadsheet names the columns. `None` lets the rows decide.
    pub has_header: Option<bool>,
    /// The decimal mark of a spreadsheet. `None` lets its separator and its numbers decide.
    pub decimal: Option<crate::io::csv::Mark>,
    /// Whether an apostrophe before a formula is a guard, and no part of the text.
    pub has_guards: bool,
}

#[derive(Debug)]
pub enum StorageError {
    /// The database cannot be used: an atom for the cause, and a sentence.
    Database(&'static str, String),
    /// The file of rows cannot be read.
    Unreadable(io::Error),
    /// Lines and columns count from one.
    BadRow { line: u64, column: u64, message: String },
}

pub type StorageResult<T> = Result<T, StorageError>;

/// Outside a transaction, each change is one by itself.
pub trait RelationStorage: Send {
    /// Switches to a database file, or with `None` to a new temporary database.
    fn open(&mut self, path: Option<&Path>) -> StorageResult<()>;
    /// Reads the whole database and checks it.
    fn verify(&mut self) -> StorageResult<()>;

    fn is_in_transaction(&self) -> bool;
    fn begin(&mut self) -> StorageResult<()>;
    /// Commits the transaction, or undoes it.
    fn end(&mut self, commit: bool) -> StorageResult<()>;

    fn relations(&self) -> Vec<(RelationId, &Schema)>;
    fn row_count(&self, relation: RelationId) -> u64;
    fn create(&mut self, schema: Schema) -> StorageResult<RelationId>;
    fn remove(&mut self, relation: RelationId) -> StorageResult<()>;
    /// Appends all the rows of a file or none, creating the relation if need be.
    fn load(&mut self, schema: Schema, file: RowFile) -> StorageResult<()>;

    fn add(
        &mut self,
        relation: RelationId,
        fact: Compound,
        is_first: bool,
        atoms: &AtomTable,
    ) -> StorageResult<RowId>;
    /// Whether the row was there.
    fn erase(&mut self, relation: RelationId, row: RowId) -> StorageResult<bool>;
    fn row(&mut self, relation: RelationId, row: RowId, terms: Terms) -> StorageResult<Option<Term>>;

    /// Appends the first few rows that may unify with `goal`. If there can be more, the search stays
    /// open until [`close`](Self::close), and sees the relation as it is now.
    fn search(
        &mut self,
        relation: RelationId,
        goal: Compound,
        terms: Terms,
        rows: &mut Vec<(RowId, Term)>,
    ) -> StorageResult<Option<SearchId>>;
    /// Appends the next rows, and says whether there can be more.
    fn resume(
        &mut self,
        search: SearchId,
        terms: Terms,
        rows: &mut Vec<(RowId, Term)>,
    ) -> StorageResult<bool>;
    fn close(&mut self, search: SearchId);
}
