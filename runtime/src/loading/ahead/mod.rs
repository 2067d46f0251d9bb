//! Doing as much of a load as is safe while the program is compiled.
//!
//! A directive is *pending* until the load needs it, and runs at the start if that never happens.
//! One that is needed runs in the compiling engine, behind the [`gate`]. If the gate stops it, it is
//! *waiting*: it runs at the start after all, and what follows it may not rely on it unnoticed.
//!
//! A directive has to run in its own place, and one that was stopped may have left changes behind.
//! The store has no rollback, so either finding *spoils* the load. It goes on, to learn what else it
//! can, and is then done again with a better [`Plan`].

mod data;
mod gate;
mod needs;
mod outlook;
mod output;
mod plan;
mod rivals;
mod settings;
mod state;

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::effects::State;
use plc_ir::program::PredId;
use plc_ir::{Atom, Term, atom};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use plan::Plan;

pub(super) use self::gate::OVERSEER;
use super::Timing;
use super::footprint::{Footprint, Part, PartSet};
use super::start::{Directive, StartGoal};
use crate::core::arithmetic::Random;
use crate::core::error::{Exception, Result};
use crate::core::memory::Holder;
use crate::machine::Machine;
use gate::{Frame, Role};
use outlook::Outlook;
use plan::{Key, Obstacle, Verdict};

#[derive(Default)]
pub(super) struct Ahead {
    plan: Plan,
    /// How many directives have been met on each line.
    counts: FxHashMap<(Atom, usize), u32>,
    pending: Vec<(Key, Directive)>,
    /// Of those that may have text below them.
    pending_footprint: Footprint,
    pending_callees: FxHashSet<PredId>,
    steering: outlook::Steering,
    journal: settings::Journal,
    waiting: Vec<Waiting>,
    /// How many of them there are up to the last that a hook or a condition may depend on.
    missed_by_hook: usize,
    /// Whether one may change what every later directive does.
    has_pervasive: bool,
    /// One that may change how the next term is understood.
    changes_reading: Option<usize>,
    /// The files that were loaded by a goal, and not by a declaration.
    pub computed_files: FxHashSet<Atom>,
    data_loads: Vec<data::DataLoad>,
    /// What the waiting directives change, as far as was known in their places.
    waiting_changes: PartSet,
    /// The store's epoch when the footprints of the waiting directives were last made.
    epoch: u64,
    finished: Vec<Directive>,
    /// Whether a directive that counts as a goal of the program has finished.
    has_run_goal: bool,
    /// The code that is running, innermost last.
    frames: Vec<Frame>,
    /// Which directive last set each global variable.
    setters: FxHashMap<Atom, Key>,
    warned: FxHashSet<gate::Warning>,
    /// Those that have used up their budget. In a sandbox the load goes on without them.
    endless_hooks: FxHashSet<PredId>,
    transcript: output::Transcript,
    /// Whether a hook could not be run, which has been reported.
    pub has_given_up: bool,
}

struct Waiting {
    key: Key,
    directive: Directive,
    obstacle: Obstacle,
    footprint: Footprint,
    /// Whether something below it may depend on it.
    is_missed: bool,
}

impl Ahead {
    pub(crate) fn is_spoiled(&self) -> bool {
        self.plan.has_changed
    }

    /// The plan for another load, if this one is spoiled.
    pub(crate) fn take_better_plan(&mut self) -> Option<std::result::Result<Plan, String>> {
        self.is_spoiled().then(|| std::mem::take(&mut self.plan).next())
    }
}

impl Machine {
    pub(super) fn load_ahead(
        &mut self,
        plan: Plan,
        load: impl FnOnce(&mut Machine) -> Result<()>,
    ) -> Result<()> {
        self.ahead().plan = plan;
        let streams = self.ahead().transcript.streams();
        // A hook that draws random numbers draws the same in every build.
        let outer = (
            std::mem::replace(&mut self.streams, streams),
            std::mem::replace(&mut self.random, Random::with_seed(0)),
        );
        let outcome = load(self);
        (self.streams, self.random) = outer;
        outcome
    }

    fn ahead(&mut self) -> &mut Ahead {
        &mut self.compilation().ahead
    }

    /// Runs a directive or an `initialization/1` goal now, or leaves it for later.
    pub(super) fn compile_directive(&mut self, directive: Directive) -> Result<()> {
        let start = self.start_goal_of(&directive);
        let key = self.next_key(start);
        let verdict = self.ahead().plan.verdict(&key);
        if let Some(Verdict::Waits { obstacle, .. }) = verdict {
            return self.hold(key, directive, obstacle);
        }
        if self.is_borrowed_goal(start) {
            return self.run_ahead(key, directive, true, false);
        }
        let is_inside = self.is_inside_program(start);
        let Outlook { footprint, callees, may_steer } =
            if is_inside { self.outlook_of(start) } else { Outlook::default() };
        // What an `initialization/1` goal loads is needed only by the text that follows its file.
        let is_in_place = start.timing == Timing::InPlace;
        if verdict.is_some() || footprint.loads && is_in_place {
            self.catch_up()?;
            return self.run_ahead(
                key,
                directive,
                is_in_place && (footprint.loads || footprint.steers),
                false,
            );
        }
        self.leave_for_start(start, &callees)?;
        let ahead = self.ahead();
        ahead.pending_footprint.add(&Footprint {
            changes: footprint.changes_in_place(),
            steers: may_steer,
            ..footprint
        });
        ahead.pending_callees.extend(callees);
        ahead.pending.push((key, directive));
        Ok(())
    }

    fn is_borrowed_goal(&self, start: StartGoal) -> bool {
        start.origin.is_some_and(|at| self.loader.is_borrowed_file(at.file))
    }

    /// The `initialization/1` goals of a file of the command line are for the program as a whole.
    fn is_inside_program(&self, start: StartGoal) -> bool {
        start.timing == Timing::InPlace || self.loader.is_loading()
    }

    fn leave_for_start(&mut self, start: StartGoal, callees: &FxHashSet<PredId>) -> Result<()> {
        if self.is_inside_program(start) {
            let open_names = self.open_names(start.module, callees);
            self.ahead().journal.note_directive(open_names);
        } else {
            self.ahead().journal.note_program_goal();
        }
        self.add_start_goal(start)
    }

    /// Runs a declaration, or says that it has to be scheduled as any other directive is.
    pub(super) fn declare_ahead(&mut self, module: Atom, goal: Term) -> Result<bool> {
        let key =
            self.next_key(StartGoal { timing: Timing::InPlace, module, goal, origin: self.loader.context() });
        if let Some(verdict) = self.ahead().plan.verdict(&key) {
            // The directive that it is part of comes next, and waits for the same reason.
            self.ahead().plan.foresee(Key { number: key.number + 1, ..key }, verdict);
            return Ok(false);
        }
        let (outcome, frame) = self.behind_gate(Role::Declaration, |m| m.run_directive(module, goal));
        match frame.obstacle {
            Some(obstacle) => self.ahead().plan.decide(key, Verdict::Waits { obstacle, is_final: true }),
            None => outcome?,
        }
        Ok(true)
    }

    /// Runs the pending directives, which have missed their places.
    fn catch_up(&mut self) -> Result<()> {
        if self.loader.is_in_borrowed_file() {
            return Ok(());
        }
        let ahead = self.ahead();
        (ahead.pending_footprint, ahead.pending_callees) = Default::default();
        for (key, directive) in std::mem::take(&mut ahead.pending) {
            self.ahead().plan.decide(key.clone(), Verdict::Runs);
            self.run_ahead(key, directive, false, true)?;
        }
        Ok(())
    }

    fn run_ahead(&mut self, key: Key, directive: Directive, declares: bool, is_late: bool) -> Result<()> {
        let verdict = self.ahead().plan.verdict(&key);
        let (may_look, may_probe) = (verdict == Some(Verdict::Looks), verdict == Some(Verdict::Probes));
        let is_last_try = may_look || may_probe;
        let (streams, errors, printed) = (self.stream_state(), self.loader.error_count, self.printed_bytes());
        let (start, tables) = (self.start_goal_of(&directive), self.residents.stored_bytes());
        if self.ahead().has_pervasive && !declares && verdict != Some(Verdict::Insists) {
            self.ahead()
                .plan
                .decide(key.clone(), Verdict::Waits { obstacle: Obstacle::Overtakes, is_final: false });
            return self.hold(key, directive, Obstacle::Overtakes);
        }
        let solve = |m: &mut Machine| m.solve_in(start.module, start.goal);
        let is_borrowed = self.is_borrowed_goal(start);
        let role =
            Role::Directive { may_look, may_probe: may_probe || is_borrowed, place: directive.place.clone() };
        let (outcome, frame) =
            self.behind_gate(role, |m| if is_late { m.at_place_of(start, solve) } else { solve(m) });
        let has_printed = self.printed_bytes() != printed;
        let obstacle = match &outcome {
            _ if frame.obstacle.is_some() => frame.obstacle,
            Err(Exception::Halt(_)) => Some(Obstacle::Halts),
            Err(Exception::Ball(ball))
                if is_last_try || !state::can_be_kept(self, *ball) || is_resource_error(*ball) =>
            {
                Some(Obstacle::Raises)
            }
            _ if self.loader.error_count != errors && !may_look => Some(Obstacle::Raises),
            _ if self.restore_streams(streams) => Some(Obstacle::Leaves),
            _ if has_printed && self.waiting_rival(Part::any(State::Streams), false).is_some() => {
                Some(Obstacle::Follows)
            }
            _ if self.residents.stored_bytes() > tables
                && !declares
                && matches!(verdict, None | Some(Verdict::Runs)) =>
            {
                Some(Obstacle::FillsTables)
            }
            _ => None,
        };
        if let Some(obstacle) = obstacle {
            self.ahead().has_given_up = false;
            self.ahead()
                .plan
                .decide(key.clone(), Verdict::Waits { obstacle: obstacle.clone(), is_final: is_last_try });
            return self.hold(key, directive, obstacle);
        }
        // A failure or an error is reported at the start, as if it had happened then.
        let report = match outcome {
            Ok(true) => None,
            Ok(false) if is_borrowed => None,
            Err(exception) if is_borrowed => {
                let ball = self.ball_of(exception)?;
                let location = directive.place.as_ref().map(|place| place.locate());
                let problem = Diagnostic { location, ..self.explain(ball) };
                self.complain(problem);
                None
            }
            Ok(false) => {
                let goal = self.start_goal_of(&directive).goal;
                Some(self.heap.compound(atom!(","), &[atom!("fail").into(), goal]))
            }
            Err(exception) => {
                let ball = self.ball_of(exception)?;
                Some(self.heap.compound(atom!("throw"), &[ball]))
            }
        };
        let ahead = self.ahead();
        ahead.setters.extend(frame.globals.into_iter().map(|name| (name, key.clone())));
        let loads = frame.data_files.into_iter().map(|file| data::DataLoad {
            key: key.clone(),
            place: directive.place.clone(),
            file,
        });
        ahead.data_loads.extend(loads);
        ahead.has_run_goal |= has_printed || !declares;
        ahead.finished.extend((!is_borrowed).then_some(directive));
        report.map_or(Ok(()), |goal| self.add_start_goal(StartGoal { goal, module: atom!("user"), ..start }))
    }

    /// Leaves a directive that cannot run now for the start.
    fn hold(&mut self, key: Key, directive: Directive, obstacle: Obstacle) -> Result<()> {
        let start = self.start_goal_of(&directive);
        let Outlook { footprint, callees, .. } = self.outlook_of(start);
        let (is_pervasive, changes_reading, is_inside) =
            (self.is_pervasive(&footprint), self.changes_reading(&footprint), self.is_inside_program(start));
        let ahead = self.ahead();
        let index = Some(ahead.waiting.len());
        ahead.has_pervasive |= is_pervasive;
        if is_inside {
            ahead.changes_reading = index.filter(|_| changes_reading && !footprint.is_incomplete);
            ahead.waiting_changes.add(&footprint.changes_in_place());
        }
        let (awaits_file, place) = (obstacle == Obstacle::AwaitsFile, directive.place.clone());
        ahead.waiting.push(Waiting { key, directive, obstacle, footprint, is_missed: false });
        if let Some(place) = place.filter(|_| awaits_file) {
            let warning = Diagnostic::warning(
                "order",
                "this load waits for the start of the program, since a directive above it may provide the file",
            );
            self.complain(warning.with_help("the text below is compiled without it").at(place.locate()));
        }
        self.leave_for_start(start, &callees)
    }

    /// What has been printed and set so far comes before it.
    pub(super) fn add_start_goal(&mut self, start: StartGoal) -> Result<()> {
        self.keep_output()?;
        self.keep_repeats()?;
        let note = self.start_note(start);
        self.add_note(note)
    }

    pub(super) fn finished_directives(&mut self) -> Vec<StartGoal> {
        let finished = self.ahead().finished.clone();
        finished.iter().map(|directive| self.start_goal_of(directive)).collect()
    }

    fn next_key(&mut self, start: StartGoal) -> Key {
        let (file, line) = start.line().unwrap_or((atom!("user"), 0));
        let count = self.ahead().counts.entry((file, line)).or_default();
        *count += 1;
        let number = *count;
        Key { file: self.program.atoms.name(file).into(), line, number }
    }

    fn warn_ahead(&mut self, warning: gate::Warning, problem: impl FnOnce(&mut Machine) -> Diagnostic) {
        if self.ahead().warned.insert(warning) {
            let problem = problem(self);
            self.complain(problem);
        }
    }
}

impl Footprint {
    /// What the clauses below a directive have to keep their order with. One that calls a predicate
    /// from further down cannot have run in its place, so it is not held to what it does not name.
    fn changes_in_place(&self) -> PartSet {
        if self.is_incomplete { self.changes.without_unnamed() } else { self.changes.clone() }
    }
}

fn is_resource_error(ball: Term) -> bool {
    ball.args_of(atom!("error"))
        .is_some_and(|[formal, _]| formal.args_of::<1>(atom!("resource_error")).is_some())
}
