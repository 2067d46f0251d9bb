//! The ways of running a random program, and how far each must agree with the interpreter.

use std::env;
use std::process::Command;

use crate::modes::{FORCE_COLLECTOR, Mode, same_output};
use crate::peers::swipl;
use crate::process::{plc, succeed};
use crate::scratch::Scratch;

/// The module that programs on the topic of modules load.
const PARTS: (&str, &str) = ("parts.pl", include_str!("topics/parts.pl"));

/// The lines that `probe/1` prints.
const CHOICE: &str = "left a choice\n";
const NO_CHOICE: &str = "left no choice\n";

#[derive(Clone, Copy)]
enum System {
    Plc(Mode, &'static [&'static str]),
    Swipl,
}

#[derive(Clone, Copy)]
pub(crate) struct Rival {
    pub name: &'static str,
    system: System,
}

pub(crate) const INTERPRETER: Rival =
    Rival { name: "interpreter", system: System::Plc(Mode::Interpreter, &[]) };

const RIVALS: [Rival; 7] = [
    Rival { name: "O0", system: System::Plc(Mode::O0, &[]) },
    Rival { name: "O1", system: System::Plc(Mode::O1, &[]) },
    Rival { name: "O2", system: System::Plc(Mode::O2, &[]) },
    Rival { name: "run0", system: System::Plc(Mode::Jit, &["-O0"]) },
    Rival { name: "run1", system: System::Plc(Mode::Jit, &["-O1"]) },
    Rival { name: "run2", system: System::Plc(Mode::Jit, &["-O2"]) },
    Rival { name: "swipl", system: System::Swipl },
];

impl Rival {
    pub(crate) fn named(name: &str) -> Rival {
        let found = RIVALS.into_iter().find(|rival| rival.name == name);
        found.unwrap_or_else(|| panic!("the rival `{name}` is none of {:?}", RIVALS.map(|rival| rival.name)))
    }

    pub(crate) fn output(self, text: &str) -> Result<String, String> {
        let scratch = Scratch::with(&[PARTS]);
        Ok(succeed(self.command(text, &scratch)?.envs([FORCE_COLLECTOR]))?.stdout)
    }

    /// As `output`, but sooner, since the collector is left alone.
    pub(crate) fn trial_output(self, text: &str) -> Result<String, String> {
        let scratch = Scratch::with(&[PARTS]);
        Ok(succeed(&mut self.command(text, &scratch)?)?.stdout)
    }

    fn command(self, text: &str, scratch: &Scratch) -> Result<Command, String> {
        let source = scratch.write("random.pl", text);
        match self.system {
            System::Plc(mode, flags) => {
                let plc = env::var_os("PLC_RANDOM_BINARY").map_or_else(plc, Command::new);
                mode.prepare_by(plc, &source, flags, scratch)
            }
            System::Swipl => {
                let mut command = swipl()?;
                let loader = scratch.write("swipl.pl", include_str!("swipl.pl"));
                let load = if text.contains("clpfd") { "load_clpfd, load_random" } else { "load_random" };
                command
                    .args(["-g", load, "-g", "main", "-t", "halt"])
                    .arg(loader)
                    .current_dir(scratch.folder());
                Ok(command)
            }
        }
    }

    /// Runs a program for which the interpreter printed `expected`.
    pub(crate) fn agrees(self, text: &str, expected: &str) -> Result<(), String> {
        let actual = self.output(text)?;
        let mut expected_lines = expected.split_inclusive('\n');
        let excused = actual.split_inclusive('\n').map(|line| match expected_lines.next() {
            Some(expected) if self.may_print(line, expected) => expected,
            _ => line,
        });
        same_output(expected, &excused.collect::<String>())
    }

    fn may_print(self, line: &str, expected: &str) -> bool {
        match self.system {
            // Optimised code may leave fewer choice points, never more.
            System::Plc(..) => (line, expected) == (NO_CHOICE, CHOICE),
            // It has other indexes, and may meet another of several errors in an expression first.
            System::Swipl => {
                let lines = [line, expected];
                lines.iter().all(|line| [CHOICE, NO_CHOICE].contains(line))
                    || lines.iter().all(|line| line.starts_with("error "))
            }
        }
    }
}
