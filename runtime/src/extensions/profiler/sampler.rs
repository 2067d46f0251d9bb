//! Interrupts one thread by its own processor time, and reads the stacks of its machine each time.
//!
//! The signal carries the address of the sampler, so the process needs no state besides the handler.

use std::ffi::{c_int, c_void};
use std::io;
use std::time::Duration;

use super::samples::Samples;
use crate::core::clock::thread_time;
use crate::execution::backtrace::NativePosition;
use crate::machine::Machine;

/// The kernel looks at processor time only at its own ticks, which may be further apart.
const INTERVAL_NANOSECONDS: i64 = 1_000_000;

/// The frame pointer's number in DWARF.
const FRAME_POINTER: c_int = if cfg!(target_arch = "aarch64") { 29 } else { 6 };

/// Not `SIGPROF`, which a program or its host may handle itself.
fn signal() -> c_int {
    libc::SIGRTMAX() - 3
}

struct Target {
    machine: *const Machine,
    samples: Samples,
}

/// Takes samples while it lives.
pub(crate) struct Sampler {
    started: Duration,
    timer: c_int,
    /// Only the handler uses it while the timer exists.
    target: *mut Target,
}

impl Sampler {
    /// # Safety
    /// The machine must stay where it is, and run on this thread alone, until the sampler is gone.
    pub(super) unsafe fn start(machine: *const Machine) -> io::Result<Sampler> {
        let target = Box::into_raw(Box::new(Target { machine, samples: Samples::new() }));
        let mut sampler = Sampler { started: thread_time(), timer: -1, target };
        let interval = libc::timespec { tv_sec: 0, tv_nsec: INTERVAL_NANOSECONDS };
        let times = libc::itimerspec { it_interval: interval, it_value: interval };
        // SAFETY: zeros are a valid action and a valid event. The calls are made directly, since an older
        // C library has their wrappers in a library of its own.
        let is_started = unsafe {
            let (mut action, mut event): (libc::sigaction, libc::sigevent) = std::mem::zeroed();
            action.sa_sigaction = on_tick as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
            (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_THREAD_ID, signal());
            event.sigev_notify_thread_id = libc::syscall(libc::SYS_gettid) as c_int;
            event.sigev_value.sival_ptr = target.cast();
            let (clock, no_earlier) =
                (libc::CLOCK_THREAD_CPUTIME_ID, std::ptr::null_mut::<libc::itimerspec>());
            libc::sigaction(signal(), &action, std::ptr::null_mut()) == 0
                && libc::syscall(libc::SYS_timer_create, clock, &raw const event, &raw mut sampler.timer) == 0
                && libc::syscall(libc::SYS_timer_settime, sampler.timer, 0, &raw const times, no_earlier) == 0
        };
        if is_started { Ok(sampler) } else { Err(io::Error::last_os_error()) }
    }

    /// Also gives the processor time that has passed.
    pub(super) fn stop(mut self) -> (Samples, Duration) {
        self.delete_timer();
        // SAFETY: no more signals come.
        (std::mem::take(unsafe { &mut (*self.target).samples }), thread_time().saturating_sub(self.started))
    }

    /// A signal that is pending arrives before this returns.
    fn delete_timer(&mut self) {
        if self.timer >= 0 {
            // SAFETY: the timer is this sampler's own.
            unsafe { libc::syscall(libc::SYS_timer_delete, std::mem::replace(&mut self.timer, -1)) };
        }
    }
}

impl Drop for Sampler {
    fn drop(&mut self) {
        self.delete_timer();
        // SAFETY: it came from a box, and no more signals come.
        drop(unsafe { Box::from_raw(self.target) });
    }
}

extern "C" fn on_tick(_: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the kernel passes valid details, and the only timers with this signal are those of samplers.
    let Some(Target { machine, samples }) = (unsafe {
        ((*info).si_code == libc::SI_TIMER).then(|| &mut *(*info).si_value().sival_ptr.cast::<Target>())
    }) else {
        return;
    };
    // SAFETY: the machine is that of this thread, which is standing still. Only plain words are read.
    let machine = unsafe { &**machine };
    let here = &raw const info as usize;
    // The unwinder may hold a lock while a panic is on its way.
    let native =
        (machine.has_native_code_above(here) && !std::thread::panicking()).then(native_position).flatten();
    let native = native.filter(|native| native.frame > here && machine.has_native_code_above(native.frame));
    // SAFETY: that has just been checked.
    samples.add(unsafe { machine.spots(native) });
}

unsafe extern "C" {
    fn _Unwind_Backtrace(visit: extern "C" fn(*mut c_void, *mut c_void) -> c_int, data: *mut c_void)
    -> c_int;
    fn _Unwind_GetIPInfo(context: *mut c_void, is_interrupted: *mut c_int) -> usize;
    fn _Unwind_GetGR(context: *mut c_void, register: c_int) -> usize;
}

/// Rust code keeps no frame pointers, and generated code has no tables for the unwinder. So that goes
/// through all of the one, and stops at the first frame of the other.
fn native_position() -> Option<NativePosition> {
    const GO_ON: c_int = 0;
    const STOP: c_int = 4;
    const MAX_FRAMES: usize = 200;
    type Search = (usize, Option<NativePosition>);

    extern "C" fn visit(context: *mut c_void, search: *mut c_void) -> c_int {
        let mut is_interrupted = 0;
        // SAFETY: the unwinder passes a valid context, and the data that it was given.
        let ((count, last), address, frame) = unsafe {
            let address = _Unwind_GetIPInfo(context, &mut is_interrupted);
            (&mut *search.cast::<Search>(), address, _Unwind_GetGR(context, FRAME_POINTER))
        };
        *count += 1;
        let instruction = if is_interrupted == 0 { address.wrapping_sub(1) } else { address };
        *last = (*count < MAX_FRAMES).then_some(NativePosition { instruction, frame });
        if last.is_some() { GO_ON } else { STOP }
    }

    let mut search: Search = (0, None);
    // SAFETY: `visit` takes a `Search`.
    unsafe { _Unwind_Backtrace(visit, (&raw mut search).cast()) };
    search.1
}
