//! Which slots of an interpreted clause the collector must trace.

use plc_ir::Term;
use plc_ir::layout::Site;
use plc_ir::pvm::{Op, Word};

use crate::core::memory::sites::{self, follow_link, variable_slot};

/// Finds live slots by reading the code ahead. Keep one for no longer than a collection.
#[derive(Default)]
pub(crate) struct LiveSlots {
    /// By a hash: a return address and its live slots. A deep recursion repeats a few of them.
    known: [(usize, Vec<usize>); 16],
    /// Those that the scan under way has found.
    live: Vec<usize>,
    /// For each slot, the last scan that met it.
    met: Vec<u64>,
    scan: u64,
}

impl LiveSlots {
    /// The slots that are live at the start of some code, which ends with `Stop`.
    pub(crate) fn of(code: &[u64]) -> Vec<usize> {
        assert!(code.last().is_some_and(|&last| Word(last).op() == Op::Stop));
        let mut slots = LiveSlots::default();
        slots.scan(code.as_ptr());
        slots.live
    }

    /// Visits the terms that a runtime continuation needs. They lie in the frame *before* `frame`,
    /// which other continuations may share.
    pub(crate) fn for_each_slot(
        &mut self,
        site: *const Site,
        frame: *mut u64,
        mut visit: impl FnMut(*mut Term),
    ) {
        if site != &raw const sites::RESUME {
            return;
        }
        let (frame, code) = follow_link(frame);
        let index = code.addr() / size_of::<u64>() % self.known.len();
        if self.known[index].0 != code.addr() {
            self.scan(code);
            self.known[index].0 = code.addr();
            std::mem::swap(&mut self.known[index].1, &mut self.live);
        }
        self.known[index].1.iter().for_each(|&slot| visit(variable_slot(frame, slot)));
    }

    /// A slot is live if the code ahead reads it before setting it. Reading the branches in turn
    /// is exact, because the instruction that sets a slot is on every path to those that read it.
    fn scan(&mut self, mut code: *const u64) {
        self.live.clear();
        self.scan += 1;
        let mut last_branch = code;
        loop {
            // SAFETY: `code` starts an instruction of a running clause, which ends with `Stop`.
            let word = Word(unsafe { *code });
            let target = code.wrapping_add(word.long());
            let is_only_path = code >= last_branch;
            code = code.wrapping_add(word.width());
            match word.op() {
                Op::Var => self.meet(word.long(), true),
                Op::FirstVar | Op::FirstVarArg | Op::InitVar => self.meet(word.long(), false),
                Op::Or | Op::If | Op::SoftIf | Op::Not => last_branch = last_branch.max(target),
                Op::Else if is_only_path => code = target,
                Op::Exit | Op::Depart if is_only_path => return,
                Op::Stop => return,
                _ => {}
            }
        }
    }

    fn meet(&mut self, slot: usize, is_read: bool) {
        if self.met.len() <= slot {
            self.met.resize(slot + 1, 0);
        }
        if std::mem::replace(&mut self.met[slot], self.scan) != self.scan && is_read {
            self.live.push(slot);
        }
    }
}
