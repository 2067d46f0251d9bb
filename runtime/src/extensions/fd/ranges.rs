//! Sets of integers as ascending, separate ranges, and their notation `1..3 \/ 5`.

use plc_ir::{Term, View, atom};

use super::{Narrowed, Solver};
use crate::core::Core;

/// The bounds that stand for no bound.
pub(crate) const SUP: i64 = plc_ir::term::MAX_SMALL_INT;
pub(crate) const INF: i64 = -SUP;
/// The largest magnitude that a domain tells apart. `LIMIT + 1..SUP` is every integer above it.
pub(crate) const LIMIT: i64 = SUP - 2;

/// The first and the last member.
pub(crate) type Range = (i64, i64);

/// The least range that domains can hold and that includes `first..=last`.
pub(crate) fn covering(first: i128, last: i128) -> Range {
    let limit = i128::from(LIMIT);
    let first = if first < -limit { INF } else { first.min(limit + 1) as i64 };
    (first, if last > limit { SUP } else { last.max(-limit - 1) as i64 })
}

/// Sorts and joins ranges that are in any order and may overlap.
pub(crate) fn union(mut ranges: Vec<Range>) -> Vec<Range> {
    ranges.sort_unstable();
    ranges.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1 + 1;
        if touches {
            kept.1 = kept.1.max(next.1);
        }
        touches
    });
    ranges
}

pub(crate) fn intersection(mut left: &[Range], mut right: &[Range]) -> Vec<Range> {
    let mut common = Vec::new();
    while let ([one, after_one @ ..], [other, after_other @ ..]) = (left, right) {
        let (first, last) = (one.0.max(other.0), one.1.min(other.1));
        if first <= last {
            common.push((first, last));
        }
        if one.1 < other.1 { left = after_one } else { right = after_other }
    }
    common
}

pub(crate) fn complement(ranges: &[Range]) -> Vec<Range> {
    let (mut gaps, mut next) = (Vec::new(), INF);
    for &(first, last) in ranges {
        if first > next {
            gaps.push((next, first - 1));
        }
        next = last + 1;
    }
    gaps.extend((next <= SUP).then_some((next, SUP)));
    gaps
}

/// The bounds of the ranges, in order.
pub(crate) fn flatten(ranges: &[Range]) -> Vec<Term> {
    ranges.iter().flat_map(|&(first, last)| [Term::small(first), Term::small(last)]).collect()
}

pub(crate) fn bound_term(bound: i64) -> Term {
    match bound {
        INF => atom!("inf").into(),
        SUP => atom!("sup").into(),
        _ => Term::small(bound),
    }
}

/// The notation for a set that is not empty.
pub(crate) fn domain_term(m: &mut Core, ranges: &[Range]) -> Term {
    let mut domain = None;
    for &(first, last) in ranges {
        let part = if first == last && ranges.len() > 1 {
            Term::small(first)
        } else {
            m.heap.compound(atom!(".."), &[bound_term(first), bound_term(last)])
        };
        domain = Some(domain.map_or(part, |before| m.heap.compound(atom!("\\/"), &[before, part])));
    }
    domain.unwrap_or(Term::NIL)
}

impl Solver<'_> {
    pub(super) fn parse_domain(&mut self, domain: Term) -> Narrowed<Vec<Range>> {
        self.want_walkable(domain)?;
        let (mut ranges, mut pending) = (Vec::new(), vec![domain]);
        while let Some(part) = pending.pop() {
            if let Some([left, right]) = part.args_of(atom!("\\/")) {
                pending.extend([right, left]);
                continue;
            }
            let [first, last] = part.args_of(atom!("..")).unwrap_or([part, part]);
            let range = (self.parse_bound(first, INF, domain)?, self.parse_bound(last, SUP, domain)?);
            ranges.extend((range.0 <= range.1).then_some(range));
        }
        Ok(union(ranges))
    }

    fn parse_bound(&mut self, bound: Term, endless: i64, domain: Term) -> Narrowed<i64> {
        match bound.view() {
            View::Int(value) if value.abs() <= LIMIT => Ok(value),
            View::Int(_) | View::Big(_) => Err(self.too_large()),
            View::Var(_) => Err(self.raise(Core::instantiation_error)),
            _ if bound.deref() == bound_term(endless) => Ok(endless),
            _ => Err(self.raise(|m| m.domain_error("clpfd_domain", domain))),
        }
    }
}
