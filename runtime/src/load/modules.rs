//! Module files: their exports, what others import from them, and the syntax that is theirs alone.

use plc_frontend::diagnostic::Diagnostic;
use plc_frontend::ops::{OpTable, OpType};
use plc_frontend::syntax::SyntaxFlags;
use plc_ir::{Atom, Functor, Term, atom, functor};

use super::Loaded;
use crate::error::Result;
use crate::machine::Machine;

const MODULE_OPERATOR: &str = "$module_op";

/// A module file being loaded, and the syntax that returns at its end.
pub(super) struct Scope {
    module: Atom,
    outer_ops: OpTable,
    outer_syntax: SyntaxFlags,
}

impl Scope {
    pub fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.outer_ops.changes().into_iter().for_each(|(name, ..)| visit(name));
    }
}

impl Machine {
    /// Carries out `:- module(Name, Exports)`.
    pub(super) fn enter_module(&mut self, name: Term, exports: Term) -> Result<()> {
        let file = self.loader.unit().file;
        let module = if name.is_var() { self.stem_of(file) } else { self.want_atom(name)? };
        let exports = self.want_list(exports)?;
        self.hide_library_module(module);
        let other_file =
            self.store.module(module).and_then(|found| found.file).filter(|&other| other != file);
        if module == atom!("system") || other_file.is_some() || self.loader.unit().scope.is_some() {
            return Err(self.permission_error("redefine", "module", module.into()));
        }
        self.store.declare_module(module, Some(file));
        let pattern = [module.into(), self.heap.var(), self.heap.var(), self.heap.var()];
        let pattern = self.heap.compound(atom!("$library_op"), &pattern);
        self.remove_notes(pattern);

        // A module sees the operators of `user`, and not those of the module that loads it.
        let outermost = self.loader.units.iter().find_map(|unit| unit.scope.as_ref());
        let user_ops = outermost.map_or(&self.ops, |scope| &scope.outer_ops).clone();
        let outer_ops = std::mem::replace(&mut self.ops, user_ops);
        let outer_syntax = std::mem::replace(&mut self.flags.syntax, SyntaxFlags::new(self.flags.iso));
        let unit = self.loader.unit();
        (unit.module, unit.scope) = (module, Some(Scope { module, outer_ops, outer_syntax }));
        for export in exports {
            let result = self.export_item(module, export);
            self.absorb(result)?;
        }
        Ok(())
    }

    pub(super) fn leave_module(&mut self, scope: Scope) -> Atom {
        if scope.module != atom!("user") {
            self.keep_operators(&scope);
            (self.ops, self.flags.syntax) = (scope.outer_ops, scope.outer_syntax);
        }
        scope.module
    }

    /// Notes the operators that end with a module file, for the option `module/1`.
    fn keep_operators(&mut self, scope: &Scope) {
        let outer = scope.outer_ops.changes();
        for (name, priority, kind) in self.ops.changes().into_iter().filter(|change| !outer.contains(change))
        {
            let fields =
                [scope.module.into(), Term::small(priority.into()), self.atom(kind.name()), name.into()];
            let note = self.compound(MODULE_OPERATOR, &fields);
            let added = self.add_note(note);
            debug_assert!(added.is_ok(), "a flat fact can always be added");
        }
    }

    /// The current operators, with those that `module` had at the end of its file.
    pub fn operators_of(&mut self, module: Term) -> Result<OpTable> {
        let (module, note) = (self.want_atom(module)?, self.atoms.intern(MODULE_OPERATOR));
        let (scopes, mut ops) = (self.store.scopes(module).collect::<Vec<_>>(), self.ops.clone());
        for [owner, priority, kind, name] in
            self.notes(Functor::new(note, 4)).into_iter().filter_map(|fact| fact.args_of(note))
        {
            if owner.as_atom().is_some_and(|owner| scopes.contains(&owner))
                && let (Some(name), Some((priority, kind))) =
                    (name.as_atom(), self.operator_type(priority, kind))
            {
                ops.set(name, priority, kind);
            }
        }
        Ok(ops)
    }

    /// Lets an operator that a directive has declared as `user:Name` outlive the module files.
    pub(super) fn share_operator(&mut self, directive: Term) {
        if let Some([priority, kind, names]) = directive.args_of(atom!("op"))
            && let Some([module, names]) = names.args_of(atom!(":"))
            && [Some(atom!("user")), Some(atom!("system"))].contains(&module.as_atom())
            && let Some((priority, kind)) = self.operator_type(priority, kind)
        {
            for scope in self.loader.units.iter_mut().filter_map(|unit| unit.scope.as_mut()) {
                operator_names(names).for_each(|name| scope.outer_ops.set(name, priority, kind));
            }
        }
    }

    pub(super) fn module_of_file(&self, file: Atom) -> Loaded {
        let is_defined_there =
            |&name: &Atom| self.store.module(name).is_some_and(|found| found.file == Some(file));
        self.store.module_names().into_iter().find(is_defined_there)
    }

    pub fn import_all(&mut self, into: Atom, from: Loaded) -> Result<()> {
        self.import_from(into, from, atom!("all").into(), false)
    }

    /// `selection` is `all`, a list of indicators and operators, or `except(List)`. In either list,
    /// `Indicator as Name` imports under another name.
    pub fn import_from(&mut self, into: Atom, from: Loaded, selection: Term, reexports: bool) -> Result<()> {
        let (listed, is_exclusion) = match selection.args_of(atom!("except")) {
            Some([listed]) => (self.want_list(listed)?, true),
            None if selection.as_atom() == Some(atom!("all")) => (Vec::new(), true),
            None => (self.want_list(selection)?, false),
        };
        let (patterns, indicators): (Vec<Term>, Vec<Term>) =
            listed.into_iter().partition(|item| item.args_of::<3>(atom!("op")).is_some());
        let source = from.unwrap_or(atom!("system"));
        let mut wanted = Vec::new();
        if is_exclusion && let Some(module) = from.and_then(|from| self.store.module(from)) {
            wanted.extend(module.exports.iter().map(|&functor| (functor, functor)));
        }
        for item in indicators {
            let renamed = item.args_of(atom!("as"));
            let (_, functor) =
                self.want_indicator(source, renamed.map_or(item, |[indicator, _]| indicator))?;
            let name = renamed.map_or(Ok(functor.name()), |[_, name]| self.want_atom(name))?;
            wanted.retain(|&(other, _)| !is_exclusion || other != functor);
            if !is_exclusion || renamed.is_some() {
                wanted.push((functor, Functor::new(name, functor.arity())));
            }
        }
        for (functor, alias) in wanted {
            self.import_predicate(into, source, functor, alias);
            if reexports {
                self.store.export(into, alias);
            }
        }
        self.adopt_goal_expansion(source)?;
        for operator in self.exported_operators(source) {
            if patterns.iter().any(|&pattern| self.can_unify(pattern, operator)) != is_exclusion {
                if reexports { self.export_item(into, operator)? } else { self.define_operator(operator)? }
            }
        }
        Ok(())
    }

    /// A library's own `goal_expansion/2` applies everywhere, once the library has been imported.
    fn adopt_goal_expansion(&mut self, library: Atom) -> Result<()> {
        const HOOK: Functor = functor!("goal_expansion", 2);
        let is_library = self.store.module(library).is_some_and(|module| module.is_library);
        let has_hook = self.store.lookup(library, HOOK).is_some_and(|id| {
            let hook = self.store.predicate(id);
            hook.module == library && hook.clause_count() > 0
        });
        if !is_library || !has_hook || library == atom!("system") || self.loader.expanders.contains(&library)
        {
            return Ok(());
        }
        self.loader.expanders.push(library);
        let head = self.heap.skeleton(HOOK);
        let body = self.heap.compound(atom!(":"), &[library.into(), head]);
        let rule = self.heap.compound(atom!(":-"), &[head, body]);
        self.add_note(rule)
    }

    fn import_predicate(&mut self, into: Atom, from: Atom, functor: Functor, alias: Functor) {
        let is_library = self.store.module(from).is_some_and(|module| module.is_library);
        // A library need not be the one that holds the predicate here.
        let found = if is_library { self.find_predicate(from, functor) } else { None };
        let home = found.map_or(from, |id| self.store.predicate(id).module);
        if is_library && (found.is_none() || (into == atom!("user") && alias == functor)) {
            return;
        }
        if let Err(holder) = self.store.import(into, home, functor, alias)
            && !is_library
        {
            let owner = self.store.predicate(holder).module;
            let [into, from, owner] = [into, from, owner].map(|module| self.atoms.name(module));
            let name = self.functor_name(alias);
            let message =
                format!("`{name}` is not imported from `{from}`: `{into}` has the one of `{owner}`");
            self.complain(Diagnostic::warning("import", message));
        }
    }

    /// Exports an indicator or `op(Priority, Type, Names)`.
    pub fn export_item(&mut self, module: Atom, item: Term) -> Result<()> {
        let Some([priority, kind, names]) = item.args_of(atom!("op")) else {
            let (_, functor) = self.want_indicator(module, item)?;
            self.store.export(module, functor);
            return Ok(());
        };
        self.define_operator(item)?;
        for name in operator_names(names) {
            let note =
                self.heap.compound(atom!("$library_op"), &[module.into(), priority, kind, name.into()]);
            self.add_note(note)?;
        }
        Ok(())
    }

    /// The `op/3` terms that a module exports.
    fn exported_operators(&mut self, module: Atom) -> Vec<Term> {
        let notes = self.notes(functor!("$library_op", 4));
        let fields = notes.into_iter().filter_map(|note| note.args_of::<4>(atom!("$library_op")));
        let own = fields.filter(|fields| fields[0].as_atom() == Some(module));
        own.map(|fields| self.heap.compound(atom!("op"), &fields[1..])).collect()
    }

    fn define_operator(&mut self, operator: Term) -> Result<()> {
        let [priority, kind, names] = operator.args_of(atom!("op")).expect("the caller has an op/3 term");
        crate::builtins::operators::op(self, priority.deref(), kind.deref(), names.deref()).map(drop)
    }

    fn operator_type(&self, priority: Term, kind: Term) -> Option<(u16, OpType)> {
        Some((priority.as_small()?.try_into().ok()?, OpType::from_name(self.atoms.name(kind.as_atom()?))?))
    }

    fn stem_of(&mut self, file: Atom) -> Atom {
        let stem = std::path::Path::new(self.atoms.name(file)).file_stem().unwrap_or_default();
        let stem = stem.to_string_lossy().into_owned();
        self.atoms.intern(&stem)
    }
}

/// The atoms of the third argument of `op/3`.
fn operator_names(names: Term) -> impl Iterator<Item = Atom> {
    let single = Some(names).filter(|names| !names.is_nil());
    crate::terms::ListItems::new(names).chain(single).filter_map(Term::as_atom)
}
