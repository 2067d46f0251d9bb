//! Keeping programs from the predicates that are internal to the library.
//!
//! A module of the program does not see them. With a library's module in front they could still be
//! named, so no goal term may call one, and no clause that is compiled at run time.

use plc_ir::pvm::{Clause, Instr, Procedure};

use crate::core::error::{Exception, Result};
use crate::program::Database;

impl Database {
    /// Looks through the code that was compiled last.
    #[inline]
    pub(crate) fn refuse_internal_calls(&mut self) -> Result<()> {
        if self.compiler.has_qualified_call() { self.search_for_internal_calls() } else { Ok(()) }
    }

    fn search_for_internal_calls(&mut self) -> Result<()> {
        let calls =
            Clause::from_words(self.compiler.words()).instructions().filter_map(|(_, instr)| match instr {
                Instr::Call(goal) | Instr::Depart(goal) => Some(goal),
                _ => None,
            });
        // A module that does not exist yet may turn out to be a library's.
        let is_suspect = |goal: &Procedure| {
            self.program.atoms.name(goal.functor.name()).starts_with('$')
                && (self.program.store.is_library_module(goal.module)
                    || self.program.store.module(goal.module).is_none())
        };
        for goal in calls.filter(is_suspect).collect::<Vec<_>>() {
            let found = self.find_predicate(plc_ir::atom!("system"), goal.functor);
            if let Some(id) = found.filter(|&id| self.program.store.predicate(id).is_internal) {
                return Err(self.internal_call_error(id));
            }
        }
        Ok(())
    }

    #[cold]
    pub(crate) fn internal_call_error(&mut self, id: plc_ir::program::PredId) -> Exception {
        self.predicate_error("access", "private_procedure", id)
    }
}
