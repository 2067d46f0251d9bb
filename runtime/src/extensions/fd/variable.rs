//! A constrained variable: its domain, and the propagators that watch it.

use plc_ir::{Tag, Term, View, atom};

use super::propagator::Propagator;
use super::ranges::{INF, LIMIT, Range, SUP, covering};
use super::record::{Record, int};
use super::{Narrowed, Solver};
use crate::core::Core;
use crate::core::memory::PRIVATE_ATTRIBUTE;
use crate::core::memory::links;

const TERM: usize = 0;
pub(crate) const LO: usize = 1;
pub(crate) const HI: usize = 2;
/// Which values between the bounds are missing. It is zero for none, a mask of them that starts at
/// [`BASE`], or a record with the bounds of the ranges that remain. What it says of values outside
/// [`LO`] and [`HI`] does not count.
pub(crate) const HOLES: usize = 3;
pub(crate) const BASE: usize = 4;
/// A chain of [`Exclusion`]s.
pub(crate) const EXCLUSIONS: usize = 5;
const WATCHERS: usize = 6;
const FIELDS: usize = WATCHERS + Event::ALL.len();
const _: () = assert!(FIELDS == PRIVATE_ATTRIBUTE.arity());

/// The number of values that a mask covers.
pub(crate) const MASK_WIDTH: i64 = 60;
/// An infinite bound in wide arithmetic: it is still beyond [`LIMIT`] when divided by any bound.
pub(crate) const ENDLESS: i128 = 1 << 125;

/// What a propagator waits for. Fixing a variable counts as all of them.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    Fixed,
    Lo,
    Hi,
    Bounds,
    Any,
}

impl Event {
    pub(crate) const ALL: [Event; 5] = [Event::Fixed, Event::Lo, Event::Hi, Event::Bounds, Event::Any];
}

/// What fixing a variable rules out at once, with no propagator queued.
#[derive(Clone, Copy)]
pub(crate) enum Exclusion {
    /// Its value plus an offset, for another variable.
    Pair(Var, i64),
    /// Its value, for the other variables of a propagator.
    Group(Propagator),
}

/// The `clpfd` attribute of a variable. An integer in a constraint gets one as well.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Var(pub Record);

impl Var {
    fn new(m: &mut Core, term: Term, (lo, hi): Range) -> Var {
        let domain = [term, Term::small(lo), Term::small(hi), Term::small(0), Term::small(0)];
        Var(Record::new(m, atom!("$fd"), &[&domain, &[Term::NIL; FIELDS - EXCLUSIONS]]))
    }

    #[inline(always)]
    pub(crate) fn at(field: Term) -> Var {
        Var(Record::at(field))
    }

    #[inline(always)]
    pub(crate) fn from_attribute(attribute: Term) -> Option<Var> {
        let is_ours = attribute.as_compound()?.functor() == PRIVATE_ATTRIBUTE;
        is_ours.then(|| Var::at(attribute.deref()))
    }

    /// The attribute of a dereferenced term, if it is a constrained variable.
    #[inline(always)]
    pub(crate) fn of(m: &Core, term: Term) -> Option<Var> {
        let chain = m.attributes(term)?;
        match chain.args_of(atom!("att")) {
            Some([module, value, _]) if module == atom!("clpfd").into() => Var::from_attribute(value),
            _ => Var::in_chain(chain),
        }
    }

    #[cold]
    fn in_chain(chain: Term) -> Option<Var> {
        let [_, value, _] = links(Some(chain)).find(|link| link[0].deref() == atom!("clpfd").into())?;
        Var::from_attribute(value)
    }

    /// The variable as the program sees it, or its value.
    #[inline(always)]
    pub(crate) fn term(self) -> Term {
        self.0.get(TERM).deref()
    }

    #[inline(always)]
    pub(crate) fn lo(self) -> i64 {
        self.0.int(LO)
    }

    #[inline(always)]
    pub(crate) fn hi(self) -> i64 {
        self.0.int(HI)
    }

    #[inline(always)]
    pub(crate) fn bounds(self) -> (i128, i128) {
        widen((self.lo(), self.hi()))
    }

    #[inline(always)]
    pub(crate) fn value(self) -> Option<i64> {
        self.is_fixed().then(|| self.lo())
    }

    #[inline(always)]
    pub(crate) fn is_fixed(self) -> bool {
        self.0.get(LO) == self.0.get(HI)
    }

    #[inline(always)]
    pub(crate) fn is_finite(self) -> bool {
        self.lo() != INF && self.hi() != SUP
    }

    /// Whether every value is too large for a domain.
    pub(crate) fn is_beyond_limit(self) -> bool {
        self.lo() > LIMIT || self.hi() < -LIMIT
    }

    #[inline(always)]
    pub(crate) fn is_narrow(self) -> bool {
        self.hi() - self.lo() < MASK_WIDTH
    }

    #[inline(always)]
    pub(crate) fn may_have_holes(self) -> bool {
        self.0.get(HOLES) != Term::small(0)
    }

    /// The bounds of the ranges, if the holes are kept that way.
    #[inline(always)]
    pub(crate) fn range_bounds<'a>(self) -> Option<&'a [Term]> {
        let holes = self.0.get(HOLES);
        (holes.tag() != Tag::Int).then(|| Record::at(holes).fields(0))
    }

    /// The mask of holes, from `value` up.
    #[inline(always)]
    fn holes_from(self, value: i64) -> u64 {
        (self.0.int(HOLES) as u64).wrapping_shr(value.wrapping_sub(self.0.int(BASE)) as u32)
    }

    /// The values of a narrow domain, as bits that start at its lower bound.
    #[inline]
    pub(crate) fn bits(self) -> u64 {
        match self.range_bounds() {
            None => !self.holes_from(self.lo()) & ((2 << (self.hi() - self.lo())) - 1),
            Some(_) => self.values().fold(0, |bits, value| bits | 1 << (value - self.lo())),
        }
    }

    #[inline(always)]
    pub(crate) fn contains(self, value: i64) -> bool {
        let is_within = (self.lo() <= value) & (value <= self.hi());
        match self.range_bounds() {
            // One branch rather than three, since the outcome is hard to predict.
            None => is_within & (self.holes_from(value) & 1 == 0),
            Some(bounds) => is_within && int(bounds[range_reaching(bounds, value)]) <= value,
        }
    }

    /// The least member from `value` on, which must lie within the bounds.
    #[inline(always)]
    pub(crate) fn at_or_above(self, value: i64) -> i64 {
        let Some(bounds) = self.range_bounds() else {
            return value + i64::from(self.holes_from(value).trailing_ones());
        };
        value.max(int(bounds[range_reaching(bounds, value)]))
    }

    /// The greatest member up to `value`, which must lie within the bounds.
    #[inline]
    pub(crate) fn at_or_below(self, value: i64) -> i64 {
        let Some(bounds) = self.range_bounds() else {
            let holes = (self.0.int(HOLES) as u64).wrapping_shl((63 - (value - self.0.int(BASE))) as u32);
            return value - i64::from(holes.leading_ones());
        };
        let range = range_reaching(bounds, value);
        if int(bounds[range]) <= value { value } else { int(bounds[range - 1]) }
    }

    /// The members in ascending order. The domain may shrink on the way.
    pub(crate) fn values(self) -> impl Iterator<Item = i64> {
        std::iter::successors(Some(self.lo()), move |&value| {
            (value < self.hi()).then(|| self.at_or_above(self.lo().max(value + 1)))
        })
    }

    pub(crate) fn ranges(self) -> Vec<Range> {
        let (lo, hi) = (self.lo(), self.hi());
        match self.range_bounds() {
            Some(bounds) => {
                let clipped = bounds.chunks(2).map(|range| (int(range[0]).max(lo), int(range[1]).min(hi)));
                clipped.filter(|range| range.0 <= range.1).collect()
            }
            None if self.may_have_holes() => {
                let (mut ranges, mut bits) = (Vec::new(), self.bits());
                while bits != 0 {
                    let first = bits.trailing_zeros();
                    let end = first + (bits >> first).trailing_ones();
                    ranges.push((lo + i64::from(first), lo + i64::from(end) - 1));
                    bits &= u64::MAX << end;
                }
                ranges
            }
            None => vec![(lo, hi)],
        }
    }

    /// The number of members, if that is finite.
    #[inline]
    pub(crate) fn size(self) -> i64 {
        let (lo, hi) = (self.lo(), self.hi());
        match self.range_bounds() {
            Some(bounds) => {
                bounds.chunks(2).map(|range| (int(range[1]).min(hi) - int(range[0]).max(lo) + 1).max(0)).sum()
            }
            None if self.may_have_holes() => self.bits().count_ones().into(),
            None => hi - lo + 1,
        }
    }

    #[inline(always)]
    pub(crate) fn watchers(self, event: Event) -> impl Iterator<Item = Propagator> {
        let mut rest = self.0.get(WATCHERS + event as usize);
        std::iter::from_fn(move || {
            let first;
            (first, rest) = (rest.tag() == Tag::List).then(|| rest.as_cons())??;
            Some(Propagator::at(first))
        })
    }

    pub(crate) fn all_watchers(self) -> impl Iterator<Item = Propagator> {
        Event::ALL.into_iter().flat_map(move |event| self.watchers(event))
    }

    /// The propagators that wait for any event, and are not entailed.
    pub(crate) fn propagators(self) -> Vec<Propagator> {
        self.all_watchers().filter(|propagator| !propagator.is_dead()).collect()
    }

    pub(crate) fn watch(self, m: &mut Core, event: Event, propagator: Propagator) {
        let field = WATCHERS + event as usize;
        let watchers = m.heap.cons(propagator.term(), self.0.get(field));
        self.0.set(m, field, watchers);
    }

    #[inline(always)]
    pub(crate) fn exclusions(self) -> impl Iterator<Item = Exclusion> {
        let mut rest = self.0.get(EXCLUSIONS);
        std::iter::from_fn(move || {
            let link = (rest.tag() == Tag::Struct).then(|| Record::at(rest))?;
            rest = link.get(2);
            Some(if link.get(1) == Term::NIL {
                Exclusion::Group(Propagator::at(link.get(0)))
            } else {
                Exclusion::Pair(Var::at(link.get(0)), link.int(1))
            })
        })
    }

    pub(crate) fn add_exclusion(self, m: &mut Core, exclusion: Exclusion) {
        let (target, offset) = match exclusion {
            Exclusion::Pair(other, offset) => (other.0.term(), Term::small(offset)),
            Exclusion::Group(group) => (group.term(), Term::NIL),
        };
        let link = m.heap.compound(atom!("\\="), &[target, offset, self.0.get(EXCLUSIONS)]);
        self.0.set(m, EXCLUSIONS, link);
    }

    /// Marks a variable whose exclusions have been described, or handed to another.
    pub(crate) fn retire(self, m: &mut Core) {
        self.0.set(m, EXCLUSIONS, atom!("true").into());
    }

    pub(crate) fn is_retired(self) -> bool {
        self.0.get(EXCLUSIONS) == atom!("true").into()
    }
}

#[inline(always)]
pub(crate) fn widen((lo, hi): Range) -> (i128, i128) {
    (if lo == INF { -ENDLESS } else { lo.into() }, if hi == SUP { ENDLESS } else { hi.into() })
}

/// The position of the first range that does not end before `value`.
#[inline]
pub(crate) fn range_reaching(bounds: &[Term], value: i64) -> usize {
    bounds.partition_point(|&bound| int(bound) < value) & !1
}

impl Solver<'_> {
    /// The variable for a term that must be a variable or an integer.
    pub(super) fn variable(&mut self, term: Term) -> Narrowed<Var> {
        let term = term.deref();
        match term.view() {
            View::Var(_) => Ok(Var::of(self.m, term).unwrap_or_else(|| self.adopt(term, (INF, SUP)))),
            View::Int(value) => Ok(Var::new(self.m, term, covering(value.into(), value.into()))),
            View::Big(big) => {
                let side = if big.to_integer() < 0.into() { -ENDLESS } else { ENDLESS };
                Ok(Var::new(self.m, term, covering(side, side)))
            }
            _ => Err(self.raise(|m| m.type_error("integer", term))),
        }
    }

    pub(super) fn constant(&mut self, value: i64) -> Var {
        Var::new(self.m, Term::small(value), (value, value))
    }

    /// A new variable, with more than one value.
    pub(super) fn auxiliary(&mut self, range: Range) -> Var {
        let term = self.m.heap.var();
        self.adopt(term, range)
    }

    fn adopt(&mut self, term: Term, range: Range) -> Var {
        let variable = Var::new(self.m, term, range);
        self.attach(term, variable);
        variable
    }

    pub(super) fn attach(&mut self, term: Term, variable: Var) {
        self.m.set_attribute(term, atom!("clpfd").into(), variable.0.term());
        variable.0.set(self.m, TERM, term.deref());
    }
}
