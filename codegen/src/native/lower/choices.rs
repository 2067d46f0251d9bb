//! Choice points, marks, cuts and the trail.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value as Word};
use plc_ir::layout::WORD;
use plc_wam::code::{Label, Live, Mark, Op, Test, Value};

use super::Lowering;
use crate::native::emitter::{Register, choice};
use crate::native::plan::Source;
use crate::native::stubs::{self, Stub};

/// A choice point that has been removed but still lies in memory, so that the next alternative
/// can put it back with a few stores.
#[derive(Clone, Copy)]
pub(crate) struct Popped {
    end: Word,
    /// Whether its heap top and trail top are still the machine's.
    has_current_tops: bool,
    /// Whether the registers that it saved still hold what they did.
    has_current_terms: bool,
}

impl Popped {
    pub(crate) fn common(left: Option<Popped>, right: Option<Popped>) -> Option<Popped> {
        let (left, right) = left.zip(right)?;
        Some(Popped {
            end: left.end,
            has_current_tops: left.has_current_tops && right.has_current_tops,
            has_current_terms: left.has_current_terms && right.has_current_terms,
        })
    }

    pub(crate) fn with_other_terms(self) -> Popped {
        Popped { has_current_terms: false, ..self }
    }

    pub(crate) fn after(self, op: &Op) -> Option<Popped> {
        match op {
            Op::Move { .. }
            | Op::Deref { .. }
            | Op::Load { .. }
            | Op::GetLevel { .. }
            | Op::SetMark(_)
            | Op::Restore { .. } => Some(self),
            Op::Build { .. } | Op::Bind { .. } | Op::Fill { .. } | Op::Undo(_) | Op::Evaluate { .. } => {
                Some(Popped { has_current_tops: false, ..self })
            }
            _ => None,
        }
    }

    pub(crate) fn after_test(self, test: &Test) -> Option<Popped> {
        match test {
            Test::Builtin { .. } => None,
            Test::Kind { .. } | Test::SameWord(..) => Some(self),
            _ => Some(Popped { has_current_tops: false, ..self }),
        }
    }
}

impl<'a> Lowering<'_, 'a> {
    /// Begins an alternative: restores the machine from the newest choice point, and removes that.
    pub(super) fn retry(&mut self, saved: &'a Live) {
        let end = self.get(Register::CHOICE);
        self.undo_to_choice(end);
        for (register, offset) in [
            (Register::FRAME, choice::FRAME),
            (Register::CONTINUATION, choice::CONTINUATION),
            (Register::CHOICE, choice::PREVIOUS),
        ] {
            let word = self.load(end, offset);
            self.set(register, word);
        }
        for (index, value) in saved.registers.iter().enumerate() {
            let word = self.load(end, choice::saved(index));
            self.define(*value, word);
        }
        self.restored = Some(saved);
        self.flow.popped = Some(Popped { end, has_current_tops: true, has_current_terms: true });
    }

    fn undo_to_choice(&mut self, end: Word) {
        let mark = self.load(end, choice::TRAIL);
        self.untrail(mark);
        let top = self.load(end, choice::HEAP_TOP);
        self.set_heap_top(top);
    }

    fn untrail(&mut self, mark: Word) {
        if !self.plan.is_large {
            return stubs::untrail(self, mark);
        }
        let (undo, done, top) = (self.block(), self.block(), self.get(Register::TRAIL));
        let is_empty = self.compare(IntCC::Equal, top, mark);
        self.branch(is_empty, done, undo);
        self.enter(undo);
        self.call(Source::Stub(Stub::Untrail), &[mark]);
        self.jump(done, &[]);
        self.enter(done);
    }

    pub(super) fn set_mark(&mut self, mark: Mark) {
        let (heap, trail) = (self.heap_top(), self.get(Register::TRAIL));
        self.define(mark.heap, heap);
        self.define(mark.trail, trail);
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        let (heap, trail) = (self.value(mark.heap), self.value(mark.trail));
        self.untrail(trail);
        self.set_heap_top(heap);
    }

    fn store_tops(&mut self, end: Word, mark: Option<Mark>) {
        let (heap, trail) = match mark {
            Some(mark) => (self.value(mark.heap), self.value(mark.trail)),
            None => (self.heap_top(), self.get(Register::TRAIL)),
        };
        self.store(end, choice::HEAP_TOP, heap);
        self.store(end, choice::TRAIL, trail);
    }

    /// Makes a choice point. With a frame, the alternative's own site describes that frame.
    fn push_choice(&mut self, site: Word, mark: Option<Mark>, saved: &Live) {
        let (frame, previous) = (self.get(Register::FRAME), self.get(Register::CHOICE));
        let end = self.push(frame, previous, choice::SIZE + (saved.registers.len() * WORD) as i32);
        let continuation = if saved.slots.is_some() { site } else { self.get(Register::CONTINUATION) };
        for (offset, word) in [
            (choice::PREVIOUS, previous),
            (choice::ALTERNATIVE, site),
            (choice::FRAME, frame),
            (choice::CONTINUATION, continuation),
        ] {
            self.store(end, offset, word);
        }
        self.store_tops(end, mark);
        for (index, value) in saved.registers.iter().enumerate() {
            let word = self.value(*value);
            self.store(end, choice::saved(index), word);
        }
        self.set(Register::CHOICE, end);
    }

    pub(super) fn try_alternative(&mut self, resume: Label, mark: Option<Mark>, saved: &Live) {
        let site = self.plan.site(Source::Block(self.id, resume));
        let site = self.word(site);
        let restored = self.restored.map_or(&[][..], |restored| &restored.registers);
        let has_same_layout = restored.len() == saved.registers.len();
        let Some(popped) = self.flow.popped.take().filter(|_| has_same_layout) else {
            return self.push_choice(site, mark, saved);
        };
        self.store(popped.end, choice::ALTERNATIVE, site);
        if saved.slots.is_some() {
            self.store(popped.end, choice::CONTINUATION, site);
        }
        for (index, (value, earlier)) in saved.registers.iter().zip(restored).enumerate() {
            if value != earlier || !popped.has_current_terms {
                let word = self.value(*value);
                self.store(popped.end, choice::saved(index), word);
            }
        }
        if !popped.has_current_tops {
            self.store_tops(popped.end, mark);
        }
        self.set(Register::CHOICE, popped.end);
    }

    fn disarmed_site(&mut self) -> Word {
        let site = self.plan.site(Source::Stub(Stub::Disarmed));
        self.word(site)
    }

    pub(super) fn push_barrier(&mut self, mark: Option<Mark>) {
        let site = self.disarmed_site();
        self.push_choice(site, mark, &Live::default());
    }

    pub(super) fn pop_barrier(&mut self, undoes: bool) {
        let end = self.get(Register::CHOICE);
        if undoes {
            self.undo_to_choice(end);
        }
        let previous = self.load(end, choice::PREVIOUS);
        self.set(Register::CHOICE, previous);
    }

    pub(super) fn cut(&mut self, level: Value, cleanup: Option<&Live>) {
        let level = self.value(level);
        self.set(Register::CHOICE, level);
        if let Some(live) = cleanup {
            let guarded = self.get(Register::CLEANUP_CHOICE);
            let removes_handler = self.compare(IntCC::UnsignedLessThan, level, guarded);
            self.poll_if(removes_handler, live);
        }
    }

    pub(super) fn soft_cut(&mut self, own: Value) {
        let (own, newest, site) = (self.value(own), self.get(Register::CHOICE), self.disarmed_site());
        self.store(own, choice::ALTERNATIVE, site);
        let (is_newest, previous) =
            (self.compare(IntCC::Equal, own, newest), self.load(own, choice::PREVIOUS));
        let remaining = self.ins().select(is_newest, previous, newest);
        self.set(Register::CHOICE, remaining);
    }
}
