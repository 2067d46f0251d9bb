//! Trying the clauses of an interpreted predicate in turn.

use plc_ir::Term;
use plc_store::{Cursor, First, Kind};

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

#[inline(always)]
fn save_cursor(choice: *mut u64, cursor: Cursor) {
    let terms: [Term; ARITY_SLOT] = cursor.to_terms();
    terms.into_iter().enumerate().for_each(|(slot, term)| save(choice, slot, term));
}

impl Machine {
    #[inline(always)]
    pub(super) fn first_clause(&mut self, at: &mut Position) -> Step {
        let id = self.called();
        if self.needs_poll()
            && let Err(exception) = self.poll(self.program.store.predicate(id).functor.arity())
        {
            self.note_callee();
            return self.throw(exception);
        }
        let Core { program, regs, .. } = self.core();
        let (found, arity) = match program.store.first(id, &regs.args) {
            First::Found(found, arity) => (found, arity),
            First::Counted => return self.report_count(id),
            First::None => {
                let is_undefined = self.program.store.predicate(id).kind == Kind::Undefined;
                return if is_undefined { self.call_undefined(id) } else { Step::Fail };
            }
        };
        let (code, rest) = (found.block.words().as_ptr(), found.rest);
        let cut_level = self.regs.choice;
        if let Some(rest) = rest {
            // SAFETY: the slots are filled next, as the site describes them.
            let opened =
                unsafe { self.open_choice(&raw const sites::NEXT_CLAUSE, FIRST_ARGUMENT_SLOT + arity) };
            let Ok(choice) = opened else {
                return self.overflow();
            };
            save_cursor(choice, rest);
            save(choice, ARITY_SLOT, Term::small(arity as i64));
            for (index, &argument) in self.regs.args[..arity].iter().enumerate() {
                save(choice, FIRST_ARGUMENT_SLOT + index, argument);
            }
        }
        *at = Position { code, record: cut_level };
        Step::Clause
    }

    #[inline(always)]
    pub(super) fn next_clause(&mut self, at: &mut Position) -> Step {
        // SAFETY: this is backtracking, which leaves no newer term in use.
        unsafe { self.restore_choice() };
        let (choice, cut_level) = (self.regs.choice, self.choice().previous);
        let arity = sites::arity_in(saved(choice, ARITY_SLOT));
        for (index, argument) in self.regs.args[..arity].iter_mut().enumerate() {
            *argument = saved(choice, FIRST_ARGUMENT_SLOT + index);
        }
        let found =
            self.program.store.next(Cursor::from_terms(std::array::from_fn(|slot| saved(choice, slot))));
        let code = found.block.words().as_ptr();
        match found.rest {
            Some(rest) => save_cursor(choice, rest),
            None => self.regs.choice = cut_level,
        }
        *at = Position { code, record: cut_level };
        Step::Clause
    }
}
