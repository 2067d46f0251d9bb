//! The clauses of one record of an environment file.

use std::ops::Range;
use std::sync::Arc;

use plc_frontend::pvm::Compiler;
use plc_ir::codec::{Input, Malformed};
use plc_ir::{Atom, Functor, Heap, Term, atom};
use plc_store::{ClauseSupply, Source};

/// A byte of a term never stands for more than this many cells.
const CELLS_PER_BYTE: usize = 3;

#[derive(Clone)]
pub(super) struct SavedClauses {
    pub file: Arc<Vec<u8>>,
    pub bytes: Range<usize>,
    /// The atoms of the file, by their numbers there.
    pub atoms: Arc<[Atom]>,
    pub module: Atom,
    pub functor: Functor,
}

pub(super) struct SavedClause {
    pub head: Term,
    pub body: Term,
    pub source: Option<Source>,
}

#[inline]
pub(super) fn read_atom(atoms: &[Atom], input: &mut Input) -> Result<Atom, Malformed> {
    atoms.get(input.number()? as usize).copied().ok_or(Malformed)
}

impl SavedClauses {
    /// The terms of a clause last only until `visit` returns.
    pub(crate) fn try_for_each<E: From<Malformed>>(
        &self,
        mut visit: impl FnMut(SavedClause) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut heap = Heap::with_capacity(CELLS_PER_BYTE * self.bytes.len());
        let mut input = Input(&self.file[self.bytes.clone()]);
        while !input.0.is_empty() {
            let line = u32::try_from(input.number()?).or(Err(Malformed))?;
            let source = if line == 0 {
                None
            } else {
                Some(Source { file: read_atom(&self.atoms, &mut input)?, line })
            };
            let [head, body] = input.decode(&mut heap, |input| read_atom(&self.atoms, input))?;
            head.as_callable().filter(|head| head.functor() == self.functor).ok_or(Malformed)?;
            visit(SavedClause { head, body, source })?;
            // SAFETY: the heap holds only the clause that has been visited.
            unsafe { heap.set_top(heap.base()) };
        }
        Ok(())
    }
}

impl ClauseSupply for SavedClauses {
    fn supply(self: Box<Self>, add: &mut dyn FnMut(&[u64], Option<Source>)) {
        let mut compiler = Compiler::default();
        // A clause that was saved with a bare variable under `\+` keeps it. Any other has `call/1` there.
        compiler.negation_is_predicate = true;
        let mut compile = |SavedClause { head, body, source }| {
            compiler.clause(self.module, head, body).map(|code| add(code, source)).or(Err(Malformed))
        };
        if self.try_for_each(&mut compile).is_err() {
            // The checksum held, so plc did not write this. A call must not take a part for the whole.
            let heap = &mut Heap::with_capacity(self.functor.arity() + 8);
            let head = heap.most_general_term(self.functor);
            let ball = heap.compound(atom!("error"), &[atom!("system_error").into(), head]);
            _ = compile(SavedClause { head, body: heap.compound(atom!("throw"), &[ball]), source: None });
        }
    }
}
