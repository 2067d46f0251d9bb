//! The files, shell and environment of a program's host.

mod calendar;
mod gate;
mod patterns;
mod settings;
mod wildcards;

use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;
use std::process::Command;

use plc_ir::Term;
use plc_ir::effects::Outside;

pub use calendar::{DateTime, Zone, now};
pub use patterns::{expand_pattern, with_variables};
pub use wildcards::matches_pattern;

use crate::error::{Exception, Result};
use crate::machine::Machine;
use crate::streams::os_message;

/// What the program has changed in its environment. The process's own is never written, since
/// other engines and threads share it.
#[derive(Default)]
pub struct Environment {
    changes: Vec<(String, Option<String>)>,
    /// A private directory, made on first use, in which nobody else can plant a file or a link.
    temporary_directory: Option<PathBuf>,
    temporary_names: u64,
}

impl Drop for Environment {
    fn drop(&mut self) {
        self.remove_temporary_files();
    }
}

impl Environment {
    pub fn get(&self, name: &str) -> Option<String> {
        match self.changes.iter().find(|change| change.0 == name) {
            Some(change) => change.1.clone(),
            None => std::env::var_os(name).map(|value| value.to_string_lossy().into_owned()),
        }
    }

    pub fn set(&mut self, name: String, value: Option<String>) {
        self.changes.retain(|change| change.0 != name);
        self.changes.push((name, value));
    }

    pub fn temporary_name(&mut self, base: &str, suffix: &str) -> io::Result<PathBuf> {
        let directory = match self.temporary_directory.take() {
            Some(directory) => directory,
            None => {
                let parent = self.get("TMPDIR").filter(|parent| !parent.is_empty()).unwrap_or("/tmp".into());
                let directory =
                    std::path::absolute(parent)?.join(format!("plc_{:x}", RandomState::new().hash_one(0)));
                fs::DirBuilder::new().mode(0o700).create(&directory)?;
                directory
            }
        };
        self.temporary_names += 1;
        Ok(self
            .temporary_directory
            .insert(directory)
            .join(format!("{base}_{}{suffix}", self.temporary_names)))
    }

    /// For an exit that does not drop the engine.
    pub fn remove_temporary_files(&mut self) {
        if let Some(directory) = self.temporary_directory.take() {
            _ = fs::remove_dir_all(directory);
        }
    }
}

impl Machine {
    /// The name of a file, with its variables filled in if the flag `file_name_variables` says so.
    pub fn want_path(&mut self, name: Term) -> Result<String> {
        let path = self.text_of(name)?;
        if !path.contains(['$', '~']) || !self.flags.is_on("file_name_variables") {
            return Ok(path);
        }
        self.touch(Outside::Environment, name)?;
        Ok(with_variables(&path, &self.environment))
    }

    /// A command for the shell, in the program's environment. Standard output is flushed for it.
    pub fn shell_command(&mut self, line: Term) -> Result<Command> {
        let text = self.text_of(line)?;
        self.touch(Outside::Changes, line)?;
        self.flush_stream(self.streams.user_output())?;
        let mut command = Command::new("/bin/sh");
        command.arg("-c").arg(text);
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
    pub fn file_error(&mut self, action: &str, kind: &str, culprit: Term, error: &io::Error) -> Exception {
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
pub fn entries_of(directory: &str) -> io::Result<Vec<String>> {
    let names = fs::read_dir(directory)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = names.collect::<io::Result<Vec<_>>>()?;
    names.sort_unstable();
    Ok(names)
}
