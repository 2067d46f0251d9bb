//! The Forth back end: one self-contained file with the machine, the program and what it needs of
//! the library. See `docs/forth.md`.

mod clause;
mod data;
mod embedded;
mod goals;
mod link;
mod predicate;
mod start;
mod steps;
mod uses;
mod words;

pub use uses::{check, refuse_on_native};

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::source::{Line, SourceProgram};

use link::Linker;

/// A diagnostic whose place is still to be found: `text` in the clause that starts on `line`.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Problem {
    pub diagnostic: Diagnostic,
    pub line: Option<Line>,
    pub text: String,
}

/// The Forth source of a program, or all the reasons why there can be none.
pub fn emit(program: &mut dyn SourceProgram) -> Result<String, Vec<Problem>> {
    let mut linker = Linker::new(program);
    let start = start::prepare(&mut linker);
    let predicates = linker.link()?;

    let mut text = embedded::machine(start.has_top_level);
    text += "\n\\ The program\n\n";
    text += &start.state;
    text += &predicates;
    text += "leave-machine\n\n";
    text += &start.directives;
    Ok(text)
}
