//! The runtime's own continuations and alternatives.

use plc_ir::layout::{Exit, Site};

/// The values of [`Site::kind`].
pub mod kind {
    pub const NATIVE: u16 = plc_ir::layout::Site::NATIVE;
    pub const RESUME: u16 = 1;
    pub const LINKED: u16 = 2;
    pub const SOLVED: u16 = 3;
    pub const NEXT_CLAUSE: u16 = 4;
    pub const BRANCH: u16 = 5;
    pub const DISARMED: u16 = 6;
    pub const EXHAUSTED: u16 = 7;
}

/// Go on with an interpreted clause, at the link that is the current frame.
pub static RESUME: Site = continuation(kind::RESUME);
/// What a link saves as its continuation. It never resumes, and has no live slots.
pub static LINKED: Site = continuation(kind::LINKED);
/// The goal of a query has succeeded.
pub static SOLVED: Site = continuation(kind::SOLVED);

/// Try another clause. The choice point saves the cursor, the arity and the arguments.
pub static NEXT_CLAUSE: Site = alternative(kind::NEXT_CLAUSE);
/// Take the other branch of a clause, which is the saved continuation.
pub static BRANCH: Site = alternative(kind::BRANCH);
/// A branch that a soft cut has removed from below newer choice points.
pub static DISARMED: Site = alternative(kind::DISARMED);
/// The goal of a query has no more solutions.
pub static EXHAUSTED: Site = alternative(kind::EXHAUSTED);

const fn continuation(kind: u16) -> Site {
    Site { code: leave_native::<{ Exit::Proceed as u64 }> as *const u8, kind, ..Site::EMPTY }
}

const fn alternative(kind: u16) -> Site {
    Site { code: leave_native::<{ Exit::Fail as u64 }> as *const u8, kind, ..Site::EMPTY }
}

/// Native code jumps here with the heap top as the first argument of its own convention.
#[cfg(not(target_arch = "aarch64"))]
extern "C" fn leave_native<const EXIT: u64>(heap_top: u64) -> u64 {
    heap_top | EXIT
}

/// Native code jumps here with the heap top in x2, where its convention's arguments start.
#[cfg(target_arch = "aarch64")]
extern "C" fn leave_native<const EXIT: u64>(_: u64, _: u64, heap_top: u64) -> u64 {
    heap_top | EXIT
}
