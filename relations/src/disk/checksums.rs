//! The checksums that pages must have, learnt from their parents.
//!
//! redb reaches a page only through its parent, so by the time it is read its checksum is known.

use super::PAGE_BYTES;
use super::header::{Header, Regions};
use super::page::{Link, Page, Tree};

/// The low bits of an entry, which number its tree from one. The rest are those of the checksum.
const TREE_BITS: u64 = 0xff;

#[derive(Debug)]
pub(crate) struct Checksums {
    regions: Regions,
    /// An entry for each page that the file had when it was opened, or zero. It starts as untouched
    /// memory, so a large file costs only as much as is read of it.
    expected: Vec<u64>,
    trees: Vec<Tree>,
}

impl Checksums {
    pub(crate) fn new(header: &Header, file_bytes: u64) -> Checksums {
        let expected = vec![0; file_bytes as usize / PAGE_BYTES];
        let mut checksums = Checksums { regions: header.regions(), expected, trees: Vec::new() };
        header.trusted_roots().for_each(|root| checksums.expect(root));
        checksums
    }

    fn expect(&mut self, link: Link) {
        let known = self.trees.iter().position(|&tree| tree == link.tree);
        let number = 1 + known.unwrap_or(self.trees.len()) as u64;
        // redb fails to read a page that lies beyond the end, and plc's files have a handful of trees.
        if let Some(entry) = self.expected.get_mut(self.regions.place_of(link.page) as usize)
            && number <= TREE_BITS
        {
            self.trees.extend(known.is_none().then_some(link.tree));
            *entry = link.checksum & !TREE_BITS | number;
        }
    }

    /// Gives `None` if the page that was read at `offset` is damaged.
    pub(crate) fn check(&mut self, offset: u64, bytes: &[u8]) -> Option<()> {
        let entry = self.expected.get(offset as usize / PAGE_BYTES).copied().unwrap_or(0);
        let Some(tree) = (entry & TREE_BITS).checked_sub(1) else { return Some(()) };
        let page = Page { bytes, tree: self.trees[tree as usize] };
        page.checksum().filter(|checksum| (checksum ^ entry) & !TREE_BITS == 0)?;
        page.for_each_link(|link| self.expect(link))
    }

    /// A page that is written has no checksum until its transaction commits, so from here on it is trusted.
    pub(crate) fn forget(&mut self, offset: u64, length: usize) {
        let places = self.expected.iter_mut().skip(offset as usize / PAGE_BYTES);
        places.take(length.div_ceil(PAGE_BYTES)).for_each(|entry| *entry = 0);
    }
}
