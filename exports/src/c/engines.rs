//! The functions that make, change and free engines.

use std::ffi::c_char;
use std::time::Duration;

use plc_runtime::{Engine, Program};

use super::callbacks::{Predicate, RawPredicate};
use super::failure::{Failure, Result, Status};
use super::pointers::{Place, duration, items, text};
use super::table::{Handle, refusal};
use super::terms::Term;
use super::values::{Input, RawValue};

/// A `plc_options`.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Options {
    memory_limit: usize,
    time_limit: f64,
    sandboxed: u8,
    capture_output: u8,
    predicates: *const RawPredicate,
    predicate_count: usize,
}

fn time_limit(seconds: f64) -> Result<Option<Duration>> {
    (seconds != 0.0).then(|| duration(seconds)).transpose()
}

fn build(program: Program, options: Options, predicates: Vec<Predicate>, handle: Handle) -> Result<Engine> {
    let mut builder = program.builder().prepare(|engine| {
        handle.set_canceller(engine.canceller());
        plc_relations::enable(engine);
        predicates.into_iter().try_for_each(|predicate| predicate.define(engine, handle))
    });
    if options.memory_limit != 0 {
        builder = builder.memory_limit(options.memory_limit);
    }
    if let Some(limit) = time_limit(options.time_limit)? {
        builder = builder.time_limit(limit);
    }
    if options.sandboxed != 0 {
        builder = builder.sandboxed();
    }
    if options.capture_output != 0 {
        builder = builder.capture_output();
    }
    Ok(builder.build()?)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn plc_engine_new(
    program: *const u8,
    options: *const Options,
    engine: Place<Handle>,
) -> Status {
    if !engine.is_wanted() {
        return Status::MISUSE;
    }
    let handle = Handle::issue();
    engine.set(handle.unwrap_or_default());
    let Some(handle) = handle else { return Status::START };
    handle.enter(|host| {
        if program.is_null() {
            return Err(Failure::misuse("NULL was given for the program"));
        }
        // SAFETY: the header asks for the symbol of a program, and for options whose pointers are good.
        let (program, options, predicates) = unsafe {
            let options = options.as_ref().copied().unwrap_or_default();
            let predicates = items(options.predicates, options.predicate_count)?.iter();
            (Program::from_symbol(program), options, predicates.map(|raw| raw.read()).collect::<Result<_>>()?)
        };
        host.start(build(program, options, predicates, handle)?);
        Ok(Status::OK)
    })
}

#[unsafe(no_mangle)]
extern "C" fn plc_engine_free(engine: Handle) -> Status {
    engine.free()
}

impl Handle {
    fn change(self, work: impl FnOnce(&mut Engine) -> Result<()>) -> Status {
        self.enter(|host| host.with_engine(work).map(|()| Status::OK))
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn plc_assert(
    engine: Handle,
    name: *const c_char,
    count: usize,
    arguments: *const RawValue,
) -> Status {
    engine.change(|engine| {
        // SAFETY: the header asks for a C string, and for that many values.
        let (name, arguments) = unsafe { (text(name, None)?, Input::arguments(arguments, count, 0)?) };
        Ok(engine.assert(name, arguments)?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn plc_consult(engine: Handle, source: *const c_char) -> Status {
    // SAFETY: the header asks for a C string.
    engine.change(|engine| Ok(engine.consult(unsafe { text(source, None) }?)?))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn plc_define(handle: Handle, predicate: *const RawPredicate) -> Status {
    // SAFETY: the header asks for a predicate whose pointers are good.
    handle.change(|engine| Ok(unsafe { items(predicate, 1)?[0].read() }?.define(engine, handle)?))
}

#[unsafe(no_mangle)]
extern "C" fn plc_set_time_limit(engine: Handle, seconds: f64) -> Status {
    engine.change(|engine| time_limit(seconds).map(|limit| engine.set_time_limit(limit)))
}

#[unsafe(no_mangle)]
extern "C" fn plc_take_output(engine: Handle, start: Place<*const c_char>, length: Place<usize>) -> Status {
    engine.enter(|host| {
        host.output.replace(host.with_engine(|engine| Ok(engine.take_output()))? + "\0");
        let output = host.output.borrow();
        start.set(output.as_ptr().cast());
        Ok(length.set(output.len() - 1))
    })
}

#[unsafe(no_mangle)]
extern "C" fn plc_cancel(engine: Handle) -> Status {
    engine.cancel()
}

#[unsafe(no_mangle)]
extern "C" fn plc_error_message(engine: Handle) -> *const c_char {
    engine.with(|host| host.error_message()).unwrap_or_else(|status| refusal(status).as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn plc_error_term(engine: Handle, place: Place<Term>) -> Status {
    engine.enter(|host| {
        let term = host.error_term();
        place.set(term.unwrap_or_default());
        Ok(Status::of(term.is_some()))
    })
}
