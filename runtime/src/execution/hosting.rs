//! What a Rust host adds to a machine: predicates of its own, and a say in when a query stops.

use std::any::Any;
use std::rc::Rc;
use std::time::{Duration, Instant};

use corosensei::Yielder;
use plc_ir::Term;

use crate::core::error::{Exception, Result};
use crate::core::memory::Handle;
use crate::machine::Machine;

/// The clean-up handlers of a stopped query may run for this many ticks. Counting ticks as they are
/// seen keeps a thread that the system has put aside from losing them all at once.
const GRACE_TICKS: u32 = 20;
const TICK: Duration = Duration::from_millis(1);

/// A stop waits for this many calls of a set-up or clean-up goal, which is enough for those of the
/// library to get between a state and its handler.
const HELD_CALLS: u32 = 16;

/// A Rust predicate. It gets its goal, and says whether that holds or gives its solutions.
pub(crate) type Foreign = Rc<dyn Fn(&mut Machine, Handle) -> Result<Answer>>;
/// Gives the argument list of each solution in turn.
pub(crate) type Generator = Box<dyn FnMut(&mut Machine) -> Result<Option<Term>>>;

#[cfg_attr(not(feature = "embed"), expect(dead_code, reason = "only a host makes answers"))]
pub(crate) enum Answer {
    Holds(bool),
    Solutions(Generator),
}

/// Why a query is being ended from outside. It unwinds as a halt does, so `catch/3` cannot stop it.
#[cfg_attr(not(feature = "embed"), expect(dead_code, reason = "only a host looks at the reason"))]
pub(crate) enum Stop {
    Cancelled,
    OutOfTime,
    /// A sandboxed program holds ever more, although it has been told that memory is short.
    OutOfMemory,
    /// A Rust predicate panicked. The panic goes on once no Prolog is in between.
    Panicked(Box<dyn Any + Send>),
}

#[derive(Default)]
pub(crate) struct Hosting {
    pub predicates: Vec<Foreign>,
    /// Those of the engine that is running. Each is `None` once closed, and while it runs.
    pub generators: Vec<Option<Generator>>,
    pub deadline: Option<Instant>,
    pub stop: Option<Stop>,
    grace_ticks: u32,
    /// How many polls in a row have found signals held.
    held_polls: u32,
    /// Whether the library is putting back a state of the engine, which nothing may cut short.
    pub(super) is_undoing: bool,
    /// When the slice ends, and how to get back to the host then.
    pub pause: Option<(Instant, *const Yielder<(), ()>)>,
    /// How many Rust predicates are running. A pause would suspend them too, so it waits.
    pub foreign_depth: usize,
}

impl Hosting {
    pub(crate) fn next_alarm(&self) -> Option<Instant> {
        self.deadline.into_iter().chain(self.pause.map(|(time, _)| time)).min()
    }
}

impl Machine {
    /// Ends the query, however it is nested and whatever it catches.
    pub(crate) fn stop_query(&mut self, reason: Stop) -> Exception {
        if self.hosting.stop.is_none() {
            self.hosting.stop = Some(reason);
            self.hosting.deadline = Some(Instant::now() + TICK);
            self.hosting.grace_ticks = GRACE_TICKS;
            self.hosting.held_polls = 0;
            // With no timer the handlers merely go unlimited.
            _ = self.start_timer();
        }
        self.set_alarm();
        Exception::Halt(1)
    }

    /// Called from a poll when a signal has been raised, even while signals are held.
    pub(super) fn heed_host(&mut self) -> Result<()> {
        if let Some((time, yielder)) = self.hosting.pause
            && self.hosting.foreign_depth == 0
            && time <= Instant::now()
        {
            // SAFETY: a pause is only set while the coroutine that owns the yielder is running this.
            unsafe { (*yielder).suspend(()) };
        }
        let is_held = self.control.signals.are_held() && self.hosting.stop.is_none();
        self.hosting.held_polls = if is_held { self.hosting.held_polls.saturating_add(1) } else { 0 };
        if self.hosting.is_undoing || (1..=HELD_CALLS).contains(&self.hosting.held_polls) {
            return Ok(());
        }
        if self.take_cancellation() {
            return Err(self.stop_query(Stop::Cancelled));
        }
        if self.hosting.deadline.is_some_and(|deadline| deadline <= Instant::now()) {
            if self.hosting.stop.is_none() || self.hosting.grace_ticks == 0 {
                return Err(self.stop_query(Stop::OutOfTime));
            }
            self.hosting.grace_ticks -= 1;
            self.hosting.deadline = Some(Instant::now() + TICK);
            self.set_alarm();
        }
        Ok(())
    }
}
