//! What a tool that works on the text asks of a load: unsaved files, a sandbox, and a trace of what was read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use plc_frontend::read::{Node, Outline, Reader, Shape};
use plc_frontend::source::Source;
use plc_frontend::syntax::Span;
use plc_ir::{Atom, Functor};

use super::Loader;
use super::paths::with_ending;
use crate::core::text::Syntax;
use crate::core::{Core, Layer};
use crate::machine::Machine;

/// For a program that its user has opened, and has not asked to run.
#[derive(Clone)]
pub struct Sandbox {
    /// The calls that one hook, condition or directive may make.
    pub steps: u64,
    /// Texts that take the place of files, by their [`real_path`]. The files need not exist.
    pub buffers: Arc<[(PathBuf, String)]>,
}

/// What a load has read, in order.
#[derive(Default)]
pub struct Trace {
    pub readings: Vec<Reading>,
    pub links: Vec<Link>,
}

/// A term, or a text that should have been one, with all that decided how it was read.
pub struct Reading {
    pub file: Atom,
    pub source: Arc<Source>,
    pub module: Atom,
    /// Where the term starts, or if there is none, where the reader began.
    pub start: usize,
    /// Whether `if/1` left it out.
    pub is_skipped: bool,
    /// Whether it is in a library of SWI-Prolog.
    pub is_borrowed: bool,
    /// Whether it is in the standard syntax, for which alone an outline has a tree.
    pub is_prolog: bool,
    syntax: Syntax,
}

/// The term that starts at `offset` in `file` asked for the file `target`.
pub struct Link {
    pub file: Atom,
    pub offset: usize,
    pub target: Atom,
}

/// The one name of a file, whether or not it exists.
pub fn real_path(path: &Path) -> PathBuf {
    let by_folder = || {
        let folder = path.parent().map(|folder| Path::new(".").join(folder))?;
        Some(real_path_of_folder(&folder)?.join(path.file_name()?))
    };
    path.canonicalize().ok().or_else(by_folder).unwrap_or_else(|| path.to_owned())
}

fn real_path_of_folder(folder: &Path) -> Option<PathBuf> {
    let (existing, real) = folder.ancestors().find_map(|outer| Some((outer, outer.canonicalize().ok()?)))?;
    Some(real.join(folder.strip_prefix(existing).ok()?))
}

impl Loader {
    /// The file or the buffer that `path` means, with or without its ending.
    pub(super) fn source_named(&self, path: &Path) -> Option<PathBuf> {
        let endings = self.endings();
        with_ending(path, &endings).or_else(|| {
            let completed = endings.iter().map(|ending| path.with_added_extension(ending));
            completed.chain([path.to_owned()]).find_map(|path| Some(self.buffer(&path)?.0.clone()))
        })
    }

    pub(super) fn buffer(&self, path: &Path) -> Option<&(PathBuf, String)> {
        let (buffers, path) = (&self.sandbox.as_ref()?.buffers, real_path(path));
        buffers.iter().find(|buffer| buffer.0 == path)
    }

    /// `usual`, or less in a sandbox.
    pub(super) fn step_limit(&self, usual: u64) -> u64 {
        self.sandbox.as_ref().map_or(usual, |sandbox| sandbox.steps.min(usual))
    }

    /// The term that was being read has turned out to start here.
    pub(super) fn trace_start(&mut self, start: usize) {
        if let Some(reading) = self.trace.as_mut().and_then(|trace| trace.readings.last_mut()) {
            reading.start = start;
        }
    }

    pub(super) fn trace_link(&mut self, target: Atom) {
        let input = self.units.last().and_then(|unit| unit.inputs.last());
        if let (Some(trace), Some(input)) = (&mut self.trace, input) {
            trace.links.push(Link { file: input.file, offset: input.span.start, target });
        }
    }
}

impl Machine {
    /// The next term is about to be read, from `start` on.
    #[cold]
    pub(super) fn trace_reading(&mut self, start: usize) {
        let (module, syntax, is_skipped) =
            (self.loader.unit().module, self.source_syntax(), self.is_skipping());
        let (file, source) = (self.loader.input().file, self.loader.input().source.clone());
        let (is_borrowed, is_prolog) =
            (self.loader.is_borrowed_file(file), self.loader.is_in_prolog(source.name()));
        let reading = Reading { file, source, module, start, is_skipped, is_borrowed, is_prolog, syntax };
        self.loader.trace.get_or_insert_default().readings.push(reading);
    }

    /// Reads a term again. Of one in another syntax than Prolog's, only the names of the goals are known.
    pub(crate) fn outline(&mut self, reading: &Reading) -> Outline {
        let Reading { source, syntax, start, .. } = reading;
        let read = |m: &mut Machine| {
            if reading.is_prolog {
                let Core { heap, program, .. } = m.core();
                let reader = Reader::new(source.text(), *start).taking_quasi_quotations();
                return reader.outline(heap, &mut program.atoms, &syntax.ops, &syntax.flags);
            }
            let mut reader = m.loader.reader(source.name(), source.text());
            reader.resume_at(*start);
            let mut names = reader.occurrences(m, reading.module);
            names.sort_unstable_by_key(|(_, span)| span.start);
            let node = |(functor, span): (Functor, Span)| {
                let name = m.program.atoms.name(functor.name());
                let start = source.text()[span.start..span.end].find(name).map(|at| span.start + at);
                let name = start.map_or(span, |start| Span { start, end: start + name.len() });
                Node { shape: Shape::Name(functor), name, span, parts: Vec::new() }
            };
            Outline { nodes: names.into_iter().map(node).collect(), ..Outline::default() }
        };
        // SAFETY: an outline holds no term.
        unsafe { self.with_scratch_heap(read) }
    }
}
