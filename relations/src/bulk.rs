//! Loading a file of rows.
//!
//! The whole file is first checked and encoded into temporary files, so a bad row changes nothing.
//! Rows and index entries then reach the tree in key order, which writes each page once.

use std::io::{self, IsTerminal, Read};
use std::time::{Duration, Instant};

use plc_runtime::relations::RowFile;
use redb::CursorError;

use crate::catalogue::Relation;
use crate::error::{Error, Result};
use crate::file::Table;
use crate::format::{Encoder, Key, OPEN, index_key, row_key};
use crate::rows;
use crate::sorter::{Sorter, Spool, read_array};

/// 32 MiB of keys.
const SORTED_AT_ONCE: usize = 1 << 21;

/// The rows of a file, ready to append to a relation.
pub(crate) struct Batch {
    rows: Spool,
    count: u64,
    keys: Sorter,
    has_open: Vec<bool>,
    progress: Progress,
}

impl Batch {
    pub(crate) fn read(relation: &Relation, file: &RowFile) -> Result<Batch> {
        let (rows, keys, has_open) =
            (spooled(Spool::new())?, Sorter::new(SORTED_AT_ONCE), relation.has_open.clone());
        let mut batch = Batch { rows, count: 0, keys, has_open, progress: Progress::new(file) };
        let mut encoder = Encoder::default();
        rows::read(file, &mut |args, atoms| {
            let value = encoder.row(args, atoms);
            spooled(
                batch.rows.write(&(value.len() as u64).to_le_bytes()).and_then(|()| batch.rows.write(value)),
            )?;
            for column in relation.indexed_columns() {
                let hash = encoder.hash(args[column], atoms);
                batch.has_open[column] |= hash == OPEN;
                spooled(batch.keys.push(index_key(
                    relation.number,
                    column,
                    hash,
                    relation.end_row + batch.count,
                )))?;
            }
            batch.count += 1;
            batch.progress.show(batch.count, || format!("{} rows read", batch.count));
            Ok(())
        })?;
        Ok(batch)
    }

    pub(crate) fn append(self, relation: &mut Relation, table: &mut Table) -> Result<()> {
        let Batch { rows, count, keys, has_open, mut progress } = self;
        let (total, mut done) = (count * (1 + relation.indexed_columns().count() as u64), 0);
        let mut step = || {
            done += 1;
            progress.show(done, || format!("{}% of {count} rows stored", done * 100 / total));
        };
        let (mut rows, mut value) = (rows.into_reader()?, Vec::new());
        let mut key = row_key(relation.number, relation.end_row);
        let mut cursor = table.lower_bound_mut(std::ops::Bound::Included(key))?;
        while let Some(length) = read_array(&mut rows)? {
            value.resize(u64::from_le_bytes(length) as usize, 0);
            rows.read_exact(&mut value)?;
            cursor.insert_before(key, &value[..])?;
            key += 1;
            step();
        }
        cursor.close()?;
        insert_sorted(table, keys.into_sorted()?.inspect(|_| step()))?;
        relation.end_row += count;
        relation.count += count;
        (relation.has_open, relation.is_changed) = (has_open, true);
        Ok(())
    }
}

/// Keeps a cursor for as long as the keys fall into one gap between those of the table.
fn insert_sorted(table: &mut Table, mut keys: impl Iterator<Item = io::Result<Key>>) -> Result<()> {
    let mut next = keys.next().transpose()?;
    while let Some(first) = next {
        let mut cursor = table.lower_bound_mut(std::ops::Bound::Included(first))?;
        while let Some(key) = next {
            match cursor.insert_before(key, &[][..]) {
                Err(CursorError::UnorderedKey) if key != first => break,
                inserted => inserted?,
            }
            next = keys.next().transpose()?;
        }
        cursor.close()?;
    }
    Ok(())
}

/// A failure here leaves the database untouched.
fn spooled<T>(outcome: io::Result<T>) -> Result<T> {
    outcome.map_err(|error| Error::database("temporary_file", error))
}

/// One line on a terminal, once a load has gone on for a while.
struct Progress {
    label: String,
    /// `None` if standard error is not a terminal.
    due: Option<Instant>,
    is_shown: bool,
}

impl Progress {
    const INTERVAL: Duration = Duration::from_millis(250);

    fn new(file: &RowFile) -> Progress {
        let due = io::stderr().is_terminal().then(|| Instant::now() + 2 * Self::INTERVAL);
        Progress { label: file.path.display().to_string(), due, is_shown: false }
    }

    #[inline]
    fn show(&mut self, steps: u64, describe: impl FnOnce() -> String) {
        if steps.is_multiple_of(4096) && self.due.is_some_and(|due| due <= Instant::now()) {
            (self.due, self.is_shown) = (Some(Instant::now() + Self::INTERVAL), true);
            eprint!("\r\x1b[K{}: {}", self.label, describe());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_shown {
            eprint!("\r\x1b[K");
        }
    }
}
