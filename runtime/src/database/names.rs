//! From names to predicates, for calling them and for defining them.

use plc_frontend::pvm::decompile;
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom, functor};

use crate::builtins::lookup;
use crate::error::{Exception, Result};
use crate::machine::Machine;
use crate::store::specs::{self, SpecError};
use crate::store::{BuiltinEntry, Kind, Position};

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

impl Machine {
    /// What a goal in `module` calls. If nothing is defined, that is an undefined predicate.
    #[inline(always)]
    pub fn resolve(&mut self, module: Atom, functor: Functor) -> PredId {
        self.store.resolved(module, functor).unwrap_or_else(|| self.resolve_afresh(module, functor))
    }

    /// As [`Machine::resolve`], but a name that nothing defines leaves no trace.
    #[inline]
    pub fn find_predicate(&mut self, module: Atom, functor: Functor) -> Option<PredId> {
        match self.store.resolved(module, functor) {
            Some(id) => self.store.predicate(id).is_defined().then_some(id),
            None => {
                self.store.find(module, functor, self.builtin_entry(functor))?;
                Some(self.resolve_afresh(module, functor))
            }
        }
    }

    /// The module's own predicate of this name, to be given clauses or properties. It may still be
    /// undefined.
    pub fn define(&mut self, module: Atom, functor: Functor) -> Result<PredId> {
        if self.is_protected(module, functor) {
            let culprit = self.indicator(functor);
            return Err(self.permission_error("modify", "static_procedure", culprit));
        }
        let own = self.store.lookup(module, functor).map(|id| self.store.predicate(id));
        if !own.is_some_and(|own| own.module == module && own.is_defined()) {
            self.prepare_to_hide(module, functor)?;
        }
        self.hold_more(512);
        Ok(self.store.own(module, functor))
    }

    /// The innermost module of `M:Term`, and the dereferenced term inside.
    #[inline(always)]
    pub fn strip_module(&mut self, module: Atom, term: Term) -> Result<(Atom, Term)> {
        specs::strip_module(module, term).map_err(|error| self.spec_error(error))
    }

    /// `Name/Arity` or `Name//Arity`, with or without a module.
    pub fn want_indicator(&mut self, module: Atom, term: Term) -> Result<(Atom, Functor)> {
        specs::indicator(module, term).map_err(|error| self.spec_error(error))
    }

    /// `Name/Arity`, with the module unless that is `user` or `system`.
    pub fn predicate_indicator(&mut self, id: PredId) -> Term {
        let (module, functor) = (self.store.predicate(id).module, self.store.predicate(id).functor);
        let indicator = self.indicator(functor);
        if [atom!("user"), atom!("system")].contains(&module) {
            return indicator;
        }
        self.heap.compound(atom!(":"), &[module.into(), indicator])
    }

    #[cold]
    pub fn predicate_error(&mut self, action: &str, kind: &str, id: PredId) -> Exception {
        let culprit = self.predicate_indicator(id);
        self.permission_error(action, kind, culprit)
    }

    #[cold]
    pub fn spec_error(&mut self, error: SpecError) -> Exception {
        match error {
            SpecError::Expected(kind, culprit) => self.expected(kind, culprit),
            SpecError::NegativeArity(arity) => self.domain_error("not_less_than_zero", arity),
            SpecError::ArityTooLarge if self.is_iso() => self.representation_error("max_arity"),
            SpecError::ArityTooLarge => self.representation_error("max_procedure_arity"),
            SpecError::Cyclic => self.representation_error("cyclic_term"),
        }
    }

    /// Whether a program may take the predicate's name for one of its own.
    pub fn is_replaceable(&self, id: PredId) -> bool {
        let predicate = self.store.predicate(id);
        predicate.is_library && !predicate.is_iso && predicate.kind != Kind::Dynamic
    }

    /// Whether a goal that means this predicate now may come to mean another.
    pub fn can_be_hidden(&self, id: PredId) -> bool {
        let predicate = self.store.predicate(id);
        !predicate.is_library
            || !predicate.is_iso && !self.atoms.name(predicate.functor.name()).starts_with('$')
    }

    pub fn is_control(functor: Functor) -> bool {
        CONTROL.contains(&functor)
    }

    /// Frees the name of a library module for a module of the program. The library's goes on working.
    pub fn hide_library_module(&mut self, name: Atom) {
        if name != atom!("system") && self.store.module(name).is_some_and(|module| module.is_library) {
            let hidden = self.atoms.intern(&format!("${}", self.atoms.name(name)));
            self.store.rename_module(name, hidden);
            for (.., id) in self.store.names(|module, _| module == hidden) {
                self.recompile(id);
            }
        }
    }

    /// Compiles the clauses again, since each goal names the module in which it was compiled.
    fn recompile(&mut self, id: PredId) {
        let module = self.store.predicate(id).module;
        for (slot, block) in self.store.predicate(id).clauses().collect::<Vec<_>>() {
            let clause = decompile(block.clause(), &mut self.heap);
            let code = self.compiler.clause(module, clause.head, clause.body).expect("it compiled before");
            self.store.add(id, code, block.source(), Position::Last);
            self.erase_clause(id, slot);
        }
    }

    fn is_protected(&mut self, module: Atom, functor: Functor) -> bool {
        let supplied = self.store.find(atom!("system"), functor, self.builtin_entry(functor));
        let is_reserved = supplied.map(|id| self.store.predicate(id)).is_some_and(|supplied| {
            supplied.is_iso || (module == atom!("system") && matches!(supplied.kind, Kind::Builtin(_)))
        });
        is_reserved || Machine::is_control(functor) || self.is_iso() && functor == functor!(":-", 2)
    }

    #[cold]
    fn resolve_afresh(&mut self, module: Atom, functor: Functor) -> PredId {
        if self.relations.is_some() && self.is_unadopted_relation(module, functor) {
            // If the database refuses, the call finds no predicate, and an assert reports why.
            _ = self.adopt_relation(module, functor);
        }
        self.hold_more(512);
        self.store.resolve(module, functor, self.builtin_entry(functor))
    }

    fn builtin_entry(&self, functor: Functor) -> Option<BuiltinEntry> {
        let number = lookup::number_of(self.atoms.name(functor.name()), functor.arity())?;
        let builtin = lookup::by_number(number);
        Some(BuiltinEntry {
            number,
            is_iso: builtin.is_iso,
            is_internal: builtin.is_internal,
            meta_args: builtin.meta_args(),
        })
    }
}
