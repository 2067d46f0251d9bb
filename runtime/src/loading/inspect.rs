//! A compiled program with its source lines and declarations.

use plc_frontend::diagnostic::Location;
use plc_frontend::read::Reader;
use plc_frontend::syntax::Span;
use plc_ir::program::PredId;
use plc_ir::source::{Directive, Kind, Line, Operator, SourceProgram};
use plc_ir::{Functor, Term};
use plc_store as store;

use super::Timing;
use crate::core::Core;
use crate::core::Layer;
use crate::core::terms::StoredTerm;
use crate::machine::Machine;

impl Machine {
    /// For a target whose calls cannot be bound again: a library predicate that the program asserts
    /// to is the program's from the start.
    pub(crate) fn claim_asserted_names(&mut self) {
        for (module, functor) in std::mem::take(&mut self.loader.asserted) {
            if self.find_predicate(module, functor).is_some_and(|id| self.is_replaceable(id)) {
                // Where the name cannot be taken, the assert itself says so.
                _ = self.define_dynamic(module, functor);
            }
        }
    }

    /// The place of `text` in the clause that starts on `line`, or else the start of that clause.
    pub(crate) fn locate(&mut self, line: Line, text: &str) -> Option<Location> {
        let source = &self.loader.compiled_sources.iter().find(|source| source.0 == line.file)?.1;
        let start = source.start_of_line(line.number);
        let mut reader = Reader::new(source.text(), start);
        let Core { heap, program, flags, .. } = self.database.core();
        _ = reader.read(heap, &mut program.atoms, &program.ops, &flags.syntax);
        let clause = &source.text()[start..reader.offset()];
        let is_name = |character: char| character.is_alphanumeric() || character == '_';
        let mut places = clause.match_indices(text).map(|(at, _)| at);
        let found = places
            .find(|&at| !clause[..at].ends_with(is_name) && !clause[at + text.len()..].starts_with(is_name));
        let span = found.map(|at| Span { start: start + at, end: start + at + text.len() });
        Some(source.locate(span.filter(|_| !text.is_empty()).unwrap_or(Span::at(start))))
    }
}

impl SourceProgram for Machine {
    fn kind(&mut self, id: PredId) -> Kind {
        match self.program.store.predicate(id).kind {
            store::Kind::Undefined => Kind::Undefined,
            store::Kind::Static => Kind::Static,
            store::Kind::Dynamic => Kind::Dynamic,
            store::Kind::Builtin(_) => Kind::Builtin,
        }
    }

    fn clause_lines(&mut self, id: PredId) -> Vec<Option<Line>> {
        let sources = self.program.store.predicate(id).clauses().map(|(_, block)| block.source());
        sources.map(|source| source.map(|at| Line { file: at.file, number: at.line as usize })).collect()
    }

    fn directives(&mut self) -> Vec<Directive> {
        let directives = self.scheduled().into_iter().map(|start| Directive {
            module: start.module,
            goal: start.goal,
            line: start.line().map(|(file, number)| Line { file, number }),
            is_setting: start.timing == Timing::Setting,
        });
        directives.collect()
    }

    fn operators(&mut self) -> Vec<Operator> {
        let all = self.program.ops.all().into_iter();
        all.map(|(name, op)| Operator { name, priority: op.priority, kind: op.kind.name() }).collect()
    }

    fn double_quotes(&self) -> &'static str {
        self.flags.syntax.double_quotes.name()
    }

    fn is_evaluable(&self, functor: Functor) -> bool {
        crate::core::arithmetic::evaluables().any(|evaluable| evaluable == functor)
    }

    fn ask(&mut self, module: &str, name: &str, input: Term) -> Option<Term> {
        let [module, name] = [module, name].map(|text| self.program.atoms.intern(text));
        let arguments = [StoredTerm::new(input).load(&mut self.heap), self.heap.var()];
        let goal = self.heap.compound(name, &arguments);
        let output = self.root(arguments[1]);
        let outcome = self.solve_in(module, goal);
        let output = self.unroot(output);
        outcome.ok()?.then_some(output)
    }
}
