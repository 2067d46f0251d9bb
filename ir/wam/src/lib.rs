//! The extended WAM and the optimiser.
//!
//! ```text
//! clauses -> flat (closures, simplify, inline) -> analysis + generate -> passes -> Module
//! ```
//!
//! It is a crate apart from `plc-ir` so that the runtime does not have to build it.

#![forbid(unsafe_code)]

mod analysis;
pub mod code;
mod flat;
mod generate;
pub mod parallel;
mod passes;
pub mod types;

use corosensei::stack::DefaultStack;
use plc_ir::program::{Features, Program, UnitPlan};

/// The passes recurse over clauses, whose size is bounded, but not to what a small stack holds.
const STACK_BYTES: usize = 256 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// 0 compiles each predicate once, as it stands; 1 adds closures, inlining and direct style;
    /// 2 adds a version for each way in which a predicate is called.
    pub level: u8,
    /// Whether every predicate may be called from outside, as from a top level.
    pub is_open: bool,
}

/// Procedures that are ready to be optimised. That needs no more of the program than its constants.
pub struct Prepared {
    flat: flat::Flat,
    level: u8,
}

/// Compiles what the program can reach. The constants in the result belong to `program`.
pub fn compile(program: &mut dyn Program, options: &Options) -> code::Module {
    let flat = on_large_stack(|| flat::load_reachable(program, options));
    Prepared { flat, level: options.level }.optimise()
}

/// Takes the roots of a unit from the program, with all that they reach.
pub fn prepare_unit(program: &mut dyn Program, unit: &UnitPlan, level: u8) -> Prepared {
    Prepared { flat: on_large_stack(|| flat::load_unit(program, unit, level > 0)), level }
}

/// What every unit of a program has to be ready for.
pub fn features(program: &mut dyn Program, is_open: bool) -> Features {
    flat::Survey::of(program, is_open).without_procedures(program)
}

impl Prepared {
    pub fn is_empty(&self) -> bool {
        self.flat.roots.is_empty()
    }

    pub fn optimise(self) -> code::Module {
        let Prepared { mut flat, level } = self;
        on_large_stack(move || {
            flat.rewrite(level > 0);
            let last_calls = flat::LastCalls::new(&flat);
            let (mut module, procs) = analysis::analyse(&flat, &last_calls, level);
            let loops: Vec<bool> =
                procs.iter().map(|proc| proc.is_some_and(|proc| last_calls.is_in_loop(proc))).collect();
            passes::run(&mut module, &loops);
            module
        })
    }
}

fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    // Under `ulimit -v` most of what is left has to stay free for the passes' own data.
    let leaves_room = |bytes: &usize| DefaultStack::new(4 * bytes).is_ok();
    let mut sizes = std::iter::successors(Some(STACK_BYTES), |bytes| Some(bytes / 2)).take(6);
    match sizes.find(leaves_room).and_then(|bytes| DefaultStack::new(bytes).ok()) {
        Some(stack) => corosensei::on_stack(stack, work),
        None => work(),
    }
}
