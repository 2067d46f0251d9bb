//! The functions that run goals.

use std::ffi::c_char;
use std::time::Duration;

use plc_runtime::{Slice, Value};

use super::failure::{Failure, Result, Status};
use super::host::{Access, Host, Solutions};
use super::pointers::{Place, duration, text};
use super::table::Handle;
use super::terms::Term;
use super::values::{Input, RawValue};

/// A `plc_query`.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Query {
    engine: Handle,
    number: u64,
}

/// Hands over how a search ended, which makes the answer before it stale.
fn conclude(host: &Host, found: plc_runtime::Result<Slice<Value>>, place: Place<Term>) -> Result<Status> {
    let (answer, status) = match found {
        Ok(Slice::Solution(answer)) => (Some(answer), Ok(Status::OK)),
        Ok(Slice::Done) => (None, Ok(Status::NO)),
        Ok(Slice::Paused) => (None, Ok(Status::PAUSED)),
        Err(error) => (None, Err(error.into())),
    };
    place.set(host.answer(answer));
    status
}

#[unsafe(no_mangle)]
unsafe extern "C" fn plc_once(
    engine: Handle,
    name: *const c_char,
    count: usize,
    arguments: *const RawValue,
    answer: Place<Term>,
) -> Status {
    engine.enter(|host| {
        // SAFETY: the header asks for a C string, and for that many values.
        let (name, arguments) = unsafe { (text(name, None)?, Input::arguments(arguments, count, 0)?) };
        let found = host.run(|access| {
            Ok(match access {
                Access::Engine(engine) => engine.once(name, arguments),
                Access::Call(call) => call.once(name, arguments),
            })
        })?;
        conclude(host, found.map(|first| first.map_or(Slice::Done, Slice::Solution)), answer)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn plc_query_open(
    engine: Handle,
    name: *const c_char,
    count: usize,
    arguments: *const RawValue,
    query: Place<Query>,
) -> Status {
    query.set(Query::default());
    engine.enter(|host| {
        if !query.is_wanted() {
            return Err(Failure::misuse("NULL was given for the query"));
        }
        // SAFETY: the header asks for a C string, and for that many values.
        let (name, arguments) = unsafe { (text(name, None)?, Input::arguments(arguments, count, 0)?) };
        Ok(query.set(Query { engine, number: host.open_query(name, arguments)? }))
    })
}

fn advance(solutions: &mut Solutions, slice: Option<Duration>) -> plc_runtime::Result<Slice<Value>> {
    match slice {
        Some(slice) => solutions.next_within(slice),
        None => solutions.next().map_or(Ok(Slice::Done), |solution| solution.map(Slice::Solution)),
    }
}

impl Query {
    fn next(self, seconds: Option<f64>, answer: Place<Term>) -> Status {
        self.engine.enter(|host| {
            let slice = seconds.map(duration).transpose()?;
            conclude(host, host.with_query(self.number, |solutions| advance(solutions, slice))?, answer)
        })
    }
}

#[unsafe(no_mangle)]
extern "C" fn plc_next(query: Query, answer: Place<Term>) -> Status {
    query.next(None, answer)
}

#[unsafe(no_mangle)]
extern "C" fn plc_next_within(query: Query, seconds: f64, answer: Place<Term>) -> Status {
    query.next(Some(seconds), answer)
}

#[unsafe(no_mangle)]
extern "C" fn plc_query_close(query: Query) -> Status {
    query.engine.enter(|host| host.close_query(query.number).map(|()| Status::OK))
}
