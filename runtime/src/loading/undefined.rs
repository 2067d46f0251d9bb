//! Warnings about predicates that are called or exported, and defined nowhere.

use std::cmp::Reverse;
use std::path::Path;
use std::sync::Arc;

use plc_frontend::diagnostic::{Diagnostic, Location, nearest_name};
use plc_frontend::source::Source;
use plc_frontend::syntax::Span;
use plc_ir::program::PredId;
use plc_ir::small_sort::SmallSort;
use plc_ir::{Atom, Functor, atom};
use rustc_hash::FxHashSet;

use super::calls::{CallGraph, Line, Summary};
use super::footprint::Footprint;
use crate::core::flags::Unknown;
use crate::machine::Machine;

/// Only the first so many get a suggestion, each of which takes a look at every name.
const MAX_SUGGESTIONS: usize = 100;

/// A defined predicate, and the module that knows it by this name.
type Known = (Atom, Functor);

/// The names in the clause that was last read again, with their places.
#[derive(Default)]
pub(super) struct ClauseNames {
    /// The file that was last read again.
    source: Option<(Atom, Arc<Source>)>,
    line: Option<Line>,
    sorted: Vec<(Functor, Span)>,
}

/// Whether a goal stands in the first column, with a full stop after it on its line.
fn looks_like_fact(place: &Location) -> bool {
    place.column == 1 && place.text_from.trim_end().ends_with(").")
}

impl Machine {
    /// Gives the warnings about calls that a compiler gives, for what a running engine has loaded.
    pub(crate) fn check_loaded_program(&mut self) {
        let mut graph = CallGraph::default();
        let own: Vec<PredId> = self.program.store.predicate_ids().filter(|&id| self.is_own(id)).collect();
        let summaries: Vec<Arc<Summary>> = own.into_iter().map(|id| graph.of_own(self, id)).collect();
        let (whole, _) = graph.reach(self, &Summary::of_all(&summaries));
        self.warn_of_undefined(&summaries, &whole);
        self.warn_of_templates(&summaries, &whole);
    }

    /// `summaries` are those of the program's predicates and goals, and `whole` is all that they reach.
    pub(super) fn warn_of_undefined(&mut self, summaries: &[Arc<Summary>], whole: &Footprint) {
        let created: FxHashSet<_> =
            whole.defines.iter().chain(&whole.redefines).map(|part| (part.name, part.arity)).collect();
        let is_created = |functor: Functor| {
            [Some(functor.arity()), None]
                .into_iter()
                .any(|arity| created.contains(&(Some(functor.name()), arity)))
        };
        let mut called = FxHashSet::default();
        let is_borrowed = |line: &Option<Line>| line.is_some_and(|line| self.loader.is_borrowed_file(line.0));
        let calls = summaries.iter().flat_map(|summary| &summary.calls);
        let calls = calls.filter(|(node, line)| !is_borrowed(line) && called.insert(node.id));
        let is_missing = |id| !self.program.store.predicate(id).is_defined() || self.needs_threads(id);
        let undefined: Vec<_> =
            calls.map(|(node, line)| (node.id, *line)).filter(|&(id, _)| is_missing(id)).collect();
        let (mut known, mut names) = (None, ClauseNames::default());
        for (count, (id, line)) in undefined.into_iter().enumerate() {
            let (module, functor) =
                (self.program.store.predicate(id).module, self.program.store.predicate(id).functor);
            // At the prompt, a library of SWI-Prolog is loaded only when it is called.
            let is_on_offer = !self.loader.is_compiling() && self.offer_for(module, functor).is_some();
            if is_created(functor) || is_on_offer || self.unknown_in(module) == Unknown::Fail {
                continue;
            }
            let mut warning = Diagnostic::warning(
                "undefined",
                format!("undefined predicate `{}`", self.functor_name(functor)),
            );
            warning.location = line.and_then(|line| self.locate_call(module, functor, line, 0, &mut names));
            if count < MAX_SUGGESTIONS {
                let known = known.get_or_insert_with(|| self.known_predicates());
                warning.help = self.suggest(module, functor, known).or_else(|| self.borrowing_advice(module));
            }
            if warning.location.as_ref().is_some_and(looks_like_fact) {
                let advice = "if this starts a new clause, the one before needs `.` in place of `,`";
                warning.help =
                    Some(warning.help.map_or(advice.into(), |help| format!("{advice}; otherwise {help}")));
            }
            self.complain(warning);
        }
        let mut modules = self.program.store.module_names();
        modules.retain(|&module| !self.is_borrowed_module(module));
        for module in modules {
            let Some(found) = self.program.store.module(module).filter(|found| !found.is_library) else {
                continue;
            };
            let (exports, file) = (found.exports.to_vec(), found.file);
            for functor in exports {
                if self.find_predicate(module, functor).is_none() && !is_created(functor) {
                    let message = format!("`{}` is exported but not defined", self.functor_name(functor));
                    let mut warning = Diagnostic::warning("undefined", message);
                    let name = Functor::new(functor.name(), 0);
                    warning.location =
                        file.and_then(|file| self.locate_call(module, name, (file, 1), 0, &mut names));
                    self.complain(warning);
                }
            }
        }
    }

    /// Whether the library defines a predicate only to say that threads are out of scope.
    fn needs_threads(&self, id: PredId) -> bool {
        let predicate = self.program.store.predicate(id);
        let mut refuses = false;
        if let Some((_, block)) = predicate.clauses().next().filter(|_| predicate.is_library) {
            block.clause().for_each_atom(|name| refuses |= self.program.atoms.name(name) == "$no_threads");
        }
        refuses
    }

    /// The program's predicates, then those of plc.
    pub(crate) fn known_predicates(&mut self) -> Vec<Known> {
        let mut names = self.program.store.names(|_, _| true);
        names.retain(|&(_, _, id)| self.program.store.predicate(id).is_defined());
        names.small_sort_by_key(|&(_, _, id)| self.program.store.predicate(id).is_library);
        let is_public = |&&(module, _, id): &&(Atom, Functor, _)| {
            module == atom!("system") || !self.program.store.predicate(id).is_library
        };
        let mut known: Vec<Known> =
            names.iter().filter(is_public).map(|&(module, name, _)| (module, name)).collect();
        for builtin in self.builtins.all().collect::<Vec<_>>() {
            known.push((
                atom!("system"),
                Functor::new(self.program.atoms.intern(builtin.name), builtin.arity),
            ));
        }
        known.retain(|(_, functor)| !self.program.atoms.name(functor.name()).starts_with('$'));
        known
    }

    pub(crate) fn suggest(&self, module: Atom, wanted: Functor, known: &[Known]) -> Option<String> {
        let name = self.program.atoms.name(wanted.name());
        if known.contains(&(atom!("system"), wanted)) {
            return Some("threads are out of scope for plc".to_owned());
        }
        if let Some(&(home, _)) = known.iter().find(|(_, functor)| *functor == wanted) {
            let home = self.program.atoms.name(home);
            return Some(format!(
                "module `{home}` has it: export and import it, or call it as `{home}:{name}`"
            ));
        }
        let scopes = [module, atom!("user"), atom!("system")];
        let visible = || known.iter().filter(|(home, _)| scopes.contains(home)).map(|&(_, functor)| functor);
        let mut namesakes: Vec<Functor> =
            visible().filter(|functor| functor.name() == wanted.name()).collect();
        namesakes.small_sort();
        namesakes.dedup();
        if !namesakes.is_empty() {
            let names: Vec<String> =
                namesakes.into_iter().map(|functor| self.functor_name(functor)).collect();
            return Some(format!("there is `{}`: check the number of arguments", names.join("`, `")));
        }
        let nearest = |same_arity: bool| {
            let candidates = visible().filter(|functor| (functor.arity() == wanted.arity()) == same_arity);
            nearest_name(name, candidates.map(|functor| (self.program.atoms.name(functor.name()), functor)))
        };
        nearest(true)
            .or_else(|| nearest(false))
            .map(|near| format!("did you mean `{}`?", self.functor_name(near)))
    }

    /// The text of a file as the compiler read it, or else as it is now.
    fn source_text(&self, file: Atom) -> Option<Arc<Source>> {
        if let Some(compilation) = &self.loader.compilation {
            return Some(compilation.sources.iter().find(|source| source.0 == file)?.1.clone());
        }
        let path = Path::new(self.program.atoms.name(file));
        let is_readable = !self.flags.sandboxed && path.is_absolute() && path.is_file();
        let bytes = is_readable.then(|| std::fs::read(path))?.ok()?;
        let short = std::env::current_dir().ok().and_then(|folder| path.strip_prefix(folder).ok());
        Some(Arc::new(Source::from_bytes(&short.unwrap_or(path).to_string_lossy(), bytes)))
    }

    /// Where the clause that starts on a line names `functor`, having done so `turn` times before.
    pub(super) fn locate_call(
        &mut self,
        module: Atom,
        functor: Functor,
        line: Line,
        turn: usize,
        names: &mut ClauseNames,
    ) -> Option<Location> {
        if names.source.as_ref().is_none_or(|source| source.0 != line.0) {
            names.source = Some((line.0, self.source_text(line.0)?));
        }
        let source = names.source.as_ref()?.1.clone();
        let start = source.start_of_line(line.1);
        if names.line.replace(line) != Some(line) {
            let top = self.heap.top();
            let mut reader = self.loader.reader(source.name(), source.text());
            reader.resume_at(start);
            names.sorted = reader.occurrences(self, module);
            names.sorted.small_sort_by_key(|&(found, span)| (found, Reverse(span.start)));
            // SAFETY: the term that was read is not kept.
            unsafe { self.heap.set_top(top) };
        }
        // A closure or a non-terminal is written with fewer arguments than it is called with.
        let smaller = &names.sorted[..names.sorted.partition_point(|&(found, _)| found <= functor)];
        let exact = smaller.iter().rev().nth(turn).filter(|(found, _)| *found == functor);
        let best = exact.or(smaller.last().filter(|(found, _)| found.name() == functor.name()));
        Some(source.locate(best.map_or(Span::at(start), |&(_, span)| span)))
    }
}
