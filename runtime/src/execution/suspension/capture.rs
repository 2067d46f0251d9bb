//! Copying frames into a continuation.

use plc_ir::layout::Site;
use plc_ir::{Functor, Term, atom};
use smallvec::SmallVec;

use super::RESET;
use super::clause_ends::Duty;
use super::points::{Point, Points};
use super::resume::REMAINDER;
use crate::core::Core;
use crate::core::error::{Exception, Result};
use crate::core::memory::sites::{self, FIRST_ARGUMENT_SLOT, follow_link, kind, variable_slot};
use crate::core::memory::{choice_at, choice_slot, frame_at, frame_slot};
use crate::core::terms::ListItems;
use crate::machine::Machine;

pub(crate) struct Captured {
    pub parts: Term,
    /// Whether it is only frames, which cut nothing that was there before they went on. They can then
    /// be made all at once, and a choice point may be put on top of them.
    pub is_plain: bool,
}

/// Why frames cannot be captured.
const NO_RESET: &str = "no matching reset/3 call";
const IN_QUERY: &str = "a continuation cannot reach through a built-in that calls a goal";
const IN_BAG: &str = "a continuation cannot reach through findall/3 or its like";
const IN_TABLE: &str = "a continuation cannot reach out of a tabled call";
const IN_SCOPE: &str = "a continuation cannot reach through a limit, a redirection or a transaction";
const IN_OLD_CODE: &str = "native code that was not compiled for continuations is running";

/// A walk from the current frame outwards.
struct Walk<'m> {
    points: &'m mut Points,
    m: &'m mut Core,
    /// The next frame, and the site that resumes it.
    frame: *mut u64,
    site: *const Site,
    /// The innermost `catch/3` that has not been passed.
    handler: Term,
    parts: SmallVec<[Term; 8]>,
    /// The parts that follow those. A continuation that was being resumed shares what is left of it.
    tail: Term,
    is_plain: bool,
}

#[inline(always)]
fn frame_term(m: &mut Core, name: Term, terms: impl ExactSizeIterator<Item = Term>) -> Term {
    // SAFETY: the name and the terms fill the cells.
    unsafe {
        let (part, cells) = m.heap.open_compound(Functor::new(atom!("$cont"), 1 + terms.len()));
        cells.write(name);
        terms.enumerate().for_each(|(index, term)| cells.add(1 + index).write(term));
        part
    }
}

impl Walk<'_> {
    #[inline]
    fn new(machine: &mut Machine) -> Walk<'_> {
        let (handler, is_plain) = (machine.handler_level(), !machine.control.watch.is_on());
        let (points, m) = machine.resident();
        let (frame, site) = (m.regs.frame, m.regs.continuation);
        Walk { points, m, frame, site, handler, parts: SmallVec::new(), tail: Term::NIL, is_plain }
    }

    /// Where the next frame lies, or for a link that of its clause.
    #[inline]
    fn depth(&self) -> usize {
        if self.site == &raw const sites::RESUME {
            follow_link(self.frame).0 as usize
        } else {
            self.frame as usize
        }
    }

    #[inline]
    fn leave(&mut self, frame: *mut u64) {
        // SAFETY: it is a frame of the chain.
        let frame = unsafe { frame_at(frame).read() };
        (self.frame, self.site) = (frame.previous, frame.continuation);
    }

    #[inline]
    fn flush_tail(&mut self) {
        if self.tail != Term::NIL {
            self.parts.extend(ListItems::new(std::mem::replace(&mut self.tail, Term::NIL)));
        }
    }

    #[inline]
    fn list(&mut self) -> Term {
        let tail = std::mem::replace(&mut self.tail, Term::NIL);
        let mut list = tail;
        while let Some(part) = self.parts.pop() {
            list = self.m.heap.cons(part, list);
        }
        list
    }

    /// Makes all the parts so far the goal of `catch/3` or `reset/3`.
    fn enclose(&mut self, name: plc_ir::Atom, second: Term, third: Term) {
        let inner = [self.list()];
        let inner = self.m.heap.compound(atom!("call_continuation"), &inner);
        let goal = self.m.heap.compound(name, &[inner, second, third]);
        let goal = self.m.heap.compound(atom!(":"), &[atom!("system").into(), goal]);
        self.parts.push(self.m.heap.compound(atom!("call"), &[goal]));
        self.is_plain = false;
    }

    /// Takes in the next frame.
    #[inline]
    fn step(&mut self) -> std::result::Result<(), &'static str> {
        // SAFETY: every frame is resumed by a site.
        let site = unsafe { &*self.site };
        let (index, frame) = match site.kind {
            kind::NATIVE if site.is_resumable => {
                // SAFETY: that has just been checked.
                (unsafe { self.points.of_site(self.site, self.m) }, self.frame)
            }
            kind::NATIVE => return Err(IN_OLD_CODE),
            kind::RESUME => {
                let (frame, code) = follow_link(self.frame);
                if code == sites::AFTER_LAST_CALL.as_ptr() {
                    self.leave(frame);
                    return Ok(());
                }
                // SAFETY: a link leads to an instruction of a running rule.
                (unsafe { self.points.of_code(code) }, frame)
            }
            _ => return self.step_over_service(),
        };
        self.leave(frame);
        let name = Points::name(index, self.m);
        // SAFETY: a point lists slots that are live in its frame.
        let part = unsafe {
            match self.points.get(index) {
                Point::Native(point) => {
                    self.is_plain &= point.levels.is_empty();
                    frame_term(self.m, name, point.terms.iter().map(|&slot| *frame_slot(frame, slot.into())))
                }
                Point::Interpreted(end, _) => {
                    self.is_plain &= !end.has_cut;
                    let terms = end.live_slots.iter().map(|&slot| *variable_slot(frame, slot));
                    if end.duty != Duty::None {
                        return self.relieve(end.duty, &terms.collect::<Vec<_>>());
                    }
                    frame_term(self.m, name, terms)
                }
            }
        };
        self.flush_tail();
        self.parts.push(part);
        Ok(())
    }

    #[inline]
    fn step_over_service(&mut self) -> std::result::Result<(), &'static str> {
        if let Some([_, parts]) = REMAINDER.terms(self.site, self.frame) {
            self.flush_tail();
            self.tail = parts.deref();
            self.is_plain &= self.tail == Term::NIL;
        } else if let Some([ball, continuation, _]) = RESET.terms(self.site, self.frame) {
            self.enclose(atom!("reset"), ball, continuation);
        } else {
            return Err(IN_QUERY);
        }
        self.leave(self.frame);
        Ok(())
    }

    /// For a frame that has just been left, and cannot be copied.
    #[cold]
    fn relieve(&mut self, duty: Duty, live: &[Term]) -> std::result::Result<(), &'static str> {
        let undoes = |term: &Term| {
            let handler = term.as_compound().filter(|handler| handler.arity() == 4);
            handler.is_some_and(|handler| handler.arg(2).as_atom() == Some(atom!("true")))
        };
        match (duty, live) {
            (Duty::Catch, &[outer]) if self.handler != Term::small(0) => {
                let choice = self.handler.bits() as *mut u64;
                // SAFETY: the handler is a live choice point.
                let record = unsafe { &*choice_at(choice) };
                if record.alternative != &raw const sites::NEXT_CLAUSE || record.frame != self.frame {
                    return Err(IN_OLD_CODE);
                }
                // SAFETY: it is among the clauses of `catch/3`, and so has the three arguments.
                let [catcher, recovery] =
                    [1, 2].map(|at| unsafe { *choice_slot(choice, FIRST_ARGUMENT_SLOT + at) });
                self.enclose(atom!("catch"), catcher, recovery);
                self.handler = outer.deref();
                Ok(())
            }
            // The handler stays with its choice point.
            (Duty::Cleanup, _) if !live.iter().any(undoes) => Ok(()),
            (Duty::Note, _) => Ok(()),
            _ => Err(IN_SCOPE),
        }
    }
}

impl Machine {
    /// Returns from the innermost `reset/3` that takes `ball`, and says whether its arguments unify.
    pub(crate) fn shift(&mut self, ball: Term) -> Result<bool> {
        let (fence, open_bags) = (self.residents.fence(), self.open_bags());
        let mut walk = Walk::new(self);
        let found = loop {
            if let Some([wanted, continuation, bags]) = RESET.terms(walk.site, walk.frame)
                && walk.m.unify_or_undo(wanted, ball)
            {
                break match bags.as_small() == Some(open_bags as i64) {
                    _ if (walk.frame as usize) < fence => Err(IN_TABLE),
                    true => Ok(continuation),
                    false => Err(IN_BAG),
                };
            }
            if let Err(obstacle) = walk.step() {
                break Err(if [IN_QUERY, IN_OLD_CODE].contains(&obstacle) { NO_RESET } else { obstacle });
            }
        };
        let continuation = found.map_err(|obstacle| no_continuation(walk.m, ball, obstacle))?;
        let parts = [walk.list()];
        walk.leave(walk.frame);
        let Walk { frame, site, handler, .. } = walk;
        (self.regs.frame, self.regs.continuation) = (frame, site);
        if handler != self.handler_level() {
            self.set_handler(handler);
        }
        let captured = self.heap.compound(atom!("call_continuation"), &parts);
        Ok(self.unify(continuation, captured))
    }

    /// The frames that are newer than the choice point at `fence`, below which `bags` were open. They stay
    /// where they are. An error says why there is no such continuation.
    #[inline]
    pub(crate) fn capture_above(
        &mut self,
        fence: usize,
        bags: usize,
    ) -> std::result::Result<Captured, &'static str> {
        if self.open_bags() != bags {
            return Err(IN_BAG);
        }
        let mut walk = Walk::new(self);
        while walk.depth() > fence {
            walk.step()?;
        }
        Ok(Captured { parts: walk.list(), is_plain: walk.is_plain })
    }
}

#[cold]
fn no_continuation(m: &mut Core, ball: Term, obstacle: &str) -> Exception {
    let error = m.existence_error("reset", ball);
    m.explained(error, obstacle)
}
