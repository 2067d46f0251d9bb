//! Generates one version of a procedure, by running it on what is known of its arguments.
//!
//! Nothing is done before it has to be: a structure is built when something needs its address, an
//! output is stored when the procedure is about to leave, and a choice point is made when a call
//! or an exit finds alternatives still open.

mod build;
mod calls;
mod choices;
mod guards;
mod join;
mod levels;
mod lookahead;
mod path;
mod probe;
mod screen;
mod select;
mod unify;

use plc_ir::code_map::PlaceId;
use rustc_hash::FxHashMap;

use crate::analysis::{Analysis, Effect};
use crate::code::{Code, Exit, Label, Mode, Op, Style, Value, VersionId};
use crate::flat::{Expr, FlatStep, Goal, Proc, Var, count_occurrences, size};
use crate::types::Type;
use levels::Chain;
use path::Path;
pub(crate) use unify::key_of;

pub(crate) struct Outcome {
    pub code: Code,
    pub success_types: Option<Vec<Type>>,
    pub can_fail: bool,
    pub effect: Effect,
    /// Direct style was tried and is impossible, so the rest of this is incomplete.
    pub needs_choice_point: bool,
}

/// `None` once a path has ended, in an exit or in certain failure.
type Flow = Option<()>;

struct Generator<'a, 'p> {
    analysis: &'a mut Analysis<'p>,
    id: VersionId,
    proc: &'p Proc,
    modes: Vec<Mode>,
    style: Style,
    /// The `Free` parameters. Until the end they count as new variables, which are then stored here.
    destinations: Vec<(Var, Value)>,
    occurrences: FxHashMap<Var, usize>,
    /// Switches nested in conditions multiply the code. Beyond this many blocks there are no more.
    block_budget: usize,
    next_temporary: u32,
    chains: Vec<Chain>,
    fail_block: Option<Label>,
    /// Of the step that is being generated.
    place: PlaceId,
    outcome: Outcome,
}

pub(crate) fn generate(analysis: &mut Analysis, id: VersionId) -> Outcome {
    let summary = &analysis.versions[id.0];
    let proc = analysis.flat.proc_for(summary.proc, summary.style);
    let (modes, call_types, style) = (summary.modes.clone(), summary.call_types.clone(), summary.style);
    let gets_new_variables = summary.gets_new_variables;
    let mut generator = Generator {
        analysis,
        id,
        proc,
        modes,
        style,
        destinations: Vec::new(),
        occurrences: count_occurrences(&proc.body),
        block_budget: 100 + 12 * size(&proc.body),
        next_temporary: proc.var_count,
        chains: Vec::new(),
        fail_block: None,
        place: PlaceId::NONE,
        outcome: Outcome {
            code: Code::default(),
            success_types: None,
            can_fail: false,
            effect: Effect::None,
            needs_choice_point: false,
        },
    };
    let mut path = generator.new_path();
    path.may_be_resumed = proc.is_part;
    for (index, ty) in call_types.into_iter().enumerate() {
        let (var, mode) = (Var(index as u32), generator.modes[index]);
        if mode != Mode::Output {
            let value = generator.new_value();
            generator.outcome.code.params.push(value);
            if mode == Mode::Free {
                generator.destinations.push((var, value));
                generator.outcome.code.untrailed_params.extend(gets_new_variables.then_some(value));
            } else {
                path.hold(var, value, ty);
            }
        }
    }
    generator.sequence(path, &proc.body, true);
    generator.outcome
}

impl Generator<'_, '_> {
    /// Runs goals, and then leaves the procedure if they are its last. Returns the path that goes on.
    fn sequence(&mut self, mut path: Path, goals: &[Goal], is_last: bool) -> Option<Path> {
        for (index, goal) in goals.iter().enumerate() {
            let ends = is_last && index + 1 == goals.len();
            match goal {
                Goal::Choice(choice) => {
                    if let Some(&Goal::Step(_, _, first)) = choice.alternatives.iter().flatten().next() {
                        self.place = first;
                    }
                    path = self.choice(path, choice, ends)?
                }
                Goal::Step(step, args, place) if step.is_call() => {
                    self.place = *place;
                    self.call(&mut path, *step, args, (!ends).then_some(&goals[index + 1..]))?
                }
                _ => self.inline_goal(&mut path, goal)?,
            }
        }
        if is_last {
            self.leave(&mut path)?;
        }
        Some(path)
    }

    fn inline_goal(&mut self, path: &mut Path, goal: &Goal) -> Flow {
        if let Goal::Step(step, args, place) = goal {
            self.place = *place;
            self.build_homes(path, *step, args);
        }
        match goal {
            Goal::Cut(level) => self.cut(path, *level),
            Goal::SoftCut(level) => self.soft_cut(path, *level),
            Goal::Step(FlatStep::HasWoken, _, _) => self.test_woken(path),
            Goal::Step(FlatStep::HasHadNoTurn, ..) => {
                self.decided(path, !path.has_called && !path.may_be_resumed)
            }
            Goal::Step(FlatStep::IsPlain, _, _) => self.test_plain(path),
            Goal::Step(FlatStep::IsCurrent(predicate), _, _) => self.test_current(path, *predicate),
            Goal::Step(FlatStep::True, _, _) => Some(()),
            Goal::Step(FlatStep::Fail, _, _) => self.fail(path),
            Goal::Step(FlatStep::Unify, args, _) => self.unify(path, &args[0], &args[1]),
            Goal::Step(FlatStep::Is(kinds), args, _) => self.test_kind(path, &args[0], *kinds),
            Goal::Step(FlatStep::AnyIsList, args, _) => {
                self.decided(path, args.iter().any(|arg| path.type_of(arg).list))
            }
            Goal::Step(FlatStep::AllAreLists, args, _) => {
                self.decided(path, args.iter().all(|arg| path.type_of(arg).list))
            }
            Goal::Step(FlatStep::Order(relation), args, _) => {
                self.test_order(path, *relation, &args[0], &args[1])
            }
            Goal::Step(FlatStep::Compare(relation), args, _) => {
                self.compare(path, *relation, &args[0], &args[1])
            }
            Goal::Step(FlatStep::Evaluate, args, _) => self.evaluate(path, &args[0], &args[1]),
            Goal::Step(FlatStep::Derive(derived), args, _) => self.derive(path, *derived, args),
            Goal::Step(FlatStep::Builtin(builtin), args, _) => self.builtin(path, *builtin, args),
            Goal::Choice(_) | Goal::Step(FlatStep::Call(_) | FlatStep::Runtime(_), _, _) => {
                unreachable!("it is not inline")
            }
        }
    }

    fn new_path(&mut self) -> Path {
        // Other code gets a turn before continuation-style code is resumed, and never in direct style.
        let keeps_identity = self.analysis.flat.mutates;
        let mutates = keeps_identity && (self.proc.mutates || self.style == Style::Continuation);
        Path::new(self.new_block(), keeps_identity, mutates)
    }

    /// A block that fails until it is given another exit.
    fn new_block(&mut self) -> Label {
        self.outcome.code.add_block(Vec::new(), Exit::Fail)
    }

    fn new_value(&mut self) -> Value {
        self.outcome.code.new_value()
    }

    /// A variable for a value that the source does not name.
    fn temporary(&mut self, path: &mut Path, value: Value, ty: Type) -> Expr {
        let var = Var(self.next_temporary);
        self.next_temporary += 1;
        path.hold(var, value, ty);
        Expr::Var(var)
    }

    fn is_temporary(&self, var: Var) -> bool {
        var.0 >= self.proc.var_count
    }

    fn emit(&mut self, path: &Path, op: Op) {
        self.outcome.code[path.block].ops.push(op);
    }

    fn end(&mut self, path: &Path, exit: Exit) {
        let block = &mut self.outcome.code[path.block];
        (block.exit, block.place) = (exit, self.place);
    }

    /// Ends the path's block with an exit that leads on to a new block.
    fn continue_after(&mut self, path: &mut Path, exit: impl FnOnce(Label) -> Exit) {
        let next = self.new_block();
        self.end(path, exit(next));
        path.block = next;
    }

    fn note_effect(&mut self, effect: Effect) {
        self.outcome.effect = self.outcome.effect.max(effect);
    }

    /// Gives up on direct style, if this is it.
    fn require_continuation_style(&mut self) -> Flow {
        self.outcome.needs_choice_point |= self.style == Style::Direct;
        (self.style == Style::Continuation).then_some(())
    }
}
