//! The changes to a domain, and whom they wake.

use plc_ir::{Tag, Term, atom};

use super::propagator::Propagator;
use super::ranges::{INF, LIMIT, Range, SUP, flatten, intersection};
use super::record::{Record, int};
use super::variable::{BASE, Event, Exclusion, HI, HOLES, LO, MASK_WIDTH, Var, range_reaching};
use super::{Narrowed, Solver, Stop, require};

impl Solver<'_> {
    #[inline(always)]
    pub(super) fn at_least(&mut self, x: Var, bound: i128) -> Narrowed {
        if bound <= x.lo().max(-LIMIT - 1).into() {
            return Ok(());
        }
        self.has_overflowed |= bound > LIMIT.into();
        self.raise_lo(x, bound.min((LIMIT + 1).into()) as i64)
    }

    #[inline(always)]
    pub(super) fn at_most(&mut self, x: Var, bound: i128) -> Narrowed {
        if bound >= x.hi().min(LIMIT + 1).into() {
            return Ok(());
        }
        self.has_overflowed |= bound < (-LIMIT).into();
        self.lower_hi(x, bound.max((-LIMIT - 1).into()) as i64)
    }

    #[inline(never)]
    pub(super) fn within(&mut self, x: Var, (lo, hi): (i128, i128)) -> Narrowed {
        self.at_least(x, lo)?;
        self.at_most(x, hi)
    }

    fn raise_lo(&mut self, x: Var, bound: i64) -> Narrowed {
        require(bound <= x.hi())?;
        let lo = x.at_or_above(bound);
        if lo == x.lo() {
            return Ok(());
        }
        x.0.set(self.m, LO, Term::small(lo));
        self.narrowed(x, true, false)
    }

    fn lower_hi(&mut self, x: Var, bound: i64) -> Narrowed {
        require(bound >= x.lo())?;
        let hi = x.at_or_below(bound);
        if hi == x.hi() {
            return Ok(());
        }
        x.0.set(self.m, HI, Term::small(hi));
        self.narrowed(x, false, true)
    }

    /// `value` must be within [`LIMIT`].
    pub(super) fn fix(&mut self, x: Var, value: i64) -> Narrowed {
        require(x.contains(value))?;
        if x.is_fixed() {
            return Ok(());
        }
        self.set_bounds(x, (value, value))
    }

    fn set_bounds(&mut self, x: Var, (lo, hi): Range) -> Narrowed {
        let (lo_moves, hi_moves) = (lo != x.lo(), hi != x.hi());
        if lo_moves {
            x.0.set(self.m, LO, Term::small(lo));
        }
        if hi_moves {
            x.0.set(self.m, HI, Term::small(hi));
        }
        self.narrowed(x, lo_moves, hi_moves)
    }

    /// It leaves in a value that is beyond [`LIMIT`].
    #[inline(always)]
    pub(super) fn remove(&mut self, x: Var, value: i64) -> Narrowed {
        if x.contains(value) { self.remove_member(x, value) } else { Ok(()) }
    }

    fn remove_member(&mut self, x: Var, value: i64) -> Narrowed {
        let (lo, hi) = (x.lo(), x.hi());
        if value.abs() > LIMIT {
            return Ok(());
        } else if value == lo {
            return self.raise_lo(x, value + 1);
        } else if value == hi {
            return self.lower_hi(x, value - 1);
        }
        let holes = x.0.get(HOLES);
        if holes.tag() == Tag::Int && x.may_have_holes() {
            x.0.set(self.m, HOLES, Term::small(int(holes) | 1 << (value - x.0.int(BASE))));
        } else if x.is_narrow() {
            self.set_mask(x, (lo, hi), x.bits() & !(1 << (value - lo)));
        } else {
            self.split_range(x, value);
        }
        self.narrowed(x, false, false)
    }

    fn split_range(&mut self, x: Var, value: i64) {
        let whole = [x.0.get(LO), x.0.get(HI)];
        let bounds = x.range_bounds().unwrap_or(&whole);
        let (before, after) = bounds.split_at(range_reaching(bounds, value));
        let pieces = [after[0], Term::small(value - 1), Term::small(value + 1), after[1]];
        let kept = if int(after[0]) < value { 0 } else { 2 }..if value < int(after[1]) { 4 } else { 2 };
        let ranges = Record::new(self.m, atom!(".."), &[before, &pieces[kept], &after[2..]]);
        x.0.set(self.m, HOLES, ranges.term());
    }

    fn set_mask(&mut self, x: Var, (lo, hi): Range, members: u64) {
        x.0.set(self.m, BASE, Term::small(lo));
        x.0.set(self.m, HOLES, Term::small((!members & ((2 << (hi - lo)) - 1)) as i64));
    }

    /// Keeps only the members of `allowed`.
    pub(super) fn restrict(&mut self, x: Var, allowed: &[Range]) -> Narrowed {
        if let &[(first, last)] = allowed {
            return self.within(x, (first.into(), last.into()));
        }
        let before = x.ranges();
        let after = intersection(&before, allowed);
        let (lo, hi) = (after.first().ok_or(Stop)?.0, after.last().ok_or(Stop)?.1);
        if after == before {
            return Ok(());
        }
        if hi - lo < MASK_WIDTH {
            let bits = after.iter().map(|&(first, last)| (2 << (last - lo)) - (1 << (first - lo))).sum();
            self.set_mask(x, (lo, hi), bits);
        } else {
            let ranges = Record::new(self.m, atom!(".."), &[&flatten(&after)]);
            x.0.set(self.m, HOLES, ranges.term());
        }
        self.set_bounds(x, (lo, hi))
    }

    #[inline(always)]
    fn narrowed(&mut self, x: Var, lo_moved: bool, hi_moved: bool) -> Narrowed {
        if x.is_fixed() {
            return self.now_fixed(x);
        }
        if x.lo() == INF || x.hi() == SUP {
            let Some(left) = self.infinite_changes_left.checked_sub(1) else { return Ok(()) };
            self.infinite_changes_left = left;
        }
        self.has_narrowed = true;
        if lo_moved {
            self.wake(x, Event::Lo);
        }
        if hi_moved {
            self.wake(x, Event::Hi);
        }
        if lo_moved || hi_moved {
            self.wake(x, Event::Bounds);
        }
        self.wake(x, Event::Any);
        Ok(())
    }

    #[inline(always)]
    fn wake(&mut self, x: Var, event: Event) {
        for propagator in x.watchers(event) {
            self.schedule(propagator);
        }
    }

    #[inline(never)]
    fn now_fixed(&mut self, x: Var) -> Narrowed {
        self.has_narrowed = true;
        if x.exclusions().next().is_some() {
            self.agenda.fixed.push(x);
        }
        for event in Event::ALL {
            self.wake(x, event);
        }
        let (term, value) = (x.term(), x.0.get(LO));
        match self.m.attributes(term).and_then(|chain| chain.args_of(atom!("att"))) {
            // The only hook would tell the solver what it knows.
            Some([_, attribute, Term::NIL]) if attribute == x.0.term() => {
                self.m.bind_plainly(term, value, self.m.boundary());
                Ok(())
            }
            _ => require(self.m.unify(term, value)),
        }
    }

    /// Carries out the exclusions of a fixed variable.
    #[inline(never)]
    pub(super) fn exclude_value(&mut self, x: Var) -> Narrowed {
        let value = x.lo();
        for exclusion in x.exclusions() {
            match exclusion {
                Exclusion::Pair(other, offset) => self.remove(other, value + offset)?,
                Exclusion::Group(group) => self.exclude_from_group(group, x, value)?,
            }
        }
        Ok(())
    }

    /// Which variables still have the value is hard to predict, so they are found with no branch on that.
    #[inline(always)]
    fn exclude_from_group(&mut self, group: Propagator, x: Var, value: i64) -> Narrowed {
        for first in (0..group.variables().len()).step_by(u64::BITS as usize) {
            let mut having = 0u64;
            for (index, other) in group.variables_from(first).take(u64::BITS as usize).enumerate() {
                having |= u64::from(other.contains(value) & (other != x)) << index;
            }
            while having != 0 {
                self.remove(group.variable(first + having.trailing_zeros() as usize), value)?;
                having &= having - 1;
            }
        }
        Ok(())
    }
}
