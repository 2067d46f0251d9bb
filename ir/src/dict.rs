//! Dicts. `Tag{k1:V1, k2:V2}` is the structure `'$dict'(Tag, V1, k1, V2, k2)`.
//!
//! The keys are small integers and atoms, in the standard order. That does not depend on the numbers
//! of atoms, so equal dicts are equal terms in any engine, snapshot or file.

use std::cmp::Ordering;

use crate::{Atom, AtomTable, Compound, Functor, Heap, Term, atom, functor};

pub const NAME: Atom = atom!("$dict");

/// What `Dict.key` is read as, since `'.'/2` is the list cell. Loading expands it into a call of `'.'/3`.
pub const DOT: Functor = functor!("$dot", 2);
pub const DOT_PRIORITY: u16 = 100;

/// Up to this many keys, comparing words beats a search that compares names.
pub const FEW_KEYS: usize = 32;

#[derive(Clone, Copy)]
pub struct Dict(Compound);

/// A dereferenced key and its value.
pub type Entry = (Term, Term);

type Arguments = smallvec::SmallVec<[Term; 64]>;

pub fn is_key(term: Term) -> bool {
    term.as_atom().is_some() || term.as_small().is_some()
}

/// The standard order, for dereferenced keys.
pub fn compare_keys(left: Term, right: Term, atoms: &AtomTable) -> Ordering {
    match (left.as_atom(), right.as_atom()) {
        (Some(left), Some(right)) if left == right => Ordering::Equal,
        (Some(left), Some(right)) => atoms.name(left).cmp(atoms.name(right)),
        (None, None) => left.as_small().cmp(&right.as_small()),
        (left, right) => left.is_some().cmp(&right.is_some()),
    }
}

/// Puts entries in order. The error is a key that occurs twice.
pub fn sort(entries: &mut [Entry], atoms: &AtomTable) -> Result<(), Term> {
    entries.sort_by(|left, right| compare_keys(left.0, right.0, atoms));
    entries.windows(2).find(|pair| pair[0].0 == pair[1].0).map_or(Ok(()), |pair| Err(pair[0].0))
}

/// The dict of entries that are in order.
pub fn build(heap: &mut Heap, tag: Term, entries: impl IntoIterator<Item = Entry>) -> Term {
    let mut arguments = Arguments::from_slice(&[tag]);
    arguments.extend(entries.into_iter().flat_map(|(key, value)| [value, key]));
    heap.compound(NAME, &arguments)
}

impl Dict {
    #[inline(always)]
    pub fn of(term: Term) -> Option<Dict> {
        Dict::from_compound(term.as_compound()?)
    }

    #[inline(always)]
    pub fn from_compound(compound: Compound) -> Option<Dict> {
        (compound.name() == NAME && compound.arity() % 2 == 1).then_some(Dict(compound))
    }

    /// One that `functor/3` has made has variables in their places.
    pub fn has_keys(self) -> bool {
        self.entries().all(|(key, _)| is_key(key))
    }

    #[inline]
    pub fn tag(self) -> Term {
        self.0.arg(0)
    }

    #[inline]
    pub fn size(self) -> usize {
        self.0.arity() / 2
    }

    #[inline(always)]
    pub fn entry(self, index: usize) -> Entry {
        (self.0.arg(2 * index + 2).deref(), self.0.arg(2 * index + 1))
    }

    pub fn entries(self) -> impl DoubleEndedIterator<Item = Entry> + ExactSizeIterator + Clone {
        (0..self.size()).map(move |index| self.entry(index))
    }

    /// A copy with these entries, which are in order, added or in the places of its own.
    pub fn put(self, new: impl Iterator<Item = Entry>, heap: &mut Heap, atoms: &AtomTable) -> Term {
        // SAFETY: a structure has so many argument cells, and nothing here changes them.
        let old = unsafe { std::slice::from_raw_parts(self.0.cells(), self.0.arity()) };
        let (mut arguments, mut copied) = (Arguments::with_capacity(old.len() + 2), 0);
        for (key, value) in new {
            let found = self.find(key, atoms).map_or_else(|| self.search(key, atoms), Ok);
            let (Ok(place) | Err(place)) = found;
            arguments.extend_from_slice(&old[copied..2 * place + 1]);
            arguments.extend_from_slice(&[value, key]);
            copied = 2 * (place + usize::from(found.is_ok())) + 1;
        }
        arguments.extend_from_slice(&old[copied..]);
        heap.compound(NAME, &arguments)
    }

    /// The position, counted from one, of the argument that holds the value of an entry.
    pub fn value_position(index: usize) -> usize {
        2 * index + 2
    }

    /// The index of a dereferenced key, or else where it would go.
    pub fn search(self, key: Term, atoms: &AtomTable) -> Result<usize, usize> {
        let (mut low, mut high) = (0, self.size());
        while low < high {
            let middle = low.midpoint(high);
            match compare_keys(self.entry(middle).0, key, atoms) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Ok(middle),
                Ordering::Greater => high = middle,
            }
        }
        Err(low)
    }

    /// The index of a dereferenced key.
    #[inline(always)]
    pub fn find(self, key: Term, atoms: &AtomTable) -> Option<usize> {
        if self.size() <= FEW_KEYS {
            self.entries().position(|entry| entry.0 == key)
        } else {
            self.search(key, atoms).ok()
        }
    }

    #[inline(always)]
    pub fn get(self, key: Term, atoms: &AtomTable) -> Option<Term> {
        self.find(key, atoms).map(|index| self.entry(index).1)
    }
}
