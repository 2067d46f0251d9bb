//! The header of a redb file in format 3: flags, the shape of its regions, and its last two commits.

use super::page::{Link, checksum, number_at};
use crate::error::{Error, Result};

pub(crate) const BYTES: usize = 320;

const MAGIC: &[u8] = b"redb\x1a\x0a\xa9\x0d\x0a";
const VERSION: u8 = 3;

const FLAGS_AT: usize = 9;
const SECOND_IS_PRIMARY: u8 = 1;
const IS_OPEN: u8 = 2;
/// The primary commit was on the disk whole before the header named it, so redb does not check it.
const TWO_PHASE: u8 = 4;

const REGION_HEADER_PAGES_AT: usize = 16;
const REGION_DATA_PAGES_AT: usize = 20;

const COMMITS_AT: usize = 64;
const COMMIT_BYTES: usize = 128;

pub(crate) struct Header(pub [u8; BYTES]);

impl Header {
    /// The primary, then the other.
    fn commits(&self) -> [Commit; 2] {
        let primary = usize::from(self.0[FLAGS_AT] & SECOND_IS_PRIMARY);
        [primary, primary ^ 1]
            .map(|slot| Commit(std::array::from_fn(|at| self.0[COMMITS_AT + slot * COMMIT_BYTES + at])))
    }

    /// Tells another version of the format from a damaged version number, which redb does not.
    pub(crate) fn check_version(&self) -> Result<()> {
        let others: Vec<Commit> =
            self.commits().into_iter().filter(|commit| commit.0[0] != VERSION).collect();
        match &others[..] {
            _ if !self.0.starts_with(MAGIC) => {
                Err(Error::damaged("the file does not start as a database does"))
            }
            [] => Ok(()),
            [only] if !only.is_intact() => Err(Error::damaged("its header is malformed")),
            [other, ..] => Err(Error::database(
                "format",
                format_args!(
                    "the file is in redb's format {}, and this plc reads format {VERSION}",
                    other.0[0]
                ),
            )),
        }
    }

    /// No checksum covers the bit that names the primary commit. If it names the older of the two,
    /// then either it has flipped or a crash cut the newer one short. Without the two-phase flag, redb
    /// checks every page of the newer one, and goes back to the older only if that fails.
    pub(crate) fn doubt_older_commit(&mut self) {
        let [primary, other] = self.commits();
        let is_older = other.is_intact() && other.number() > primary.number();
        // While the file is open, redb also makes commits that only tidy up, and need never be kept.
        let only_tidies = self.0[FLAGS_AT] & IS_OPEN != 0 && other.roots()[0] == primary.roots()[0];
        if is_older && primary.is_intact() && !only_tidies {
            self.0[FLAGS_AT] &= !TWO_PHASE;
        }
    }

    /// The roots of the trees that redb will read without checking them first.
    pub(crate) fn trusted_roots(&self) -> impl Iterator<Item = Link> {
        let is_trusted = self.0[FLAGS_AT] & TWO_PHASE != 0;
        self.commits()[0].roots().into_iter().flatten().filter(move |_| is_trusted)
    }

    pub(crate) fn regions(&self) -> Regions {
        let pages = |at| number_at::<4>(&self.0, at).unwrap_or(0);
        Regions { header_pages: pages(REGION_HEADER_PAGES_AT), data_pages: pages(REGION_DATA_PAGES_AT) }
    }
}

struct Commit([u8; COMMIT_BYTES]);

impl Commit {
    const NUMBER_AT: usize = 104;
    const CHECKSUM_AT: usize = 112;

    fn is_intact(&self) -> bool {
        Some(checksum(&self.0[..Self::CHECKSUM_AT])) == number_at::<8>(&self.0, Self::CHECKSUM_AT)
    }

    fn number(&self) -> Option<u64> {
        number_at::<8>(&self.0, Self::NUMBER_AT)
    }

    /// That of the program's tables, and that of redb's own.
    fn roots(&self) -> [Option<Link>; 2] {
        [(1, 8), (2, 40)].map(|(flag_at, at)| Link::to_root(&self.0, at).filter(|_| self.0[flag_at] != 0))
    }
}

/// After the page that holds the header, the file is a series of regions of one size.
#[derive(Debug)]
pub(crate) struct Regions {
    header_pages: u64,
    data_pages: u64,
}

impl Regions {
    /// Where a page starts, counted in pages of the smallest size.
    pub(crate) fn place_of(&self, page: u64) -> u64 {
        const FIELD: u64 = (1 << 20) - 1;
        let (order, region) = (page >> 59, page >> 20 & FIELD);
        let index = (page & FIELD >> order) << order;
        1 + region * (self.header_pages + self.data_pages) + self.header_pages + index
    }
}
