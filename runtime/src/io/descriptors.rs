//! Keeping files off descriptors 0 to 2, where whatever the process prints would overwrite them.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;

/// Fills each standard descriptor that the process was started without.
///
/// The stand-in is open the wrong way round, so using it fails just as it did while it was closed.
pub(crate) fn fill_standard() {
    for descriptor in 0..=libc::STDERR_FILENO {
        let access = if descriptor == libc::STDIN_FILENO { libc::O_WRONLY } else { libc::O_RDONLY };
        // SAFETY: the names are C strings. `open` takes the lowest free descriptor, which is this one.
        unsafe {
            if libc::fcntl(descriptor, libc::F_GETFD) < 0 && libc::open(c"/dev/null".as_ptr(), access) < 0 {
                // A bare container has no devices.
                libc::open(c"/".as_ptr(), libc::O_RDONLY);
            }
        }
    }
}

/// Moves a file off a standard descriptor. An embedded engine leaves those as its host has them.
pub fn above_standard(file: File) -> io::Result<File> {
    // A duplicate is never given a number below three.
    if file.as_raw_fd() > libc::STDERR_FILENO { Ok(file) } else { file.try_clone() }
}

/// The rows and columns of the terminal that a standard descriptor is on.
pub(crate) fn terminal_size() -> Option<(u16, u16)> {
    (0..3).find_map(|descriptor| {
        let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: this request fills in a `winsize`, and changes nothing.
        let status = unsafe { libc::ioctl(descriptor, libc::TIOCGWINSZ, &raw mut size) };
        (status == 0).then_some((size.ws_row, size.ws_col))
    })
}
