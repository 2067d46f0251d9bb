//! Trying the clauses of an interpreted predicate in turn.

use plc_ir::Term;

use super::{Position, Step, sites};
use crate::machine::Machine;
use crate::memory::{choice_at, choice_slot};
use crate::store::{Cursor, Kind};

/// The slots of a choice point among clauses: the cursor, the arity, then the arguments.
const ARITY_SLOT: usize = 4;
const FIRST_ARGUMENT_SLOT: usize = ARITY_SLOT + 1;

/// How many terms a choice point saves, whoever made it.
#[inline(always)]
pub fn saved_terms(choice: *mut u64) -> usize {
    // SAFETY: a choice point's alternative is a site, and `NEXT_CLAUSE` says how its slots are used.
    unsafe {
        let site = (*choice_at(choice)).alternative;
        if site == &raw const sites::NEXT_CLAUSE {
            FIRST_ARGUMENT_SLOT + saved_arity(choice)
        } else {
            (*site).saved_terms.into()
        }
    }
}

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
fn saved_arity(choice: *mut u64) -> usize {
    (saved(choice, ARITY_SLOT).bits() >> plc_ir::term::TAG_BITS) as usize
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
        let arity = self.store.predicate(id).functor.arity();
        if self.needs_poll()
            && let Err(exception) = self.poll(arity)
        {
            return self.throw(exception);
        }
        let Some(found) = self.store.first(id, &self.regs.args[..arity]) else {
            let is_undefined = self.store.predicate(id).kind == Kind::Undefined;
            return if is_undefined { self.call_undefined(id) } else { Step::Fail };
        };
        let cut_level = self.regs.choice;
        if let Some(rest) = found.rest {
            let Ok(choice) = self.open_choice(&raw const sites::NEXT_CLAUSE, FIRST_ARGUMENT_SLOT + arity)
            else {
                return self.overflow();
            };
            save_cursor(choice, rest);
            save(choice, ARITY_SLOT, Term::small(arity as i64));
            for (index, &argument) in self.regs.args[..arity].iter().enumerate() {
                save(choice, FIRST_ARGUMENT_SLOT + index, argument);
            }
        }
        *at = Position { code: found.block.words().as_ptr(), record: cut_level };
        Step::Clause
    }

    #[inline(always)]
    pub(super) fn next_clause(&mut self, at: &mut Position) -> Step {
        self.restore_choice();
        let (choice, cut_level) = (self.regs.choice, self.choice().previous);
        for (index, argument) in self.regs.args[..saved_arity(choice)].iter_mut().enumerate() {
            *argument = saved(choice, FIRST_ARGUMENT_SLOT + index);
        }
        let found = self.store.next(Cursor::from_terms(std::array::from_fn(|slot| saved(choice, slot))));
        match found.rest {
            Some(rest) => save_cursor(choice, rest),
            None => self.regs.choice = cut_level,
        }
        *at = Position { code: found.block.words().as_ptr(), record: cut_level };
        Step::Clause
    }
}
