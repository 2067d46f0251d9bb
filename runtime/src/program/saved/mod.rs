//! Saved environments: a program's clauses, modules, operators and flags, in a file that lasts.

mod clauses;
mod file;
mod restore;
mod save;

use std::path::{Path, PathBuf};

use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom, functor};
use plc_store::{Block, Kind};

use crate::core::error::{Exception, Result};
use crate::program::Database;

const NAME: Functor = functor!("$environment", 1);
const ENDING: &str = ".env";

/// The notes of module `system` that describe the program, rather than what it is doing.
const PROGRAM_NOTES: &[&str] = &[
    "$meta_predicate",
    "$record",
    "$source_file",
    "$source_property",
    "$included",
    "$module_setting",
    "$library_op",
    "$tabled",
    "$table_option",
    "$table_helper_count",
];

fn path_of(name: &str) -> PathBuf {
    if name.ends_with(ENDING) { name.into() } else { format!("{name}{ENDING}").into() }
}

impl Database {
    pub(crate) fn environment_name(&mut self) -> Option<Atom> {
        self.notes(NAME).first()?.args_of(NAME.name()).and_then(|[name]| name.as_atom())
    }

    /// The empty name is none.
    pub(crate) fn set_environment_name(&mut self, name: &str) -> Result<()> {
        self.clear_notes(NAME);
        if name.is_empty() {
            return Ok(());
        }
        let name = self.atom(name.strip_suffix(ENDING).unwrap_or(name));
        let note = self.heap.compound(NAME.name(), &[name]);
        self.add_note(note)
    }

    pub(crate) fn save_environment(&mut self, name: &str) -> Result<()> {
        let path = path_of(name);
        let body = self.with_module_settings(save::save)?;
        file::write(&path, &body).map_err(|error| self.environment_file_error("write", &path, &error))
    }

    /// Replaces the program by a saved one. After an error in the file, nothing has changed.
    pub(crate) fn load_environment(&mut self, name: &str) -> Result<()> {
        let path = path_of(name);
        let elsewhere = self.environment.search_directories.iter().map(|folder| folder.join(&path));
        let found = elsewhere.filter(|_| !path.exists()).find(|path| path.is_file());
        let name = &found.as_ref().map_or(name.into(), |found| found.to_string_lossy());
        let given = path_of(name);
        let mut elsewhere =
            self.environment.search_directories.iter().map(|directory| directory.join(&given));
        let path = elsewhere.find(|path| !given.exists() && path.exists()).unwrap_or(given);
        let bytes =
            std::fs::read(&path).map_err(|error| self.environment_file_error("open", &path, &error))?;
        match restore::restore(self, bytes) {
            Ok(()) => {
                self.restore_module_settings();
                self.set_environment_name(&path.to_string_lossy())
            }
            Err(restore::Refusal::Prolog(exception)) => Err(exception),
            Err(restore::Refusal::File(cause)) => {
                let culprit = self.path_term(&path);
                let error = self.permission_error("load", "environment", culprit);
                Err(self.explained(error, &cause.to_string()))
            }
        }
    }

    /// Removes all that an environment holds, except compiled predicates, operators and flags.
    pub(crate) fn clear_environment(&mut self) -> Result<()> {
        self.close_relations()?;
        for id in self.program.store.predicate_ids() {
            let predicate = self.program.store.predicate(id);
            if !predicate.is_library && !predicate.is_sealed {
                self.program.store.undefine(id);
                continue;
            }
            let added: Vec<u32> = self.added_clauses(id).map(|(slot, _)| slot).collect();
            added.into_iter().for_each(|slot| self.erase_clause(id, slot));
        }
        self.request_poll();
        self.set_environment_name("")
    }

    /// The clauses that the program has given to a predicate of the library.
    fn added_clauses(&self, id: PredId) -> impl Iterator<Item = (u32, Block<'_>)> {
        let predicate = self.program.store.predicate(id);
        let is_note = predicate.module == atom!("system")
            && predicate.kind == Kind::Dynamic
            && PROGRAM_NOTES.contains(&self.program.atoms.name(predicate.functor.name()));
        let is_open = predicate.is_multifile || predicate.module == atom!("user") || is_note;
        let clauses = (predicate.is_library && is_open).then(|| predicate.clauses()).into_iter().flatten();
        clauses.filter(|(_, block)| {
            block.source().is_none_or(|at| !self.program.atoms.name(at.file).starts_with("library/"))
        })
    }

    fn path_term(&mut self, path: &Path) -> Term {
        self.atom(&path.to_string_lossy())
    }

    fn environment_file_error(&mut self, action: &str, path: &Path, error: &std::io::Error) -> Exception {
        let culprit = self.path_term(path);
        self.file_error(action, "source_sink", culprit, error)
    }
}
