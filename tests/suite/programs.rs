//! Every `NAME.pl` under `tests/programs` that has a `NAME.out` must print just that, in every mode.
//!
//! A first line `% plc: FLAGS` gives flags, and `NAME.in` is the standard input.

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::{Failed, Trial};

use crate::modes::{FORCE_COLLECTOR, Mode, same_output};
use crate::process::{emulator, run};
use crate::scratch::Scratch;

/// The mark of a program that cannot show what it tests in fewer than millions of calls.
const TOO_LONG: &str = "\n% Too long for a forced collector.\n";

/// The topics that also run at `-O 1`. For the others it would add minutes, and little else.
const AT_EVERY_LEVEL: [&str; 4] = ["optimiser", "data_goals", "control", "coroutines"];

pub(crate) fn trials() -> Vec<Trial> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs");
    let mut trials = Vec::new();
    for expected in expected_outputs(&root) {
        let name = expected.strip_prefix(&root).unwrap().with_extension("");
        let has_all_levels = AT_EVERY_LEVEL.iter().any(|topic| name.starts_with(topic));
        for mode in Mode::ALL.into_iter().filter(|&mode| mode != Mode::O1 || has_all_levels) {
            let expected = expected.clone();
            let name = format!("programs::{}::{mode:?}", name.display());
            trials.push(Trial::test(name, move || check(&expected, mode)));
        }
    }
    trials
}

pub(crate) fn expected_outputs(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return Vec::from_iter(path.extension().is_some_and(|end| end == "out").then(|| path.to_owned()));
    }
    let mut found: Vec<_> =
        fs::read_dir(path).unwrap().flat_map(|entry| expected_outputs(&entry.unwrap().path())).collect();
    found.sort();
    found
}

fn check(expected: &Path, mode: Mode) -> Result<(), Failed> {
    let parenthesised = expected.with_extension("hc");
    let source = if parenthesised.exists() { parenthesised } else { expected.with_extension("pl") };
    let text = String::from_utf8_lossy(&fs::read(&source)?).into_owned();
    let flags = text.lines().next().and_then(|line| line.strip_prefix("% plc:")).unwrap_or_default();
    let input = fs::read_to_string(expected.with_extension("in")).unwrap_or_default();
    let expected = fs::read_to_string(expected)?;

    let scratch = Scratch::new();
    let mut command = mode.prepare(&source, &Vec::from_iter(flags.split_whitespace()), &scratch)?;
    if emulator().is_some() && !text.contains("stack_limit") && !text.contains("stack-limit") {
        // This is the default, without the room to raise it. qemu takes seconds to reserve that room.
        command.env("PLC_STACK_LIMIT", "1g");
    }
    same_output(&expected, &run(&mut command, &input)?.succeeded()?.stdout)?;
    if mode != Mode::Jit && !text.contains(TOO_LONG) {
        run(command.envs([FORCE_COLLECTOR]), &input)?
            .succeeded()
            .and_then(|outcome| same_output(&expected, &outcome.stdout))
            .map_err(|cause| format!("with the collector forced: {cause}"))?;
    }
    Ok(())
}
