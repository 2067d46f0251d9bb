//! An engine as C has it. What Rust's borrows check while compiling is checked here while running.
//!
//! C code runs at a *level*: the outermost, or that of a callback under way. Only the innermost level may
//! act, and only while no Prolog is running on its behalf. No `RefCell` is borrowed while Prolog runs.

use std::cell::{Cell, RefCell, RefMut};
use std::ffi::{CString, c_char};
use std::ptr::NonNull;

use plc_runtime::{Call, Engine, Query, Value};

use super::failure::{Failure, Result, Status};
use super::table::Handle;
use super::terms::{Term, Terms};
use super::values::Input;

pub(super) struct Host {
    pub handle: Handle,
    pub is_broken: Cell<bool>,
    levels: RefCell<Vec<Level>>,
    /// The next number for a query or a term. None is used twice.
    serial: Cell<u64>,
    latest: RefCell<Option<Latest>>,
    /// The captured output that C has been given.
    pub output: RefCell<String>,
}

/// The latest error, with what C has been given of it.
struct Latest {
    failure: Failure,
    message: Option<CString>,
    term: Option<Terms>,
}

#[derive(Default)]
pub(super) struct Level {
    pub way: Way,
    activity: Activity,
    pub arguments: Terms,
    answer: Terms,
}

/// A level's way into Prolog.
#[derive(Default)]
pub(super) enum Way {
    /// The engine has not started.
    #[default]
    None,
    /// The level owns it. A query borrows it, so it is no `Box`.
    Engine(NonNull<Engine>),
    /// It outlives the level.
    Call(NonNull<Call<'static>>),
    /// A predicate with many solutions can only fill in the next one.
    Row(Vec<Input>),
}

/// The way into Prolog, for whoever has it to itself.
pub(super) enum Access<'a> {
    Engine(&'a mut Engine),
    Call(&'a mut Call<'static>),
}

pub(super) type Solutions = Query<'static, Value>;

#[derive(Default)]
enum Activity {
    #[default]
    Idle,
    Running,
    Querying(u64, Solutions),
}

impl Drop for Level {
    fn drop(&mut self) {
        self.activity = Activity::Idle;
        if let Way::Engine(engine) = self.way {
            // SAFETY: `start` leaked the box, and the query that borrowed it has just gone.
            drop(unsafe { Box::from_raw(engine.as_ptr()) });
        }
    }
}

impl Host {
    pub(super) fn new(handle: Handle) -> Host {
        let (is_broken, latest, output) = Default::default();
        Host {
            handle,
            is_broken,
            levels: vec![Level::default()].into(),
            serial: Cell::new(1),
            latest,
            output,
        }
    }

    pub(super) fn start(&self, engine: Engine) {
        self.level().way = Way::Engine(Box::leak(Box::new(engine)).into());
    }

    pub(super) fn busy(why: &str) -> Failure {
        Failure::new(Status::BUSY, why)
    }

    pub(super) fn level(&self) -> RefMut<'_, Level> {
        RefMut::map(self.levels.borrow_mut(), |levels| levels.last_mut().expect("the outermost level stays"))
    }

    /// Runs a callback at a level of its own, and gives back its way and its arguments.
    pub(super) fn descend<T>(&self, way: Way, arguments: Terms, run: impl FnOnce() -> T) -> (T, Way, Terms) {
        self.levels.borrow_mut().push(Level {
            way,
            activity: Activity::Idle,
            arguments,
            answer: Terms::default(),
        });
        self.latest.take();
        let result = run();
        let latest = self.latest.take();
        self.close_any_query();
        self.latest.replace(latest);
        let mut level = self.levels.borrow_mut().pop().expect("it was pushed above");
        (result, std::mem::take(&mut level.way), std::mem::take(&mut level.arguments))
    }

    /// Marks the level as running, and gives its way.
    fn occupy(&self) -> Result<Access<'static>> {
        let mut level = self.level();
        match level.activity {
            Activity::Idle => {}
            Activity::Running => return Err(Host::busy("the engine is running")),
            Activity::Querying(..) => return Err(Host::busy("a query is open, and must be closed first")),
        }
        // SAFETY: an idle level has lent its way to nobody, and is not idle again until the loan has ended.
        let access = unsafe {
            match &mut level.way {
                Way::None => return Err(Failure::misuse("the engine has not started")),
                Way::Row(_) => {
                    return Err(Host::busy("a predicate with many solutions cannot use its engine"));
                }
                Way::Engine(engine) => Access::Engine(engine.as_mut()),
                Way::Call(call) => Access::Call(call.as_mut()),
            }
        };
        level.activity = Activity::Running;
        Ok(access)
    }

    pub(super) fn run<T>(&self, work: impl FnOnce(Access) -> Result<T>) -> Result<T> {
        let result = work(self.occupy()?);
        self.level().activity = Activity::Idle;
        result
    }

    pub(super) fn with_engine<T>(&self, work: impl FnOnce(&mut Engine) -> Result<T>) -> Result<T> {
        self.run(|access| match access {
            Access::Engine(engine) => work(engine),
            Access::Call(_) => Err(Host::busy("a callback can only run queries")),
        })
    }

    /// Returns the number of the query.
    pub(super) fn open_query(&self, name: &str, arguments: Vec<Input>) -> Result<u64> {
        let solutions = match self.occupy()? {
            Access::Engine(engine) => engine.query(name, arguments),
            Access::Call(call) => call.query(name, arguments),
        };
        let number = self.serial.replace(self.serial.get() + 1);
        self.level().activity = Activity::Querying(number, solutions);
        Ok(number)
    }

    fn take_query(&self, number: u64) -> Result<Solutions> {
        let mut levels = self.levels.borrow_mut();
        let is_nested = levels.len() > 1;
        let activity = &mut levels.last_mut().expect("the outermost level stays").activity;
        match std::mem::replace(activity, Activity::Running) {
            Activity::Querying(open, solutions) if open == number => Ok(solutions),
            other => {
                *activity = other;
                let message = "the query has been closed, or was never opened";
                let message =
                    if is_nested { "the query is closed, or is not this callback's" } else { message };
                Err(Failure::new(Status::STALE, message))
            }
        }
    }

    pub(super) fn with_query<T>(&self, number: u64, work: impl FnOnce(&mut Solutions) -> T) -> Result<T> {
        let mut solutions = self.take_query(number)?;
        let result = work(&mut solutions);
        self.level().activity = Activity::Querying(number, solutions);
        Ok(result)
    }

    pub(super) fn close_query(&self, number: u64) -> Result<()> {
        drop(self.take_query(number)?);
        self.level().activity = Activity::Idle;
        Ok(())
    }

    pub(super) fn close_any_query(&self) {
        let Activity::Querying(number, _) = self.level().activity else { return };
        _ = self.close_query(number);
    }

    /// Numbers these values and their parts, and reuses the room of `terms` for them.
    pub(super) fn fill(&self, terms: &mut Terms, values: impl IntoIterator<Item = Value>) {
        self.serial.set(terms.fill(self.serial.get(), values));
    }

    /// Replaces the level's answer. Without one, the handle is stale.
    pub(super) fn answer(&self, value: Option<Value>) -> Term {
        let answer = &mut self.level().answer;
        self.fill(answer, value);
        answer.root(self.handle, 0)
    }

    /// Looks at the live terms that hold `term`, and at its index among them.
    pub(super) fn read<T>(&self, term: Term, look: impl FnOnce(&Terms, usize) -> Result<T>) -> Result<T> {
        let (levels, latest) = (self.levels.borrow(), self.latest.borrow());
        let of_levels = levels.iter().rev().flat_map(|level| [&level.answer, &level.arguments]);
        let mut live = of_levels.chain(latest.as_ref().and_then(|latest| latest.term.as_ref()));
        let found = live.find_map(|terms| Some((terms, terms.index_of(term)?)));
        let (terms, index) =
            found.ok_or_else(|| Failure::new(Status::STALE, "the term is gone, or never was"))?;
        look(terms, index)
    }

    pub(super) fn keep(&self, failure: Failure) -> Status {
        let status = failure.status;
        self.latest.replace(Some(Latest { failure, message: None, term: None }));
        status
    }

    pub(super) fn take_failure(&self) -> Option<Failure> {
        self.latest.take().map(|latest| latest.failure)
    }

    pub(super) fn error_message(&self) -> *const c_char {
        let Some(Latest { failure, message, .. }) = &mut *self.latest.borrow_mut() else {
            return c"".as_ptr();
        };
        let text = || CString::new(failure.error.to_string().replace('\0', "\\0")).unwrap_or_default();
        message.get_or_insert_with(text).as_ptr()
    }

    pub(super) fn error_term(&self) -> Option<Term> {
        let mut latest = self.latest.borrow_mut();
        let latest = latest.as_mut()?;
        if latest.term.is_none() {
            let value = latest.failure.term()?;
            self.fill(latest.term.insert(Terms::default()), [value]);
        }
        Some(latest.term.as_ref()?.root(self.handle, 0))
    }
}
