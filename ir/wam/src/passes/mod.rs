//! The passes that turn generated code into code that maps onto native functions.

mod dead_code;
mod floats;
mod frames;
mod functions;
mod liveness;
mod order;
mod polls;

use crate::code::{Module, Style};

/// `loops` tells for each version whether last calls can lead from it back to it.
pub(crate) fn run(module: &mut Module, loops: &[bool]) {
    for version in &mut module.versions {
        order::sort_blocks(&mut version.code);
        dead_code::remove(&mut version.code);
        order::sort_blocks(&mut version.code);
    }
    floats::unbox(module);
    for (version, &is_in_loop) in module.versions.iter_mut().zip(loops) {
        let code = &mut version.code;
        polls::insert(code, is_in_loop, loops);
        let registers = frames::allocate(code);
        if version.style == Style::Continuation {
            functions::split(code, &registers);
        }
        order::sort_blocks(code);
    }
}
