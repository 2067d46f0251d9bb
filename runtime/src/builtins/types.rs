//! Type tests.

use plc_ir::dict::Dict;
use plc_ir::{Term, View};

use super::builtins;
use crate::core::terms::{is_acyclic, is_ground, skip_list};

builtins! {
    /// (@Term) Term is an unbound variable.
    iso Det "var" fn var(_m, term) {
        Ok(term.is_var())
    }

    /// (@Term) Term is not an unbound variable.
    iso Det "nonvar" fn nonvar(_m, term) {
        Ok(!term.is_var())
    }

    /// (@Term) Term is an atom.
    iso Det "atom" fn atom(_m, term) {
        Ok(term.as_atom().is_some())
    }

    /// (@Term) Term is an integer, a rational or a float.
    iso Det "number" fn number(_m, term) {
        Ok(matches!(term.view(), View::Int(_) | View::Big(_) | View::Rational(_) | View::Float(_)))
    }

    /// (@Term) Term is an integer.
    iso Det "integer" fn integer(_m, term) {
        Ok(matches!(term.view(), View::Int(_) | View::Big(_)))
    }

    /// (@Term) Term is an integer or a rational.
    ext Det "rational" fn rational(_m, term) {
        Ok(matches!(term.view(), View::Int(_) | View::Big(_) | View::Rational(_)))
    }

    /// (@Term) Term is a float.
    iso Det "float" fn float(_m, term) {
        Ok(matches!(term.view(), View::Float(_)))
    }

    /// (@Term) Term is a string.
    ext Det "string" fn string(_m, term) {
        Ok(matches!(term.view(), View::Str(_)))
    }

    /// (@Term) Term is an atom, a number or a string.
    iso Det "atomic" fn atomic(_m, term) {
        Ok(!matches!(term.view(), View::Var(_) | View::Compound(_)))
    }

    /// (@Term) Term is a compound term.
    iso Det "compound" fn compound(_m, term) {
        Ok(term.as_compound().is_some())
    }

    /// (@Term) Term is an atom, or a compound term other than a dict.
    iso Det "callable" fn callable(_m, term) {
        Ok(term.as_callable().is_some() && Dict::of(term).is_none())
    }

    /// (@Term) Term is a list that ends in [].
    ext Det "is_list" fn is_list(_m, term) {
        Ok(skip_list(term).1 == Term::NIL)
    }

    /// (@Term) Term holds no unbound variable.
    iso Det "ground" fn ground(_m, term) {
        Ok(is_ground(term))
    }

    /// (@Term) Term is finite.
    iso Det "acyclic_term" fn acyclic_term(_m, term) {
        Ok(is_acyclic(term))
    }

    /// (@Term) Some part of Term contains itself.
    ext Det "cyclic_term" fn cyclic_term(_m, term) {
        Ok(!is_acyclic(term))
    }
}
