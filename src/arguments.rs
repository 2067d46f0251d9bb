//! The command line. `docs/command-line.md` describes it.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};

use crate::report::Reporter;

/// Compile Prolog to a native executable
#[derive(Parser)]
#[command(name = "plc", version = env!("PLC_VERSION"), args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(disable_help_subcommand = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    build: Build,
    /// How to print errors and warnings
    #[arg(long, global = true, value_name = "FORMAT", default_value = "text")]
    message_format: Reporter,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    #[command(skip)]
    Build(Build),
    /// Run at once, as the executable would, and compile what gets hot
    Run(Run),
    /// Answer queries at a prompt; also plain `plc`
    Repl(Repl),
    /// Report errors and warnings, and write nothing
    Check(Sources),
    /// Run the plunit tests in files, in the .plt files beside them, and in folders
    Test(Test),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp(Lsp),
    /// Print the script with which a shell completes these arguments
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, for man
    Man,
}

#[derive(Args)]
pub(crate) struct Sources {
    /// Source files; the ending may be left off
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub settings: Settings,
    /// Fail if there is any warning
    #[arg(long)]
    pub deny_warnings: bool,
}

#[derive(Args)]
pub(crate) struct Settings {
    /// Follow the ISO standard strictly
    #[arg(long)]
    pub iso: bool,
    /// Also look for included files, modules and libraries here
    #[arg(short = 'I', value_name = "DIR")]
    pub search_directories: Vec<PathBuf>,
    /// Take the libraries that plc lacks from an installed SWI-Prolog [default: the home of `swipl`]
    #[arg(long, value_name = "DIR", require_equals = true, conflicts_with = "iso")]
    pub with_swi: Option<Option<PathBuf>>,
    /// The memory that the program's stacks may use, such as 512M [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = plc_runtime::parse_size)]
    pub stack_limit: Option<usize>,
    /// Keep every call with its arguments, for the report of an error or a failure. It is much slower
    #[arg(long)]
    pub debug: bool,
}

#[derive(Args)]
pub(crate) struct Compilation {
    #[command(flatten)]
    pub sources: Sources,
    /// How hard to optimise: 0, 1 or 2
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 2, value_parser = clap::value_parser!(u8).range(..=2))]
    pub opt_level: u8,
}

#[derive(Args)]
pub(crate) struct Build {
    #[command(flatten)]
    pub compilation: Compilation,
    /// Where to write [default: named after the first file; standard output for text]
    #[arg(short, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The goal to start with, in place of main/0
    #[arg(short)]
    pub goal: Option<String>,
    /// What to produce
    #[arg(long, value_name = "FORM", default_value = "exe")]
    pub emit: Emit,
    /// The processor and system to make an object for, such as aarch64-unknown-linux-gnu
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// Put the C library into the executable, which then needs no other file
    #[arg(long = "static")]
    pub is_static: bool,
    /// Leave the symbols out of an executable or a shared library
    #[arg(long)]
    pub strip: bool,
    /// Put the compiler into the executable, for code that it loads or asserts while it runs
    #[arg(long)]
    pub with_jit: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Emit {
    /// An executable
    Exe,
    /// A shared library, and its C header
    Shared,
    /// A static library, and its C header
    Static,
    /// An object file
    Obj,
    /// Each clause as PVM code
    Pvm,
    /// Each predicate as optimised WAM code
    Wam,
    /// Cranelift's intermediate form
    Clif,
    /// Assembly language
    Asm,
    /// A Forth program
    Forth,
}

#[derive(Args)]
pub(crate) struct Execution {
    #[command(flatten)]
    pub compilation: Compilation,
    /// Make no native code
    #[arg(long, conflicts_with = "opt_level")]
    pub interpret: bool,
}

#[derive(Args)]
pub(crate) struct Run {
    #[command(flatten)]
    pub execution: Execution,
    /// The goal to start with, in place of main/0
    #[arg(short)]
    pub goal: Option<String>,
    /// Show where the time goes, and write a flame graph to FILE: a picture for .svg, or else folded stacks
    #[arg(long, value_name = "FILE", require_equals = true)]
    pub profile: Option<Option<PathBuf>>,
    /// The program's own arguments
    #[arg(last = true, value_name = "ARGS")]
    pub arguments: Vec<OsString>,
}

#[derive(Args)]
#[command(mut_arg("files", |files| files.required(false).default_value(".").help("Source files, or folders to search")))]
pub(crate) struct Test {
    #[command(flatten)]
    pub execution: Execution,
    /// Run only the tests that have TEXT in their `unit:name`; it can be repeated
    #[arg(long = "filter", value_name = "TEXT")]
    pub filters: Vec<String>,
    /// Show which clauses the tests have entered; they run in the interpreter
    #[arg(long, conflicts_with = "opt_level")]
    pub coverage: bool,
    /// As --coverage, and also write that to FILE in the format of lcov
    #[arg(long, value_name = "FILE", conflicts_with = "opt_level")]
    pub lcov: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Lsp {
    /// The files that the program is built from, if none of them loads the others
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub settings: Settings,
    /// How many calls one hook, condition or directive may make
    #[arg(long, value_name = "CALLS", default_value_t = 10_000_000, value_parser = clap::value_parser!(u64).range(1..))]
    pub budget: u64,
    /// How long one load of a program may take
    #[arg(long, value_name = "SECONDS", default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..))]
    pub time_limit: u64,
    /// Has no effect; some editors pass it
    #[arg(long = "stdio")]
    _stdio: bool,
    /// Analyse one program for the server that started this process
    #[arg(long, hide = true)]
    pub worker: bool,
}

#[derive(Args)]
pub(crate) struct Repl {
    /// Source files to load, and perhaps a saved environment, NAME.env
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub settings: Settings,
    /// Show no banner
    #[arg(short, long)]
    pub quiet: bool,
    /// End with status 1 at the first error
    #[arg(long)]
    pub quit_on_error: bool,
    /// The syntax of what is typed
    #[arg(long, default_value = "edinburgh")]
    pub syntax: Syntax,
    /// Make no native code
    #[arg(long)]
    pub interpret: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Syntax {
    Edinburgh,
    /// The parenthesised syntax of .hc files
    Vpi,
}

pub(crate) fn description() -> clap::Command {
    Arguments::command()
}

pub(crate) fn parse() -> (Command, Reporter) {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    if words.len() == 1 {
        words.push("repl".into());
    }
    let Arguments { command, build, message_format } = Arguments::parse_from(words);
    (command.unwrap_or(Command::Build(build)), message_format)
}
