//! Dicts. `library/dicts.pl` adds the backtracking and the functions.

use plc_ir::dict::{self, Dict, Entry};
use plc_ir::{Term, atom};
use smallvec::SmallVec;

use super::builtins;
use crate::core::error::{Exception, Result};
use crate::core::memory::Replacement;
use crate::core::{Core, Layer};

type Entries = SmallVec<[Entry; 16]>;

#[inline]
fn want_key(m: &mut Core, key: Term) -> Result<Term> {
    if dict::is_key(key) { Ok(key.deref()) } else { Err(m.expected("dict-key", key)) }
}

#[inline]
fn want_dict(m: &mut Core, term: Term) -> Result<Dict> {
    Dict::of(term).ok_or_else(|| m.expected("dict", term))
}

/// A dict, or the one that a list of pairs stands for.
#[inline]
fn want_dict_or_list(m: &mut Core, term: Term) -> Result<Dict> {
    if Dict::of(term).is_none() && (term.is_nil() || term.as_cons().is_some()) {
        let tag = m.heap.var();
        let made = from_pairs(m, tag, term)?;
        return want_dict(m, made);
    }
    want_dict(m, term)
}

/// `Key-Value`, `Key=Value`, `Key:Value` or `Key(Value)`.
fn want_entry(m: &mut Core, pair: Term) -> Result<Entry> {
    let (key, value) = match pair.as_compound() {
        Some(pair) if pair.arity() == 1 => (pair.name().into(), pair.arg(0)),
        Some(pair) if pair.arity() == 2 && [atom!("-"), atom!("="), atom!(":")].contains(&pair.name()) => {
            (pair.arg(0), pair.arg(1))
        }
        _ => return Err(m.expected("pair", pair)),
    };
    Ok((want_key(m, key)?, value))
}

fn from_pairs(m: &mut Core, tag: Term, pairs: Term) -> Result<Term> {
    let mut entries = m.want_list(pairs)?.into_iter().map(|pair| want_entry(m, pair)).collect::<Result<Entries>>()?;
    dict::sort(&mut entries, &m.program.atoms).map_err(|key| m.error("duplicate_key", &[], &[key]))?;
    Ok(dict::build(&mut m.heap, tag, entries))
}

#[cold]
fn no_such_key(m: &mut Core, key: Term, dict: Term) -> Exception {
    m.error("existence_error", &["key"], &[key, dict])
}

fn put(m: &mut Core, old: Dict, new: impl Iterator<Item = Entry>) -> Term {
    let Core { heap, program, .. } = m;
    old.put(new, heap, &program.atoms)
}

/// Unifies the tags, and the values of the keys that both have. With `needs_all`, `from` must have every key.
fn unify_common(m: &mut Core, part: Dict, from: Dict, needs_all: bool) -> bool {
    m.unify(part.tag(), from.tag())
        && part.entries().all(|(key, value)| match from.get(key, &m.program.atoms) {
            Some(other) => m.unify(value, other),
            None => !needs_all,
        })
}

fn set(m: &mut Core, key: Term, term: Term, value: Term, how: Replacement) -> Result<bool> {
    let (key, dict) = (want_key(m, key)?, want_dict(m, term)?);
    let index = dict.find(key, &m.program.atoms).ok_or_else(|| no_such_key(m, key, term))?;
    m.replace_argument(Term::small(Dict::value_position(index) as i64), term, value, how)
}

builtins! {
    /// (@Term) Term is a dict.
    ext Det "is_dict" fn is_dict(_m, term) {
        Ok(Dict::of(term).is_some())
    }

    /// (@Term, ?Tag) Term is a dict with this tag.
    ext Det "is_dict" fn is_tagged_dict(m, term, tag) {
        Ok(Dict::of(term).is_some_and(|dict| m.unify(tag, dict.tag())))
    }

    /// (+Key, +Dict, -Value) As get_dict/3, where Key has to be given.
    lib Det "$get_dict" fn get_dict(m, key, dict, value) {
        let (dict, key) = (want_dict(m, dict)?, want_key(m, key)?);
        Ok(dict.get(key, &m.program.atoms).is_some_and(|found| m.unify(value, found)))
    }

    /// (+Dict, +Key, -Value) Value is Dict.Key.
    lib Det "$dict_value" fn dict_value(m, given, key, value) {
        let (dict, key) = (want_dict_or_list(m, given)?, want_key(m, key)?);
        let found = dict.get(key, &m.program.atoms).ok_or_else(|| no_such_key(m, key, given))?;
        Ok(m.unify(value, found))
    }

    /// (+Key, +Dict, -Value) As get_dict/3, and a missing key is an error.
    ext Det "get_dict_ex" fn get_dict_ex(m, key, dict, value) {
        want_dict(m, dict)?;
        dict_value(m, dict, key, value)
    }

    /// (-Dict, +Tag, +Pairs) Dict has Pairs, each Key-Value, Key=Value, Key:Value or Key(Value).
    ext Det "dict_create" fn dict_create(m, dict, tag, pairs) {
        let made = match Dict::of(pairs) {
            Some(given) => dict::build(&mut m.heap, tag, given.entries()),
            None => from_pairs(m, tag, pairs)?,
        };
        Ok(m.unify(dict, made))
    }

    /// (?Dict, ?Tag, ?Pairs) Dict has Tag and the Key-Value Pairs, which it gives in the order of their keys.
    ext Det "dict_pairs" fn dict_pairs(m, dict, tag, pairs) {
        if dict.is_var() {
            return dict_create(m, dict, tag, pairs);
        }
        let dict = want_dict(m, dict)?;
        let found: Vec<Term> = dict.entries().map(|(key, value)| m.heap.compound(atom!("-"), &[key, value])).collect();
        Ok(m.unify(tag, dict.tag()) && m.unify_list(pairs, &found))
    }

    /// (+New, +Dict, -Changed) Changed is Dict with the entries of New, a dict or a list of pairs.
    ext Det "put_dict" fn put_dict(m, new, dict, changed) {
        let (old, new) = (want_dict_or_list(m, dict)?, want_dict_or_list(m, new)?);
        let made = put(m, old, new.entries());
        Ok(m.unify(changed, made))
    }

    /// (+Key, +Dict, +Value, -Changed) Changed is Dict with Value at Key.
    ext Det "put_dict" fn put_key(m, key, dict, value, changed) {
        let (key, old) = (want_key(m, key)?, want_dict_or_list(m, dict)?);
        let made = put(m, old, [(key, value)].into_iter());
        Ok(m.unify(changed, made))
    }

    /// (+Key, +Dict, -Rest) Rest is Dict without Key.
    lib Det "$del_dict" fn del_dict(m, key, dict, rest) {
        let dict = want_dict(m, dict)?;
        let made = dict::build(&mut m.heap, dict.tag(), dict.entries().filter(|entry| entry.0 != key));
        Ok(m.unify(rest, made))
    }

    /// (+Select, +From) From has every key of Select, and their values and the tags unify.
    ext Det ":<" fn selects(m, select, from) {
        let (select, from) = (want_dict_or_list(m, select)?, want_dict_or_list(m, from)?);
        Ok(unify_common(m, select, from, true))
    }

    /// (+Left, +Right) The tags unify, and so do the values of the keys that both dicts have.
    ext Det ">:<" fn overlaps(m, left, right) {
        let (left, right) = (want_dict_or_list(m, left)?, want_dict_or_list(m, right)?);
        Ok(unify_common(m, left, right, false))
    }

    /// (+Select, +From, -Rest) As Select :< From, and Rest has the other entries of From and a new tag.
    ext Det "select_dict" fn select_dict(m, select, from, rest) {
        let (select, from) = (want_dict_or_list(m, select)?, want_dict_or_list(m, from)?);
        let Core { heap, program, .. } = m.core();
        let (tag, others) = (heap.var(), from.entries().filter(|entry| select.find(entry.0, &program.atoms).is_none()));
        let made = dict::build(heap, tag, others);
        Ok(unify_common(m, select, from, true) && m.unify(rest, made))
    }

    /// (+Key, +Dict, +Value) Replaces the value at Key, until backtracking.
    ext Det "b_set_dict" [Mutates] fn b_set_dict(m, key, dict, value) {
        set(m, key, dict, value, Replacement::UntilBacktracking)
    }

    /// (+Key, +Dict, +Value) Replaces the value at Key by a copy of Value, which backtracking leaves in place.
    ext Det "nb_set_dict" [Mutates] fn nb_set_dict(m, key, dict, value) {
        set(m, key, dict, value, Replacement::LastingCopy)
    }

    /// (+Key, +Dict, +Value) As nb_set_dict/3, without copying Value.
    ext Det "nb_link_dict" [Mutates] fn nb_link_dict(m, key, dict, value) {
        set(m, key, dict, value, Replacement::LastingLink)
    }
}
