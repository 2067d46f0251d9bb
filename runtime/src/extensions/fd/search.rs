//! The steps of labeling. The choice points between them are Prolog's.

use plc_ir::{Atom, Term, atom};

use super::variable::Var;
use super::{Narrowed, Solver, Stop};
use crate::core::Core;
use crate::core::terms::ListItems;

/// The list from its first unknown on, the variable that `strategy` picks there, and its bounds.
pub(crate) fn select(m: &Core, mut list: Term, strategy: Atom) -> Option<[Term; 4]> {
    let mut best = loop {
        let (first, rest) = list.as_cons()?;
        match Var::of(m, first.deref()) {
            Some(x) => break x,
            None => list = rest,
        }
    };
    if strategy != atom!("leftmost") {
        let rank = |x: Var| match strategy {
            _ if strategy == atom!("min") => x.lo(),
            _ if strategy == atom!("max") => -x.hi(),
            _ => x.size(),
        };
        let (mut least, mut degree) = (rank(best), None);
        for term in ListItems::new(list) {
            let Some(x) = Var::of(m, term) else { continue };
            if strategy == atom!("ff") && least == 2 {
                break;
            }
            let rank = rank(x);
            if rank < least {
                (best, least, degree) = (x, rank, None);
            } else if rank == least && strategy == atom!("ffc") {
                let own = x.degree();
                if own > *degree.get_or_insert_with(|| best.degree()) {
                    (best, degree) = (x, Some(own));
                }
            }
        }
    }
    Some([list, best.term(), Term::small(best.lo()), Term::small(best.hi())])
}

impl Solver<'_> {
    /// Narrows a variable by `=`, `\=`, `=<` or `>` with a value from its domain.
    pub(crate) fn branch(&mut self, relation: Term, term: Term, value: Term) -> Narrowed {
        let (x, value) = (self.variable(term)?, value.as_small().ok_or(Stop)?);
        match relation.as_atom().ok_or(Stop)? {
            name if name == atom!("=") => self.fix(x, value),
            name if name == atom!("\\=") => self.remove(x, value),
            name if name == atom!("=<") => self.at_most(x, value.into()),
            _ => self.at_least(x, i128::from(value) + 1),
        }
    }
}
