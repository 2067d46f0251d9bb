//! Times one program on several systems, in turns, and checks that they agree.

use std::process::Command;

use crate::Result;
use crate::peers::without_timings;
use crate::process::succeed;

/// A system that has taken this many seconds on a program sits out the remaining rounds.
const ALLOWANCE: f64 = 3.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum System {
    Plc,
    PlcRun,
    /// `plc run` of a program that loads the real one while it runs.
    Consulted,
    Interpreter,
    Gplc,
    Swipl,
    Rust,
}

impl System {
    pub(crate) fn label(self) -> &'static str {
        match self {
            System::Plc => "plc",
            System::PlcRun => "plc run",
            System::Consulted => "consulted",
            System::Interpreter => "interpreter",
            System::Gplc => "gplc",
            System::Swipl => "swipl -O",
            System::Rust => "Rust",
        }
    }
}

pub(crate) type Contestants = Vec<(System, Command)>;

#[derive(Clone, Copy)]
pub(crate) struct Score {
    pub seconds: f64,
    pub peak_bytes: u64,
}

pub(crate) struct Row {
    pub name: String,
    runs: Vec<(System, Score)>,
}

impl Row {
    fn runs_of(&self, system: System) -> impl Iterator<Item = Score> {
        self.runs.iter().filter(move |run| run.0 == system).map(|run| run.1)
    }

    pub(crate) fn best(&self, system: System) -> Option<Score> {
        self.runs_of(system).min_by(|a, b| a.seconds.total_cmp(&b.seconds))
    }

    /// How many times as long `system` took as `base`.
    pub(crate) fn ratio(&self, system: System, base: System) -> Option<f64> {
        Some(self.best(system)?.seconds / self.best(base)?.seconds)
    }
}

pub(crate) fn race(name: String, mut contestants: Contestants, rounds: u32) -> Result<Row> {
    let mut row = Row { name, runs: Vec::new() };
    let mut first_answer = None;
    for _ in 0..rounds {
        for (system, command) in &mut contestants {
            if row.runs_of(*system).map(|score| score.seconds).sum::<f64>() > ALLOWANCE {
                continue;
            }
            let outcome = match succeed(command) {
                // SWI-Prolog 9.0.4 crashes now and then while it updates incremental tables.
                Err(_) if *system == System::Swipl => succeed(command)?,
                outcome => outcome?,
            };
            let answer = without_timings(&outcome.stdout);
            let (first, expected) = first_answer.get_or_insert_with(|| (system.label(), answer.clone()));
            if answer != *expected {
                let (name, other) = (&row.name, system.label());
                return Err(
                    format!("{name}: {first} printed\n{expected}but {other} printed\n{answer}").into()
                );
            }
            // The JIT works on a second thread while the program goes on.
            let time = if matches!(system, System::PlcRun | System::Consulted) {
                outcome.elapsed
            } else {
                outcome.cpu
            };
            row.runs.push((*system, Score { seconds: time.as_secs_f64(), peak_bytes: outcome.peak_bytes }));
        }
    }
    Ok(row)
}

pub(crate) fn geometric_mean(ratios: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<f64> = ratios.map(f64::ln).collect();
    (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}
