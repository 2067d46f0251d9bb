//! `plc test`: runs the plunit tests of one program or of several, and sums them up.

mod coverage;
mod programs;

use std::env;
use std::mem::ManuallyDrop;
use std::path::PathBuf;

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::Term;
use plc_runtime::{Engine, LoadOptions, real_path};

use crate::arguments::Test;
use crate::load::load;
use crate::output::{self, print};
use crate::report::{Reporter, Result, failure, file_error};
use crate::run;
use crate::statement::written;
use coverage::Coverage;

#[derive(Default)]
struct Tally {
    passed: i64,
    failed: i64,
    skipped: i64,
}

struct Session {
    options: Test,
    reporter: Reporter,
    tally: Tally,
    /// The programs that did not get to the end of their tests.
    unfinished: usize,
    coverage: Option<Coverage>,
}

pub(crate) fn test(mut options: Test, reporter: Reporter) -> Result<i32> {
    let programs = programs::programs(&options.execution.compilation.sources.files)?;
    let coverage = (options.coverage || options.lcov.is_some()).then(Coverage::default);
    options.execution.interpret |= coverage.is_some();
    let mut session = Session { options, reporter, tally: Tally::default(), unfinished: 0, coverage };
    if let [only] = &programs[..] {
        let status = session.run(only, &[])?;
        return session.conclude(status);
    }
    let files: Vec<PathBuf> = programs.iter().flatten().map(|file| real_path(file)).collect();
    let mut status = 0;
    for program in &programs {
        print(format!("{}\n", program[program.len() - 1].display()).as_bytes())?;
        let own: Vec<PathBuf> = program.iter().map(|file| real_path(file)).collect();
        let elsewhere: Vec<&PathBuf> = files.iter().filter(|file| !own.contains(file)).collect();
        status = status.max(session.run(program, &elsewhere).unwrap_or_else(|failure| {
            reporter.failure(&failure);
            session.unfinished += 1;
            1
        }));
    }
    print(session.summary(programs.len()).as_bytes())?;
    session.conclude(status)
}

impl Session {
    /// Returns the exit status. The tests in the files `elsewhere` belong to other programs, which this one may load.
    fn run(&mut self, files: &[PathBuf], elsewhere: &[&PathBuf]) -> Result<i32> {
        let Session { options, reporter, .. } = self;
        options.execution.compilation.sources.files = files.to_vec();
        let elsewhere = elsewhere.iter().map(|file| file.to_string_lossy().into_owned());
        let goal = format!("plunit:run_chosen({}, {})", atoms(options.filters.clone()), atoms(elsewhere));
        let loading =
            LoadOptions { goal: Some(goal), is_traced: self.coverage.is_some(), ..Default::default() };
        let mut loaded = load(&options.execution.compilation.sources, loading, *reporter)?;
        if let Some(path) = &options.lcov {
            output::refuse_input(path, &loaded.files)?;
        }
        let clauses = coverage::clauses_under_test(&mut loaded.engine);
        let engine = run::start(&mut loaded.engine, &options.execution, true, *reporter)?;
        // The next program needs the memory.
        let mut engine = ManuallyDrop::into_inner(engine);
        drop(ManuallyDrop::into_inner(loaded.engine));

        let folder = env::current_dir();
        if self.coverage.is_some() {
            engine.start_counting();
        }
        let status = engine.run_main(vec![files[0].to_string_lossy().into_owned()]);
        if let Some(coverage) = &mut self.coverage {
            coverage.add(clauses, engine.stop_counting());
        }
        // A test may have changed it.
        if let Ok(folder) = folder {
            env::set_current_dir(&folder).map_err(|error| file_error("return to", &folder, &error))?;
        }
        Ok(self.count(&mut engine, status))
    }

    fn count(&mut self, engine: &mut Engine, status: i32) -> i32 {
        let tally =
            engine.source_program().ask("plunit", "last_tally", Term::NIL).and_then(Term::as_compound);
        let Some(counts) = tally.map(|tally| [0, 1, 2].map(|at| tally.arg(at).as_small().unwrap_or(0)))
        else {
            self.unfinished += 1;
            let error = Diagnostic::error("start", "the program ended before its tests did");
            let help =
                "a test or a directive calls halt; a main goal goes in `:- initialization(main, main).`";
            self.reporter.show(&error.with_help(help));
            return if status == 0 { 1 } else { status };
        };
        let [passed, failed, skipped] = counts;
        self.tally.passed += passed;
        self.tally.failed += failed;
        self.tally.skipped += skipped;
        if status == 0 { i32::from(failed > 0) } else { status }
    }

    fn summary(&self, programs: usize) -> String {
        let Tally { passed, failed, skipped } = self.tally;
        let mut text = format!("\n{programs} files: {passed} passed, {failed} failed");
        if skipped > 0 {
            text += &format!(", {skipped} skipped");
        }
        if self.unfinished > 0 {
            text += &format!("; {} could not be run to the end", self.unfinished);
        }
        text + "\n"
    }

    fn conclude(self, status: i32) -> Result<i32> {
        let Tally { passed, failed, skipped } = self.tally;
        if status == 0 && passed + failed + skipped == 0 && !self.options.filters.is_empty() {
            return Err(failure(
                "no-tests",
                format!("no test has `{}` in its name", self.options.filters.join("` or `")),
            ));
        }
        if let Some(coverage) = self.coverage {
            print(format!("\n{}", coverage.table()).as_bytes())?;
            if let Some(path) = &self.options.lcov {
                output::write(path, coverage.lcov()?.as_bytes())?;
            }
        }
        Ok(status)
    }
}

/// The text of a list of atoms.
fn atoms(names: impl IntoIterator<Item = String>) -> String {
    let quoted: Vec<String> = names.into_iter().map(|name| format!("({})", written(&name))).collect();
    format!("[{}]", quoted.join(", "))
}
