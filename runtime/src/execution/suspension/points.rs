//! The places at which frames have been captured. A continuation names them by number.

use std::rc::Rc;

use plc_ir::layout::{Choice, Site, WORD};
use plc_ir::{Atom, Term};
use rustc_hash::FxHashMap;

use super::clause_ends::{ClauseEnd, Duty, for_each_atom, rest_of_clause};
use crate::core::Core;
use crate::core::memory::Holder;
use crate::execution::Resident;

pub(super) enum Point {
    Native(NativePoint),
    /// With the words that it was made from.
    Interpreted(ClauseEnd, Rc<[u64]>),
}

/// What follows a resumable [`Site`].
pub(super) struct NativePoint {
    pub site: *const Site,
    pub frame_slots: usize,
    pub terms: &'static [u16],
    pub levels: &'static [u16],
    pub choices: &'static [u16],
}

impl NativePoint {
    /// # Safety
    /// The site must be resumable, and never be freed.
    unsafe fn at(site: *const Site) -> NativePoint {
        // SAFETY: the numbers follow such a site as `Site::is_resumable` describes.
        unsafe {
            let mut next = site.add(1).cast::<u16>();
            let mut take = |count: u16| {
                let numbers = std::slice::from_raw_parts(next, count.into());
                next = numbers.as_ptr_range().end;
                numbers
            };
            let (terms, sizes) = (take((*site).live_slots), take(3));
            NativePoint {
                site,
                frame_slots: sizes[0].into(),
                terms,
                levels: take(sizes[1]),
                choices: take(sizes[2]),
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Points {
    all: Vec<Point>,
    /// The memory of a clause is used again, so for those an entry is only a guess.
    by_address: FxHashMap<usize, usize>,
    by_code: FxHashMap<Rc<[u64]>, usize>,
    words: usize,
    /// Stands in for the choice point of a soft cut, which a continuation has left behind.
    lost_choice: Box<[u64; size_of::<Choice>() / WORD]>,
}

/// The guesses are dropped once there are this many more of them than points.
const SPARE_ADDRESSES: usize = 1 << 12;

/// Numbers differ from run to run, so that a continuation that was saved is refused.
fn first_number(core: &Core) -> i64 {
    i64::from(core.started.subsec_nanos()) << 24
}

impl Points {
    #[inline]
    pub(super) fn get(&self, index: usize) -> &Point {
        &self.all[index]
    }

    #[inline]
    pub(super) fn name(index: usize, core: &Core) -> Term {
        Term::small(first_number(core) + index as i64)
    }

    #[inline]
    pub(super) fn named(&self, name: Term, core: &Core) -> Option<&Point> {
        let point = self.all.get(usize::try_from(name.as_small()? - first_number(core)).ok()?)?;
        Some(point).filter(|point| !matches!(point, Point::Interpreted(end, _) if end.duty != Duty::None))
    }

    pub(super) fn lost_choice(&mut self) -> *mut u64 {
        self.lost_choice.as_mut_ptr_range().end
    }

    /// # Safety
    /// The site must be resumable.
    #[inline]
    pub(super) unsafe fn of_site(&mut self, site: *const Site, core: &mut Core) -> usize {
        // An odd key cannot be taken for the address of a clause that was once in the same place.
        *self.by_address.entry(site as usize | 1).or_insert_with(|| {
            core.program.pinned_sites.push(site as usize);
            // SAFETY: the caller vouches for the site, which is now pinned.
            self.all.push(Point::Native(unsafe { NativePoint::at(site) }));
            self.all.len() - 1
        })
    }

    /// # Safety
    /// `code` must start an instruction of a running rule.
    #[inline]
    pub(super) unsafe fn of_code(&mut self, code: *const u64) -> usize {
        if let Some(&index) = self.by_address.get(&(code as usize))
            && let Point::Interpreted(_, original) = &self.all[index]
            // SAFETY: while the words are the same, the rule has not come to its end.
            && original.iter().enumerate().all(|(at, &word)| word == unsafe { *code.add(at) })
        {
            return index;
        }
        // SAFETY: the caller vouches for the code.
        self.add_code(unsafe { rest_of_clause(code) })
    }

    #[cold]
    fn add_code(&mut self, words: &[u64]) -> usize {
        let index = self.by_code.get(words).copied().unwrap_or_else(|| {
            let original: Rc<[u64]> = words.into();
            self.words += 2 * words.len() + size_of::<Point>() / WORD;
            self.by_code.insert(original.clone(), self.all.len());
            self.all.push(Point::Interpreted(ClauseEnd::new(words), original));
            self.all.len() - 1
        });
        if self.by_address.len() > 2 * self.all.len() + SPARE_ADDRESSES {
            self.by_address.retain(|address, _| address & 1 == 1);
        }
        self.by_address.insert(words.as_ptr() as usize, index);
        index
    }
}

impl Holder for Points {
    fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.by_code.keys().for_each(|code| for_each_atom(code, visit));
    }

    fn stored_bytes(&self) -> usize {
        self.words * WORD
    }
}

impl Resident for Points {}
