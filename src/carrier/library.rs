//! Loads the shared library that an executable carries.

use std::ffi::{CStr, CString};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::os::fd::{AsRawFd, FromRawFd};

use plc_ir::layout::{EmbeddedProgram, NativeProgram};

use super::PROGRAM_NAME;

/// The image and the code of the library at `place` in `file`.
pub(super) fn load(mut file: File, place: Range<u64>) -> io::Result<(&'static [u8], &'static NativeProgram)> {
    // The dynamic loader takes only whole files.
    // SAFETY: the name is a C string, and a descriptor that is returned belongs to nothing else.
    let mut copy = match unsafe { libc::memfd_create(c"program".as_ptr(), libc::MFD_CLOEXEC) } {
        -1 => return Err(io::Error::last_os_error()),
        // SAFETY: as above.
        descriptor => unsafe { File::from_raw_fd(descriptor) },
    };
    file.seek(SeekFrom::Start(place.start))?;
    io::copy(&mut file.take(place.end - place.start), &mut copy)?;
    let path = CString::new(format!("/proc/self/fd/{}", copy.as_raw_fd()))?;
    let symbol = CString::new(format!("plc_program_{PROGRAM_NAME}"))?;
    // SAFETY: plc made the library. It has no initialisers, and that symbol is its `EmbeddedProgram`.
    unsafe {
        let library = libc::dlopen(path.as_ptr(), libc::RTLD_NOW);
        let address = if library.is_null() { library } else { libc::dlsym(library, symbol.as_ptr()) };
        let Some(program) = address.cast::<EmbeddedProgram>().as_ref() else {
            let cause =
                libc::dlerror().as_ref().map(|text| CStr::from_ptr(text).to_string_lossy().into_owned());
            return Err(io::Error::other(cause.unwrap_or_default()));
        };
        Ok((std::slice::from_raw_parts(program.image, program.image_len), &*program.native))
    }
}
