//! Borrowing the libraries that plc lacks from an installed SWI-Prolog.
//!
//! A borrowed file is loaded as any source is. It relies on nothing that the program has done, so
//! its directives run in their places, and its problems are not the program's to mend.

mod autoload;
mod home;
mod reach;

use std::path::{Path, PathBuf};

use plc_frontend::diagnostic::{Diagnostic, Location, Severity};
use plc_ir::{Atom, Functor, Term};
use plc_store::specs::Parts;
use rustc_hash::{FxHashMap, FxHashSet};

pub use home::SwiHome;

use super::Loader;
use crate::core::error::Result;
use crate::core::text::Style;
use crate::machine::Machine;

/// Gives the library an alias and a folder, as `file_search_path/2` would.
const FOLDER_NOTE: &str = "$swi_folder";
/// Stays in a compiled program, which looks there last for a data file such as `library('a/b.css')`.
const DATA_NOTE: &str = "$swi_data_folder";

pub(super) struct Borrowing {
    home: SwiHome,
    /// The files that have been borrowed, by their full names.
    files: FxHashSet<Atom>,
    /// Those of them that only supply what plc's library of the same name lacks.
    supplements: FxHashSet<Atom>,
    /// The modules that ask for foreign code, with what they ask for.
    foreign: FxHashMap<Atom, String>,
    /// The files that have had an error.
    damaged: FxHashSet<String>,
    /// Whether a library is being loaded only because the program's data names a predicate of it.
    is_guessing: bool,
    offers: autoload::Offers,
}

impl Borrowing {
    pub(super) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.files.iter().chain(self.foreign.keys()).copied().for_each(&mut *visit);
        self.offers.for_each_atom(visit);
    }
}

impl Loader {
    pub(super) fn is_borrowed_path(&self, path: &Path) -> bool {
        self.borrowing.as_ref().is_some_and(|borrowing| path.starts_with(&borrowing.home.library))
    }

    pub(super) fn is_borrowed_file(&self, file: Atom) -> bool {
        self.borrowing.as_ref().is_some_and(|borrowing| borrowing.files.contains(&file))
    }

    pub(super) fn is_in_borrowed_file(&self) -> bool {
        self.units.last().is_some_and(|unit| self.is_borrowed_file(unit.file))
    }

    /// For a source that is about to be read.
    pub(super) fn note_source(&mut self, file: Atom, path: &Path) {
        if self.is_borrowed_path(path) {
            self.borrowing().files.insert(file);
        }
    }

    /// What the user is to see of a problem. Of those in a borrowed file that is only the first
    /// error, as a warning: the rest of the library may serve.
    pub(super) fn screen(&mut self, problem: Diagnostic) -> Option<Diagnostic> {
        let is_borrowed = |place: &Location| self.is_borrowed_path(Path::new(&place.file));
        let is_hooks = problem.code == "outside" && problem.related.iter().any(|(hook, _)| is_borrowed(hook));
        let Some(place) = problem.location.as_ref().filter(|place| is_borrowed(place)) else {
            return (problem.is_error() || !is_hooks).then_some(problem);
        };
        // These have ended the load.
        if problem.is_error() && matches!(problem.code, "outside" | "limit") {
            return Some(problem);
        }
        let borrowing = self.borrowing();
        let is_shown =
            problem.is_error() && !borrowing.is_guessing && borrowing.damaged.insert(place.file.clone());
        is_shown.then(|| Diagnostic {
            severity: Severity::Warning,
            code: "borrowed",
            message: format!("plc cannot load all of this file of SWI-Prolog: {}", problem.message),
            help: Some("what depends on this part will not work".to_owned()),
            ..problem
        })
    }

    fn borrowing(&mut self) -> &mut Borrowing {
        self.borrowing.as_mut().expect("libraries are being borrowed")
    }
}

impl Machine {
    /// From now on, what plc lacks is looked for in `home`.
    pub(crate) fn start_borrowing(&mut self, home: SwiHome) -> Result<()> {
        let folders = home.search_folders().into_iter().map(|folder| ("library", folder));
        for (alias, folder) in folders.chain([("swi", home.root.clone())]) {
            let fields = [self.atom(alias), self.atom(&folder.to_string_lossy())];
            let note = self.compound(FOLDER_NOTE, &fields);
            self.add_note(note)?;
        }
        let library = self.atom(&home.library.to_string_lossy());
        let note = self.compound(DATA_NOTE, &[library]);
        self.add_note(note)?;
        let (files, supplements, foreign, damaged, offers) = Default::default();
        self.loader.borrowing = Some(Box::new(Borrowing {
            home,
            files,
            supplements,
            foreign,
            damaged,
            is_guessing: false,
            offers,
        }));
        // A goal may name the module of one of plc's libraries.
        for (name, module) in self.libraries() {
            let name = self.program.atoms.name(name).to_owned();
            self.offer_supplement(module, &name);
        }
        self.control.autoloader = Some(Machine::autoload);
        Ok(())
    }

    /// A compiled program takes no code from SWI-Prolog, whether that is there or not.
    pub(super) fn stop_borrowing(&mut self) {
        let name = self.program.atoms.intern(FOLDER_NOTE);
        self.clear_notes(Functor::new(name, 2));
        self.control.autoloader = None;
        self.loader.borrowing = None;
    }

    pub(super) fn is_borrowed_module(&self, module: Atom) -> bool {
        let file = self.program.store.module(module).and_then(|found| found.file);
        file.is_some_and(|file| self.loader.is_borrowed_file(file))
    }

    /// Whether a clause is one that a supplement has for another module. plc's library has seen to the hooks.
    pub(super) fn is_withheld(&self, module: Atom, clause: Term) -> bool {
        self.loader.borrowing.as_ref().zip(self.loader.units.last()).is_some_and(|(borrowing, unit)| {
            borrowing.supplements.contains(&unit.file)
                && Parts::of_clause(module, clause).is_ok_and(|parts| parts.module != unit.module)
        })
    }

    /// The name of plc's library that stands in for this file of SWI-Prolog's, if one does.
    pub(super) fn replaced_library(&mut self, path: &Path) -> Option<String> {
        let name = self.loader.borrowing.as_ref()?.home.library_name(path)?;
        self.find_library(&name).map(|_| name)
    }

    /// SWI-Prolog's file for `library(name)`.
    fn borrowed_library(&self, name: &str) -> Option<PathBuf> {
        let folders = self.loader.borrowing.as_ref()?.home.search_folders();
        folders.into_iter().find_map(|folder| super::paths::with_ending(&folder.join(name), &["pl"]))
    }

    /// Carries out `use_foreign_library/1` in a borrowed file.
    pub(super) fn note_foreign_code(&mut self, module: Atom, spec: Term) -> Result<()> {
        let alias = spec.as_compound().filter(|spec| spec.arity() == 1);
        let text = self.term_text(alias.map_or(spec, |spec| spec.arg(0)), Style::Plain);
        let fields = [module.into(), self.atom(&text)];
        let note = self.compound("$foreign_module", &fields);
        // The errors that follow from this have been explained.
        let file = self.loader.source().name().to_owned();
        self.loader.borrowing().damaged.insert(file);
        self.loader.borrowing().foreign.insert(module, text);
        self.add_note(note)
    }

    /// For a module of the program that imports from another.
    pub(super) fn warn_of_foreign_code(&mut self, into: Atom, from: Atom) {
        let borrowing = self.loader.borrowing.as_ref().filter(|borrowing| !borrowing.is_guessing);
        let Some(code) = borrowing.and_then(|borrowing| borrowing.foreign.get(&from)) else { return };
        if !self.is_borrowed_module(into) {
            let name = self.program.atoms.name(from);
            let message = format!("SWI-Prolog's `library({name})` needs the foreign code `{code}`");
            let help = "plc cannot load that, so a call of its predicates may raise an error";
            self.complain(Diagnostic::warning("foreign", message).with_help(help));
        }
    }

    /// What to say of a predicate that is missing from a module.
    pub(super) fn borrowing_advice(&self, module: Atom) -> Option<String> {
        let Some(borrowing) = &self.loader.borrowing else {
            return Some("if a library of SWI-Prolog has it, `--with-swi` takes it from there".to_owned());
        };
        let (code, name) = (borrowing.foreign.get(&module)?, self.program.atoms.name(module));
        Some(format!("`library({name})` has it in the foreign code `{code}`, which plc cannot load"))
    }
}
