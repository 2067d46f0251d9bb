//! A PVM clause as a row of goals and control steps, and the places of its variables.
//!
//! Forth has no jump out of a word, so a clause is cut into definitions at each call and at each
//! branch that backtracking enters. A variable that lives across such a cut needs the frame.

use plc_ir::pvm::{Clause, Instr};
use plc_ir::{AtomTable, Functor};

use super::goals::PRIMITIVES;

const REGISTERS: usize = 256;

/// Primitives that bind nothing, so that a condition made of them needs no choice point.
#[rustfmt::skip]
const TESTS: &[&str] = &[
    "<", ">", "=<", ">=", "=:=", "=\\=", "==", "\\==", "\\=", "@<", "@>", "@=<", "@>=", "var", "nonvar",
    "atom", "number", "integer", "float", "string", "atomic", "compound", "callable", "is_list",
    "$tracing", "$runs_on",
];

/// The instructions of one term.
pub(crate) type Data<'a> = &'a [Instr<'a>];

/// The first `count` terms of `code`.
pub(crate) fn split(mut code: Data, count: usize) -> Vec<Data> {
    let mut next = || {
        let (mut wanted, mut depth, mut length) = (1, 0, 0);
        while wanted > 0 || depth > 0 {
            let instr = code[length];
            if depth == 0 {
                wanted += match instr {
                    Instr::LastFunctor(functor) => functor.arity(),
                    Instr::LastList => 2,
                    _ => 0,
                };
                wanted -= 1;
            }
            depth += usize::from(matches!(instr, Instr::Functor(_) | Instr::List));
            depth -= usize::from(instr == Instr::Pop);
            length += 1;
        }
        let term;
        (term, code) = code.split_at(length);
        term
    };
    (0..count).map(|_| next()).collect()
}

/// The functor and the arguments of a compound term.
pub(crate) fn compound(term: Data) -> Option<(Functor, Vec<Data>)> {
    let functor = match term[0] {
        Instr::Functor(functor) | Instr::LastFunctor(functor) => functor,
        Instr::List | Instr::LastList => Functor::LIST,
        _ => return None,
    };
    Some((functor, split(&term[1..], functor.arity())))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GoalKind {
    Predicate,
    Primitive,
    Test,
}

pub(crate) struct Goal<'a> {
    pub functor: Functor,
    pub callee: GoalKind,
    pub args: Vec<Data<'a>>,
    pub is_last: bool,
}

/// The targets of control instructions are numbers of steps.
pub(crate) enum BodyStep<'a> {
    Goal(Goal<'a>),
    Control(Instr<'a>),
}

pub(crate) struct Plan<'a> {
    pub head: Vec<Data<'a>>,
    pub steps: Vec<BodyStep<'a>>,
    /// By slot, as an operand: `x1` is a register and `y1` is in the frame. The slot after the
    /// clause's own holds its cut level.
    pub places: Vec<String>,
    /// The number of variables in the frame, if there is one.
    pub frame: Option<usize>,
    /// The first step at which the cut level must come from its slot.
    pub first_deep_step: usize,
}

impl<'a> Plan<'a> {
    /// `code` and `positions` are the instructions of `clause`, without shortcuts.
    pub(crate) fn new(clause: Clause, code: Data<'a>, positions: &[usize], atoms: &AtomTable) -> Plan<'a> {
        let head = split(code, clause.functor().arity());
        let mut start: usize = head.iter().map(|term| term.len()).sum();
        let (mut steps, mut step_positions) = (Vec::new(), Vec::new());
        for (index, &instr) in code.iter().enumerate().skip(start).filter(|(_, instr)| !is_data(instr)) {
            steps.push(match instr {
                Instr::Call(procedure) | Instr::Depart(procedure) => {
                    let functor = procedure.functor;
                    let callee = match procedure.module {
                        PRIMITIVES if TESTS.contains(&atoms.name(functor.name())) => GoalKind::Test,
                        PRIMITIVES => GoalKind::Primitive,
                        _ => GoalKind::Predicate,
                    };
                    let args = split(&code[start..index], functor.arity());
                    BodyStep::Goal(Goal { functor, callee, args, is_last: matches!(instr, Instr::Depart(_)) })
                }
                _ => BodyStep::Control(instr),
            });
            step_positions.push(positions[index]);
            start = index + 1;
        }
        for step in &mut steps {
            use Instr::{Else, If, Not, Or, SoftIf};
            if let BodyStep::Control(
                Or { otherwise: target }
                | If { otherwise: target, .. }
                | SoftIf { otherwise: target, .. }
                | Not { otherwise: target, .. }
                | Else { end: target },
            ) = step
            {
                *target = step_positions.partition_point(|position| position < target);
            }
        }
        let mut plan = Plan { head, steps, places: Vec::new(), frame: None, first_deep_step: usize::MAX };
        plan.place_variables(clause.sizes().slots as usize);
        plan
    }

    /// If the condition that opens at `index` is only tests: those, and the step that closes it.
    pub(crate) fn guard(&self, index: usize) -> Option<(Vec<&Goal<'a>>, usize)> {
        if !matches!(self.steps[index], BodyStep::Control(Instr::If { .. } | Instr::Not { .. })) {
            return None;
        }
        let sets_variable = |term: &Data| term.iter().any(|instr| matches!(instr, Instr::FirstVar(_)));
        let mut tests = Vec::new();
        for (index, step) in self.steps.iter().enumerate().skip(index + 1) {
            match step {
                BodyStep::Goal(goal)
                    if goal.callee == GoalKind::Test && !goal.args.iter().any(sets_variable) =>
                {
                    tests.push(goal)
                }
                BodyStep::Control(Instr::Qualify(_) | Instr::Group | Instr::End) => {}
                BodyStep::Control(Instr::Then { .. } | Instr::EndNot { .. }) if !tests.is_empty() => {
                    return Some((tests, index));
                }
                _ => break,
            }
        }
        None
    }

    fn place_variables(&mut self, cut_level: usize) {
        // For each slot, the first and the last stretch of code that mention it.
        let mut spans: Vec<Option<(usize, usize)>> = vec![None; cut_level + 1];
        let mut mention = |slot: usize, stretch| spans[slot].get_or_insert((stretch, stretch)).1 = stretch;
        self.head.iter().flat_map(|term| slots(term)).for_each(|slot| mention(slot, 0));
        let (mut stretch, mut has_call, mut is_resumed) = (0, false, vec![false; self.steps.len() + 1]);
        for (index, step) in self.steps.iter().enumerate() {
            stretch += usize::from(is_resumed[index]);
            if stretch > 0 {
                self.first_deep_step = self.first_deep_step.min(index);
            }
            match *step {
                BodyStep::Goal(ref goal) => {
                    goal.args.iter().flat_map(|term| slots(term)).for_each(|slot| mention(slot, stretch));
                    let returns = goal.callee == GoalKind::Predicate && !goal.is_last;
                    is_resumed[index + 1] |= returns;
                    has_call |= returns;
                }
                BodyStep::Control(Instr::Cut) if stretch > 0 => {
                    [0, stretch].map(|at| mention(cut_level, at))[0]
                }
                BodyStep::Control(Instr::Or { otherwise }) => is_resumed[otherwise] = true,
                BodyStep::Control(
                    Instr::If { level, otherwise }
                    | Instr::SoftIf { level, otherwise }
                    | Instr::Not { level, otherwise },
                ) if self.guard(index).is_none() => {
                    mention(level, stretch);
                    is_resumed[otherwise] = true;
                }
                BodyStep::Control(
                    Instr::InitVar(slot)
                    | Instr::LocalCut { level: slot }
                    | Instr::Then { level: slot }
                    | Instr::SoftThen { level: slot }
                    | Instr::EndNot { level: slot },
                ) => mention(slot, stretch),
                BodyStep::Control(_) => {}
            }
        }

        let arrivals = self.argument_registers(&spans);
        let (mut registers, mut frame) = (self.head.len(), 0);
        for (span, arrival) in spans.into_iter().zip(arrivals) {
            self.places.push(match (span.map(|(first, last)| first == last), arrival) {
                (None, _) => String::new(),
                (Some(true), Some(register)) => format!("x{register}"),
                (Some(true), None) if registers < REGISTERS => {
                    registers += 1;
                    format!("x{registers}")
                }
                _ => {
                    frame += 1;
                    format!("y{frame}")
                }
            });
        }
        self.frame = (has_call || frame > 0).then_some(frame);
    }

    /// By slot, the argument register in which a temporary variable can live: the one in which it
    /// arrives, or the one in which it leaves if the head is done with that when it sets the variable.
    fn argument_registers(&self, spans: &[Option<(usize, usize)>]) -> Vec<Option<usize>> {
        let (mut chosen, mut set_in) = (vec![None; spans.len()], vec![0; spans.len()]);
        let mut is_taken = vec![false; self.head.len() + 1];
        for (term, register) in self.head.iter().zip(1..) {
            for instr in *term {
                let Instr::FirstVar(slot) = *instr else { continue };
                if spans[slot] == Some((0, 0)) && term.len() == 1 {
                    (chosen[slot], is_taken[register]) = (Some(register), true);
                }
                set_in[slot] = register;
            }
        }
        for step in &self.steps {
            let BodyStep::Goal(Goal { callee: GoalKind::Predicate, args, .. }) = step else { continue };
            for (term, register) in args.iter().zip(1..) {
                if let [Instr::Var(slot)] = **term
                    && spans[slot] == Some((0, 0))
                    && register <= set_in[slot]
                    && chosen[slot].is_none()
                    && !is_taken[register]
                {
                    (chosen[slot], is_taken[register]) = (Some(register), true);
                }
            }
        }
        chosen
    }
}

pub(crate) fn is_data(instr: &Instr) -> bool {
    use Instr::*;
    let is_leaf = matches!(instr, Const(_) | Nil | Immediate(_) | Boxed(_) | Var(_) | FirstVar(_) | Void);
    is_leaf || matches!(instr, Functor(_) | LastFunctor(_) | List | LastList | Pop)
}

pub(crate) fn slots(term: Data) -> impl Iterator<Item = usize> {
    term.iter().filter_map(|instr| match instr {
        Instr::Var(slot) | Instr::FirstVar(slot) => Some(*slot),
        _ => None,
    })
}
