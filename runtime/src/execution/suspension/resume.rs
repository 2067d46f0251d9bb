//! Making frames from a continuation.
//!
//! The choice points that its frames knew of are not part of it. A cut in any of them removes those that
//! have been made since it was resumed.

use plc_ir::{Compound, Term, atom};
use smallvec::SmallVec;

use super::points::{Point, Points};
use crate::core::error::Result;
use crate::core::memory::frame_slot;
use crate::core::memory::sites::{self, address_slot, variable_slot};
use crate::core::terms::ListItems;
use crate::execution::Step;
use crate::execution::services::Service;
use crate::machine::Machine;

/// Has the level at which a continuation was resumed, and the parts that have yet to run. Taking them one
/// at a time keeps the cost of the next shift from growing with their number.
pub(super) static REMAINDER: Service<2> = Service::new(run_remainder, true);

fn run_remainder(m: &mut Machine) -> Step {
    let [level, parts] = REMAINDER.pop(m);
    // No call need come between two parts, and a forged list may have no end.
    if m.needs_poll() {
        m.regs.args[0] = parts;
        if let Err(exception) = m.poll(1) {
            return m.throw(exception);
        }
        return m.run_or_raise(m.regs.args[0], level);
    }
    m.run_or_raise(parts, level)
}

impl Machine {
    /// For a built-in, which then succeeds.
    #[inline]
    pub(crate) fn call_continuation(&mut self, parts: Term) -> Result<()> {
        let step = self.run_parts(parts, self.choice_level())?;
        self.end_with(step);
        Ok(())
    }

    /// For a continuation that [is plain](super::Captured::is_plain) and never returns: makes its frames, on top
    /// of those of the newest choice point.
    #[inline]
    pub(crate) fn replace_continuation(&mut self, parts: Term) -> Result<()> {
        (self.regs.frame, self.regs.continuation) = (self.choice().frame, self.choice().continuation);
        let frames: SmallVec<[Term; 8]> = ListItems::new(parts).collect();
        frames.into_iter().rev().try_for_each(|frame| self.make_frame(frame, self.choice_level()))
    }

    fn run_or_raise(&mut self, parts: Term, level: Term) -> Step {
        let culprit = Some(plc_ir::functor!("call_continuation", 1));
        self.run_parts(parts, level).unwrap_or_else(|exception| self.raise(exception, culprit).into())
    }

    #[inline]
    fn run_parts(&mut self, parts: Term, level: Term) -> Result<Step> {
        let Some((first, rest)) = parts.as_cons() else {
            return if parts.is_nil() { Ok(Step::Proceed) } else { Err(self.expected("list", parts)) };
        };
        // The debugger keeps levels as terms, and so needs to find this one.
        if !rest.is_nil() || self.control.watch.is_on() {
            REMAINDER.push(self, [level, rest])?;
        }
        match first.args_of(atom!("call")) {
            Some([goal]) => Ok(self.call_goal(goal)),
            None => self.make_frame(first, level).map(|()| Step::Proceed),
        }
    }

    /// Makes a frame the continuation.
    #[inline]
    fn make_frame(&mut self, part: Term, level: Term) -> Result<()> {
        let (points, m) = self.resident::<Points>();
        let lost_choice = points.lost_choice();
        let frame = part.as_compound().filter(|frame| frame.name() == atom!("$cont") && frame.arity() > 0);
        let terms = |frame: Compound| (1..frame.arity()).map(move |index| frame.arg(index));
        let found = frame.and_then(|frame| Some((points.named(frame.arg(0), m)?, terms(frame))));
        match found {
            // SAFETY: the site lists the slots that are filled here, and its code accepts any terms in them.
            Some((Point::Native(point), terms)) if terms.len() == point.terms.len() => unsafe {
                let frame = m.push_frame(point.frame_slots)?;
                let slot = |&slot: &u16| frame_slot(frame, slot.into());
                point.terms.iter().map(slot).zip(terms).for_each(|(slot, term)| slot.write(term.deref()));
                point.levels.iter().map(slot).for_each(|slot| slot.write(level));
                point.choices.iter().map(slot).for_each(|slot| slot.cast::<*mut u64>().write(lost_choice));
                m.regs.continuation = point.site;
            },
            // SAFETY: these are the frame of a clause and its link, with the slots that the code reads. The
            // code stays where it is for as long as the machine.
            Some((Point::Interpreted(end, _), terms)) if terms.len() == end.live_slots.len() => unsafe {
                let frame = m.push_frame(1 + end.slot_count)?;
                address_slot(frame).cast::<Term>().write(level);
                for (&slot, term) in end.live_slots.iter().zip(terms) {
                    variable_slot(frame, slot).write(term.deref());
                }
                m.regs.continuation = &raw const sites::LINKED;
                address_slot(m.push_frame(1)?).write(end.code.as_ptr().cast_mut());
                m.regs.continuation = &raw const sites::RESUME;
            },
            _ => return Err(m.expected("continuation", part)),
        }
        Ok(())
    }
}
