//! One open database file, with the write transaction through which it is also read.

use std::fs::{self, Permissions};
use std::io::ErrorKind;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use redb::{Builder, Database, Durability, ReadableTable, TableDefinition, TableHandle, WriteTransaction};

use crate::disk::Disk;
use crate::error::{Error, Result};
use crate::format::{Key, VERSION, VERSION_KEY};

const CACHE_BYTES: usize = 128 << 20;

/// A file up to this size is checked whole whenever it is opened.
const QUICKLY_CHECKED_BYTES: u64 = 4 << 20;

const TABLE: TableDefinition<Key, &[u8]> = TableDefinition::new("plc relations");

pub(crate) type Table<'a> = redb::Table<'a, Key, &'static [u8]>;

self_cell::self_cell!(
    /// Opening the table costs more than a look-up, so it stays open with its transaction.
    struct Session {
        owner: WriteTransaction,
        #[not_covariant]
        dependent: Table,
    }
);

pub(crate) struct File {
    /// Declared first, since it must end before the database closes.
    session: Option<Session>,
    database: Database,
    /// `None` for a temporary file, which has no name from the start and so never outlives the process.
    pub path: Option<PathBuf>,
    pub is_read_only: bool,
}

fn builder() -> Builder {
    let mut builder = Builder::new();
    builder.set_cache_size(CACHE_BYTES);
    builder
}

impl File {
    pub(crate) fn temporary() -> Result<File> {
        let in_folder = |error: std::io::Error| {
            let folder = std::env::temp_dir();
            std::io::Error::new(error.kind(), format!("cannot write in {}: {error}", folder.display()))
        };
        File::initialise(tempfile::tempfile().map_err(in_folder)?, None)
    }

    pub(crate) fn open(path: &Path) -> Result<File> {
        let (opened, is_read_only) = match fs::File::options().read(true).write(true).open(path) {
            Ok(opened) => (opened, false),
            Err(error) => match error.kind() {
                ErrorKind::NotFound => return File::create(path),
                ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => (fs::File::open(path)?, true),
                _ => return Err(error.into()),
            },
        };
        let mut builder = builder();
        builder.set_check_integrity_on_open(opened.metadata()?.len() <= QUICKLY_CHECKED_BYTES);
        let database = builder.create_with_backend(Disk::new(opened, is_read_only)?)?;
        let is_foreign = database.begin_write()?.list_tables()?.any(|table| table.name() != TABLE.name());
        if is_foreign {
            return Err(Error::database("format", "the file is the database of another program"));
        }
        let mut file = File { session: None, database, path: Some(fs::canonicalize(path)?), is_read_only };
        file.check_version()?;
        Ok(file)
    }

    /// The file gets its name only once it is a database, so a kill cannot leave half of one.
    fn create(path: &Path) -> Result<File> {
        let path = std::path::absolute(path)?;
        let directory = path.parent().unwrap_or(&path);
        let draft = tempfile::Builder::new()
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(directory)
            .map_err(|error| std::io::Error::from(error.kind()))?;
        let mut file = File::initialise(draft.reopen()?, Some(path.clone()))?;
        draft.persist_noclobber(&path).map_err(|refusal| refusal.error)?;
        // Some file systems cannot sync a directory.
        _ = fs::File::open(directory).and_then(|directory| directory.sync_all());
        file.path = Some(fs::canonicalize(path)?);
        Ok(file)
    }

    fn initialise(empty: fs::File, path: Option<PathBuf>) -> Result<File> {
        let database = builder().create_with_backend(Disk::new(empty, false)?)?;
        let mut file = File { session: None, database, path, is_read_only: false };
        file.check_version()?;
        Ok(file)
    }

    fn check_version(&mut self) -> Result<()> {
        let read = |table: &mut Table| Ok(table.get(VERSION_KEY)?.map(|found| found.value().try_into().ok()));
        match self.with_table(read)?.map(|bytes| bytes.map(u32::from_le_bytes)) {
            None => {
                self.with_table(|table| {
                    Ok(table.insert(VERSION_KEY, &VERSION.to_le_bytes()[..]).map(drop)?)
                })?;
                self.commit()
            }
            Some(Some(VERSION)) => Ok(()),
            Some(Some(newer)) if newer > VERSION => Err(Error::database(
                "format",
                format_args!(
                    "a newer plc made the database in format {newer}, and this one reads format {VERSION}"
                ),
            )),
            Some(_) => Err(Error::damaged("its version is unreadable")),
        }
    }

    #[inline]
    pub(crate) fn with_table<T>(&mut self, work: impl FnOnce(&mut Table) -> Result<T>) -> Result<T> {
        let session = match &mut self.session {
            Some(session) => session,
            None => self
                .session
                .insert(Session::try_new(self.database.begin_write()?, |txn| txn.open_table(TABLE))?),
        };
        session.with_dependent_mut(|_, table| work(table))
    }

    /// For a named file, returns once the changes are on the disk.
    pub(crate) fn commit(&mut self) -> Result<()> {
        let Some(session) = self.session.take() else { return Ok(()) };
        let mut transaction = session.into_owner();
        match self.path {
            // A program exits without closing the file, and the next must not have to scan it.
            Some(_) => transaction.set_quick_repair(true),
            None => transaction.set_durability(Durability::None)?,
        }
        Ok(transaction.commit()?)
    }

    pub(crate) fn roll_back(&mut self) -> Result<()> {
        self.session.take().map_or(Ok(()), |session| Ok(session.into_owner().abort()?))
    }

    /// There must be no uncommitted change.
    pub(crate) fn verify(&mut self) -> Result<()> {
        self.roll_back()?;
        match self.database.check_integrity()? {
            true => Ok(()),
            false => Err(Error::damaged("it failed the check, and was repaired as far as possible")),
        }
    }
}

#[cfg(test)]
mod tests {
    use plc_runtime::relations::StorageError;

    use super::*;

    #[test]
    fn a_newer_format_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("newer");
        let mut file = File::open(&path).unwrap();
        file.with_table(|table| Ok(table.insert(VERSION_KEY, &(VERSION + 1).to_le_bytes()[..]).map(drop)?))
            .unwrap();
        file.commit().unwrap();
        drop(file);
        let refusal = File::open(&path).err().unwrap().0;
        assert!(matches!(refusal, StorageError::Database("format", words) if words.contains("newer plc")));
    }
}
