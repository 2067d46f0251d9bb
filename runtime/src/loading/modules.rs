//! Module files: their exports, and what others import from them.

use std::path::Path;

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::{Atom, Functor, Term, atom, functor};

use super::Loaded;
use crate::core::error::Result;
use crate::machine::Machine;

impl Machine {
    /// Carries out `:- module(Name, Exports)`.
    pub(super) fn enter_module(&mut self, name: Term, exports: Term) -> Result<()> {
        let (file, request) = (self.loader.unit().file, self.loader.unit().request);
        let named = if name.is_var() { self.stem_of(file) } else { self.want_atom(name)? };
        let (module, exports) = (request.module.unwrap_or(named), self.want_list(exports)?);
        self.hide_library_module(module);
        let other_file =
            self.program.store.module(module).and_then(|found| found.file).filter(|&other| other != file);
        if let Some(other) = other_file.filter(|_| request.module.is_none()) {
            if request.may_redefine_module {
                self.unload(other, None)?;
            } else if self.is_compiled_copy(other, file) {
                let unit = self.loader.unit();
                (unit.declared, unit.has_ended) = (Some(module), true);
                return Ok(());
            } else {
                return Err(self.permission_error("redefine", "module", module.into()));
            }
        }
        if module == atom!("system") || self.loader.unit().declared.is_some() {
            return Err(self.permission_error("redefine", "module", module.into()));
        }
        if other_file.is_none() || request.module.is_none() {
            self.program.store.declare_module(module, Some(file));
            self.program.module_syntax.reset(module);
            let pattern = [module.into(), self.heap.var(), self.heap.var(), self.heap.var()];
            let pattern = self.heap.compound(atom!("$library_op"), &pattern);
            self.remove_notes(pattern);
        }
        if self.loader.is_in_borrowed_file() {
            self.program.store.set_parent(module, Some(atom!("system")));
            self.program.module_syntax.forget_tables();
        }
        let unit = self.loader.unit();
        (unit.module, unit.declared) = (module, Some(module));
        for export in exports {
            let result = self.export_item(module, export);
            self.absorb(result)?;
        }
        Ok(())
    }

    /// An executable that has moved with its sources finds its own modules under other paths.
    fn is_compiled_copy(&self, known: Atom, file: Atom) -> bool {
        let name = |file| Path::new(self.program.atoms.name(file)).file_name();
        self.program.store.image_has_module_file(known) && name(known) == name(file)
    }

    pub(super) fn module_of_file(&self, file: Atom) -> Loaded {
        let is_defined_there =
            |&name: &Atom| self.program.store.module(name).is_some_and(|found| found.file == Some(file));
        self.program.store.module_names().into_iter().find(is_defined_there)
    }

    pub(crate) fn import_all(&mut self, into: Atom, from: Loaded) -> Result<()> {
        self.import_from(into, from, atom!("all").into(), false)
    }

    /// `selection` is `all`, a list of indicators and operators, or `except(List)`. In either list,
    /// `Indicator as Name` imports under another name.
    pub(crate) fn import_from(
        &mut self,
        into: Atom,
        from: Loaded,
        selection: Term,
        reexports: bool,
    ) -> Result<()> {
        let (listed, is_exclusion) = match selection.args_of(atom!("except")) {
            Some([listed]) => (self.want_list(listed)?, true),
            None if selection.as_atom() == Some(atom!("all")) => (Vec::new(), true),
            None => (self.want_list(selection)?, false),
        };
        let (patterns, indicators): (Vec<Term>, Vec<Term>) =
            listed.into_iter().partition(|item| item.args_of::<3>(atom!("op")).is_some());
        let source = from.unwrap_or(atom!("system"));
        let mut wanted = Vec::new();
        if is_exclusion && let Some(module) = from.and_then(|from| self.program.store.module(from)) {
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
            self.import_predicate(into, source, functor, alias)?;
            if reexports {
                self.program.store.export(into, alias);
            }
        }
        self.warn_of_foreign_code(into, source);
        self.adopt_goal_expansion(source)?;
        for operator in self.exported_operators(source) {
            if patterns.iter().any(|&pattern| self.can_unify(pattern, operator)) != is_exclusion {
                if reexports {
                    self.export_item(into, operator)?
                } else {
                    self.define_operator(into, operator)?
                }
            }
        }
        Ok(())
    }

    /// A library's own `goal_expansion/2` applies everywhere, once the library has been imported.
    fn adopt_goal_expansion(&mut self, library: Atom) -> Result<()> {
        const HOOK: Functor = functor!("goal_expansion", 2);
        let is_library = self.program.store.module(library).is_some_and(|module| module.is_library);
        let has_hook = self.program.store.lookup(library, HOOK).is_some_and(|id| {
            let hook = self.program.store.predicate(id);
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

    pub(crate) fn import_predicate(
        &mut self,
        into: Atom,
        from: Atom,
        functor: Functor,
        alias: Functor,
    ) -> Result<()> {
        let is_library = self.program.store.module(from).is_some_and(|module| module.is_library);
        // A library need not be the one that holds the predicate here.
        let found = if is_library { self.find_predicate(from, functor) } else { None };
        let home = found.map_or(from, |id| self.program.store.predicate(id).module);
        if is_library && found.is_none() || into == from && alias == functor {
            return Ok(());
        }
        let inherited = self.program.store.find(into, alias, None).filter(|&id| {
            let held = self.program.store.predicate(id);
            Some(id) != self.program.store.lookup(home, functor)
                && (held.is_library || self.program.store.lookup(into, alias) != Some(id))
        });
        if inherited.is_some() {
            self.prepare_to_hide(into, alias)?;
        }
        if let Err(holder) = self.program.store.import(into, home, functor, alias)
            && !is_library
        {
            let owner = self.program.store.predicate(holder).module;
            let [into, from, owner] = [into, from, owner].map(|module| self.program.atoms.name(module));
            let name = self.functor_name(alias);
            let message =
                format!("`{name}` is not imported from `{from}`: `{into}` has the one of `{owner}`");
            self.complain(Diagnostic::warning("import", message));
        }
        Ok(())
    }

    /// Exports an indicator or `op(Priority, Type, Names)`.
    pub(crate) fn export_item(&mut self, module: Atom, item: Term) -> Result<()> {
        let Some([priority, kind, names]) = item.args_of(atom!("op")) else {
            let (_, functor) = self.want_indicator(module, item)?;
            self.program.store.export(module, functor);
            return Ok(());
        };
        self.define_operator(module, item)?;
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

    /// Carries out `op/3` in `module`.
    pub(crate) fn declare_operators(&mut self, module: Atom, arguments: [Term; 3]) -> Result<()> {
        for (module, name, priority, kind) in self.want_operators(module, arguments)? {
            if self.loader.is_compiling() {
                self.note_operator_ahead(module, name, priority, kind);
            }
            self.set_operator(module, name, priority, kind);
        }
        Ok(())
    }

    fn define_operator(&mut self, module: Atom, operator: Term) -> Result<()> {
        self.declare_operators(module, operator.args_of(atom!("op")).expect("the caller has an op/3 term"))
    }

    fn stem_of(&mut self, file: Atom) -> Atom {
        let stem = Path::new(self.program.atoms.name(file)).file_stem().unwrap_or_default();
        let stem = stem.to_string_lossy().into_owned();
        self.program.atoms.intern(&stem)
    }
}

/// The atoms of the third argument of `op/3`.
fn operator_names(names: Term) -> impl Iterator<Item = Atom> {
    let single = Some(names).filter(|names| !names.is_nil());
    crate::core::terms::ListItems::new(names).chain(single).filter_map(Term::as_atom)
}
