//! A temporary folder in which a test works.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::process::{Outcome, on_target, plc, run};

pub(crate) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let scratch = Self::new();
        for (name, text) in files {
            scratch.write(name, text);
        }
        scratch
    }

    pub(crate) fn folder(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
        path
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `plc`, with this folder as its working folder and its home.
    pub(crate) fn plc_command(&self, arguments: &[&str]) -> Command {
        let mut command = plc();
        command.args(arguments).current_dir(self.folder());
        command.env("HOME", self.folder()).env_remove("XDG_STATE_HOME");
        command
    }

    pub(crate) fn plc(&self, arguments: &[&str]) -> Outcome {
        run(&mut self.plc_command(arguments), "").unwrap()
    }

    pub(crate) fn execute(&self, name: &str, arguments: &[&str]) -> Outcome {
        run(on_target(&self.path(name)).args(arguments).current_dir(self.folder()), "").unwrap()
    }
}

#[track_caller]
pub(crate) fn assert_ends(outcome: &Outcome, status: i32, stdout: &str) {
    assert_eq!(
        (outcome.status.code(), outcome.stdout.as_str()),
        (Some(status), stdout),
        "{}",
        outcome.stderr
    );
}
