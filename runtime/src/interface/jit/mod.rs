//! Native code for whatever gets hot, from a compiler that the runtime does not have.
//!
//! A program starts in the interpreter, which counts calls. Hot predicates are compiled with what
//! they call, as a *unit*, while the program goes on. The store drops a unit when something that it
//! assumed changes, and its memory is freed once no stack or term points into it.

mod choice;
mod closures;
mod excerpt;
mod jobs;
mod reclaim;
mod stress;
mod stretches;

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use plc_ir::Atom;
use plc_ir::layout::NativeProgram;
use plc_ir::program::{Features, Openness, PredId, Program, UnitPlan};
use plc_store::UnitId;

use super::engine::Engine;
use crate::core::Attached;
use crate::core::memory::{Holder, is_address_space_limited};
use crate::execution::{Resident, Tiers};
use crate::machine::Machine;

/// A unit in executable memory, which is freed by dropping it.
pub trait UnitCode: Send {
    fn program(&self) -> &NativeProgram;

    /// Where all its code and constants lie.
    fn addresses(&self) -> Range<usize>;
}

/// The rest of a compilation, which may run on any thread.
pub type UnitJob = Box<dyn FnOnce() -> Option<Box<dyn UnitCode>> + Send>;

/// Takes what a unit needs from the program, unless none of its roots can be compiled.
pub type UnitCompiler = Arc<dyn Fn(&mut dyn Program, &UnitPlan) -> Option<UnitJob> + Send + Sync>;

pub struct JitOptions {
    pub compiler: UnitCompiler,
    /// What all the program's code is to be ready for. Code that was compiled ahead has the last word.
    pub features: Features,
    /// Whether a user is waiting, so that nothing is compiled before some query has run long.
    pub is_interactive: bool,
    /// A seed for compiling and dropping units at random moments, which tests both.
    pub stress: Option<u64>,
}

#[derive(Default)]
struct Jit {
    compiler: Option<UnitCompiler>,
    started: Option<Instant>,
    /// Under `ulimit -v` there is taken to be none: the stacks have all the room that a thread would need.
    has_second_core: bool,
    is_interactive: bool,
    /// Whether there is code that was compiled ahead, and so is never freed.
    has_own_code: bool,
    profile: choice::Profile,
    /// How long the program has been kept waiting for closures to be compiled in.
    waited: Duration,
    running: Vec<jobs::Running>,
    /// Until they are freed, whether dropped or not.
    units: Vec<Unit>,
    stretches: stretches::Stretches,
    /// Of the dropped units that the last search found in use.
    kept_bytes: usize,
    stress: Option<stress::Stress>,
}

struct Unit {
    id: UnitId,
    code: Box<dyn UnitCode>,
    /// All that the code may hold.
    atoms: Vec<Atom>,
}

impl Holder for Jit {
    fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        let coming = self.running.iter().map(|running| &running.draft.atoms);
        self.units.iter().map(|unit| &unit.atoms).chain(coming).flatten().copied().for_each(visit);
    }
}

impl Resident for Jit {}

static TIERS: Tiers = Tiers {
    counted: Machine::heed_count,
    resumed: Machine::native_stretch,
    polled: Machine::take_finished_units,
};

#[doc(hidden)]
impl Engine {
    /// Has hot predicates compiled from now on. Code that was compiled ahead must be attached first.
    ///
    /// # Safety
    /// What the compiler returns must be the compiled form of the unit that it was given.
    pub unsafe fn start_jit(&mut self, options: JitOptions) {
        let JitOptions { compiler, features, is_interactive, stress } = options;
        let machine = &mut *self.machine;
        if machine.control.tiers.replace(&TIERS).is_some() {
            return;
        }
        let has_own_code = machine.program.attached.is_some();
        machine.program.attached.get_or_insert(Attached {
            may_suspend: features.suspends,
            entries: &[],
            dependencies: &[],
            waking: features.waking,
            checks_calls: features.openness != Openness::Closed,
            allows_assignment: features.mutates,
        });
        if let Some(seed) = stress {
            machine.set_hot_resumptions(1 << (seed % 4));
        }
        *machine.jit() = Jit {
            compiler: Some(compiler),
            started: Some(Instant::now()),
            has_second_core: std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
                && !is_address_space_limited(),
            has_own_code,
            is_interactive,
            stress: stress.map(stress::Stress::new),
            ..Jit::default()
        };
    }

    /// Whether the loaded program may set a flag that native code does not look at.
    pub fn needs_interpreter(&self) -> bool {
        self.machine.loader.needs_interpreter
    }
}

impl Machine {
    fn jit(&mut self) -> &mut Jit {
        self.resident::<Jit>().0
    }

    fn heed_count(&mut self, id: PredId) {
        if !self.may_be_compiled(id) {
            return;
        }
        let is_due = self.record_count(id);
        if self.jit().stress.is_some() {
            self.disturb(id);
        } else if let Some((order, waits)) = self.order_for_closure(id) {
            if waits { self.compile_before_call(order) } else { self.compile_meanwhile(order) }
        } else if is_due {
            self.compile_what_is_hot();
        } else {
            return;
        }
        self.free_dropped_units(self.program.store.predicate(id).functor.arity());
    }
}
