//! The primitives under findall/3, bagof/3 and setof/3.

use plc_ir::{Term, atom};

use super::builtins;
use super::sorting::{key_of_pair, keyed_items};
use crate::core::terms::{identical, is_acyclic, variables};
use crate::core::Layer;

builtins! {
    /// (@List) Starts collecting the solutions that will make up List.
    lib Det "$bag_open" fn bag_open(m, list) {
        if m.is_iso() {
            m.on_behalf_of("findall", 3, |m| m.want_list_or_partial(list))?;
        }
        m.open_bag();
        Ok(true)
    }

    /// (@Term) Adds a copy of Term to the newest open bag.
    lib Det "$bag_add" fn bag_add(m, term) {
        m.on_behalf_of("findall", 3, |m| m.add_to_bag(term))
    }

    /// (-List, ?Tail) Closes the newest open bag. List is its terms followed by Tail.
    lib Det "$bag_close" fn bag_close(m, list, tail) {
        Ok(m.close_bag(tail).is_some_and(|solutions| m.unify(list, solutions)))
    }

    /// (@Template, @Goal, @List) Raises the error, if any, that bagof/3 has for its result.
    lib Det "$bagof" fn check_bagof(m, _template, _goal, list) {
        if m.is_iso() {
            m.want_list_or_partial(list)?;
        }
        Ok(true)
    }

    /// (@Template, @Goal, @Set) Raises the error, if any, that setof/3 has for its result.
    lib Det "$setof" fn check_setof(m, template, goal, set) {
        check_bagof(m, template, goal, set)
    }

    /// (@Template, @Quantified, -Goal, -Witness) Goal is Quantified without its ^ prefixes, and Witness lists its free variables.
    lib Det "$free_variables" fn free_variables(m, template, quantified, goal, witness) {
        let (mut bound, mut inner, mut module) = (template, quantified, None);
        for depth in 0_usize.. {
            if let Some([variables, rest]) = inner.args_of(atom!("^")) {
                (bound, inner) = (m.heap.cons(bound, variables), rest);
            } else if let Some([name, rest]) = inner.args_of(atom!(":")).filter(|[name, _]| name.as_atom().is_some()) {
                (module, inner) = (Some(name), rest);
            } else {
                break;
            }
            if depth == 1024 && !is_acyclic(quantified) {
                return Err(m.representation_error("acyclic_term"));
            }
        }
        let all = variables(m.heap.cons(bound, inner));
        let free = &all[variables(bound).len()..];
        let plain = module.map_or(inner, |module| m.heap.compound(atom!(":"), &[module, inner]));
        Ok(m.unify(goal, plain) && m.unify_list(witness, free))
    }

    /// (+Pairs, -Groups) Groups has a pair Witness-Values for each set of Witness-Value pairs whose witnesses are variants, sorted by witness.
    lib Det "$bag_groups" fn bag_groups(m, pairs, groups) {
        let mut items = keyed_items(m, pairs, key_of_pair)?;
        // Giving the n-th variable of every witness one name makes variants identical.
        let mut names: Vec<Term> = Vec::new();
        for item in &items {
            let found = variables(item.key);
            if !names.iter().zip(&found).all(|(&name, &variable)| m.unify(variable, name)) {
                return Ok(false);
            }
            names.extend(found.into_iter().skip(names.len()));
        }
        m.order().sort(&mut items);
        let mut found = Vec::new();
        for group in items.chunk_by(|left, right| identical(left.key, right.key)) {
            let values = group.iter().filter_map(|pair| pair.item.args_of(atom!("-")).map(|[_, value]| value));
            let values = m.heap.list_with_tail(values, Term::NIL);
            found.push(m.heap.compound(atom!("-"), &[group[0].key, values]));
        }
        Ok(m.unify_list(groups, &found))
    }
}
