//! From the name of a source, as a program writes it, to a file or a library.

use std::path::{Component, Path, PathBuf};

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::effects::Outside;
use plc_ir::small_sort::SmallSort;
use plc_ir::{Atom, Term, atom, functor};

use super::{Reload, Request};
use crate::core::error::Result;
use crate::core::terms::is_acyclic;
use crate::io::host::{expand_pattern, with_variables};
use crate::machine::Machine;

/// Libraries of other systems whose predicates are built in here, or that only tune such a system.
#[rustfmt::skip]
const BUILT_IN_LIBRARIES: &[&str] = &[
    "apply_macros", "between", "date", "dialect",
    "iso_ext", "listing", "pio", "thread",
    "system", "tabling",
];

pub(super) enum Found {
    File(PathBuf),
    /// A library of plc, by its module and its name.
    Library(Atom, String),
    /// One of [`BUILT_IN_LIBRARIES`].
    BuiltIn(String),
    /// A file that has been loaded, or compiled in, and is not there now.
    Compiled(Atom),
    /// A library that plc lacks on purpose, and has warned of.
    OutOfScope,
    /// `user`: the standard input.
    Terminal,
}

impl Machine {
    /// The sources that a load is to read.
    pub(super) fn find_wanted_sources(&mut self, spec: Term, request: Request) -> Result<Vec<Found>> {
        let handle = self.root(spec);
        let absent = self.library_out_of_scope(spec);
        let found = self.find_sources(spec, request).and_then(|found| {
            if let Some(name) = absent.filter(|_| found.is_empty() && !request.is_optional) {
                let warning = Diagnostic::warning("unsupported", format!("plc has no `library({name})`"));
                let help =
                    "threads, sockets and HTTP are out of scope, so a call of its predicates is an error";
                self.complain(warning.with_help(help));
                return Ok(vec![Found::OutOfScope]);
            }
            if found.is_empty() {
                self.after_missing_source()?;
            }
            Ok(found)
        });
        let spec = self.unroot(handle);
        match found? {
            found if found.is_empty() && !request.is_optional => {
                Err(self.existence_error("source_sink", spec))
            }
            found => Ok(found),
        }
    }

    /// The name of a library of threads, sockets or HTTP. A program that only imports one still compiles.
    fn library_out_of_scope(&mut self, spec: Term) -> Option<String> {
        const STARTS: [&str; 7] =
            ["http/", "prolog_server", "socket", "ssl", "streampool", "thread", "udp_broadcast"];
        let name = self.relative_path(spec.args_of::<1>(atom!("library"))?[0]).ok()?;
        STARTS.iter().any(|start| name.starts_with(start)).then_some(name)
    }

    pub(super) fn find_source(&mut self, spec: Term) -> Result<Found> {
        let found =
            self.find_wanted_sources(spec, Request { reload: Reload::Never, ..Request::default() })?.pop();
        Ok(found.expect("a source that is not optional has been found"))
    }

    pub(crate) fn source_exists(&mut self, spec: Term) -> Result<bool> {
        Ok(!self.find_sources(spec, Request { reload: Reload::Never, ..Request::default() })?.is_empty())
    }

    /// Finds `name`, `folder/name`, `library(name)` or `alias(name)`. It may run Prolog.
    fn find_sources(&mut self, spec: Term, request: Request) -> Result<Vec<Found>> {
        if spec.as_atom() == Some(atom!("user")) {
            return Ok(vec![Found::Terminal]);
        }
        let alias = spec.as_compound().filter(|spec| spec.arity() == 1);
        let name = self.relative_path(alias.map_or(spec, |spec| spec.arg(0)))?;
        let alias = alias.map(|spec| spec.name());
        if let Some(found) = self.find_library(&name).filter(|_| alias == Some(atom!("library"))) {
            return Ok(vec![found]);
        }
        let folders = self.as_search(|m| {
            m.touch(Outside::FileNames, spec)?;
            m.folders_for(alias)
        })?;
        let filled = with_variables(&name, &self.environment);
        let mut paths =
            [&name, &filled].into_iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
        if let Some(path) = paths.find_map(|path| self.loader.source_named(&path)) {
            let replaced = self.replaced_library(&path).and_then(|name| self.find_library(&name));
            return Ok(vec![replaced.unwrap_or(Found::File(path))]);
        }
        if request.expands && alias.is_none() {
            let patterns = folders.iter().map(|folder| folder.join(&name));
            let mut matches =
                patterns.map(|pattern| expand_pattern(&pattern.to_string_lossy(), &self.environment));
            let files = |names: Vec<String>| {
                Vec::from_iter(
                    names
                        .into_iter()
                        .filter_map(|name| with_ending(Path::new(&name), &self.loader.endings()))
                        .map(Found::File),
                )
            };
            if let Some(found) = matches.by_ref().map(files).find(|found| !found.is_empty()) {
                return Ok(found);
            }
        }
        let may_be_compiled = request.reload != Reload::Always && !self.loader.is_compiling();
        Ok(Vec::from_iter(
            may_be_compiled.then(|| self.loaded_file_named(&filled)).flatten().map(Found::Compiled),
        ))
    }

    fn folders_for(&mut self, alias: Option<Atom>) -> Result<Vec<PathBuf>> {
        let mut folders = match alias {
            Some(alias) => self.alias_folders(alias)?,
            None => self.current_folder().into_iter().chain([PathBuf::new()]).collect(),
        };
        if alias.is_none_or(|alias| alias == atom!("library")) {
            folders.extend(self.environment.search_directories.iter().cloned());
            folders.small_sort_by_key(|folder| alias.is_some() && self.loader.is_borrowed_path(folder));
        }
        Ok(folders)
    }

    /// The one loaded file whose path ends as `name` does. An executable has no need of its sources.
    fn loaded_file_named(&mut self, name: &str) -> Option<Atom> {
        let ending: PathBuf = Path::new(name)
            .components()
            .skip_while(|part| matches!(part, Component::CurDir | Component::ParentDir))
            .collect();
        let notes = self.notes(functor!("$source_file", 2));
        let mut files =
            notes.into_iter().filter_map(|note| note.as_compound()?.arg(0).as_atom()).filter(|&file| {
                let path = Path::new(self.program.atoms.name(file));
                path.is_absolute() && (path.ends_with(&ending) || path.with_extension("").ends_with(&ending))
            });
        files.next().filter(|_| files.next().is_none() && ending.file_name().is_some())
    }

    /// The names and modules of the libraries that are written in Prolog.
    pub(super) fn libraries(&mut self) -> Vec<(Atom, Atom)> {
        let notes = self.notes(functor!("$library", 2));
        let parts = notes.into_iter().filter_map(|note| note.args_of(atom!("$library")));
        parts.filter_map(|[name, module]| name.as_atom().zip(module.as_atom())).collect()
    }

    pub(super) fn find_library(&mut self, name: &str) -> Option<Found> {
        let name = name.strip_suffix(".pl").unwrap_or(name);
        let name = match name {
            "http/json" => "json",
            "clp/clpfd" => "clpfd",
            _ => name,
        };
        if let Some((_, module)) =
            self.libraries().into_iter().find(|library| self.program.atoms.name(library.0) == name)
        {
            return Some(Found::Library(module, name.to_owned()));
        }
        BUILT_IN_LIBRARIES.contains(&name).then_some(Found::BuiltIn(name.to_owned()))
    }

    /// The folder of the file being read, as short as the name that it was given by.
    fn current_folder(&self) -> Option<PathBuf> {
        let file = match self.loader.place().filter(|_| self.loader.displaced().is_none()) {
            Some(place) => PathBuf::from(place.source.name()),
            None => PathBuf::from(self.program.atoms.name(self.loader.context()?.file)),
        };
        file.parent().map(Path::to_owned)
    }

    fn alias_folders(&mut self, alias: Atom) -> Result<Vec<PathBuf>> {
        let folders = self.ask(atom!("$alias_folders"), &[alias.into()])?.unwrap_or(Term::NIL);
        let folders = self.want_list(folders)?;
        let folders =
            folders.into_iter().map(|folder| self.relative_path(folder)).collect::<Result<Vec<_>>>()?;
        Ok(folders.iter().map(|folder| with_variables(folder, &self.environment).into()).collect())
    }

    /// The text of `name` or `folder/.../name`.
    fn relative_path(&mut self, spec: Term) -> Result<String> {
        if !is_acyclic(spec) {
            return Err(self.representation_error("acyclic_term"));
        }
        self.check_unfolded_size(spec)?;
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
pub(super) fn with_ending(path: &Path, endings: &[&str]) -> Option<PathBuf> {
    let is_file = |path: &PathBuf| path.metadata().is_ok_and(|found| !found.is_dir());
    let as_given = Some(path.to_owned()).filter(is_file);
    if as_given.is_some() && path.extension().is_some() {
        return as_given;
    }
    endings.iter().map(|ending| path.with_added_extension(ending)).find(is_file).or(as_given)
}
