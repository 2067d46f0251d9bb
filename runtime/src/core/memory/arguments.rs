//! Replacing an argument of a term.

use plc_ir::Term;

use crate::core::Core;
use crate::core::error::Result;

#[derive(Clone, Copy)]
pub(crate) enum Replacement {
    UntilBacktracking,
    /// By a copy of the value, which backtracking leaves in place.
    LastingCopy,
    /// The same, without copying.
    LastingLink,
}

impl Core {
    /// Says whether the term has an argument at `position`, which counts from one.
    #[inline(always)]
    pub(crate) fn replace_argument(
        &mut self,
        position: Term,
        term: Term,
        value: Term,
        how: Replacement,
    ) -> Result<bool> {
        let index = self.want_natural(position)?.wrapping_sub(1);
        let compound = self.want_compound(term)?;
        if !self.is_on_heap(term.deref()) {
            return Err(self.permission_error("modify", "constant_term", term));
        } else if index >= compound.arity() {
            return Ok(false);
        }
        let cell = compound.cells().wrapping_add(index);
        if !matches!(how, Replacement::UntilBacktracking) {
            self.prepare_to_keep(cell, value)?;
        }
        let lasting = match how {
            Replacement::UntilBacktracking => {
                // SAFETY: the cell is an argument of a term on the heap.
                let old = unsafe { *cell };
                if old.cell() == cell && old.is_var() {
                    // Other terms may refer to a variable that lives in the cell.
                    return Ok(self.unify(old, value));
                }
                // SAFETY: as above.
                unsafe { self.assign(cell, value) };
                return Ok(true);
            }
            Replacement::LastingCopy => self.lasting_copy(value),
            Replacement::LastingLink => {
                self.make_lasting(value);
                value
            }
        };
        // SAFETY: the cell is an argument of a term on the heap, and the value outlasts failure.
        unsafe { self.assign_for_good(cell, lasting) };
        Ok(true)
    }
}
