//! The one loader: it serves `consult/1` in a running program, and the compiler.
//!
//! The two differ in two things. While compiling, [`ahead`] decides when a directive runs, and
//! problems are gathered instead of printed.

mod ahead;
mod assumed_flags;
mod backends;
mod borrow;
mod calls;
mod clauses;
mod compile;
mod conditions;
mod context;
mod directives;
mod editing;
mod expand;
mod files;
mod flag_values;
mod footprint;
mod inspect;
mod late;
mod modules;
mod openness;
mod paths;
mod powers;
mod problems;
mod quotations;
mod records;
mod reports;
mod request;
mod resources;
mod source_paths;
mod sources;
mod start;
pub(crate) mod syntaxes;
mod templates;
mod undefined;

use std::sync::Arc;

use plc_frontend::diagnostic::{Diagnostic, Location};
use plc_frontend::source::Source;
use plc_frontend::syntax::Span;
use plc_ir::program::{Openness, PredId};
use plc_ir::{Atom, Functor, atom};
use rustc_hash::FxHashMap;

pub use borrow::SwiHome;
pub use calls::Mode as ArgumentMode;
pub use compile::{LoadOptions, LoadReport, Progress};
pub use editing::{Link, Reading, Sandbox, Trace, real_path};
pub(crate) use expand::has_dots;
pub(crate) use files::Loaded;
pub(crate) use request::{Reload, Request};
pub(crate) use start::{Started, Timing};

use crate::core::memory::{Handle, Holder};
use crate::io::streams::StreamId;

#[derive(Default)]
pub(crate) struct Loader {
    /// The text of a program that has been compiled, for the diagnostics of the back ends.
    compiled_sources: Vec<(Atom, Arc<Source>)>,
    /// The files being loaded, innermost last.
    units: Vec<Unit>,
    compilation: Option<Compilation>,
    /// Of a directive that runs away from its place, with how many units were open when it began.
    displaced: Option<(Context, usize)>,
    overtaken: late::Overtaken,
    calls: calls::CallGraph,
    borrowing: Option<Box<borrow::Borrowing>>,
    /// A file starts with those of the file that loads it, which come back at its end.
    pub style_checks: StyleChecks,
    /// The predicates that a compiled program names in an assert.
    asserted: Vec<(Atom, Functor)>,
    /// Of what the start goals reach, and of the whole program.
    openness: [Openness; 2],
    /// Whether the program may set a flag that native code does not look at.
    pub needs_interpreter: bool,
    progress: Option<Progress>,
    sandbox: Option<Sandbox>,
    pub trace: Option<Trace>,
    /// The imported libraries that expand goals.
    expanders: Vec<Atom>,
    /// Whether some text has had functional notation, which a hook may have put into any clause since.
    has_read_dots: bool,
    /// How many errors have been reported.
    pub error_count: usize,
    /// Where problems go instead of to `user_error`, while a host is collecting them.
    pub problems: Option<Vec<Diagnostic>>,
    /// Those that extensions have added.
    pub syntaxes: Vec<&'static syntaxes::FileSyntax>,
}

/// What `prolog_load_context/2` tells.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    pub module: Atom,
    /// The file being loaded, and the one being read, which may be included in it.
    pub source: Atom,
    pub file: Atom,
    pub line: usize,
    /// The pair of the term as it was read and its `Name = Variable` list.
    pub term: Option<Handle>,
}

/// What is gathered while compiling.
#[derive(Default)]
struct Compilation {
    diagnostics: Vec<Diagnostic>,
    /// Every text that was read, by its full path.
    sources: Vec<(Atom, Arc<Source>)>,
    /// The files that have been compiled in.
    resources: Vec<std::path::PathBuf>,
    /// The terms that were read with the check `source_path` off.
    trusted_lines: Vec<calls::Line>,
    ahead: ahead::Ahead,
}

/// A file being loaded, together with those that it includes.
struct Unit {
    file: Atom,
    /// The module that takes its clauses.
    module: Atom,
    /// Set by `module/2`.
    declared: Option<Atom>,
    request: Request,
    /// Whether it is a file, and not text from a host or a prompt.
    is_file: bool,
    is_reloading: bool,
    /// Set by a hook that gives `end_of_file`, and for a copy of a module file that was compiled in.
    has_ended: bool,
    /// Whether its present clauses are generated ones.
    is_generating: bool,
    /// Whether it has had a directive other than `dynamic/1`.
    has_directives: bool,
    /// The files that it has included so far.
    parts: Vec<Atom>,
    clause_count: usize,
    /// The file itself, then the chain of included files being read.
    inputs: Vec<Input>,
    definitions: FxHashMap<PredId, Definition>,
    /// The predicate of the latest clause.
    current: Option<(Atom, Functor)>,
    /// The goals of `initialization/1`, which wait for the end of the file.
    initializations: Vec<start::Directive>,
}

/// One text being read.
struct Input {
    file: Atom,
    source: Arc<Source>,
    /// The term being loaded.
    span: Span,
    term: Option<Handle>,
    /// The text as a stream, once a program has asked for that, and whether it has for this term.
    stream: Option<(StreamId, bool)>,
    conditions: Vec<conditions::Condition>,
    complaints: usize,
    /// The stretches of the text that have given rules.
    rules: Vec<Span>,
}

/// A predicate that a [`Unit`] has given clauses.
struct Definition {
    first: Place,
    /// Whether it has been reported as discontiguous.
    is_scattered: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct StyleChecks {
    pub singleton: bool,
    pub discontiguous: bool,
    pub source_path: bool,
}

impl StyleChecks {
    pub(crate) fn named(&mut self, name: &str) -> Option<&mut bool> {
        match name {
            "singleton" => Some(&mut self.singleton),
            "discontiguous" => Some(&mut self.discontiguous),
            "source_path" => Some(&mut self.source_path),
            _ => None,
        }
    }
}

impl Default for StyleChecks {
    fn default() -> StyleChecks {
        StyleChecks { singleton: true, discontiguous: true, source_path: true }
    }
}

#[derive(Clone)]
struct Place {
    source: Arc<Source>,
    span: Span,
}

impl Place {
    fn locate(&self) -> Location {
        self.source.locate(self.span)
    }
}

impl Loader {
    pub(crate) fn context(&self) -> Option<Context> {
        self.displaced().or_else(|| {
            let unit = self.units.last()?;
            let input = unit.inputs.last()?;
            let line = input.source.line(input.span.start);
            Some(Context { module: unit.module, source: unit.file, file: input.file, line, term: input.term })
        })
    }

    pub(crate) fn displaced(&self) -> Option<Context> {
        self.displaced.filter(|&(_, depth)| depth == self.units.len()).map(|(context, _)| context)
    }

    /// The module that is being loaded into, or else `user`.
    #[inline]
    pub(crate) fn source_module(&self) -> Atom {
        let reading = || self.units.last().map(|unit| unit.module);
        self.displaced().map(|context| context.module).or_else(reading).unwrap_or(atom!("user"))
    }

    pub(crate) fn source_file(&self) -> Option<Atom> {
        self.displaced().map(|context| context.source).or(self.units.last().map(|unit| unit.file))
    }

    pub(crate) fn openness(&self, has_host: bool) -> Openness {
        self.openness[usize::from(has_host)]
    }

    /// Sends the rest of the file being loaded to another module.
    pub(crate) fn set_module(&mut self, module: Atom) {
        if let Some(unit) = self.units.last_mut() {
            unit.module = module;
        }
    }

    /// What has been inferred names atoms, which a running program may sweep.
    pub(crate) fn forget_calls(&mut self) {
        self.calls = Default::default();
    }

    pub(crate) fn is_loading(&self) -> bool {
        !self.units.is_empty()
    }

    pub(crate) fn is_compiling(&self) -> bool {
        self.compilation.is_some()
    }

    /// The text being read.
    pub(crate) fn source(&mut self) -> &Source {
        &self.input().source
    }

    /// Says where in that text the present term stands.
    pub(crate) fn set_span(&mut self, span: Span) {
        self.input().span = span;
    }

    fn unit(&mut self) -> &mut Unit {
        self.units.last_mut().expect("a file is being loaded")
    }

    fn input(&mut self) -> &mut Input {
        self.unit().inputs.last_mut().expect("a text is being read")
    }

    /// The term being loaded.
    fn place(&self) -> Option<Place> {
        let input = self.units.last()?.inputs.last()?;
        Some(Place { source: input.source.clone(), span: input.span })
    }
}

impl Holder for Loader {
    fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.borrowing.iter().for_each(|borrowing| borrowing.for_each_atom(visit));
        let contexts = self.displaced.iter().map(|(context, _)| context);
        contexts.flat_map(|context| [context.module, context.source, context.file]).for_each(visit);
    }

    /// A load holds atoms in too many places to list.
    fn pins_atoms(&self) -> bool {
        self.is_loading() || self.is_compiling() || self.trace.is_some()
    }
}
