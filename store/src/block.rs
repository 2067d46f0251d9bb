//! The memory of one clause: its source position and length, then its PVM words.

use std::marker::PhantomData;

use plc_ir::Atom;
use plc_ir::pvm::Clause;

const HEADER_WORDS: usize = 2;
const OWNED: u64 = 1 << 63;

/// Where a clause was read.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Source {
    pub file: Atom,
    /// Counted from one.
    pub line: u32,
}

/// A clause, on the Rust heap or in an image. It borrows the store, which may free it at any change.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Block<'s>(usize, PhantomData<&'s [u64]>);

impl<'s> Block<'s> {
    /// The words that go before `length` words of code in an image.
    pub(super) fn header(length: usize, source: Option<Source>) -> [u64; HEADER_WORDS] {
        let place = source.map_or(0, |at| u64::from(at.file.index()) << 32 | u64::from(at.line.max(1)));
        [place, length as u64]
    }

    /// A copy of `code`, which lasts until [`Block::free`].
    #[inline]
    pub(super) fn allocate(code: &[u64], source: Option<Source>) -> Block<'s> {
        let [place, length] = Block::header(code.len(), source);
        let mut words = Vec::with_capacity(HEADER_WORDS + code.len());
        words.extend([place, length | OWNED]);
        words.extend_from_slice(code);
        Block(Box::into_raw(words.into_boxed_slice()).expose_provenance(), PhantomData)
    }

    /// About the bytes that a clause takes, with its slot and its index entries.
    #[inline]
    pub(super) fn cost(code: &[u64]) -> usize {
        size_of_val(code) + 128
    }

    /// Does nothing to a block of an image.
    ///
    /// # Safety
    /// Nothing may use the block afterwards.
    #[inline]
    pub(super) unsafe fn free(self) {
        if self.is_owned() {
            let words = std::ptr::slice_from_raw_parts_mut(self.start().cast_mut(), self.size());
            // SAFETY: an owned block came from a boxed slice of this length.
            drop(unsafe { Box::from_raw(words) });
        }
    }

    /// # Safety
    /// `address` must be that of a block that lives for `'s`.
    #[inline(always)]
    pub(super) unsafe fn at(address: usize) -> Block<'s> {
        Block(address, PhantomData)
    }

    /// # Safety
    /// `code` must be the start of the [`Block::words`] of a block that lives for `'s`.
    pub unsafe fn of_code(code: *const u64) -> Block<'s> {
        Block(code.wrapping_sub(HEADER_WORDS).expose_provenance(), PhantomData)
    }

    #[inline(always)]
    pub(super) fn address(self) -> usize {
        self.0
    }

    #[inline(always)]
    pub fn is_owned(self) -> bool {
        self.read_header()[1] & OWNED != 0
    }

    /// In words, with the header.
    #[inline(always)]
    pub(super) fn size(self) -> usize {
        HEADER_WORDS + (self.read_header()[1] & !OWNED) as usize
    }

    pub fn source(self) -> Option<Source> {
        let place = self.read_header()[0];
        (place != 0).then(|| Source { file: Atom::from_index((place >> 32) as u32), line: place as u32 })
    }

    #[inline(always)]
    pub fn words(self) -> &'s [u64] {
        // SAFETY: the code follows the header, which gives its length.
        unsafe { std::slice::from_raw_parts(self.start().add(HEADER_WORDS), self.size() - HEADER_WORDS) }
    }

    /// Where its [words](Block::words) start.
    #[inline(always)]
    pub fn code(self) -> *const u64 {
        self.start().wrapping_add(HEADER_WORDS)
    }

    #[inline(always)]
    pub fn clause(self) -> Clause<'s> {
        Clause::from_words(self.words())
    }

    #[inline(always)]
    fn start(self) -> *const u64 {
        std::ptr::with_exposed_provenance(self.0)
    }

    #[inline(always)]
    fn read_header(self) -> [u64; HEADER_WORDS] {
        // SAFETY: a valid block starts with its header.
        unsafe { self.start().cast::<[u64; HEADER_WORDS]>().read() }
    }
}
