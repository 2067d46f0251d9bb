//! The parts of a head that an index hashes together.

use std::collections::VecDeque;

use plc_ir::Term;
use plc_ir::pvm::{Clause, term_key};
use plc_ir::term::TAG_BITS;
use smallvec::{SmallVec, smallvec};

use super::key::{ArgSet, Head, arity_of, mix, positions};

/// How many keys of a whole argument may be hashed. There is always a bound, so a cyclic term does
/// no harm, and the least that tells the clauses apart is chosen.
const WHOLE_KEYS: [u64; 3] = [64, 1 << 10, 1 << 16];

const MAX_PATHS: usize = 3;

/// The way to a subterm: the position of an argument in the low byte, and above it a digit for each
/// step down, which counts from one. Zero is no path.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
#[repr(transparent)]
struct Path(u64);

impl Path {
    const DIGIT_BITS: usize = 4;
    const MAX_STEP: usize = (1 << Self::DIGIT_BITS) - 1;
    const MAX_DEPTH: usize = (u64::BITS as usize - 8) / Self::DIGIT_BITS;

    fn below(self, depth: usize, index: usize) -> Path {
        Path(self.0 | (index as u64 + 1) << (8 + depth * Self::DIGIT_BITS))
    }

    #[inline(always)]
    fn position(self) -> usize {
        usize::from(self.0 as u8)
    }

    /// The index of the subterm at each step.
    #[inline(always)]
    fn steps(self) -> impl Iterator<Item = usize> {
        let digits =
            std::iter::successors(Some(self.0 as usize >> 8), |digits| Some(digits >> Self::DIGIT_BITS));
        digits.map_while(|digits| (digits & Self::MAX_STEP).checked_sub(1))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
#[repr(C)]
pub(super) struct Columns {
    /// Arguments, by their constant or functor.
    pub args: ArgSet,
    /// Those of `args` that are hashed with what is inside them, up to `whole_keys` keys each.
    whole: ArgSet,
    whole_keys: u64,
    /// Subterms of `args`, each hashed with the functors on the way to it.
    paths: [Path; MAX_PATHS],
}

/// How far into a call to look for columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// Direct subterms, and the start of whole arguments.
    Near,
    Far,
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

    fn argument(position: usize) -> Columns {
        Columns { args: 1 << position, ..Columns::default() }
    }

    fn whole(position: usize, whole_keys: u64) -> Columns {
        Columns { whole: 1 << position, whole_keys, ..Columns::argument(position) }
    }

    /// The ways to index one argument that a call may give whole.
    pub(crate) fn for_any_value(position: usize) -> Vec<Columns> {
        vec![Columns::argument(position), Columns::whole(position, WHOLE_KEYS[0])]
    }

    /// Each column that a call has a value for, the cheapest to hash first.
    pub(crate) fn of_call(args: &[Term], bound: ArgSet, reach: Reach) -> Vec<Columns> {
        let (max_depth, max_paths, sizes) = match reach {
            Reach::Near => (1, 24, &WHOLE_KEYS[..1]),
            Reach::Far => (Path::MAX_DEPTH, 96, &WHOLE_KEYS[..]),
        };
        let mut columns: Vec<Columns> = positions(bound).map(Columns::argument).collect();
        let limit = columns.len() + max_paths;
        let mut parents: VecDeque<_> =
            positions(bound).map(|position| (Path(position as u64), 0, args[position])).collect();
        while let Some((path, depth, parent)) = parents.pop_front().filter(|_| columns.len() < limit) {
            let Some(parent) = parent.as_compound().filter(|_| depth < max_depth) else { continue };
            for (index, subterm) in
                parent.args().take(Path::MAX_STEP).enumerate().filter(|(_, term)| !term.is_var())
            {
                let mut column = Columns::argument(path.position());
                column.paths[0] = path.below(depth, index);
                columns.push(column);
                parents.push_back((column.paths[0], depth + 1, subterm));
            }
        }
        let compounds = positions(bound).filter(|&position| args[position].as_compound().is_some());
        let wholes = sizes
            .iter()
            .flat_map(|&keys| compounds.clone().map(move |position| Columns::whole(position, keys)));
        columns.extend(wholes.filter(|whole| whole.hash_call(args) != Self::OPEN));
        columns
    }

    /// Both together, unless that takes too many paths.
    pub(crate) fn union(self, other: Columns) -> Option<Columns> {
        let mut paths = self.paths;
        for path in other.paths().filter(|path| !self.paths.contains(path)) {
            *paths.iter_mut().find(|free| **free == Path::default())? = path;
        }
        let whole_keys = self.whole_keys.max(other.whole_keys);
        Some(Columns { args: self.args | other.args, whole: self.whole | other.whole, whole_keys, paths })
    }

    #[inline]
    pub(crate) fn hash_clause(&self, clause: Clause) -> u32 {
        self.try_hash_clause(clause).map_or(Self::OPEN, Hasher::finish)
    }

    #[inline(always)]
    pub(crate) fn hash_call(&self, args: &[Term]) -> u32 {
        if !self.args.is_power_of_two() || self.whole | self.paths[0].0 != 0 {
            return self.hash_several(args);
        }
        let mut hasher = Hasher::default();
        let key = hasher.add(term_key(args[self.args.trailing_zeros() as usize]));
        key.map_or(Self::OPEN, |_| hasher.finish())
    }

    #[inline(never)]
    fn hash_several(&self, args: &[Term]) -> u32 {
        self.try_hash_call(args).map_or(Self::OPEN, Hasher::finish)
    }

    #[inline(always)]
    fn is_whole(&self, position: usize) -> bool {
        self.whole >> position & 1 == 1
    }

    #[inline(always)]
    fn paths(&self) -> impl Iterator<Item = Path> {
        self.paths.into_iter().take_while(|&path| path != Path::default())
    }

    #[inline(always)]
    fn try_hash_clause(&self, clause: Clause) -> Option<Hasher> {
        let (mut hasher, mut head) = (Hasher::default(), Head::new(clause));
        // The terms that lie between the reader and the argument at `next_position`.
        let (mut unread, mut next_position) = (0, 0);
        for position in positions(self.args) {
            head.skip(unread + position - next_position);
            next_position = position + 1;
            unread = arity_of(Some(hasher.add(head.take())?));
            for _ in 0..if self.is_whole(position) { self.whole_keys } else { 0 } {
                let Some(others) = unread.checked_sub(1) else { break };
                unread = others + arity_of(Some(hasher.add(head.take())?));
            }
        }
        for path in self.paths() {
            let mut head = Head::new(clause);
            head.skip(path.position());
            let mut arity = arity_of(head.take());
            // A path that leads out of a term ends there, as it does in any term that unifies with it.
            for index in path.steps() {
                if index >= arity {
                    break;
                }
                head.skip(index);
                arity = arity_of(Some(hasher.add(head.take())?));
            }
        }
        Some(hasher)
    }

    #[inline(always)]
    fn try_hash_call(&self, args: &[Term]) -> Option<Hasher> {
        let mut hasher = Hasher::default();
        for position in positions(self.args) {
            hasher.add(term_key(args[position]))?;
            if self.is_whole(position) {
                self.hash_subterms(&mut hasher, args[position])?;
            }
        }
        for path in self.paths() {
            let mut term = args[path.position()];
            for index in path.steps() {
                let Some(parent) = term.as_compound().filter(|parent| index < parent.arity()) else { break };
                term = parent.arg(index);
                hasher.add(term_key(term))?;
            }
        }
        Some(hasher)
    }

    fn hash_subterms(&self, hasher: &mut Hasher, term: Term) -> Option<()> {
        let mut unread: SmallVec<[(plc_ir::Compound, usize); 16]> = smallvec![];
        unread.extend(term.as_compound().filter(|parent| parent.arity() > 0).map(|parent| (parent, 0)));
        for _ in 0..self.whole_keys {
            let Some((parent, index)) = unread.pop() else { break };
            if index + 1 < parent.arity() {
                unread.push((parent, index + 1));
            }
            let term = parent.arg(index);
            hasher.add(term_key(term))?;
            if let Some(parent) = term.as_compound().filter(|parent| parent.arity() > 0) {
                unread.push((parent, 0));
            }
        }
        Some(())
    }
}
