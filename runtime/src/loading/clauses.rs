//! Giving a file's clauses to the store.

use std::ops::ControlFlow;

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom};
use plc_store::specs::Parts;
use plc_store::{ClauseRef, Kind, Position};

use super::footprint::without_modules;
use super::{Definition, Input};
use crate::core::error::Result;
use crate::core::terms::try_for_each_subterm;
use crate::machine::Machine;
use crate::program::Origin;

/// SWI-Prolog's hooks that plc has no place to call.
const UNCALLED_HOOKS: &[(&str, &str, usize)] = &[
    ("user", "expand_answer", 2),
    ("user", "expand_query", 4),
    ("user", "message_property", 2),
    ("user", "prolog_exception_hook", 4),
    ("user", "prolog_clause_name", 2),
    ("user", "prolog_list_goal", 1),
    ("user", "prolog_trace_interception", 4),
    ("user", "prolog_predicate_name", 2),
    ("prolog", "comment_hook", 3),
    ("prolog", "console_color", 2),
    ("prolog", "debug_control_hook", 1),
    ("prolog", "debug_print_hook", 3),
    ("prolog", "help_hook", 1),
    ("prolog", "open_source_hook", 3),
    ("prolog", "tripwire", 2),
    ("prolog", "message_context", 3),
    ("prolog", "message_location", 3),
    ("prolog", "message_prefix_hook", 2),
    ("prolog", "message", 4),
    ("prolog", "error_message", 4),
    ("prolog", "message_context", 4),
    ("prolog", "message_location", 4),
    ("prolog", "deprecated", 3),
    ("prolog", "alternate_syntax", 4),
    ("prolog", "confirm", 2),
    ("prolog", "heartbeat", 0),
    ("prolog", "history", 2),
    ("prolog", "history_line", 2),
    ("prolog", "locate_clauses", 2),
    ("prolog", "rename_predicate", 2),
    ("prolog", "show_profile_hook", 1),
    ("ansi_term", "hyperlink", 2),
    ("iostream", "open_hook", 6),
    ("portray_text", "is_text_code", 1),
    ("prolog_edit", "edit_command", 2),
    ("prolog_edit", "edit_source", 1),
    ("prolog_edit", "locate", 2),
    ("prolog_edit", "locate", 3),
    ("prolog_stack", "stack_guard", 1),
];

impl Machine {
    pub(super) fn load_clause(&mut self, module: Atom, clause: Term) -> Result<ClauseRef> {
        let parts = Parts::of_clause(module, clause).map_err(|error| self.spec_error(error))?;
        if self.loader.unit().current != Some((parts.module, parts.functor)) {
            self.enter_predicate(parts.module, parts.functor)?;
        }
        self.loader.unit().clause_count += 1;
        if parts.body.as_atom() != Some(atom!("true")) {
            self.loader.input().note_rule();
            self.note_sought_goals(parts.body)?;
        }
        let input = self.loader.input();
        let origin = Origin::Source { file: input.file, line: input.source.line(input.span.start) as u32 };
        self.add_clause(module, clause, Position::Last, origin)
    }

    /// Finds the goals that a rule asks `prolog_frame_attribute/3` for.
    fn note_sought_goals(&mut self, body: Term) -> Result<()> {
        let (name, mut sought) = (atom!("prolog_frame_attribute"), Vec::new());
        let Input { source, span, .. } = self.loader.input();
        if source.text().get(span.start..span.end).is_some_and(|text| text.contains("parent_goal")) {
            _ = try_for_each_subterm::<()>(body, |term| {
                let goal = term.args_of(name).filter(|[_, key, _]| self.name_of(*key) == Some("parent_goal"));
                let goal = goal.and_then(|[_, _, goal]| without_modules(name, goal).1.as_callable());
                sought.extend(goal.map(|goal| goal.functor()));
                ControlFlow::Continue(())
            });
        }
        sought.into_iter().try_for_each(|functor| self.seek_calls_of(functor))
    }

    /// Loads `left => body`.
    pub(super) fn load_matching_rule(&mut self, module: Atom, left: Term, body: Term) -> Result<()> {
        let rule = self.matching_clause(module, left, body)?;
        let added = self.load_clause(module, rule)?;
        let (owner, no_match) = self.renew_no_match_clause(added);
        self.load_clause(owner, no_match).map(drop)
    }

    /// The checks that are due when a clause belongs to another predicate than the one before.
    fn enter_predicate(&mut self, module: Atom, functor: Functor) -> Result<()> {
        let id = self.define(module, functor)?;
        let place = self.loader.place().expect("a term is being loaded");
        let predicate = self.program.store.predicate(id);
        let may_scatter = predicate.is_discontiguous || predicate.is_multifile || predicate.is_library;
        let is_checked = self.loader.style_checks.discontiguous && !self.loader.unit().is_generating;
        let unit = self.loader.unit();
        unit.current = Some((module, functor));
        let Some(definition) = unit.definitions.get_mut(&id) else {
            // Generated clauses stand in no order that the reader could mend.
            unit.definitions.insert(id, Definition { first: place, is_scattered: unit.is_generating });
            self.note_overtaken(id);
            self.warn_of_uncalled_hook(module, functor);
            return self.replace_earlier_definition(id);
        };
        if is_checked && !may_scatter && !definition.is_scattered {
            definition.is_scattered = true;
            let (first, name) = (definition.first.locate(), self.predicate_name(id));
            let warning =
                Diagnostic::warning("discontiguous", format!("the clauses of `{name}` are not together"));
            let help = format!("move them together, or declare `:- discontiguous({name}).`");
            self.complain(warning.with_related(first, "the first clause").with_help(help));
        }
        Ok(())
    }

    fn warn_of_uncalled_hook(&mut self, module: Atom, functor: Functor) {
        let [module, name] = [module, functor.name()].map(|atom| self.program.atoms.name(atom));
        if UNCALLED_HOOKS.contains(&(module, name, functor.arity())) {
            let message = format!("plc never calls the hook `{module}:{}`", self.functor_name(functor));
            self.complain(Diagnostic::warning("unsupported", message));
        }
    }

    /// A predicate belongs to one file: the last that defines it. A dynamic one keeps what was
    /// asserted if that file has declared it, and text that is no file only adds to it.
    fn replace_earlier_definition(&mut self, id: PredId) -> Result<()> {
        let (predicate, unit) = (self.database.program.store.predicate(id), self.loader.unit());
        if predicate.is_multifile || predicate.is_library || predicate.relation.is_some() {
            return Ok(());
        }
        let is_ours = predicate.file.is_some_and(|file| file == unit.file || unit.parts.contains(&file));
        if predicate.kind == Kind::Dynamic && (is_ours || !unit.is_file) {
            return Ok(());
        }
        if predicate.clause_count() > 0 {
            let name = self.predicate_name(id);
            let warning = match predicate.file.map(|file| self.program.atoms.name(file)) {
                Some(file) => {
                    format!("this replaces the `{name}` of {}", file.rsplit('/').next().unwrap_or(file))
                }
                None => format!("this replaces the clauses of `{name}` that were asserted"),
            };
            self.unseal(id)?;
            self.before_replacing(id);
            let help = format!("to keep both, declare `:- multifile({name}).`");
            self.complain(Diagnostic::warning("redefined", warning).with_help(help));
            self.program.store.remove_clauses(id);
        }
        self.program.store.predicate_mut(id).file = None;
        Ok(())
    }
}
