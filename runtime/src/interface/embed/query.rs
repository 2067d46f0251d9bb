//! Queries: lazy, limited in time, and able to pause.

use std::marker::PhantomData;
use std::time::{Duration, Instant};

use corosensei::{Coroutine, CoroutineResult};
use plc_ir::{Term, atom};
use serde::de::DeserializeOwned;

use super::from_term::from_term;
use super::to_term::ToTerm;
use super::{Arguments, Error, Result, Session};
use crate::core::memory::Handle;
use crate::execution::hosting::Stop;
use crate::execution::{self, NativeStack};
use crate::machine::Machine;

type Solving = Coroutine<(), (), crate::core::error::Result<bool>, NativeStack>;

/// The solutions of a goal, each computed when it is asked for. Dropping it cuts the rest.
///
/// With one [`Out`](crate::Out) among the arguments, `T` is read from that. With several, `T` is a
/// tuple or a struct of them in order. An error is the last item.
///
/// ```
/// use plc_runtime::{Out, Program};
///
/// let mut engine = Program::empty().engine()?;
/// let numbers: Vec<u32> = engine.query("between", (1, "inf", Out)).take(3).collect::<Result<_, _>>()?;
/// assert_eq!(numbers, [1, 2, 3]);
/// # Ok::<(), plc_runtime::Error>(())
/// ```
#[must_use = "a query does nothing until a solution is asked for"]
pub struct Query<'e, T> {
    /// A paused query holds a reference to the machine on the engine's own stack.
    machine: *mut Machine,
    /// None inside a Rust predicate, where the limits are the outer query's.
    session: Option<&'e mut Session>,
    open: Option<Open>,
    /// What went wrong before the goal could run.
    error: Option<Error>,
    borrow: PhantomData<&'e mut Machine>,
    solution: PhantomData<fn() -> T>,
}

struct Open {
    query: execution::Query,
    outputs: Handle,
    paused: Option<Solving>,
}

/// How one slice of a query ended.
#[derive(Clone, PartialEq, Debug)]
pub enum Slice<T> {
    /// With a solution.
    Solution(T),
    /// With no more solutions.
    Done,
    /// With its time. The next slice goes on from there.
    Paused,
}

impl<'e, T> Query<'e, T> {
    pub(super) fn new(
        machine: &'e mut Machine,
        session: Option<&'e mut Session>,
        name: &str,
        arguments: &impl Arguments,
    ) -> Self {
        let mut query =
            Query { machine, session, open: None, error: None, borrow: PhantomData, solution: PhantomData };
        query.error = query.start(name, arguments).err();
        if query.error.is_some() {
            _ = query.close();
        }
        query
    }

    /// The machine, which this query has borrowed.
    fn machine(&mut self) -> &'e mut Machine {
        // SAFETY: the borrow lasts as long as the query, no two results of this are in use at
        // once, and Prolog only runs while neither is.
        unsafe { &mut *self.machine }
    }

    fn start(&mut self, name: &str, arguments: &impl Arguments) -> Result<()> {
        let m = self.machine();
        if let Some(session) = &mut self.session {
            session.begin(m)?;
        }
        // The goal is built inside the query, so that closing it gives the memory back.
        let query = m.open_query(Term::NIL).map_err(|exception| m.host_error(exception))?;
        let outputs = m.root(Term::NIL);
        self.open = Some(Open { query, outputs, paused: None });
        m.building(|m| {
            let mut converter = ToTerm::new(m);
            let goal = converter.goal(name, arguments)?;
            let vars = converter.outputs;
            let result = if let [only] = vars[..] { only } else { m.heap.list(&vars) };
            m.unroot(outputs);
            m.root(result);
            m.regs.args[0] = goal;
            Ok(())
        })
    }

    /// Runs Prolog within what is left of the time limit.
    fn timed<R>(&mut self, run: impl FnOnce(&mut Self) -> R) -> R {
        let m = self.machine();
        let Some(started) = self.session.as_mut().and_then(|session| session.start_clock(m)) else {
            return run(self);
        };
        let result = run(self);
        let m = self.machine();
        if let Some(session) = &mut self.session {
            session.stop_clock(m, started);
        }
        result
    }

    /// `None` if the slice ended first.
    fn solve(&mut self, slice: Option<Duration>) -> Option<crate::core::error::Result<bool>> {
        let (pointer, m) = (self.machine, self.machine());
        let open = self.open.as_mut().expect("the query is open");
        let end =
            slice.filter(|_| self.session.is_some()).and_then(|slice| Instant::now().checked_add(slice));
        if end.is_none() && open.paused.is_none() {
            return Some(m.next_solution(&mut open.query));
        }
        if let Err(exception) = m.start_timer() {
            return Some(Err(exception));
        }
        let session = self.session.as_mut().expect("only an outermost query pauses");
        let mut solving = open.paused.take().unwrap_or_else(|| {
            let mut query = open.query.resumed();
            let stack = NativeStack(m.memory.whole_native_stack().reopen_end());
            let mut solving = Coroutine::with_stack(stack, move |yielder, ()| {
                // SAFETY: the query that owns this coroutine has borrowed the machine.
                unsafe { (*pointer).hosting.pause = Some((Instant::now(), yielder)) };
                yielder.suspend(());
                // SAFETY: likewise.
                unsafe { &mut *pointer }.next_solution(&mut query)
            });
            solving.resume(());
            // SAFETY: likewise.
            session.yielder = unsafe { (*pointer).hosting.pause }.map(|(_, yielder)| yielder);
            solving
        });
        let m = self.machine();
        m.hosting.pause = end.zip(self.session.as_ref().and_then(|session| session.yielder));
        m.set_alarm();
        let outcome = solving.resume(());
        self.machine().hosting.pause = None;
        match outcome {
            CoroutineResult::Yield(()) => {
                self.open.as_mut()?.paused = Some(solving);
                None
            }
            CoroutineResult::Return(solved) => {
                self.session.as_mut()?.yielder = None;
                Some(solved)
            }
        }
    }

    /// Cuts and undoes the query. An error is from a clean-up handler, or from writing its output.
    fn close(&mut self) -> Result<()> {
        if self.open.as_ref().is_some_and(|open| open.paused.is_some()) {
            self.machine().interrupter().cancel();
            while self.solve(None).is_none() {}
        }
        let Some(open) = self.open.take() else { return Ok(()) };
        self.machine().unroot(open.outputs);
        let result = self.timed(|this| {
            let m = this.machine();
            let closed = m.cut_query(&open.query).map_err(|exception| m.host_error(exception));
            m.discard_query(open.query);
            closed
        });
        let m = self.machine();
        result.and(self.session.as_mut().map_or(Ok(()), |session| session.end(m)))
    }

    /// The first solution, with any error from cutting the others.
    pub(super) fn first(mut self) -> Result<Option<T>>
    where
        T: DeserializeOwned,
    {
        let solution = self.next().transpose()?;
        self.close().map(|()| solution)
    }
}

impl<T: DeserializeOwned> Query<'_, T> {
    /// Works toward the next solution for about `slice`, and pauses if that is not enough.
    ///
    /// A pause waits for a running built-in, Rust predicate or garbage collection to finish. Inside a
    /// Rust predicate a query never pauses.
    ///
    /// ```
    /// use std::time::Duration;
    /// use plc_runtime::{Out, Program, Slice};
    ///
    /// let mut engine = Program::empty().engine()?;
    /// engine.consult("count(N) :- aggregate_all(count, between(1, 100000, _), N).")?;
    /// let mut query = engine.query::<u32>("count", (Out,));
    /// let mut slice = Slice::Paused;
    /// while slice == Slice::Paused {
    ///     slice = query.next_within(Duration::from_millis(1))?;
    /// }
    /// assert_eq!(slice, Slice::Solution(100_000));
    /// # Ok::<(), plc_runtime::Error>(())
    /// ```
    pub fn next_within(&mut self, slice: Duration) -> Result<Slice<T>> {
        self.advance(Some(slice))
    }

    fn advance(&mut self, slice: Option<Duration>) -> Result<Slice<T>> {
        let Some(outputs) = self.open.as_ref().map(|open| open.outputs) else {
            return self.error.take().map_or(Ok(Slice::Done), Err);
        };
        let Some(solved) = self.timed(|this| this.solve(slice)) else { return Ok(Slice::Paused) };
        let m = self.machine();
        let outcome = match solved {
            Ok(true) => m.building(|m| from_term(m, m.rooted(outputs))).map(Slice::Solution),
            other => {
                // The outputs have been backtracked over.
                m.unroot(outputs);
                m.root(atom!("[]").into());
                other.map(|_| Slice::Done).map_err(|exception| m.host_error(exception))
            }
        };
        if matches!(outcome, Ok(Slice::Solution(_))) {
            return outcome;
        }
        let closed = self.close();
        outcome.and_then(|done| closed.map(|()| done))
    }
}

impl<T: DeserializeOwned> Iterator for Query<'_, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        match self.advance(None) {
            Ok(Slice::Solution(solution)) => Some(Ok(solution)),
            Ok(Slice::Done | Slice::Paused) => None,
            Err(error) => Some(Err(error)),
        }
    }
}

impl<T> Drop for Query<'_, T> {
    fn drop(&mut self) {
        _ = self.close();
    }
}

impl Session {
    /// Prepares for an outermost query, or for anything else that runs Prolog.
    pub(super) fn begin(&mut self, m: &mut Machine) -> Result<()> {
        if self.yielder.is_some() {
            return Err(Error::Start("a paused query of this engine was leaked".into()));
        }
        m.take_cancellation();
        self.time_left = self.time_limit;
        if self.time_limit.is_some() {
            m.start_timer().map_err(|exception| m.host_error(exception))?;
        }
        Ok(())
    }

    pub(super) fn start_clock(&mut self, m: &mut Machine) -> Option<Instant> {
        let left = self.time_left.filter(|_| m.hosting.stop.is_none())?;
        let now = Instant::now();
        m.hosting.deadline = now.checked_add(left);
        m.set_alarm();
        Some(now)
    }

    pub(super) fn stop_clock(&mut self, m: &mut Machine, started: Instant) {
        self.time_left = self.time_left.map(|left| left.saturating_sub(started.elapsed()));
        // An alarm that is still set finds nothing due.
        m.hosting.deadline = m.hosting.deadline.filter(|_| m.hosting.stop.is_some());
    }

    /// Tidies up after it, and lets a panic of a Rust predicate go on.
    pub(super) fn end(&mut self, m: &mut Machine) -> Result<()> {
        m.hosting.deadline = None;
        m.hosting.generators.clear();
        let stop = m.hosting.stop.take();
        m.take_cancellation();
        if let Some(Stop::Panicked(payload)) = stop
            && !std::thread::panicking()
        {
            std::panic::resume_unwind(payload);
        }
        // Queries too short to poll would otherwise never reclaim their atoms.
        if m.needs_poll() {
            m.poll(0).map_err(|exception| m.host_error(exception))?;
        }
        let output = m.streams.user_output();
        m.streams.flush(output).map_err(Error::other)
    }
}
