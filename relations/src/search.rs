//! Streaming the rows that may match a goal, as they were when the search began.

use std::collections::BTreeMap;
use std::ops::Bound;

use plc_ir::{Atom, AtomTable, Compound, Term};
use plc_runtime::relations::{RelationId, RowId, Terms};
use redb::ReadableTable;

use crate::catalogue::Relation;
use crate::error::{Error, Result};
use crate::file::Table;
use crate::format::{Encoder, OPEN, decode_row, index_key, row_key, row_of};

/// A goal that is cut after one answer reads little, and a long search seeks seldom.
const FIRST_BATCH: usize = 4;
const LARGEST_BATCH: usize = 256;

/// Indexes are compared by counting their entries for the goal, up to this many.
const MOST_COUNTED: usize = 1 << 14;

pub(crate) struct Search {
    pub relation: RelationId,
    /// The relation's predicate keeps this alive.
    name: Atom,
    /// A column and the goal's hash there. Without one, every row is read.
    index: Option<(usize, u64)>,
    /// The rows still to come are among `next_row..end_row`, which leaves out any added since.
    next_row: RowId,
    end_row: RowId,
    /// The values of those that have been erased since.
    erased: BTreeMap<RowId, Vec<u8>>,
    batch: usize,
}

impl Search {
    pub(crate) fn new(
        id: RelationId,
        relation: &Relation,
        goal: Compound,
        table: &Table,
        encoder: &mut Encoder,
        atoms: &AtomTable,
    ) -> Result<Search> {
        let (next_row, end_row, erased) = (relation.first_row, relation.end_row, BTreeMap::new());
        let name = goal.name();
        let mut search =
            Search { relation: id, name, index: None, next_row, end_row, erased, batch: FIRST_BATCH };
        let bound = relation.indexed_columns().filter(|&column| !goal.arg(column).is_var());
        let hashes = bound.map(|column| (column, encoder.hash(goal.arg(column), atoms)));
        let usable: Vec<(usize, u64)> = hashes.filter(|&(_, hash)| hash != OPEN).collect();
        search.index = search.most_selective(relation, table, &usable)?;
        Ok(search)
    }

    /// Counts ever further, so that the work is in proportion to the best index's answer.
    fn most_selective(
        &self,
        relation: &Relation,
        table: &Table,
        usable: &[(usize, u64)],
    ) -> Result<Option<(usize, u64)>> {
        let mut limit = FIRST_BATCH;
        while usable.len() > 1 && limit <= MOST_COUNTED {
            for &index in usable {
                if self.index_rows(relation, table, index, limit)?.len() < limit {
                    return Ok(Some(index));
                }
            }
            limit *= 4;
        }
        Ok(usable.first().copied())
    }

    /// Keeps a row that is being erased, if this search has yet to reach it.
    pub(crate) fn preserve(&mut self, row: RowId, value: &[u8], hashes: &[(usize, u64)]) {
        let may_match =
            self.index.is_none_or(|index| hashes.contains(&index) || hashes.contains(&(index.0, OPEN)));
        if may_match && (self.next_row..self.end_row).contains(&row) {
            self.erased.insert(row, value.to_owned());
        }
    }

    /// Fills `rows` with the next batch, and says whether more follow.
    pub(crate) fn fetch(
        &mut self,
        relation: &Relation,
        table: &Table,
        terms: &mut Terms,
        rows: &mut Vec<(RowId, Term)>,
    ) -> Result<bool> {
        let mut push = |row, value: &[u8]| {
            decode_row(value, self.name, relation.arity(), terms).map(|fact| rows.push((row, fact)))
        };
        let wanted = self.batch + 1;
        if let Some(index) = self.index {
            for row in self.index_rows(relation, table, index, wanted)? {
                let value = table.get(row_key(relation.number, row))?;
                push(row, value.ok_or_else(|| Error::damaged("an index names a missing row"))?.value())?;
            }
        } else {
            let keys = row_key(relation.number, self.next_row)..row_key(relation.number, self.end_row);
            for entry in table.range(keys)?.take(wanted) {
                let (key, value) = entry?;
                push(row_of(key.value()), value.value())?;
            }
        }
        self.erased.iter().take(wanted).try_for_each(|(&row, value)| push(row, value))?;

        // A row comes twice if its erasure was rolled back.
        rows.sort_by_key(|&(row, _)| row);
        rows.dedup_by_key(|&mut (row, _)| row);
        let following = rows.get(self.batch).map(|&(row, _)| row);
        rows.truncate(self.batch);
        self.next_row = following.unwrap_or(self.end_row);
        self.erased = self.erased.split_off(&self.next_row);
        self.batch = LARGEST_BATCH.min(self.batch * 4);
        Ok(following.is_some())
    }

    /// Up to `limit` of the next rows with the hash, and as many of those with a variable.
    fn index_rows(
        &self,
        relation: &Relation,
        table: &Table,
        (column, hash): (usize, u64),
        limit: usize,
    ) -> Result<Vec<RowId>> {
        let mut rows = Vec::new();
        for hash in [hash].into_iter().chain(relation.has_open[column].then_some(OPEN)) {
            let [from, to] =
                [self.next_row, self.end_row].map(|row| index_key(relation.number, column, hash, row));
            // A cursor costs less to start than a range.
            let mut cursor = table.lower_bound(Bound::Included(from))?;
            for _ in 0..limit {
                match cursor.next()? {
                    Some((key, _)) if key.value() < to => rows.push(row_of(key.value())),
                    _ => break,
                }
            }
        }
        Ok(rows)
    }
}
