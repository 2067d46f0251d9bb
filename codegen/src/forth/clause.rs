//! The Forth definitions of one clause.

use std::collections::{BTreeMap, BTreeSet};

use plc_ir::AtomTable;
use plc_ir::pvm::{Clause, Instr};

use super::data::Terms;
use super::embedded::Builtins;
use super::steps::{BodyStep, Goal, GoalKind, Plan, is_data};
use super::words::{Words, indicator};

/// A data instruction takes at most two slots, and the heap keeps 512 spare.
const MAX_UNCHECKED_DATA: usize = 200;
/// How many of Forth's IFs may be open at once.
const MAX_OPEN_GUARDS: usize = 20;

/// How control comes to a label.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Arrival {
    Return,
    Backtrack,
    Jump,
}

struct Emitter<'a> {
    plan: &'a Plan<'a>,
    terms: Terms<'a>,
    labels: BTreeMap<(usize, Arrival), usize>,
    unwritten: BTreeSet<(usize, Arrival)>,
    last_allocation: Option<usize>,
}

pub(crate) fn emit(clause: Clause, atoms: &AtomTable, builtins: &Builtins, words: &mut Words) {
    let instructions = clause.instructions().filter(|(_, instr)| !matches!(instr, Instr::Shortcut(_)));
    let (positions, code): (Vec<usize>, Vec<Instr>) = instructions.unzip();
    let plan = Plan::new(clause, &code, &positions, atoms);
    let takes_room = |instr: &&Instr| is_data(instr) || matches!(instr, Instr::InitVar(_));
    let is_large = code.iter().filter(takes_room).count() > MAX_UNCHECKED_DATA;
    let terms = Terms { words, atoms, builtins, places: &plan.places, is_large };
    let last_allocation = plan.steps.iter().rposition(|step| match step {
        BodyStep::Goal(goal) => terms.allocates(goal),
        BodyStep::Control(instr) => matches!(instr, Instr::InitVar(_)),
    });
    let mut emitter =
        Emitter { plan: &plan, terms, labels: BTreeMap::new(), unwritten: BTreeSet::new(), last_allocation };
    emitter.head();
    emitter.definition(0);
    while let Some((index, arrival)) = emitter.unwritten.pop_first() {
        emitter.resume(index, arrival);
        emitter.definition(index);
    }
}

impl Emitter<'_> {
    fn push(&mut self, words: impl AsRef<str>) {
        self.terms.words.push(words);
    }

    fn label(&mut self, index: usize, arrival: Arrival) -> usize {
        let next = self.labels.len() + 1;
        *self.labels.entry((index, arrival)).or_insert_with(|| {
            self.unwritten.insert((index, arrival));
            next
        })
    }

    fn head(&mut self) {
        let plan = self.plan;
        self.push("clause");
        if self.last_allocation.is_some() || plan.head.iter().any(|term| term.len() > 1) {
            self.push(format!("room {}", plan.head.len()));
        }
        if let Some(size) = plan.frame {
            self.push(format!("frame {size}"));
        }
        if let Some(level) = plan.places.last().filter(|place| !place.is_empty()) {
            self.push(format!("get.level {level}"));
        }
        self.terms.words.indent = 1;
        for (term, number) in plan.head.iter().zip(1..) {
            let register = format!("x{number}");
            match term {
                [Instr::Void] => continue,
                [Instr::FirstVar(slot)] if plan.places[*slot] == register => continue,
                _ => self.terms.words.end_line(),
            }
            self.push(format!("arg {register}"));
            self.terms.unify(term, 0);
        }
    }

    fn resume(&mut self, index: usize, arrival: Arrival) {
        self.push(format!("label {}", self.labels[&(index, arrival)]));
        if arrival == Arrival::Backtrack {
            self.push("b.else");
        }
        if arrival != Arrival::Jump && self.last_allocation >= Some(index) {
            self.push("room 0");
        }
    }

    /// Writes from step `start` until every path has left the definition.
    fn definition(&mut self, start: usize) {
        // Where each open IF goes on when its tests fail.
        let mut otherwise = Vec::new();
        let (mut index, mut is_entry) = (start, true);
        loop {
            self.terms.words.indent = 1 + otherwise.len();
            let is_join = self.labels.contains_key(&(index, Arrival::Jump));
            let next = if is_join && !is_entry || otherwise.len() == MAX_OPEN_GUARDS {
                self.jump(index)
            } else {
                self.step(index, &mut otherwise)
            };
            is_entry = false;
            index = match (next, otherwise.last()) {
                (Some(next), _) => next,
                (None, Some(&next)) => {
                    self.terms.words.indent = otherwise.len();
                    self.terms.words.line("then");
                    otherwise.pop();
                    next
                }
                (None, None) => break,
            };
        }
        self.push(";;");
        self.terms.words.end_line();
        self.terms.words.indent = 0;
    }

    /// Gives the step that follows, or none if control has left.
    fn step(&mut self, index: usize, open: &mut Vec<usize>) -> Option<usize> {
        let plan = self.plan;
        let place = |slot: usize| &plan.places[slot];
        let instr = match &plan.steps[index] {
            BodyStep::Goal(goal) => return self.goal(goal, index),
            BodyStep::Control(instr) => *instr,
        };
        let words = match instr {
            Instr::Exit => return self.leave("proceed"),
            Instr::Fail | Instr::NoElse => return self.end("b.fail"),
            Instr::Else { end } => return self.jump(end),
            Instr::EndNot { level } => return self.end(format!("b.then {} b.fail", place(level))),
            Instr::Cut if index < plan.first_deep_step => "neck.cut".to_owned(),
            Instr::Cut => format!("b.cut {}", place(plan.places.len() - 1)),
            Instr::LocalCut { level } => format!("b.cut {}", place(level)),
            Instr::Then { level } => format!("b.then {}", place(level)),
            Instr::SoftThen { level } => format!("b.soft.then {}", place(level)),
            Instr::Or { otherwise } => format!("b.or {}", self.label(otherwise, Arrival::Backtrack)),
            Instr::If { level, otherwise }
            | Instr::SoftIf { level, otherwise }
            | Instr::Not { level, otherwise } => {
                if let Some((tests, close)) = plan.guard(index) {
                    self.tests(&tests);
                    open.push(otherwise);
                    return if matches!(instr, Instr::Not { .. }) {
                        self.end("b.fail")
                    } else {
                        Some(close + 1)
                    };
                }
                format!("b.or {} b.mark {}", self.label(otherwise, Arrival::Backtrack), place(level))
            }
            Instr::InitVar(slot) => {
                self.terms.words.end_line();
                self.terms.build(&[Instr::FirstVar(slot)]);
                self.push("drop");
                return Some(index + 1);
            }
            _ => return Some(index + 1),
        };
        self.terms.words.line(words);
        Some(index + 1)
    }

    fn tests(&mut self, tests: &[&Goal]) {
        self.terms.words.end_line();
        self.terms.test(tests[0]);
        for test in &tests[1..] {
            self.push("dup if drop");
            self.terms.test(test);
            self.push("then");
        }
        self.push("if");
    }

    fn goal(&mut self, goal: &Goal, index: usize) -> Option<usize> {
        self.terms.words.end_line();
        if goal.callee != GoalKind::Predicate {
            self.terms.primitive(goal);
            return if goal.is_last { self.leave("proceed") } else { Some(index + 1) };
        }
        for (term, number) in goal.args.iter().zip(1..) {
            match term {
                [Instr::Var(slot)] if self.plan.places[*slot] == format!("x{number}") => {
                    self.push(format!("b.keep {number}"))
                }
                _ => self.terms.build(term),
            }
        }
        let name = indicator(goal.functor, self.terms.atoms);
        if goal.is_last {
            return self.leave(format!("last.call {name}"));
        }
        let label = self.label(index + 1, Arrival::Return);
        self.end(format!("b.call {name} {label}"))
    }

    fn jump(&mut self, index: usize) -> Option<usize> {
        let label = self.label(index, Arrival::Jump);
        self.end(format!("jump {label}"))
    }

    /// Leaves the clause for good.
    fn leave(&mut self, words: impl AsRef<str>) -> Option<usize> {
        if self.plan.frame.is_some() {
            self.push("unframe");
        }
        self.end(words)
    }

    fn end(&mut self, words: impl AsRef<str>) -> Option<usize> {
        self.push(words);
        None
    }
}
