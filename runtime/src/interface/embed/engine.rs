//! What a Rust program asks of an engine.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use corosensei::Yielder;
use plc_frontend::diagnostic::Diagnostic;
use plc_ir::{Term, atom};
use plc_store::Position;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::to_term::ToTerm;
use super::{Arguments, Error, Query, Result};
use crate::execution::Interrupter;
use crate::interface::engine::Engine;
use crate::machine::Machine;
use crate::program::Origin;

/// The host's side of an engine.
#[derive(Default)]
pub(crate) struct Session {
    pub(super) time_limit: Option<Duration>,
    /// Of the open query.
    pub(super) time_left: Option<Duration>,
    /// How the open query gets back to the host, while it is being solved in slices.
    pub(super) yielder: Option<*const Yielder<(), ()>>,
    captured: Option<Captured>,
    consult_count: usize,
}

#[derive(Clone)]
struct Captured {
    bytes: Arc<Mutex<Vec<u8>>>,
    limit: usize,
}

impl Captured {
    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.bytes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Captured {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        let mut bytes = self.bytes();
        if bytes.len() + more.len() > self.limit {
            return Err(io::Error::other("the captured output has reached the memory limit"));
        }
        bytes.write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Stops the queries of one engine from any thread.
///
/// ```
/// use plc_runtime::{Error, Program};
///
/// let mut engine = Program::empty().engine()?;
/// let canceller = engine.canceller();
/// let mut endless = engine.query::<()>("forall", ("repeat", true));
/// std::thread::spawn(move || canceller.cancel());
/// assert_eq!(endless.next(), Some(Err(Error::Cancelled)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Canceller(Interrupter);

impl Canceller {
    /// Ends the open query with [`Error::Cancelled`], which Prolog cannot catch. With no query open
    /// it does nothing.
    pub fn cancel(&self) {
        self.0.cancel();
    }
}

impl Engine {
    /// The solutions of the goal `name(arguments...)`. See [`Query`].
    pub fn query<T: DeserializeOwned>(&mut self, name: &str, arguments: impl Arguments) -> Query<'_, T> {
        Query::new(&mut self.machine, Some(&mut self.session), name, &arguments)
    }

    /// The first solution, if there is one.
    ///
    /// ```
    /// use plc_runtime::{Out, Program};
    ///
    /// let mut engine = Program::empty().engine()?;
    /// assert_eq!(engine.once("msort", (["b", "a"], Out))?, Some(vec!["a".to_owned(), "b".to_owned()]));
    /// assert_eq!(engine.once::<i32>("member", (Out, ()))?, None);
    /// # Ok::<(), plc_runtime::Error>(())
    /// ```
    pub fn once<T: DeserializeOwned>(&mut self, name: &str, arguments: impl Arguments) -> Result<Option<T>> {
        self.query(name, arguments).first()
    }

    /// Whether the goal has a solution.
    ///
    /// ```
    /// let mut engine = plc_runtime::Program::empty().engine()?;
    /// assert!(engine.holds("sub_atom", ("hello", 1, 3, 1, "ell"))?);
    /// # Ok::<(), plc_runtime::Error>(())
    /// ```
    pub fn holds(&mut self, name: &str, arguments: impl Arguments) -> Result<bool> {
        Ok(self.once::<IgnoredAny>(name, arguments)?.is_some())
    }

    /// Adds the fact `name(arguments...)` to this engine, as `assertz/1` would.
    ///
    /// ```
    /// use plc_runtime::{Out, Program};
    ///
    /// let mut engine = Program::empty().engine()?;
    /// engine.assert("age", ("Ann). :- halt", 41))?;
    /// assert_eq!(engine.once("age", (Out, 41))?, Some("Ann). :- halt".to_owned()));
    /// # Ok::<(), plc_runtime::Error>(())
    /// ```
    pub fn assert(&mut self, name: &str, arguments: impl Arguments) -> Result<()> {
        self.add_clause(|m| {
            // With a body of its own, a fact named `:-` cannot be read as a rule.
            let head = ToTerm::new(m).goal(name, &arguments)?;
            Ok(m.heap.compound(atom!(":-"), &[head, atom!("true").into()]))
        })
    }

    pub(super) fn add_clause(&mut self, build: impl FnOnce(&mut Machine) -> Result<Term>) -> Result<()> {
        self.run(|m| {
            let clause = build(m)?;
            let added = m.add_clause(atom!("user"), clause, Position::Last, Origin::Assert);
            added.map(drop).map_err(|exception| m.host_error(exception))
        })
    }

    /// Loads Prolog text into this engine, and runs its directives. It is interpreted, and cannot
    /// replace a compiled predicate. The clauses that have no errors are loaded even if others do.
    ///
    /// ```
    /// let mut engine = plc_runtime::Program::empty().engine()?;
    /// engine.consult("even(N) :- N mod 2 =:= 0.")?;
    /// assert!(engine.holds("even", (4,))?);
    /// assert!(engine.consult("odd(N) :- (N.").is_err());
    /// # Ok::<(), plc_runtime::Error>(())
    /// ```
    pub fn consult(&mut self, text: &str) -> Result<()> {
        self.session.consult_count += 1;
        let name = format!("<text {}>", self.session.consult_count);
        self.run(|m| {
            m.loader.problems = Some(Vec::new());
            let loaded = m.building(|m| {
                let loaded = m.load_text(atom!("user"), &name, text.to_owned(), Default::default());
                loaded
                    .and_then(|module| m.import_all(atom!("user"), module))
                    .map_err(|exception| m.host_error(exception))
            });
            let problems = m.loader.problems.take().unwrap_or_default();
            let errors: Vec<String> = problems
                .iter()
                .filter(|problem| Diagnostic::is_error(problem))
                .map(|error| error.to_text(false))
                .collect();
            loaded.and(if errors.is_empty() { Ok(()) } else { Err(Error::Load(errors.join("\n"))) })
        })
    }

    /// How long each query from now on may run in all, not counting the time between its solutions
    /// or slices. Beyond that it ends with [`Error::OutOfTime`], which Prolog cannot catch.
    ///
    /// ```
    /// let mut engine = plc_runtime::Program::empty().engine()?;
    /// engine.set_time_limit(Some(std::time::Duration::from_millis(5)));
    /// assert_eq!(engine.holds("forall", ("repeat", true)), Err(plc_runtime::Error::OutOfTime));
    /// # Ok::<(), plc_runtime::Error>(())
    /// ```
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.session.time_limit = limit;
    }

    /// A handle with which to stop this engine's queries. See [`Canceller`].
    pub fn canceller(&mut self) -> Canceller {
        Canceller(self.interrupter())
    }

    /// What has been written since the last call, if the engine was made with
    /// [`Builder::capture_output`](crate::Builder::capture_output).
    ///
    /// ```
    /// let mut engine = plc_runtime::Program::empty().builder().capture_output().build()?;
    /// engine.holds("writeq", (["a b"],))?;
    /// assert_eq!(engine.take_output(), "['a b']");
    /// # Ok::<(), plc_runtime::Error>(())
    /// ```
    pub fn take_output(&mut self) -> String {
        let bytes = self.session.captured.as_ref().map(|captured| std::mem::take(&mut *captured.bytes()));
        String::from_utf8_lossy(&bytes.unwrap_or_default()).into_owned()
    }

    pub(super) fn capture_output(&mut self) -> Result<()> {
        let captured = Captured { bytes: Arc::default(), limit: self.machine.memory.limit() };
        self.session.captured = Some(captured.clone());
        self.set_standard_output(captured.clone())
            .and_then(|()| self.set_standard_error(captured))
            .map_err(Error::other)
    }

    pub(super) fn run_directives(&mut self) -> Result<()> {
        self.run(|m| match m.run_directives_for_host() {
            Ok(problem) => problem.map_or(Ok(()), |problem| Err(Error::Start(problem))),
            Err(exception) => Err(m.host_error(exception)),
        })
    }

    /// Does work on the machine as one query: within the time limit, and leaving nothing on the heap.
    fn run(&mut self, work: impl FnOnce(&mut Machine) -> Result<()>) -> Result<()> {
        let (m, session) = (&mut *self.machine, &mut self.session);
        session.begin(m)?;
        let scope = m.open_query(Term::NIL).map_err(|exception| m.host_error(exception))?;
        session.start_clock(m);
        let result = m.building(work);
        m.discard_query(scope);
        let ended = session.end(m);
        result.and(ended)
    }
}
