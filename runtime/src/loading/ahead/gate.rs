//! What the program's code may do while the compiler runs it.
//!
//! A stop unwinds as a halt does, so `catch/3` cannot hide it.

use plc_frontend::diagnostic::{Diagnostic, Location};
use plc_frontend::syntax::Span;
use plc_ir::effects::{Effect, Outside, State};
use plc_ir::program::PredId;
use plc_ir::{Atom, Term, atom};
use plc_store::{Kind, Source};
use rustc_hash::FxHashSet;

use super::Part;
use super::plan::Obstacle;
use crate::core::Notice;
use crate::core::error::{Exception, Result};
use crate::execution::Overseer;
use crate::loading::Place;
use crate::machine::Machine;

/// Calls that a directive may make. They are counted, not timed, so that every build is the same.
const DIRECTIVE_STEPS: u64 = 10_000_000;
/// The same for code that cannot wait for the start, where running out is an error.
const HOOK_STEPS: u64 = 200_000_000;
/// What loading a file counts as.
const STEPS_PER_LOAD: u64 = 1000;
const BYTES_PER_STEP: u64 = 128;
/// What one goal may print, and how often that is looked at.
const MAX_PRINTED_BYTES: u64 = 16 << 20;
const STEPS_PER_LOOK: u64 = 1 << 10;

pub(in crate::loading) static OVERSEER: Overseer =
    Overseer { step: Machine::step_ahead, charge: Machine::charge_ahead, touch: Machine::touch_ahead };

/// On whose behalf code runs.
#[derive(Clone)]
pub(super) enum Role {
    Directive {
        may_look: bool,
        may_probe: bool,
        place: Option<Place>,
    },
    Declaration,
    Condition,
    /// With the first of its clauses that may apply.
    Hook(PredId, Option<Source>),
    /// `file_search_path/2` and its kin, asked where a source is.
    Search,
    /// The loader's own work, which is not watched.
    Loader,
}

pub(super) struct Frame {
    role: Role,
    steps_left: u64,
    printed_before: u64,
    /// What it has read, or changed, without objection.
    pub cleared: FxHashSet<(Part, bool)>,
    /// The global variables that it has set.
    pub globals: FxHashSet<Atom>,
    /// The files that it has loaded, and that hold nothing but data.
    pub data_files: Vec<Atom>,
    /// Why it has been stopped.
    pub obstacle: Option<Obstacle>,
}

/// A warning is given once for each hook or line.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Warning {
    hook: Option<PredId>,
    line: Option<(Atom, usize)>,
    cause: Cause,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Cause {
    Outside(Outside),
    Waiting(usize),
    Stopped,
}

impl Machine {
    pub(super) fn behind_gate<T>(&mut self, role: Role, work: impl FnOnce(&mut Machine) -> T) -> (T, Frame) {
        self.heed_notices();
        let steps_left = if matches!(role, Role::Directive { .. }) { DIRECTIVE_STEPS } else { HOOK_STEPS };
        let steps_left = self.loader.step_limit(steps_left);
        let (printed_before, depth) = (self.printed_bytes(), self.ahead().frames.len());
        self.watch_ahead(!matches!(role, Role::Loader));
        let (cleared, globals) = Default::default();
        self.ahead().frames.push(Frame {
            role,
            steps_left,
            printed_before,
            cleared,
            globals,
            data_files: Vec::new(),
            obstacle: None,
        });
        let outcome = work(self);
        self.heed_notices();
        // A full heap unwinds past frames.
        self.ahead().frames.truncate(depth + 1);
        let frame = self.ahead().frames.pop().expect("the frame was pushed above");
        let is_watched = self.ahead().frames.last().is_some_and(|outer| !matches!(outer.role, Role::Loader));
        self.watch_ahead(is_watched);
        (outcome, frame)
    }

    /// Runs the loader's part of a load, which is not the doing of the goal that asked for it.
    pub(in crate::loading) fn as_loader<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        if !self.loader.is_compiling() {
            return work(self);
        }
        if let Some(frame) = self.ahead().frames.last_mut() {
            frame.steps_left = frame.steps_left.saturating_sub(STEPS_PER_LOAD);
        }
        self.behind_gate(Role::Loader, work).0
    }

    /// Looks for a source, which is the compiler's own work.
    pub(in crate::loading) fn as_search<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        if self.loader.is_compiling() { self.behind_gate(Role::Search, work).0 } else { work(self) }
    }

    pub(super) fn is_in_directive(&mut self) -> bool {
        matches!(self.role(), Role::Directive { .. })
    }

    pub(super) fn is_within_directive(&mut self) -> bool {
        self.ahead().frames.iter().any(|frame| matches!(frame.role, Role::Directive { .. }))
    }

    pub(super) fn is_in_hook(&mut self) -> bool {
        matches!(self.role(), Role::Hook(..) | Role::Condition)
    }

    pub(super) fn role(&mut self) -> &Role {
        self.ahead().frames.last().map_or(&Role::Loader, |frame| &frame.role)
    }

    pub(super) fn frame(&mut self) -> &mut Frame {
        self.ahead().frames.last_mut().expect("code is running behind the gate")
    }

    /// A stop takes effect at the next call.
    fn heed_notices(&mut self) {
        for notice in self.notices.as_mut().map(std::mem::take).unwrap_or_default() {
            match notice {
                Notice::Touched(outside) => _ = self.touch_ahead(outside),
                Notice::SoughtHook(module, hook) => self.look_for_hook_ahead(module, hook),
                Notice::ReadColumn => self.look_at_column_ahead(),
            }
        }
    }

    fn step_ahead(&mut self, id: PredId) -> Result<()> {
        self.heed_notices();
        let frame = self.frame();
        if frame.obstacle.is_some() {
            return Err(Exception::Halt(1));
        }
        frame.steps_left = frame.steps_left.saturating_sub(1);
        let (steps_left, printed_before) = (frame.steps_left, frame.printed_before);
        if steps_left == 0
            || steps_left % STEPS_PER_LOOK == 0 && self.printed_bytes() - printed_before > MAX_PRINTED_BYTES
        {
            return Err(self.stop(Obstacle::Budget));
        }
        let predicate = self.program.store.predicate(id);
        match predicate.kind {
            Kind::Static => Ok(()),
            Kind::Builtin(_) => self.effects(id).iter().try_for_each(|&effect| self.admit(effect)),
            kind => {
                let part = Part::predicate(predicate.module, predicate.functor);
                let (module, functor) = (predicate.module, predicate.functor);
                if kind == Kind::Undefined
                    && matches!(self.role(), Role::Directive { may_probe: false, .. })
                    && self.offer_for(module, functor).is_none()
                {
                    let [module, name] =
                        [module, functor.name()].map(|atom| self.program.atoms.name(atom).to_owned());
                    return Err(self.stop(Obstacle::Undefined { module, name, arity: functor.arity() }));
                }
                self.access(part, false)
            }
        }
    }

    /// One call of a built-in may do any amount of work. What it has built is a repeatable measure of that.
    fn charge_ahead(&mut self, bytes: usize) {
        let frame = self.frame();
        frame.steps_left = frame.steps_left.saturating_sub(bytes as u64 / BYTES_PER_STEP);
    }

    fn admit(&mut self, effect: Effect) -> Result<()> {
        let (state, position, is_change) = match effect {
            Effect::Reads(state, position) => (state, position, false),
            // What a directive does to the streams it has to undo, so only what it finds there matters.
            Effect::Changes(state, position) => (state, position, state != State::Streams),
            Effect::Mutates => return self.admit_mutation(),
            _ => return Ok(()),
        };
        let is_noted = is_change && state == State::Global;
        if !is_noted && self.ahead().waiting.is_empty() {
            return Ok(());
        }
        for part in Part::named_by(state, atom!("user"), Some(self.regs.args[position])) {
            self.frame().globals.extend(part.name.filter(|_| is_noted));
            self.access(part, is_change)?;
        }
        Ok(())
    }

    /// The term that is about to change may be that of any global variable that has been read.
    fn admit_mutation(&mut self) -> Result<()> {
        let read = self.frame().cleared.iter().filter(|(part, _)| part.state == State::Global);
        read.map(|&(part, _)| part)
            .collect::<Vec<_>>()
            .into_iter()
            .try_for_each(|part| self.access(part, true))
    }

    fn touch_ahead(&mut self, outside: Outside) -> Result<()> {
        use Outside::{Changes, Environment, FileContents, FileNames, Input};
        if outside == FileNames && self.loader.is_in_borrowed_file() {
            return Ok(());
        }
        let is_sandboxed = self.flags.sandboxed;
        match (self.role(), outside) {
            (
                Role::Search | Role::Loader | Role::Declaration | Role::Directive { may_look: true, .. },
                FileNames,
            ) => {
                return Ok(());
            }
            (Role::Search | Role::Loader, FileContents | Environment) if is_sandboxed => {
                return Err(self.sandbox_error(Term::NIL));
            }
            (_, FileNames | FileContents | Environment) if is_sandboxed => {
                return Err(self.stop(Obstacle::Touches(outside)));
            }
            (Role::Search | Role::Loader, Environment) => return Ok(()),
            (Role::Directive { may_look: true, .. }, FileContents | Environment) => {}
            (Role::Directive { .. } | Role::Declaration, _) | (_, Changes | Input) => {
                return Err(self.stop(Obstacle::Touches(outside)));
            }
            _ => {}
        }
        self.warn_of(Cause::Outside(outside), |_, what| {
            Diagnostic::warning(
                "outside",
                format!("{what} {} while the program is compiled", Obstacle::Touches(outside)),
            )
            .with_help("the program keeps what is found now, whatever is there when it runs")
        });
        Ok(())
    }

    pub(super) fn stop(&mut self, obstacle: Obstacle) -> Exception {
        if self.flags.sandboxed && self.is_in_hook() {
            self.warn_of(Cause::Stopped, |m, what| m.problem_of_stop(what, &obstacle));
        } else if !matches!(self.role(), Role::Directive { .. } | Role::Declaration)
            && !self.ahead().has_given_up
        {
            let (what, hook) = self.describe_role();
            let error = self.problem_of_stop(&what, &obstacle);
            self.complain(hook.map_or(error.clone(), |hook| error.with_related(hook, "the hook")));
            self.ahead().has_given_up = true;
        }
        if let Some(frame) = self.ahead().frames.last_mut() {
            frame.obstacle.get_or_insert(obstacle);
        }
        Exception::Halt(1)
    }

    /// What only the sandbox has stopped may well compile, and so is a warning.
    fn problem_of_stop(&self, what: &str, obstacle: &Obstacle) -> Diagnostic {
        use Outside::{Environment, FileContents, FileNames};
        let steps = self.loader.step_limit(HOOK_STEPS);
        let endless = format!("{what} has not ended after {steps} calls, or prints without end");
        match obstacle {
            Obstacle::Budget if steps == HOOK_STEPS => Diagnostic::error("limit", endless),
            Obstacle::Budget => Diagnostic::warning("sandbox", endless)
                .with_help("the text is read without it; `plc lsp --budget` allows more calls"),
            Obstacle::Touches(FileNames | FileContents | Environment) if self.flags.sandboxed => {
                Diagnostic::warning("sandbox", format!("{what} {obstacle}, which the sandbox does not allow"))
                    .with_help("the text is read without it; `plc check` runs it")
            }
            _ => Diagnostic::error(
                "outside",
                format!("{what} {obstacle}, which cannot be done while compiling"),
            )
            .with_help("do it in a directive, which then waits for the start of the program"),
        }
    }

    pub(super) fn warn_of(&mut self, cause: Cause, problem: impl FnOnce(&mut Machine, &str) -> Diagnostic) {
        let (role, line) =
            (self.role().clone(), self.loader.context().map(|context| (context.file, context.line)));
        let hook = if let Role::Hook(id, _) = role { Some(id) } else { None };
        self.warn_ahead(Warning { hook, line: line.filter(|_| hook.is_none()), cause }, |m| {
            let (what, hook) = m.describe_role();
            let mut problem = problem(m, &what);
            if let Role::Directive { place: Some(place), .. } = role {
                problem = problem.at(place.locate());
            }
            hook.map_or(problem.clone(), |hook| problem.with_related(hook, "the hook"))
        });
    }

    /// What to call the running code, and where it stands if it is a hook.
    fn describe_role(&mut self) -> (String, Option<Location>) {
        match *self.role() {
            Role::Hook(id, source) => {
                let what = format!("the `{}` that applies here", self.predicate_name(id));
                (what, source.and_then(|source| self.locate_clause(source)))
            }
            Role::Condition => ("this condition".into(), None),
            Role::Directive { .. } => ("this directive, which the rest of the load needs,".into(), None),
            _ => ("this load".into(), None),
        }
    }

    pub(in crate::loading) fn locate_clause(&self, clause: Source) -> Option<Location> {
        let open =
            self.loader.units.iter().flat_map(|unit| &unit.inputs).map(|input| (input.file, &input.source));
        let read = self
            .loader
            .compilation
            .iter()
            .flat_map(|found| &found.sources)
            .map(|(file, source)| (*file, source));
        let (_, source) = open.chain(read).find(|&(file, _)| file == clause.file)?;
        Some(source.locate(Span::at(source.start_of_line(clause.line as usize))))
    }
}
