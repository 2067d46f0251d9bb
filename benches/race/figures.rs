//! Single measurements: size, start-up, compile time and how it grows, and memory.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::groups::{main_by_swipl, own_source};
use crate::peers::{gplc, stage_classic};
use crate::process::{Outcome, plc, succeed};
use crate::report::megabytes;
use crate::{Options, Result};

pub(crate) const COLUMNS: [&str; 4] = ["figure", "plc", "gplc", "swipl -O"];

type Rows = Vec<Vec<String>>;
type Figure = fn(&Bench) -> Result<Rows>;

const FIGURES: [(&str, Figure); 5] = [
    ("one_line", one_line),
    ("compile_time", compile_time),
    ("large_clauses", large_clauses),
    ("memory", memory),
    ("facts", facts),
];

pub(crate) fn measure(options: &Options, scratch: &Path) -> Result<Rows> {
    let mut rows = Vec::new();
    for (name, figure) in FIGURES.into_iter().filter(|(name, _)| options.selects("figures", name)) {
        eprintln!("measuring figures/{name}");
        rows.extend(figure(&Bench { scratch, rounds: options.rounds })?);
    }
    Ok(rows)
}

struct Bench<'a> {
    scratch: &'a Path,
    rounds: u32,
}

impl Bench<'_> {
    fn executable(&self) -> PathBuf {
        self.scratch.join("figure")
    }

    fn compile(&self, source: &Path, rounds: u32) -> Result<Outcome> {
        quickest(plc().arg(source).arg("-o").arg(self.executable()), rounds)
    }

    fn execute(&self, rounds: u32) -> Result<Outcome> {
        quickest(&mut Command::new(self.executable()), rounds)
    }

    fn generate(&self, start: &str, lines: impl Iterator<Item = String>, end: &str) -> Result<PathBuf> {
        let path = self.scratch.join("generated.pl");
        write_lines(&path, [start.to_owned()].into_iter().chain(lines).chain([end.to_owned()]))?;
        Ok(path)
    }
}

/// Writes piece by piece: memory that this process holds would count toward its children's peaks.
pub(crate) fn write_lines(path: &Path, mut lines: impl Iterator<Item = String>) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    lines.try_for_each(|line| writeln!(file, "{line}"))?;
    Ok(file.flush()?)
}

pub(crate) fn quickest(command: &mut Command, rounds: u32) -> Result<Outcome> {
    let runs = (0..rounds).map(|_| succeed(command)).collect::<std::result::Result<Vec<_>, _>>()?;
    Ok(runs.into_iter().min_by_key(|run| run.elapsed).ok_or("no rounds")?)
}

fn row(figure: &str, plc: String, gplc: Option<String>, swipl: Option<String>) -> Vec<String> {
    vec![figure.to_owned(), plc, gplc.unwrap_or_default(), swipl.unwrap_or_default()]
}

pub(crate) fn time(run: &Outcome) -> String {
    if run.elapsed < Duration::from_millis(100) {
        format!("{:.1} ms", run.elapsed.as_secs_f64() * 1e3)
    } else {
        format!("{:.2} s", run.elapsed.as_secs_f64())
    }
}

pub(crate) fn agree(ours: &Outcome, theirs: &Outcome) -> Result<()> {
    if ours.stdout == theirs.stdout {
        return Ok(());
    }
    Err(format!("plc printed\n{}but its peer printed\n{}", ours.stdout, theirs.stdout).into())
}

fn one_line(bench: &Bench) -> Result<Rows> {
    let source = own_source("figures", "hello");
    let for_gplc =
        bench.generate(&fs::read_to_string(&source)?, [].into_iter(), ":- initialization(main).")?;
    let by_gplc = bench.scratch.join("hello");
    let compiled = bench.compile(&source, bench.rounds)?;
    let compiled_by_gplc = quickest(&mut gplc(&for_gplc, &by_gplc)?, bench.rounds)?;

    let rounds = bench.rounds * 10;
    let ours = bench.execute(rounds)?;
    let jit = quickest(plc().arg("run").arg(&source), rounds)?;
    let gnu = quickest(&mut Command::new(&by_gplc), rounds)?;
    let swi = quickest(&mut main_by_swipl(&source)?, rounds)?;
    agree(&ours, &gnu).and(agree(&jit, &swi))?;
    let size = |path: &Path| fs::metadata(path).map(|file| megabytes(file.len()));
    Ok(vec![
        row("one line: executable size", size(&bench.executable())?, Some(size(&by_gplc)?), None),
        row("one line: compile", time(&compiled), Some(time(&compiled_by_gplc)), None),
        row("one line: run the executable", time(&ours), Some(time(&gnu)), None),
        row("one line: run the source", time(&jit), None, Some(time(&swi))),
    ])
}

fn compile_time(bench: &Bench) -> Result<Rows> {
    let for_gplc = stage_classic("chat_parser", "gplc", bench.scratch)?;
    let gnu = quickest(&mut gplc(&for_gplc, &bench.executable())?, 1)?;
    let source = stage_classic("chat_parser", "plc", bench.scratch)?;
    let single = bench.compile(&source, bench.rounds)?;

    // Twelve modules, each with a copy of the parser in which nothing starts by itself.
    let hook = source.with_file_name("hook.pl");
    fs::write(&hook, fs::read_to_string(&hook)?.replace(":- initialization(q, main).", ""))?;
    let mut main =
        "main :- writeln(started), current_prolog_flag(argv, Words), memberchk(all, Words), !".to_owned();
    let mut imports = String::new();
    for copy in 0..12 {
        let module = format!(":- module(copy{copy}, []).\n:- include(chat_parser).\n");
        fs::write(source.with_file_name(format!("copy{copy}.pl")), module)?;
        imports += &format!(":- use_module(copy{copy}).\n");
        main += &format!(", copy{copy}:q");
    }
    let large = source.with_file_name("twelvefold.pl");
    fs::write(&large, format!("{imports}{main}.\nmain.\n"))?;
    let ours = quickest(plc().arg("run").arg(&large), bench.rounds)?;
    let swi = quickest(main_by_swipl(&large)?.arg("--"), bench.rounds)?;
    agree(&ours, &swi)?;
    Ok(vec![
        row("chat_parser: compile", time(&single), Some(time(&gnu)), None),
        row("twelve copies of it: first output of the source", time(&ours), None, Some(time(&swi))),
        row("twelve copies of it: compile", time(&bench.compile(&large, bench.rounds)?), None, None),
    ])
}

fn large_clauses(bench: &Bench) -> Result<Rows> {
    type Line = fn(usize) -> String;
    let shapes: [(&str, usize, &str, Line, &str); 5] = [
        (
            "goals in a clause: compile",
            10_000,
            "main :-",
            |n| format!("step({n}),"),
            "nl. step(N) :- write(N).",
        ),
        ("elements in a list: compile", 100_000, "main :- print([", |n| format!("item({n}),"), "end])."),
        (
            "rules of a predicate: compile",
            5_000,
            "main :- rule(7, 1).",
            |n| format!("rule({n}, X) :- X < {n}."),
            "",
        ),
        (
            "branches of an if-then-else: compile",
            2_000,
            "main :- current_prolog_flag(pid, X), (",
            |n| format!("X =:= {n} -> print({n}) ;"),
            "nl ).",
        ),
        (
            "arguments of a fact: compile",
            1_000,
            "main :- forall(current_predicate(f, Goal), Goal). f(",
            |n| format!("a{n},"),
            "end).",
        ),
    ];
    let mut rows = Vec::new();
    for (what, size, start, line, end) in shapes {
        for size in [size / 10, size] {
            let compiled = bench.compile(&bench.generate(start, (0..size).map(line), end)?, 1)?;
            bench.execute(1)?;
            rows.push(row(&format!("{size} {what}"), time(&compiled), None, None));
        }
    }
    Ok(rows)
}

fn memory(bench: &Bench) -> Result<Rows> {
    let mut rows = Vec::new();
    for (name, what) in [("garbage", "garbage made 100 million times"), ("deep", "recursion 5 million deep")]
    {
        let source = own_source("figures", name);
        bench.compile(&source, 1)?;
        let (ours, swi) = (bench.execute(1)?, quickest(&mut main_by_swipl(&source)?, 1)?);
        agree(&ours, &swi)?;
        let cost = |run: &Outcome| format!("{}, {}", time(run), megabytes(run.peak_bytes));
        rows.push(row(what, cost(&ours), None, Some(cost(&swi))));
    }
    Ok(rows)
}

fn facts(bench: &Bench) -> Result<Rows> {
    let mut rows = Vec::new();
    for (count, with_swipl) in [(200_000_u64, true), (2_000_000, false)] {
        let fact = |n| format!("link(node{n}, node{}, {}).", n * 7919 % count, n % 100);
        let query = "main :- link(From, node4242, Cost), print(From-Cost), nl.";
        let source = bench.generate(query, (0..count).map(fact), "")?;
        let rounds = if with_swipl { bench.rounds } else { 1 };
        let (compiled, ours) = (bench.compile(&source, rounds)?, bench.execute(bench.rounds)?);
        let swi = with_swipl.then(|| quickest(&mut main_by_swipl(&source)?, rounds)).transpose()?;
        swi.iter().try_for_each(|swi| agree(&ours, swi))?;
        rows.push(row(
            &format!("{count} facts: compile, or load"),
            time(&compiled),
            None,
            swi.as_ref().map(time),
        ));
        rows.push(row(&format!("{count} facts: start and query argument 2"), time(&ours), None, None));
    }
    Ok(rows)
}
