//! The shape of a term with the place of each part, as plain data, for tools that work on the text.

use plc_ir::{AtomTable, Functor, Heap, Term};

use super::Reader;
use super::lexer::{Kind, Token};
use super::parser::Waiting;
use super::positions::{Finished, Form};
use crate::ops::OpTable;
use crate::syntax::{Span, SyntaxFlags};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Shape {
    /// An atom or a compound term, in any notation but that of lists.
    Name(Functor),
    Variable,
    Integer(i64),
    /// In double or back quotes.
    Text,
    /// Its parts are the elements, and then the tail if one is written.
    List,
    Other,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub shape: Shape,
    /// Its name, operator or opening bracket.
    pub name: Span,
    pub span: Span,
    /// The arguments, as indexes into [`Outline::nodes`].
    pub parts: Vec<usize>,
}

#[derive(Clone, Default, Debug)]
pub struct Outline {
    /// Each comes after its parts.
    pub nodes: Vec<Node>,
    /// The whole term. If there is none, as after a syntax error, the nodes are just the names and
    /// the variables in the order of the text, with no parts and with arities that are guesses.
    pub root: Option<usize>,
    /// From the first token to the end of the last.
    pub span: Span,
}

impl Reader<'_> {
    /// Reads the next term only for its outline.
    pub fn outline(
        mut self,
        heap: &mut Heap,
        atoms: &mut AtomTable,
        ops: &OpTable,
        flags: &SyntaxFlags,
    ) -> Outline {
        self.stacks.finished = Some(Vec::new());
        let is_read = matches!(self.read(heap, atoms, ops, flags), Ok(Some(_)));
        let tokens = &self.tokens;
        let span = Span { start: tokens[0].span.start, end: tokens[tokens.len() - 1].span.end };
        if !is_read {
            return Outline { nodes: loose_nodes(tokens), root: None, span };
        }
        let mut tree = Tree { tokens, nodes: Vec::new(), open: Vec::new() };
        self.stacks.finished.iter().flatten().for_each(|subterm| tree.add(subterm));
        Outline { root: tree.open.pop().map(|(node, _)| node), nodes: tree.nodes, span }
    }
}

struct Tree<'a> {
    tokens: &'a [Token],
    nodes: Vec<Node>,
    /// The nodes that are not yet part of another, each with its first token.
    open: Vec<(usize, usize)>,
}

impl Tree<'_> {
    fn add(&mut self, &Finished { term, ref form, token, last }: &Finished) {
        let has_left = matches!(form, Form::Postfix | Form::Closed(Waiting::Infix(..)));
        let inner = self.open.partition_point(|&(_, first)| first < token);
        let parts = self.open.split_off(inner - usize::from(has_left));
        let name = token - usize::from(matches!(form, Form::Closed(Waiting::Argument(_) | Waiting::Entry)));
        let first = if has_left { parts[0].1 } else { name };
        let shape = match (form, self.tokens[token].kind) {
            (Form::Closed(Waiting::Brackets), _) => return self.open.push((parts[0].0, token)),
            (Form::Closed(Waiting::Element | Waiting::Tail), _) => Shape::List,
            (Form::Closed(Waiting::Entry | Waiting::Quotation), _) => Shape::Other,
            (Form::Leaf, Kind::Text(_)) => Shape::Text,
            _ => shape_of(term, parts.len()),
        };
        let span = Span { start: self.tokens[first].span.start, end: self.tokens[last].span.end };
        let parts = parts.into_iter().map(|(node, _)| node).collect();
        self.open.push((self.nodes.len(), first));
        self.nodes.push(Node { shape, name: self.tokens[name].span, span, parts });
    }
}

fn shape_of(term: Term, part_count: usize) -> Shape {
    match term.as_callable() {
        _ if term.is_nil() => Shape::List,
        Some(callable) if callable.arity() == part_count => Shape::Name(callable.functor()),
        _ if term.is_var() => Shape::Variable,
        _ => term.as_small().map_or(Shape::Other, Shape::Integer),
    }
}

fn loose_nodes(tokens: &[Token]) -> Vec<Node> {
    // For each open bracket, the node whose arguments it holds.
    let (mut nodes, mut brackets) = (Vec::<Node>::new(), Vec::new());
    for (index, &Token { kind, span }) in tokens.iter().enumerate() {
        let leaf = |shape| Node { shape, name: span, span, parts: Vec::new() };
        let mut counted = None;
        match kind {
            Kind::Name(name) | Kind::QuotedName(name) => nodes.push(leaf(Shape::Name(Functor::new(name, 0)))),
            Kind::Variable(_) => nodes.push(leaf(Shape::Variable)),
            Kind::Punctuation('(') => {
                let is_attached = index > 0 && nodes.last().is_some_and(|node| node.name.end == span.start);
                counted = is_attached.then(|| nodes.len() - 1);
                brackets.push(counted);
            }
            Kind::Punctuation('[' | '{') => brackets.push(None),
            Kind::Punctuation(')' | ']' | '}') => _ = brackets.pop(),
            Kind::Punctuation(',') => counted = brackets.last().copied().flatten(),
            _ => {}
        }
        if let Some(Node { shape: Shape::Name(functor), .. }) = counted.map(|node| &mut nodes[node]) {
            *functor = Functor::new(functor.name(), (functor.arity() + 1).min(Functor::MAX_ARITY));
        }
    }
    nodes
}
