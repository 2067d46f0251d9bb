//! The depth of calls, for `call_with_depth_limit/3`.
//!
//! The global variable `'$depth'` holds the innermost limit, as `'$depth'(Level, Limit, Deepest)`. A call raises
//! the level, and leaves a frame that puts it back. Backtracking puts it back by the trail.

use plc_ir::pvm::{Op, Word};
use plc_ir::{Term, atom, functor};

use crate::core::error::Result;
use crate::machine::Machine;

/// The code of that frame, whose one slot holds the level.
static RETURN_TO_LEVEL: [u64; 4] = [
    Word::new(Op::Var, 0, 0).0,
    Word::new(Op::Depart, 0, atom!("system").index()).0,
    functor!("$depth_level", 1).bits(),
    Word::new(Op::Stop, 0, 0).0,
];

impl Machine {
    pub(crate) fn new_depth_limit(&mut self, limit: i64) -> Term {
        self.heap.compound(atom!("$depth"), &[0, limit, 0].map(Term::small))
    }

    /// The cells of the innermost limit, and the numbers in them.
    #[inline(always)]
    fn depth_limit(&self) -> Option<(*mut Term, [i64; 3])> {
        let term = self.memory.globals.get(atom!("$depth"))?.deref();
        let [level, limit, deepest] = term.args_of(atom!("$depth")).filter(|_| self.is_on_heap(term))?;
        Some((term.as_compound()?.cells(), [level.as_small()?, limit.as_small()?, deepest.as_small()?]))
    }

    /// Says whether the call that is about to be made is within the limit.
    #[inline(always)]
    pub(super) fn go_deeper(&mut self, is_builtin: bool) -> Result<bool> {
        let Some((cells, [level, limit, deepest])) = self.depth_limit() else { return Ok(true) };
        let depth = level.saturating_add(1).min(1 << 56);
        // SAFETY: these are the cells of a live term, and each gets a small integer.
        unsafe {
            if depth > deepest {
                self.assign_for_good(cells.add(2), Term::small(depth));
            }
            if depth <= limit && !is_builtin {
                self.continue_first_with(&RETURN_TO_LEVEL, Term::small(level))?;
                self.assign(cells, Term::small(depth));
            }
        }
        Ok(depth <= limit)
    }

    pub(crate) fn set_depth_level(&mut self, level: i64) {
        if let Some((cells, _)) = self.depth_limit() {
            // SAFETY: it is the first cell of a live term.
            unsafe { self.assign(cells, Term::small(level)) };
        }
    }
}
