//! The address space of one engine: a single mapping whose pages come on demand.

use std::io;

use plc_ir::layout::UNCHECKED_BYTES;

/// Areas start on multiples of this, which is also the size of a huge page.
const ALIGNMENT: usize = 2 << 20;

/// Heap beyond the limit, in which a resource error is built and handled.
pub(crate) const HEAP_MARGIN: usize = 1 << 20;

/// Room past the end of each area, for what runs between two checks.
const SLACK: usize = 4 * UNCHECKED_BYTES;

/// What a host's predicate may use of the native stack, below its start, however full that is.
pub(crate) const HOST_STACK: usize = 8 << 20;
/// Below that no access is allowed. It is a multiple of every page size.
const GUARD: usize = 64 << 10;

pub(crate) const SMALLEST_LIMIT: usize = 256 << 10;
/// How far the limit of a program that owns its process can rise. Only address space is set aside.
pub(crate) const PROCESS_CEILING: usize = 64 << 30;
const LARGEST_LIMIT: usize = 1 << 42;

/// The address space that an engine asks for.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    /// The bytes that its areas together may use.
    pub limit: usize,
    /// How far the program may raise that.
    pub ceiling: usize,
    /// [`HOST_STACK`], or nothing if there is no host.
    pub host_stack: usize,
}

/// A part of the reservation. It may be overrun by [`SLACK`] bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Area {
    pub start: usize,
    pub end: usize,
}

impl Area {
    /// Gives the pages from `address` on back to the system. They read as zeros afterwards.
    pub(super) fn release_from(self, address: usize) {
        self.advise(address.next_multiple_of(ALIGNMENT), libc::MADV_DONTNEED);
    }

    /// For a stack that is about to be entered below its end. Valgrind takes what has been popped to be
    /// out of bounds, and sees no push that brings it back. This changes nothing but that.
    #[cfg(feature = "embed")]
    pub(crate) fn reopen_end(self) -> Area {
        let from = (self.end - GUARD) / GUARD * GUARD;
        // SAFETY: the pages lie in the mapping, and have this access already.
        unsafe {
            libc::mprotect(from as *mut libc::c_void, self.end - from, libc::PROT_READ | libc::PROT_WRITE)
        };
        self
    }

    fn advise(self, from: usize, advice: libc::c_int) {
        if (self.start..self.end).contains(&from) {
            // SAFETY: the range lies in the mapping. Refused advice costs only memory or speed.
            unsafe { libc::madvise(from as *mut libc::c_void, self.end - from, advice) };
        }
    }
}

pub(crate) struct Reservation {
    mapping: Area,
    /// The bytes that all areas together may use. Any one of them can hold that much.
    pub limit: usize,
    /// The limit for which the areas have room to grow.
    ceiling: usize,
    /// What the process may map in all.
    pub address_space: usize,
    pub heap: Area,
    pub stack: Area,
    pub trail: Area,
    /// Grows downwards from its end, so its slack lies below its start.
    pub native_stack: Area,
}

impl Reservation {
    /// Reserves room for `limit` bytes, or for less if address space is short. If it is plentiful,
    /// the areas can later grow to `ceiling`.
    pub(crate) fn new(Room { limit, ceiling, host_stack }: Room) -> io::Result<Reservation> {
        let below = GUARD + host_stack + SLACK;
        // Half of a limited address space is left to `malloc`: clauses, atoms, collector tables.
        let address_space = address_space_limit();
        let mut limit = limit.clamp(SMALLEST_LIMIT, LARGEST_LIMIT);
        if ceiling > limit
            && address_space == libc::RLIM_INFINITY as usize
            && let Ok(mut reservation) = Reservation::map(ceiling.min(LARGEST_LIMIT), below, address_space)
        {
            reservation.resize(limit);
            return Ok(reservation);
        }
        loop {
            let is_smallest = limit <= SMALLEST_LIMIT;
            if is_smallest || below + mapping_size(limit) <= address_space / 2 {
                match Reservation::map(limit, below, address_space) {
                    Err(_) if !is_smallest => {}
                    result => return result,
                }
            }
            limit -= limit / 8;
        }
    }

    /// `below` is what lies under the native stack.
    fn map(limit: usize, below: usize, address_space: usize) -> io::Result<Reservation> {
        let limit = limit.next_multiple_of(4096);
        let size = below + mapping_size(limit);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: a new anonymous mapping disturbs nothing.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), size, access, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        let mapping = Area { start: start as usize, end: start as usize + size };
        let mut next = (mapping.start + below).next_multiple_of(ALIGNMENT);
        let [native_stack, heap, stack, trail] = area_sizes(limit).map(|size| {
            let area = Area { start: next, end: next + size };
            next += padded(size);
            area
        });
        let reservation =
            Reservation { mapping, limit, ceiling: limit, address_space, heap, stack, trail, native_stack };
        // SAFETY: the pages are the first of the new mapping, and belong to no area.
        if unsafe { libc::mprotect(start, GUARD, libc::PROT_NONE) } != 0 {
            return Err(io::Error::last_os_error());
        }
        Ok(reservation)
    }

    /// Lets the areas grow to hold `limit` bytes, as far as there is room. They never shrink.
    pub(super) fn grow(&mut self, limit: usize) {
        self.resize(limit.clamp(self.limit, self.ceiling));
    }

    fn resize(&mut self, limit: usize) {
        self.limit = limit.next_multiple_of(4096);
        let [native_stack, heap, stack, trail] = area_sizes(self.limit);
        self.native_stack.start = self.native_stack.end - native_stack;
        for (area, size) in [(&mut self.heap, heap), (&mut self.stack, stack), (&mut self.trail, trail)] {
            area.end = area.start + size;
        }
    }

    /// The native stack with all that lies below it, down to and with its guard.
    pub(crate) fn whole_native_stack(&self) -> Area {
        Area { start: self.mapping.start, end: self.native_stack.end }
    }

    /// What a host's predicate may use below the native stack.
    pub(super) fn host_stack(&self) -> usize {
        let below = self.native_stack.end - self.ceiling - self.mapping.start;
        if below >= HOST_STACK { HOST_STACK } else { 0 }
    }

    /// Asks for huge pages past the start of each area, which is all that a small program touches.
    pub(super) fn prefer_huge_pages(&self) {
        for area in [self.heap, self.stack, self.trail] {
            area.advise(area.start + ALIGNMENT, libc::MADV_HUGEPAGE);
        }
    }

    /// Whether each area still has only its first pages.
    pub(super) fn is_barely_used(&self) -> bool {
        const PAGE: usize = 4096;
        const FEW_BYTES: usize = 64 << 10;
        // A deep recursion writes to every page, and a list or a frame to some word of one.
        let starts = [self.heap, self.stack, self.trail].map(|area| area.start + FEW_BYTES);
        starts.into_iter().chain([self.native_stack.end - FEW_BYTES - PAGE]).all(|start| {
            // SAFETY: every area is larger than that, and mapped memory always reads as some integer.
            unsafe { std::slice::from_raw_parts(start as *const u64, PAGE / size_of::<u64>()) }
                .iter()
                .all(|&word| word == 0)
        })
    }

    /// Clauses get most of what is left to `malloc`.
    pub(super) fn clause_limit(&self) -> usize {
        self.address_space / 16 * 5
    }

    /// Value entries may not be pushed above this address. Variable entries need no check: each
    /// is for a different heap cell, and the rest of the trail is as large as the heap.
    pub(super) fn trail_limit(&self) -> usize {
        self.trail.start + self.limit / 2
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        // SAFETY: this is the mapping made in `map`, and its owner is gone.
        unsafe {
            libc::munmap(self.mapping.start as *mut libc::c_void, self.mapping.end - self.mapping.start)
        };
    }
}

/// The native stack, the heap, the stack and the trail.
fn area_sizes(limit: usize) -> [usize; 4] {
    let heap = limit + HEAP_MARGIN;
    [limit, heap, limit, heap + limit / 2]
}

fn padded(size: usize) -> usize {
    (size + SLACK).next_multiple_of(ALIGNMENT)
}

fn mapping_size(limit: usize) -> usize {
    ALIGNMENT + area_sizes(limit).map(padded).iter().sum::<usize>()
}

pub fn is_address_space_limited() -> bool {
    address_space_limit() != libc::RLIM_INFINITY as usize
}

fn address_space_limit() -> usize {
    let soft_limit = |resource| {
        let mut limits = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: `limits` is writable. On failure it keeps meaning "no limit".
        unsafe { libc::getrlimit(resource, &mut limits) };
        limits.rlim_cur as usize
    };
    soft_limit(libc::RLIMIT_AS).min(soft_limit(libc::RLIMIT_DATA))
}
