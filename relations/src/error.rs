//! What can go wrong with a database, in the runtime's terms.

use std::fmt::Display;
use std::io;

use plc_ir::codec::Malformed;
use plc_runtime::relations::StorageError;

/// Wraps the runtime's error, so that `?` converts those of redb.
#[derive(Debug)]
pub(crate) struct Error(pub StorageError);

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn database(cause: &'static str, message: impl Display) -> Error {
        Error(StorageError::Database(cause, message.to_string()))
    }

    pub(crate) fn damaged(detail: impl Display) -> Error {
        Error::database("damaged", detail)
    }

    pub(crate) fn bad_row(line: u64, column: usize, message: impl Display) -> Error {
        Error(StorageError::BadRow { line, column: column as u64, message: message.to_string() })
    }

    /// Whether redb can no longer be trusted with the open transaction.
    pub(crate) fn spoils_transaction(&self) -> bool {
        matches!(self.0, StorageError::Database("damaged" | "io", _))
    }
}

impl From<Malformed> for Error {
    fn from(_: Malformed) -> Error {
        Error::damaged("a record is malformed")
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        match error.kind() {
            io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof => Error::damaged(error),
            _ => Error::database("io", error),
        }
    }
}

impl From<redb::Error> for Error {
    fn from(error: redb::Error) -> Error {
        match error {
            redb::Error::Io(error) => error.into(),
            redb::Error::DatabaseAlreadyOpen => {
                Error::database("locked", "another program has the database open")
            }
            redb::Error::Corrupted(detail) => Error::damaged(detail),
            redb::Error::UpgradeRequired(_) | redb::Error::TableTypeMismatch(_) => {
                Error::database("format", "the database was not made by this version of plc")
            }
            other => Error::database("io", other),
        }
    }
}

macro_rules! from_redb {
    ($($kind:ident),*) => {$(
        impl From<redb::$kind> for Error {
            fn from(error: redb::$kind) -> Error {
                redb::Error::from(error).into()
            }
        }
    )*};
}

from_redb!(
    CommitError,
    CursorError,
    DatabaseError,
    SetDurabilityError,
    StorageError,
    TableError,
    TransactionError
);
