//! The file as redb sees it.
//!
//! redb stores a checksum for every page, but trusts what it reads unless it is asked to check the
//! whole file. Here each page is checked on its way in, so redb never acts on a damaged one.

mod checksums;
mod header;
mod overlay;
mod page;

use std::fs::File;
use std::io;
use std::ops::Bound::{self, Unbounded};
use std::os::unix::fs::FileExt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use plc_runtime::above_standard;
use redb::backends::FileBackend;
use redb::{BackendError, StorageBackend};

use self::checksums::Checksums;
use self::header::Header;
use self::overlay::Overlay;
use crate::error::{Error, Result};

const PAGE_BYTES: usize = 4096;

type Outcome<T> = std::result::Result<T, BackendError>;

#[derive(Debug)]
pub(crate) struct Disk {
    file: FileBackend,
    state: Mutex<State>,
}

#[derive(Debug, Default)]
struct State {
    /// `None` until redb reads the header, which it does once it holds the lock.
    checksums: Option<Checksums>,
    /// Takes the writes, if the file is read-only.
    overlay: Option<Overlay>,
}

impl Disk {
    pub(crate) fn new(file: File, is_read_only: bool) -> Result<Disk> {
        let file = above_standard(file)?;
        let mut header = Header([0; _]);
        // An empty file becomes a database.
        if file.read_at(&mut header.0, 0)? > 0 {
            header.check_version()?;
        }
        let disk = Disk { file: FileBackend::new(file), state: Mutex::default() };
        if is_read_only {
            disk.share()?;
        }
        Ok(disk)
    }

    /// redb's own read-only mode refuses a file that was not closed, and a program exits without
    /// closing. So redb opens it as a writer, and never learns that its writes and locks go nowhere.
    fn share(&self) -> Result<()> {
        if let Ok(false) = self.file.try_lock_shared_range(Unbounded, Unbounded) {
            return Err(redb::Error::DatabaseAlreadyOpen.into());
        }
        let length = self.file.len().map_err(|error| Error::from(redb::StorageError::from(error)))?;
        self.state().overlay = Some(Overlay::new(length));
        Ok(())
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn locks(&self) -> Outcome<&FileBackend> {
        if self.state().overlay.is_none() { Ok(&self.file) } else { Err(BackendError::Unsupported) }
    }
}

impl StorageBackend for Disk {
    fn len(&self) -> Outcome<u64> {
        self.state().overlay.as_ref().map_or_else(|| self.file.len(), |overlay| Ok(overlay.len()))
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Outcome<()> {
        let State { checksums, overlay } = &mut *self.state();
        match overlay {
            Some(overlay) => overlay.read(&self.file, offset, out)?,
            None => self.file.read(offset, out)?,
        }
        match checksums {
            Some(checksums) if offset > 0 => checksums.check(offset, out).ok_or_else(|| {
                let message = format!("the checksum of the page at byte {offset} does not match");
                io::Error::new(io::ErrorKind::InvalidData, message)
            })?,
            None if offset == 0 && out.len() == header::BYTES => {
                let mut header = Header([0; _]);
                header.0.copy_from_slice(out);
                header.doubt_older_commit();
                out.copy_from_slice(&header.0);
                let length = overlay.as_ref().map_or_else(|| self.file.len(), |overlay| Ok(overlay.len()))?;
                *checksums = Some(Checksums::new(&header, length));
            }
            _ => {}
        }
        Ok(())
    }

    fn write(&self, offset: u64, data: &[u8]) -> Outcome<()> {
        let State { checksums, overlay } = &mut *self.state();
        checksums.iter_mut().for_each(|checksums| checksums.forget(offset, data.len()));
        match overlay {
            Some(overlay) => overlay.write(&self.file, offset, data),
            None => self.file.write(offset, data),
        }
    }

    fn set_len(&self, length: u64) -> Outcome<()> {
        match &mut self.state().overlay {
            Some(overlay) => overlay.set_len(length),
            None => self.file.set_len(length)?,
        }
        Ok(())
    }

    fn sync_data(&self) -> Outcome<()> {
        if self.state().overlay.is_some() { Ok(()) } else { self.file.sync_data() }
    }

    fn close(&self) -> Outcome<()> {
        self.file.close()
    }

    fn try_lock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Outcome<bool> {
        self.locks()?.try_lock_range(start, end)
    }

    fn try_lock_shared_range(&self, start: Bound<u64>, end: Bound<u64>) -> Outcome<bool> {
        self.locks()?.try_lock_shared_range(start, end)
    }

    fn lock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Outcome<()> {
        self.locks()?.lock_range(start, end)
    }

    fn lock_shared_range(&self, start: Bound<u64>, end: Bound<u64>) -> Outcome<()> {
        self.locks()?.lock_shared_range(start, end)
    }

    fn unlock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Outcome<()> {
        self.locks()?.unlock_range(start, end)
    }

    fn query_lock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Outcome<bool> {
        self.locks()?.query_lock_range(start, end)
    }
}
