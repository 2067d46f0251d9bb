//! The live engines, which is what lets a stale handle be an error. It is the only state of the process here.

use std::cell::UnsafeCell;
use std::ffi::CStr;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use plc_runtime::Canceller;

use super::failure::{Result, Status};
use super::host::Host;

/// More than the address space has room for. The pages of unused slots are never touched.
const CAPACITY: usize = 1 << 16;

static SLOTS: [Slot; CAPACITY] = [const { Slot::empty() }; CAPACITY];
static ISSUED: AtomicU64 = AtomicU64::new(0);

/// A `plc_engine`: a serial number above the index of a slot.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(C)]
pub(super) struct Handle(u64);

/// Each has a cache line, so that engines on different threads do not slow each other.
#[repr(align(64))]
struct Slot {
    /// Zero while the slot is free.
    handle: AtomicU64,
    /// The thread that is using the slot, or zero.
    user: AtomicUsize,
    host: UnsafeCell<Option<Rc<Host>>>,
    canceller: Mutex<Option<Canceller>>,
}

// SAFETY: only the user touches the host, and every other reference to it ends before that changes.
// An engine is `Send`, and the header has C's callbacks run on whichever thread is using it.
unsafe impl Sync for Slot {}

/// The use of a slot by this thread, until it is dropped.
struct Turn {
    slot: &'static Slot,
    /// Whether this is within a callback, and so within another turn.
    is_nested: bool,
}

impl Slot {
    const fn empty() -> Slot {
        let (handle, user) = (AtomicU64::new(0), AtomicUsize::new(0));
        Slot { handle, user, host: UnsafeCell::new(None), canceller: Mutex::new(None) }
    }

    fn take_turn(&'static self) -> Option<Turn> {
        thread_local!(static MARK: u8 = const { 0 });
        let thread = MARK.with(|mark| std::ptr::from_ref(mark).addr());
        let is_nested = self.user.load(Relaxed) == thread;
        let is_ours = is_nested || self.user.compare_exchange(0, thread, Acquire, Relaxed).is_ok();
        is_ours.then(|| Turn { slot: self, is_nested })
    }

    fn canceller(&self) -> MutexGuard<'_, Option<Canceller>> {
        self.canceller.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Turn {
    fn host(&self) -> Option<Rc<Host>> {
        // SAFETY: this thread is the user, and keeps no reference into the cell.
        unsafe { (*self.slot.host.get()).clone() }
    }

    fn replace_host(&self, host: Option<Rc<Host>>) -> Option<Rc<Host>> {
        // SAFETY: as above.
        unsafe { self.slot.host.get().replace(host) }
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        if !self.is_nested {
            self.slot.user.store(0, Release);
        }
    }
}

impl Handle {
    /// Takes a free slot for a host that has no engine yet.
    pub(super) fn issue() -> Option<Handle> {
        // Each library may have a table of its own, and must not take another's handles for its own.
        let first = (SLOTS.as_ptr().addr() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 16;
        let serial = first + ISSUED.fetch_add(1, Relaxed);
        SLOTS.iter().enumerate().find_map(|(index, slot)| {
            let is_free = || slot.handle.load(Relaxed) == 0;
            let turn = is_free().then(|| slot.take_turn())?.filter(|turn| !turn.is_nested && is_free())?;
            let handle = Handle(serial.wrapping_mul(CAPACITY as u64) | index as u64 | 1 << 63);
            turn.replace_host(Some(Rc::new(Host::new(handle))));
            slot.handle.store(handle.0, Release);
            Some(handle)
        })
    }

    fn slot(self) -> &'static Slot {
        &SLOTS[self.0 as usize % CAPACITY]
    }

    fn is_live(self) -> bool {
        self.0 != 0 && self.slot().handle.load(Acquire) == self.0
    }

    fn take_turn(self) -> std::result::Result<(Rc<Host>, Turn), Status> {
        if !self.is_live() {
            return Err(Status::STALE);
        }
        let turn = self.slot().take_turn().ok_or(Status::BUSY)?;
        // Another thread may have freed it meanwhile.
        self.is_live().then(|| turn.host()).flatten().map(|host| (host, turn)).ok_or(Status::STALE)
    }

    /// Runs `work` as the only user of the engine. No panic gets out.
    pub(super) fn with<T>(self, work: impl FnOnce(&Host) -> T) -> std::result::Result<T, Status> {
        // A tuple is dropped from the left, so the reference goes before the turn.
        let using = self.take_turn()?;
        let host = &using.0;
        if host.is_broken.get() {
            return Err(Status::INTERNAL);
        }
        catch_unwind(AssertUnwindSafe(|| work(host))).map_err(|_| {
            host.is_broken.set(true);
            Status::INTERNAL
        })
    }

    /// The body of a function of the interface. The engine keeps its error.
    pub(super) fn enter(self, work: impl FnOnce(&Host) -> Result<Status>) -> Status {
        self.with(|host| work(host).unwrap_or_else(|failure| host.keep(failure)))
            .unwrap_or_else(|status| status)
    }

    pub(super) fn set_canceller(self, canceller: Canceller) {
        *self.slot().canceller() = Some(canceller);
    }

    pub(super) fn cancel(self) -> Status {
        let canceller = self.slot().canceller();
        if !self.is_live() {
            return Status::STALE;
        }
        canceller.iter().for_each(Canceller::cancel);
        Status::OK
    }

    pub(super) fn free(self) -> Status {
        let turn = match self.take_turn() {
            Ok((_, turn)) if turn.is_nested => {
                return self.enter(|_| Err(Host::busy("an engine cannot be freed by its own callback")));
            }
            Ok((_, turn)) => turn,
            Err(status) => return status,
        };
        // Clean-up handlers may still call back.
        let closed = self.with(Host::close_any_query);
        turn.slot.handle.store(0, Release);
        turn.slot.canceller().take();
        let host = turn.replace_host(None);
        if closed.is_err() {
            // A panic may have left it in no state to be dropped.
            std::mem::forget(host);
            return Status::INTERNAL;
        }
        catch_unwind(AssertUnwindSafe(|| drop(host))).map_or(Status::INTERNAL, |()| Status::OK)
    }
}

/// In words, why [`Handle::with`] did not run its work.
pub(super) fn refusal(status: Status) -> &'static CStr {
    match status {
        Status::STALE => c"the engine has been freed, or was never made",
        Status::BUSY => c"another thread is using the engine",
        _ => c"an internal error has left the engine unusable",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_a_status_and_ends_the_use_of_its_engine_alone() {
        let [broken, other] = [(); 2].map(|()| Handle::issue().unwrap());
        assert_eq!(broken.enter(|_| panic!("on purpose")), Status::INTERNAL);
        assert_eq!(broken.enter(|_| Ok(Status::OK)), Status::INTERNAL);
        assert_eq!(other.enter(|_| Ok(Status::OK)), Status::OK);
        assert_eq!(
            [broken.free(), broken.free(), other.free()],
            [Status::INTERNAL, Status::STALE, Status::OK]
        );
    }
}
