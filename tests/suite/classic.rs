//! The classic benchmark programs compile unchanged, and print what GNU Prolog prints.

use std::process::Command;

use libtest_mimic::{Failed, Trial};

use crate::modes::{Mode, same_output};
use crate::peers::{CLASSIC, classic_by_gplc, stage_classic, without_timings};
use crate::process::succeed;
use crate::scratch::Scratch;

pub(crate) fn trials() -> Vec<Trial> {
    CLASSIC.map(|(name, _)| Trial::test(format!("classic::{name}"), move || check(name))).into()
}

fn check(name: &str) -> Result<(), Failed> {
    let scratch = Scratch::new();
    let answer = |mut command: Command| succeed(command.arg("1")).map(|run| without_timings(&run.stdout));
    let expected = answer(Command::new(classic_by_gplc(name, scratch.folder())?))?;
    let source = stage_classic(name, "plc", scratch.folder())?;
    for mode in [Mode::O0, Mode::O2, Mode::Interpreter] {
        same_output(&expected, &answer(mode.prepare(&source, &[], &scratch)?)?)
            .map_err(|cause| format!("{mode:?}: {cause}"))?;
    }
    Ok(())
}
