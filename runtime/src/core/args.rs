//! Checks on the arguments of built-ins, with the errors that the standard asks for.

use plc_ir::{Atom, Compound, Term, View};

use crate::core::Core;
use crate::core::error::{Exception, Result};
use crate::core::terms::{ListItems, skip_list};

impl Core {
    #[inline]
    pub(crate) fn want_atom(&mut self, term: Term) -> Result<Atom> {
        term.as_atom().ok_or_else(|| self.expected("atom", term))
    }

    /// Any integer. One that does not fit 64 bits saturates, so it fails the caller's range check.
    #[inline]
    pub(crate) fn want_int(&mut self, term: Term) -> Result<i64> {
        match term.view() {
            View::Int(value) => Ok(value),
            View::Big(boxed) => {
                let value = boxed.to_integer();
                Ok(i64::try_from(&value).unwrap_or(if value < 0.into() { i64::MIN } else { i64::MAX }))
            }
            _ => Err(self.expected("integer", term)),
        }
    }

    /// An integer that is not negative, saturating as [`Core::want_int`] does.
    #[inline]
    pub(crate) fn want_natural(&mut self, term: Term) -> Result<usize> {
        let value = self.want_int(term)?;
        usize::try_from(value).map_err(|_| self.domain_error("not_less_than_zero", term))
    }

    /// An atom or a compound term.
    #[inline]
    pub(crate) fn want_callable(&mut self, term: Term) -> Result<Compound> {
        term.as_callable().ok_or_else(|| self.expected("callable", term))
    }

    #[inline]
    pub(crate) fn want_compound(&mut self, term: Term) -> Result<Compound> {
        term.as_compound().ok_or_else(|| self.expected("compound", term))
    }

    /// The dereferenced elements of a proper list.
    pub(crate) fn want_list(&mut self, list: Term) -> Result<Vec<Term>> {
        let mut items = ListItems::new(list);
        let elements = items.by_ref().collect();
        if items.rest() == Term::NIL { Ok(elements) } else { Err(self.list_error(list, items.rest())) }
    }

    /// Accepts what could still become a list.
    #[inline]
    pub(crate) fn want_list_or_partial(&mut self, list: Term) -> Result<()> {
        let (_, rest) = skip_list(list);
        if rest == Term::NIL || rest.is_var() { Ok(()) } else { Err(self.type_error("list", list)) }
    }

    /// The error for a `list` that ends in `rest` rather than `[]`.
    pub(crate) fn list_error(&mut self, list: Term, rest: Term) -> Exception {
        if rest.is_var() { self.instantiation_error() } else { self.type_error("list", list) }
    }

    /// For code that visits a part of a finite term as often as it occurs: forty shared cells can
    /// stand for a tree that no memory holds.
    pub(crate) fn check_unfolded_size(&self, term: Term) -> Result<()> {
        let fits = crate::core::terms::unfolds_within(term, self.memory.limit() / size_of::<Term>());
        if fits { Ok(()) } else { Err(Exception::Resource("stack")) }
    }
}
