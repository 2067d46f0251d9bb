//! Running another engine of the same program on this machine.

use std::mem::swap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use plc_ir::{Atom, Term, atom};

use super::Residents;
use super::backtrace::Origin;
use super::cleanup::Cleanup;
use super::exceptions::Exceptions;
use super::hosting::Generator;
use crate::core::memory::Holder;
use crate::machine::Machine;

/// What an engine that is not running keeps beside its stacks.
pub(crate) struct ParkedControl {
    exceptions: Exceptions,
    origin: Origin,
    cleanups: Vec<Cleanup>,
    generators: Vec<Option<Generator>>,
    signals_held: Term,
    watched: Term,
    residents: Residents,
    /// The serials of its current input and output. It starts with those of its first caller.
    streams: Option<[i64; 2]>,
}

impl Default for ParkedControl {
    fn default() -> ParkedControl {
        let (exceptions, origin, cleanups, generators, residents) = Default::default();
        ParkedControl {
            exceptions,
            origin,
            cleanups,
            generators,
            signals_held: atom!("false").into(),
            watched: Term::small(0),
            residents,
            streams: None,
        }
    }
}

impl ParkedControl {
    pub(crate) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.exceptions.for_each_atom(visit);
        self.origin.for_each_atom(visit);
        self.residents.for_each_atom(visit);
    }
}

impl Machine {
    /// Runs `work` on the stacks that are parked at `slot`, with the control that `parked` finds. The present
    /// ones wait in their place. No term may pass in or out.
    pub(crate) fn on_parked_stacks<T>(
        &mut self,
        slot: usize,
        parked: fn(&mut Machine, usize) -> &mut Option<Box<ParkedControl>>,
        work: impl FnOnce(&mut Machine) -> T,
    ) -> T {
        let switch = |m: &mut Machine| {
            let mut other = parked(m, slot).take().unwrap_or_default();
            // SAFETY: only `work` runs before the second switch, and it has no term of the first stacks.
            unsafe { m.swap_stacks(slot) };
            swap(&mut other.exceptions, &mut m.control.exceptions);
            swap(&mut other.origin, &mut m.control.origin);
            swap(&mut other.cleanups, &mut m.control.cleanups);
            swap(&mut other.generators, &mut m.hosting.generators);
            swap(&mut other.signals_held, &mut m.control.signals.held);
            swap(&mut other.watched, &mut m.control.watch.scoped);
            m.residents.swap_private(&mut other.residents);
            other.streams = Some(m.streams.replace_current(other.streams));
            *parked(m, slot) = Some(other);
        };
        switch(self);
        let result = catch_unwind(AssertUnwindSafe(|| work(self)));
        switch(self);
        result.unwrap_or_else(|payload| resume_unwind(payload))
    }
}
