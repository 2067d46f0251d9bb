//! A posted constraint: its kind, its constants and its variables.

use plc_ir::{Term, atom};

use super::Solver;
use super::record::Record;
use super::variable::{Event, Var};
use crate::core::Core;

/// The epoch in which it was queued and has not run since, zero, or [`DEAD`].
const STAMP: usize = 0;
/// The [`Kind`], plus [`EXACT`].
const KIND: usize = 1;
const DATA: usize = 2;
/// The goal to show for it, if that cannot be told from its kind. `[]` shows nothing.
const GOAL: usize = 3;
const VARIABLES: usize = 4;

const DEAD: i64 = DESCRIBED - 1;
/// The stamp of one that is dead because it has been turned into a goal.
const DESCRIBED: i64 = plc_ir::term::MAX_SMALL_INT;
/// It has met an integer that is too large for a domain, and now works on values alone.
const EXACT: i64 = 16;

/// Up to `Member`, the first variable is the truth of the constraint, 0 or 1.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub(crate) enum Kind {
    Equal,
    Unequal,
    AtMost,
    /// `AtMost`, with the coefficients 1 and -1.
    Difference,
    Function,
    Member,
    Different,
    Element,
    Count,
    Table,
    Circuit,
    Cumulative,
    Distinct,
}

impl Kind {
    pub(crate) fn is_linear(self) -> bool {
        self <= Kind::Difference
    }
}

pub(crate) enum Outcome {
    /// Running it again would change nothing.
    Stable,
    /// What it has narrowed may let it narrow more.
    Unsure,
    /// It holds whatever values the variables take.
    Entailed,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Propagator(Record);

impl Propagator {
    #[inline(always)]
    pub(crate) fn at(field: Term) -> Propagator {
        Propagator(Record::at(field))
    }

    pub(crate) fn of(term: Term) -> Option<Propagator> {
        (term.as_compound()?.name() == atom!("$propagator")).then(|| Propagator::at(term.deref()))
    }

    pub(crate) fn term(self) -> Term {
        self.0.term()
    }

    #[inline(always)]
    pub(crate) fn kind(self) -> Kind {
        match self.0.int(KIND) & (EXACT - 1) {
            0 => Kind::Equal,
            1 => Kind::Unequal,
            2 => Kind::AtMost,
            3 => Kind::Difference,
            4 => Kind::Function,
            5 => Kind::Member,
            6 => Kind::Different,
            7 => Kind::Element,
            8 => Kind::Count,
            9 => Kind::Table,
            10 => Kind::Circuit,
            11 => Kind::Cumulative,
            _ => Kind::Distinct,
        }
    }

    /// Also that it is not exact.
    #[inline(always)]
    pub(crate) fn is_difference(self) -> bool {
        self.0.int(KIND) == Kind::Difference as i64
    }

    #[inline(always)]
    pub(crate) fn is_costly(self) -> bool {
        (Kind::Table as i64..EXACT).contains(&self.0.int(KIND))
    }

    #[inline(always)]
    pub(crate) fn is_exact(self) -> bool {
        self.0.int(KIND) >= EXACT
    }

    pub(crate) fn set_exact(self, m: &mut Core) {
        self.0.set(m, KIND, Term::small(self.0.int(KIND) | EXACT));
    }

    #[inline(always)]
    pub(crate) fn data(self) -> Term {
        self.0.get(DATA)
    }

    pub(crate) fn set_data(self, m: &mut Core, data: Term) {
        self.0.set(m, DATA, data);
    }

    pub(crate) fn goal(self) -> Term {
        self.0.get(GOAL).deref()
    }

    #[inline(always)]
    pub(crate) fn variable(self, index: usize) -> Var {
        Var::at(self.0.get(VARIABLES + index))
    }

    #[inline(always)]
    pub(crate) fn variables(self) -> impl ExactSizeIterator<Item = Var> + Clone {
        self.variables_from(0)
    }

    #[inline(always)]
    pub(crate) fn variables_from(self, first: usize) -> impl ExactSizeIterator<Item = Var> + Clone {
        self.0.fields(VARIABLES + first).iter().map(|&field| Var::at(field))
    }

    pub(crate) fn replace(self, m: &mut Core, old: Var, new: Var) {
        for index in (0..self.variables().len()).filter(|&index| self.variable(index) == old) {
            self.0.set(m, VARIABLES + index, new.0.term());
        }
    }

    /// Marks it as queued if it `has_work`, unless it is so already or is dead.
    #[inline(always)]
    pub(crate) fn enlist(self, epoch: i64, has_work: bool) -> bool {
        let stamp = self.0.int(STAMP);
        let is_new = has_work & (stamp < epoch);
        self.0.overwrite(STAMP, std::hint::select_unpredictable(is_new, epoch, stamp));
        is_new
    }

    #[inline(always)]
    pub(crate) fn dismiss(self) {
        self.0.overwrite(STAMP, 0);
    }

    #[inline(always)]
    pub(crate) fn is_dead(self) -> bool {
        self.0.int(STAMP) >= DEAD
    }

    #[inline]
    pub(crate) fn kill(self, m: &mut Core) {
        self.0.set(m, STAMP, Term::small(DEAD));
    }

    pub(crate) fn is_described(self) -> bool {
        self.0.int(STAMP) == DESCRIBED
    }

    pub(crate) fn set_described(self, m: &mut Core) {
        self.0.set(m, STAMP, Term::small(DESCRIBED));
    }
}

impl Solver<'_> {
    /// Makes and queues a propagator that watches each variable for an event.
    pub(super) fn add(&mut self, kind: Kind, data: Term, goal: Term, watched: &[(Var, Event)]) -> Propagator {
        let variables: Vec<Term> = watched.iter().map(|(x, _)| x.0.term()).collect();
        let head = [Term::small(0), Term::small(kind as i64), data, goal];
        let propagator = Propagator(Record::new(self.m, atom!("$propagator"), &[&head, &variables]));
        if kind != Kind::Different {
            for &(x, event) in watched.iter().filter(|(x, _)| !x.is_fixed()) {
                x.watch(self.m, event, propagator);
            }
            self.schedule(propagator);
        }
        propagator
    }
}
