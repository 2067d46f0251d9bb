//! Taking apart the terms that name things in the store: clauses, indicators and declarations.

use plc_ir::dict::Dict;
use plc_ir::layout::MAX_ARGS;
use plc_ir::{Atom, Compound, Functor, Heap, Term, View, atom};

/// A term that is not of the form asked for.
#[derive(Clone, Copy, Debug)]
pub enum SpecError {
    /// The expected type and the culprit, which may be unbound.
    Expected(&'static str, Term),
    NegativeArity(Term),
    ArityTooLarge,
    Cyclic,
}

type Result<T> = std::result::Result<T, SpecError>;

/// The innermost module of `M:Term`, and the dereferenced term inside.
#[inline(always)]
pub fn strip_module(module: Atom, term: Term) -> Result<(Atom, Term)> {
    let (mut module, mut term) = (module, term.deref());
    let (mut steps, mut landmark) = (0usize, Term::NIL);
    while let Some([qualifier, inner]) = term.args_of(atom!(":")) {
        module = qualifier.as_atom().ok_or(SpecError::Expected("module", qualifier))?;
        steps += 1;
        if steps.is_power_of_two() {
            landmark = term;
        }
        term = inner.deref();
        if term == landmark {
            return Err(SpecError::Cyclic);
        }
    }
    Ok((module, term))
}

/// A clause, with the module of its head.
#[derive(Clone, Copy)]
pub struct Parts {
    pub module: Atom,
    pub functor: Functor,
    pub head: Term,
    pub body: Term,
    /// Where the goals of the body are looked up.
    pub body_module: Atom,
}

impl Parts {
    #[inline(always)]
    pub fn of_clause(module: Atom, clause: Term) -> Result<Parts> {
        let (module, clause) = strip_module(module, clause)?;
        let [head, body] = clause.args_of(atom!(":-")).unwrap_or([clause, atom!("true").into()]);
        Parts::new(module, head, body)
    }

    #[inline(always)]
    pub fn new(body_module: Atom, head: Term, body: Term) -> Result<Parts> {
        let (module, head) = strip_module(body_module, head)?;
        let callable = head.as_callable().filter(|&head| Dict::from_compound(head).is_none());
        let functor = callable.ok_or(SpecError::Expected("callable", head))?.functor();
        Ok(Parts { module, functor, head, body: body.deref(), body_module })
    }

    /// The body as it reads from the module of the head.
    #[inline(always)]
    pub fn local_body(&self, heap: &mut Heap) -> Term {
        if self.body_module == self.module || self.body == atom!("true").into() {
            return self.body;
        }
        heap.compound(atom!(":"), &[self.body_module.into(), self.body])
    }
}

/// `Name/Arity` or `Name//Arity`, with a module on the whole or on the name.
pub fn indicator(module: Atom, term: Term) -> Result<(Atom, Functor)> {
    let (module, term) = strip_module(module, term)?;
    let plain = term.args_of(atom!("/")).map(|parts| (parts, 0));
    let Some(([name, arity], extra)) = plain.or_else(|| Some((term.args_of(atom!("//"))?, 2))) else {
        return Err(SpecError::Expected("predicate_indicator", term));
    };
    let (module, name) = strip_module(module, name)?;
    if arity.is_var() {
        return Err(SpecError::Expected("integer", arity));
    }
    let name = name.as_atom().ok_or(SpecError::Expected("atom", name))?;
    match arity.view() {
        View::Int(..0) => Err(SpecError::NegativeArity(arity)),
        View::Int(count) if count as usize + extra <= MAX_ARGS => {
            Ok((module, Functor::new(name, count as usize + extra)))
        }
        View::Big(count) if count.to_integer() < 0.into() => Err(SpecError::NegativeArity(arity)),
        View::Int(_) | View::Big(_) => Err(SpecError::ArityTooLarge),
        _ => Err(SpecError::Expected("integer", arity)),
    }
}

/// The members of nested lists and conjunctions, each with its module. `specs` must be acyclic.
/// The options in `Specs as Options` are dropped.
pub fn members(module: Atom, specs: Term) -> Result<Vec<(Atom, Term)>> {
    let (mut found, mut pending) = (Vec::new(), vec![(module, specs)]);
    while let Some((module, specs)) = pending.pop() {
        let (module, specs) = strip_module(module, specs)?;
        if let Some([first, rest]) = specs.args_of(atom!(",")).or_else(|| specs.args_of(atom!("."))) {
            pending.extend([(module, rest), (module, first)]);
        } else if let Some([specs, _]) = specs.args_of(atom!("as")) {
            pending.push((module, specs));
        } else if !specs.is_nil() {
            found.push((module, specs));
        }
    }
    Ok(found)
}

/// The module-sensitive arguments in the head of a `meta_predicate` declaration, as bits.
pub fn meta_args(head: Compound) -> u64 {
    let is_sensitive = |mode: Term| match mode.view() {
        View::Int(_) => true,
        View::Atom(mode) => [atom!(":"), atom!("^"), atom!("//")].contains(&mode),
        _ => false,
    };
    head.args().take(64).enumerate().map(|(position, mode)| u64::from(is_sensitive(mode)) << position).sum()
}

impl std::fmt::Display for SpecError {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            SpecError::Expected(kind, _) => write!(out, "{kind} expected"),
            other => write!(out, "{other:?}"),
        }
    }
}

impl std::error::Error for SpecError {}
