//! `all_distinct/1`: keeps only the values that occur in some matching of variables with values.
//!
//! Given one matching, a value is *loose* if it is unmatched or its variable can move to a loose
//! one. Any other value is used up by a group of variables with no value to spare, and is open
//! only to those that can pass their own on round a cycle (Régin, 1994).

use super::propagator::{Outcome, Propagator};
use super::ranges::union;
use super::variable::Var;
use super::{Narrowed, Solver, require};

const NONE: usize = usize::MAX;

/// Sets of value numbers, each `width` words long.
struct Sets {
    words: Vec<u64>,
    width: usize,
}

impl Sets {
    #[inline(always)]
    fn has(&self, set: usize, value: usize) -> bool {
        self.words[set * self.width + value / 64] >> (value % 64) & 1 != 0
    }

    #[inline(always)]
    fn insert(&mut self, set: usize, value: usize) {
        self.words[set * self.width + value / 64] |= 1 << (value % 64);
    }

    /// The least value that is in `set` and not in `without`.
    #[inline(always)]
    fn first_outside(&self, set: usize, without: usize) -> Option<usize> {
        (0..self.width).find_map(|word| {
            let bits = self.words[set * self.width + word] & !self.words[without * self.width + word];
            (bits != 0).then(|| word * 64 + bits.trailing_zeros() as usize)
        })
    }

    #[inline(always)]
    fn add_all(&mut self, set: usize, from: usize) {
        for word in 0..self.width {
            self.words[set * self.width + word] |= self.words[from * self.width + word];
        }
    }

    #[inline(always)]
    fn clear(&mut self, set: usize) {
        (0..self.width).for_each(|word| self.words[set * self.width + word] = 0);
    }
}

/// How values are numbered: by their distance from `first`, or else by their place in `sparse`.
struct Numbering {
    first: i64,
    sparse: Vec<i64>,
    count: usize,
}

impl Numbering {
    fn of(variables: &[Var]) -> Numbering {
        let first = variables.iter().map(|x| x.lo()).min().unwrap_or(0);
        let count = (variables.iter().map(|x| x.hi()).max().unwrap_or(0) - first + 1) as usize;
        if count <= 64.max(4 * variables.len()) {
            return Numbering { first, sparse: Vec::new(), count };
        }
        let ranges = union(variables.iter().flat_map(|x| x.ranges()).collect());
        let sparse: Vec<i64> = ranges.into_iter().flat_map(|(first, last)| first..=last).collect();
        Numbering { first, count: sparse.len(), sparse }
    }

    fn number(&self, value: i64) -> usize {
        if self.sparse.is_empty() {
            (value - self.first) as usize
        } else {
            self.sparse.partition_point(|&v| v < value)
        }
    }

    fn value(&self, number: usize) -> i64 {
        self.sparse.get(number).copied().unwrap_or(self.first + number as i64)
    }
}

impl Solver<'_> {
    /// The values of fixed variables are already gone from the others.
    #[inline(never)]
    pub(super) fn distinct(&mut self, propagator: Propagator) -> Narrowed<Outcome> {
        let unknown = propagator.variables().filter(|x| !x.is_fixed());
        let count = unknown.clone().count() as i64;
        // A variable with a value for each of the others, and one more, never competes.
        let mut scarce = Vec::with_capacity(count as usize);
        scarce.extend(unknown.clone().filter(|x| x.is_finite() && x.size() < count));
        if scarce.len() < 2 {
            return Ok(Outcome::Stable);
        }
        let numbering = Numbering::of(&scarce);
        let used_up = match numbering.count.div_ceil(64) {
            1 => self.prune_unmatchable(&scarce, &numbering, 1),
            width => self.prune_unmatchable(&scarce, &numbering, width),
        }?;
        if !used_up.is_empty() {
            let mut scarce = scarce.into_iter().peekable();
            for x in propagator.variables().filter(|x| scarce.next_if_eq(x).is_none() && !x.is_fixed()) {
                used_up.iter().try_for_each(|&value| self.remove(x, value))?;
            }
        }
        Ok(Outcome::Stable)
    }

    /// Returns the values that are not loose.
    #[inline(always)]
    fn prune_unmatchable(
        &mut self,
        variables: &[Var],
        numbering: &Numbering,
        width: usize,
    ) -> Narrowed<Vec<i64>> {
        // A domain for each variable, what each can reach, and two sets to work with.
        let count = variables.len();
        let (taken, seen) = (2 * count, 2 * count + 1);
        let mut sets = Sets { words: vec![0; (2 * count + 2) * width], width };
        for (index, x) in variables.iter().enumerate() {
            if width == 1 && numbering.sparse.is_empty() && x.is_narrow() {
                sets.words[index] = x.bits() << numbering.number(x.lo());
            } else {
                x.values().for_each(|value| sets.insert(index, numbering.number(value)));
            }
        }

        let mut numbers = vec![NONE; 3 * count + numbering.count];
        let (matched, rest) = numbers.split_at_mut(count);
        let (parent, rest) = rest.split_at_mut(count);
        let (queue, owner) = rest.split_at_mut(count);
        for root in 0..count {
            // A search by breadth for a variable that can move to a value that is not taken.
            sets.clear(seen);
            let (mut next, mut end, mut index) = (0, 0, root);
            let mut value = loop {
                if let Some(free) = sets.first_outside(index, taken) {
                    break free;
                }
                while let Some(value) = sets.first_outside(index, seen) {
                    sets.insert(seen, value);
                    (queue[end], parent[owner[value]]) = (owner[value], index);
                    end += 1;
                }
                require(next < end)?;
                (index, next) = (queue[next], next + 1);
            };
            sets.insert(taken, value);
            while value != NONE {
                owner[value] = index;
                value = std::mem::replace(&mut matched[index], value);
                index = parent[index];
            }
        }

        let reach = |index: usize| count + index;
        for index in 0..count {
            sets.add_all(reach(index), index);
        }
        for (via, &value) in matched.iter().enumerate() {
            for index in 0..count {
                if sets.has(reach(index), value) {
                    sets.add_all(reach(index), reach(via));
                }
            }
        }
        let mut used_up = Vec::new();
        for (holder, &number) in matched.iter().enumerate() {
            if sets.first_outside(reach(holder), taken).is_none() {
                let value = numbering.value(number);
                used_up.push(value);
                for (index, &x) in variables.iter().enumerate() {
                    if sets.has(index, number) && !sets.has(reach(holder), matched[index]) {
                        self.remove(x, value)?;
                    }
                }
            }
        }
        Ok(used_up)
    }
}
