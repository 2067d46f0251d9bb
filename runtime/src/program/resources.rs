//! Files that have been compiled into a program, each under an address such as `res://name`.
//!
//! A file is the notes `'$resource'(Address, Size)` and `'$resource_part'(Address, Index, Bytes)`. The bytes of a
//! part are the digits of an integer, which is the one term that holds any bytes as they are.

use std::io::Read;

use dashu_int::{IBig, UBig};
use plc_ir::{Atom, Term, View};

use crate::core::Layer;
use crate::core::error::{Exception, Result};
use crate::program::Database;

pub(crate) const SCHEME: &str = "res://";

/// A part passes through the heap, so it is small beside the least memory limit.
const PART_BYTES: usize = 16 << 10;

#[derive(Clone, Copy)]
pub(crate) struct Resource {
    pub address: Atom,
    pub size: usize,
}

impl Database {
    /// The inner error is from reading.
    pub(crate) fn add_resource(&mut self, address: &str, mut file: impl Read) -> Result<std::io::Result<()>> {
        let (address, mut size) = (self.atom(address), 0);
        loop {
            let mut bytes = Vec::with_capacity(PART_BYTES + 1);
            let length = match file.by_ref().take(PART_BYTES as u64).read_to_end(&mut bytes) {
                Ok(length) => length,
                Err(error) => return Ok(Err(error)),
            };
            // This keeps the zeros at the end.
            bytes.push(1);
            let add = |m: &mut Database| {
                let digits = m.heap.big(&IBig::from(UBig::from_le_bytes(&bytes)));
                let note =
                    m.compound("$resource_part", &[address, Term::small((size / PART_BYTES) as i64), digits]);
                m.add_note(note).is_ok()
            };
            // SAFETY: the store has its own copy of the note, and an error is not kept.
            if !unsafe { self.with_scratch_heap(add) } {
                return Err(Exception::Resource("memory"));
            }
            size += length;
            if length < PART_BYTES {
                let note = self.compound("$resource", &[address, Term::small(size as i64)]);
                return self.add_note(note).map(Ok);
            }
        }
    }

    pub(crate) fn resource(&mut self, address: &str) -> Option<Resource> {
        let address = address.starts_with(SCHEME).then(|| self.program.atoms.lookup(address))??;
        let pattern = [address.into(), self.heap.var()];
        let pattern = self.compound("$resource", &pattern);
        let size = self.notes_like(pattern).first()?.as_compound()?.arg(1).as_small()?;
        Some(Resource { address, size: usize::try_from(size).ok()? })
    }

    pub(crate) fn resource_bytes(&mut self, resource: Resource) -> Vec<u8> {
        let mut bytes = Vec::new();
        for index in 0..resource.size.div_ceil(PART_BYTES) {
            let read = |m: &mut Database| {
                let pattern = [resource.address.into(), Term::small(index as i64), m.heap.var()];
                let pattern = m.compound("$resource_part", &pattern);
                match m.notes_like(pattern).first()?.as_compound()?.arg(2).view() {
                    View::Int(digits) => Some(IBig::from(digits)),
                    View::Big(digits) => Some(digits.to_integer()),
                    _ => None,
                }
            };
            // SAFETY: the integer is a copy.
            let Some(digits) = (unsafe { self.with_scratch_heap(read) }) else { break };
            bytes.extend_from_slice(&digits.into_parts().1.to_le_bytes());
            bytes.pop();
        }
        bytes
    }
}
