//! The registers that instructions read and write, and the blocks that they lead to. Unboxed floats
//! are left out: they are not saved in frames, and the collector has no use for them.

use smallvec::{SmallVec, smallvec};

use super::{Arith, Cell, Exit, Label, Mark, Op, Operand, Test, Value};

pub(crate) type Values = SmallVec<[Value; 4]>;

fn values<'a>(operands: impl IntoIterator<Item = &'a Operand>) -> Values {
    let value = |operand: &Operand| if let Operand::Value(value) = operand { Some(*value) } else { None };
    operands.into_iter().filter_map(value).filter(|value| !value.is_unboxed()).collect()
}

fn leaves<'a>(expressions: impl IntoIterator<Item = &'a Arith>) -> Values {
    let mut leaves = Values::new();
    expressions.into_iter().for_each(|expression| {
        expression.for_each_value(&mut |value, _| leaves.extend((!value.is_unboxed()).then_some(value)))
    });
    leaves
}

fn marks(mark: Option<Mark>) -> Values {
    mark.into_iter().flat_map(|mark| [mark.heap, mark.trail]).collect()
}

impl Op {
    pub fn reads(&self) -> Values {
        match self {
            Op::Move { from, .. } | Op::UnboxFloat { from, .. } => values([from]),
            Op::Deref { from, .. } | Op::Load { from, .. } => smallvec![*from],
            Op::Build { cells, .. } => values(
                cells
                    .iter()
                    .filter_map(|cell| if let Cell::Operand(operand) = cell { Some(operand) } else { None }),
            ),
            Op::Bind { var, value, boundary } => {
                values([value]).into_iter().chain([*var]).chain(*boundary).collect()
            }
            Op::Fill { var, value } => values([value, &Operand::Value(*var)]),
            Op::Evaluate { expression, .. } => leaves([expression]),
            Op::NameOf { term, .. } | Op::ArityOf { term, .. } => smallvec![*term],
            Op::OrderOf { left, right, .. } => values([left, right]),
            Op::Undo(mark) => marks(Some(*mark)),
            Op::PushBarrier { mark } => marks(*mark),
            Op::Cut { level, cleanup } => {
                cleanup.iter().flat_map(|live| &live.registers).chain([level]).copied().collect()
            }
            Op::SoftCut { choice: value } | Op::Save { value, .. } => smallvec![*value],
            Op::Poll(live) => live.registers.iter().copied().collect(),
            Op::Duplicate { .. }
            | Op::BoxFloat { .. }
            | Op::SetMark(_)
            | Op::PopBarrier { .. }
            | Op::GetLevel { .. }
            | Op::Allocate { .. }
            | Op::Deallocate
            | Op::Restore { .. } => Values::new(),
        }
    }

    pub fn writes(&self) -> Values {
        match self {
            Op::Evaluate { to, .. } if to.is_unboxed() => Values::new(),
            Op::Move { to, .. }
            | Op::BoxFloat { to, .. }
            | Op::Deref { to, .. }
            | Op::Load { to, .. }
            | Op::Duplicate { to, .. }
            | Op::Evaluate { to, .. }
            | Op::NameOf { to, .. }
            | Op::ArityOf { to, .. }
            | Op::OrderOf { to, .. }
            | Op::GetLevel { to }
            | Op::Restore { value: to, .. } => smallvec![*to],
            Op::Build { results, .. } => results.iter().map(|result| result.0).collect(),
            Op::SetMark(mark) => marks(Some(*mark)),
            _ => Values::new(),
        }
    }

    /// Whether it may be left out when nothing reads its results.
    pub(crate) fn is_removable(&self) -> bool {
        !matches!(self, Op::Evaluate { .. }) && !self.writes().is_empty()
    }
}

impl Exit {
    pub fn reads(&self) -> Values {
        match self {
            Exit::Jump(_) | Exit::Fail => Values::new(),
            Exit::Branch { test, .. } => match test {
                Test::Kind { value, .. } => smallvec![*value],
                Test::SameWord(left, right) | Test::Identical(left, right) => values([left, right]),
                Test::Unify { left, right, boundary, .. } => {
                    values([left, right]).into_iter().chain(*boundary).collect()
                }
                Test::Compare { left, right, .. } => leaves([left, right]),
                Test::Builtin { args, .. } => values(args),
                Test::Argument { index, term, .. } | Test::Entry { key: index, term, .. } => {
                    values([index, &Operand::Value(*term)])
                }
                Test::Skeleton { name, arity, .. } => values([name, arity]),
                Test::HasWoken | Test::IsPlain | Test::IsCurrent(_) => Values::new(),
            },
            Exit::Switch(switch) => smallvec![switch.value],
            Exit::Try { mark, saved, .. } => {
                marks(*mark).into_iter().chain(saved.registers.iter().copied()).collect()
            }
            Exit::Call(call) => values(&call.args),
            Exit::Execute { args, .. } | Exit::Proceed(args) => values(args),
        }
    }

    pub fn writes(&self) -> Values {
        match self {
            Exit::Branch {
                test: Test::Argument { to, .. } | Test::Entry { to, .. } | Test::Skeleton { to, .. },
                ..
            } => {
                smallvec![*to]
            }
            Exit::Switch(switch) => smallvec![switch.dereferenced],
            Exit::Call(call) => call.outputs.iter().copied().filter(|output| !output.is_unboxed()).collect(),
            _ => Values::new(),
        }
    }

    pub fn successors(&self) -> SmallVec<[Label; 4]> {
        match self {
            Exit::Jump(label) => smallvec![*label],
            Exit::Branch { yes, no, .. } => smallvec![*yes, *no],
            Exit::Switch(switch) => {
                switch.cases.iter().map(|case| case.1).chain(switch.unbound).chain(switch.otherwise).collect()
            }
            Exit::Try { next, resume, .. } => smallvec![*next, *resume],
            Exit::Call(call) => [call.next].into_iter().chain(call.failure).collect(),
            Exit::Execute { .. } | Exit::Proceed(_) | Exit::Fail => SmallVec::new(),
        }
    }

    pub(crate) fn retarget(&mut self, replace: impl Fn(Label) -> Label) {
        let labels: SmallVec<[&mut Label; 4]> = match self {
            Exit::Jump(label) => smallvec![label],
            Exit::Branch { yes, no, .. } => smallvec![yes, no],
            Exit::Switch(switch) => {
                let cases = switch.cases.iter_mut().map(|case| &mut case.1);
                cases.chain(&mut switch.unbound).chain(&mut switch.otherwise).collect()
            }
            Exit::Try { next, resume, .. } => smallvec![next, resume],
            Exit::Call(call) => [&mut call.next].into_iter().chain(&mut call.failure).collect(),
            Exit::Execute { .. } | Exit::Proceed(_) | Exit::Fail => SmallVec::new(),
        };
        labels.into_iter().for_each(|label| *label = replace(*label));
    }
}
