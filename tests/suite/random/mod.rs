//! Random programs must print the same at every level of optimisation as in the interpreter, with the
//! collector forced. A program that does not is made as small as possible, and shown.
//!
//! `docs/testing.md` lists the `PLC_RANDOM_` variables, which choose other seeds and rivals.

mod generate;
mod goals;
mod grammar;
mod library_goals;
mod program;
mod rivals;
mod routes;
mod topics;
mod tree;
mod values;

use std::env;
use std::ops::Range;

use libtest_mimic::{Failed, Trial};

use program::Program;
use rivals::{INTERPRETER, Rival};

const USUAL_SEEDS: &str = "0..36";
const USUAL_RIVALS: &str = "O0/O1,O2,run2";

pub(crate) fn trials() -> Vec<Trial> {
    let setting = |name, usual: &str| env::var(name).unwrap_or_else(|_| usual.to_owned());
    let seeds = setting("PLC_RANDOM_SEEDS", USUAL_SEEDS);
    let seeds = seeds.split(',').flat_map(|part| {
        seed_range(part).expect("PLC_RANDOM_SEEDS has seeds and ranges, such as 7,1000..3000")
    });
    // Those that a `/` joins take turns, since compiling is most of the cost of a seed.
    let turns = |names: &str| Vec::from_iter(names.split('/').map(Rival::named));
    let rivals = Vec::from_iter(setting("PLC_RANDOM_RIVALS", USUAL_RIVALS).split(',').map(turns));
    let shrinks = setting("PLC_RANDOM_SHRINK", "1") != "0";
    let trial = |seed| {
        let rivals = Vec::from_iter(rivals.iter().map(|turns| turns[seed as usize % turns.len()]));
        Trial::test(format!("random::seed_{seed}"), move || check(seed, &rivals, shrinks))
    };
    seeds.map(trial).collect()
}

fn seed_range(text: &str) -> Option<Range<u64>> {
    match text.split_once("..") {
        Some((from, to)) => Some(from.parse().ok()?..to.parse().ok()?),
        None => text.parse().ok().map(|seed| seed..seed + 1),
    }
}

fn check(seed: u64, rivals: &[Rival], shrinks: bool) -> Result<(), Failed> {
    let mut program = generate::generate(seed);
    let fit = fit_queries(&program).map_err(|cause| format!("{cause}\n{}", program.text(true)))?;
    if fit.len() != program.queries.len() {
        return Err(format!("the trial run ended early\n{}", program.text(true)).into());
    }
    let mut fit = fit.into_iter();
    program.queries.retain(|_| fit.next() == Some(true));

    let text = program.text(false);
    let expected = INTERPRETER.output(&text).map_err(|cause| format!("{cause}\n{text}"))?;
    for &rival in rivals {
        let Err(mut difference) = rival.agrees(&text, &expected) else { continue };
        if shrinks {
            let small = program.shrink(|program| fault(program, rival).is_some());
            difference = fault(&small, rival).unwrap_or_else(|| "(not every time)".to_owned());
            difference += &format!("\n{}", small.text(false));
        }
        return Err(format!("{} differs from the interpreter: {difference}", rival.name).into());
    }
    Ok(())
}

/// For each query, whether it ends soon and keeps its terms small.
fn fit_queries(program: &Program) -> Result<Vec<bool>, String> {
    let printed = INTERPRETER.trial_output(&program.text(true))?;
    Ok(printed.split("query ").skip(1).map(|answers| !answers.contains("unfit\n")).collect())
}

fn fault(program: &Program, rival: Rival) -> Option<String> {
    fit_queries(program).ok().filter(|fit| !fit.contains(&false))?;
    let text = program.text(false);
    rival.agrees(&text, &INTERPRETER.output(&text).ok()?).err()
}
