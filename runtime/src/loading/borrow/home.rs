//! Finding an installed SWI-Prolog, and the folders of its libraries.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::io::streams::os_message;

/// The file in which a folder lists the predicates that need no import.
pub(super) const INDEX: &str = "INDEX.pl";

/// The home folder of an installed SWI-Prolog.
#[derive(Clone, Debug)]
pub struct SwiHome {
    pub(super) root: PathBuf,
    pub(super) library: PathBuf,
}

impl SwiHome {
    /// The one in `folder`, or else the one that `swipl` names.
    pub fn find(folder: Option<&Path>) -> Result<SwiHome, String> {
        let given = folder.map_or_else(ask_swipl, |folder| Ok(folder.to_owned()))?;
        let refuse = |cause: String| format!("`{}` is no SWI-Prolog home: {cause}", given.display());
        let root = given.canonicalize().map_err(|error| refuse(os_message(&error)))?;
        match root.join("library").canonicalize() {
            Ok(library) if library.join(INDEX).is_file() => Ok(SwiHome { root, library }),
            _ => Err(refuse(format!("it has no library/{INDEX}"))),
        }
    }

    /// Where `library(Name)` is looked for.
    pub(super) fn search_folders(&self) -> Vec<PathBuf> {
        let others = ["clp", "unicode"].map(|name| self.library.join(name));
        self.indexed_folders().into_iter().chain(others.into_iter().filter(|other| other.is_dir())).collect()
    }

    /// Those whose predicates need no import. Releases after 9.0 keep each package in one of its own.
    pub(super) fn indexed_folders(&self) -> Vec<PathBuf> {
        let entries = self.library.join("ext").read_dir().into_iter().flatten().flatten();
        let mut packages: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
        packages.sort_unstable();
        [vec![self.library.clone()], packages].concat()
    }

    /// `name`, if `library(name)` may mean this file.
    pub(super) fn library_name(&self, file: &Path) -> Option<String> {
        let name = file.strip_prefix(&self.library).ok()?.with_extension("");
        let in_package = name.strip_prefix("ext").ok().map(|rest| rest.iter().skip(1).collect::<PathBuf>());
        Some(in_package.unwrap_or(name).to_string_lossy().into_owned())
    }
}

fn ask_swipl() -> Result<PathBuf, String> {
    let refuse =
        |cause: String| format!("cannot find SWI-Prolog: {cause}; install it, or name its home folder");
    let output = Command::new("swipl").arg("--home").stdin(Stdio::null()).output();
    let output = output.map_err(|error| refuse(format!("`swipl` does not run ({})", os_message(&error))))?;
    match output.stdout.trim_ascii() {
        folder if output.status.success() && !folder.is_empty() => Ok(OsStr::from_bytes(folder).into()),
        _ => Err(refuse("`swipl --home` names no folder".to_owned())),
    }
}
