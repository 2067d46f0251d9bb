//! Terms with numbered variables, in which every ground subterm is one constant.

use std::sync::Arc;

use plc_ir::{Atom, Functor, Term, View};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub(crate) struct Var(pub u32);

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Expr {
    Var(Var),
    /// A dereferenced ground term of any size.
    Const(Term),
    Struct(Functor, Arc<[Expr]>),
}

impl Expr {
    pub(crate) fn atom(atom: Atom) -> Expr {
        Expr::Const(atom.into())
    }

    /// `name(args...)`, or the atom with no arguments.
    pub(crate) fn apply(name: Atom, args: Vec<Expr>) -> Expr {
        if args.is_empty() {
            Expr::atom(name)
        } else {
            Expr::Struct(Functor::new(name, args.len()), args.into())
        }
    }

    /// Converts a term, unless more than `fuel` of its nodes lie outside ground subterms.
    pub(crate) fn import(term: Term, vars: &mut FxHashMap<Term, Var>, fuel: &mut usize) -> Option<Expr> {
        // Converting looks through each subterm for a variable, which a deep one would make slow.
        if has_variable_below(term, *fuel) { None } else { Expr::convert(term, vars, fuel) }
    }

    fn convert(term: Term, vars: &mut FxHashMap<Term, Var>, fuel: &mut usize) -> Option<Expr> {
        *fuel = fuel.checked_sub(1)?;
        match term.view() {
            View::Var(cell) => {
                let next = Var(vars.len() as u32);
                Some(Expr::Var(*vars.entry(cell).or_insert(next)))
            }
            View::Compound(compound) if any_subterm(term, &mut Term::is_var) => {
                let args = compound.args().map(|arg| Expr::convert(arg, vars, fuel));
                Some(Expr::Struct(compound.functor(), args.collect::<Option<_>>()?))
            }
            _ => Some(Expr::Const(term.deref())),
        }
    }

    /// The functor and arguments of an atom or a compound term.
    pub(crate) fn callable(&self) -> Option<(Functor, Arc<[Expr]>)> {
        match self {
            Expr::Var(_) => None,
            Expr::Const(term) => {
                let compound = term.as_callable()?;
                Some((compound.functor(), compound.args().map(|arg| Expr::Const(arg.deref())).collect()))
            }
            Expr::Struct(functor, args) => Some((*functor, args.clone())),
        }
    }

    /// The functor of a compound term.
    pub(crate) fn functor(&self) -> Option<Functor> {
        match self {
            Expr::Var(_) => None,
            Expr::Const(term) => term.as_compound().map(|compound| compound.functor()),
            Expr::Struct(functor, _) => Some(*functor),
        }
    }

    pub(crate) fn args_of(&self, functor: Functor) -> Option<Arc<[Expr]>> {
        (self.functor()? == functor).then(|| self.callable().map(|(_, args)| args))?
    }

    pub(crate) fn as_atom(&self) -> Option<Atom> {
        if let Expr::Const(term) = self { term.as_atom() } else { None }
    }

    pub(crate) fn size(&self) -> usize {
        match self {
            Expr::Struct(_, args) => 1 + args.iter().map(Expr::size).sum::<usize>(),
            _ => 1,
        }
    }

    /// Whether it has more than `limit` nodes, those in constants included.
    pub(crate) fn is_larger_than(&self, limit: usize) -> bool {
        let mut count = 0;
        self.any_node(&mut |_| {
            count += 1;
            count > limit
        })
    }

    /// Whether `accept` holds for some node. It gets each constant subterm, and for the other
    /// nodes the name of a structure or nothing.
    pub(crate) fn any_node(&self, accept: &mut impl FnMut(Option<Term>) -> bool) -> bool {
        match self {
            Expr::Var(_) => accept(None),
            Expr::Const(term) => any_subterm(*term, &mut |subterm| accept(Some(subterm))),
            Expr::Struct(functor, args) => {
                accept(Some(functor.name().into())) || args.iter().any(|arg| arg.any_node(accept))
            }
        }
    }

    pub(crate) fn for_each_var(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Expr::Var(var) => visit(*var),
            Expr::Const(_) => {}
            Expr::Struct(_, args) => args.iter().for_each(|arg| arg.for_each_var(visit)),
        }
    }

    pub(crate) fn substitute(&self, replace: &mut impl FnMut(Var) -> Expr) -> Expr {
        match self {
            Expr::Var(var) => replace(*var),
            Expr::Const(_) => self.clone(),
            Expr::Struct(functor, args) => {
                Expr::Struct(*functor, args.iter().map(|arg| arg.substitute(replace)).collect())
            }
        }
    }
}

fn has_variable_below(term: Term, limit: usize) -> bool {
    let mut pending = vec![(term, 0)];
    while let Some((term, depth)) = pending.pop() {
        if depth > limit && term.is_var() {
            return true;
        }
        pending.extend(
            term.as_compound().into_iter().flat_map(|compound| compound.args()).map(|arg| (arg, depth + 1)),
        );
    }
    false
}

fn any_subterm(term: Term, accept: &mut impl FnMut(Term) -> bool) -> bool {
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        if accept(term) {
            return true;
        }
        pending.extend(term.as_compound().into_iter().flat_map(|compound| compound.args().rev()));
    }
    false
}
