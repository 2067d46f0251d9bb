//! The goals that run after a file has loaded, or when a compiled program starts.
//!
//! Each is a note `'$start'(Timing, Module, Goal, Origin)`, where the origin is `[]` or
//! `at(SourceModule, Source, File, Line)`.

use std::sync::Arc;

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::small_sort::SmallSort;
use plc_ir::{Atom, Term, atom, functor};

use super::{Context, Place};
use crate::core::error::Result;
use crate::core::terms::StoredTerm;
use crate::core::text::Style;
use crate::execution::backtrace::Keeping;
use crate::machine::Machine;

const FAILURE_STATUS: i32 = 1;
const ERROR_STATUS: i32 = 2;

/// When a goal runs.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Timing {
    /// What compiling has left to be done in its place among the directives, such as printing. It
    /// does not count as a goal of the program.
    Setting,
    InPlace,
    AfterFile,
    /// After everything else. Only the last such goal runs.
    Main,
    /// After the goals of all files, and before the main one.
    Program,
}

/// What is left to do when the start goals have run.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Started {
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
    /// Where its directive stands.
    pub origin: Option<Context>,
}

/// A start goal while its file, or the program, is being loaded.
#[derive(Clone)]
pub(super) struct Directive {
    pub note: Arc<StoredTerm>,
    pub place: Option<Place>,
}

impl StartGoal {
    pub(crate) fn of_note(note: Term) -> Option<StartGoal> {
        let [timing, module, goal, origin] = note.args_of(atom!("$start"))?;
        let timings = [Timing::Setting, Timing::InPlace, Timing::AfterFile, Timing::Main, Timing::Program];
        let timing = *timings.get(timing.as_small()? as usize)?;
        let origin = origin.args_of(atom!("at")).and_then(|[module, source, file, line]| {
            let (module, source, file) = (module.as_atom()?, source.as_atom()?, file.as_atom()?);
            Some(Context { module, source, file, line: line.as_small()? as usize, term: None })
        });
        Some(StartGoal { timing, module: module.as_atom()?, goal, origin })
    }

    pub(crate) fn line(&self) -> Option<(Atom, usize)> {
        self.origin.map(|origin| (origin.file, origin.line))
    }
}

impl Machine {
    /// Directives, initialization goals and the main goal, in order, with their modules.
    pub(crate) fn start_goals(&mut self) -> Vec<(Atom, Term)> {
        self.scheduled().into_iter().map(|start| (start.module, start.goal)).collect()
    }

    /// A program that has none offers a top level.
    pub(super) fn has_own_goal(&mut self) -> bool {
        self.scheduled().iter().any(|start| start.timing != Timing::Setting)
    }

    /// Runs a compiled program. A goal that fails or raises an error is reported, and the next one
    /// runs. The only error is a halt.
    pub(crate) fn run_start_goals(&mut self) -> Result<Started> {
        let (has_goal, starts) = (self.has_own_goal(), self.scheduled());
        let status = self.run_goals(starts)?;
        Ok(if has_goal { Started::Finished(status) } else { Started::TopLevel })
    }

    /// Runs all but the main goal, and returns what went wrong with them.
    #[cfg(feature = "embed")]
    pub(crate) fn run_directives_for_host(&mut self) -> Result<Option<String>> {
        let mut starts = self.scheduled();
        starts.retain(|start| start.timing != Timing::Main);
        self.loader.problems = Some(Vec::new());
        let outcome = self.run_goals(starts);
        let problems = self.loader.problems.take().unwrap_or_default();
        outcome.map(|_| problems.into_iter().find(Diagnostic::is_error).map(|problem| problem.message))
    }

    /// Returns the exit status that the outcomes call for.
    fn run_goals(&mut self, starts: Vec<StartGoal>) -> Result<i32> {
        if !self.notes(functor!("$debugging", 0)).is_empty() {
            self.keep_calls(Keeping::All);
        }
        let notes: Vec<Term> = starts.into_iter().map(|start| self.start_note(start)).collect();
        self.run_in_turn(&notes, true)
    }

    fn run_in_turn(&mut self, notes: &[Term], is_displaced: bool) -> Result<i32> {
        let (mut rest, mut status) = (self.heap.list(notes), 0);
        while let Some((note, tail)) = rest.as_cons() {
            let tail = self.root(tail);
            let outcome = self.run_start_note(note, is_displaced);
            rest = self.unroot(tail);
            status = status.max(outcome?);
        }
        Ok(status)
    }

    /// Carries out `initialization/2`.
    pub(crate) fn schedule_for(&mut self, when: Term, module: Atom, goal: Term) -> Result<()> {
        let name = self.want_atom(when)?;
        let timing = match self.program.atoms.name(name) {
            "now" => Timing::InPlace,
            "program" if self.loader.is_compiling() => Timing::Program,
            "after_load" | "program" => Timing::AfterFile,
            "main" => Timing::Main,
            // These are for saved states, and a load passes them over.
            "restore" | "restore_state" | "prepare_state" => return Ok(()),
            _ => return Err(self.domain_error("initialization_type", when)),
        };
        self.schedule(timing, module, goal)
    }

    /// Arranges for `goal` to run. A main goal means something only to the compiler.
    pub(crate) fn schedule(&mut self, timing: Timing, module: Atom, goal: Term) -> Result<()> {
        let (module, goal) = self.strip_module(module, goal)?;
        self.want_callable(goal)?;
        let start = StartGoal { timing, module, goal, origin: self.loader.context() };
        match timing {
            Timing::AfterFile if self.loader.is_loading() => {
                let directive = self.keep_directive(start);
                self.loader.unit().initializations.push(directive);
                Ok(())
            }
            Timing::Setting | Timing::Main | Timing::Program if self.loader.is_compiling() => {
                self.add_start_goal(start)
            }
            _ if self.loader.is_compiling() => {
                let directive = self.keep_directive(start);
                self.compile_directive(directive)
            }
            Timing::Main => Ok(()),
            _ => self.run_directive(module, goal),
        }
    }

    pub(super) fn keep_directive(&mut self, start: StartGoal) -> Directive {
        Directive { note: Arc::new(StoredTerm::new(self.start_note(start))), place: self.loader.place() }
    }

    pub(super) fn start_goal_of(&mut self, directive: &Directive) -> StartGoal {
        StartGoal::of_note(directive.note.load(&mut self.heap)).expect("the note was made from a goal")
    }

    /// Deals with the `initialization/1` goals of a file that has ended.
    pub(super) fn initialize(&mut self, directives: Vec<Directive>) -> Result<()> {
        if self.loader.is_compiling() {
            directives.into_iter().try_for_each(|directive| self.compile_directive(directive))?;
            return self.after_load();
        }
        // The atoms of the later goals have to outlast the earlier ones.
        let notes: Vec<Term> =
            directives.iter().map(|directive| directive.note.load(&mut self.heap)).collect();
        self.run_in_turn(&notes, false).map(drop)
    }

    pub(super) fn scheduled(&mut self) -> Vec<StartGoal> {
        let starts = self.notes(functor!("$start", 4)).into_iter().filter_map(StartGoal::of_note);
        let (mut mains, mut starts): (Vec<_>, Vec<_>) =
            starts.partition(|start| start.timing == Timing::Main);
        starts.small_sort_by_key(|start| start.timing == Timing::Program);
        starts.extend(mains.pop());
        starts
    }

    pub(super) fn start_note(&mut self, start: StartGoal) -> Term {
        let origin = start.origin.map_or(Term::NIL, |at| {
            let fields = [at.module.into(), at.source.into(), at.file.into(), Term::small(at.line as i64)];
            self.heap.compound(atom!("at"), &fields)
        });
        let fields = [Term::small(start.timing as i64), start.module.into(), start.goal, origin];
        self.heap.compound(atom!("$start"), &fields)
    }

    /// Runs `work` as if the loader were at the place of a directive.
    pub(super) fn at_place_of<T>(&mut self, start: StartGoal, work: impl FnOnce(&mut Machine) -> T) -> T {
        let context = match start.timing {
            Timing::InPlace | Timing::Setting => start.origin,
            Timing::AfterFile => start.origin.and_then(|origin| self.context_of_load(origin.source)),
            Timing::Program | Timing::Main => None,
        };
        let displaced = context.map(|context| (context, self.loader.units.len())).or(self.loader.displaced);
        let outer = std::mem::replace(&mut self.loader.displaced, displaced);
        let outcome = work(self);
        self.loader.displaced = outer;
        outcome
    }

    /// Returns the exit status that the outcome calls for.
    fn run_start_note(&mut self, note: Term, is_displaced: bool) -> Result<i32> {
        let Some(start @ StartGoal { timing, module, goal, .. }) = StartGoal::of_note(note) else {
            return Ok(0);
        };
        // One that failed while compiling has `fail` in front.
        let failed = goal.args_of(atom!(",")).filter(|[first, _]| first.as_atom() == Some(atom!("fail")));
        // The goal is not kept while it runs, since that would keep all that it binds.
        let failure = format!(
            "the goal failed: {}",
            self.term_text(failed.map_or(goal, |[_, goal]| goal), Style::Brief)
        );
        let place = start.line().filter(|_| timing != Timing::Main).map(|(file, line)| {
            format!("{}:{line}", self.program.atoms.name(file).rsplit('/').next().unwrap_or_default())
        });
        self.take_deepest_failure();
        let solve = |m: &mut Machine| m.solve_in(module, goal);
        let outcome = if is_displaced { self.at_place_of(start, solve) } else { solve(self) };
        let restored = if self.loader.displaced.is_none() { self.restore_overtaken() } else { Ok(()) };
        let outcome = outcome.and_then(|is_solved| restored.map(|()| is_solved));
        let (status, message, callers) = match outcome {
            Ok(true) => return Ok(0),
            Ok(false) => (FAILURE_STATUS, failure, self.describe_failure()),
            Err(exception) => {
                let ball = self.ball_of(exception)?;
                let trace = self.take_trace_of(ball);
                (ERROR_STATUS, self.describe_error(ball), self.describe_trace(&trace))
            }
        };
        if let Some(problems) = &mut self.loader.problems {
            let message = place.iter().fold(message, |message, place| format!("{place}: {message}"));
            problems.push(Diagnostic::error("start", format!("{message}\n{callers}").trim_end()));
            return Ok(status);
        }
        let text = Diagnostic::error("start", message).to_text(false);
        self.report(&match place {
            Some(place) if status == FAILURE_STATUS || callers.is_empty() => {
                format!("{text} --> {place}\n{callers}")
            }
            Some(place) => format!("{text}{callers}  in the directive at {place}\n"),
            None => text + &callers,
        });
        Ok(status)
    }
}
