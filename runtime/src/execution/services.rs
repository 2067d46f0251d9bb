//! Continuations that run Rust code, and built-ins that end in a call.

use plc_ir::Term;
use plc_ir::layout::Site;

use super::Step;
use crate::core::error::Result;
use crate::core::memory::sites::{self, kind};
use crate::core::memory::{frame_at, frame_slot};
use crate::machine::Machine;

/// A site whose frame holds `N` terms.
#[repr(C)]
pub(super) struct Service<const N: usize> {
    site: Site,
    resume: fn(&mut Machine) -> Step,
    /// Whether the first term is a choice point, below which the frames on top of this one may not cut.
    limits_cuts: bool,
}

impl<const N: usize> Service<N> {
    /// `resume` has to begin with [`Service::pop`].
    pub(super) const fn new(resume: fn(&mut Machine) -> Step, limits_cuts: bool) -> Service<N> {
        Service { site: sites::service(N), resume, limits_cuts }
    }

    /// Makes it the continuation.
    #[inline]
    pub(super) fn push(&'static self, m: &mut Machine, terms: [Term; N]) -> Result<()> {
        // SAFETY: the slots that the site lists are filled at once.
        unsafe {
            let frame = m.push_frame(N)?;
            terms.into_iter().enumerate().for_each(|(slot, term)| frame_slot(frame, slot).write(term));
        }
        m.regs.continuation = std::ptr::from_ref(self).cast();
        Ok(())
    }

    /// The terms of `frame`, if `site`, which resumes it, is this one.
    #[inline]
    pub(super) fn terms(&'static self, site: *const Site, frame: *mut u64) -> Option<[Term; N]> {
        // SAFETY: only `push` makes a frame for this site.
        let term = |slot| unsafe { *frame_slot(frame, slot) };
        std::ptr::eq(site.cast(), self).then(|| std::array::from_fn(term))
    }

    /// Leaves the current frame, which is this one's.
    #[inline]
    pub(super) fn pop(&'static self, m: &mut Machine) -> [Term; N] {
        let terms = self.terms(m.regs.continuation, m.regs.frame).expect("this is the continuation");
        // SAFETY: the current frame is valid.
        let frame = unsafe { frame_at(m.regs.frame).read() };
        (m.regs.frame, m.regs.continuation) = (frame.previous, frame.continuation);
        terms
    }
}

impl Machine {
    #[inline(never)]
    pub(super) fn resume_service(&mut self) -> Step {
        // SAFETY: a site of this kind starts a `Service`, whose layout does not depend on its number.
        let service = unsafe { &*self.regs.continuation.cast::<Service<0>>() };
        (service.resume)(self)
    }

    /// Has the running `Reentrant` built-in, which must then succeed, go on with `step`.
    #[inline]
    pub(super) fn end_with(&mut self, step: Step) {
        self.control.last_step = Some(step);
    }

    /// A cut to a level that library code has kept as a term. It may leave the evaluation of a table.
    pub(crate) fn cut_for_library(&mut self, level: Term) {
        self.cut_to(self.reachable_level(level));
        self.residents.unwound_to(self.database.regs.choice as usize);
    }

    /// If that code has since been resumed from a continuation, its cuts reach only as far back as that.
    fn reachable_level(&self, level: Term) -> Term {
        let (mut frame, mut site) = (self.regs.frame, self.regs.continuation);
        while !frame.is_null() && frame as u64 > level.bits() {
            // SAFETY: the chain holds valid frames, each with its site, and ends in null.
            unsafe {
                if (*site).kind == kind::SERVICE && (*site.cast::<Service<0>>()).limits_cuts {
                    let floor = *frame_slot(frame, 0);
                    return if floor.bits() > level.bits() { floor } else { level };
                }
                (frame, site) = ((*frame_at(frame)).previous, (*frame_at(frame)).continuation);
            }
        }
        level
    }
}
