//! The sets of programs, and the systems that race on each.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::peers::{CLASSIC, classic_by_gplc, gplc, stage_classic, swipl};
use crate::process::{plc, succeed};
use crate::race::Contestants;
use crate::race::System::{self, Consulted, Gplc, Interpreter, Plc, PlcRun, Rust, Swipl};
use crate::{Result, in_project};

pub(crate) struct Group {
    pub name: &'static str,
    pub title: &'static str,
    pub programs: fn() -> Result<Vec<String>>,
    pub contestants: fn(&str, &Path) -> Result<Contestants>,
    pub times: &'static [System],
    /// Pairs whose times are divided. The first pair is the one drawn.
    pub ratios: &'static [(System, System)],
    pub memory: &'static [System],
}

pub(crate) const ALL: [Group; 7] = [
    Group {
        name: "classic",
        title: "Classic programs",
        programs: || Ok(CLASSIC.map(|(name, _)| name.to_owned()).into()),
        contestants: classic,
        times: &[Plc, PlcRun, Interpreter, Gplc, Swipl],
        ratios: &[(Gplc, Plc), (Swipl, Plc), (PlcRun, Plc), (Swipl, Interpreter)],
        memory: &[],
    },
    Group {
        name: "everyday",
        title: "Everyday programs",
        programs: || own_programs("everyday"),
        contestants: everyday,
        times: &[Plc, PlcRun, Consulted, Swipl],
        ratios: &[(Swipl, Plc), (Consulted, Plc)],
        memory: &[Plc, Swipl],
    },
    Group {
        name: "workloads",
        title: "Awkward workloads",
        programs: || env::var_os(WORKLOADS).map_or(Ok(Vec::new()), |folder| programs_in(folder.as_ref())),
        contestants: workload,
        times: &[Plc, PlcRun, Swipl],
        ratios: &[(Swipl, Plc), (Swipl, PlcRun)],
        memory: &[],
    },
    Group {
        name: "tabling",
        title: "Tabling",
        programs: || own_programs("tabling"),
        contestants: |name, scratch| own("tabling", name, scratch),
        times: &[Plc, PlcRun, Swipl],
        ratios: &[(Swipl, Plc)],
        memory: &[Plc, Swipl],
    },
    Group {
        name: "limit",
        title: "Against Rust",
        programs: || own_programs("limit"),
        contestants: limit,
        times: &[Plc, Rust, Swipl],
        ratios: &[(Plc, Rust), (Swipl, Plc)],
        memory: &[],
    },
    Group {
        name: "constraints",
        title: "Finite-domain constraints",
        programs: || own_programs("constraints"),
        contestants: constraints,
        times: &[Plc, Gplc, Swipl],
        ratios: &[(Swipl, Plc), (Gplc, Plc)],
        memory: &[],
    },
    Group {
        name: "borrowed",
        title: "SWI-Prolog's own libraries",
        programs: || own_programs("borrowed"),
        contestants: borrowed,
        times: &[Plc, Swipl],
        ratios: &[(Swipl, Plc)],
        memory: &[],
    },
];

/// Names a folder of programs that start themselves.
const WORKLOADS: &str = "PLC_WORKLOADS";

/// `chat_parser` defines `string/1`, which SWI-Prolog forbids, and `reducer` fails there.
const NOT_FOR_SWIPL: [&str; 2] = ["chat_parser", "reducer"];

fn classic(name: &str, scratch: &Path) -> Result<Contestants> {
    let source = stage_classic(name, "plc", scratch)?;
    let mut contestants = vec![(Gplc, Command::new(classic_by_gplc(name, scratch)?))];
    contestants.extend(by_plc(&source, scratch)?);
    let mut interpreter = plc();
    interpreter.args(["run", "--interpret"]).arg(&source).arg("--");
    contestants.push((Interpreter, interpreter));
    if !NOT_FOR_SWIPL.contains(&name) {
        let mut command = swipl()?;
        command.args(["-O", "--on-error=print"]).arg(&source);
        contestants.push((Swipl, command));
    }
    let (_, iterations) = CLASSIC.iter().find(|program| program.0 == name).ok_or("no such program")?;
    for (_, command) in &mut contestants {
        command.arg(iterations.to_string());
    }
    Ok(contestants)
}

fn own_programs(group: &str) -> Result<Vec<String>> {
    programs_in(&in_project("benches/programs").join(group))
}

fn programs_in(folder: &Path) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        names.extend(entry?.file_name().to_string_lossy().strip_suffix(".pl").map(str::to_owned));
    }
    names.sort();
    Ok(names)
}

pub(crate) fn own_source(group: &str, name: &str) -> PathBuf {
    in_project(&format!("benches/programs/{group}/{name}.pl"))
}

fn own(group: &str, name: &str, scratch: &Path) -> Result<Contestants> {
    let source = own_source(group, name);
    let mut contestants = vec![(Swipl, main_by_swipl(&source)?)];
    contestants.extend(by_plc(&source, scratch)?);
    Ok(contestants)
}

fn everyday(name: &str, scratch: &Path) -> Result<Contestants> {
    let (mut contestants, mut consulted) = (own("everyday", name, scratch)?, plc());
    consulted.arg("run").arg(own_source("hooks", "consulting")).arg("--").arg(own_source("everyday", name));
    contestants.push((Consulted, consulted));
    Ok(contestants)
}

fn workload(name: &str, scratch: &Path) -> Result<Contestants> {
    let source = std::path::absolute(env::var(WORKLOADS)?)?.join(format!("{name}.pl"));
    let mut by_swipl = swipl()?;
    by_swipl.args(["-O", "-g", "halt"]).arg(&source);
    let mut contestants = vec![(Swipl, by_swipl)];
    contestants.extend(by_plc(&source, scratch)?);
    contestants.iter_mut().for_each(|(_, command)| _ = command.current_dir(scratch));
    Ok(contestants)
}

fn limit(name: &str, scratch: &Path) -> Result<Contestants> {
    let mut contestants = own("limit", name, scratch)?;
    contestants.retain(|(system, _)| *system != PlcRun);
    let mut rust = Command::new(env::current_exe()?);
    rust.args(["--rust", name]);
    contestants.push((Rust, rust));
    Ok(contestants)
}

/// The solvers name a few things differently, so each program follows a hook that fits it to one.
fn constraints(name: &str, scratch: &Path) -> Result<Contestants> {
    let stage = |hook: &str| -> Result<PathBuf> {
        let staged = scratch.join(format!("{name}_{hook}.pl"));
        let hook = fs::read_to_string(own_source("hooks", hook))?;
        fs::write(&staged, hook + &fs::read_to_string(own_source("constraints", name))?)?;
        Ok(staged)
    };
    let (source, executable) = (stage("clpfd")?, scratch.join("by_gplc"));
    succeed(&mut gplc(&stage("gplc_fd")?, &executable)?)?;
    let mut contestants = vec![(Swipl, main_by_swipl(&source)?), (Gplc, Command::new(executable))];
    contestants.extend(by_plc(&source, scratch)?.into_iter().filter(|(system, _)| *system == Plc));
    Ok(contestants)
}

/// swipl runs a saved state, so that neither system is timed while it compiles the library.
fn borrowed(name: &str, scratch: &Path) -> Result<Contestants> {
    let (source, executable, state) =
        (own_source("borrowed", name), scratch.join("program"), scratch.join("state"));
    succeed(plc().arg("--with-swi").arg(&source).arg("-o").arg(&executable))?;
    succeed(
        swipl()?.args(["-O", "--goal=main", "--toplevel=halt", "-o"]).arg(&state).arg("-c").arg(&source),
    )?;
    Ok(vec![(Swipl, Command::new(state)), (Plc, Command::new(executable))])
}

pub(crate) fn main_by_swipl(source: &Path) -> Result<Command> {
    let mut command = swipl()?;
    command.args(["-O", "-g", "main", "-t", "halt"]).arg(source);
    Ok(command)
}

fn by_plc(source: &Path, scratch: &Path) -> Result<Contestants> {
    let executable = scratch.join("program");
    succeed(plc().arg(source).arg("-o").arg(&executable))?;
    let mut jit = plc();
    jit.arg("run").arg(source).arg("--");
    Ok(vec![(Plc, Command::new(executable)), (PlcRun, jit)])
}
