//! The goals and control constructs of a clause body.

use plc_ir::pvm::{Op, Word};
use plc_ir::{Atom, Compound, Functor, Term, atom, functor};

use super::compile::{CompileError, Compiler, Result};

pub(super) const AND: Functor = functor!(",", 2);
const OR: Functor = functor!(";", 2);
const IF: Functor = functor!("->", 2);
const SOFT_IF: Functor = functor!("*->", 2);
const NOT: Functor = functor!("\\+", 1);
const QUALIFIED: Functor = functor!(":", 2);
const CUT: Functor = functor!("!", 0);
const TRUE: Functor = functor!("true", 0);
const FAIL: Functor = functor!("fail", 0);

/// Where a goal stands.
#[derive(Clone, Copy)]
pub(super) struct Place {
    module: Atom,
    /// Whether the clause exits when the goal does.
    is_last: bool,
    /// The level of the enclosing condition, to which a cut is local.
    level: Option<u32>,
    depth: usize,
}

/// A branch whose jump is still to be filled in.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    jump: usize,
    variables: usize,
}

pub(super) enum Task {
    Goal(Term, Place),
    /// `guard` is the last shortcut that stands for the condition.
    Then {
        op: Op,
        level: u32,
        guard: Option<usize>,
    },
    Else {
        first: Branch,
        second: Option<Term>,
        place: Place,
    },
    EndBranch {
        second: Branch,
        place: Place,
    },
    EndNot {
        branch: Branch,
        level: u32,
        place: Place,
    },
    End,
}

impl Compiler {
    pub(super) fn body(&mut self, module: Atom, body: Term) -> Result<()> {
        self.tasks.clear();
        self.tasks.push(Task::Goal(body, Place { module, is_last: true, level: None, depth: 0 }));
        while let Some(task) = self.tasks.pop() {
            self.check_size()?;
            match task {
                Task::Goal(goal, place) if goal.is_var() => {
                    self.argument(goal, true, true)?;
                    self.call(functor!("call", 1), place);
                }
                Task::Goal(goal, place) => {
                    let place = Place { depth: place.depth + 1, ..place };
                    self.goal_ancestors.visit(goal.deref(), place.depth)?;
                    self.control(goal.as_callable().ok_or(CompileError::NotCallable(body))?, place)?;
                }
                Task::Then { op, level, guard } => {
                    self.emit(op, level, 0);
                    self.end_shortcuts(guard);
                }
                Task::Else { first, second, place } => self.second_branch(first, second, place),
                Task::EndBranch { second, place } => {
                    self.emit(Op::End, 0, 0);
                    self.close(second, !place.is_last);
                }
                Task::EndNot { branch, level, place } => {
                    self.emit(Op::EndNot, level, 0);
                    self.close(branch, false);
                    self.exit_if_last(place);
                }
                Task::End => self.emit(Op::End, 0, 0),
            }
        }
        self.emit(Op::Stop, 0, 0);
        Ok(())
    }

    fn control(&mut self, goal: Compound, place: Place) -> Result<()> {
        match goal.functor() {
            AND => self.conjunction(goal, place),
            OR => match goal.arg(0).as_compound() {
                Some(first) if matches!(first.functor(), IF | SOFT_IF) => {
                    self.conditional(first, Some(goal.arg(1)), place)
                }
                _ => {
                    let first = self.open(Op::Or, 0);
                    self.tasks.push(Task::Else { first, second: Some(goal.arg(1)), place });
                    self.tasks.push(Task::Goal(goal.arg(0), place));
                }
            },
            IF | SOFT_IF => self.conditional(goal, None, place),
            NOT if self.waits_until_called(goal, place) => self.plain_goal(goal, place)?,
            NOT => {
                let level = self.variables.new_slot();
                let branch = self.open(Op::Not, level);
                self.tasks.push(Task::EndNot { branch, level, place });
                let inner = Place { is_last: false, level: Some(level), ..place };
                if any_non_goal(goal.arg(0), |goal| !goal.is_var()) {
                    // `\+` is a predicate to the standard, so this is an error only when it is reached.
                    self.argument(goal.arg(0), true, true)?;
                    self.call(functor!("call", 1), inner);
                } else {
                    self.tasks.push(Task::Goal(goal.arg(0), inner));
                }
            }
            QUALIFIED if let (Some(module), Some(_)) = (goal.arg(0).as_atom(), goal.arg(1).as_callable()) => {
                self.emit(Op::Qualify, 0, module.index());
                self.tasks.extend([Task::End, Task::Goal(goal.arg(1), Place { module, ..place })]);
            }
            CUT => self.inline(if place.level.is_some() { Op::LocalCut } else { Op::Cut }, place),
            TRUE => self.inline(Op::True, place),
            FAIL => self.inline(Op::Fail, place),
            _ => self.plain_goal(goal, place)?,
        }
        Ok(())
    }

    /// Whether the argument of a `\+` cannot be taken apart yet. That of a goal being called can.
    fn waits_until_called(&self, negation: Compound, place: Place) -> bool {
        let is_being_called = self.presets_arguments && place.depth == 1;
        self.negation_is_predicate && !is_being_called && any_non_goal(negation.arg(0), |_| true)
    }

    fn conjunction(&mut self, goal: Compound, place: Place) {
        self.tasks.push(Task::Goal(goal.arg(1), place));
        if goal.arg(0).args_of::<2>(atom!(",")).is_some() {
            self.emit(Op::Group, 0, 0);
            self.tasks.push(Task::End);
        }
        self.tasks.push(Task::Goal(goal.arg(0), Place { is_last: false, ..place }));
    }

    fn conditional(&mut self, arrow: Compound, second: Option<Term>, place: Place) {
        let is_soft = arrow.functor() == SOFT_IF;
        let guard = if is_soft { None } else { self.guard_shortcuts(arrow.arg(0)) };
        let (open, op) = if is_soft { (Op::SoftIf, Op::SoftThen) } else { (Op::If, Op::Then) };
        let level = self.variables.new_slot();
        let first = self.open(open, level);
        self.tasks.extend([
            Task::Else { first, second, place },
            Task::Goal(arrow.arg(1), place),
            Task::Then { op, level, guard },
            Task::Goal(arrow.arg(0), Place { is_last: false, level: Some(level), ..place }),
        ]);
    }

    fn second_branch(&mut self, first: Branch, goal: Option<Term>, place: Place) {
        let jump = self.code.len();
        self.emit(Op::Else, 0, 0);
        self.close(first, !place.is_last);
        self.tasks.push(Task::EndBranch { second: Branch { jump, ..first }, place });
        match goal {
            Some(goal) => self.tasks.push(Task::Goal(goal, place)),
            None => self.emit(Op::NoElse, 0, 0),
        }
    }

    fn open(&mut self, op: Op, level: u32) -> Branch {
        self.emit(op, level & Word::MAX_SHORT as u32, 0);
        Branch { jump: self.code.len() - 1, variables: self.variables.open_branch() }
    }

    /// Points the branch's jump at the next instruction.
    fn close(&mut self, branch: Branch, rejoins: bool) {
        let word = Word(self.code[branch.jump]);
        self.code[branch.jump] =
            Word::new(word.op(), word.short() as u32, (self.code.len() - branch.jump) as u32).0;
        self.variables.close_branch(branch.variables, rejoins);
    }

    fn plain_goal(&mut self, goal: Compound, place: Place) -> Result<()> {
        let shortcut = self.goal_shortcuts(goal);
        self.arguments(goal, true)?;
        if shortcut.is_none() {
            self.call(goal.functor(), place);
        } else {
            self.call(goal.functor(), Place { is_last: false, ..place });
            self.end_shortcuts(shortcut);
            self.exit_if_last(place);
        }
        Ok(())
    }

    fn call(&mut self, functor: Functor, place: Place) {
        self.emit(if place.is_last { Op::Depart } else { Op::Call }, 0, place.module.index());
        self.code.push(functor.bits());
        self.has_qualified_call |= place.module != atom!("user");
    }

    fn inline(&mut self, op: Op, place: Place) {
        self.emit(op, place.level.unwrap_or(0), 0);
        self.exit_if_last(place);
    }

    fn exit_if_last(&mut self, place: Place) {
        if place.is_last {
            self.emit(Op::Exit, 0, 0);
        }
    }
}

/// Whether `accept` holds for a variable, number or string among the goals of `body`. The search is
/// bounded, since the body may be cyclic.
fn any_non_goal(body: Term, accept: fn(Term) -> bool) -> bool {
    let mut pending = smallvec::SmallVec::<[Term; 8]>::from_slice(&[body]);
    for _ in 0..10_000 {
        let Some(goal) = pending.pop() else { break };
        match goal.as_callable() {
            Some(goal) if matches!(goal.functor(), AND | OR | IF | SOFT_IF) => pending.extend(goal.args()),
            None if accept(goal) => return true,
            _ => {}
        }
    }
    false
}
