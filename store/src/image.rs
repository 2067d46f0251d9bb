//! The layout of an image, and reading one in place.
//!
//! An image is an array of words that starts with a [`Header`]. It holds offsets and no addresses,
//! so it needs no relocation, and only the pages that a program reads are ever loaded. It is for
//! the runtime that wrote it and no other.

use std::borrow::Cow;
use std::fmt;

use plc_ir::atom::FrozenAtoms;
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, atom};

use super::chain::Chain;
use super::columns::Columns;
use super::index::{Entry, Index};
use super::key::{ArgSet, mix};
use super::packing::unpack;
use super::table::Slot;
use super::{Kind, Module, Predicate};

pub(super) const MAGIC: u64 = u64::from_le_bytes(*b"plcimage");

/// Stands for an absent atom.
pub(super) const NO_ATOM: u32 = u32::MAX;

/// In place of the position of a record: see [`Store::discard`](super::Store::discard).
pub(super) const DISCARDED: u32 = u32::MAX;

/// A type that can be read from and written as raw bytes.
///
/// # Safety
/// It must have no padding, an alignment of at most eight, and no invalid values.
pub(super) unsafe trait Plain: Copy + 'static {}

macro_rules! plain {
    ($($type:ty),*) => {$(
        // SAFETY: each is an integer, or a `repr(C)` record of integers laid out with no gaps.
        unsafe impl Plain for $type {}
    )*};
}

plain!(u8, u32, u64, Functor, Slot, Entry, Chain);
plain!(Header, NameRecord, ModuleRecord, PredicateRecord, IndexRecord);

pub(super) fn as_bytes<T: Plain>(items: &[T]) -> &[u8] {
    // SAFETY: a `Plain` type has no padding, so all of its bytes are initialised.
    unsafe { std::slice::from_raw_parts(items.as_ptr().cast(), size_of_val(items)) }
}

/// An array in the image.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Span {
    pub first_word: u32,
    pub count: u32,
}

/// What an image says about the program as a whole.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Stamp {
    /// Identifies the runtime that can read the image.
    pub fingerprint: u64,
    /// In bytes, or zero for the default.
    pub stack_limit: u64,
    /// One if the program began in the standard's dialect.
    pub is_iso: u64,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Header {
    pub magic: u64,
    pub stamp: Stamp,
    pub bytes: u64,
    pub atom_bounds: Span,
    pub atom_slots: Span,
    pub atom_text: Span,
    /// Open addressing over a power of two, from [`NameRecord::home`].
    pub names: Span,
    pub modules: Span,
    /// By [`PredId`]: a position among `predicates`.
    pub record_positions: Span,
    pub predicates: Span,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct NameRecord {
    /// Zero in an empty record.
    pub functor: u64,
    pub module: u32,
    pub pred: u32,
}

impl NameRecord {
    pub(crate) fn home(module: Atom, functor: Functor) -> usize {
        mix(mix(functor.bits()) ^ u64::from(module.index())) as usize
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct ModuleRecord {
    pub name: u32,
    pub file: u32,
    pub parent: u32,
    pub is_library: u32,
    pub exports: Span,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct PredicateRecord {
    pub functor: Functor,
    pub meta_args: u64,
    pub keyed: ArgSet,
    pub module: u32,
    pub file: u32,
    /// One of the constants below, or a built-in's number.
    pub kind: u32,
    pub rules: u32,
    pub flags: u64,
    /// In order, all live.
    pub slots: Span,
    pub indexes: Span,
    /// If it is not empty: packed words, to which the spans and offsets of the table refer.
    pub packed: Span,
}

impl PredicateRecord {
    pub(crate) const UNDEFINED: u32 = u32::MAX;
    pub(crate) const STATIC: u32 = u32::MAX - 1;
    pub(crate) const DYNAMIC: u32 = u32::MAX - 2;
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct IndexRecord {
    pub columns: Columns,
    pub entries: Span,
    pub chains: Span,
}

/// Why some bytes cannot be run.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ImageError {
    NotAnImage,
    Misaligned,
    Truncated,
    OtherRuntime,
}

impl fmt::Display for ImageError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            ImageError::NotAnImage => "this is not a program compiled by plc",
            ImageError::Misaligned => "the program's image is not aligned to eight bytes",
            ImageError::Truncated => "the program's image is incomplete",
            ImageError::OtherRuntime => {
                "the program was compiled for another version of the plc runtime; compile it again"
            }
        })
    }
}

impl std::error::Error for ImageError {}

/// Atoms, modules and predicates that any number of engines share. The default one is empty.
#[derive(Clone, Copy, Default)]
pub struct Image {
    bytes: &'static [u8],
    header: Header,
}

fn optional_atom(index: u32) -> Option<Atom> {
    (index != NO_ATOM).then(|| Atom::from_index(index))
}

impl Image {
    /// Checks only the header, since reading the rest would slow every start.
    ///
    /// # Safety
    /// If the header is right, the bytes must be what [`Store::freeze`](super::Store::freeze) gave.
    pub unsafe fn read(bytes: &'static [u8], fingerprint: u64) -> Result<Image, ImageError> {
        if !bytes.starts_with(&MAGIC.to_ne_bytes()) || bytes.len() < size_of::<Header>() {
            return Err(ImageError::NotAnImage);
        }
        if !bytes.as_ptr().cast::<u64>().is_aligned() {
            return Err(ImageError::Misaligned);
        }
        let mut image = Image { bytes, header: Header::default() };
        image.header = image.array(Span { first_word: 0, count: 1 })[0];
        if image.header.stamp.fingerprint != fingerprint {
            return Err(ImageError::OtherRuntime);
        }
        if (bytes.len() as u64) < image.header.bytes {
            return Err(ImageError::Truncated);
        }
        Ok(image)
    }

    pub fn stack_limit(&self) -> Option<usize> {
        Some(self.header.stamp.stack_limit as usize).filter(|&bytes| bytes != 0)
    }

    pub fn is_iso(&self) -> bool {
        self.header.stamp.is_iso != 0
    }

    pub fn atoms(&self) -> FrozenAtoms {
        // SAFETY: the section was written from a `String`. Checking it would read all of it.
        let text = unsafe { str::from_utf8_unchecked(self.array(self.header.atom_text)) };
        FrozenAtoms::new(self.array(self.header.atom_bounds), self.array(self.header.atom_slots), text)
    }

    pub(super) fn predicate_count(&self) -> usize {
        self.header.record_positions.count as usize
    }

    pub(super) fn lookup(&self, module: Atom, functor: Functor) -> Option<PredId> {
        let records: &[NameRecord] = self.array(self.header.names);
        let mask = records.len().checked_sub(1)?;
        let home = NameRecord::home(module, functor) & mask;
        let mut probes = (home..).map(|at| &records[at & mask]).take_while(|record| record.functor != 0);
        let found = probes.find(|record| record.functor == functor.bits() && record.module == module.index());
        found.map(|record| PredId(record.pred))
    }

    pub(super) fn names(&self) -> impl Iterator<Item = (Atom, Functor, PredId)> {
        self.array(self.header.names).iter().filter_map(|record: &NameRecord| {
            Some((Atom::from_index(record.module), Functor::from_bits(record.functor)?, PredId(record.pred)))
        })
    }

    pub(super) fn modules(&self) -> impl Iterator<Item = (Atom, Module)> {
        self.array(self.header.modules).iter().map(|record: &ModuleRecord| {
            let exports = Cow::Borrowed(self.array(record.exports));
            let (file, parent) = (optional_atom(record.file), optional_atom(record.parent));
            let module = Module { exports, file, parent, is_library: record.is_library != 0 };
            (Atom::from_index(record.name), module)
        })
    }

    /// For a predicate of the program, this takes the same time however many clauses it has.
    #[cold]
    pub(super) fn predicate(&self, id: PredId) -> Box<Predicate> {
        let position: u32 = self.array(self.header.record_positions)[id.0 as usize];
        if position == DISCARDED {
            let nameless = Predicate::new(atom!("system"), Functor::new(atom!("[]"), 0));
            return Box::new(Predicate { is_library: true, ..nameless });
        }
        let record: &PredicateRecord = &self.array(self.header.predicates)[position as usize];
        let mut predicate = Box::new(Predicate::new(Atom::from_index(record.module), record.functor));
        predicate.kind = match record.kind {
            PredicateRecord::UNDEFINED => Kind::Undefined,
            PredicateRecord::STATIC => Kind::Static,
            PredicateRecord::DYNAMIC => Kind::Dynamic,
            number => Kind::Builtin(number),
        };
        predicate.meta_args = record.meta_args;
        predicate.file = optional_atom(record.file);
        predicate.set_flag_bits(record.flags);
        predicate.is_sealed = predicate.is_fixed();

        let mut source = *self;
        if record.packed.count > 0 {
            predicate.packed = (self.array(record.packed), [record.slots, record.indexes]);
            predicate.unpacked = unpack(predicate.packed.0);
            // SAFETY: the words stay where they are for as long as the predicate and its table do.
            source.bytes = unsafe { &*std::ptr::from_ref(as_bytes(&predicate.unpacked)) };
        }
        let (table, count) = (&mut predicate.table, record.slots.count);
        table.slots = Cow::Borrowed(source.array(record.slots));
        table.base = source.bytes.as_ptr().expose_provenance();
        if count > 0 {
            table.order = Chain { first: 0, last: count - 1 };
        }
        (table.linked, table.live, table.generation) = (count, count, u64::from(count));
        (table.rules, table.keyed) = (record.rules, record.keyed);
        table.indexes.extend(source.array(record.indexes).iter().map(|index: &IndexRecord| Index {
            columns: index.columns,
            entries: Cow::Borrowed(source.array(index.entries)),
            chains: Cow::Borrowed(source.array(index.chains)),
        }));
        predicate
    }

    fn array<T: Plain>(&self, span: Span) -> &'static [T] {
        if span.count == 0 {
            return &[];
        }
        let (start, count) = (span.first_word as usize * size_of::<u64>(), span.count as usize);
        let bytes = &self.bytes[start..start + count * size_of::<T>()];
        // SAFETY: the bytes are in bounds and start on a word, and any bytes make a `Plain` value.
        unsafe { std::slice::from_raw_parts(bytes.as_ptr().cast(), count) }
    }
}
