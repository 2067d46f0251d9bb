//! What C passes by address.

use std::ffi::{CStr, c_char};
use std::time::Duration;

use super::failure::{Failure, Result, Status};

/// Where a result goes, unless it is not wanted.
#[repr(transparent)]
pub(super) struct Place<T>(*mut T);

impl<T: Copy> Place<T> {
    pub(super) fn is_wanted(&self) -> bool {
        !self.0.is_null()
    }

    pub(super) fn set(&self, value: T) -> Status {
        if self.is_wanted() {
            // SAFETY: only C makes a place, as an argument that the header says is writable.
            unsafe { self.0.write(value) };
        }
        Status::OK
    }
}

/// # Safety
/// Unless it is null, `start` must point to `count` items.
pub(super) unsafe fn items<'a, T>(start: *const T, count: usize) -> Result<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if start.is_null() => Err(Failure::misuse(format!("NULL was given for {count} items"))),
        _ if count > isize::MAX as usize / size_of::<T>() => {
            Err(Failure::misuse(format!("no array has {count} items")))
        }
        // SAFETY: the caller vouches for it.
        _ => Ok(unsafe { std::slice::from_raw_parts(start, count) }),
    }
}

/// # Safety
/// Unless it is null, `start` must point to `length` bytes, or without that to a C string.
pub(super) unsafe fn text<'a>(start: *const c_char, length: Option<usize>) -> Result<&'a str> {
    let bytes = match length {
        _ if start.is_null() => return Err(Failure::misuse("NULL was given for text")),
        // SAFETY: the caller vouches for it.
        Some(length) => unsafe { items(start.cast(), length) }?,
        // SAFETY: likewise.
        None => unsafe { CStr::from_ptr(start) }.to_bytes(),
    };
    str::from_utf8(bytes).map_err(|cause| Failure::new(Status::CONVERSION, format!("a text has {cause}")))
}

pub(super) fn duration(seconds: f64) -> Result<Duration> {
    if seconds >= 0.0 {
        Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    } else {
        Err(Failure::misuse(format!("{seconds} is no number of seconds")))
    }
}
