//! The tests that drive `plc` from outside. They are one binary, to keep the build short.
//!
//! `cargo test --test suite -- NAME` runs those whose name contains `NAME`.

use libtest_mimic::{Arguments, Trial};

/// Makes a test of each of the functions.
macro_rules! trials {
    ($($test:ident),* $(,)?) => {
        pub(crate) fn trials() -> Vec<libtest_mimic::Trial> {
            let topic = module_path!().trim_start_matches("suite::");
            vec![$(libtest_mimic::Trial::test(format!("{topic}::{}", stringify!($test)), || {
                $test();
                Ok(())
            })),*]
        }
    };
}

mod backtraces;
mod borrowing;
mod checking;
mod classic;
mod clause_store;
mod command_line;
mod forth;
mod hardship;
mod jit;
mod libraries;
mod loading;
mod lsp;
mod modes;
mod objects;
mod peers;
#[allow(dead_code, reason = "only the benchmarks read the measurements")]
mod process;
mod profiler;
mod programs;
mod prompt;
mod random;
mod repl;
mod scratch;
mod shipping;
mod storage;
mod terminal;
mod tutorial;

fn main() {
    let topics: [Vec<Trial>; _] = [
        command_line::trials(),
        backtraces::trials(),
        checking::trials(),
        lsp::trials(),
        loading::trials(),
        borrowing::trials(),
        hardship::trials(),
        objects::trials(),
        jit::trials(),
        libraries::trials(),
        shipping::trials(),
        profiler::trials(),
        repl::trials(),
        prompt::trials(),
        tutorial::trials(),
        programs::trials(),
        classic::trials(),
        forth::trials(),
        random::trials(),
        storage::trials(),
        clause_store::trials(),
    ];
    libtest_mimic::run(&Arguments::from_args(), topics.into_iter().flatten().collect()).exit();
}
