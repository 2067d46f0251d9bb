//! The driver's side of the Forth back end: its checks, and the places of what they find.

use plc_codegen::forth::{self, Problem};
use plc_frontend::diagnostic::Diagnostic;
use plc_runtime::Engine;

use crate::report::{Failure, Reporter, Result};

pub(crate) fn emit(engine: &mut Engine, reporter: Reporter) -> Result<Vec<u8>> {
    engine.claim_asserted_names();
    forth::emit(engine.source_program()).map(String::into_bytes).or_else(|problems| {
        show(engine, problems, reporter)?;
        Err(Failure::Reported)
    })
}

/// Checks the Forth that a program contains, if it contains any.
pub(crate) fn problems(engine: &mut Engine) -> Vec<Diagnostic> {
    let problems = forth::check(engine.source_program());
    located(engine, problems)
}

/// Fails if the program contains Forth.
pub(crate) fn refuse(engine: &mut Engine, reporter: Reporter) -> Result<()> {
    let problems = forth::refuse_on_native(engine.source_program());
    show(engine, problems, reporter)
}

fn show(engine: &mut Engine, problems: Vec<Problem>, reporter: Reporter) -> Result<()> {
    reporter.show_all(&located(engine, problems))
}

fn located(engine: &mut Engine, problems: Vec<Problem>) -> Vec<Diagnostic> {
    let locate = |Problem { diagnostic, line, text }| Diagnostic {
        location: line.and_then(|line| engine.locate(line, &text)),
        ..diagnostic
    };
    let mut diagnostics = Vec::from_iter(problems.into_iter().map(locate));
    diagnostics.sort_by_cached_key(|problem| {
        (problem.location.as_ref().map(|at| (at.file.clone(), at.line, at.column)), problem.message.clone())
    });
    diagnostics.dedup();
    diagnostics
}
