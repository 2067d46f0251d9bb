//! What a stream reads from or writes to.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::mem::ManuallyDrop;
use std::os::fd::{AsRawFd, FromRawFd, IntoRawFd, OwnedFd, RawFd};
use std::process::{Child, ExitStatus};
use std::sync::Arc;

use crate::io::termination;

pub enum Device {
    /// Nothing: the stream's buffer is all there is.
    Memory,
    File(File),
    /// The contents of a file that was compiled in.
    Bytes(io::Cursor<Vec<u8>>),
    /// A descriptor of the process, which is never closed.
    Standard(ManuallyDrop<File>),
    /// One end of a pipe to a command. Closing the last such pipe waits for it.
    Pipe(File, Arc<Awaited>),
    Reader(Box<dyn Read + Send>),
    Writer(Box<dyn Write + Send>),
}

pub struct Awaited {
    pub child: Child,
    /// The name of the program, if its failure is an error.
    pub checked_program: Option<String>,
}

/// What closing a pipe reports when its program has failed.
#[derive(Debug)]
pub(super) struct ProgramFailure(pub String, pub ExitStatus);

impl std::fmt::Display for ProgramFailure {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} ended with {}", self.0, self.1)
    }
}

impl std::error::Error for ProgramFailure {}

impl Device {
    /// Standard input, output or error, without the locks and buffers of `std::io`.
    pub fn standard(descriptor: RawFd) -> Device {
        assert!((0..=2).contains(&descriptor));
        // SAFETY: the standard descriptors belong to the whole process, and `ManuallyDrop` keeps
        // this file from closing them.
        Device::Standard(ManuallyDrop::new(unsafe { File::from_raw_fd(descriptor) }))
    }

    /// The pipe to whichever of the input and output of `child` was piped.
    pub fn pipe(mut child: Child) -> io::Result<Device> {
        let end = child.stdin.take().map(OwnedFd::from).or(child.stdout.take().map(OwnedFd::from));
        Ok(Device::Pipe(
            crate::io::descriptors::above_standard(end.ok_or(io::ErrorKind::NotConnected)?.into())?,
            Arc::new(Awaited { child, checked_program: None }),
        ))
    }

    pub fn file(&self) -> Option<&File> {
        match self {
            Device::File(file) | Device::Pipe(file, _) => Some(file),
            Device::Standard(file) => Some(file),
            _ => None,
        }
    }

    pub fn descriptor(&self) -> Option<RawFd> {
        self.file().map(File::as_raw_fd)
    }

    pub fn is_terminal(&self) -> bool {
        self.file().is_some_and(File::is_terminal)
    }

    pub fn is_memory(&self) -> bool {
        matches!(self, Device::Memory)
    }

    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let result = match self {
                Device::Reader(reader) => reader.read(buffer),
                Device::Bytes(bytes) => bytes.read(buffer),
                _ => self.file().map_or(Ok(0), |mut file| file.read(buffer)),
            };
            if !result.as_ref().is_err_and(|error| self.waits_out(error, libc::POLLIN)) {
                return result;
            }
        }
    }

    /// Whether to try again after an error. Another process may have made a shared descriptor
    /// non-blocking, and then this does the waiting.
    fn waits_out(&self, error: &io::Error, events: libc::c_short) -> bool {
        match (error.kind(), self.descriptor()) {
            _ if termination::is_requested() => false,
            (io::ErrorKind::WouldBlock, Some(fd)) => {
                // SAFETY: it is given one valid record. Any failure shows at the next try.
                unsafe { libc::poll(&mut libc::pollfd { fd, events, revents: 0 }, 1, -1) };
                true
            }
            (kind, _) => kind == io::ErrorKind::Interrupted,
        }
    }

    /// Writes `buffer`, and leaves in it whatever could not be written.
    pub fn drain(&mut self, buffer: &mut Vec<u8>) -> io::Result<()> {
        while !buffer.is_empty() {
            let result = match self {
                Device::Writer(writer) => writer.write(buffer),
                _ => self.file().map_or(Ok(0), |mut file| file.write(buffer)),
            };
            match result {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(written) => {
                    buffer.drain(..written);
                    if !buffer.is_empty() && termination::is_requested() {
                        return Err(io::ErrorKind::Interrupted.into());
                    }
                }
                Err(error) if self.waits_out(&error, libc::POLLOUT) => {}
                Err(error) => return Err(error),
            }
        }
        if let Device::Writer(writer) = self { writer.flush() } else { Ok(()) }
    }

    pub fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        match self {
            Device::Bytes(bytes) => bytes.seek(target),
            _ => self.file().ok_or(io::ErrorKind::NotSeekable)?.seek(target),
        }
    }

    /// Unlike dropping, this reports the write errors that some file systems hold back until now.
    pub fn close(self) -> io::Result<()> {
        match self {
            Device::File(file) => {
                // SAFETY: the descriptor was just released by its only owner.
                let status = unsafe { libc::close(file.into_raw_fd()) };
                if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
            }
            Device::Pipe(end, awaited) => {
                drop(end);
                let Some(Awaited { mut child, checked_program }) = Arc::into_inner(awaited) else {
                    return Ok(());
                };
                let status = child.wait()?;
                let failed = checked_program.filter(|_| !status.success());
                failed.map_or(Ok(()), |program| Err(io::Error::other(ProgramFailure(program, status))))
            }
            _ => Ok(()),
        }
    }
}
