//! Loading a file: reading it term by term.

use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::Path;
use std::sync::Arc;

use plc_frontend::diagnostic::Diagnostic;
use plc_frontend::source::Source;
use plc_frontend::syntax::Span;
use plc_ir::heap::HeapFull;
use plc_ir::{Atom, Term, atom};

use super::paths::Found;
use super::records::modification_time;
use super::{Input, Reload, Request, Unit};
use crate::core::error::{Exception, Result};
use crate::io::streams::StreamId;
use crate::machine::Machine;

/// Files may load or include each other to this depth.
const MAX_NESTING: usize = 100;

/// Recovery from syntax errors goes back over about this many bytes of a file in all.
const MAX_REREAD: usize = 1 << 22;

/// Progress is reported after this many bytes.
const PROGRESS_STEP: usize = 1 << 18;

/// The module that a source defines, if any.
pub(crate) type Loaded = Option<Atom>;

impl Machine {
    /// Loads a source into `module`. It imports nothing.
    pub(super) fn load_found(&mut self, module: Atom, found: Found, request: Request) -> Result<Loaded> {
        match found {
            Found::File(path) => self.load_path(module, &path, request),
            Found::Library(library, name) => {
                self.offer_supplement(module, &name);
                self.record_library(library).map(|()| Some(library))
            }
            Found::BuiltIn(name) => {
                self.offer_supplement(module, &name);
                // Programs ask `current_module/1` whether a library is there.
                let module = self.program.atoms.intern(&name);
                if self.program.store.module(module).is_none() {
                    self.program.store.module_mut(module).is_library = true;
                }
                Ok(None)
            }
            Found::OutOfScope => Ok(None),
            Found::Compiled(file) => Ok(self.module_of_file(file)),
            Found::Terminal => self.load_stream(module, "user", self.streams.user_input(), request),
        }
    }

    /// Loads text under a name. Loading under the same name again replaces its predicates.
    pub(crate) fn load_text(
        &mut self,
        module: Atom,
        name: &str,
        text: String,
        request: Request,
    ) -> Result<Loaded> {
        let file = self.program.atoms.intern(name);
        self.load_source(Unit::new(module, file, Source::from_text(name, text), request))
    }

    /// Loads a stream up to its end, or up to a line that holds only `end_of_file.`
    pub(super) fn load_stream(
        &mut self,
        module: Atom,
        name: &str,
        stream: StreamId,
        request: Request,
    ) -> Result<Loaded> {
        let mut text = String::new();
        loop {
            let (start, max_bytes) = (text.len(), self.memory.outside_limit());
            self.read_from(stream, |reader| reader.read_line(&mut text, max_bytes))?;
            if text.len() == start || text[start..].trim() == "end_of_file." {
                return self.load_text(module, name, text, request);
            }
        }
    }

    pub(super) fn load_path(&mut self, module: Atom, path: &Path, mut request: Request) -> Result<Loaded> {
        let (file, modified) =
            (self.full_name(path), request.modified.unwrap_or_else(|| modification_time(path)));
        self.loader.trace_link(file);
        if let Some(loaded_at) = self.time_of_loading(file) {
            let is_fresh = request.reload == Reload::Never
                || (request.reload == Reload::IfChanged && loaded_at == modified);
            if is_fresh || self.loader.units.iter().any(|unit| unit.file == file) {
                self.record_load_context(file, module, request)?;
                return Ok(self.module_of_file(file));
            }
        }
        self.before_source(Some(path))?;
        self.loader.note_source(file, path);
        let source = self.read_source(path)?;
        let source = request.encoding.map(|encoding| source.with_encoding(encoding, 0)).unwrap_or(source);
        request.modified = Some(modified);
        self.load_source(Unit { is_file: true, ..Unit::new(module, file, source, request) })
    }

    /// Reads a file as if its text stood in place of the current directive.
    pub(super) fn include(&mut self, spec: Term) -> Result<()> {
        let handle = self.root(spec);
        let found = self.find_wanted_sources(spec, Request::default());
        let spec = self.unroot(handle);
        let Some(Found::File(path)) = found?.pop() else {
            return Err(self.permission_error("include", "source_sink", spec));
        };
        let file = self.full_name(&path);
        self.loader.note_source(file, &path);
        self.loader.trace_link(file);
        let unit = self.loader.unit();
        if unit.inputs.len() >= MAX_NESTING
            || unit.inputs.iter().filter(|input| input.file == file).count() > 1
        {
            let message = format!("`{}` includes itself", path.display());
            self.complain(Diagnostic::error("include", message));
            return Ok(());
        }
        let source = self.read_source(&path)?;
        self.record_inclusion(file, modification_time(&path))?;
        self.loader.unit().parts.push(file);
        self.loader.unit().inputs.push(Input::new(file, source));
        let result = self.read_input();
        self.loader.unit().inputs.pop();
        result
    }

    pub(super) fn load_source(&mut self, mut unit: Unit) -> Result<Loaded> {
        if self.loader.units.len() >= MAX_NESTING {
            return Err(Exception::Resource("nested_loads"));
        }
        let (file, request, outer_checks) = (unit.file, unit.request, self.loader.style_checks);
        unit.is_reloading = file != atom!("user") && self.time_of_loading(file).is_some();
        let followers = if unit.is_reloading { self.unload(file, request.module)? } else { Vec::new() };
        self.record_loading(file, unit.module, request)?;
        unit.module = request.module.unwrap_or(unit.module);
        self.loader.units.push(unit);
        let floor = self.root(Term::NIL);
        let outcome = self.as_loader(|m| {
            catch_unwind(AssertUnwindSafe(|| {
                m.load_marker(atom!("begin_of_file"))?;
                m.read_input()?;
                if m.loader.unit().has_ended { Ok(()) } else { m.load_marker(atom!("end_of_file")) }
            }))
        });
        self.unroot(floor);
        let unit = self.loader.units.pop().expect("the unit was pushed above");
        if !request.shares_style {
            self.loader.style_checks = outer_checks;
        }
        self.move_to_end(followers);
        match outcome {
            Ok(result) => result?,
            Err(payload) if payload.is::<HeapFull>() => return Err(Exception::Resource("stack")),
            Err(payload) => resume_unwind(payload),
        }
        self.after_unit(&unit);
        self.record_clause_count(file, unit.clause_count)?;
        self.initialize(unit.initializations).map(|()| unit.declared)
    }

    /// Loads the terms of the innermost input.
    fn read_input(&mut self) -> Result<()> {
        let mut offset = Ok(Some(self.loader.input().source.start()));
        while let Ok(Some(start)) = offset {
            offset = self.read_terms(start);
        }
        self.close_source_stream();
        offset?;
        if !self.loader.unit().has_ended {
            self.check_conditions_closed();
        }
        let input = self.loader.input();
        let (file, source) = (input.file, input.source.clone());
        source.encoding_problem().into_iter().for_each(|problem| self.complain(problem));
        if let Some(compilation) = &mut self.loader.compilation {
            compilation.sources.push((file, source));
        }
        self.keep_source_text()
    }

    /// Returns the offset at which to go on, if a directive has had the text decoded anew or has read some.
    fn read_terms(&mut self, start: usize) -> Result<Option<usize>> {
        let source = self.loader.input().source.clone();
        let mut reader = self.loader.reader(source.name(), source.text());
        reader.resume_at(start);
        let (mut reported, mut reread) = (0, 0);
        while !self.has_given_up() && !self.loader.unit().has_ended {
            if self.needs_poll() {
                self.poll(0)?;
            }
            if self.loader.trace.is_some() {
                self.trace_reading(reader.position());
            }
            match reader.next_term(self) {
                Ok(Some(read)) if read.term.as_atom() != Some(atom!("end_of_file")) => {
                    self.loader.input().span = read.span;
                    self.loader.trace_start(read.span.start);
                    self.loader.note_trusted_line();
                    self.check_header(read.term)?;
                    self.before_term()?;
                    self.load_read_term(&read)?;
                    if let Some(offset) =
                        self.source_stream_offset().filter(|&offset| offset != read.span.end)
                    {
                        return Ok(Some(offset));
                    }
                    if !Arc::ptr_eq(&source, &self.loader.input().source) {
                        return Ok(Some(read.span.end));
                    }
                    if read.span.end - reported >= PROGRESS_STEP {
                        reported = read.span.end;
                        self.report_progress(&source, reported);
                    }
                }
                Ok(_) => break,
                Err(_) if self.is_skipping() => {}
                Err(error) => {
                    self.after_syntax_error()?;
                    self.complain(Diagnostic::of_syntax_error(&error, &source));
                    if let Some(offset) = error.next_clause(source.text()).filter(|_| reread < MAX_REREAD) {
                        reread += reader.position().saturating_sub(offset);
                        reader.resume_at(offset);
                    }
                }
            }
        }
        if reported > 0 {
            self.report_progress(&source, source.text().len());
        }
        Ok(None)
    }

    /// With `must_be_module(true)`, nothing but an encoding may come before `module/2`.
    fn check_header(&mut self, term: Term) -> Result<()> {
        let unit = self.loader.unit();
        if !unit.request.must_be_module || unit.declared.is_some() {
            return Ok(());
        }
        let name = super::expand::directive_goal(term)
            .and_then(Term::as_compound)
            .map(|goal| self.program.atoms.name(goal.name()));
        if matches!(name, Some("module" | "encoding" | "if" | "elif"))
            || self.is_skipping()
            || term.args_of::<1>(atom!(":-")).is_some_and(|[goal]| goal.as_atom().is_some())
        {
            return Ok(());
        }
        Err(self.domain_error("module_header", term))
    }

    fn report_progress(&mut self, source: &Source, done: usize) {
        if let Some(progress) = &mut self.loader.progress {
            progress(source.name(), done, source.text().len());
        }
    }

    fn read_source(&mut self, path: &Path) -> Result<Source> {
        let name = path.to_string_lossy();
        if let Some((_, text)) = self.loader.buffer(path) {
            return Ok(Source::from_decoded(&name, text.clone()));
        }
        // A device or a pipe may never end.
        let is_refused = self.loader.sandbox.is_some() && !path.is_file();
        let bytes = if is_refused { Err(ErrorKind::PermissionDenied.into()) } else { std::fs::read(path) };
        let bytes = bytes.map_err(|error| {
            let culprit = self.atom(&name);
            self.file_error("open", "source_sink", culprit, &error)
        })?;
        Ok(Source::from_bytes(&name, bytes))
    }

    /// The one name of a file, by whichever path it is reached.
    pub(super) fn full_name(&mut self, path: &Path) -> Atom {
        let full = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        self.program.atoms.intern(&full.to_string_lossy())
    }
}

impl Unit {
    pub(super) fn new(module: Atom, file: Atom, source: Source, request: Request) -> Unit {
        Unit {
            file,
            module,
            declared: None,
            request,
            is_file: false,
            is_reloading: false,
            has_ended: false,
            is_generating: false,
            has_directives: false,
            parts: Vec::new(),
            clause_count: 0,
            inputs: vec![Input::new(file, source)],
            definitions: Default::default(),
            current: None,
            initializations: Vec::new(),
        }
    }
}

impl Input {
    fn new(file: Atom, source: Source) -> Input {
        let (source, span) = (Arc::new(source), Span::default());
        Input {
            file,
            source,
            span,
            term: None,
            stream: None,
            conditions: Vec::new(),
            complaints: 0,
            rules: Vec::new(),
        }
    }
}
