//! Indexes the terms of a file: heads, tests, variables, and what can be made of text that has an error.

use std::collections::{HashMap, HashSet};

use plc_frontend::read::{Node, Outline, Shape};
use plc_frontend::syntax::Span;
use plc_ir::{Atom, Functor, atom};
use plc_runtime::Reading;

use super::goals::{Context, Walk};
use super::{Guess, Indexer};
use crate::lsp::index::{Item, ItemKind, Role, Target};
use crate::statement::{Clause, Statement, atom_at, extended, functor_at, is_in_test_unit};

impl Indexer<'_> {
    pub(super) fn add_terms(&mut self, readings: &[Reading]) {
        let mut seen = HashSet::new();
        for (turn, reading) in readings.iter().enumerate() {
            let Some(&file) = self.file_numbers.get(&reading.file) else { continue };
            if !seen.insert((file, reading.start, reading.module)) {
                continue;
            }
            let mut outline = self.engine.outline(reading);
            if outline.root.is_none() && reading.is_prolog {
                // After an error, the loader may have gone back to a clause that the reader had passed.
                let next = readings.get(turn + 1).filter(|next| next.file == reading.file);
                outline.span.end = next.map_or(outline.span.end, |next| next.start.min(outline.span.end));
                outline.span.start = outline.span.start.min(outline.span.end);
                outline.nodes.retain(|node| node.name.end <= outline.span.end);
            }
            self.add_term(file, reading, &outline);
        }
    }

    fn add_term(&mut self, file: usize, reading: &Reading, outline: &Outline) {
        let mut walk = Walk::new(self, file, outline);
        match outline.root.and_then(|root| Statement::of(outline, root)) {
            _ if reading.is_skipped => {}
            Some(Statement::Directive(goal)) => {
                walk.indexer.add_module_item(file, outline, goal);
                walk.push(goal, reading.module, Context::Goal(0));
            }
            Some(Statement::Clause(clause)) => walk.add_clause(reading, &clause),
            None if outline.root.is_none() => walk.add_loose_head(reading),
            None => {}
        }
        let is_known = walk.finish();
        let (is_loose, is_open) = (outline.root.is_none(), self.texts[file].is_open);
        for (node, _) in outline.nodes.iter().zip(is_known).filter(|(_, is_known)| !is_known) {
            if let Shape::Name(functor) = node.shape
                && (is_loose || is_open)
            {
                self.guesses.push(Guess { file, module: reading.module, functor, name: node.name, is_loose });
            }
        }
        if is_open {
            self.add_variables(file, reading.source.text(), outline);
        }
    }

    fn add_variables(&mut self, file: usize, text: &str, outline: &Outline) {
        let mut firsts = HashMap::new();
        for &Node { name, .. } in outline.nodes.iter().filter(|node| node.shape == Shape::Variable) {
            if &text[name.start..name.end] != "_" {
                let first = *firsts.entry(&text[name.start..name.end]).or_insert(name.start);
                let role = if first == name.start { Role::Head } else { Role::Call };
                self.add_use(file, name, Target::Variable(first), role);
            }
        }
    }

    fn add_module_item(&mut self, file: usize, outline: &Outline, goal: usize) {
        let name = functor_at(outline, goal).filter(|goal| goal.arity() > 0).map(Functor::name);
        if name.is_some_and(|name| matches!(self.engine.atoms().name(name), "module" | "begin_tests")) {
            let first = outline.nodes[goal].parts[0];
            if let Some(module) = atom_at(outline, first) {
                let kind = ItemKind::Module(self.engine.atoms().name(module).to_owned());
                self.add_item(file, kind, outline.span, outline.nodes[first].name);
            }
        }
    }

    fn add_item(&mut self, file: usize, kind: ItemKind, whole: Span, name: Span) {
        let (items, lines) = (&mut self.index.files[file].items, &self.texts[file].lines);
        let item = Item { kind, whole: lines.extent(whole), name: lines.extent(name) };
        match items.last_mut() {
            Some(last) if last.kind == item.kind && matches!(item.kind, ItemKind::Predicate(_)) => {
                last.whole.1 = last.whole.1.max(item.whole.1);
            }
            _ => items.push(item),
        }
    }
}

impl Walk<'_, '_> {
    fn add_clause(&mut self, reading: &Reading, clause: &Clause) {
        let (module, head) = (clause.body_module.unwrap_or(reading.module), &self.outline.nodes[clause.head]);
        let context = if clause.is_grammar { Context::Grammar } else { Context::Goal(0) };
        clause.bodies.iter().for_each(|&body| self.push(body, module, context));
        let atoms = self.indexer.engine.atoms();
        let is_test = atoms.name(clause.functor.name()) == "test" && matches!(clause.functor.arity(), 1 | 2);
        if is_test && !clause.is_grammar && is_in_test_unit(reading, atoms) {
            let name = self.outline.nodes[head.parts[0]].span;
            let kind = ItemKind::Test(reading.source.text()[name.start..name.end].to_owned());
            self.indexer.add_item(self.file, kind, self.outline.span, name);
            head.parts[1..].iter().for_each(|&options| self.push(options, module, Context::TestOptions));
            return;
        }
        let module = clause.module.unwrap_or(module);
        self.add_head(clause.head, module, clause.functor, clause.is_grammar, self.outline.span);
    }

    fn add_head(&mut self, node: usize, module: Atom, functor: Functor, is_grammar: bool, whole: Span) {
        let (symbol, head) =
            (self.predicate_at(node, module, functor, Role::Head).0, &self.outline.nodes[node]);
        self.indexer.index.symbols[symbol].is_grammar |= is_grammar;
        self.indexer.first_clauses.entry((symbol, self.file)).or_insert((whole.start, head.span));
        self.indexer.add_item(self.file, ItemKind::Predicate(symbol), whole, head.name);
    }

    fn add_loose_head(&mut self, reading: &Reading) {
        let (outline, module) = (self.outline, reading.module);
        if !reading.is_prolog {
            return self.add_stored_heads(reading);
        }
        let is_first = |node: &&Node| node.name.start == outline.span.start;
        let Some(functor) = outline.nodes.first().filter(is_first).and_then(|_| functor_at(outline, 0))
        else {
            return;
        };
        let name = self.indexer.engine.atoms().name(functor.name());
        if [":-", "?-"].contains(&name)
            || name == "test" && is_in_test_unit(reading, self.indexer.engine.atoms())
        {
            return;
        }
        let is_grammar =
            outline.nodes.iter().any(|node| node.shape == Shape::Name(Functor::new(atom!("-->"), 0)));
        if let Some(functor) = extended(functor, if is_grammar { 2 } else { 0 }) {
            self.add_head(0, module, functor, is_grammar, outline.span);
        }
    }

    /// For a syntax that tells only its names: the head is the first one whose predicate has a clause there.
    fn add_stored_heads(&mut self, reading: &Reading) {
        let nodes = &self.outline.nodes;
        let Some(first) = nodes.first().map(|node| reading.source.line(node.name.start)) else { return };
        for (number, node) in nodes.iter().enumerate() {
            let Shape::Name(functor) = node.shape else { continue };
            let (symbol, line) =
                (self.indexer.predicate(reading.module, functor).0, reading.source.line(node.name.start));
            let is_here = |&(file, at): &(Atom, usize)| file == reading.file && (first..=line).contains(&at);
            if self.indexer.predicates[symbol].as_ref().is_some_and(|found| found.clauses.iter().any(is_here))
            {
                return self.add_head(number, reading.module, functor, false, node.span);
            }
        }
    }
}
