//! What is known of each relation besides its rows.

use plc_ir::codec::{Input, put_bytes, put_number};
use plc_runtime::relations::{RowId, Schema};
use redb::ReadableTable;

use crate::error::{Error, Result};
use crate::file::Table;
use crate::format::{MIDDLE_ROW, catalogue_key, checked, row_of};

const INDEXED: u8 = 1;
const HAS_OPEN: u8 = 2;

pub(crate) struct Relation {
    /// Its number in the file.
    pub number: u16,
    pub schema: Schema,
    /// For each column, whether its index has ever held a term with a variable.
    pub has_open: Vec<bool>,
    /// The row numbers that have been given out are `first_row..end_row`.
    pub first_row: RowId,
    pub end_row: RowId,
    pub count: u64,
    /// Whether this differs from its record in the file.
    pub is_changed: bool,
}

impl Relation {
    pub(crate) fn new(number: u16, schema: Schema) -> Relation {
        let has_open = vec![false; schema.indexed.len()];
        Relation {
            number,
            schema,
            has_open,
            first_row: MIDDLE_ROW,
            end_row: MIDDLE_ROW,
            count: 0,
            is_changed: true,
        }
    }

    pub(crate) fn arity(&self) -> usize {
        self.schema.indexed.len()
    }

    pub(crate) fn indexed_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.arity()).filter(|&column| self.schema.indexed[column])
    }

    /// Whether `schema` is for the same predicate.
    pub(crate) fn is_named_by(&self, schema: &Schema) -> bool {
        (&self.schema.module, &self.schema.name, self.arity())
            == (&schema.module, &schema.name, schema.indexed.len())
    }

    pub(crate) fn write(&mut self, table: &mut Table) -> Result<()> {
        if !std::mem::take(&mut self.is_changed) {
            return Ok(());
        }
        let flags = self.schema.indexed.iter().zip(&self.has_open);
        let flags: Vec<u8> =
            flags.map(|(&indexed, &open)| u8::from(indexed) * INDEXED + u8::from(open) * HAS_OPEN).collect();
        let mut record = Vec::new();
        for bytes in [self.schema.module.as_bytes(), self.schema.name.as_bytes(), &flags] {
            put_bytes(&mut record, bytes);
        }
        for number in [self.first_row, self.end_row, self.count] {
            put_number(&mut record, number);
        }
        record.extend(crc32fast::hash(&record).to_le_bytes());
        table.insert(catalogue_key(self.number), &record[..])?;
        Ok(())
    }

    pub(crate) fn read_all(table: &mut Table) -> Result<Vec<Relation>> {
        let records = table.range(catalogue_key(1)..=catalogue_key(u16::MAX))?;
        records
            .map(|entry| {
                entry
                    .map_err(Error::from)
                    .and_then(|(key, record)| Relation::read(row_of(key.value()) as u16, record.value()))
            })
            .collect()
    }

    fn read(number: u16, record: &[u8]) -> Result<Relation> {
        let mut input = Input(checked(record)?);
        let (module, name, flags) = (input.text()?.to_owned(), input.text()?.to_owned(), input.bytes()?);
        let [indexed, has_open] =
            [INDEXED, HAS_OPEN].map(|bit| flags.iter().map(|flag| flag & bit != 0).collect());
        let (first_row, end_row, count) = (input.number()?, input.number()?, input.number()?);
        let schema = Schema { module, name, indexed };
        Ok(Relation { number, schema, has_open, first_row, end_row, count, is_changed: false })
    }
}
