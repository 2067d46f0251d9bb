//! What belongs to a program, and not to the engine that runs it.

use std::sync::Arc;

use plc_frontend::ops::OpTable;
use plc_ir::layout::{Dependency, NativeEntry, Waking};
use plc_ir::{Atom, AtomTable};
use plc_store::{Image, Store};

use super::code_maps::CodeMaps;
use super::text::ModuleSyntax;

/// Nothing in here points into an engine's stacks.
pub(crate) struct ProgramState {
    pub atoms: AtomTable,
    pub store: Store,
    /// Those of `user`.
    pub ops: Arc<OpTable>,
    pub module_syntax: ModuleSyntax,
    pub attached: Option<Attached>,
    pub code_maps: CodeMaps,
    /// Whether `reset/3` or a tabled predicate has been called, so that all native code has to be ready for that.
    pub has_suspended: bool,
    /// The addresses of the native sites that continuations may lead to. Their code must not be freed.
    pub pinned_sites: Vec<usize>,
}

/// The code that was compiled ahead, and what it and all units of the JIT are ready for.
#[derive(Clone, Copy)]
pub(crate) struct Attached {
    pub entries: &'static [NativeEntry],
    pub dependencies: &'static [Dependency],
    pub waking: Waking,
    pub checks_calls: bool,
    pub allows_assignment: bool,
    pub may_suspend: bool,
}

impl ProgramState {
    pub(crate) fn over(image: Image) -> ProgramState {
        ProgramState {
            atoms: AtomTable::over(image.atoms()),
            store: Store::new(image),
            ops: OpTable::new(false).into(),
            module_syntax: ModuleSyntax::default(),
            attached: None,
            code_maps: CodeMaps::default(),
            has_suspended: false,
            pinned_sites: Vec::new(),
        }
    }

    pub(crate) fn for_each_atom(&self, mut visit: &mut dyn FnMut(Atom)) {
        self.store.for_each_atom(&mut visit);
        self.ops.changes().iter().for_each(|&(name, ..)| visit(name));
        self.module_syntax.for_each_atom(visit);
    }

    /// About what it has taken beyond its image.
    pub(crate) fn bytes(&self) -> usize {
        self.store.bytes() + self.atoms.dynamic_bytes() + self.module_syntax.bytes()
    }
}
