//! Keeps attributed variables from sheltered code, which binds variables and wakes nothing.
//!
//! Such code is entered only before the first attribute, and backtracking into it takes back those
//! made since. Only a lasting assignment can leave one in a term that it holds.

use std::ops::ControlFlow;

use plc_ir::layout::{Site, Waking};
use plc_ir::{Tag, Term};
use rustc_hash::FxHashSet;

use super::sites::saved_terms;
use super::{choice_at, choice_slot, frame_at, frame_slot};
use crate::core::Core;
use crate::core::error::Result;
use crate::core::terms::try_for_each_subterm;

impl Core {
    /// Asks whether `value` may be put into the argument `cell` for good.
    #[inline(always)]
    pub(super) fn prepare_to_keep(&mut self, cell: *mut Term, value: Term) -> Result<()> {
        if self.has_attributes() && self.would_break_shelter(cell, value) {
            return Err(self.unforeseen("coroutines", "freeze/2"));
        }
        Ok(())
    }

    #[cold]
    fn would_break_shelter(&self, cell: *mut Term, value: Term) -> bool {
        if self.program.attached.is_none_or(|attached| attached.waking != Waking::Guarded) {
            return false;
        }
        let has_cell = |term: Term| match term.as_compound() {
            Some(compound) => {
                (compound.cells()..compound.cells().wrapping_add(compound.arity())).contains(&cell)
            }
            None => term.tag() == Tag::Ref && term.cell() == cell,
        };
        let find = |term| if has_cell(term) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        !self.attributed_variables(value).is_empty()
            && self.sheltered_terms().into_iter().any(|term| try_for_each_subterm(term, find).is_break())
    }

    /// The terms that backtracking may hand to sheltered code.
    fn sheltered_terms(&self) -> Vec<Term> {
        let (mut terms, mut seen) = (Vec::new(), FxHashSet::default());
        let mut end = self.regs.choice;
        while !end.is_null() {
            // SAFETY: the chains hold valid choice points and frames, and end in null. Their sites
            // tell which slots are live, and a sheltered site is native, so its slot numbers follow it.
            unsafe {
                let choice = choice_at(end).read();
                let (mut frame, mut site): (_, *const Site) = (choice.frame, choice.continuation);
                if (*choice.alternative).is_sheltered || !frame.is_null() && (*site).is_sheltered {
                    terms.extend((0..saved_terms(end)).map(|index| *choice_slot(end, index)));
                }
                while !frame.is_null() && seen.insert((frame, site)) {
                    if (*site).is_sheltered {
                        let slots =
                            std::slice::from_raw_parts(site.add(1).cast::<u16>(), (*site).live_slots.into());
                        terms.extend(slots.iter().map(|&index| *frame_slot(frame, index.into())));
                    }
                    (frame, site) = ((*frame_at(frame)).previous, (*frame_at(frame)).continuation);
                }
                end = choice.previous;
            }
        }
        terms
    }
}
