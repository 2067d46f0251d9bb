//! Directives: those that steer the loader, declarations, and goals.

use std::sync::Arc;

use plc_frontend::diagnostic::Diagnostic;
use plc_frontend::source::Encoding;
use plc_ir::effects::Effect;
use plc_ir::{Atom, Term, atom};
use plc_store::specs::SpecError;

use super::start::Timing;
use crate::core::error::Result;
use crate::core::terms::is_acyclic;
use crate::core::text::Style;
use crate::machine::Machine;

/// The flags that only the loader looks at.
pub(super) const LOADING_FLAGS: &[&str] = &[
    "double_quotes",
    "back_quotes",
    "character_escapes",
    "char_conversion",
    "optimise",
    "generate_debug_info",
];

/// Those of them that change what a text means.
pub(super) const SYNTAX_FLAGS: &[&str] = LOADING_FLAGS.split_at(4).0;

impl Machine {
    pub(super) fn directive(&mut self, module: Atom, goal: Term) -> Result<()> {
        let (module, goal) = self.strip_module(module, goal)?;
        let call = self.want_callable(goal)?;
        if !is_acyclic(goal) {
            return Err(self.spec_error(SpecError::Cyclic));
        }
        self.check_unfolded_size(goal)?;
        self.loader.unit().has_directives |= call.name() != atom!("dynamic");
        match (self.program.atoms.name(call.name()), call.arity()) {
            ("module", 2 | 3) => self.enter_module(call.arg(0), call.arg(1)),
            ("use_foreign_library", 1 | 2) if self.loader.is_in_borrowed_file() => {
                self.note_foreign_code(module, call.arg(0))
            }
            ("include", 1) => self.include(call.arg(0)),
            ("encoding", 1) => self.declare_encoding(call.arg(0)),
            ("initialization", 1) => self.schedule(Timing::AfterFile, module, call.arg(0)),
            ("initialization", 2) => self.schedule_for(call.arg(1), module, call.arg(0)),
            // The facts that follow it must not become static.
            ("createdb", 1) if self.loader.is_compiling() && call.arg(0).as_atom().is_some() => {
                let name = self.want_atom(call.arg(0))?;
                self.claim_relation_name(module, name)?;
                self.schedule(Timing::InPlace, module, goal)
            }
            _ if self.loader.is_compiling() => self.declare_or_schedule(module, goal),
            _ => self.run_directive(module, goal),
        }
    }

    /// Runs the declarations with which a conjunction starts, and schedules the rest.
    fn declare_or_schedule(&mut self, module: Atom, mut goals: Term) -> Result<()> {
        loop {
            let (first, others) =
                goals.args_of(atom!(",")).map_or((goals, None), |[first, rest]| (first, Some(rest)));
            if !self.is_declaration(module, first) {
                return self.schedule(Timing::InPlace, module, goals);
            }
            let kept = self.heap.list(&[goals, others.unwrap_or(Term::NIL)]);
            let kept = self.root(kept);
            let has_run = self.declare_ahead(module, first);
            let kept = self.unroot(kept);
            let [whole, rest] = self.want_list(kept)?[..] else { unreachable!("the list was made above") };
            if !has_run? {
                return self.schedule(Timing::InPlace, module, whole);
            }
            if others.is_none() {
                return Ok(());
            }
            goals = rest;
        }
    }

    /// Whether the goals in `goal` are declarations, or tests of the kind that chooses between them.
    fn is_declaration(&mut self, module: Atom, goal: Term) -> bool {
        let (mut pending, mut declares) = (vec![(module, goal)], false);
        while let Some((module, goal)) = pending.pop() {
            let stripped = plc_store::specs::strip_module(module, goal).ok();
            let Some((module, Some(call))) = stripped.map(|(module, goal)| (module, goal.as_callable()))
            else {
                return false;
            };
            let is_declared = self.find_predicate(module, call.functor()).is_some_and(|id| {
                self.program.store.predicate(id).is_declaration
                    || self.effects(id).contains(&Effect::Declares)
            });
            match (self.program.atoms.name(call.name()), call.arity()) {
                ("," | ";" | "->", 2) | ("\\+" | "ignore", 1) => {
                    pending.extend(call.args().map(|goal| (module, goal)))
                }
                ("catch", 3) => pending.extend([(module, call.arg(0)), (module, call.arg(2))]),
                ("true" | "fail", 0) | ("exists_source", 1) => {}
                _ if is_declared => declares = true,
                _ => return false,
            }
        }
        declares
    }

    pub(super) fn run_directive(&mut self, module: Atom, goal: Term) -> Result<()> {
        let handle = self.root(goal);
        let solved = self.solve_in(module, goal);
        let goal = self.unroot(handle);
        if !solved? {
            let message = format!("the directive failed: {}", self.term_text(goal, Style::Brief));
            self.complain(Diagnostic::warning("directive", message));
        }
        Ok(())
    }

    fn declare_encoding(&mut self, name: Term) -> Result<()> {
        let atom = self.want_atom(name)?;
        let encoding = Encoding::from_name(self.program.atoms.name(atom))
            .ok_or_else(|| self.domain_error("encoding", name))?;
        let input = self.loader.input();
        input.source = Arc::new(input.source.with_encoding(encoding, input.span.end));
        Ok(())
    }
}
