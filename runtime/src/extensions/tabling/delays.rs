//! The literals whose truth was not known when a derivation used them.

use plc_ir::{Term, atom};

use super::Tables;
use super::answers::Handle;
use crate::core::Core;
use crate::core::terms::ListItems;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Literal {
    /// By its number. As a term it is `Handle-Number`.
    Answer(Handle, u32),
    /// That a table has no answer. As a term it is the handle.
    Absence(Handle),
}

/// A conjunction, in the order in which it was met. A literal that names no table is undefined for good.
pub(super) type Condition = Box<[Literal]>;

pub(super) fn condition_words(condition: &Condition) -> usize {
    8 + 2 * condition.len()
}

impl Literal {
    pub(super) fn of(term: Term) -> Literal {
        match term.args_of(atom!("-")) {
            Some([table, number]) => {
                Literal::Answer(Handle::of(table), number.as_small().unwrap_or(-1) as u32)
            }
            None => Literal::Absence(Handle::of(term)),
        }
    }

    pub(super) fn term(self, m: &mut Core) -> Term {
        match self {
            Literal::Answer(table, number) => {
                m.heap.compound(atom!("-"), &[table.term(), Term::small(number.into())])
            }
            Literal::Absence(table) => table.term(),
        }
    }
}

impl Tables {
    /// Until backtracking.
    #[inline]
    pub(super) fn set_delays(&mut self, m: &mut Core, delays: Term) {
        if *self.delays != delays {
            // SAFETY: the cell is a root, and lives as long as the stacks whose trail refers to it.
            unsafe { m.assign(&raw mut *self.delays, delays) };
        }
    }

    pub(super) fn delay(&mut self, m: &mut Core, literal: Literal) {
        let literal = literal.term(m);
        let delays = m.heap.cons(literal, *self.delays);
        self.set_delays(m, delays);
    }

    /// What the running derivation rests on.
    pub(super) fn condition(&self) -> Condition {
        let mut literals: Condition = ListItems::new(*self.delays).map(Literal::of).collect();
        literals.reverse();
        literals
    }
}
