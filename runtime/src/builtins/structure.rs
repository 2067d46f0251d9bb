//! Taking terms apart, building them, and changing them in place.

use plc_ir::{Compound, Functor, Term, View};

use super::builtins;
use crate::core::error::Result;
use crate::machine::Machine;
use crate::core::terms::skip_list;
use crate::core::memory::Replacement;

impl Machine {
    fn checked_functor(&mut self, name: Term, arity: usize) -> Result<Functor> {
        let name = self.want_atom(name)?;
        if arity > Functor::MAX_ARITY {
            return Err(self.representation_error("max_arity"));
        }
        Ok(Functor::new(name, arity))
    }

    fn unify_parts(&mut self, list: Term, name: Option<Term>, compound: Compound) -> bool {
        let items = self.heap.list_with_tail(name.into_iter().chain(compound.args()), Term::NIL);
        self.unify(list, items)
    }
}

builtins! {
    /// (?Term, ?Name, ?Arity) Term has this name and arity. A term made here has new variables for arguments.
    iso Det "functor" [MakesStructure(1)] fn functor(m, term, name, arity) {
        let (found_name, found_arity) = match term.view() {
            View::Compound(compound) => (compound.name().into(), compound.arity()),
            View::Var(_) => {
                if name.is_var() || arity.is_var() {
                    return Err(m.instantiation_error());
                } else if name.as_compound().is_some() {
                    return Err(m.type_error("atomic", name));
                }
                let built = match m.want_natural(arity)? {
                    0 => name,
                    count => m.checked_functor(name, count).map(|functor| m.heap.skeleton(functor))?,
                };
                return Ok(m.unify(term, built));
            }
            _ => (term, 0),
        };
        Ok(m.unify(name, found_name) && m.unify(arity, Term::small(found_arity as i64)))
    }

    /// (+Position, +Term, ?Argument) As arg/3, where Position has to be given.
    lib Det "$arg" fn arg(m, position, term, argument) {
        let compound = m.want_compound(term)?;
        let index = m.want_natural(position)?.wrapping_sub(1);
        Ok(index < compound.arity() && m.unify(argument, compound.arg(index)))
    }

    /// (@Term, -Arity) Term has Arity positions, which arg/3 may enumerate.
    lib Det "$arg_range" fn arg_range(m, term, arity) {
        let compound = term.as_compound().filter(|_| !m.is_iso());
        Ok(compound.is_some_and(|compound| m.unify(arity, Term::small(compound.arity() as i64))))
    }

    /// (?Term, ?List) List is the name of Term followed by its arguments.
    iso Det "=.." [MakesStructure(1)] fn univ(m, term, list) {
        if !term.is_var() {
            m.want_list_or_partial(list)?;
            return Ok(match term.as_compound() {
                Some(compound) => m.unify_parts(list, Some(compound.name().into()), compound),
                None => m.unify_list(list, &[term]),
            });
        }
        let built = match m.want_list(list)?[..] {
            [] => return Err(m.domain_error("non_empty_list", list)),
            [only] if only.is_var() || only.as_compound().is_some() => return Err(m.expected("atomic", only)),
            [only] => only,
            [name, ref arguments @ ..] => {
                let functor = m.checked_functor(name, arguments.len())?;
                m.heap.compound(functor.name(), arguments)
            }
        };
        Ok(m.unify(term, built))
    }

    /// (?Compound, ?Name, ?Arity) As functor/3, for compound terms only.
    ext Det "compound_name_arity" [MakesStructure(1)] fn compound_name_arity(m, term, name, arity) {
        if term.is_var() {
            let count = m.want_natural(arity)?;
            let built = m.checked_functor(name, count).map(|functor| m.heap.skeleton(functor))?;
            return Ok(m.unify(term, built));
        }
        m.want_compound(term)?;
        functor(m, term, name, arity)
    }

    /// (?Compound, ?Name, ?Arguments) Compound has this name and this list of arguments.
    ext Det "compound_name_arguments" [MakesStructure(1)] fn compound_name_arguments(m, term, name, arguments) {
        if term.is_var() {
            let items = m.want_list(arguments)?;
            let functor = m.checked_functor(name, items.len())?;
            let built = m.heap.structure(functor.name(), &items);
            return Ok(m.unify(term, built));
        }
        let compound = m.want_compound(term)?;
        Ok(m.unify(name, compound.name().into()) && m.unify_parts(arguments, None, compound))
    }

    /// (+Term, ?Copy) Copy is Term with new variables. Ground parts are shared.
    iso Det "copy_term" fn copy_term(m, term, copy) {
        let made = m.copy_term(term);
        Ok(m.unify(copy, made))
    }

    /// (+Term, ?Copy) As copy_term/2, but the new variables have no attributes.
    ext Det "copy_term_nat" fn copy_term_nat(m, term, copy) {
        let made = m.copy_without_attributes(term);
        Ok(m.unify(copy, made))
    }

    /// (+Variables, +Term, -NewVariables, -Copy) As copy_term/4, but NewVariables have no attributes.
    ext Det "copy_term_nat" fn rename_variables(m, variables, term, new_variables, copy) {
        let [renamed, made] = m.rename_variables([variables, term]);
        Ok(m.unify(new_variables, renamed) && m.unify(copy, made))
    }

    /// (+Term, ?Copy) As copy_term/2, but Copy shares nothing with Term, so either can be changed alone.
    ext Det "duplicate_term" fn duplicate_term(m, term, copy) {
        let made = m.duplicate_term(term);
        Ok(m.unify(copy, made))
    }

    /// (+Position, +Term, +Value) Replaces an argument of Term, until backtracking.
    ext Det "setarg" [Mutates] fn setarg(m, position, term, value) {
        m.replace_argument(position, term, value, Replacement::UntilBacktracking)
    }

    /// (+Position, +Term, +Value) Replaces an argument of Term by a copy of Value, which backtracking leaves in place.
    ext Det "nb_setarg" [Mutates] fn nb_setarg(m, position, term, value) {
        m.replace_argument(position, term, value, Replacement::LastingCopy)
    }

    /// (+Position, +Term, +Value) As nb_setarg/3, without copying Value.
    ext Det "nb_linkarg" [Mutates] fn nb_linkarg(m, position, term, value) {
        m.replace_argument(position, term, value, Replacement::LastingLink)
    }

    /// (+Position, +Cell, +Value) nb_setarg/3 for the library's own cells, which only functor/3 makes and arg/3 reads.
    lib Det "$nb_setarg" fn set_cell(m, position, cell, value) {
        m.replace_argument(position, cell, value, Replacement::LastingCopy)
    }

    /// (+Position, +Cell, +Value) nb_linkarg/3 for such a cell.
    lib Det "$nb_linkarg" fn link_cell(m, position, cell, value) {
        m.replace_argument(position, cell, value, Replacement::LastingLink)
    }

    /// (-Length, @List, -Rest) List is Length list cells followed by Rest, which is a list cell only in a cyclic list.
    ext Det "$skip_list" fn skip(m, length, list, rest) {
        let (count, end) = skip_list(list);
        Ok(m.unify(length, Term::small(count as i64)) && m.unify(rest, end))
    }

    /// (?List, +Length) As length/2, where Length has to be given.
    lib Det "$length" fn length(m, list, length) {
        let (count, tail) = skip_list(list);
        if tail != Term::NIL && !tail.is_var() {
            return Err(m.type_error("list", list));
        }
        let Some(missing) = m.want_natural(length)?.checked_sub(count) else { return Ok(false) };
        if tail == Term::NIL {
            return Ok(missing == 0);
        }
        let rest = m.list_of_variables(missing);
        Ok(m.unify(tail, rest))
    }
}
