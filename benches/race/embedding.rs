//! What it costs to call Prolog from Rust, and from C.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use plc_codegen::Options;
use plc_ir::layout::EmbeddedProgram;
use plc_runtime::{Engine, EngineOptions, LoadOptions, Out, Program, Slice};

use crate::process::{on_target, plc, succeed};
use crate::report::megabytes;
use crate::{Result, in_project};

pub(crate) const COLUMNS: [&str; 2] = ["figure", "plc"];

const QUERIES: u32 = 10_000_000;
const LIVE_ENGINES: usize = 1000;
const SLICE: Duration = Duration::from_millis(1);

/// The code that a build script would link, put into memory instead.
fn compile(source: &Path) -> Result<Program> {
    let mut engine = Engine::new(EngineOptions::default())?;
    let options = LoadOptions::default();
    if let Some(problem) = engine.compile_files(&[source.into()], options).diagnostics.first() {
        return Err(problem.to_text(false).into());
    }
    let code = plc_codegen::compile(engine.program(), &Options { is_open: true, ..Options::default() })?
        .into_jit()?;
    let image = engine.snapshot();
    let word = |bytes: &[u8]| bytes.iter().rev().fold(0, |word, byte| word << 8 | u64::from(*byte));
    let aligned = image.chunks(size_of::<u64>()).map(word).collect::<Vec<u64>>().leak();
    let embedded = EmbeddedProgram {
        image: aligned.as_ptr().cast(),
        image_len: image.len(),
        native: Box::leak(Box::new(code)).program(),
    };
    // SAFETY: the image and the code are from one compilation, and are never freed.
    Ok(unsafe { Program::from_symbol((&raw const embedded).cast()) })
}

fn resident_bytes() -> Result<u64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).ok_or("no VmRSS")?;
    Ok(line.trim_end_matches("kB").trim().parse::<u64>()? * 1024)
}

fn microseconds_each(count: u32, mut work: impl FnMut(u32) -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    (0..count).try_for_each(&mut work)?;
    Ok(start.elapsed().as_secs_f64() * 1e6 / f64::from(count))
}

fn check(holds: bool) -> Result<()> {
    if holds { Ok(()) } else { Err("an embedded query gave a wrong answer".into()) }
}

fn seconds_on_threads(program: Program, threads: u32) -> Result<f64> {
    let work = move || {
        let mut engine = program.engine()?;
        (0..400).try_for_each(|_| engine.once::<u64>("churn", (500, Out)).map(drop))
    };
    let start = Instant::now();
    let workers: Vec<_> = (0..threads).map(|_| std::thread::spawn(work)).collect();
    for worker in workers {
        worker.join().map_err(|_| "a worker panicked")??;
    }
    Ok(start.elapsed().as_secs_f64())
}

/// One and two threads take many short turns, since a virtual core's speed drifts.
fn speed_up_on_two_threads(program: Program, rounds: u32) -> Result<f64> {
    let (mut one, mut two) = (f64::MAX, f64::MAX);
    for _ in 0..rounds * 8 {
        one = one.min(seconds_on_threads(program, 1)?);
        two = two.min(seconds_on_threads(program, 2)?);
    }
    Ok(2.0 * one / two)
}

fn slices(engine: &mut Engine) -> Result<Vec<Duration>> {
    let mut query = engine.query::<u64>("churn", (20_000, Out));
    let mut lengths = Vec::new();
    loop {
        let start = Instant::now();
        match query.next_within(SLICE)? {
            Slice::Paused => lengths.push(start.elapsed()),
            last => break check(last == Slice::Solution(200_010_000))?,
        }
    }
    lengths.sort();
    Ok(lengths)
}

/// A C program that prints the microseconds that one call of a shared library takes.
fn caller_in_c(source: &Path, scratch: &Path) -> Result<Command> {
    succeed(plc().arg(source).args(["--emit", "shared"]).current_dir(scratch))?;
    let mut compiler = Command::new("cc");
    compiler.arg(source.with_extension("c")).current_dir(scratch);
    succeed(compiler.args(["-O2", "-I.", "-L.", "-lembedded", "-Wl,-rpath,$ORIGIN", "-o", "caller"]))?;
    Ok(on_target(&scratch.join("caller")))
}

pub(crate) fn measure(rounds: u32, scratch: &Path) -> Result<Vec<Vec<String>>> {
    let source = in_project("benches/programs/figures/embedded.pl");
    let program = compile(&source)?;
    let best = |measure: &mut dyn FnMut() -> Result<f64>| {
        (0..rounds).try_fold(f64::MAX, |best, _| measure().map(|time| best.min(time)))
    };
    let mut engine = program.engine()?;
    let mut add = |number: u32| check(engine.once("add", (number, 1, Out))? == Some(number + 1));
    let call = best(&mut || microseconds_each(1_000_000, &mut add))?;
    let mut caller = caller_in_c(&source, scratch)?;
    let call_from_c = best(&mut || Ok(succeed(&mut caller)?.stdout.trim().parse()?))?;
    let creation = best(&mut || microseconds_each(2000, |_| Ok(black_box(program.engine()).map(drop)?)))?;
    let speed_up = speed_up_on_two_threads(program, rounds)?;

    let mut greet = |number: u32| {
        check(engine.once::<usize>("name_length", (format!("user{number:08}"), Out))? == Some(12))
    };
    (0..QUERIES / 10).try_for_each(&mut greet)?;
    let early = resident_bytes()?;
    (QUERIES / 10..QUERIES).try_for_each(&mut greet)?;
    let late = resident_bytes()?;

    let mut engines =
        (0..LIVE_ENGINES).map(|_| program.engine()).collect::<plc_runtime::Result<Vec<Engine>>>()?;
    engines.iter_mut().try_for_each(|engine| check(engine.once("churn", (10, Out))? == Some(55)))?;
    let crowd = resident_bytes()?.saturating_sub(late);
    drop(engines);

    let lengths = slices(&mut engine)?;
    let milliseconds = |length: Option<&Duration>| length.map_or(0.0, |length| length.as_secs_f64() * 1e3);
    let rows = [
        ("a call of a small predicate and back", format!("{call:.2} µs")),
        ("the same from C, through a shared library", format!("{call_from_c:.2} µs")),
        ("a new engine, made and dropped", format!("{creation:.0} µs")),
        ("work on two threads, against one", format!("{speed_up:.2} times")),
        (
            "memory after 1 and 10 million queries, each with a new atom",
            format!("{}, {}", megabytes(early), megabytes(late)),
        ),
        ("memory of 1,000 live engines", megabytes(crowd)),
        (
            "a 1 ms slice: median and longest",
            format!(
                "{:.2} ms, {:.2} ms of {}",
                milliseconds(lengths.get(lengths.len() / 2)),
                milliseconds(lengths.last()),
                lengths.len()
            ),
        ),
    ];
    Ok(rows.into_iter().map(|(figure, value)| vec![figure.into(), value]).collect())
}
