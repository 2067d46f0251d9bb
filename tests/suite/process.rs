//! Runs a command to its end, within a time limit, and records what it printed and used.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

const TIME_LIMIT_SECONDS: u32 = 120;

#[derive(Debug)]
pub(crate) struct Outcome {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
    pub elapsed: Duration,
    /// User and system time, that of child processes included.
    pub cpu: Duration,
    pub peak_bytes: u64,
}

impl Outcome {
    pub(crate) fn succeeded(self) -> Result<Self, String> {
        if self.status.success() {
            return Ok(self);
        }
        let timed_out = self.status.signal() == Some(libc::SIGALRM);
        let cause = if timed_out { "out of time".to_owned() } else { self.status.to_string() };
        Err(format!("{cause}\n{}", self.stderr))
    }
}

pub(crate) fn plc() -> Command {
    Command::new(env!("CARGO_BIN_EXE_plc"))
}

/// What runs the compiled programs, if they are for another processor.
pub(crate) fn emulator() -> Option<OsString> {
    std::env::var_os("PLC_TEST_RUNNER")
}

pub(crate) fn on_target(executable: &Path) -> Command {
    let Some(runner) = emulator() else { return Command::new(executable) };
    let mut command = Command::new(runner);
    command.arg(executable);
    command
}

/// Runs a command that has no input and must succeed.
pub(crate) fn succeed(command: &mut Command) -> Result<Outcome, String> {
    run(command, "")?.succeeded().map_err(|cause| format!("{command:?}: {cause}"))
}

pub(crate) fn run(command: &mut Command, input: &str) -> Result<Outcome, String> {
    measure(command, input).map_err(|error| format!("cannot run {command:?}: {error}"))
}

/// Makes the process end by a signal once its time is up.
pub(crate) fn limit_time(command: &mut Command) -> &mut Command {
    // SAFETY: `alarm` is async-signal-safe, so it may run between fork and exec.
    unsafe {
        command.pre_exec(|| {
            libc::alarm(TIME_LIMIT_SECONDS);
            Ok(())
        })
    }
}

fn measure(command: &mut Command, input: &str) -> io::Result<Outcome> {
    let (mut stdin, stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?);
    stdin.write_all(input.as_bytes())?;
    stdin.rewind()?;
    limit_time(command).stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);

    let start = Instant::now();
    let (status, usage) = wait(command.spawn()?.id())?;
    let duration = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    Ok(Outcome {
        status,
        elapsed: start.elapsed(),
        cpu: duration(usage.ru_utime) + duration(usage.ru_stime),
        peak_bytes: usage.ru_maxrss as u64 * 1024,
        stdout: contents(stdout)?,
        stderr: contents(stderr)?,
    })
}

fn wait(process: u32) -> io::Result<(ExitStatus, libc::rusage)> {
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, and both pointers outlive the call.
    unsafe {
        let mut usage = std::mem::zeroed();
        match libc::wait4(process as libc::pid_t, &mut status, 0, &mut usage) {
            -1 => Err(io::Error::last_os_error()),
            _ => Ok((ExitStatus::from_raw(status), usage)),
        }
    }
}

fn contents(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
