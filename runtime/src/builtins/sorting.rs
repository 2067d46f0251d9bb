//! Sorting lists.

use plc_ir::{Term, atom};
use plc_ir::dict::Dict;

use super::builtins;
use crate::core::error::Result;
use crate::machine::Machine;
use crate::core::terms::{Keyed, ListItems, identical};

#[derive(Clone, Copy)]
struct Arrangement {
    is_descending: bool,
    /// Whether only the first of the elements with equal keys is kept.
    is_strict: bool,
}

const ASCENDING: Arrangement = Arrangement { is_descending: false, is_strict: false };

/// The elements of a proper list with their keys.
#[inline]
pub(super) fn keyed_items(
    m: &mut Machine,
    list: Term,
    mut key_of: impl FnMut(&mut Machine, Term) -> Result<Term>,
) -> Result<Vec<Keyed>> {
    let (length, rest) = crate::core::terms::skip_list(list);
    if rest != Term::NIL {
        return Err(m.list_error(list, rest));
    }
    let mut items = Vec::with_capacity(length);
    for item in ListItems::new(list) {
        items.push(Keyed { key: key_of(m, item)?.deref(), item });
    }
    Ok(items)
}

fn unify_sorted(m: &mut Machine, mut items: Vec<Keyed>, arrangement: Arrangement, sorted: Term) -> bool {
    // Reversing before and after keeps equal elements in their first order.
    let reverse_if_descending = |items: &mut [Keyed]| arrangement.is_descending.then(|| items.reverse());
    reverse_if_descending(&mut items);
    m.order().sort(&mut items);
    reverse_if_descending(&mut items);
    if arrangement.is_strict {
        items.dedup_by(|later, earlier| identical(later.key, earlier.key));
    }
    let list = m.heap.list_with_tail(items.iter().map(|keyed| keyed.item), Term::NIL);
    m.unify(sorted, list)
}

#[inline]
pub(super) fn key_of_pair(m: &mut Machine, pair: Term) -> Result<Term> {
    pair.args_of(atom!("-")).map(|[key, _]| key).ok_or_else(|| m.expected("pair", pair))
}

/// What `item` has at the end of a path, each step of which is a position or the key of a dict.
fn key_at(m: &mut Machine, item: Term, path: &[Term]) -> Result<Term> {
    path.iter().try_fold(item, |term, &step| {
        if let Some(dict) = Dict::of(term) {
            return dict.get(step, &m.program.atoms).ok_or_else(|| m.error("existence_error", &["key"], &[step, term]));
        } else if step.as_atom().is_some() {
            return Err(m.expected("dict", term));
        }
        let compound = m.want_compound(term)?;
        match step.as_small().map(|position| position as usize).filter(|&position| position <= compound.arity()) {
            Some(position) => Ok(compound.arg(position - 1)),
            None => Err(m.error("existence_error", &["argument"], &[step, term])),
        }
    })
}

fn want_path(m: &mut Machine, key: Term) -> Result<Vec<Term>> {
    let path = match key.as_small() {
        Some(0) => Vec::new(),
        None if key.as_cons().is_some() => m.want_list(key)?,
        None if key.as_compound().is_some() => return Err(m.type_error("sort_key", key)),
        _ => vec![key],
    };
    for &step in path.iter().filter(|step| step.as_atom().is_none()) {
        if m.want_int(step)? < 1 {
            return Err(m.domain_error("not_less_than_one", step));
        }
    }
    Ok(path)
}

builtins! {
    /// (+List, -Sorted) Sorted has the elements of List in the standard order, each once.
    iso Det "sort" fn sort(m, list, sorted) {
        let items = keyed_items(m, list, |_, item| Ok(item))?;
        if m.is_iso() {
            m.want_list_or_partial(sorted)?;
        }
        Ok(unify_sorted(m, items, Arrangement { is_strict: true, ..ASCENDING }, sorted))
    }

    /// (+List, -Sorted) Sorted has the elements of List in the standard order, duplicates included.
    ext Det "msort" fn msort(m, list, sorted) {
        let items = keyed_items(m, list, |_, item| Ok(item))?;
        Ok(unify_sorted(m, items, ASCENDING, sorted))
    }

    /// (+Pairs, -Sorted) Sorted has the Key-Value pairs by key; those with equal keys keep their order.
    iso Det "keysort" fn keysort(m, pairs, sorted) {
        let items = keyed_items(m, pairs, key_of_pair)?;
        if m.is_iso() {
            m.want_list_or_partial(sorted)?;
            for pair in ListItems::new(sorted).filter(|pair| !pair.is_var()) {
                key_of_pair(m, pair)?;
            }
        }
        Ok(unify_sorted(m, items, ASCENDING, sorted))
    }

    /// (+Key, +Order, +List, -Sorted) Sorts on the argument or dict key Key, or on whole elements if it is 0. Order @< or @> drops duplicates; @=< or @>= keeps them.
    ext Det "sort" fn sort_on_key(m, key, order, list, sorted) {
        let path = want_path(m, key)?;
        let name = m.want_atom(order)?;
        let name = m.program.atoms.name(name);
        let arrangement = match name.strip_prefix('@').unwrap_or(name) {
            "<" => Arrangement { is_descending: false, is_strict: true },
            "=<" => Arrangement { is_descending: false, is_strict: false },
            ">" => Arrangement { is_descending: true, is_strict: true },
            ">=" => Arrangement { is_descending: true, is_strict: false },
            _ => return Err(m.domain_error("order", order)),
        };
        let items = keyed_items(m, list, |m, item| key_at(m, item, &path))?;
        Ok(unify_sorted(m, items, arrangement, sorted))
    }
}
