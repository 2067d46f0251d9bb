//! The signals that end a program, which must not take its buffered output with them.
//!
//! Only a program that owns its process installs these handlers, so the state here is the process's.

use std::ffi::c_int;
use std::sync::atomic::{AtomicI32, AtomicPtr, AtomicU64, Ordering};

use crate::io::Io;

const REQUESTS: [c_int; 3] = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM];

/// How long the machine has to flush its output, should it be stuck in a built-in or on a pipe.
const GRACE_SECONDS: u32 = 1;

const ABORTED_STATUS: c_int = 2;

static MACHINE: AtomicPtr<Io> = AtomicPtr::new(std::ptr::null_mut());
/// The signal that has come, or zero.
static RECEIVED: AtomicI32 = AtomicI32::new(0);
/// One bit for each signal that the program handles itself, and has yet to.
static CAUGHT: AtomicU64 = AtomicU64::new(0);

/// What a signal does, as `on_signal/3` has it.
#[derive(Clone, Copy)]
pub(crate) enum Disposition {
    Usual,
    Ignored,
    Caught,
}

/// Makes failed writes and allocations end in a message, where they would end in a signal.
#[doc(hidden)]
pub fn own_process() {
    set_action(libc::SIGPIPE, libc::SIG_IGN);
    set_action(libc::SIGXFSZ, libc::SIG_IGN);
    set_action(libc::SIGABRT, on_abort as *const () as usize);
}

/// Whether a signal has asked the program to end.
#[inline]
pub(crate) fn is_requested() -> bool {
    RECEIVED.load(Ordering::Relaxed) != 0
}

/// Whether [`is_requested`] can ever hold.
pub(crate) fn is_watched() -> bool {
    !MACHINE.load(Ordering::Relaxed).is_null()
}

/// `signal` must be below 64.
pub(crate) fn dispose_of(signal: c_int, disposition: Disposition) {
    match disposition {
        Disposition::Caught => set_action_with(signal, on_caught as *const () as usize, libc::SA_RESTART),
        Disposition::Usual if REQUESTS.contains(&signal) => {
            set_action(signal, on_request as *const () as usize)
        }
        Disposition::Usual if ![libc::SIGPIPE, libc::SIGXFSZ].contains(&signal) => {
            set_action(signal, libc::SIG_DFL)
        }
        Disposition::Usual | Disposition::Ignored => set_action(signal, libc::SIG_IGN),
    };
}

#[inline]
pub(crate) fn has_caught() -> bool {
    CAUGHT.load(Ordering::SeqCst) != 0
}

pub(crate) fn take_caught() -> Option<c_int> {
    let signal = Some(CAUGHT.load(Ordering::SeqCst)).filter(|&bits| bits != 0)?.trailing_zeros();
    CAUGHT.fetch_and(!(1 << signal), Ordering::SeqCst);
    Some(signal as c_int)
}

/// While this lives, a signal ends the process only after the machine's output is flushed.
pub(crate) struct Watch(());

impl Watch {
    /// The machine must stay where it is until the watch is dropped.
    pub(crate) fn start(machine: &mut Io) -> Watch {
        MACHINE.store(machine, Ordering::SeqCst);
        for signal in REQUESTS {
            // What `nohup` or a shell's `&` has switched off stays off.
            if set_action(signal, on_request as *const () as usize) == libc::SIG_IGN {
                set_action(signal, libc::SIG_IGN);
            }
        }
        Watch(())
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        MACHINE.store(std::ptr::null_mut(), Ordering::SeqCst);
        if is_requested() {
            end_by_signal(0);
        }
    }
}

impl Io {
    #[inline]
    pub(crate) fn end_if_requested(&mut self) {
        if is_requested() {
            // Files come first, since a reader that has stalled can hold standard output up for good.
            self.streams.ids().into_iter().rev().for_each(|id| _ = self.streams.flush(id));
            self.environment.remove_temporary_files();
            end_by_signal(0);
        }
    }
}

/// Returns the earlier action. A system call that the signal interrupts is not restarted.
fn set_action(signal: c_int, handler: libc::sighandler_t) -> libc::sighandler_t {
    set_action_with(signal, handler, 0)
}

fn set_action_with(signal: c_int, handler: libc::sighandler_t, flags: c_int) -> libc::sighandler_t {
    // SAFETY: a zeroed action is a valid one, and every handler here takes a signal number.
    unsafe {
        let (mut action, mut earlier): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (handler, flags);
        libc::sigaction(signal, &action, &mut earlier);
        earlier.sa_sigaction
    }
}

fn end_soon() {
    set_action(libc::SIGALRM, end_by_signal as *const () as usize);
    // SAFETY: it only sets a timer.
    unsafe { libc::alarm(GRACE_SECONDS) };
}

extern "C" fn on_request(signal: c_int) {
    let (machine, is_repeated) =
        (MACHINE.load(Ordering::SeqCst), RECEIVED.swap(signal, Ordering::SeqCst) != 0);
    if machine.is_null() {
        end_by_signal(0);
    } else if !is_repeated {
        // SAFETY: the machine lives while it is registered, and this field is an atomic.
        unsafe { (*machine).core.regs.poll_limit.store(0, Ordering::SeqCst) };
        end_soon();
    }
}

extern "C" fn on_caught(signal: c_int) {
    let machine = MACHINE.load(Ordering::SeqCst);
    if !machine.is_null() {
        CAUGHT.fetch_or(1 << signal, Ordering::SeqCst);
        // SAFETY: the machine lives while it is registered, and this field is an atomic.
        unsafe { (*machine).core.regs.poll_limit.store(0, Ordering::SeqCst) };
    }
}

/// Rust aborts when an allocation fails, after saying so.
extern "C" fn on_abort(signal: c_int) {
    RECEIVED.store(signal, Ordering::SeqCst);
    end_soon();
    // SAFETY: the code that was using the machine never goes on, and a buffer that could not grow is
    // as it was.
    unsafe {
        if let Some(machine) = MACHINE.swap(std::ptr::null_mut(), Ordering::SeqCst).as_mut() {
            _ = machine.flush_all();
        }
        libc::_exit(ABORTED_STATUS)
    }
}

/// Lets the signal that came take its usual course, so that the parent sees the cause.
extern "C" fn end_by_signal(_: c_int) {
    let signal = RECEIVED.load(Ordering::SeqCst);
    set_action(signal, libc::SIG_DFL);
    // SAFETY: a zeroed set is an empty one, and these calls are allowed in a handler.
    unsafe {
        let mut blocked: libc::sigset_t = std::mem::zeroed();
        libc::sigaddset(&mut blocked, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &blocked, std::ptr::null_mut());
        libc::raise(signal);
        // Process 1 is spared that course, and gives the status that a shell would report.
        libc::_exit(128 + signal)
    }
}
