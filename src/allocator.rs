//! The command's allocator. The compiler makes many small allocations on several threads, and with the
//! system's allocator those took a fifth of its time.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::LazyLock;

use mimalloc::MiMalloc;

struct Chosen;

#[global_allocator]
static ALLOCATOR: Chosen = Chosen;

/// mimalloc reserves address space in large pieces, which under `ulimit -v` the stacks need.
static IS_LIMITED: LazyLock<bool> = LazyLock::new(plc_runtime::is_address_space_limited);

/// The JIT's settings in this command. mimalloc would keep what a compilation has freed for seconds, while the
/// next one takes other pages.
pub(crate) fn jit_settings() -> plc_jit::Settings {
    let release_freed_memory = || {
        if !*IS_LIMITED {
            mimalloc::collect(true);
        }
    };
    plc_jit::Settings { tidy_up: release_freed_memory, ..Default::default() }
}

macro_rules! forward {
    ($($name:ident($($argument:ident: $kind:ty),*) $(-> $result:ty)?;)*) => {$(
        #[inline]
        unsafe fn $name(&self, $($argument: $kind),*) $(-> $result)? {
            // SAFETY: the caller promises what either allocator asks for.
            unsafe { if *IS_LIMITED { System.$name($($argument),*) } else { MiMalloc.$name($($argument),*) } }
        }
    )*};
}

// SAFETY: every call goes to the same one of two allocators, and choosing it allocates nothing.
unsafe impl GlobalAlloc for Chosen {
    forward! {
        alloc(layout: Layout) -> *mut u8;
        alloc_zeroed(layout: Layout) -> *mut u8;
        realloc(block: *mut u8, layout: Layout, size: usize) -> *mut u8;
        dealloc(block: *mut u8, layout: Layout);
    }
}
