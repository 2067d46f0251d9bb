//! What is remembered of the files that have been loaded, and unloading them.
//!
//! The notes are `'$source_file'(File, Time)`, `'$included'(Owner, File, Time)`,
//! `'$source_property'(File, Property)` and `'$loaded_library'(Module)`.

use std::path::Path;
use std::time::UNIX_EPOCH;

use plc_ir::{Atom, Term, View, atom};
use plc_store::{ClauseRef, Position};

use super::paths::Found;
use super::{Context, Request};
use crate::core::error::Result;
use crate::machine::Machine;

impl Machine {
    /// The modification time that a file had when it was loaded.
    pub(super) fn time_of_loading(&mut self, file: Atom) -> Option<f64> {
        let pattern = self.note_about(atom!("$source_file"), file, 1);
        match self.notes_like(pattern).first()?.as_compound()?.arg(1).view() {
            View::Float(time) => Some(time),
            _ => None,
        }
    }

    pub(super) fn record_loading(&mut self, file: Atom, module: Atom, request: Request) -> Result<()> {
        let pattern = self.note_about(atom!("$source_file"), file, 1);
        self.remove_notes(pattern);
        let note = [file.into(), self.heap.float(request.modified.unwrap_or(0.0))];
        let note = self.heap.compound(atom!("$source_file"), &note);
        self.add_note(note)?;
        let count = self
            .take_property(file, "load_count", 1)
            .and_then(|count| count.as_compound()?.arg(0).as_small());
        self.add_property(file, "load_count", &[Term::small(count.unwrap_or(0) + 1)])?;
        if let Some(origin) = request.derived_from {
            let time = modification_time(Path::new(self.program.atoms.name(origin)));
            let time = self.heap.float(time);
            self.take_property(file, "derived_from", 2);
            self.add_property(file, "derived_from", &[origin.into(), time])?;
        }
        self.record_load_context(file, module, request)
    }

    /// A library is always at hand, but is a current module only once a program has asked for it.
    pub(super) fn record_library(&mut self, module: Atom) -> Result<()> {
        let note = self.compound("$loaded_library", &[module.into()]);
        if self.notes_like(note).is_empty() { self.add_note(note) } else { Ok(()) }
    }

    /// A program may also have taken the library's name for predicates of its own.
    pub(crate) fn uses_library(&mut self, module: Atom) -> bool {
        let note = self.compound("$loaded_library", &[module.into()]);
        !self.notes_like(note).is_empty()
            || self
                .program
                .store
                .predicate_ids()
                .any(|id| self.program.store.predicate(id).module == module && self.is_own(id))
    }

    /// Each module that asks for a file is recorded once.
    pub(super) fn record_load_context(&mut self, file: Atom, module: Atom, request: Request) -> Result<()> {
        let earlier = [module.into(), self.heap.var(), self.heap.var()];
        let earlier = self.property_note(file, "load_context", &earlier);
        if request.is_unregistered || !self.notes_like(earlier).is_empty() {
            return Ok(());
        }
        let place = self.loader.context().map(|at| [at.file.into(), Term::small(at.line as i64)]);
        let place = place.map_or(atom!("user").into(), |place| self.heap.compound(atom!(":"), &place));
        self.add_property(file, "load_context", &[module.into(), place, Term::NIL])
    }

    pub(super) fn record_clause_count(&mut self, file: Atom, count: usize) -> Result<()> {
        self.take_property(file, "number_of_clauses", 1);
        self.add_property(file, "number_of_clauses", &[Term::small(count as i64)])
    }

    /// For a file that the term being loaded includes.
    pub(super) fn record_inclusion(&mut self, file: Atom, modified: f64) -> Result<()> {
        let (at, time) = (self.loader.context().expect("a term is being loaded"), self.heap.float(modified));
        let note = self.heap.compound(atom!("$included"), &[at.source.into(), file.into(), time]);
        self.add_note(note)?;
        self.take_property(file, "included_in", 2);
        self.add_property(file, "included_in", &[at.file.into(), Term::small(at.line as i64)])
    }

    /// The file and the line that included a file, or first loaded it.
    pub(super) fn loaded_from(&mut self, file: Atom) -> Option<(Atom, usize)> {
        let place = self
            .property(file, "included_in", 2)
            .or_else(|| Some(self.property(file, "load_context", 3)?.as_compound()?.arg(1)))?;
        let place = place.as_compound()?;
        Some((place.arg(0).as_atom()?, place.arg(1).as_small()? as usize))
    }

    /// That of the directive which first loaded a file.
    pub(super) fn context_of_load(&mut self, loaded: Atom) -> Option<Context> {
        let context = self.property(loaded, "load_context", 3)?.as_compound()?;
        let (module, [file, line]) = (context.arg(0), context.arg(1).args_of(atom!(":"))?);
        let pattern = [self.heap.var(), file, self.heap.var()];
        let pattern = self.heap.compound(atom!("$included"), &pattern);
        let owner = self.notes_like(pattern).first().and_then(|note| note.as_compound()?.arg(0).as_atom());
        let (file, line) = (file.as_atom()?, line.as_small()? as usize);
        Some(Context { module: module.as_atom()?, source: owner.unwrap_or(file), file, line, term: None })
    }

    pub(crate) fn unload_spec(&mut self, spec: Term) -> Result<()> {
        let file = match spec.as_atom().filter(|&name| self.time_of_loading(name).is_some()) {
            Some(name) => name,
            None => match self.find_source(spec)? {
                Found::File(path) => self.full_name(&path),
                Found::Compiled(file) => file,
                Found::Library(..) | Found::BuiltIn(_) | Found::OutOfScope | Found::Terminal => return Ok(()),
            },
        };
        self.unload(file, None)?;
        for name in [atom!("$source_file"), atom!("$source_property")] {
            let pattern = self.note_about(name, file, 1);
            self.remove_notes(pattern);
        }
        Ok(())
    }

    /// Removes the clauses that a file and those that it included gave, or gave to `module`.
    /// Returns the clauses from elsewhere that stood behind them.
    pub(super) fn unload(&mut self, file: Atom, module: Option<Atom>) -> Result<Vec<ClauseRef>> {
        let pattern = self.note_about(atom!("$included"), file, 2);
        let parts =
            self.notes_like(pattern).into_iter().filter_map(|note| note.as_compound()?.arg(1).as_atom());
        let files: Vec<Atom> = parts.chain([file]).collect();
        let mut predicates = self.program.store.predicates_from(&files);
        predicates
            .retain(|&id| module.is_none_or(|module| self.program.store.predicate(id).module == module));
        let mut followers = Vec::new();
        for id in predicates {
            self.unseal(id)?;
            followers.extend(self.program.store.unload(id, &files));
        }
        self.remove_notes(pattern);
        Ok(followers)
    }

    /// Gives the clauses of a file that has been loaded again their old place among the others.
    pub(super) fn move_to_end(&mut self, followers: Vec<ClauseRef>) {
        for follower in followers {
            if let Some(block) = self.program.store.follow(follower) {
                let (code, source) = (block.words().to_vec(), block.source());
                self.program.store.add(follower.pred, &code, source, Position::Last);
                self.erase_clause(follower.pred, follower.slot);
            }
        }
    }

    /// `name(File, _, ...)`.
    fn note_about(&mut self, name: Atom, file: Atom, others: usize) -> Term {
        let fields: Vec<Term> =
            [file.into()].into_iter().chain((0..others).map(|_| self.heap.var())).collect();
        self.heap.compound(name, &fields)
    }

    fn property_note(&mut self, file: Atom, name: &str, values: &[Term]) -> Term {
        let property = self.compound(name, values);
        self.heap.compound(atom!("$source_property"), &[file.into(), property])
    }

    fn add_property(&mut self, file: Atom, name: &str, values: &[Term]) -> Result<()> {
        let note = self.property_note(file, name, values);
        self.add_note(note)
    }

    fn property_pattern(&mut self, file: Atom, name: &str, arity: usize) -> Term {
        let values: Vec<Term> = (0..arity).map(|_| self.heap.var()).collect();
        self.property_note(file, name, &values)
    }

    fn property(&mut self, file: Atom, name: &str, arity: usize) -> Option<Term> {
        let pattern = self.property_pattern(file, name, arity);
        Some(self.notes_like(pattern).first()?.as_compound()?.arg(1))
    }

    fn take_property(&mut self, file: Atom, name: &str, arity: usize) -> Option<Term> {
        let (property, pattern) =
            (self.property(file, name, arity)?, self.property_pattern(file, name, arity));
        self.remove_notes(pattern);
        Some(property)
    }
}

pub(super) fn modification_time(path: &Path) -> f64 {
    let modified = path.metadata().and_then(|found| found.modified()).ok();
    modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok()).map_or(0.0, |time| time.as_secs_f64())
}
