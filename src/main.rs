//! The `plc` command.

mod allocator;
mod arguments;
mod backend;
mod build;
mod carrier;
mod flame_graph;
mod folders;
mod forth;
mod header;
mod link;
mod load;
mod lsp;
mod manual;
mod output;
mod repl;
mod report;
mod run;
mod statement;
mod test;

use std::process::ExitCode;

use arguments::Command;
use plc_runtime::LoadOptions;
use report::Reporter;

fn main() -> ExitCode {
    plc_runtime::own_process();
    if carrier::carries_program() {
        return finish(carrier::run(), Reporter::Text);
    }
    let (command, reporter) = arguments::parse();
    let outcome = match command {
        Command::Build(build) => build::build(&build, reporter).map(|()| 0),
        Command::Check(sources) => {
            let options = LoadOptions { is_shipped: true, ..Default::default() };
            load::load(&sources, options, reporter).map(|_| 0)
        }
        Command::Run(run) => run::run(run, reporter),
        Command::Repl(options) => repl::repl(&options),
        Command::Test(options) => test::test(options, reporter),
        Command::Lsp(options) => lsp::serve(options),
        Command::Completions { shell } => manual::completions(shell).map(|()| 0),
        Command::Man => manual::man().map(|()| 0),
    };
    finish(outcome, reporter)
}

fn finish(outcome: report::Result<i32>, reporter: Reporter) -> ExitCode {
    match outcome {
        // The system keeps the low byte of any status.
        Ok(status) => ExitCode::from(status as u8),
        Err(failure) => {
            reporter.failure(&failure);
            ExitCode::FAILURE
        }
    }
}
