//! Turning what goes wrong during a load into diagnostics.

use plc_frontend::diagnostic::{Diagnostic, nearest_name};
use plc_frontend::read::ReadTerm;
use plc_frontend::write::{needs_quotes, write_quoted};
use plc_ir::program::PredId;
use plc_ir::{Functor, Term, atom};

use super::Place;
use crate::core::error::{Exception, Result};
use crate::core::text::Style;
use crate::machine::Machine;

/// After this many problems in one text, its singletons are passed over; after twice as many, the text is.
const MANY_PROBLEMS: usize = 500;

impl Machine {
    /// Records or prints a problem. One with no place gets that of the term being loaded.
    pub(crate) fn complain(&mut self, mut problem: Diagnostic) {
        let place = self.loader.place();
        problem.location = problem.location.or_else(|| place.as_ref().map(Place::locate));
        let Some(problem) = self.loader.screen(problem) else { return };
        if place.is_some() {
            self.loader.input().complaints += usize::from(problem.is_error() || problem.code == "singleton");
        }
        self.loader.error_count += usize::from(problem.is_error());
        match &mut self.loader.compilation {
            Some(compilation) => compilation.diagnostics.push(problem),
            None if let Some(problems) = &mut self.loader.problems => problems.push(problem),
            None => self.report(&problem.to_text(false)),
        }
    }

    /// Whether the text is so broken that reading on would help nobody.
    pub(super) fn has_given_up(&mut self) -> bool {
        let input = self.loader.input();
        if input.complaints < 2 * MANY_PROBLEMS {
            return false;
        }
        let message = format!("too many errors in {}: the rest is not read", input.source.name());
        self.complain(Diagnostic::error("limit", message));
        true
    }

    /// Reports the error of one term, so that loading can go on. An abort or a halt passes through, and in a
    /// running program so does any ball that is not an error.
    pub(super) fn absorb(&mut self, result: Result<()>) -> Result<()> {
        let Err(exception) = result else { return Ok(()) };
        let ball = self.ball_of(exception)?;
        let name = ball.as_callable().map(|ball| self.program.atoms.name(ball.name()));
        let is_running = !self.loader.is_compiling() && self.loader.problems.is_none() && !self.is_iso();
        if matches!(name, Some("$aborted" | "unwind" | "time_limit_exceeded" | "inference_limit_exceeded"))
            || is_running && ball.args_of::<2>(atom!("error")).is_none()
        {
            return Err(Exception::Ball(ball));
        }
        let (mut problem, trace) = (self.explain(ball), self.take_trace_of(ball));
        if let Some(place) = self.place_in(&trace).filter(|place| place.column > 0) {
            problem = problem.with_related(place, "raised here");
        }
        self.complain(problem);
        Ok(())
    }

    /// What `catch/3` would receive. A halt has no ball.
    pub(crate) fn ball_of(&mut self, exception: Exception) -> Result<Term> {
        let formal = match exception {
            Exception::Ball(ball) => return Ok(ball),
            Exception::Error(formal) => formal,
            Exception::Resource(what) => {
                self.request_poll();
                self.poll(0)?;
                let what = self.atom(what);
                self.heap.compound(atom!("resource_error"), &[what])
            }
            halt => return Err(halt),
        };
        Ok(self.error_ball(formal, None))
    }

    pub(super) fn explain(&mut self, ball: Term) -> Diagnostic {
        let formal = ball.args_of(atom!("error")).map_or(Term::NIL, |[formal, _]| formal);
        if let Some([kind, spec]) = formal.args_of(atom!("existence_error"))
            && kind.as_atom() == Some(atom!("source_sink"))
        {
            return self.missing_source(spec);
        }
        let problem = Diagnostic::error("load", self.describe_error(ball));
        let culprit = formal.args_of(atom!("permission_error")).map(|[_, _, culprit]| culprit);
        match culprit.and_then(|culprit| culprit.args_of(atom!("/"))) {
            Some([name, _]) if name.as_atom() == Some(atom!(",")) || self.looks_like_goal() => {
                problem.with_help("the clause before may end with `.` where `,` was meant")
            }
            _ => problem,
        }
    }

    /// Whether the clause being loaded is an indented fact, below the first line.
    fn looks_like_goal(&self) -> bool {
        let Some(at) = self.loader.place().map(|place| place.locate()) else { return false };
        at.line > 1 && at.column > 1 && at.text_before.trim().is_empty() && !at.text_from.contains(":-")
    }

    fn missing_source(&mut self, spec: Term) -> Diagnostic {
        let Some([name]) = spec.args_of(atom!("library")) else {
            let message = format!("cannot find the file `{}`", self.term_text(spec, Style::Plain));
            return Diagnostic::error("missing-file", message);
        };
        let name = self.term_text(name, Style::Plain);
        if self.loader.borrowing.is_some() {
            let message = format!("neither plc nor SWI-Prolog has a `library({name})`");
            return Diagnostic::error("missing-library", message);
        }
        let problem = Diagnostic::error("missing-library", format!("plc has no `library({name})`"));
        let borrow = "SWI-Prolog has it, `--with-swi` takes it from there";
        let libraries = self.libraries();
        let names =
            libraries.iter().map(|library| self.program.atoms.name(library.0)).map(|name| (name, name));
        match nearest_name(&name, names) {
            Some(near) => problem.with_help(format!("did you mean `library({near})`? If not, and {borrow}")),
            None => problem.with_help(format!("if {borrow}")),
        }
    }

    pub(crate) fn check_singletons(&mut self, read: &ReadTerm) {
        for variable in read.singletons() {
            let name = self.database.program.atoms.name(variable.name);
            let (is_wanted, input) = (self.loader.style_checks.singleton, self.loader.input());
            if name.trim_start_matches('?').starts_with('_')
                || !is_wanted
                || input.complaints >= MANY_PROBLEMS
            {
                continue;
            }
            let others = read.variables.iter().filter(|other| other.name != variable.name);
            let others =
                others.map(|other| self.database.program.atoms.name(other.name)).map(|other| (other, other));
            let void = if name.starts_with('?') { "?".to_owned() } else { format!("_{name}") };
            let help = match nearest_name(name, others) {
                Some(near) => format!("did you mean `{near}`? If not, write `{void}`"),
                None => format!("if that is intended, write `{void}`"),
            };
            let warning = Diagnostic::warning("singleton", format!("singleton variable `{name}`"));
            let warning = warning.at(input.source.locate(variable.span)).with_help(help);
            self.complain(warning);
        }
    }

    /// `name/arity`.
    pub(super) fn functor_name(&self, functor: Functor) -> String {
        let (name, mut text) = (self.program.atoms.name(functor.name()), String::new());
        if needs_quotes(name) {
            write_quoted(&mut text, name, '\'', false)
        } else {
            text.push_str(name)
        }
        format!("{text}/{}", functor.arity())
    }

    pub(super) fn predicate_name(&self, id: PredId) -> String {
        self.functor_name(self.program.store.predicate(id).functor)
    }
}
