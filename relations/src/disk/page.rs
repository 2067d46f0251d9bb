//! As much of redb's pages as it takes to check one and to find those below it.
//!
//! Every function takes bytes that may be damaged, and gives `None` if they make no sense.

use twox_hash::XxHash3_128;

const LEAF: u8 = 1;
const BRANCH: u8 = 2;

const CHECKSUM_BYTES: usize = 16;
const PAGE_NUMBER_BYTES: usize = 8;
const END_BYTES: usize = 4;

/// The low half of the checksum that redb stores.
pub(crate) fn checksum(bytes: &[u8]) -> u64 {
    XxHash3_128::oneshot(bytes) as u64
}

/// A little-endian number of `N` bytes.
pub(crate) fn number_at<const N: usize>(bytes: &[u8], at: usize) -> Option<u64> {
    let digits: &[u8; N] = bytes.get(at..)?.first_chunk()?;
    Some(digits.iter().rev().fold(0, |number, &digit| number << 8 | u64::from(digit)))
}

fn size_at<const N: usize>(bytes: &[u8], at: usize) -> Option<usize> {
    number_at::<N>(bytes, at).map(|size| size as usize)
}

/// How the pages of one tree are laid out.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Tree {
    /// Its keys are the names of tables, and its values lead to their trees.
    OfTables,
    /// A width is `None` if it varies.
    Table { key_width: Option<usize>, value_width: Option<usize> },
}

impl Tree {
    fn widths(self) -> [Option<usize>; 2] {
        match self {
            Tree::OfTables => [None, None],
            Tree::Table { key_width, value_width } => [key_width, value_width],
        }
    }
}

/// What a parent says of a page.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Link {
    pub page: u64,
    pub checksum: u64,
    pub tree: Tree,
}

impl Link {
    /// Reads the link to a tree of tables.
    pub(crate) fn to_root(bytes: &[u8], at: usize) -> Option<Link> {
        let (page, checksum) = (number_at::<8>(bytes, at)?, number_at::<8>(bytes, at + PAGE_NUMBER_BYTES)?);
        Some(Link { page, checksum, tree: Tree::OfTables })
    }

    /// Reads the definition of a table. It is `None` for an empty one, and for a kind that plc never opens.
    fn to_table(definition: &[u8]) -> Option<Link> {
        const PLAIN_TABLE: u8 = 3;
        let is_set = |at: usize| definition.get(at).is_some_and(|&flag| flag != 0);
        let width = |at| size_at::<4>(definition, at + 1).filter(|_| is_set(at));
        let tree = Tree::Table { key_width: width(42), value_width: width(47) };
        let has_root = definition.first() == Some(&PLAIN_TABLE) && is_set(9);
        Link::to_root(definition, 10).filter(|_| has_root).map(|root| Link { tree, ..root })
    }
}

pub(crate) struct Page<'a> {
    pub bytes: &'a [u8],
    pub tree: Tree,
}

impl Page<'_> {
    /// That of the part in use.
    pub(crate) fn checksum(&self) -> Option<u64> {
        let (count, [key_width, value_width]) = (self.count()?, self.tree.widths());
        let last = count.checked_sub(1)?;
        // Entries that vary in width have a list of where they end, ahead of all the entries.
        let ends = |width: Option<usize>| if width.is_none() { END_BYTES * count } else { 0 };
        let end = |width: Option<usize>, ends_at: usize, start: usize| match width {
            Some(width) => Some(start + width * count),
            None => size_at::<END_BYTES>(self.bytes, ends_at + END_BYTES * last),
        };
        let used = match self.bytes[0] {
            LEAF => {
                let keys_end = end(key_width, 4, 4 + ends(key_width) + ends(value_width))?;
                end(value_width, 4 + ends(key_width), keys_end)?
            }
            BRANCH => {
                let links_end = 8 + (CHECKSUM_BYTES + PAGE_NUMBER_BYTES) * (count + 1);
                end(key_width, links_end, links_end)?
            }
            _ => return None,
        };
        self.bytes.get(..used).map(checksum)
    }

    pub(crate) fn for_each_link(&self, mut visit: impl FnMut(Link)) -> Option<()> {
        let count = self.count()?;
        if self.bytes[0] == BRANCH {
            let pages_at = 8 + CHECKSUM_BYTES * (count + 1);
            for child in 0..=count {
                let checksum = number_at::<8>(self.bytes, 8 + CHECKSUM_BYTES * child)?;
                let page = number_at::<8>(self.bytes, pages_at + PAGE_NUMBER_BYTES * child)?;
                visit(Link { page, checksum, tree: self.tree });
            }
        } else if self.tree == Tree::OfTables {
            // The first value starts where the last key ends, and the two lists of ends adjoin.
            let end = |entry: usize| size_at::<END_BYTES>(self.bytes, 4 + END_BYTES * entry);
            for value in count..2 * count {
                Link::to_table(self.bytes.get(end(value - 1)?..end(value)?)?)
                    .into_iter()
                    .for_each(&mut visit);
            }
        }
        Some(())
    }

    /// The number of keys.
    fn count(&self) -> Option<usize> {
        size_at::<2>(self.bytes, 2)
    }
}
