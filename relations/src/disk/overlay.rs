//! Memory that takes the writes which redb makes to open and close a read-only file.

use std::collections::BTreeMap;
use std::ops::Range;

use redb::StorageBackend;

use super::{Outcome, PAGE_BYTES};

#[derive(Debug)]
pub(crate) struct Overlay {
    pages: BTreeMap<u64, Vec<u8>>,
    length: u64,
    /// The file shows through up to here, and zeros beyond.
    shown: u64,
}

/// Splits an access at the ends of pages, into a page, the part of that page and the part of the data.
fn pieces(offset: u64, length: usize) -> impl Iterator<Item = (u64, Range<usize>, Range<usize>)> {
    let (start, end) = (offset as usize, offset as usize + length);
    (start / PAGE_BYTES..end.div_ceil(PAGE_BYTES)).map(move |page| {
        let base = page * PAGE_BYTES;
        let (from, to) = (start.max(base), end.min(base + PAGE_BYTES));
        (base as u64, from - base..to - base, from - start..to - start)
    })
}

impl Overlay {
    pub(crate) fn new(length: u64) -> Overlay {
        Overlay { pages: BTreeMap::new(), length, shown: length }
    }

    pub(crate) fn len(&self) -> u64 {
        self.length
    }

    pub(crate) fn set_len(&mut self, length: u64) {
        self.pages.split_off(&length);
        (self.length, self.shown) = (length, self.shown.min(length));
    }

    pub(crate) fn read(&self, file: &impl StorageBackend, offset: u64, out: &mut [u8]) -> Outcome<()> {
        if offset + out.len() as u64 > self.length {
            return Err(std::io::Error::from(std::io::ErrorKind::UnexpectedEof).into());
        }
        self.read_below(file, offset, out)?;
        for (page, within, part) in pieces(offset, out.len()) {
            if let Some(bytes) = self.pages.get(&page) {
                out[part].copy_from_slice(&bytes[within]);
            }
        }
        Ok(())
    }

    fn read_below(&self, file: &impl StorageBackend, offset: u64, out: &mut [u8]) -> Outcome<()> {
        let (shown, beyond) = out.split_at_mut(out.len().min(self.shown.saturating_sub(offset) as usize));
        beyond.fill(0);
        file.read(offset, shown)
    }

    pub(crate) fn write(&mut self, file: &impl StorageBackend, offset: u64, data: &[u8]) -> Outcome<()> {
        for (page, within, part) in pieces(offset, data.len()) {
            let mut bytes = self.pages.remove(&page).unwrap_or_default();
            if bytes.is_empty() {
                bytes.resize(PAGE_BYTES, 0);
                self.read_below(file, page, &mut bytes)?;
            }
            bytes[within].copy_from_slice(&data[part]);
            self.pages.insert(page, bytes);
        }
        Ok(())
    }
}
