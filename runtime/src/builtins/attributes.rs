//! The attributes of variables.

use plc_ir::{Term, atom};
use rustc_hash::FxHashSet;

use super::builtins;
use crate::core::error::Result;
use crate::core::memory::{is_private_attribute, links};
use crate::machine::Machine;

/// Adds a variable to the list that `call_residue_vars/2` keeps while it runs.
fn note_constrained(m: &mut Machine, variable: Term) {
    let log = m.memory.globals.get(atom!("$constrained")).filter(|log| log.as_cons().is_some());
    if let Some(log) = log {
        let longer = m.heap.cons(variable, log);
        m.assign_global(atom!("$constrained"), longer);
    }
}

/// What a program is shown of an attribute. For the solver's that is `'$fd'(Holder)`, with a new variable that has it.
fn shown(m: &mut Machine, module: Term, value: Term) -> Term {
    if !is_private_attribute(module, value) {
        return value;
    }
    let holder = m.heap.var();
    m.set_attribute(holder, module, value);
    m.heap.compound(atom!("$fd"), &[holder.deref()])
}

/// The attribute that a program means, if it gives back what it was shown.
fn meant(m: &mut Machine, variable: Term, module: Term, value: Term) -> Result<Term> {
    if module.deref() != atom!("clpfd").into() {
        return Ok(value);
    }
    let holder = value.args_of(atom!("$fd")).and_then(|[holder]| m.attributes(holder.deref()));
    match links(holder).find(|&[name, held, _]| is_private_attribute(name, held)) {
        Some([_, held, _]) => Ok(held),
        // A variable could be bound to a record later.
        None if value.is_var() || value.as_callable().is_some_and(|value| value.name() == atom!("$fd")) => {
            Err(m.permission_error("modify", "solver_attribute", variable))
        }
        None => Ok(value.deref()),
    }
}

builtins! {
    /// (@Term) Term is a variable with at least one attribute.
    ext Det "attvar" fn attvar(m, term) {
        Ok(m.attributes(term).is_some())
    }

    /// (+Variable, +Module, ?Value) Value is the attribute that Variable has for Module.
    ext Det "get_attr" fn get_attr(m, variable, module, value) {
        m.want_atom(module)?;
        let link = links(m.attributes(variable)).find(|[name, ..]| name.deref() == module);
        Ok(link.map(|[_, found, _]| shown(m, module, found)).is_some_and(|found| m.unify(value, found)))
    }

    /// (-Variable, +Module, +Value) Sets an attribute, until backtracking. Binding Variable calls Module:attr_unify_hook(Value, Other).
    ext Det "put_attr" [Constrains] fn put_attr(m, variable, module, value) {
        if !variable.is_var() {
            return Err(m.uninstantiation_error(variable));
        }
        m.want_atom(module)?;
        let value = meant(m, variable, module, value)?;
        m.set_attribute(variable, module, value);
        note_constrained(m, variable);
        Ok(true)
    }

    /// (?Variable, +Module) Removes the attribute that Variable has for Module, if any, until backtracking.
    ext Det "del_attr" fn del_attr(m, variable, module) {
        m.want_atom(module)?;
        if m.attributes(variable).is_some() {
            let chain = m.changed_chain(variable, module, None);
            m.set_attributes(variable, chain);
        }
        Ok(true)
    }

    /// (+Variable, ?Attributes) Attributes are all those of Variable, as att(Module, Value, More), ending in [].
    ext Det "get_attrs" fn get_attrs(m, variable, attributes) {
        let all: Vec<_> = links(m.attributes(variable)).map(|[module, value, _]| [module, shown(m, module, value)]).collect();
        let chain = m.chain_of(&all, Term::NIL);
        Ok(!all.is_empty() && m.unify(attributes, chain))
    }

    /// (-Variable, +Attributes) Replaces all the attributes of Variable, given as get_attrs/2 gives them.
    ext Det "put_attrs" [Constrains] fn put_attrs(m, variable, attributes) {
        if !variable.is_var() {
            return Err(m.uninstantiation_error(variable));
        }
        let mut modules = FxHashSet::default();
        let (mut end, mut all) = (attributes, Vec::new());
        for [module, value, rest] in links(Some(attributes)) {
            if !modules.insert(m.want_atom(module)?) {
                break;
            }
            all.push([module.deref(), meant(m, variable, module, value)?]);
            end = rest;
        }
        if !end.is_nil() {
            return Err(m.expected("attributes", attributes));
        }
        let chain = m.chain_of(&all, Term::NIL);
        m.set_attributes(variable, chain);
        note_constrained(m, variable);
        Ok(true)
    }

    /// (?Variable) Removes all the attributes of Variable, until backtracking.
    ext Det "del_attrs" fn del_attrs(m, variable) {
        if m.attributes(variable).is_some() {
            m.set_attributes(variable, Term::NIL);
        }
        Ok(true)
    }

    /// (@Term, -Variables) Variables are the attributed ones in Term, and in their attributes in turn.
    ext Det "term_attvars" fn term_attvars(m, term, list) {
        let found = m.attributed_variables(term);
        Ok(m.unify_list(list, &found))
    }

    /// (+Module, @Value) The attribute is the solver's own.
    lib Det "$fd_attribute" fn is_private(_m, module, value) {
        Ok(is_private_attribute(module, value))
    }

    /// (-Goals) Goals are those that bindings have woken, which the caller must now run.
    lib Det "$take_woken" fn take_woken(m, goals) {
        let woken = m.take_woken();
        Ok(m.unify(goals, woken))
    }
}
