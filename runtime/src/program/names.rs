//! From names to predicates, for calling them and for defining them.

use plc_ir::effects::Effect;
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom, functor};
use plc_store::specs::{self, SpecError};
use plc_store::{BuiltinEntry, Kind, Position};

use crate::core::error::{Exception, Result};
use crate::program::Database;

/// What the compilers treat as syntax, whatever the store says.
const CONTROL: [Functor; 8] = [
    functor!(",", 2),
    functor!(";", 2),
    functor!("->", 2),
    functor!("*->", 2),
    functor!("\\+", 1),
    functor!("!", 0),
    functor!("true", 0),
    functor!("fail", 0),
];

impl Database {
    /// What a goal in `module` calls. If nothing is defined, that is an undefined predicate.
    #[inline(always)]
    pub(crate) fn resolve(&mut self, module: Atom, functor: Functor) -> PredId {
        self.program.store.resolved(module, functor).unwrap_or_else(|| self.resolve_afresh(module, functor))
    }

    /// As [`Database::resolve`], but a name that nothing defines leaves no trace.
    #[inline]
    pub(crate) fn find_predicate(&mut self, module: Atom, functor: Functor) -> Option<PredId> {
        match self.program.store.resolved(module, functor) {
            Some(id) => self.program.store.predicate(id).is_defined().then_some(id),
            None => {
                let builtin = self.builtin_entry(functor);
                self.program.store.find(module, functor, builtin)?;
                Some(self.resolve_afresh(module, functor))
            }
        }
    }

    /// The module's own predicate of this name, to be given clauses or properties. It may still be
    /// undefined.
    pub(crate) fn define(&mut self, module: Atom, functor: Functor) -> Result<PredId> {
        if self.is_protected(module, functor) {
            let culprit = self.indicator(functor);
            return Err(self.permission_error("modify", "static_procedure", culprit));
        }
        let own = self.program.store.lookup(module, functor).map(|id| self.program.store.predicate(id));
        if !own.is_some_and(|own| own.module == module && own.is_defined()) {
            self.prepare_to_hide(module, functor)?;
        }
        self.hold_more(512);
        Ok(self.program.store.own(module, functor))
    }

    /// The innermost module of `M:Term`, and the dereferenced term inside.
    #[inline(always)]
    pub(crate) fn strip_module(&mut self, module: Atom, term: Term) -> Result<(Atom, Term)> {
        specs::strip_module(module, term).map_err(|error| self.spec_error(error))
    }

    /// `Name/Arity` or `Name//Arity`, with or without a module.
    pub(crate) fn want_indicator(&mut self, module: Atom, term: Term) -> Result<(Atom, Functor)> {
        specs::indicator(module, term).map_err(|error| self.spec_error(error))
    }

    /// `Name/Arity`, with the module unless that is `user` or `system`.
    pub(crate) fn predicate_indicator(&mut self, id: PredId) -> Term {
        let (module, functor) =
            (self.program.store.predicate(id).module, self.program.store.predicate(id).functor);
        let indicator = self.indicator(functor);
        if [atom!("user"), atom!("system")].contains(&module) {
            return indicator;
        }
        self.heap.compound(atom!(":"), &[module.into(), indicator])
    }

    #[cold]
    pub(crate) fn predicate_error(&mut self, action: &str, kind: &str, id: PredId) -> Exception {
        let culprit = self.predicate_indicator(id);
        self.permission_error(action, kind, culprit)
    }

    #[cold]
    pub(crate) fn spec_error(&mut self, error: SpecError) -> Exception {
        match error {
            SpecError::Expected(kind, culprit) => self.expected(kind, culprit),
            SpecError::NegativeArity(arity) => self.domain_error("not_less_than_zero", arity),
            SpecError::ArityTooLarge if self.is_iso() => self.representation_error("max_arity"),
            SpecError::ArityTooLarge => self.representation_error("max_procedure_arity"),
            SpecError::Cyclic => self.representation_error("cyclic_term"),
        }
    }

    /// Whether a program may take the predicate's name for one of its own.
    pub(crate) fn is_replaceable(&self, id: PredId) -> bool {
        let predicate = self.program.store.predicate(id);
        predicate.is_library && !predicate.is_iso && predicate.kind != Kind::Dynamic
    }

    /// Whether a goal that means this predicate now may come to mean another.
    pub(crate) fn can_be_hidden(&self, id: PredId) -> bool {
        let predicate = self.program.store.predicate(id);
        !predicate.is_library
            || !predicate.is_iso && !self.program.atoms.name(predicate.functor.name()).starts_with('$')
    }

    /// A hook that the library declares is the program's once it has given it a clause.
    pub(crate) fn is_own(&self, id: PredId) -> bool {
        let predicate = self.program.store.predicate(id);
        let is_filled_hook = || predicate.module == plc_ir::atom!("user") && predicate.clause_count() > 0;
        predicate.is_defined() && (!predicate.is_library || is_filled_hook())
    }

    /// What a built-in declares. Those of other predicates follow from their clauses.
    pub(crate) fn effects(&self, id: PredId) -> &'static [Effect] {
        if let Kind::Builtin(number) = self.program.store.predicate(id).kind {
            self.builtins.get(number).map_or(&[], |builtin| builtin.effects)
        } else {
            &[]
        }
    }

    pub(crate) fn is_control(functor: Functor) -> bool {
        CONTROL.contains(&functor)
    }

    /// Frees the name of a library module for a module of the program. The library's goes on working.
    pub(crate) fn hide_library_module(&mut self, name: Atom) {
        if name != atom!("system") && self.program.store.module(name).is_some_and(|module| module.is_library)
        {
            let hidden = format!("${}", self.program.atoms.name(name));
            let hidden = self.program.atoms.intern(&hidden);
            self.program.store.rename_module(name, hidden);
            for (.., id) in self.program.store.names(|module, _| module == hidden) {
                self.recompile(id);
            }
        }
    }

    /// Compiles the clauses again, since each goal names the module in which it was compiled.
    fn recompile(&mut self, id: PredId) {
        let module = self.program.store.predicate(id).module;
        for (slot, source) in self.clause_slots(id) {
            let clause = self.clause_at(id, slot);
            let code = self.compiler.clause(module, clause.head, clause.body).expect("it compiled before");
            self.io.program.store.add(id, code, source, Position::Last);
            self.erase_clause(id, slot);
        }
    }

    fn is_protected(&mut self, module: Atom, functor: Functor) -> bool {
        let builtin = self.builtin_entry(functor);
        let supplied = self.program.store.find(atom!("system"), functor, builtin);
        let is_reserved = supplied.map(|id| self.program.store.predicate(id)).is_some_and(|supplied| {
            supplied.is_iso || (module == atom!("system") && matches!(supplied.kind, Kind::Builtin(_)))
        });
        is_reserved || Database::is_control(functor) || self.is_iso() && functor == functor!(":-", 2)
    }

    #[cold]
    fn resolve_afresh(&mut self, module: Atom, functor: Functor) -> PredId {
        if self.relations.is_some() && self.is_unadopted_relation(module, functor) {
            // If the database refuses, the call finds no predicate, and an assert reports why.
            _ = self.adopt_relation(module, functor);
        }
        self.hold_more(512);
        let builtin = self.builtin_entry(functor);
        self.program.store.resolve(module, functor, builtin)
    }

    fn builtin_entry(&self, functor: Functor) -> Option<BuiltinEntry> {
        let (number, builtin) =
            self.builtins.find(self.program.atoms.name(functor.name()), functor.arity())?;
        Some(BuiltinEntry {
            number,
            is_iso: builtin.is_iso,
            is_internal: builtin.is_internal,
            meta_args: builtin.meta_args(),
        })
    }
}
