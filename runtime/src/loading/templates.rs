//! Warnings about calls of `format/2` and its kin whose templates do not fit their arguments.

use std::sync::Arc;

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::program::PredId;
use plc_ir::{Atom, Compound, Functor, Term};
use rustc_hash::FxHashMap;

use super::calls::{Line, Summary};
use super::footprint::Footprint;
use super::undefined::ClauseNames;
use crate::io::format::Flaw;
use crate::machine::Machine;

/// A call whose template does not fit.
pub(super) struct Misfit {
    module: Atom,
    line: Option<Line>,
    functor: Functor,
    /// How many calls of the same predicate come before it in the clause.
    turn: usize,
    flaw: Flaw,
}

/// Where a predicate of plc has its template. The arguments follow it.
fn template_position(name: &str, arity: usize) -> Option<usize> {
    match (name, arity) {
        ("format", 1 | 2) | ("format_to_codes" | "format_to_chars", 3 | 4) => Some(0),
        ("format" | "debug" | "ansi_format", 3) | ("sformat", 2 | 3) => Some(1),
        ("ansi_format", 4) => Some(2),
        _ => None,
    }
}

impl Machine {
    /// Looks at a goal that calls `id`. `seen` counts those with a template that its clause has had so far.
    pub(super) fn misfit_in(
        &mut self,
        module: Atom,
        id: PredId,
        goal: Compound,
        line: Option<Line>,
        seen: &mut FxHashMap<Functor, usize>,
    ) -> Option<Misfit> {
        let (predicate, functor) = (self.program.store.predicate(id), goal.functor());
        let position = template_position(self.program.atoms.name(functor.name()), functor.arity())
            .filter(|_| predicate.is_library && predicate.functor == functor)?;
        let turn = *seen.entry(functor).and_modify(|turn| *turn += 1).or_default();
        let flaw =
            self.flaw_of_format(goal.arg(position), goal.args().nth(position + 1).unwrap_or(Term::NIL))?;
        Some(Misfit { module, line, functor, turn, flaw })
    }

    pub(super) fn warn_of_templates(&mut self, summaries: &[Arc<Summary>], whole: &Footprint) {
        let table = self.program.atoms.lookup("$format_predicate");
        let has_own_directives = table.is_some() && whole.defines.iter().any(|part| part.name == table);
        let mut names = ClauseNames::default();
        for Misfit { module, line, functor, turn, flaw } in summaries.iter().flat_map(|each| &each.misfits) {
            let cause = match flaw {
                _ if line.is_some_and(|line| self.loader.is_borrowed_file(line.0)) => continue,
                Flaw::UnknownDirective(_) if has_own_directives || self.has_format_predicates() => continue,
                Flaw::UnknownDirective(letter) => {
                    format!("there is no directive `~{}`", letter.escape_debug())
                }
                Flaw::Other(cause) => cause.clone(),
            };
            let message = format!("in this `{}`, {cause}", self.functor_name(*functor));
            let location = line.and_then(|line| self.locate_call(*module, *functor, line, *turn, &mut names));
            self.complain(Diagnostic { location, ..Diagnostic::warning("format", message) });
        }
    }

    fn has_format_predicates(&mut self) -> bool {
        let table = Functor::new(self.program.atoms.intern("$format_predicate"), 3);
        !self.notes(table).is_empty()
    }
}
