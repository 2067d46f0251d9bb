//! Declarations about predicates.

use plc_ir::{Atom, Functor, Term, atom};
use plc_store::specs::{self, SpecError};
use plc_store::{Kind, Wrapping};

use crate::core::error::Result;
use crate::core::terms::is_acyclic;
use crate::program::Database;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Declaration {
    Dynamic,
    Discontiguous,
    Multifile,
    Transparent,
}

impl Database {
    /// `specs` is an indicator, or a list or conjunction of them. `file` is the one being loaded.
    pub(crate) fn declare(
        &mut self,
        module: Atom,
        specs: Term,
        declaration: Declaration,
        file: Option<Atom>,
    ) -> Result<()> {
        for (module, spec) in self.spec_members(module, specs)? {
            let (module, functor) = self.want_indicator(module, spec)?;
            self.declare_predicate(module, functor, declaration, file)?;
        }
        if declaration == Declaration::Dynamic { self.declare_options(module, specs) } else { Ok(()) }
    }

    /// For the parts of a declaration that are followed by `as`. The other options concern threads and saved states.
    fn declare_options(&mut self, module: Atom, specs: Term) -> Result<()> {
        let mut pending = vec![(module, specs)];
        while let Some((module, specs)) = pending.pop() {
            let (module, specs) = self.strip_module(module, specs)?;
            if let Some(parts) = specs.args_of::<2>(atom!(",")).or_else(|| specs.args_of(atom!("."))) {
                pending.extend(parts.map(|part| (module, part)));
            } else if let Some([specs, options]) = specs.args_of(atom!("as")) {
                let options = self.spec_members(module, options)?;
                let has = |name| options.iter().any(|&(_, option)| self.name_of(option) == Some(name));
                let (is_incremental, is_multifile, is_discontiguous) =
                    (has("incremental") || has("monotonic"), has("multifile"), has("discontiguous"));
                pending.push((module, specs));
                for (module, spec) in self.spec_members(module, specs)? {
                    let (module, functor) = self.want_indicator(module, spec)?;
                    let id = self.define(module, functor)?;
                    let predicate = self.program.store.predicate_mut(id);
                    predicate.is_multifile |= is_multifile;
                    predicate.is_discontiguous |= is_discontiguous;
                    if is_incremental && predicate.wrapping == Wrapping::None {
                        self.program.store.wrap(id, Wrapping::Incremental);
                    }
                }
            }
        }
        Ok(())
    }

    pub(crate) fn declare_predicate(
        &mut self,
        module: Atom,
        functor: Functor,
        declaration: Declaration,
        file: Option<Atom>,
    ) -> Result<()> {
        let id = self.define(module, functor)?;
        let predicate = self.program.store.predicate(id);
        match (declaration, predicate.kind) {
            (Declaration::Dynamic, Kind::Static) if self.is_iso() && predicate.clause_count() > 0 => {
                return Err(self.predicate_error("modify", "static_procedure", id));
            }
            (Declaration::Dynamic, _) => {
                self.unseal(id)?;
                self.program.store.set_kind(id, Kind::Dynamic);
                let predicate = self.program.store.predicate_mut(id);
                predicate.file = predicate.file.or(file);
                predicate.stays_dynamic = true;
            }
            (Declaration::Transparent, _) if !predicate.is_transparent => {
                self.unseal(id)?;
                self.program.store.make_transparent(id);
            }
            (Declaration::Transparent, _) => {}
            (_, Kind::Undefined) => self.program.store.set_kind(id, Kind::Static),
            _ => {}
        }
        let predicate = self.program.store.predicate_mut(id);
        predicate.is_discontiguous |= declaration == Declaration::Discontiguous;
        predicate.is_multifile |= declaration == Declaration::Multifile;
        Ok(())
    }

    /// `specs` is a head such as `maplist(1, ?)`, or a list or conjunction of them. Each is kept as
    /// the note `'$meta_predicate'(Head, Module)`.
    pub(crate) fn declare_meta(&mut self, module: Atom, specs: Term) -> Result<()> {
        for (module, spec) in self.spec_members(module, specs)? {
            let head = self.want_callable(spec)?;
            if head.args().any(Term::is_var) {
                return Err(self.instantiation_error());
            }
            let id = self.define(module, head.functor())?;
            let meta_args = specs::meta_args(head);
            if self.program.store.predicate(id).meta_args != meta_args {
                self.unseal(id)?;
                self.program.store.set_meta_args(id, meta_args);
            }
            let any_modes = if head.arity() == 0 { spec } else { self.heap.skeleton(head.functor()) };
            let [earlier, note] = [any_modes, spec]
                .map(|head| self.heap.compound(atom!("$meta_predicate"), &[head, module.into()]));
            self.remove_notes(earlier);
            self.add_note(note)?;
        }
        Ok(())
    }

    pub(crate) fn spec_members(&mut self, module: Atom, specs: Term) -> Result<Vec<(Atom, Term)>> {
        if !is_acyclic(specs) {
            return Err(self.spec_error(SpecError::Cyclic));
        }
        self.check_unfolded_size(specs)?;
        specs::members(module, specs).map_err(|error| self.spec_error(error))
    }
}
