//! Constraints over integers: the solver behind `library(clpfd)`.
//!
//! Domains and propagators are terms on the heap, changed by trailed assignment, so backtracking,
//! copying and the collector need to know nothing about them. A [`Solver`] lives for one call of a
//! built-in, during which nothing is collected.

mod binding;
mod builtins;
mod describe;
mod distinct;
mod exact;
mod expression;
mod functions;
mod globals;
mod linear;
mod narrow;
mod propagator;
mod ranges;
mod record;
mod reify;
mod search;
mod variable;

use plc_ir::Term;

pub(super) use self::builtins::BUILTINS;
use self::propagator::{Kind, Outcome, Propagator};
pub(crate) use self::search::select;
use self::variable::Var;
use crate::core::Core;
use crate::core::error::{Exception, Result};
use crate::core::memory::Holder;
use crate::core::terms::is_acyclic;
use crate::execution::Resident;
use crate::machine::Machine;

pub(super) fn set_up(_: &mut Machine) {}

/// How many changes to infinite domains one propagation follows up. `X #> Y, Y #> X, X #> 0` would
/// otherwise never end.
const INFINITE_CHANGES: u32 = 20_000;
/// How many propagators run between two looks for an interrupt or a due collection.
const RUNS_BETWEEN_POLLS: u32 = 1 << 14;
/// A walk over a constraint that takes this many steps checks that it can end.
const STEPS_BEFORE_CYCLE_CHECK: usize = 1000;

/// The work that a propagation has left. It means nothing between two propagations.
#[derive(Default)]
pub(crate) struct Agenda {
    /// Counts propagations. A propagator that bears the current number is already queued.
    epoch: i64,
    /// Variables whose value has yet to be taken from those that must differ from them.
    fixed: Vec<Var>,
    /// The cheap propagators, and those that run only when no cheap one is left.
    queues: [Queue; 2],
}

impl Holder for Agenda {}
impl Resident for Agenda {}

/// First in, first out. Pushing is the solver's commonest step, and cheaper here than in a ring.
#[derive(Default)]
struct Queue {
    items: Vec<Propagator>,
    next: usize,
}

impl Queue {
    const MAX_SPENT: usize = 1024;

    /// It takes no branch on `is_wanted`, which is hard to predict.
    #[inline(always)]
    fn push_if(&mut self, propagator: Propagator, is_wanted: bool) {
        let length = self.items.len();
        self.items.push(propagator);
        self.items.truncate(length + usize::from(is_wanted));
    }

    fn clear(&mut self) {
        self.items.clear();
        self.next = 0;
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Propagator> {
        if self.next > Self::MAX_SPENT && self.next > self.items.len() / 2 {
            self.items.drain(..std::mem::take(&mut self.next));
        }
        let first = *self.items.get(self.next)?;
        self.next += 1;
        Some(first)
    }

    fn waiting(&self) -> &[Propagator] {
        &self.items[self.next..]
    }
}

/// The constraints have no solution, or [`Solver::error`] is set.
pub(crate) struct Stop;

pub(crate) type Narrowed<T = ()> = std::result::Result<T, Stop>;

fn require(condition: bool) -> Narrowed {
    if condition { Ok(()) } else { Err(Stop) }
}

pub(crate) struct Solver<'m> {
    m: &'m mut Core,
    agenda: &'m mut Agenda,
    error: Option<Exception>,
    /// Whether the running propagator has narrowed a domain.
    has_narrowed: bool,
    /// Whether the running propagator has found that a value lies beyond what domains can hold.
    has_overflowed: bool,
    infinite_changes_left: u32,
}

/// Lets `post` add constraints, and draws their consequences.
#[inline]
fn constrain(machine: &mut Machine, post: impl FnOnce(&mut Solver) -> Narrowed) -> Result<bool> {
    let (agenda, core) = machine.resident();
    let mut solver = Solver::new(agenda, core);
    let posted = post(&mut solver);
    solver.finish(posted)
}

impl<'m> Solver<'m> {
    fn new(agenda: &'m mut Agenda, m: &'m mut Core) -> Solver<'m> {
        agenda.epoch += 1;
        agenda.fixed.clear();
        agenda.queues.iter_mut().for_each(Queue::clear);
        let infinite_changes_left = INFINITE_CHANGES;
        Solver { m, agenda, error: None, has_narrowed: false, has_overflowed: false, infinite_changes_left }
    }

    fn finish(mut self, posted: Narrowed) -> Result<bool> {
        let holds = posted.and_then(|()| self.propagate()).is_ok();
        self.error.map_or(Ok(holds), Err)
    }

    #[cold]
    fn raise(&mut self, error: impl FnOnce(&mut Core) -> Exception) -> Stop {
        self.error = Some(error(self.m));
        Stop
    }

    fn list(&mut self, list: Term) -> Narrowed<Vec<Term>> {
        self.m.want_list(list).map_err(|error| self.raise(|_| error))
    }

    fn too_large(&mut self) -> Stop {
        self.raise(|m| m.representation_error("clpfd_domain_bound"))
    }

    /// Refuses a term whose walk would not end, or not fit in memory.
    fn want_walkable(&mut self, term: Term) -> Narrowed {
        if !is_acyclic(term) {
            return Err(self.raise(|m| m.representation_error("acyclic_term")));
        }
        self.m.check_unfolded_size(term).map_err(|error| self.raise(|_| error))
    }

    #[inline(always)]
    fn schedule(&mut self, propagator: Propagator) {
        let has_work = !propagator.is_difference() || linear::difference_has_work(propagator);
        let is_new = propagator.enlist(self.agenda.epoch, has_work);
        let [cheap, costly] = &mut self.agenda.queues;
        if propagator.is_costly() {
            costly.push_if(propagator, is_new)
        } else {
            cheap.push_if(propagator, is_new)
        }
    }

    fn propagate(&mut self) -> Narrowed {
        let mut runs = 0u32;
        loop {
            while let Some(variable) = self.agenda.fixed.pop() {
                self.exclude_value(variable)?;
            }
            runs = runs.wrapping_add(1);
            if runs.is_multiple_of(RUNS_BETWEEN_POLLS) && self.m.needs_poll() {
                self.suspend();
                return Ok(());
            }
            let [cheap, costly] = &mut self.agenda.queues;
            let Some(propagator) = cheap.pop().or_else(|| costly.pop()) else { return Ok(()) };
            if !propagator.is_dead() {
                self.run(propagator)?;
            }
        }
    }

    #[inline(always)]
    fn run(&mut self, propagator: Propagator) -> Narrowed {
        (self.has_narrowed, self.has_overflowed) = (false, false);
        let outcome = match propagator.kind() {
            Kind::Member => self.member(propagator),
            Kind::Function if propagator.is_exact() => self.exact_function(propagator),
            _ if propagator.is_exact() => self.exact_linear(propagator),
            Kind::Difference => self.difference(propagator),
            Kind::Equal | Kind::Unequal | Kind::AtMost => self.linear(propagator),
            Kind::Function => self.function(propagator),
            Kind::Distinct => self.distinct(propagator),
            Kind::Different => Ok(Outcome::Stable),
            Kind::Element => self.element(propagator),
            Kind::Table => self.table(propagator),
            Kind::Count => self.count(propagator),
            Kind::Circuit => self.circuit(propagator),
            Kind::Cumulative => self.cumulative(propagator),
        }?;
        propagator.dismiss();
        match outcome {
            _ if self.has_overflowed && !propagator.is_exact() => self.make_exact(propagator)?,
            Outcome::Entailed => propagator.kill(self.m),
            Outcome::Unsure if self.has_narrowed => self.schedule(propagator),
            _ => {}
        }
        Ok(())
    }

    /// Leaves the rest of the work to a woken goal, before which the machine polls.
    #[cold]
    fn suspend(&mut self) {
        let waiting: Vec<Term> =
            self.agenda.queues.iter().flat_map(Queue::waiting).map(|queued| queued.term()).collect();
        let arguments = [self.m.heap.list(&waiting), Term::small(self.infinite_changes_left.into())];
        let goal = self.m.compound("resume", &arguments);
        self.m.wake(goal);
    }

    /// Takes up what [`Solver::suspend`] left.
    pub(crate) fn resume(&mut self, waiting: Term, infinite_changes_left: Term) -> Narrowed {
        self.infinite_changes_left = infinite_changes_left.as_small().ok_or(Stop)? as u32;
        for term in self.list(waiting)? {
            self.schedule(Propagator::of(term).ok_or(Stop)?);
        }
        Ok(())
    }
}
