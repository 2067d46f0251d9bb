//! From the name of a source, as a program writes it, to a file or a library.

use std::path::{Path, PathBuf};

use plc_ir::{Atom, Term, atom, functor};

use super::syntaxes::SYNTAXES;
use crate::error::Result;
use crate::machine::Machine;
use crate::terms::is_acyclic;

/// Libraries of other systems whose predicates are built in here, or that only tune such a system.
#[rustfmt::skip]
const BUILT_IN_LIBRARIES: &[&str] = &[
    "apply_macros", "arithmetic", "between", "date", "dialect", "edinburgh",
    "iso_ext", "listing", "pio", "pprint", "prolog_stack", "quintus", "thread", "shell", "statistics",
    "system", "tables", "tabling", "time",
];

pub(super) enum Found {
    File(PathBuf),
    /// A library of plc, and its module if it has one of its own.
    Library(Option<Atom>),
    /// `user`: the standard input.
    Terminal,
}

impl Machine {
    /// Finds `name`, `folder/name`, `library(name)` or `alias(name)`. It may run Prolog.
    pub(super) fn find_source(&mut self, spec: Term) -> Result<Found> {
        if spec.as_atom() == Some(atom!("user")) {
            return Ok(Found::Terminal);
        }
        let aliased = spec.as_compound().filter(|spec| spec.arity() == 1);
        let name = self.relative_path(aliased.map_or(spec, |spec| spec.arg(0)))?;
        let is_library = aliased.is_some_and(|spec| spec.name() == atom!("library"));
        if is_library && let Some(found) = self.find_library(&name) {
            return Ok(found);
        }
        self.check_access(spec)?;
        let spec = self.root(spec);
        let folders = aliased.map_or(Ok(Vec::new()), |spec| self.alias_folders(spec.name()));
        let spec = self.unroot(spec);
        let mut folders = folders?;
        if aliased.is_none() {
            folders.extend(self.current_folder());
            folders.push(PathBuf::new());
        }
        if aliased.is_none() || is_library {
            folders.extend(self.loader.search_directories.iter().cloned());
        }
        let found = folders.iter().find_map(|folder| with_ending(&folder.join(&name)));
        found.map(Found::File).ok_or_else(|| self.existence_error("source_sink", spec))
    }

    /// The names and modules of the libraries that are written in Prolog.
    pub(super) fn libraries(&mut self) -> Vec<(Atom, Atom)> {
        let notes = self.notes(functor!("$library", 2));
        let parts = notes.into_iter().filter_map(|note| note.args_of(atom!("$library")));
        parts.filter_map(|[name, module]| name.as_atom().zip(module.as_atom())).collect()
    }

    fn find_library(&mut self, name: &str) -> Option<Found> {
        let name = name.strip_suffix(".pl").unwrap_or(name);
        let name = match name {
            "http/json" => "json",
            "clp/clpfd" => "clpfd",
            _ => name,
        };
        let module = self.libraries().into_iter().find(|library| self.atoms.name(library.0) == name);
        (module.is_some() || BUILT_IN_LIBRARIES.contains(&name))
            .then(|| Found::Library(module.map(|found| found.1)))
    }

    /// The folder of the file being read, as short as the name that it was given by.
    fn current_folder(&self) -> Option<PathBuf> {
        let file = match self.loader.place() {
            Some(place) => PathBuf::from(place.source.name()),
            None => PathBuf::from(self.atoms.name(self.loader.context()?.file)),
        };
        file.parent().map(Path::to_owned)
    }

    fn alias_folders(&mut self, alias: Atom) -> Result<Vec<PathBuf>> {
        let folders = self.ask(atom!("$alias_folders"), &[alias.into()])?.unwrap_or(Term::NIL);
        let folders = self.want_list(folders)?;
        folders.into_iter().map(|folder| self.relative_path(folder).map(PathBuf::from)).collect()
    }

    /// The text of `name` or `folder/.../name`.
    fn relative_path(&mut self, spec: Term) -> Result<String> {
        if !is_acyclic(spec) {
            return Err(self.representation_error("acyclic_term"));
        }
        let (mut segments, mut pending) = (Vec::new(), vec![spec]);
        while let Some(part) = pending.pop() {
            match part.args_of(atom!("/")) {
                Some([folder, name]) => pending.extend([name, folder]),
                None if part.as_compound().is_some() => return Err(self.domain_error("source_sink", spec)),
                None => segments.push(self.text_of(part)?),
            }
        }
        Ok(segments.join("/"))
    }
}

/// The file that `path` means: itself, or itself with the ending of a syntax. A name without an
/// ending tries those first, since it is often also the name of the compiled program.
pub(super) fn with_ending(path: &Path) -> Option<PathBuf> {
    let is_file = |path: &PathBuf| path.metadata().is_ok_and(|found| !found.is_dir());
    let as_given = Some(path.to_owned()).filter(is_file);
    if as_given.is_some() && path.extension().is_some() {
        return as_given;
    }
    let endings = SYNTAXES.iter().flat_map(|syntax| syntax.endings);
    endings.map(|ending| path.with_added_extension(ending)).find(is_file).or(as_given)
}
