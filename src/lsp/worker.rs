//! Runs an analysis in a process of its own.
//!
//! The sandbox and the budget stop a hook that touches the outside or loops. A process also bounds what those
//! cannot see, such as one endless built-in, and it can be ended as soon as the text has changed again.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, process, thread};

use serde::{Deserialize, Serialize};

use super::analysis;
use super::index::Index;
use crate::arguments::Lsp;
use crate::report::{Result, failure};

/// The exit status of a worker whose time is up.
const OUT_OF_TIME: i32 = 124;

#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    pub files: Vec<PathBuf>,
    /// The text of each open file.
    pub buffers: Vec<(PathBuf, String)>,
}

/// Dropping it ends the process.
pub(super) struct Worker(Child);

impl Worker {
    /// `done` is called on another thread, with the index if a whole one has come.
    pub(super) fn start(
        job: &Job,
        folder: &Path,
        done: impl FnOnce(Option<Index>) + Send + 'static,
    ) -> io::Result<Worker> {
        let job = serde_json::to_vec(job)?;
        // This name stays valid when an upgrade replaces the file.
        let mut command = Command::new("/proc/self/exe");
        command
            .args(["lsp", "--worker"])
            .args(env::args_os().skip(1).skip_while(|word| word != "lsp").skip(1));
        command.current_dir(folder.ancestors().find(|folder| folder.is_dir()).unwrap_or(folder));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (worker, (mut input, mut output)) = (Worker(child), pipes.expect("both were asked for"));
        thread::Builder::new().spawn(move || {
            let (sent, mut answer) = (input.write_all(&job), Vec::new());
            drop(input);
            let received = sent.and_then(|()| output.read_to_end(&mut answer));
            done(received.ok().and_then(|_| serde_json::from_slice(&answer).ok()));
        })?;
        Ok(worker)
    }

    /// For one that has ended without an index.
    pub(super) fn cause_of_failure(mut self, seconds: u64) -> String {
        match self.0.wait() {
            Ok(status) if status.code() == Some(OUT_OF_TIME) => format!(
                "loading this program has not ended after {seconds} s\nhelp: `plc lsp --time-limit` allows more"
            ),
            Ok(status) => {
                format!("loading this program ended with {status}\nhelp: `plc check` may tell more")
            }
            Err(error) => format!("loading this program failed: {error}"),
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// The worker's side.
pub(super) fn work(options: &Lsp) -> Result<i32> {
    // It keeps its own time, and so ends even if the server has been killed.
    let limit = Duration::from_secs(options.time_limit);
    thread::spawn(move || {
        thread::sleep(limit);
        process::exit(OUT_OF_TIME);
    });
    let text = io::read_to_string(io::stdin()).map_err(|error| failure("lsp", error))?;
    let job = serde_json::from_str(&text).map_err(|error| failure("lsp", error))?;
    let index =
        serde_json::to_vec(&analysis::analyse(job, options)?).map_err(|error| failure("lsp", error))?;
    crate::output::print(&index).map(|()| 0)
}
