//! Data instructions in copy mode, which builds arguments of goals and unbound parts of the head.

use plc_ir::heap::make_unbound;
use plc_ir::pvm::{Op, Word};
use plc_ir::term::BoxHeader;
use plc_ir::{Tag, Term};

use super::Thread;
use crate::machine::Machine;

impl Thread {
    #[inline(always)]
    pub(super) fn put(&mut self, term: Term) {
        // SAFETY: code has as many data instructions as its goal or structure has cells.
        unsafe { self.place.write(term) };
        self.place = self.place.wrapping_add(1);
    }

    #[inline(always)]
    fn put_unbound(&mut self) -> Term {
        // SAFETY: as in `put`; and outside a structure the compiler uses other instructions.
        let variable = unsafe { make_unbound(self.place) };
        self.place = self.place.wrapping_add(1);
        variable
    }

    #[inline(always)]
    pub(super) fn put_new_variable(&mut self, slot: usize) {
        let variable = self.put_unbound();
        self.set_slot(slot, variable);
    }

    #[inline(always)]
    pub(super) fn push_place(&mut self, place: *mut Term) {
        // SAFETY: `open_clause` finds room for the depth of a head, and a body checks each push.
        unsafe { self.waiting.write(place) };
        self.waiting = self.waiting.wrapping_add(1);
    }

    #[inline(always)]
    pub(super) fn pop_place(&mut self) -> *mut Term {
        self.waiting = self.waiting.wrapping_sub(1);
        // SAFETY: each `pop` follows the instruction that pushed its place.
        unsafe { *self.waiting }
    }
}

impl Machine {
    /// Runs a data instruction other than `pop`. It returns `false` for any other instruction.
    #[inline(always)]
    pub(super) fn copy_data<const IN_BODY: bool>(&mut self, thread: &mut Thread, op: Op, word: Word) -> bool {
        match op {
            // A body's places wait above the newest choice point, where no room was set aside.
            Op::Functor | Op::List if IN_BODY && thread.waiting.cast() > self.regs.stack_limit => {
                plc_ir::heap::full()
            }
            Op::Const => thread.put(word.name().into()),
            Op::Immediate => thread.put(Term::small(word.value())),
            Op::Wide | Op::Boxed => {
                let constant = self.long_constant(thread, word);
                thread.put(constant);
            }
            Op::Var => thread.put(thread.slot(word.long())),
            Op::FirstVar => thread.put_new_variable(word.long()),
            Op::Void => _ = thread.put_unbound(),
            Op::Functor => copy_structure(thread, self.new_structure(word), false),
            Op::LastFunctor => copy_structure(thread, self.new_structure(word), true),
            Op::List => copy_structure(thread, self.new_list(), false),
            Op::LastList => copy_structure(thread, self.new_list(), true),
            _ => return false,
        }
        true
    }

    /// The same for `pop`, and for the data instructions that only a body has.
    #[inline(always)]
    pub(super) fn copy_in_body(&mut self, thread: &mut Thread, op: Op, word: Word) -> bool {
        match op {
            Op::Pop => thread.place = thread.pop_place(),
            Op::FirstVarArg => {
                let variable = self.heap.var();
                thread.set_slot(word.long(), variable);
                thread.put(variable);
            }
            Op::VoidArg => thread.put(self.heap.var()),
            _ => return false,
        }
        true
    }

    /// A structure and its argument cells, which the following instructions fill.
    #[inline(always)]
    pub(super) fn new_structure(&mut self, word: Word) -> (Term, *mut Term) {
        let cell = self.heap.allocate(1 + word.short());
        // SAFETY: the cells were just allocated.
        unsafe {
            cell.cast::<u64>().write(word.functor().bits());
            (Term::from_pointer(Tag::Struct, cell), cell.add(1))
        }
    }

    #[inline(always)]
    pub(super) fn new_list(&mut self) -> (Term, *mut Term) {
        // SAFETY: the following instructions fill the cells.
        unsafe { self.heap.open_compound(plc_ir::Functor::LIST) }
    }

    /// The constant that follows a `Wide` or `Boxed` instruction. A box is copied, since the
    /// clause may be erased.
    #[inline(always)]
    pub(super) fn long_constant(&mut self, thread: &mut Thread, word: Word) -> Term {
        let start = thread.code;
        thread.code = start.wrapping_add(if word.op() == Op::Wide { 1 } else { word.long() });
        self.constant_at(start, word)
    }

    #[inline(never)]
    fn constant_at(&mut self, start: *const u64, word: Word) -> Term {
        // SAFETY: the operands of the instruction start there.
        let first = unsafe { *start };
        if word.op() == Op::Wide {
            return Term::small(first as i64);
        }
        let header = BoxHeader::from_bits(first).expect("a box starts with its header");
        // SAFETY: the payload follows its header in the code.
        self.heap.boxed(header, unsafe { std::slice::from_raw_parts(start.add(1), header.payload_words()) })
    }
}

#[inline(always)]
fn copy_structure(thread: &mut Thread, (term, cells): (Term, *mut Term), is_last: bool) {
    thread.put(term);
    if !is_last {
        thread.push_place(thread.place);
    }
    thread.place = cells;
}
