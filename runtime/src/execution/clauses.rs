//! Trying the clauses of an interpreted predicate in turn.
//!
//! The searches are functions of their own, which leaves the registers of the run loop to the interpreter.

use plc_ir::Term;
use plc_ir::program::PredId;
use plc_store::{Cursor, Kind, Narrowed};

use super::interpret::copy_word;
use super::{Position, Step};
use crate::core::Core;
use crate::core::Layer;
use crate::core::memory::choice_slot;
use crate::core::memory::sites::{self, ARITY_SLOT, FIRST_ARGUMENT_SLOT};
use crate::machine::Machine;

#[inline(always)]
fn saved(choice: *mut u64, slot: usize) -> Term {
    // SAFETY: this module reads only slots that it wrote, in choice points that it made.
    unsafe { *choice_slot(choice, slot) }
}

#[inline(always)]
fn save(choice: *mut u64, slot: usize, term: Term) {
    // SAFETY: this module writes only slots that it reserved, in choice points that it made.
    unsafe { choice_slot(choice, slot).write(term) }
}

impl Position {
    #[inline(always)]
    fn go_to(&mut self, (step, code): (Step, *const u64)) -> Step {
        self.code = code;
        step
    }
}

impl Machine {
    #[inline(always)]
    pub(super) fn first_clause(&mut self, at: &mut Position) -> Step {
        if self.needs_poll() && !self.poll_before_call() {
            return Step::Throw;
        }
        let (id, first) = (self.called(), self.regs.args[0]);
        at.record = self.regs.choice;
        match self.program.store.narrow(id, first) {
            Some(Narrowed::Only(block)) => {
                at.code = block.code();
                Step::Clause
            }
            Some(Narrowed::Nothing) => Step::Fail,
            Some(Narrowed::Few) => at.go_to(self.search_clauses::<true>(id)),
            Some(Narrowed::Open) => at.go_to(self.search_clauses::<false>(id)),
            None => self.report_count(id),
        }
    }

    /// Says whether the call goes on. If not, an exception is pending.
    #[cold]
    #[inline(never)]
    fn poll_before_call(&mut self) -> bool {
        let id = self.called();
        let Err(exception) = self.poll(self.program.store.predicate(id).functor.arity()) else {
            // A signal's handler may have made calls of its own.
            self.regs.callee = id.0.into();
            return true;
        };
        self.note_callee();
        self.throw(exception);
        false
    }

    /// The code goes with [`Step::Clause`].
    #[inline(never)]
    fn search_clauses<const SIMPLE: bool>(&mut self, id: PredId) -> (Step, *const u64) {
        let Core { program, regs, .. } = self.core();
        if !SIMPLE {
            match program.store.narrow_further(id, &regs.args) {
                Narrowed::Only(block) => return (Step::Clause, block.code()),
                Narrowed::Nothing => return (Step::Fail, std::ptr::null()),
                Narrowed::Few | Narrowed::Open => {}
            }
        }
        let Some((found, arity)) = program.store.first::<SIMPLE>(id, &regs.args) else {
            let is_undefined = !SIMPLE && self.program.store.predicate(id).kind == Kind::Undefined;
            return (if is_undefined { self.call_undefined(id) } else { Step::Fail }, std::ptr::null());
        };
        let (code, rest) = (found.block.code(), found.rest);
        if let Some(rest) = rest {
            // SAFETY: the slots are filled next, as the site describes them.
            let opened =
                unsafe { self.open_choice(&raw const sites::NEXT_CLAUSE, FIRST_ARGUMENT_SLOT + arity) };
            let Ok(choice) = opened else {
                return (self.overflow(), code);
            };
            let cursor: [Term; ARITY_SLOT] = rest.to_terms();
            cursor.into_iter().enumerate().for_each(|(slot, term)| save(choice, slot, term));
            save(choice, ARITY_SLOT, Term::small(arity as i64));
            for (index, argument) in self.regs.args[..arity].iter().enumerate() {
                // SAFETY: the choice point has the slot.
                unsafe { copy_word(argument, choice_slot(choice, FIRST_ARGUMENT_SLOT + index)) };
            }
        }
        (Step::Clause, code)
    }

    #[inline(never)]
    pub(super) fn next_clause(&mut self) -> Position {
        // SAFETY: this is backtracking, which leaves no newer term in use.
        unsafe { self.restore_choice() };
        let (choice, cut_level) = (self.regs.choice, self.choice().previous);
        let arity = sites::arity_in(saved(choice, ARITY_SLOT));
        for (index, argument) in self.regs.args[..arity].iter_mut().enumerate() {
            // SAFETY: the choice point has the slot.
            unsafe { copy_word(choice_slot(choice, FIRST_ARGUMENT_SLOT + index), argument) };
        }
        let found =
            self.program.store.next(Cursor::from_terms(std::array::from_fn(|slot| saved(choice, slot))));
        let code = found.block.code();
        match found.rest {
            Some(rest) => save(choice, Cursor::POSITION, rest.to_terms()[Cursor::POSITION]),
            None => self.regs.choice = cut_level,
        }
        Position { code, record: cut_level }
    }
}
