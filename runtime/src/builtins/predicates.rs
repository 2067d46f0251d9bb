//! Declaring, removing and inspecting predicates and modules.

use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom};
use plc_store::{Kind, Predicate, Wrapping};

use super::builtins;
use crate::program::builtin_table::CallStyle;
use crate::program::Declaration;
use crate::core::error::Exception;
use crate::machine::Machine;
use crate::core::error::Result;

fn declare(m: &mut Machine, indicators: Term, declaration: Declaration) -> Result<bool> {
    let file = m.loader.source_file();
    m.declare(atom!("user"), indicators, declaration, file).map(|()| true)
}

builtins! {
    /// (:Indicators) Lets assert and retract change these predicates. A call to one with no clauses fails.
    ext Det "dynamic" [Declares, Steers, Redefines] fn dynamic(m, indicators) {
        declare(m, indicators, Declaration::Dynamic)
    }

    /// (:Indicators) The same as dynamic/1, since an engine has one thread.
    ext Det "thread_local" [Declares, Steers, Redefines] fn thread_local(m, indicators) {
        dynamic(m, indicators)
    }

    /// (:Indicators) Lets the clauses of these predicates stand apart in their file.
    ext Det "discontiguous" [Declares, Steers, Redefines] fn discontiguous(m, indicators) {
        declare(m, indicators, Declaration::Discontiguous)
    }

    /// (:Indicators) Lets several files give clauses to these predicates.
    ext Det "multifile" [Declares, Steers, Redefines] fn multifile(m, indicators) {
        declare(m, indicators, Declaration::Multifile)
    }

    /// (:Heads) Says which arguments are goals (0 to 9, ^, //) or depend on the caller's module (:).
    ext Det "meta_predicate" [Declares, Steers] fn meta_predicate(m, heads) {
        m.declare_meta(atom!("user"), heads).map(|()| true)
    }

    /// (:Indicators) Lets the goals in these predicates pass on the module of the caller, in place of their own.
    ext Det "module_transparent" [Declares, Steers, Redefines] fn module_transparent(m, indicators) {
        declare(m, indicators, Declaration::Transparent)
    }

    /// (:Indicator) Removes a dynamic predicate with its clauses, so that it is undefined.
    iso Det "abolish" [Changes(Predicates, 0), Redefines] fn abolish(m, indicator) {
        let (module, functor) = m.want_indicator(atom!("user"), indicator)?;
        let known = m.program.store.lookup(module, functor).filter(|&id| !m.is_replaceable(id));
        let id = known.map_or_else(|| m.define(module, functor), Ok)?;
        let predicate = m.program.store.predicate(id);
        match predicate.kind {
            Kind::Undefined | Kind::Dynamic => {}
            Kind::Static if !m.is_iso() => {}
            _ => return Err(m.predicate_error("modify", "static_procedure", id)),
        }
        if let Some(relation) = predicate.relation {
            m.with_storage(|storage, _| storage.remove(relation))?;
        }
        m.unseal(id)?;
        m.program.store.undefine(id);
        m.request_poll();
        Ok(true)
    }

    /// (?Module, ?Name, ?Arity, -Found) Found lists Module:Name/Arity for the program's predicates that fit.
    lib Det "$current_predicates" [Reads(Clauses, 1)] fn current_predicates(m, module, name, arity, found) {
        let names = match (module.as_atom(), name.as_atom(), arity.as_small()) {
            (Some(module), Some(name), Some(arity @ 0..=MAX_ARITY)) => {
                let functor = Functor::new(name, arity as usize);
                let id = m.find_predicate(module, functor).filter(|&id| is_current(m, module, functor, id));
                id.map(|id| (module, functor, id)).into_iter().collect()
            }
            (module, name, arity) => listed_predicates(m, module, name, arity),
        };
        let mut items = Vec::with_capacity(names.len());
        for (module, functor, _) in names {
            let indicator = m.indicator(functor);
            items.push(m.heap.compound(atom!(":"), &[module.into(), indicator]));
        }
        let list = m.heap.list(&items);
        Ok(m.unify(found, list))
    }

    /// (+Module, +Head, +Property) Property, whose name is given, holds of what Head calls in Module.
    lib Det "$predicate_has" [Reads(Clauses, 1)] fn predicate_has(m, module, head, property) {
        let (module, functor) = (m.want_atom(module)?, m.want_callable(head)?.functor());
        let (Some(id), Some(property)) = (m.find_predicate(module, functor), property.as_callable()) else {
            return Ok(false);
        };
        Ok(match property.arity() {
            0 if m.program.atoms.name(property.name()) == "native" => m.program.store.native(id).is_some(),
            0 => has_flag(m.program.store.predicate(id), m.program.atoms.name(property.name())),
            1 => property_value(m, module, id, property.name()).is_some_and(|value| m.unify(property.arg(0), value)),
            _ => false,
        })
    }

    /// (+Formal, +Indicator) Raises error(Formal, Context) for the predicate Indicator, in the dialect's form.
    lib Det "$raise" fn raise(m, formal, indicator) {
        let (_, culprit) = m.want_indicator(atom!("user"), indicator)?;
        Err(Exception::Ball(m.error_ball(formal, Some(culprit))))
    }

    /// (-Modules) Modules lists the names of all modules.
    lib Det "$modules" fn modules(m, modules) {
        let names = m.program.store.module_names().into_iter().map(Term::from);
        let list = m.heap.list_with_tail(names, Term::NIL);
        Ok(m.unify(modules, list))
    }

    /// (+Module, +Parent, +Position) Module inherits from Parent, in place of its former parent; Position is ignored.
    ext Det "add_import_module" [Declares, Steers] fn add_import_module(m, module, parent, _position) {
        let (name, parent) = (m.want_atom(module)?, m.want_atom(parent)?);
        m.program.module_syntax.forget_tables();
        if m.program.store.set_parent(name, Some(parent)) { Ok(true) } else { Err(m.permission_error("add_import", "module", module)) }
    }

    /// (+Module, -Modules) The goals of Module are looked for in Modules, in order.
    lib Det "$scopes" fn scopes(m, module, modules) {
        let module = m.want_atom(module)?;
        let scopes: Vec<Term> = m.program.store.scopes(module).map(Term::from).collect();
        let list = m.heap.list(&scopes);
        Ok(m.unify(modules, list))
    }

    /// (+Module, -Class, -File, -Exports) Describes a module. File is [] if it has none.
    lib Det "$module" [MakesNames] fn module(m, name, class, file, exports) {
        let Some(module) = name.as_atom().and_then(|name| m.program.store.module(name)).cloned() else { return Ok(false) };
        let library_class = if name == atom!("system").into() { "system" } else { "library" };
        let own_class = m.atom(if module.is_library { library_class } else { "user" });
        let indicators: Vec<Term> = module.exports.iter().map(|&functor| m.indicator(functor)).collect();
        let list = m.heap.list(&indicators);
        let own_file = module.file.map_or(Term::NIL, Term::from);
        Ok(m.unify(class, own_class) && m.unify(file, own_file) && m.unify(exports, list))
    }
}

const MAX_ARITY: i64 = Functor::MAX_ARITY as i64;

/// Whether `current_predicate/1` admits to a predicate that is asked for by name and arity.
fn is_current(m: &Machine, module: Atom, functor: Functor, id: PredId) -> bool {
    let predicate = m.program.store.predicate(id);
    if !predicate.is_library {
        return true;
    }
    let is_named_here = m.program.store.lookup(module, functor) == Some(id);
    let is_filled = predicate.clause_count() > 0;
    (is_named_here && is_filled) || (predicate.is_system() && !m.is_iso())
}

/// The defined predicates that modules have names for. The library's show only where asked for.
fn listed_predicates(
    m: &Machine,
    module: Option<Atom>,
    name: Option<Atom>,
    arity: Option<i64>,
) -> Vec<(Atom, Functor, PredId)> {
    let is_library = |module| m.program.store.module(module).is_some_and(|module| module.is_library);
    let mut names = match (module, name, arity) {
        (Some(module), Some(name), None) => m.program.store.namesakes(module, name),
        _ => m.program.store.names(|holder, functor| {
            name.is_none_or(|name| name == functor.name())
                && arity.is_none_or(|arity| arity == functor.arity() as i64)
                && module.map_or_else(|| !is_library(holder), |module| module == holder)
        }),
    };
    names.retain(|&(_, _, id)| {
        let predicate = m.program.store.predicate(id);
        predicate.is_defined() && (!predicate.is_library || predicate.clause_count() > 0)
    });
    names
}

fn has_flag(predicate: &Predicate, flag: &str) -> bool {
    let is_foreign = matches!(predicate.kind, Kind::Builtin(_));
    match flag {
        "defined" | "visible" => true,
        "dynamic" => predicate.kind == Kind::Dynamic,
        "static" => predicate.kind != Kind::Dynamic,
        "built_in" | "system" => predicate.is_system(),
        "foreign" => is_foreign,
        "interpreted" => !is_foreign,
        "relation" => predicate.relation.is_some(),
        "tabled" => predicate.wrapping == Wrapping::Tabled,
        "incremental" => predicate.wrapping == Wrapping::Incremental,
        "iso" => predicate.is_iso,
        "ssu" => crate::program::rules::is_defined_by_rules(predicate),
        "multifile" => predicate.is_multifile,
        "discontiguous" => predicate.is_discontiguous,
        "transparent" => predicate.meta_args != 0 || predicate.is_transparent,
        _ => false,
    }
}

fn property_value(m: &mut Machine, from: Atom, id: PredId, property: Atom) -> Option<Term> {
    let predicate = m.program.store.predicate(id);
    let (module, functor) = (predicate.module, predicate.functor);
    let has_clauses = predicate.kind == Kind::Dynamic || predicate.clause_count() > 0;
    let count = |count: usize| has_clauses.then(|| Term::small(count as i64));
    let rows = predicate.relation.zip(m.relations.as_ref()).map(|(relation, storage)| storage.row_count(relation));
    let written = m.program.store.predicate(m.program.store.as_written(id, &m.program.atoms));
    let source = || written.clauses().next()?.1.source();
    match m.program.atoms.name(property) {
        "number_of_clauses" => count(rows.map_or(written.clause_count(), |rows| rows as usize)),
        "number_of_rules" => count(rows.map_or(written.rule_count(), |_| 0)),
        "last_modified_generation" => count(predicate.generation() as usize),
        "implementation_module" => Some(module.into()),
        "imported_from" => (module != from).then(|| module.into()),
        "file" => source().map(|source| source.file.into()),
        "line_count" => source().map(|source| Term::small(source.line.into())),
        "meta_predicate" if matches!(predicate.kind, Kind::Builtin(_)) && predicate.meta_args != 0 => {
            let is_control = matches!(predicate.kind, Kind::Builtin(number) if m.builtins.has_style(number, CallStyle::Control));
            let extra = if functor.name() == atom!("call") { functor.arity() - 1 } else { 0 };
            let mode = |position| match predicate.meta_args >> position & 1 {
                0 => atom!("?").into(),
                _ if is_control => Term::small(extra as i64),
                _ => atom!(":").into(),
            };
            let modes: Vec<Term> = (0..functor.arity()).map(mode).collect();
            Some(m.heap.compound(functor.name(), &modes))
        }
        _ => None,
    }
}
