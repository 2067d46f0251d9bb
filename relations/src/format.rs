//! The keys and values of the one table that holds a whole database.

use std::ops::RangeInclusive;

use plc_ir::codec::{Input, encode, put_bytes};
use plc_ir::{Atom, AtomTable, Functor, Term};
use plc_runtime::relations::{RowId, Terms};

use crate::error::{Error, Result};

pub(crate) const VERSION: u32 = 1;

/// From the top: the relation's number (16 bits), the part (8), a hash (56) and a row (48).
pub(crate) type Key = u128;

pub(crate) const VERSION_KEY: Key = 0;

/// The number of a relation's first row. `asserta` counts down from it, and `assertz` up.
pub(crate) const MIDDLE_ROW: RowId = 1 << 47;
const LAST_ROW: RowId = (1 << 48) - 1;

/// Where an index files an argument that has a variable in it.
pub(crate) const OPEN: u64 = 0;
const HASH_MASK: u64 = (1 << 56) - 1;

fn key(relation: u16, part: usize, hash: u64, row: RowId) -> Key {
    Key::from(relation) << 112 | (part as Key) << 104 | Key::from(hash) << 48 | Key::from(row)
}

pub(crate) fn row_key(relation: u16, row: RowId) -> Key {
    key(relation, 0, 0, row)
}

pub(crate) fn index_key(relation: u16, column: usize, hash: u64, row: RowId) -> Key {
    key(relation, column + 1, hash, row)
}

pub(crate) fn row_of(key: Key) -> RowId {
    key as RowId & LAST_ROW
}

/// Relation zero is the catalogue, with a row for each other.
pub(crate) fn catalogue_key(relation: u16) -> Key {
    row_key(0, relation.into())
}

pub(crate) fn all_keys(relation: u16) -> RangeInclusive<Key> {
    key(relation, 0, 0, 0)..=key(relation, 255, HASH_MASK, LAST_ROW)
}

/// Makes the values and hashes of rows, in buffers that it keeps.
#[derive(Default)]
pub(crate) struct Encoder {
    row: Vec<u8>,
    argument: Vec<u8>,
}

/// Returns the number of variables.
fn encode_with_names(out: &mut Vec<u8>, terms: &[Term], atoms: &AtomTable) -> usize {
    out.clear();
    encode(out, terms, |out, atom| put_bytes(out, atoms.name(atom).as_bytes()))
}

impl Encoder {
    /// The arguments, then their CRC-32.
    pub(crate) fn row(&mut self, args: &[Term], atoms: &AtomTable) -> &[u8] {
        encode_with_names(&mut self.row, args, atoms);
        let checksum = crc32fast::hash(&self.row);
        self.row.extend(checksum.to_le_bytes());
        &self.row
    }

    /// A small integer is its own hash, so that rows in order have their index entries in order.
    /// Any other ground term has the FNV-1a hash of its encoding.
    pub(crate) fn hash(&mut self, argument: Term, atoms: &AtomTable) -> u64 {
        let hash = match argument.as_small() {
            Some(value) if value.unsigned_abs() < 1 << 55 => (value + (1 << 55)) as u64,
            _ if encode_with_names(&mut self.argument, &[argument], atoms) > 0 => return OPEN,
            _ => self.argument.iter().fold(0xcbf2_9ce4_8422_2325, |hash: u64, &byte| {
                (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
            }),
        };
        (hash & HASH_MASK).max(1)
    }
}

/// A value without the CRC-32 that ends it.
pub(crate) fn checked(value: &[u8]) -> Result<&[u8]> {
    let intact =
        value.split_last_chunk().filter(|(bytes, sum)| crc32fast::hash(bytes).to_le_bytes() == **sum);
    intact.map(|(bytes, _)| bytes).ok_or_else(|| Error::damaged("the checksum of a record does not match"))
}

pub(crate) fn decode_row(value: &[u8], name: Atom, arity: usize, terms: &mut Terms) -> Result<Term> {
    let Terms { heap, atoms } = terms;
    Ok(Input(checked(value)?)
        .decode_compound(Functor::new(name, arity), heap, |input| Ok(atoms.intern(input.text()?)))?)
}
