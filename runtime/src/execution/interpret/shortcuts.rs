//! The fast paths of [`Shortcut`].

use plc_ir::pvm::{Op, Operand, Shortcut, Word};
use plc_ir::term::{TAG_BITS, TAG_MASK};
use plc_ir::{Tag, Term};

use super::Thread;
use crate::machine::Machine;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Continue,
    /// Continue, after running any goals that a binding has woken.
    Bound,
    Fail,
}

impl Thread {
    /// As they are in their slots.
    #[inline(always)]
    fn words(&self, step: Shortcut) -> (Term, Term) {
        let right = match step.right() {
            Operand::Int(value) => Term::small(value.into()),
            Operand::Slot(slot) => self.slot(slot as usize),
        };
        (self.slot(step.left()), right)
    }

    #[inline(always)]
    fn operands(&self, step: Shortcut) -> (Term, Term) {
        let (left, right) = self.words(step);
        (left.deref(), right.deref())
    }

    /// Both operands as tagged words, if they are small integers.
    #[inline(always)]
    fn integers(&self, step: Shortcut) -> Option<(i64, i64)> {
        let both = |(left, right): (Term, Term)| {
            ((left.bits() | right.bits()) & TAG_MASK == 0)
                .then_some((left.bits() as i64, right.bits() as i64))
        };
        let (left, right) = self.words(step);
        both((left, right)).or_else(|| both((left.deref(), right.deref())))
    }

    /// `operation` works on tagged words, whose overflow is exactly that of small integers.
    #[inline(always)]
    fn compute(&mut self, step: Shortcut, operation: impl FnOnce(i64, i64) -> Option<i64>) -> Verdict {
        match self.integers(step).and_then(|(left, right)| operation(left, right)) {
            Some(result) => self.store(step, Term::small(result >> TAG_BITS)),
            None => self.give_up(),
        }
    }

    #[inline(always)]
    fn argument(&mut self, step: Shortcut) -> Verdict {
        let (term, position) = self.operands(step);
        let index = position.as_small().map(|position| (position as usize).wrapping_sub(1));
        match term.as_compound().zip(index).filter(|(term, index)| *index < term.arity()) {
            Some((term, index)) => self.store(step, term.arg(index).deref()),
            None => self.give_up(),
        }
    }

    #[inline(always)]
    fn store(&mut self, step: Shortcut, result: Term) -> Verdict {
        self.set_slot(step.target(), result);
        self.code = self.target(step.next());
        Verdict::Continue
    }

    #[inline(always)]
    fn compare(&mut self, step: Shortcut, holds: impl FnOnce(i64, i64) -> bool) -> Verdict {
        self.decide(step, self.integers(step).map(|(left, right)| holds(left, right)))
    }

    #[inline(always)]
    fn decide(&mut self, step: Shortcut, outcome: Option<bool>) -> Verdict {
        match outcome {
            None => return self.give_up(),
            Some(true) => self.code = self.target(step.next()),
            Some(false) if step.target() == 0 => return Verdict::Fail,
            Some(false) => {
                self.code = self.target(step.target());
                let (_, branch) = self.fetch();
                self.code = self.target(branch.long());
            }
        }
        Verdict::Continue
    }

    /// Whether the operands are the same term, where their words can tell.
    #[inline(always)]
    fn identical(&self, step: Shortcut) -> Option<bool> {
        let (left, right) = self.operands(step);
        let has_parts = |term: Term| term.tag() as u8 >= Tag::List as u8;
        (left == right || !has_parts(left) || !has_parts(right)).then_some(left == right)
    }

    /// Whether the operands unify, where that takes no binding.
    #[inline(always)]
    fn matches(&self, step: Shortcut) -> Option<bool> {
        let (left, right) = self.operands(step);
        self.identical(step).filter(|_| left.tag() != Tag::Ref && right.tag() != Tag::Ref)
    }

    #[inline(always)]
    fn has_tag(&self, step: Shortcut) -> Option<bool> {
        let (term, tags) = self.operands(step);
        let bits = tags.bits() >> TAG_BITS >> term.tag() as u8;
        (bits >> 8 & 1 == 0).then_some(bits & 1 == 1)
    }

    /// Goes on at the ordinary instructions of the goal.
    #[inline(always)]
    fn give_up(&mut self) -> Verdict {
        while self.fetch().0.is_shortcut() {}
        self.code = self.target(0);
        Verdict::Continue
    }
}

impl Machine {
    #[inline(always)]
    pub(super) fn shortcut(&mut self, thread: &mut Thread, op: Op, word: Word) -> Verdict {
        let step = Shortcut(word.0);
        let count = |bits: i64| u32::try_from(bits >> TAG_BITS).ok().filter(|&count| count < i64::BITS);
        match op {
            Op::LoadInt => thread.store(step, step.int()),
            Op::LoadAtom => thread.store(step, word.name().into()),
            Op::Add => thread.compute(step, i64::checked_add),
            Op::Subtract => thread.compute(step, i64::checked_sub),
            Op::Multiply => thread.compute(step, |a, b| a.checked_mul(b >> TAG_BITS)),
            Op::Divide => thread.compute(step, |a, b| a.checked_div(b)?.checked_mul(1 << TAG_BITS)),
            Op::Modulo => thread.compute(step, |a, b| (b > 0).then(|| a.rem_euclid(b))),
            Op::And => thread.compute(step, |a, b| Some(a & b)),
            Op::ShiftLeft => {
                thread.compute(step, |a, b| count(b).filter(|&n| a << n >> n == a).map(|n| a << n))
            }
            Op::ShiftRight => thread.compute(step, |a, b| count(b).map(|n| a >> n)),
            Op::Argument if self.control.watch.is_on() => thread.give_up(),
            Op::Argument => thread.argument(step),
            Op::Unify => {
                let (left, right) = thread.words(step);
                thread.code = thread.target(step.next());
                if self.unify_in_line(left, right) { Verdict::Bound } else { Verdict::Fail }
            }
            Op::Less => thread.compare(step, |a, b| a < b),
            Op::LessOrEqual => thread.compare(step, |a, b| a <= b),
            Op::Greater => thread.compare(step, |a, b| a > b),
            Op::GreaterOrEqual => thread.compare(step, |a, b| a >= b),
            Op::Equal => thread.compare(step, |a, b| a == b),
            Op::NotEqual => thread.compare(step, |a, b| a != b),
            Op::Identical => thread.decide(step, thread.identical(step)),
            Op::NotIdentical => thread.decide(step, thread.identical(step).map(|same| !same)),
            Op::Matches => thread.decide(step, thread.matches(step)),
            Op::Differs => thread.decide(step, thread.matches(step).map(|same| !same)),
            Op::HasTag => thread.decide(step, thread.has_tag(step)),
            // SAFETY: the caller has handled every other instruction that a body can reach.
            _ => unsafe { std::hint::unreachable_unchecked() },
        }
    }
}
