//! The ways in which plc can run a program. All must give the same output.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::process::{on_target, plc, succeed};
use crate::scratch::Scratch;

/// Makes a program collect garbage far more often than it needs to.
pub(crate) const FORCE_COLLECTOR: (&str, &str) = ("PLC_GC_STRESS", "1");

/// Gives the JIT a seed for compiling and dropping units at random moments. A short program would else hardly meet it.
pub(crate) const STRESS_JIT: &str = "PLC_JIT_STRESS";

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Mode {
    O0,
    O1,
    O2,
    Jit,
    Interpreter,
}

impl Mode {
    pub(crate) const ALL: [Mode; 5] = [Mode::O0, Mode::O1, Mode::O2, Mode::Jit, Mode::Interpreter];

    /// The command that runs `source` in `scratch`, compiled first if the mode calls for that.
    /// Arguments added to it go to the program.
    pub(crate) fn prepare(self, source: &Path, flags: &[&str], scratch: &Scratch) -> Result<Command, String> {
        self.prepare_by(plc(), source, flags, scratch)
    }

    /// As `prepare`, with `command` in place of the `plc` that was built with the tests.
    pub(crate) fn prepare_by(
        self,
        mut command: Command,
        source: &Path,
        flags: &[&str],
        scratch: &Scratch,
    ) -> Result<Command, String> {
        match self {
            Mode::O0 | Mode::O1 | Mode::O2 => {
                let quick = || concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/quick-cc").into();
                command.env("PLC_CC", env::var_os("PLC_CC").unwrap_or_else(quick));
                let executable = scratch.path(&format!("program-{self:?}"));
                succeed(
                    command.arg(format!("-{self:?}")).args(flags).arg(source).arg("-o").arg(&executable),
                )?;
                command = on_target(&executable);
            }
            Mode::Jit => {
                let own_seed = || fs::metadata(source).map_or(0, |file| file.len()).to_string().into();
                command.env(STRESS_JIT, env::var_os(STRESS_JIT).unwrap_or_else(own_seed));
                command.arg("run").args(flags).arg(source).arg("--");
            }
            Mode::Interpreter => _ = command.args(["run", "--interpret"]).args(flags).arg(source).arg("--"),
        }
        command.current_dir(scratch.folder());
        Ok(command)
    }
}

/// Names the first line in which two outputs differ.
pub(crate) fn same_output(expected: &str, actual: &str) -> Result<(), String> {
    if expected == actual {
        return Ok(());
    }
    let (expected, actual) = (expected.split_inclusive('\n'), actual.split_inclusive('\n'));
    let same = expected.clone().zip(actual.clone()).take_while(|(a, b)| a == b).count();
    let [expected, actual] = [expected, actual].map(|mut lines| lines.nth(same).unwrap_or("(the end)\n"));
    Err(format!("line {} of the output differs\nexpected: {expected}  actual: {actual}", same + 1))
}
