//! Loading a borrowed library when one of its predicates is wanted.
//!
//! A library is on offer through an index, through `autoload/1,2`, or as a *supplement*: SWI-Prolog's
//! version of one of plc's libraries, which gets a module of its own and supplies only what plc's lacks.

use std::path::{Path, PathBuf};

use plc_frontend::read::Reader;
use plc_frontend::source::Source;
use plc_ir::{Atom, Functor, Term, atom};
use plc_store::specs;
use rustc_hash::{FxHashMap, FxHashSet};

use super::home::INDEX;
use crate::core::error::Result;
use crate::core::terms::ListItems;
use crate::core::{Core, Layer};
use crate::loading::paths::Found;
use crate::loading::{Reload, Request};
use crate::machine::Machine;

/// `module/2` comes within so many terms.
const HEADER_TERMS: usize = 3;

#[derive(Default)]
pub(super) struct Offers {
    /// By the module that may use it and the name that it has there.
    declared: FxHashMap<(Atom, Atom), Vec<Offer>>,
    /// By name. It is read when it is first needed.
    index: Option<FxHashMap<String, Vec<(usize, PathBuf)>>>,
    exports: FxHashMap<PathBuf, Vec<Functor>>,
    /// The libraries of plc that each module has imported, until their supplements have been read.
    unread: FxHashMap<Atom, Vec<String>>,
    /// What has been asked for, with success or not.
    tried: FxHashSet<(Atom, Functor)>,
}

#[derive(Clone)]
pub(in crate::loading) struct Offer {
    file: PathBuf,
    pub functor: Functor,
}

impl Offers {
    pub(super) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.declared.keys().flat_map(|&(module, name)| [module, name]).for_each(&mut *visit);
        self.exports.values().flatten().map(|functor| functor.name()).for_each(&mut *visit);
        self.tried.iter().flat_map(|&(module, functor)| [module, functor.name()]).for_each(&mut *visit);
        self.unread.keys().copied().for_each(visit);
    }
}

impl Machine {
    /// Carries out `autoload/1,2` for a borrowed library. `false` says to load it at once.
    pub(crate) fn offer_library(&mut self, into: Atom, spec: Term, imports: Term) -> Result<bool> {
        if self.loader.borrowing.is_none() || spec.as_cons().is_some() {
            return Ok(false);
        }
        let mut names = Vec::new();
        for item in ListItems::new(imports) {
            let Ok((_, functor)) = specs::indicator(into, item) else { return Ok(false) };
            names.push(functor);
        }
        let is_whole = imports.as_atom() == Some(atom!("all"));
        let request = Request { reload: Reload::Never, is_optional: true, ..Request::default() };
        let file = match self.find_wanted_sources(spec, request)?.pop() {
            Some(Found::File(file)) if self.loader.is_borrowed_path(&file) => file,
            // It may be part of a package that is not installed, and never be wanted.
            None => return Ok(self.loader.is_in_borrowed_file()),
            Some(_) => return Ok(false),
        };
        if is_whole {
            names = self.exports_of(&file);
        }
        // A name that already means something would never be missed.
        if names.is_empty() || names.iter().any(|&name| self.find_predicate(into, name).is_some()) {
            return Ok(false);
        }
        self.add_offers(into, &file, &names);
        Ok(true)
    }

    /// For a module that imports plc's `library(name)`.
    pub(in crate::loading) fn offer_supplement(&mut self, into: Atom, name: &str) {
        if let Some(borrowing) = &mut self.loader.borrowing {
            borrowing.offers.unread.entry(into).or_default().push(name.to_owned());
        }
    }

    fn add_offers(&mut self, into: Atom, file: &Path, names: &[Functor]) {
        for &name in names {
            let offers = self.loader.borrowing().offers.declared.entry((into, name.name())).or_default();
            offers.push(Offer { file: file.to_owned(), functor: name });
        }
    }

    /// What is on offer to a module under a name that means nothing there yet.
    pub(super) fn offers(&mut self, module: Atom, name: Atom, uses_index: bool) -> Vec<Offer> {
        let mut offers = Vec::new();
        for scope in self.program.store.scopes(module).collect::<Vec<_>>() {
            for library in self.loader.borrowing().offers.unread.remove(&scope).unwrap_or_default() {
                if let Some(file) = self.borrowed_library(&library) {
                    let names = self.exports_of(&file);
                    self.add_offers(scope, &file, &names);
                }
            }
            offers.extend(
                self.loader.borrowing().offers.declared.get(&(scope, name)).into_iter().flatten().cloned(),
            );
        }
        if uses_index {
            let text = self.program.atoms.name(name).to_owned();
            offers.extend(self.index().get(&text).into_iter().flatten().map(|(arity, file)| {
                let name = Functor::new(name, *arity);
                Offer { file: file.clone(), functor: name }
            }));
        }
        offers.retain(|offer| {
            !self.loader.borrowing().offers.tried.contains(&(module, offer.functor))
                && self.find_predicate(module, offer.functor).is_none()
        });
        offers
    }

    pub(in crate::loading) fn offer_for(&mut self, module: Atom, functor: Functor) -> Option<Offer> {
        self.loader.borrowing.as_ref()?;
        self.offers(module, functor.name(), true).into_iter().find(|offer| offer.functor == functor)
    }

    /// Says whether the predicate is there afterwards.
    pub(super) fn autoload(&mut self, module: Atom, functor: Functor) -> Result<bool> {
        let Some(Offer { file, .. }) = self.offer_for(module, functor) else { return Ok(false) };
        self.loader.borrowing().offers.tried.insert((module, functor));
        let mut request = Request { reload: Reload::Never, ..Request::default() };
        if let Some(name) = self.replaced_library(&file) {
            request.module = Some(self.program.atoms.intern(&format!("swi_{name}")));
            let file = self.full_name(&file);
            self.loader.borrowing().supplements.insert(file);
        }
        let Some(from) = self.load_path(module, &file, request)? else { return Ok(false) };
        self.import_predicate(module, from, functor, functor)?;
        let is_there = self.find_predicate(module, functor).is_some();
        if is_there {
            self.warn_of_foreign_code(module, from);
        }
        Ok(is_there)
    }

    fn index(&mut self) -> &FxHashMap<String, Vec<(usize, PathBuf)>> {
        if self.loader.borrowing().offers.index.is_none() {
            let (mut index, entry) =
                (FxHashMap::<String, Vec<_>>::default(), self.program.atoms.intern("index"));
            for folder in self.loader.borrowing().home.indexed_folders() {
                self.for_each_term(&folder.join(INDEX), usize::MAX, |m, term| {
                    let Some([name, arity, _, file]) = term.args_of(entry) else { return };
                    let arity = arity.as_small().and_then(|arity| usize::try_from(arity).ok());
                    let arity = arity.filter(|&arity| arity <= Functor::MAX_ARITY);
                    if let (Some(name), Some(arity), Some(file)) = (m.name_of(name), arity, m.name_of(file)) {
                        let file = folder.join(format!("{}.pl", file.trim_end_matches(".pl")));
                        index.entry(name.to_owned()).or_default().push((arity, file));
                    }
                });
            }
            self.loader.borrowing().offers.index = Some(index);
        }
        self.loader.borrowing().offers.index.get_or_insert_default()
    }

    /// The predicates in the header of a module file.
    fn exports_of(&mut self, file: &Path) -> Vec<Functor> {
        if let Some(known) = self.loader.borrowing().offers.exports.get(file) {
            return known.clone();
        }
        let (mut exports, header) = (Vec::new(), self.program.atoms.intern("module"));
        self.for_each_term(file, HEADER_TERMS, |_, term| {
            if let Some([_, items]) = term.args_of(atom!(":-")).and_then(|[goal]| goal.args_of(header)) {
                let indicators =
                    ListItems::new(items).filter_map(|item| specs::indicator(atom!("user"), item).ok());
                exports.extend(indicators.map(|(_, functor)| functor));
            }
        });
        self.loader.borrowing().offers.exports.insert(file.to_owned(), exports.clone());
        exports
    }

    /// Looks at the first terms of a file, and passes over what cannot be read.
    fn for_each_term(&mut self, file: &Path, limit: usize, mut visit: impl FnMut(&Machine, Term)) {
        let source = Source::from_bytes("", std::fs::read(file).unwrap_or_default());
        let (mut reader, syntax) =
            (Reader::new(source.text(), source.start()), self.syntax_of(atom!("system")));
        for _ in 0..limit {
            let Core { heap, program, .. } = self.core();
            match reader.read(heap, &mut program.atoms, &syntax.ops, &syntax.flags) {
                Ok(Some(read)) => visit(self, read.term),
                Ok(None) => break,
                Err(_) => {}
            }
        }
    }
}
