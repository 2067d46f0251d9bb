//! Naive reverse on the Forth target, in logical inferences a second of whole-process CPU time.

use std::path::Path;
use std::process::Command;

use crate::Result;
use crate::groups::{main_by_swipl, own_source};
use crate::peers::installed;
use crate::process::{plc, succeed};

pub(crate) const COLUMNS: [&str; 3] = ["system", "million LIPS", "share of swipl -O"];

/// 496 for each round of `compiled.pl`, and of `plain.pl`.
const COMPILED_INFERENCES: f64 = 496.0 * 40_000.0;
const PLAIN_INFERENCES: f64 = 496.0 * 4_000.0;

pub(crate) fn measure(scratch: &Path, rounds: u32) -> Result<Vec<Vec<String>>> {
    let mut systems = [
        ("swipl -O", main_by_swipl(&own_source("forth", "compiled"))?, COMPILED_INFERENCES, 0.0),
        ("gforth-fast, compiled by plc", on_gforth("compiled", scratch)?, COMPILED_INFERENCES, 0.0),
        ("gforth-fast, the seven plain words", on_gforth("plain", scratch)?, PLAIN_INFERENCES, 0.0),
    ];
    let mut answer = None;
    for _ in 0..rounds {
        for (name, command, inferences, lips) in &mut systems {
            let run = succeed(command)?;
            if *answer.get_or_insert_with(|| run.stdout.clone()) != run.stdout {
                return Err(format!("{name} gave another answer: {}", run.stdout).into());
            }
            *lips = f64::max(*lips, *inferences / run.cpu.as_secs_f64());
        }
    }
    let row = |(name, _, _, lips): &(&str, _, _, f64)| {
        vec![name.to_string(), format!("{:.1}", lips / 1e6), format!("{:.2}", lips / systems[0].3)]
    };
    Ok(systems.iter().map(row).collect())
}

fn on_gforth(name: &str, scratch: &Path) -> Result<Command> {
    let file = scratch.join(format!("{name}.fs"));
    succeed(plc().arg(own_source("forth", name)).args(["--emit", "forth", "-o"]).arg(&file))?;
    let mut command = installed("gforth-fast", "gforth")?;
    command.arg(file);
    Ok(command)
}
