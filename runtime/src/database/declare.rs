//! Declarations about predicates.

use plc_ir::{Atom, Functor, Term, atom};

use crate::error::Result;
use crate::machine::Machine;
use crate::store::Kind;
use crate::store::specs::{self, SpecError};
use crate::terms::is_acyclic;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Declaration {
    Dynamic,
    Discontiguous,
    Multifile,
}

impl Machine {
    /// `specs` is an indicator, or a list or conjunction of them.
    pub fn declare(&mut self, module: Atom, specs: Term, declaration: Declaration) -> Result<()> {
        for (module, spec) in self.spec_members(module, specs)? {
            let (module, functor) = self.want_indicator(module, spec)?;
            self.declare_predicate(module, functor, declaration)?;
        }
        Ok(())
    }

    pub fn declare_predicate(
        &mut self,
        module: Atom,
        functor: Functor,
        declaration: Declaration,
    ) -> Result<()> {
        let id = self.define(module, functor)?;
        let predicate = self.store.predicate(id);
        match (declaration, predicate.kind) {
            (Declaration::Dynamic, Kind::Static) if self.is_iso() && predicate.clause_count() > 0 => {
                return Err(self.predicate_error("modify", "static_procedure", id));
            }
            (Declaration::Dynamic, _) => {
                self.unseal(id)?;
                self.store.set_kind(id, Kind::Dynamic);
                let predicate = self.store.predicate_mut(id);
                predicate.file = predicate.file.or(self.loader.source_file());
                predicate.stays_dynamic = true;
            }
            (_, Kind::Undefined) => self.store.set_kind(id, Kind::Static),
            _ => {}
        }
        let predicate = self.store.predicate_mut(id);
        predicate.is_discontiguous |= declaration == Declaration::Discontiguous;
        predicate.is_multifile |= declaration == Declaration::Multifile;
        Ok(())
    }

    /// `specs` is a head such as `maplist(1, ?)`, or a list or conjunction of them. Each is kept as
    /// the note `'$meta_predicate'(Head, Module)`.
    pub fn declare_meta(&mut self, module: Atom, specs: Term) -> Result<()> {
        for (module, spec) in self.spec_members(module, specs)? {
            let head = self.want_callable(spec)?;
            if head.args().any(Term::is_var) {
                return Err(self.instantiation_error());
            }
            let id = self.define(module, head.functor())?;
            let meta_args = specs::meta_args(head);
            if self.store.predicate(id).meta_args != meta_args {
                self.unseal(id)?;
                self.store.set_meta_args(id, meta_args);
            }
            let any_modes = if head.arity() == 0 { spec } else { self.heap.skeleton(head.functor()) };
            let [earlier, note] = [any_modes, spec]
                .map(|head| self.heap.compound(atom!("$meta_predicate"), &[head, module.into()]));
            self.remove_notes(earlier);
            self.add_note(note)?;
        }
        Ok(())
    }

    pub fn spec_members(&mut self, module: Atom, specs: Term) -> Result<Vec<(Atom, Term)>> {
        let members = if is_acyclic(specs) { specs::members(module, specs) } else { Err(SpecError::Cyclic) };
        members.map_err(|error| self.spec_error(error))
    }
}
