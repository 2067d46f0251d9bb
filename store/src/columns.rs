//! The parts of a head that an index hashes together.

use plc_ir::Term;
use plc_ir::pvm::{Clause, term_key};
use plc_ir::term::TAG_BITS;
use smallvec::{SmallVec, smallvec};

use super::key::{ArgSet, Head, arity_of, mix, positions};

/// A deep column hashes this many keys at most, so a cyclic term does no harm.
const DEEP_KEYS: usize = 64;

/// Inner columns are among this many subterms of as many arguments.
const INNER: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
#[repr(C)]
pub(super) struct Columns {
    /// Arguments, by their constant or functor.
    pub args: ArgSet,
    /// Those of `args` that are hashed with everything inside them.
    pub deep: ArgSet,
    /// A byte for each of `args`: its direct subterms that are hashed too.
    pub inner: u64,
}

#[derive(Default)]
struct Hasher(u64);

impl Hasher {
    /// Neighbouring integers and atoms get neighbouring buckets, which spares cache misses.
    #[inline(always)]
    fn add(&mut self, key: Option<u64>) -> Option<u64> {
        const NEAR: u64 = 31 << TAG_BITS;
        let (far, near) = (key? & !NEAR, key? & NEAR);
        self.0 = mix(mix(!self.0) ^ far).wrapping_add(near >> TAG_BITS);
        key
    }

    #[inline(always)]
    fn finish(self) -> u32 {
        (self.0 as u32).max(1)
    }
}

impl Columns {
    /// The hash of a head that has a variable in these columns.
    pub(crate) const OPEN: u32 = 0;

    /// One argument, in as much depth as helps.
    pub(crate) fn whole(position: usize) -> Columns {
        Columns { args: 1 << position, deep: 1 << position, inner: 0 }
    }

    /// Every column that a call has a value for. A deep one may still hold a variable.
    #[inline(always)]
    pub(crate) fn offered(args: &[Term], bound: ArgSet) -> Columns {
        let mut offer = Columns { args: bound, deep: 0, inner: 0 };
        for position in positions(bound) {
            let Some(compound) = args[position].as_compound() else { continue };
            offer.deep |= 1 << position;
            if position < INNER {
                for (index, subterm) in compound.args().take(INNER).enumerate() {
                    offer.inner |= u64::from(!subterm.is_var()) << (position * INNER + index);
                }
            }
        }
        offer
    }

    pub(crate) fn union(self, other: Columns) -> Columns {
        Columns {
            args: self.args | other.args,
            deep: self.deep | other.deep,
            inner: self.inner | other.inner,
        }
    }

    /// Each column by itself, the cheapest to hash first.
    pub(crate) fn singles(self) -> impl Iterator<Item = Columns> {
        let shallow = positions(self.args).map(|position| Columns { args: 1 << position, deep: 0, inner: 0 });
        let inner =
            positions(self.inner).map(|bit| Columns { args: 1 << (bit / INNER), deep: 0, inner: 1 << bit });
        shallow.chain(inner).chain(positions(self.deep).map(Columns::whole))
    }

    #[inline]
    pub(crate) fn hash_clause(self, clause: Clause) -> u32 {
        self.try_hash_clause(clause).map_or(Self::OPEN, Hasher::finish)
    }

    #[inline(always)]
    pub(crate) fn hash_call(self, args: &[Term]) -> u32 {
        self.try_hash_call(args).map_or(Self::OPEN, Hasher::finish)
    }

    #[inline(always)]
    fn is_deep(self, position: usize) -> bool {
        self.deep >> position & 1 == 1
    }

    /// The hashed subterms of an argument that has `arity` of them.
    #[inline(always)]
    fn subterms(self, position: usize, arity: usize) -> impl Iterator<Item = usize> {
        let set = self.inner.checked_shr((position * INNER) as u32).unwrap_or(0);
        positions(set & ((1 << arity.min(INNER)) - 1))
    }

    #[inline(always)]
    fn try_hash_clause(self, clause: Clause) -> Option<Hasher> {
        let (mut hasher, mut head) = (Hasher::default(), Head::new(clause));
        // The terms that lie between the reader and the argument at `next_position`.
        let (mut unread, mut next_position) = (0, 0);
        for position in positions(self.args) {
            head.skip(unread + position - next_position);
            next_position = position + 1;
            let arity = arity_of(Some(hasher.add(head.take())?));
            unread = arity;
            if self.is_deep(position) {
                for _ in 0..DEEP_KEYS {
                    let Some(others) = unread.checked_sub(1) else { break };
                    unread = others + arity_of(Some(hasher.add(head.take())?));
                }
                continue;
            }
            for index in self.subterms(position, arity) {
                let from_here = arity - index;
                head.skip(unread - from_here);
                unread = from_here - 1 + arity_of(Some(hasher.add(head.take())?));
            }
        }
        Some(hasher)
    }

    #[inline(always)]
    fn try_hash_call(self, args: &[Term]) -> Option<Hasher> {
        let mut hasher = Hasher::default();
        for position in positions(self.args) {
            hasher.add(term_key(args[position]))?;
            if self.deep | self.inner != 0 {
                self.hash_subterms(&mut hasher, position, args[position])?;
            }
        }
        Some(hasher)
    }

    fn hash_subterms(self, hasher: &mut Hasher, position: usize, term: Term) -> Option<()> {
        let Some(compound) = term.as_compound() else { return Some(()) };
        if !self.is_deep(position) {
            let mut subterms = self.subterms(position, compound.arity());
            return subterms.try_for_each(|index| hasher.add(term_key(compound.arg(index))).map(drop));
        }
        let mut unread: SmallVec<[Term; 16]> = smallvec![];
        let mut parent = Some(compound);
        for _ in 0..DEEP_KEYS {
            if let Some(parent) = parent {
                unread.extend(parent.args().take(DEEP_KEYS).rev());
            }
            let Some(term) = unread.pop() else { break };
            hasher.add(term_key(term))?;
            parent = term.as_compound();
        }
        Some(())
    }
}
