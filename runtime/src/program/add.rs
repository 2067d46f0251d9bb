//! Adding clauses, from a file or by `assert`.

use plc_frontend::pvm::CompileError;
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term};
use plc_store::specs::{Parts, SpecError};
use plc_store::{ClauseRef, Kind, Position, Source};

use crate::core::error::{Exception, Result};
use crate::program::Database;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Origin {
    /// The predicate must be dynamic, or becomes so.
    Assert,
    /// An undefined predicate becomes static.
    Source { file: Atom, line: u32 },
}

impl Database {
    /// Compiles and stores a clause that was given in `module`.
    pub(crate) fn add_clause(
        &mut self,
        module: Atom,
        clause: Term,
        position: Position,
        origin: Origin,
    ) -> Result<ClauseRef> {
        let parts = Parts::of_clause(module, clause).map_err(|error| self.spec_error(error))?;
        let mut body = parts.local_body(&mut self.heap);
        if body != parts.body && self.is_transparent(parts.module, parts.functor) {
            self.note_foreign_rule(parts.module, parts.functor)?;
            // This tells the module of the clause from one that a goal has in front of it.
            body = self.heap.compound(plc_ir::atom!(":"), &[parts.module.into(), body]);
        }
        self.configure_compiler();
        match self.compiler.clause(parts.module, parts.head, body) {
            Ok(_) => self.refuse_internal_calls()?,
            Err(CompileError::NotCallable(_)) => return Err(self.type_error("callable", parts.body)),
            Err(error) => return Err(self.clause_error(error)),
        }
        if self.program.store.bytes() > self.memory.clause_limit {
            return Err(Exception::Resource("memory"));
        }
        self.io.hold_more(size_of_val(self.compiler.words()));
        let code = self.compiler.words();
        let source = match origin {
            Origin::Assert => None,
            Origin::Source { file, line } => Some(Source { file, line }),
        };
        let open = self.program.store.resolved(parts.module, parts.functor).filter(|&id| {
            let predicate = self.program.store.predicate(id);
            let is_loading = source.is_some() && predicate.kind == Kind::Static && !predicate.is_sealed;
            predicate.module == parts.module
                && predicate.relation.is_none()
                && (predicate.kind == Kind::Dynamic || is_loading)
        });
        if let Some(id) = open {
            return Ok(self.io.program.store.add(id, code, source, position));
        }
        let code = code.to_vec();
        if let Some([left, body]) =
            parts.head.args_of(plc_ir::atom!("=>")).filter(|_| self.has_matching_rules(module))
        {
            let rule = self.matching_clause(parts.module, left, body)?;
            let added = self.add_clause(parts.module, rule, position, origin)?;
            let (owner, no_match) = self.renew_no_match_clause(added);
            return self.add_clause(owner, no_match, Position::Last, origin).map(|_| added);
        }
        let id = match origin {
            _ if self.is_unadopted_relation(parts.module, parts.functor) => {
                self.adopt_relation(parts.module, parts.functor)?
            }
            Origin::Assert => self.define_dynamic(parts.module, parts.functor)?,
            Origin::Source { .. } => self.define_for_loading(parts.module, parts.functor)?,
        };
        if self.program.store.predicate(id).relation.is_some() {
            return self.add_to_relation(id, parts.head, body, position);
        }
        // This lets the next clause take the short way.
        self.resolve(parts.module, parts.functor);
        Ok(self.program.store.add(id, &code, source, position))
    }

    /// From now on even the calls from its own module go through a copy.
    fn note_foreign_rule(&mut self, module: Atom, functor: Functor) -> Result<()> {
        let id = self.program.store.lookup(module, functor);
        if let Some(id) = id.filter(|&id| !self.program.store.predicate(id).has_foreign_rule) {
            self.unseal(id)?;
            self.program.store.predicate_mut(id).has_foreign_rule = true;
            self.program.store.make_transparent(id);
        }
        Ok(())
    }

    fn is_transparent(&self, module: Atom, functor: Functor) -> bool {
        self.program
            .store
            .lookup(module, functor)
            .is_some_and(|id| self.program.store.predicate(id).takes_context())
    }

    #[inline]
    pub(crate) fn configure_compiler(&mut self) {
        self.compiler.word_limit = self.memory.limit() / size_of::<u64>();
        self.compiler.negation_is_predicate = self.flags.iso;
    }

    /// The predicate that `assert` changes: the module's own or an imported one, made if need be.
    pub(crate) fn define_dynamic(&mut self, module: Atom, functor: Functor) -> Result<PredId> {
        let known = self.program.store.lookup(module, functor).filter(|&id| {
            let predicate = self.program.store.predicate(id);
            predicate.kind == Kind::Dynamic || (predicate.is_defined() && !predicate.is_library)
        });
        let id = known.map_or_else(|| self.define(module, functor), Ok)?;
        match self.program.store.predicate(id).kind {
            Kind::Dynamic => {}
            Kind::Undefined => self.program.store.set_kind(id, Kind::Dynamic),
            _ => return Err(self.predicate_error("modify", "static_procedure", id)),
        }
        Ok(id)
    }

    /// The module's own predicate, if a source file may change it.
    fn define_for_loading(&mut self, module: Atom, functor: Functor) -> Result<PredId> {
        let id = self.define(module, functor)?;
        self.unseal(id)?;
        if !self.program.store.predicate(id).is_defined() {
            self.program.store.set_kind(id, Kind::Static);
        }
        Ok(id)
    }

    #[cold]
    pub(crate) fn clause_error(&mut self, error: CompileError) -> Exception {
        match error {
            CompileError::UnboundHead => self.instantiation_error(),
            CompileError::NotCallable(culprit) => self.type_error("callable", culprit),
            CompileError::TooManyArguments => self.spec_error(SpecError::ArityTooLarge),
            CompileError::Cyclic => self.spec_error(SpecError::Cyclic),
            CompileError::TooLarge => Exception::Resource("memory"),
        }
    }
}
