//! The files, shell and environment of a program's host.

mod calendar;
mod patterns;
mod wildcards;

use std::ffi::{CStr, CString, OsStr};
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::DirBuilderExt;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Command, ExitStatus};

use plc_ir::Term;
use plc_ir::small_sort::SmallSort;

pub(crate) use calendar::{DateTime, Zone, now};
pub(crate) use patterns::{expand_pattern, with_variables};
pub(crate) use wildcards::matches_pattern;

use crate::core::error::{Exception, Result};
use crate::io::Io;
use crate::io::streams::os_message;

/// What the program has changed in its environment. The process's own is never written, since
/// other engines and threads share it.
#[derive(Default)]
pub(crate) struct Environment {
    /// Where a file is looked for after the folder of the file that names it, and the current one.
    pub search_directories: Vec<PathBuf>,
    changes: Vec<(String, Option<String>)>,
    /// Private directories, each made on first use, in which nobody else can plant a file or a link.
    temporary_directories: Vec<PathBuf>,
    temporary_names: u64,
}

impl Drop for Environment {
    fn drop(&mut self) {
        self.remove_temporary_files();
    }
}

impl Environment {
    pub(crate) fn get(&self, name: &str) -> Option<String> {
        match self.changes.iter().find(|change| change.0 == name) {
            Some(change) => change.1.clone(),
            None => std::env::var_os(name).map(|value| value.to_string_lossy().into_owned()),
        }
    }

    pub(crate) fn set(&mut self, name: String, value: Option<String>) {
        self.changes.retain(|change| change.0 != name);
        self.changes.push((name, value));
    }

    pub(crate) fn temporary_parent(&self) -> String {
        self.get("TMPDIR").filter(|parent| !parent.is_empty()).unwrap_or("/tmp".into())
    }

    pub(crate) fn temporary_name(&mut self, parent: &str, base: &str, suffix: &str) -> io::Result<PathBuf> {
        let parent = std::path::absolute(parent)?;
        let made = self.temporary_directories.iter().find(|directory| directory.parent() == Some(&parent));
        let directory = match made.cloned() {
            Some(directory) => directory,
            None => {
                let directory = parent.join(format!("plc_{:x}", RandomState::new().hash_one(0)));
                fs::DirBuilder::new().mode(0o700).create(&directory)?;
                self.temporary_directories.push(directory.clone());
                directory
            }
        };
        self.temporary_names += 1;
        Ok(directory.join(format!("{base}_{}{suffix}", self.temporary_names)))
    }

    /// For an exit that does not drop the engine.
    pub(crate) fn remove_temporary_files(&mut self) {
        for directory in self.temporary_directories.drain(..) {
            _ = fs::remove_dir_all(directory);
        }
    }
}

impl Io {
    pub(crate) fn shell_command(&mut self, text: &str) -> Result<Command> {
        let mut command = self.command("/bin/sh")?;
        command.arg("-c").arg(text);
        Ok(command)
    }

    /// `exit(Code)` or `killed(Signal)`.
    pub(crate) fn exit_status(&mut self, status: ExitStatus) -> Term {
        let (how, number) =
            status.code().map_or(("killed", status.signal().unwrap_or(0)), |code| ("exit", code));
        self.compound(how, &[Term::small(number.into())])
    }

    /// A command in the program's environment. Standard output is flushed for it.
    pub(crate) fn command(&mut self, program: &str) -> Result<Command> {
        self.flush_stream(self.streams.user_output())?;
        let mut command = Command::new(program);
        for (name, value) in &self.environment.changes {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        Ok(command)
    }

    /// The error for a failed `action` on `culprit`, which is a `kind` of file.
    #[cold]
    pub(crate) fn file_error(
        &mut self,
        action: &str,
        kind: &str,
        culprit: Term,
        error: &io::Error,
    ) -> Exception {
        let formal = match (error.kind(), error.raw_os_error()) {
            (ErrorKind::NotFound | ErrorKind::NotADirectory, _) => self.existence_error(kind, culprit),
            (ErrorKind::InvalidInput | ErrorKind::InvalidFilename, _) => self.domain_error(kind, culprit),
            (_, Some(libc::EMFILE | libc::ENFILE)) => self.error("resource_error", &["max_files"], &[]),
            (ErrorKind::StorageFull | ErrorKind::FileTooLarge | ErrorKind::QuotaExceeded, _) => {
                self.error("io_error", &["write"], &[culprit])
            }
            _ => self.permission_error(action, kind, culprit),
        };
        self.explained(formal, &os_message(error))
    }
}

/// The names in `directory`, sorted.
pub(crate) fn entries_of(directory: &str) -> io::Result<Vec<String>> {
    let names = fs::read_dir(directory)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = names.collect::<io::Result<Vec<_>>>()?;
    names.small_sort();
    Ok(names)
}

/// The file that the process was started from. A relative name is good only until the folder changes.
pub(crate) fn started_as() -> Option<PathBuf> {
    // SAFETY: this entry is null, or a C string that lasts as long as the process.
    let name = unsafe {
        let name = libc::getauxval(libc::AT_EXECFN) as *const libc::c_char;
        (!name.is_null()).then(|| CStr::from_ptr(name))?
    };
    std::path::absolute(OsStr::from_bytes(name.to_bytes())).ok()
}

pub(crate) fn is_accessible(path: &str, mode: libc::c_int) -> bool {
    // SAFETY: the path is a valid C string for the length of the call.
    CString::new(path).is_ok_and(|path| unsafe { libc::access(path.as_ptr(), mode) } == 0)
}
