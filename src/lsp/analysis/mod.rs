//! Loads a program as the compiler would, but in a sandbox, and then reads its text again to make the index.

mod goals;
mod problems;
mod symbols;
mod terms;

use std::collections::HashMap;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::Arc;

use plc_frontend::source::Source;
use plc_frontend::syntax::Span;
use plc_ir::{Atom, Functor};
use plc_runtime::{ArgumentMode, Described, Engine, LoadOptions, Sandbox, Trace};

use super::index::{File, Index, Kind, Role, Target, Use};
use super::positions::Lines;
use super::worker::Job;
use crate::arguments::Lsp;
use crate::report::Result;

struct Indexer<'a> {
    engine: &'a mut Engine,
    index: Index,
    /// One for each of the index's files.
    texts: Vec<Text>,
    file_numbers: HashMap<Atom, usize>,
    module_files: HashMap<Atom, usize>,
    /// The files that each directive has loaded, by its file and its offset.
    links: HashMap<(usize, usize), Vec<usize>>,
    /// One for each of the index's symbols.
    predicates: Vec<Option<Described>>,
    symbol_numbers: HashMap<(Kind, Atom, Functor), usize>,
    /// What a name means in a module.
    meanings: HashMap<(Atom, Functor), Meaning>,
    /// Names whose part in their term is not known.
    guesses: Vec<Guess>,
    /// The first clause of a symbol in a file: where it starts, and its head.
    first_clauses: HashMap<(usize, usize), (usize, Span)>,
}

/// A symbol, and what it does with its arguments.
type Meaning = (usize, Arc<[ArgumentMode]>);

struct Text {
    source: Arc<Source>,
    lines: Lines,
    is_open: bool,
    /// The one that it ends in.
    module: Atom,
}

struct Guess {
    file: usize,
    module: Atom,
    functor: Functor,
    name: Span,
    /// Whether its term has no tree, so that it may well be a goal.
    is_loose: bool,
}

pub(super) fn analyse(job: Job, options: &Lsp) -> Result<Index> {
    let buffers: Arc<[_]> = job.buffers.into();
    let sandbox = Sandbox { steps: options.budget, buffers: buffers.clone() };
    let load =
        LoadOptions { sandbox: Some(sandbox), is_traced: true, is_shipped: true, ..Default::default() };
    let (engine, mut report) = crate::load::compile(&job.files, &options.settings, load)?;
    let mut engine = ManuallyDrop::new(engine);
    report.diagnostics.extend(crate::forth::problems(&mut engine));
    let trace = engine.take_trace();
    let mut indexer = Indexer {
        engine: &mut engine,
        index: Index::default(),
        texts: Vec::new(),
        file_numbers: HashMap::new(),
        module_files: HashMap::new(),
        links: HashMap::new(),
        predicates: Vec::new(),
        symbol_numbers: HashMap::new(),
        meanings: HashMap::new(),
        guesses: Vec::new(),
        first_clauses: HashMap::new(),
    };
    indexer.add_files(&trace, |path| buffers.iter().any(|buffer| buffer.0 == path));
    indexer.add_terms(&trace.readings);
    indexer.add_modules(&trace.readings);
    indexer.settle_guesses();
    for file in &mut indexer.index.files {
        file.uses.sort_unstable();
        file.uses.dedup();
    }
    indexer.add_definitions();
    indexer.add_problems(report.diagnostics, &job.files[job.files.len() - 1]);
    Ok(indexer.index)
}

impl Indexer<'_> {
    fn add_files(&mut self, trace: &Trace, is_open: impl Fn(&Path) -> bool) {
        // The last reading of a file has its text in the encoding that it declares.
        for reading in trace.readings.iter().rev() {
            let path = Path::new(self.engine.atoms().name(reading.file)).to_owned();
            if path.is_absolute() && !self.file_numbers.contains_key(&reading.file) {
                self.file_numbers.insert(reading.file, self.texts.len());
                let (source, lines) = (reading.source.clone(), Lines::of(reading.source.text()));
                self.texts.push(Text { source, lines, is_open: is_open(&path), module: reading.module });
                self.index.files.push(File { path, is_borrowed: reading.is_borrowed, ..File::default() });
            }
        }
        for (module, file) in self.engine.module_files() {
            self.module_files.extend(self.file_numbers.get(&file).map(|&file| (module, file)));
        }
        for link in &trace.links {
            if let [Some(&file), Some(&target)] =
                [link.file, link.target].map(|file| self.file_numbers.get(&file))
            {
                self.links.entry((file, link.offset)).or_default().push(target);
            }
        }
    }

    fn add_use(&mut self, file: usize, name: Span, target: Target, role: Role) {
        self.index.files[file].uses.push(Use(self.texts[file].lines.extent(name), target, role));
    }
}
