//! Warns of paths that a program makes from the places of its sources, which are not where it is shipped.
//!
//! No path is followed from where it is made to where it is used. It is enough that the program has both.

use std::sync::Arc;

use plc_frontend::diagnostic::{Diagnostic, Location};
use plc_ir::effects::{Effect, Outside};
use plc_ir::program::PredId;
use plc_ir::{Functor, atom};
use plc_store::Source;
use rustc_hash::FxHashSet;

use super::calls::{CallGraph, Line, Node, Summary};
use super::start::StartGoal;
use super::{Loader, Timing, resources};
use crate::machine::Machine;

/// What a call of the library does with the places of sources.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    GivesFolder,
    GivesFile,
    TakesFolder,
    /// In a directive it starts from the folder of the source. Anywhere it can start from a given file's.
    Resolves,
}

type Call = (Node, Option<Line>);

impl Loader {
    /// The check needs the whole program, and by then the settings of each file are gone.
    pub(super) fn note_trusted_line(&mut self) {
        if !self.style_checks.source_path
            && let Some(context) = self.context()
            && let Some(compilation) = &mut self.compilation
        {
            compilation.trusted_lines.push((context.file, context.line));
        }
    }
}

impl Machine {
    /// `starts` are all the directives and start goals, whether or not they have run while compiling.
    pub(super) fn source_path_warnings(
        &mut self,
        graph: &mut CallGraph,
        own: &[PredId],
        starts: &[StartGoal],
    ) -> Vec<Diagnostic> {
        let all = self.library_calls(graph, own, starts);
        let uses: Vec<_> =
            all.iter().filter_map(|(node, line)| Some((self.use_of(node)?, (*line)?))).collect();
        if uses.is_empty() {
            return Vec::new();
        }
        let directives: Vec<_> =
            starts.iter().copied().filter(|start| start.timing == Timing::InPlace).collect();
        let (_, in_directives) = self.calls_from(graph, &directives);
        let in_directives: FxHashSet<Line> = in_directives.into_iter().filter_map(|(_, line)| line).collect();
        let takes_folder = uses.iter().any(|(usage, _)| matches!(usage, Use::TakesFolder | Use::Resolves));
        let makes_path = |&(usage, line): &(Use, Line)| match usage {
            Use::GivesFolder => true,
            Use::GivesFile => takes_folder,
            Use::Resolves => in_directives.contains(&line),
            Use::TakesFolder => false,
        };
        let mut seen: FxHashSet<Line> = self.compilation().trusted_lines.iter().copied().collect();
        let makers = uses.into_iter().filter(makes_path).map(|(_, line)| line);
        let makers: Vec<Line> = makers.filter(|&line| seen.insert(line)).collect();
        if makers.is_empty() {
            return Vec::new();
        }

        let scheduled = self.scheduled();
        let (is_traced, mut running) = self.calls_from(graph, &scheduled);
        if !is_traced || scheduled.iter().all(|start| start.timing != Timing::Main) {
            // A top level or a host may call anything.
            running.extend(self.library_calls(graph, own, &[]));
        }
        let Some((_, user)) = running.into_iter().find(|(node, _)| self.uses_files(graph, node)) else {
            return Vec::new();
        };
        let user = user.and_then(|line| self.locate_line(line));
        let warning = |place: Location| {
            let message = "a path that is made from the folder of a source will not work without that folder";
            let help = "declare data files with `resource/2`, or find them from the flag `executable`; \
                if the folder will be there, put `:- style_check(-source_path).` above this";
            let warning = Diagnostic::warning("source-path", message).with_help(help).at(place);
            user.iter().fold(warning, |warning, user| warning.with_related(user.clone(), "a use of files"))
        };
        makers.into_iter().filter_map(|line| self.locate_line(line)).map(warning).collect()
    }

    /// The calls of the library that stand in these predicates and goals.
    fn library_calls(&mut self, graph: &mut CallGraph, own: &[PredId], starts: &[StartGoal]) -> Vec<Call> {
        let mut summaries: Vec<Arc<Summary>> = own.iter().map(|&id| graph.of_own(self, id)).collect();
        summaries.extend(
            starts.iter().map(|start| graph.of_goal(self, start.module, start.goal, start.line()).into()),
        );
        let is_borrowed = |line: &Option<Line>| line.is_some_and(|line| self.loader.is_borrowed_file(line.0));
        let calls = summaries.iter().flat_map(|summary| &summary.calls);
        calls.filter(|(node, line)| !self.is_own(node.id) && !is_borrowed(line)).cloned().collect()
    }

    /// Those in all that the goals reach, and whether the text shows all of that.
    fn calls_from(&mut self, graph: &mut CallGraph, starts: &[StartGoal]) -> (bool, Vec<Call>) {
        let goals: Vec<_> =
            starts.iter().map(|start| graph.of_goal(self, start.module, start.goal, None).into()).collect();
        let (footprint, reached) = graph.reach(self, &Summary::of_all(&goals));
        let mut own: Vec<PredId> = reached.into_iter().filter(|&id| self.is_own(id)).collect();
        own.sort_unstable_by_key(|id| id.0);
        (!footprint.calls_unknown, self.library_calls(graph, &own, starts))
    }

    fn use_of(&self, node: &Node) -> Option<Use> {
        let name = |functor: Functor| self.program.atoms.name(functor.name());
        let predicate = self.program.store.predicate(node.id);
        let argument = |position| node.argument(position).map(name);
        Some(match name(predicate.functor) {
            _ if predicate.module != atom!("system") => return None,
            "prolog_load_context" if argument(0) == Some("directory") => Use::GivesFolder,
            "prolog_load_context" if matches!(argument(0), None | Some("file" | "source")) => Use::GivesFile,
            "module_property" | "predicate_property" | "clause_property" if argument(1) == Some("file") => {
                Use::GivesFile
            }
            "source_file" | "source_location" => Use::GivesFile,
            "file_directory_name" | "directory_file_path" | "file_name_extension" => Use::TakesFolder,
            "absolute_file_name" => Use::Resolves,
            _ => return None,
        })
    }

    /// Whether a call of the library may reach a file that is no resource.
    fn uses_files(&mut self, graph: &mut CallGraph, node: &Node) -> bool {
        use Outside::{Changes, FileContents, FileNames};
        let is_spared =
            self.program.atoms.name(self.program.store.predicate(node.id).module) == resources::LIBRARY;
        if is_spared || self.use_of(node).is_some_and(|usage| usage != Use::Resolves) {
            return false;
        }
        let (footprint, reached) =
            graph.reach(self, &Summary { calls: vec![(node.clone(), None)], ..Summary::default() });
        let uses = |effect: &Effect| {
            matches!(effect, Effect::OpensFile | Effect::Touches(FileNames | FileContents | Changes))
        };
        footprint.loads || reached.into_iter().any(|id| self.effects(id).iter().any(uses))
    }

    fn locate_line(&self, (file, line): Line) -> Option<Location> {
        self.locate_clause(Source { file, line: line as u32 })
    }
}
