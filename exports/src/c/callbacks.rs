//! C functions as predicates.

use std::ffi::{c_char, c_void};
use std::ptr::NonNull;

use plc_runtime::{Call, Engine, Error};

use super::failure::{Failure, Result, Status};
use super::host::{Access, Host, Way};
use super::pointers::text;
use super::table::{Handle, refusal};
use super::terms::{Term, Terms};
use super::values::{Input, RawValue};

type Function = unsafe extern "C" fn(*mut RawCall) -> Status;
type Release = unsafe extern "C" fn(*mut c_void);

/// A `plc_call`.
#[repr(C)]
struct RawCall {
    engine: Handle,
    arguments: *const Term,
    data: *mut c_void,
    turn: u64,
    state: *mut c_void,
}

/// A `plc_predicate`.
#[repr(C)]
pub(super) struct RawPredicate {
    name: *const c_char,
    arity: usize,
    function: Option<Function>,
    data: *mut c_void,
    many: u8,
    release: Option<Release>,
}

pub(super) struct Predicate {
    name: String,
    has_many: bool,
    callback: Callback,
}

#[derive(Clone, Copy)]
struct Callback {
    arity: usize,
    function: Function,
    data: *mut c_void,
    release: Option<Release>,
}

/// One call of a predicate, from its first turn to its end.
struct Activation {
    callback: Callback,
    engine: Handle,
    arguments: Terms,
    turn: u64,
    state: *mut c_void,
}

// SAFETY: the pointers are only handed back to C, which chooses the threads that use an engine.
unsafe impl Send for Callback {}
// SAFETY: as above.
unsafe impl Send for Activation {}

impl RawPredicate {
    /// # Safety
    /// Its pointers must be null, or as the header says.
    pub(super) unsafe fn read(&self) -> Result<Predicate> {
        let function = self.function.ok_or_else(|| Failure::misuse("NULL was given for a function"))?;
        let callback = Callback { arity: self.arity, function, data: self.data, release: self.release };
        // SAFETY: the caller vouches for it.
        Ok(Predicate { name: unsafe { text(self.name, None) }?.into(), has_many: self.many != 0, callback })
    }
}

impl Predicate {
    pub(super) fn define(self, engine: &mut Engine, handle: Handle) -> plc_runtime::Result<()> {
        let Predicate { name, has_many, callback } = self;
        if has_many {
            engine.define_many(&name, callback.arity, move |call| Activation::new(callback, handle, call))
        } else {
            engine.define(&name, callback.arity, move |call| {
                let mut activation = Activation::new(callback, handle, call)?;
                Ok(activation.take_turn(Way::Call(NonNull::from(call).cast()))?.is_some())
            })
        }
    }
}

/// Runs `work` on the engine that is calling back.
fn within<T>(engine: Handle, work: impl FnOnce(&Host) -> T) -> plc_runtime::Result<T> {
    engine.with(work).map_err(|status| Error::other(refusal(status).to_string_lossy()))
}

impl Activation {
    fn new(callback: Callback, engine: Handle, call: &mut Call) -> plc_runtime::Result<Activation> {
        let (values, mut arguments) = (call.arguments()?, Terms::default());
        within(engine, |host| host.fill(&mut arguments, values))?;
        Ok(Activation { callback, engine, arguments, turn: 0, state: std::ptr::null_mut() })
    }

    /// Calls the function, and if it succeeds gives back the way that it had.
    fn take_turn(&mut self, way: Way) -> plc_runtime::Result<Option<Way>> {
        let Activation { callback, engine, turn, state, .. } = *self;
        let handles: Vec<Term> =
            (0..callback.arity).map(|index| self.arguments.root(engine, index)).collect();
        let mut call = RawCall { engine, arguments: handles.as_ptr(), data: callback.data, turn, state };
        within(engine, |host| {
            // SAFETY: C gave the function for just this call.
            let run = || unsafe { (callback.function)(&raw mut call) };
            let (status, way, arguments) = host.descend(way, std::mem::take(&mut self.arguments), run);
            (self.arguments, self.turn, self.state) = (arguments, turn + 1, call.state);
            match (status, host.take_failure()) {
                (Status::OK, _) => Ok(Some(way)),
                (Status::NO, _) => Ok(None),
                (_, Some(failure)) if failure.status == status => Err(failure.error),
                (Status::CANCELLED, _) => Err(Error::Cancelled),
                (Status(other), _) => Err(Error::other(format!("a callback returned {other}"))),
            }
        })?
    }
}

impl Iterator for Activation {
    type Item = plc_runtime::Result<Vec<Input>>;

    fn next(&mut self) -> Option<Self::Item> {
        let row = (0..self.callback.arity).map(|_| Input::Out).collect();
        let way = self.take_turn(Way::Row(row)).transpose()?;
        Some(way.map(|way| if let Way::Row(row) = way { row } else { unreachable!("a level keeps its way") }))
    }
}

impl Drop for Activation {
    fn drop(&mut self) {
        if let Some(release) = self.callback.release.filter(|_| !self.state.is_null()) {
            // SAFETY: C gave the function for just this call.
            unsafe { release(self.state) };
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn plc_unify(engine: Handle, index: usize, value: RawValue) -> Status {
    engine.enter(|host| {
        // SAFETY: the header asks for a value whose pointers are good.
        let value = unsafe { Input::read(&value, 0) }?;
        if let Way::Row(row) = &mut host.level().way {
            let Some(argument @ Input::Out) = row.get_mut(index) else {
                return Err(Failure::misuse(format!("there is no argument {index}, or it has its value")));
            };
            *argument = value;
            return Ok(Status::OK);
        }
        host.run(|access| match access {
            Access::Call(call) => Ok(Status::of(call.unify(index, value)?)),
            Access::Engine(_) => Err(Failure::misuse("only a callback has arguments to unify")),
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn plc_throw(engine: Handle, ball: RawValue) -> Status {
    // SAFETY: the header asks for a value whose pointers are good.
    engine.enter(|_| Err(Error::throw(unsafe { Input::read(&ball, 0) }?.into_value()).into()))
}
