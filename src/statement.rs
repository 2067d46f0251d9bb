//! What a term of a source is, to judge by its outline: a directive, or a clause and its parts.

use plc_frontend::read::{Outline, Shape};
use plc_frontend::write::{needs_quotes, write_quoted};
use plc_ir::{Atom, Functor, atom};
use plc_runtime::Reading;

/// The numbers are those of nodes.
pub(crate) enum Statement {
    Directive(usize),
    Clause(Clause),
}

pub(crate) struct Clause {
    pub head: usize,
    /// The predicate, with the two lists of a grammar rule, and the module that the head names.
    pub functor: Functor,
    pub module: Option<Atom>,
    pub is_grammar: bool,
    /// The guard of a `=>` rule, or what a grammar rule pushes back; then the body.
    pub bodies: Vec<usize>,
    /// The module in front of the whole clause.
    pub body_module: Option<Atom>,
}

pub(crate) fn functor_at(outline: &Outline, node: usize) -> Option<Functor> {
    if let Shape::Name(functor) = outline.nodes[node].shape { Some(functor) } else { None }
}

pub(crate) fn atom_at(outline: &Outline, node: usize) -> Option<Atom> {
    functor_at(outline, node).filter(|functor| functor.arity() == 0).map(Functor::name)
}

fn parts_of<const N: usize>(outline: &Outline, node: usize, name: Atom) -> Option<[usize; N]> {
    functor_at(outline, node).filter(|functor| functor.name() == name)?;
    outline.nodes[node].parts[..].try_into().ok()
}

/// The innermost module that is written in front of a term, and the term.
fn without_modules(outline: &Outline, mut node: usize) -> (Option<Atom>, usize) {
    let mut module = None;
    while let Some([qualifier, inner]) = parts_of(outline, node, atom!(":")) {
        (module, node) = (atom_at(outline, qualifier).or(module), inner);
    }
    (module, node)
}

impl Statement {
    pub(crate) fn of(outline: &Outline, node: usize) -> Option<Statement> {
        let (body_module, node) = without_modules(outline, node);
        let directive = [atom!(":-"), atom!("?-")].into_iter().find_map(|name| parts_of(outline, node, name));
        if let Some([goal]) = directive {
            return Some(Statement::Directive(goal));
        }
        let necks = [atom!(":-"), atom!("-->"), atom!("=>")];
        let rule = necks.into_iter().find_map(|neck| Some((neck, parts_of(outline, node, neck)?)));
        let (mut head, mut bodies) = rule.map_or((node, vec![]), |(_, [head, body])| (head, vec![body]));
        if let Some([left, beside]) = parts_of(outline, head, atom!(",")) {
            head = left;
            bodies.insert(0, beside);
        }
        let (module, head) = without_modules(outline, head);
        let is_grammar = rule.is_some_and(|(neck, _)| neck == atom!("-->"));
        let functor = extended(functor_at(outline, head)?, if is_grammar { 2 } else { 0 })?;
        let module = module.or(body_module);
        Some(Statement::Clause(Clause { head, functor, module, is_grammar, bodies, body_module }))
    }
}

/// With more arguments, if a term can have that many.
pub(crate) fn extended(functor: Functor, extra: usize) -> Option<Functor> {
    let arity = functor.arity().checked_add(extra).filter(|&arity| arity <= Functor::MAX_ARITY)?;
    Some(Functor::new(functor.name(), arity))
}

/// Whether the term stands between `begin_tests/1` and `end_tests/1`.
pub(crate) fn is_in_test_unit(reading: &Reading, atoms: &plc_ir::AtomTable) -> bool {
    atoms.name(reading.module).starts_with("plunit_")
}

/// An atom as a source has to write it.
pub(crate) fn written(name: &str) -> String {
    let mut text = String::new();
    if needs_quotes(name) {
        write_quoted(&mut text, name, '\'', true)
    } else {
        text.push_str(name)
    }
    text
}

/// `name/2`, or for a non-terminal `name//0`.
pub(crate) fn indicator(name: &str, arity: usize, is_grammar: bool) -> String {
    match arity.checked_sub(2).filter(|_| is_grammar) {
        Some(arity) => format!("{}//{arity}", written(name)),
        None => format!("{}/{arity}", written(name)),
    }
}
