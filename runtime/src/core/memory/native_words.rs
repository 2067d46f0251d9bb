//! Reading a stretch of a native stack whole, even the parts of frames that nothing has written.

use std::ops::Range;

use plc_ir::layout::WORD;

/// For a search that takes any word which looks like a reference to be one.
///
/// # Safety
/// The range must be aligned to words, and stay mapped while it is read.
pub(super) unsafe fn native_words(range: Range<usize>) -> impl ExactSizeIterator<Item = u64> {
    // SAFETY: the caller vouches for the range, and mapped memory always reads as some integer.
    range.step_by(WORD).map(|address| defined(unsafe { (address as *const u64).read_volatile() }))
}

/// Keeps valgrind from reporting the search to whoever checks a host with it, by its request `MAKE_MEM_DEFINED`.
#[cfg(target_arch = "x86_64")]
fn defined(mut word: u64) -> u64 {
    let request = [0x4d43_0002, &raw mut word as usize, WORD, 0, 0, 0];
    // SAFETY: the rotations add up to two whole turns, so on a processor this changes only the flags.
    unsafe {
        std::arch::asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") request.as_ptr(),
            inout("rdx") 0usize => _,
            options(nostack),
        );
    }
    word
}

#[cfg(not(target_arch = "x86_64"))]
fn defined(word: u64) -> u64 {
    word
}
