//! The runtime's own continuations and alternatives, and the slots of the records that they resume.

use plc_ir::Term;
use plc_ir::layout::{Exit, Site};
use plc_ir::pvm::Op;

use super::{choice_at, choice_slot, frame_at, frame_slot};

/// The values of [`Site::kind`].
pub(crate) mod kind {
    pub(crate) const NATIVE: u16 = plc_ir::layout::Site::NATIVE;
    pub(crate) const RESUME: u16 = 1;
    pub(crate) const LINKED: u16 = 2;
    pub(crate) const SOLVED: u16 = 3;
    pub(crate) const NEXT_CLAUSE: u16 = 4;
    pub(crate) const BRANCH: u16 = 5;
    pub(crate) const DISARMED: u16 = 6;
    pub(crate) const EXHAUSTED: u16 = 7;
    pub(crate) const SERVICE: u16 = 8;
    pub(crate) const PAUSED: u16 = 9;
}

/// Go on with an interpreted clause, at the link that is the current frame.
pub(crate) static RESUME: Site = continuation(kind::RESUME);
/// What a link saves as its continuation. It never resumes, and has no live slots.
pub(crate) static LINKED: Site = continuation(kind::LINKED);
/// The goal of a query has succeeded.
pub(crate) static SOLVED: Site = continuation(kind::SOLVED);
/// The goal of a query has something to show, and will go on from the frame before.
pub(crate) static PAUSED: Site = continuation(kind::PAUSED);

/// Try another clause. The choice point saves the cursor, the arity and the arguments.
pub(crate) static NEXT_CLAUSE: Site = alternative(kind::NEXT_CLAUSE);
/// Take the other branch of a clause, which is the saved continuation.
pub(crate) static BRANCH: Site = alternative(kind::BRANCH);
/// A branch that a soft cut has removed from below newer choice points.
pub(crate) static DISARMED: Site = alternative(kind::DISARMED);
/// The goal of a query has no more solutions.
pub(crate) static EXHAUSTED: Site = alternative(kind::EXHAUSTED);

/// The code of a link that keeps a clause in sight during its last call. A second slot of that link has the
/// address behind the call, which only a backtrace reads.
pub(crate) static AFTER_LAST_CALL: [u64; 2] = [Op::Exit as u64, Op::Stop as u64];

/// Whether a continuation is such a link.
#[inline(always)]
pub(crate) fn is_after_last_call(frame: *mut u64, site: *const Site) -> bool {
    site == &raw const RESUME && follow_link(frame).1 == AFTER_LAST_CALL.as_ptr()
}

/// The slots of a choice point among clauses: the cursor, the arity, then the arguments.
pub(crate) const ARITY_SLOT: usize = 4;
pub(crate) const FIRST_ARGUMENT_SLOT: usize = ARITY_SLOT + 1;

#[inline(always)]
pub(crate) fn arity_in(slot: Term) -> usize {
    (slot.bits() >> plc_ir::term::TAG_BITS) as usize
}

/// How many terms a choice point saves, whoever made it.
///
/// # Safety
/// `choice` must be the end of a live choice point.
#[inline(always)]
pub(super) unsafe fn saved_terms(choice: *mut u64) -> usize {
    // SAFETY: a choice point's alternative is a site, and `NEXT_CLAUSE` says how its slots are used.
    unsafe {
        let site = (*choice_at(choice)).alternative;
        if site == &raw const NEXT_CLAUSE {
            FIRST_ARGUMENT_SLOT + arity_in(*choice_slot(choice, ARITY_SLOT))
        } else {
            (*site).saved_terms.into()
        }
    }
}

#[inline(always)]
pub(crate) fn variable_slot(frame: *mut u64, slot: usize) -> *mut Term {
    frame_slot(frame, 1 + slot)
}

/// The slot of a clause's frame that holds its cut level, or of a link that holds its code.
#[inline(always)]
pub(crate) fn address_slot(frame: *mut u64) -> *mut *mut u64 {
    frame_slot(frame, 0).cast()
}

/// The clause frame and the code that a link leads to.
#[inline(always)]
pub(crate) fn follow_link(link: *mut u64) -> (*mut u64, *const u64) {
    // SAFETY: the continuation `RESUME` always goes with a link.
    unsafe { ((*frame_at(link)).previous, *address_slot(link)) }
}

/// A continuation that runs Rust code, whose frame has terms in its first slots.
pub(crate) const fn service(live_slots: usize) -> Site {
    Site { live_slots: live_slots as u16, ..continuation(kind::SERVICE) }
}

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

/// Here that convention's arguments and results both start in x2, where no C function can return a value.
#[cfg(target_arch = "aarch64")]
#[unsafe(naked)]
extern "C" fn leave_native<const EXIT: u64>() {
    std::arch::naked_asm!("add x2, x2, #{EXIT}", "ret", EXIT = const EXIT)
}
