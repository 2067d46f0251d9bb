//! A clause as data, for `clause/2` and `retract/1`. Running its data instructions is several
//! times quicker than decompiling it, and a head that does not match builds nothing.

use std::mem::MaybeUninit;

use plc_ir::layout::MAX_ARGS;
use plc_ir::program::PredId;
use plc_ir::pvm::{HEADER_WORDS, Op};
use plc_ir::{Compound, Term, atom};
use smallvec::SmallVec;

use super::head::Matched;
use super::{FIXED_WORDS, Thread};
use crate::machine::Machine;

impl Machine {
    /// Unifies the clause in a slot with a head and a body.
    pub(crate) fn unify_clause(&mut self, id: PredId, slot: u32, head: Term, body: Term) -> bool {
        let clause = self.program.store.block(id, slot).clause();
        let Some(head) = head.as_callable().filter(|head| head.functor() == clause.functor()) else {
            let stored = self.clause_at(id, slot);
            return self.unify(stored.head, head) && self.unify(stored.body, body);
        };
        // A built-in may run in a clause whose frame is not linked, so the stack top is not free.
        let sizes = clause.sizes();
        let frame_words = FIXED_WORDS + sizes.slots as usize;
        let mut room = SmallVec::<[u64; 64]>::with_capacity(frame_words + sizes.depth as usize);
        let frame = room.as_mut_ptr().wrapping_add(frame_words);
        let code = clause.words()[HEADER_WORDS..].as_ptr();
        let mut thread = Thread { code, frame, place: head.cells(), waiting: frame.cast() };
        match self.match_head(&mut thread) {
            Matched::No => false,
            Matched::Fact => self.unify(body, atom!("true").into()),
            Matched::Rule => match self.build_conjunction(thread) {
                Some(goals) => self.unify(body, goals),
                None => self.unify_decompiled(id, slot, head, body),
            },
        }
    }

    /// The body, unless it has any control construct but `,`.
    #[inline(never)]
    fn build_conjunction(&mut self, mut thread: Thread) -> Option<Term> {
        let mut arguments = MaybeUninit::<[Term; MAX_ARGS]>::uninit();
        let arguments: *mut Term = arguments.as_mut_ptr().cast();
        let mut goals = SmallVec::<[Term; 8]>::new();
        thread.place = arguments;
        loop {
            let (op, word) = thread.fetch();
            if self.copy_data::<false>(&mut thread, op, word) || self.copy_in_body(&mut thread, op, word) {
                continue;
            }
            match op {
                Op::Call | Op::Depart => {
                    let functor = thread.fetch_functor();
                    let mut goal = functor.name().into();
                    if functor.arity() > 0 {
                        let cells;
                        // SAFETY: the cells are filled next.
                        (goal, cells) = unsafe { self.heap.open_compound(functor) };
                        // SAFETY: the instructions before a call have put each of its arguments.
                        (0..functor.arity())
                            .for_each(|at| unsafe { super::copy_word(arguments.add(at), cells.add(at)) });
                    }
                    goals.push(goal);
                    thread.place = arguments;
                }
                Op::Cut => goals.push(atom!("!").into()),
                Op::Stop => break,
                _ if op == Op::Exit || op.is_shortcut() => {}
                _ => return None,
            }
        }
        goals.iter().rev().copied().reduce(|rest, goal| self.heap.compound(atom!(","), &[goal, rest]))
    }

    #[inline(never)]
    fn unify_decompiled(&mut self, id: PredId, slot: u32, head: Compound, body: Term) -> bool {
        let stored = self.clause_at(id, slot);
        let parameters = stored.head.as_callable().into_iter().flat_map(Compound::args);
        parameters.zip(head.args()).all(|(parameter, argument)| self.unify(parameter, argument))
            && self.unify(stored.body, body)
    }
}
