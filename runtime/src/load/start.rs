//! The goals that run after a file has loaded, or when a compiled program starts.
//!
//! Each is a note `'$start'(Timing, Module, Goal, File, Line)`.

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::{Atom, Term, atom, functor};

use super::Context;
use crate::error::Result;
use crate::machine::Machine;
use crate::terms::StoredTerm;
use crate::text::Style;

const FAILURE_STATUS: i32 = 1;
const ERROR_STATUS: i32 = 2;

/// When a goal runs.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Timing {
    /// A declaration that is repeated in its place among the directives.
    Setting,
    InPlace,
    AfterFile,
    /// After everything else. Only the last such goal runs.
    Main,
}

/// What is left to do when the start goals have run.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Started {
    /// Exit with this status.
    Finished(i32),
    /// The program has no goal of its own.
    TopLevel,
}

#[derive(Clone, Copy)]
pub(super) struct StartGoal {
    pub timing: Timing,
    pub module: Atom,
    pub goal: Term,
    /// The file and the line of its directive.
    pub origin: Option<(Atom, usize)>,
}

impl StartGoal {
    fn of_note(note: Term) -> Option<StartGoal> {
        let [timing, module, goal, file, line] = note.args_of(atom!("$start"))?;
        let timings = [Timing::Setting, Timing::InPlace, Timing::AfterFile, Timing::Main];
        let timing = *timings.get(timing.as_small()? as usize)?;
        let origin = file.as_atom().zip(line.as_small().map(|line| line as usize));
        Some(StartGoal { timing, module: module.as_atom()?, goal, origin })
    }
}

impl Machine {
    /// Directives, initialization goals and the main goal, in order, with their modules.
    pub fn start_goals(&mut self) -> Vec<(Atom, Term)> {
        self.scheduled().into_iter().map(|start| (start.module, start.goal)).collect()
    }

    /// Runs a compiled program. A goal that fails or raises an error is reported, and the next one
    /// runs. The only error is a halt.
    pub fn run_start_goals(&mut self) -> Result<Started> {
        let starts = self.scheduled();
        let has_goal = starts.iter().any(|start| start.timing != Timing::Setting);
        let status = self.run_in_turn(starts)?;
        Ok(if has_goal { Started::Finished(status) } else { Started::TopLevel })
    }

    /// Runs all but the main goal, and returns what went wrong with them.
    #[cfg(feature = "embed")]
    pub fn run_directives_for_host(&mut self) -> Result<Option<String>> {
        let mut starts = self.scheduled();
        starts.retain(|start| start.timing != Timing::Main);
        self.loader.problems = Some(Vec::new());
        let outcome = self.run_in_turn(starts);
        let problems = self.loader.problems.take().unwrap_or_default();
        outcome.map(|_| problems.into_iter().find(Diagnostic::is_error).map(|problem| problem.message))
    }

    /// Returns the exit status that the outcomes call for.
    fn run_in_turn(&mut self, starts: Vec<StartGoal>) -> Result<i32> {
        let notes: Vec<Term> = starts.into_iter().map(|start| self.start_note(start)).collect();
        let (mut rest, mut status) = (self.heap.list(&notes), 0);
        while let Some((note, tail)) = rest.as_cons() {
            let tail = self.root(tail);
            let outcome = self.run_start_note(note);
            rest = self.unroot(tail);
            status = status.max(outcome?);
        }
        Ok(status)
    }

    /// The second argument of `initialization/2`.
    pub fn want_timing(&mut self, when: Term) -> Result<Timing> {
        let name = self.want_atom(when)?;
        match self.atoms.name(name) {
            "now" => Ok(Timing::InPlace),
            "after_load" | "program" | "restore" | "restore_state" | "prepare_state" => Ok(Timing::AfterFile),
            "main" => Ok(Timing::Main),
            _ => Err(self.domain_error("initialization_type", when)),
        }
    }

    /// Arranges for `goal` to run. A main goal means something only to the compiler.
    pub fn schedule(&mut self, timing: Timing, module: Atom, goal: Term) -> Result<()> {
        let (module, goal) = self.strip_module(module, goal)?;
        self.want_callable(goal)?;
        let origin = self.loader.context().map(|context| (context.file, context.line));
        let note = self.start_note(StartGoal { timing, module, goal, origin });
        match timing {
            Timing::AfterFile if self.loader.is_loading() => {
                self.loader.unit().initializations.push(StoredTerm::new(note));
                Ok(())
            }
            _ if self.loader.is_compiling() => self.add_note(note),
            Timing::Main => Ok(()),
            _ => self.run_directive(module, goal),
        }
    }

    /// Deals with the `initialization/1` goals of a file that has ended.
    pub(super) fn initialize(&mut self, notes: Vec<StoredTerm>) -> Result<()> {
        let notes: Vec<Term> = notes.iter().map(|note| note.load(&mut self.heap)).collect();
        let mut rest = self.heap.list(&notes);
        while let Some((note, tail)) = rest.as_cons() {
            let tail = self.root(tail);
            let result = if self.loader.is_compiling() {
                self.add_note(note)
            } else {
                self.run_start_note(note).map(drop)
            };
            rest = self.unroot(tail);
            result?;
        }
        Ok(())
    }

    pub(super) fn scheduled(&mut self) -> Vec<StartGoal> {
        let starts = self.notes(functor!("$start", 5)).into_iter().filter_map(StartGoal::of_note);
        let (mut mains, mut starts): (Vec<_>, Vec<_>) =
            starts.partition(|start| start.timing == Timing::Main);
        starts.extend(mains.pop());
        starts
    }

    fn start_note(&mut self, start: StartGoal) -> Term {
        let (file, line) = start
            .origin
            .map_or((Term::NIL, Term::NIL), |(file, line)| (file.into(), Term::small(line as i64)));
        let fields = [Term::small(start.timing as i64), start.module.into(), start.goal, file, line];
        self.heap.compound(atom!("$start"), &fields)
    }

    /// Returns the exit status that the outcome calls for.
    fn run_start_note(&mut self, note: Term) -> Result<i32> {
        let Some(StartGoal { timing, module, goal, origin }) = StartGoal::of_note(note) else { return Ok(0) };
        // The goal is not kept while it runs, since that would keep all that it binds.
        let failure = format!("the goal failed: {}", self.term_text(goal, Style::Brief));
        let context = origin.map(|(file, line)| Context { module, source: file, file, line, term: None });
        let place = origin.filter(|_| timing != Timing::Main).map(|(file, line)| {
            format!("{}:{line}", self.atoms.name(file).rsplit('/').next().unwrap_or_default())
        });
        let outer =
            std::mem::replace(&mut self.loader.starting, context.filter(|_| timing == Timing::InPlace));
        let outcome = self.solve_in(module, goal);
        self.loader.starting = outer;
        let (status, message) = match outcome {
            Ok(true) => return Ok(0),
            Ok(false) => (FAILURE_STATUS, failure),
            Err(exception) => {
                let ball = self.ball_of(exception)?;
                (ERROR_STATUS, self.describe_error(ball))
            }
        };
        if let Some(problems) = &mut self.loader.problems {
            problems.push(Diagnostic::error(
                "start",
                place.iter().fold(message, |message, place| format!("{place}: {message}")),
            ));
            return Ok(status);
        }
        let text = Diagnostic::error("start", message).to_text(false);
        self.report(&place.map_or_else(|| text.clone(), |place| format!("{text} --> {place}\n")));
        Ok(status)
    }
}
