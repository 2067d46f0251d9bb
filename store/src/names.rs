//! Modules, and what the name of a predicate means in each.

use std::borrow::Cow;

use plc_ir::program::PredId;
use plc_ir::{Atom, AtomTable, Functor, atom};
use rustc_hash::FxHashSet;

use super::{Kind, Predicate, Store, Wrapping};

/// The module that keeps the library's exported loops as they were written (see `build/loops.rs`).
pub const AS_WRITTEN: &str = "$as_written";

#[derive(Clone, Default)]
pub struct Module {
    pub exports: Cow<'static, [Functor]>,
    pub file: Option<Atom>,
    /// The goals of a library module never see the definitions in `user`.
    pub is_library: bool,
    /// Where a name that the module lacks is looked for, before `user`.
    pub parent: Option<Atom>,
}

/// What the store needs to know of a built-in.
pub struct BuiltinEntry {
    pub number: u32,
    pub is_iso: bool,
    pub is_internal: bool,
    pub meta_args: u64,
}

impl Store {
    pub fn module(&self, name: Atom) -> Option<&Module> {
        self.modules.get(&name)
    }

    /// Sorted by atom, so that the order does not depend on hashing.
    pub fn module_names(&self) -> Vec<Atom> {
        let mut names: Vec<Atom> = self.modules.keys().copied().collect();
        names.sort_unstable();
        names
    }

    /// Whether a module of the image came from this file.
    pub fn image_has_module_file(&self, file: Atom) -> bool {
        self.image.modules().any(|(_, module)| module.file == Some(file))
    }

    /// Creates the module if it is new.
    pub fn module_mut(&mut self, name: Atom) -> &mut Module {
        self.modules.entry(name).or_default()
    }

    /// Starts a module file, which lists its exports afresh.
    pub fn declare_module(&mut self, name: Atom, file: Option<Atom>) {
        let module = self.module_mut(name);
        (module.file, module.exports) = (file, Cow::default());
    }

    pub fn export(&mut self, module: Atom, functor: Functor) {
        if !self.module_mut(module).exports.contains(&functor) {
            self.module_mut(module).exports.to_mut().push(functor);
        }
    }

    /// Makes `alias` in `into` mean what `functor` means in `from`. The error is the predicate that
    /// already has the name, and keeps it.
    pub fn import(&mut self, into: Atom, from: Atom, functor: Functor, alias: Functor) -> Result<(), PredId> {
        let id = self.lookup(from, functor).unwrap_or_else(|| self.own(from, functor));
        if let Some(holder) = self.lookup(into, alias).filter(|&holder| holder != id) {
            let held = self.predicate(holder);
            let yields = held.is_library && held.module != into && into != atom!("system");
            if held.is_defined() && !yields {
                return Err(holder);
            }
        }
        self.module_mut(into);
        self.arities.insert(alias.arity());
        self.names.insert((into, alias), Some(id));
        self.forget_resolution(alias);
        Ok(())
    }

    /// The module's own or imported predicate of this name, defined or not.
    #[inline]
    pub fn lookup(&self, module: Atom, functor: Functor) -> Option<PredId> {
        self.names.get(&(module, functor)).copied().unwrap_or_else(|| self.image.lookup(module, functor))
    }

    /// The wanted ones among the names that modules have for predicates, oldest predicate first.
    pub fn names(&self, is_wanted: impl Fn(Atom, Functor) -> bool) -> Vec<(Atom, Functor, PredId)> {
        let kept = self.image.names().filter(|&(module, name, _)| {
            is_wanted(module, name) && !self.names.contains_key(&(module, name))
        });
        let added = self.names.iter().filter_map(|(&(module, name), &id)| Some((module, name, id?)));
        let mut names: Vec<_> =
            kept.chain(added.filter(|&(module, name, _)| is_wanted(module, name))).collect();
        names.sort_unstable_by_key(|&(module, name, id)| (id, module, name));
        names
    }

    /// The predicate whose clauses a program is shown when it asks for those of `id`.
    #[inline]
    pub fn as_written(&self, id: PredId, atoms: &AtomTable) -> PredId {
        let &Predicate { functor, is_library, .. } = self.predicate(id);
        if !is_library || self.lookup(atom!("system"), functor) != Some(id) {
            return id;
        }
        atoms.lookup(AS_WRITTEN).and_then(|module| self.lookup(module, functor)).unwrap_or(id)
    }

    /// As [`Store::names`], for one name in one module. The cost does not grow with the program.
    pub fn namesakes(&self, module: Atom, name: Atom) -> Vec<(Atom, Functor, PredId)> {
        let in_image =
            self.image_arities.get_or_init(|| self.image.names().map(|(_, name, _)| name.arity()).collect());
        let functors = in_image.union(&self.arities).map(|&arity| Functor::new(name, arity));
        let mut names: Vec<_> =
            functors.filter_map(|functor| Some((module, functor, self.lookup(module, functor)?))).collect();
        names.sort_unstable_by_key(|&(_, _, id)| id);
        names
    }

    /// The module's own predicate of this name, which replaces an import. It may be undefined.
    pub fn own(&mut self, module: Atom, functor: Functor) -> PredId {
        if let Some(id) = self.lookup(module, functor).filter(|&id| self.predicate(id).module == module) {
            return id;
        }
        let id = PredId(self.predicates.len() as u32);
        self.module_mut(module);
        self.predicates.push(Box::new(Predicate::new(module, functor)).into());
        self.arities.insert(functor.arity());
        if self.names.insert((module, functor), Some(id)).is_some()
            || self.image.lookup(module, functor).is_some()
        {
            self.forget_resolution(functor);
        }
        id
    }

    pub fn set_kind(&mut self, id: PredId, kind: Kind) {
        let &Predicate { kind: old, functor, .. } = self.predicate(id);
        if old != kind {
            self.predicate_mut(id).kind = kind;
            self.forget_resolution(functor);
            self.note_new_clauses(id);
        }
    }

    pub fn set_meta_args(&mut self, id: PredId, meta_args: u64) {
        self.predicate_mut(id).meta_args = meta_args;
        self.epoch += 1;
        self.note_new_declarations(id);
    }

    pub fn wrap(&mut self, id: PredId, wrapping: Wrapping) {
        let earlier = std::mem::replace(&mut self.predicate_mut(id).wrapping, wrapping);
        // A tabled predicate may be declared again, with other modes.
        self.epoch += u64::from([earlier, wrapping] != [Wrapping::None; 2]);
        if earlier != wrapping {
            self.note_new_declarations(id);
        }
    }

    pub fn make_transparent(&mut self, id: PredId) {
        self.predicate_mut(id).is_transparent = true;
        self.epoch += 1;
        self.note_new_declarations(id);
    }

    /// What [`Store::resolve`] last said, if that still holds.
    #[inline(always)]
    pub fn resolved(&self, module: Atom, functor: Functor) -> Option<PredId> {
        self.resolutions.get(&functor)?.iter().find(|(from, _)| *from == module).map(|&(_, id)| id)
    }

    /// What a goal in `module` calls. If nothing is defined, that is an undefined predicate.
    pub fn resolve(&mut self, module: Atom, functor: Functor, builtin: Option<BuiltinEntry>) -> PredId {
        let id = self.find(module, functor, builtin);
        let named = || self.lookup(module, functor).filter(|&id| !self.predicate(id).is_internal);
        let id = id.or_else(named).unwrap_or_else(|| self.own(module, functor));
        self.resolutions.entry(functor).or_default().push((module, id));
        id
    }

    /// The defined predicate that a goal in `module` calls, without making a record of a miss.
    pub fn find(&mut self, module: Atom, functor: Functor, builtin: Option<BuiltinEntry>) -> Option<PredId> {
        let candidates = self.scopes(module).filter_map(|scope| self.lookup(scope, functor));
        let defined = { candidates }.find(|&id| self.predicate(id).is_defined());
        let found = defined.or_else(|| Some(self.add_builtin(functor, builtin?)));
        found.filter(|&id| !self.predicate(id).is_internal || self.is_library_module(module))
    }

    pub fn is_library_module(&self, name: Atom) -> bool {
        name == atom!("system") || self.module(name).is_some_and(|module| module.is_library)
    }

    /// The modules in which a goal of `module` is looked for, in order, ending with `system`.
    pub fn scopes(&self, module: Atom) -> impl Iterator<Item = Atom> {
        std::iter::successors(Some(module), |&name| match self.module(name) {
            _ if name == atom!("system") => None,
            Some(Module { parent: Some(parent), .. }) => Some(*parent),
            Some(module) if module.is_library || name == atom!("user") => Some(atom!("system")),
            _ => Some(atom!("user")),
        })
    }

    /// Refuses, with `false`, to make a module its own ancestor.
    pub fn set_parent(&mut self, module: Atom, parent: Option<Atom>) -> bool {
        if parent.is_some_and(|parent| self.scopes(parent).any(|scope| scope == module)) {
            return false;
        }
        self.module_mut(module).parent = parent;
        self.forget_all_resolutions();
        true
    }

    /// Changes whenever an answer of [`Store::resolve`] may have.
    #[inline(always)]
    pub fn epoch(&self) -> u64 {
        self.epoch
    }

    /// Renames a library module, so that a module of the program can have its name.
    pub fn rename_module(&mut self, old: Atom, new: Atom) {
        for (_, functor, id) in self.names(|module, _| module == old) {
            self.names.insert((old, functor), None);
            self.names.insert((new, functor), Some(id));
            let owner = &mut self.predicate_mut(id).module;
            if *owner == old {
                *owner = new;
            }
        }
        let module = self.modules.remove(&old);
        self.modules.extend(module.map(|module| (new, module)));
        self.forget_all_resolutions();
    }

    /// Takes the clauses and the names of these predicates of the library. An image then keeps nothing of them.
    pub fn discard(&mut self, ids: &FxHashSet<PredId>) {
        ids.iter().for_each(|&id| self.undefine(id));
        let names = self.names(|_, _| true).into_iter().filter(|(_, _, id)| ids.contains(id));
        self.names.extend(names.map(|(module, functor, _)| ((module, functor), None)));
        self.forget_all_resolutions();
    }

    fn add_builtin(&mut self, functor: Functor, builtin: BuiltinEntry) -> PredId {
        let id = self.own(atom!("system"), functor);
        let predicate = self.predicate_mut(id);
        predicate.kind = Kind::Builtin(builtin.number);
        predicate.is_library = true;
        (predicate.is_iso, predicate.is_internal) = (builtin.is_iso, builtin.is_internal);
        predicate.meta_args |= builtin.meta_args;
        id
    }

    fn forget_all_resolutions(&mut self) {
        self.resolutions.clear();
        self.epoch += 1;
        self.note_new_meanings();
    }

    fn forget_resolution(&mut self, functor: Functor) {
        self.epoch += u64::from(self.resolutions.remove(&functor).is_some());
        self.note_new_meaning(functor);
    }
}
