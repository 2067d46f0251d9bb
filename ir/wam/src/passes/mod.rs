//! The passes that turn generated code into code that maps onto native functions.

mod dead_code;
mod floats;
mod frames;
mod functions;
mod liveness;
mod order;
mod polls;

use crate::code::{Module, Style};
use crate::parallel;

/// `loops` tells for each version whether last calls can lead from it back to it.
pub(crate) fn run(module: &mut Module, loops: &[bool]) {
    parallel::map(module.versions.iter_mut(), |version, (): &mut ()| {
        order::sort_blocks(&mut version.code);
        dead_code::remove(&mut version.code);
        order::sort_blocks(&mut version.code);
    });
    floats::unbox(module);
    parallel::map(module.versions.iter_mut().zip(loops), |(version, &is_in_loop), (): &mut ()| {
        let code = &mut version.code;
        polls::insert(code, is_in_loop, loops);
        let registers = frames::allocate(code);
        if version.style == Style::Continuation {
            functions::split(code, &registers);
        }
        order::sort_blocks(code);
    });
}
