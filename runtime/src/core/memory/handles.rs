//! Roots for Rust code that holds terms while Prolog runs.

use plc_ir::Term;

use crate::core::Core;

/// A term that survives collections, though not backtracking to before it was made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Handle(usize);

impl Core {
    pub(crate) fn root(&mut self, term: Term) -> Handle {
        self.memory.handles.push(term);
        Handle(self.memory.handles.len() - 1)
    }

    pub(crate) fn rooted(&self, handle: Handle) -> Term {
        self.memory.handles[handle.0]
    }

    pub(crate) fn rooted_terms(&self) -> &[Term] {
        &self.memory.handles
    }

    /// Releases `handle` and every later one, and returns its term.
    pub(crate) fn unroot(&mut self, handle: Handle) -> Term {
        let term = self.rooted(handle);
        self.memory.handles.truncate(handle.0);
        term
    }
}
