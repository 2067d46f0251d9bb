//! Walks a term, and finds what each name in it stands for from where it stands.

use plc_frontend::read::{Outline, Shape};
use plc_ir::{Atom, Functor};
use plc_runtime::ArgumentMode;

use super::{Indexer, Meaning};
use crate::lsp::index::{Kind, Role, Target};
use crate::statement::{Statement, atom_at, extended, functor_at};

#[derive(Clone, Copy)]
pub(super) enum Context {
    /// It gets this many more arguments.
    Goal(usize),
    Grammar,
    /// What is asserted or retracted.
    Clause(Role),
    /// Indicators, or heads as `table/1` has them, in any nesting of lists and commas.
    Predicates(Role),
    Imports,
    Files,
    Expression,
    Flag,
    TestOptions,
    Data,
}

/// What the declarations of plc's meta-predicates do not tell. A missing argument is data.
fn contexts_of(name: &str, arity: usize) -> &'static [Context] {
    use Context::*;
    match (name, arity) {
        ("module", 2 | 3) => &[Data, Predicates(Role::Listed)],
        (
            "export" | "import" | "abolish" | "current_predicate" | "listing" | "spy" | "nospy" | "untable",
            1,
        )
        | ("predicate_property", 2) => &[Predicates(Role::Listed)],
        ("dynamic" | "thread_local" | "discontiguous" | "multifile" | "module_transparent", 1 | 2)
        | ("meta_predicate" | "table" | "det" | "public" | "volatile", 1) => &[Predicates(Role::Declaration)],
        ("use_module" | "reexport" | "autoload", 1 | 2) => &[Files, Imports],
        ("consult" | "reconsult" | "ensure_loaded" | "include", 1) | ("load_files", 1 | 2) => &[Files],
        ("assert" | "asserta" | "assertz", 1 | 2) => &[Clause(Role::Change)],
        ("retract" | "retractall", 1) | ("clause", 2 | 3) => &[Clause(Role::Call)],
        ("initialization", 1 | 2) | ("if" | "elif" | "\\+", 1) => &[Goal(0)],
        ("," | ";" | "|" | "->" | "*->", 2) => &[Goal(0), Goal(0)],
        ("^", 2) => &[Data, Goal(0)],
        ("is", 2) => &[Data, Expression],
        ("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", 2) => &[Expression, Expression],
        ("set_prolog_flag" | "current_prolog_flag", 2) => &[Flag],
        ("begin_tests", 2) => &[Data, TestOptions],
        _ => &[],
    }
}

pub(super) struct Walk<'a, 'engine> {
    pub indexer: &'a mut Indexer<'engine>,
    pub file: usize,
    pub outline: &'a Outline,
    pending: Vec<(usize, Atom, Context)>,
    is_known: Vec<bool>,
}

impl<'a, 'engine> Walk<'a, 'engine> {
    pub(super) fn new(indexer: &'a mut Indexer<'engine>, file: usize, outline: &'a Outline) -> Self {
        Walk { indexer, file, outline, pending: Vec::new(), is_known: vec![false; outline.nodes.len()] }
    }

    pub(super) fn push(&mut self, node: usize, module: Atom, context: Context) {
        self.pending.push((node, module, context));
    }

    /// Says for each node whether its meaning has been found.
    pub(super) fn finish(mut self) -> Vec<bool> {
        while let Some((node, module, context)) = self.pending.pop() {
            match (self.outline.nodes[node].shape, context) {
                (Shape::List, Context::Goal(0)) => self.push_parts(node, module, Context::Files),
                (
                    Shape::List,
                    Context::Predicates(_) | Context::Imports | Context::Files | Context::TestOptions,
                ) => {
                    self.push_parts(node, module, context);
                }
                (Shape::Name(_) | Shape::Text, Context::Files) => self.visit_file(node),
                (Shape::Name(functor), _) => self.visit(node, functor, module, context),
                _ => {}
            }
        }
        self.is_known
    }

    fn push_parts(&mut self, node: usize, module: Atom, context: Context) {
        self.pending.extend(self.outline.nodes[node].parts.iter().map(|&part| (part, module, context)));
    }

    fn mark(&mut self, node: usize, target: Target, role: Role) {
        self.is_known[node] = true;
        self.indexer.add_use(self.file, self.outline.nodes[node].name, target, role);
    }

    pub(super) fn predicate_at(
        &mut self,
        node: usize,
        module: Atom,
        functor: Functor,
        role: Role,
    ) -> Meaning {
        let meaning = self.indexer.predicate(module, functor);
        self.mark(node, Target::Symbol(meaning.0), role);
        meaning
    }

    fn visit(&mut self, node: usize, functor: Functor, module: Atom, context: Context) {
        let outline = self.outline;
        let name = self.indexer.engine.atoms().name(functor.name()).to_owned();
        match (context, name.as_str(), &outline.nodes[node].parts[..]) {
            (Context::Data, ..) => {}
            (Context::Expression, ..) => {
                let symbol = self.indexer.supplied(Kind::Function, functor);
                self.mark(node, Target::Symbol(symbol), Role::Call);
                self.push_parts(node, module, context);
            }
            (Context::Flag, _, []) => {
                let symbol = self.indexer.supplied(Kind::Flag, functor);
                self.mark(node, Target::Symbol(symbol), Role::Call);
            }
            (Context::TestOptions, "setup" | "cleanup" | "condition" | "forall" | "true", &[goal]) => {
                self.push(goal, module, Context::Goal(0));
            }
            (Context::Flag | Context::TestOptions | Context::Files, ..) => {}
            (_, ":", &[qualifier, inner]) => {
                let Some(module) = atom_at(outline, qualifier) else { return };
                if let Some(&file) = self.indexer.module_files.get(&module) {
                    self.mark(qualifier, Target::File(file), Role::Call);
                }
                self.push(inner, module, context);
            }
            (Context::Imports, ..) => {
                let source =
                    self.loaded_files().first().map_or(module, |&file| self.indexer.texts[file].module);
                self.push(node, source, Context::Predicates(Role::Listed));
            }
            (Context::Predicates(role), name, parts) => {
                self.visit_predicates(node, name, parts, module, role)
            }
            (Context::Clause(role), ..) => {
                if let Some(Statement::Clause(clause)) = Statement::of(outline, node) {
                    self.predicate_at(clause.head, clause.module.unwrap_or(module), clause.functor, role);
                    clause.bodies.iter().for_each(|&body| self.push(body, module, Context::Goal(0)));
                }
            }
            (Context::Grammar, "," | ";" | "|" | "->" | "*->", [_, _]) | (Context::Grammar, "\\+", [_]) => {
                self.push_parts(node, module, context);
            }
            (Context::Grammar, "{}", [_]) => self.push_parts(node, module, Context::Goal(0)),
            (Context::Grammar, "!" | "{}", []) => {}
            (Context::Grammar, ..) => self.push(node, module, Context::Goal(2)),
            (Context::Goal(0), ",", [_, _]) => self.push_parts(node, module, Context::Goal(0)),
            (Context::Goal(extra), ">>", &[parameters, body]) => {
                let parameters = &outline.nodes[parameters];
                let list = parameters.parts.last().filter(|_| parameters.shape != Shape::List);
                let count = list.map_or(parameters, |&list| &outline.nodes[list]).parts.len();
                self.push(body, module, Context::Goal(extra.saturating_sub(count)));
            }
            (Context::Goal(extra), name, parts) => self.visit_goal(node, name, parts, module, extra),
        }
    }

    fn visit_goal(&mut self, node: usize, name: &str, parts: &[usize], module: Atom, extra: usize) {
        let Some(functor) = functor_at(self.outline, node).and_then(|functor| extended(functor, extra))
        else {
            return;
        };
        let (symbol, modes) = self.predicate_at(node, module, functor, Role::Call);
        let is_supplied = self.indexer.index.symbols[symbol].kind != Kind::Own;
        let known = if is_supplied { contexts_of(name, functor.arity()) } else { &[] };
        for (position, &part) in parts.iter().enumerate() {
            let context = match (known.get(position), modes.get(position)) {
                _ if name == "call" && position == 0 => Context::Goal(functor.arity() - 1),
                (Some(&context), _) => context,
                (_, Some(&ArgumentMode::Closure(extra))) => Context::Goal(extra),
                (_, Some(ArgumentMode::Grammar)) => Context::Grammar,
                _ => continue,
            };
            self.push(part, module, context);
        }
    }

    fn visit_predicates(&mut self, node: usize, name: &str, parts: &[usize], module: Atom, role: Role) {
        let outline = self.outline;
        match (name, parts) {
            (",", [_, _]) | ("except", [_]) => self.push_parts(node, module, Context::Predicates(role)),
            ("as", &[inner, _]) => self.push(inner, module, Context::Predicates(role)),
            ("/" | "//", &[mut named, arity]) => {
                // `m:p/1` is `(m:p)/1`.
                let mut module = module;
                if let Some(&[qualifier, inner]) = outline.nodes[named].parts.as_array() {
                    (module, named) = (atom_at(outline, qualifier).unwrap_or(module), inner);
                }
                let (Some(atom), Shape::Integer(arity @ 0..)) =
                    (atom_at(outline, named), outline.nodes[arity].shape)
                else {
                    return;
                };
                if let Some(functor) =
                    extended(Functor::new(atom, if name == "//" { 2 } else { 0 }), arity as usize)
                {
                    self.predicate_at(named, module, functor, role);
                }
            }
            ("op", [_, _, _]) | (_, []) => {}
            _ => self.push(node, module, Context::Clause(role)),
        }
    }

    fn loaded_files(&self) -> &[usize] {
        self.indexer.links.get(&(self.file, self.outline.span.start)).map_or(&[], Vec::as_slice)
    }

    /// The last part of `name`, `folder/name` or `alias(name)` tells which of the directive's files is meant.
    fn visit_file(&mut self, node: usize) {
        let nodes = &self.outline.nodes;
        let last = std::iter::successors(Some(node), |&node| nodes[node].parts.last().copied())
            .last()
            .unwrap_or(node);
        let (name, source) = (nodes[last].name, self.indexer.texts[self.file].source.clone());
        let written = source.text().get(name.start..name.end).unwrap_or_default().trim_matches(['\'', '"']);
        let written = std::path::Path::new(written).file_name();
        let is_meant = |&&file: &&usize| {
            let path = &self.indexer.index.files[file].path;
            [path.file_name(), path.file_stem()].contains(&written)
        };
        if let Some(&file) = self.loaded_files().iter().find(is_meant) {
            self.is_known[last] = true;
            self.indexer.add_use(self.file, nodes[node].span, Target::File(file), Role::Call);
        }
    }
}
