//! Random programs must print the same at `-O 2`, at `-O 0` and in the interpreter, with the
//! collector forced. A program that does not is made as small as possible, and shown.
//!
//! `PLC_RANDOM_SEEDS=1000..3000` chooses other seeds, and compares with SWI-Prolog too.

mod generate;
mod library_goals;
mod tree;
mod values;

use std::env;
use std::ops::Range;

use libtest_mimic::{Failed, Trial};

use crate::modes::{FORCE_COLLECTOR, Mode, same_output};
use crate::peers::swipl;
use crate::process::succeed;
use crate::scratch::Scratch;
use tree::Program;

const SHORT_RUN: Range<u64> = 0..40;

#[derive(Clone, Copy, Debug)]
enum Rival {
    Plc(Mode),
    Swipl,
}

pub fn trials() -> Vec<Trial> {
    let mut rivals = vec![Rival::Plc(Mode::O0), Rival::Plc(Mode::O2)];
    let mut seeds = SHORT_RUN;
    if let Ok(range) = env::var("PLC_RANDOM_SEEDS") {
        let bounds = range.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
        seeds = bounds.expect("PLC_RANDOM_SEEDS is a range, such as 1000..3000");
        rivals.push(Rival::Swipl);
    }
    let trial = |seed| {
        let rivals = rivals.clone();
        Trial::test(format!("random::seed_{seed}"), move || check(seed, &rivals))
    };
    seeds.map(trial).collect()
}

fn check(seed: u64, rivals: &[Rival]) -> Result<(), Failed> {
    let mut program = generate::generate(seed);
    let mut fit = fit_queries(&program)?.into_iter();
    program.queries.retain(|_| fit.next() == Some(true));

    let expected = output(&program.text(false), Rival::Plc(Mode::Interpreter))?;
    for &rival in rivals {
        if compare(&program, &expected, rival).is_err() {
            let small = program.shrink(|program| fault(program, rival).is_some());
            let fault = fault(&small, rival).unwrap_or_else(|| "(not every time)".to_owned());
            return Err(
                format!("{rival:?} differs from the interpreter: {fault}\n{}", small.text(false)).into()
            );
        }
    }
    Ok(())
}

/// For each query, whether it ends soon and keeps its terms small.
fn fit_queries(program: &Program) -> Result<Vec<bool>, String> {
    let scratch = Scratch::new();
    let source = scratch.write("trial.pl", &program.text(true));
    let printed = succeed(&mut Mode::Interpreter.prepare(&source, &[], &scratch)?)?.stdout;
    Ok(printed.split("query ").skip(1).map(|answers| !answers.contains("thrown unfit")).collect())
}

fn fault(program: &Program, rival: Rival) -> Option<String> {
    fit_queries(program).ok().filter(|fit| !fit.contains(&false))?;
    let expected = output(&program.text(false), Rival::Plc(Mode::Interpreter)).ok()?;
    compare(program, &expected, rival).err()
}

fn compare(program: &Program, expected: &str, rival: Rival) -> Result<(), String> {
    let actual = output(&program.text(false), rival)?;
    match rival {
        Rival::Plc(_) => same_output(expected, &actual),
        Rival::Swipl => same_output(&without_error_terms(expected), &without_error_terms(&actual)),
    }
}

fn output(text: &str, rival: Rival) -> Result<String, String> {
    let scratch = Scratch::new();
    let source = scratch.write("random.pl", text);
    let mut command;
    match rival {
        Rival::Plc(mode) => command = mode.prepare(&source, &[], &scratch)?,
        Rival::Swipl => {
            command = swipl()?;
            // SWI-Prolog 9.0 miscompiles some unifications that it moves into the head.
            let load = "set_prolog_flag(optimise_unify, false), consult(random)";
            command.args(["-g", load, "-g", "main", "-t", "halt"]).current_dir(scratch.folder());
        }
    }
    Ok(succeed(command.envs([FORCE_COLLECTOR]))?.stdout)
}

/// Systems may differ in which of several errors in an expression they meet first.
fn without_error_terms(output: &str) -> String {
    output
        .split_inclusive('\n')
        .map(|line| if line.starts_with("error ") { "error\n" } else { line })
        .collect()
}
