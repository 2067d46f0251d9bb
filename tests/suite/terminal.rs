//! A process on a pseudo-terminal, typed at as a person would.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::ptr::{null, null_mut};
use std::time::Duration;

use crate::process::limit_time;

pub(crate) struct Terminal {
    child: Child,
    screen: File,
    /// What has appeared since the text that was last awaited.
    unread: Vec<u8>,
}

impl Terminal {
    pub(crate) fn start(mut command: Command) -> Terminal {
        let size = libc::winsize { ws_row: 50, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
        let (mut master, mut slave) = (0, 0);
        // SAFETY: the pointers are valid for the call, and the two new descriptors have no other owner.
        let (screen, device) = unsafe {
            assert_eq!(libc::openpty(&mut master, &mut slave, null_mut(), null(), &size), 0);
            (File::from_raw_fd(master), OwnedFd::from_raw_fd(slave))
        };
        // Clones are closed on exec, so that the children of other tests do not hold them open.
        let (screen, end) = (screen.try_clone().unwrap(), || device.try_clone().unwrap());
        limit_time(&mut command).env("TERM", "xterm").stdin(end()).stdout(end()).stderr(end());
        // SAFETY: both calls are async-signal-safe. They make Ctrl-C on this terminal reach the child.
        unsafe {
            command.pre_exec(|| match (libc::setsid(), libc::ioctl(0, libc::TIOCSCTTY, 0)) {
                (-1, _) | (_, -1) => Err(io::Error::last_os_error()),
                _ => Ok(()),
            });
        }
        Terminal { child: command.spawn().unwrap(), screen, unread: Vec::new() }
    }

    pub(crate) fn press(&mut self, keys: &str) {
        self.screen.write_all(keys.as_bytes()).unwrap();
    }

    /// Presses a key once the process is waiting for a single one.
    pub(crate) fn press_when_asked(&mut self, key: &str) {
        // SAFETY: `termios` is plain integers, and the descriptor is open.
        let reads_lines = |screen: &File| unsafe {
            let mut settings: libc::termios = std::mem::zeroed();
            libc::tcgetattr(screen.as_raw_fd(), &mut settings) == 0 && settings.c_lflag & libc::ICANON != 0
        };
        while reads_lines(&self.screen) && self.child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(2));
        }
        self.press(key);
    }

    /// Waits for `text`, and returns what came before it.
    #[track_caller]
    pub(crate) fn expect(&mut self, text: &str) -> String {
        loop {
            if let Some(at) = self.unread.windows(text.len()).position(|bytes| bytes == text.as_bytes()) {
                let before = String::from_utf8_lossy(&self.unread[..at]).into_owned();
                self.unread.drain(..at + text.len());
                return before;
            }
            let mut bytes = [0; 4096];
            match self.screen.read(&mut bytes) {
                Ok(count @ 1..) => self.unread.extend(&bytes[..count]),
                _ => panic!("{text:?} did not appear after {:?}", String::from_utf8_lossy(&self.unread)),
            }
        }
    }

    /// Types at the next prompt, and presses Enter.
    #[track_caller]
    pub(crate) fn ask(&mut self, query: &str) {
        self.expect("?- ");
        self.press(&format!("{query}\r"));
    }

    pub(crate) fn status(&mut self) -> Option<i32> {
        // A process cannot end while it waits to write. The read fails once it has ended.
        _ = io::copy(&mut self.screen, &mut io::sink());
        self.child.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
