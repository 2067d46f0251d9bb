//! Races plc against GNU Prolog, SWI-Prolog and Rust. See `docs/performance.md`.

mod chart;
mod embedding;
mod figures;
mod forth;
mod groups;
mod limit;
#[path = "../../tests/suite/peers.rs"]
mod peers;
#[path = "../../tests/suite/process.rs"]
mod process;
mod race;
mod report;
mod storage;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
#[command(bin_name = "cargo bench --")]
struct Options {
    /// Run only what has one of these in its name, such as `classic`, `everyday/trees` or `figures`
    filters: Vec<String>,
    /// How often to run each program; the best time counts
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Put the results into docs/performance.md, and draw its chart
    #[arg(long, conflicts_with = "filters")]
    write: bool,
    /// Be the Rust version of this program
    #[arg(long, hide = true)]
    rust: Option<String>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

impl Options {
    fn selects(&self, group: &str, name: &str) -> bool {
        let name = format!("{group}/{name}");
        self.filters.is_empty() || self.filters.iter().any(|filter| name.contains(filter))
    }
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn main() -> ExitCode {
    let options = Options::parse();
    let outcome = match &options.rust {
        Some(name) => limit::answer(name).map(|answer| println!("{answer}")),
        None => benchmark(&options),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn benchmark(options: &Options) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let mut text = String::new();
    let mut publish = |section: String| {
        print!("{section}");
        text += &section;
    };

    let mut tables = Vec::new();
    for group in &groups::ALL {
        let mut rows = Vec::new();
        for name in (group.programs)()?.into_iter().filter(|name| options.selects(group.name, name)) {
            eprintln!("racing {}/{name}", group.name);
            let contestants = (group.contestants)(&name, scratch.path())?;
            rows.push(race::race(name, contestants, options.rounds)?);
        }
        if !rows.is_empty() {
            publish(report::race_table(group, &rows));
            tables.push((group, rows));
        }
    }
    let figures = figures::measure(options, scratch.path())?;
    if !figures.is_empty() {
        publish(report::table("Size, start-up, compile time and memory", &figures::COLUMNS, &figures));
    }
    publish(storage::measure(options, scratch.path())?);
    if options.selects("forth", "nrev") {
        eprintln!("measuring forth/nrev");
        let rows = forth::measure(scratch.path(), options.rounds)?;
        publish(report::table("Naive reverse on the Forth target", &forth::COLUMNS, &rows));
    }

    if options.selects("embedding", "") {
        eprintln!("measuring embedding");
        publish(report::table(
            "Prolog inside Rust",
            &embedding::COLUMNS,
            &embedding::measure(options.rounds, scratch.path())?,
        ));
    }

    if text.is_empty() {
        return Err("no benchmark has such a name".into());
    }
    if options.write {
        report::replace_results(&in_project("docs/performance.md"), &text)?;
        std::fs::write(in_project("docs/performance.svg"), chart::draw(&tables))?;
    }
    Ok(())
}
