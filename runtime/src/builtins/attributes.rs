//! The attributes of variables.

use plc_ir::{Term, atom};
use rustc_hash::FxHashSet;

use super::builtins;
use crate::error::Result;
use crate::fd::is_solver_attribute;
use crate::machine::Machine;
use crate::terms::variables;

/// The links of a chain of attributes, each with its module, value and rest.
#[inline]
pub(crate) fn links(chain: Option<Term>) -> impl Iterator<Item = [Term; 3]> {
    let link = |chain: Term| chain.args_of(atom!("att"));
    std::iter::successors(chain.and_then(link), move |&[_, _, rest]| link(rest))
}

/// The chain of `variable` with the attribute of `module` replaced, added at the end, or removed.
fn changed_chain(m: &mut Machine, variable: Term, module: Term, value: Option<Term>) -> Term {
    let mut before = smallvec::SmallVec::<[[Term; 2]; 4]>::new();
    let mut after = Term::NIL;
    for [name, old, rest] in links(m.attributes(variable)) {
        if name.deref() == module {
            after = rest;
            break;
        }
        before.push([name, old]);
    }
    before.extend(value.map(|value| [module, value]));
    chain_of(m, &before, after)
}

/// Adds a variable to the list that `call_residue_vars/2` keeps while it runs.
fn note_constrained(m: &mut Machine, variable: Term) {
    let log = m.memory.globals.get(atom!("$constrained")).filter(|log| log.as_cons().is_some());
    if let Some(log) = log {
        let longer = m.heap.cons(variable, log);
        m.assign_global(atom!("$constrained"), longer);
    }
}

pub(crate) fn set_attribute(m: &mut Machine, variable: Term, module: Term, value: Term) {
    let chain = changed_chain(m, variable, module, Some(value));
    m.set_attributes(variable, chain);
}

/// What a program is shown of an attribute. For the solver's that is `'$fd'(Holder)`, with a new variable that has it.
fn shown(m: &mut Machine, module: Term, value: Term) -> Term {
    if !is_solver_attribute(module, value) {
        return value;
    }
    let holder = m.heap.var();
    set_attribute(m, holder, module, value);
    m.heap.compound(atom!("$fd"), &[holder.deref()])
}

/// The attribute that a program means, if it gives back what it was shown.
fn meant(m: &mut Machine, variable: Term, module: Term, value: Term) -> Result<Term> {
    if module.deref() != atom!("clpfd").into() {
        return Ok(value);
    }
    let holder = value.args_of(atom!("$fd")).and_then(|[holder]| m.attributes(holder.deref()));
    match links(holder).find(|&[name, held, _]| is_solver_attribute(name, held)) {
        Some([_, held, _]) => Ok(held),
        // A variable could be bound to a record later.
        None if value.is_var() || value.as_callable().is_some_and(|value| value.name() == atom!("$fd")) => {
            Err(m.permission_error("modify", "solver_attribute", variable))
        }
        None => Ok(value.deref()),
    }
}

/// A chain that nothing else refers to, so that `setarg/3` cannot reach a variable's own.
fn chain_of(m: &mut Machine, attributes: &[[Term; 2]], end: Term) -> Term {
    attributes.iter().rfold(end, |rest, &[name, value]| m.heap.compound(atom!("att"), &[name, value, rest]))
}

impl Machine {
    /// Those in a term, and in their attributes in turn.
    pub fn attributed_variables(&self, term: Term) -> Vec<Term> {
        if !self.has_attributes() {
            return Vec::new();
        }
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = variables(term);
        pending.reverse();
        // Attributes may share a whole network of constraints, so no part of them is walked twice.
        while let Some(part) = pending.pop().map(Term::deref) {
            if let Some(chain) = self.attributes(part).filter(|_| seen.insert(part)) {
                found.push(part);
                pending.push(chain);
            } else if let Some(compound) = part.as_compound().filter(|_| seen.insert(part)) {
                pending.extend(compound.args().rev());
            }
        }
        found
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
        set_attribute(m, variable, module, value);
        note_constrained(m, variable);
        Ok(true)
    }

    /// (?Variable, +Module) Removes the attribute that Variable has for Module, if any, until backtracking.
    ext Det "del_attr" fn del_attr(m, variable, module) {
        m.want_atom(module)?;
        if m.attributes(variable).is_some() {
            let chain = changed_chain(m, variable, module, None);
            m.set_attributes(variable, chain);
        }
        Ok(true)
    }

    /// (+Variable, ?Attributes) Attributes are all those of Variable, as att(Module, Value, More), ending in [].
    ext Det "get_attrs" fn get_attrs(m, variable, attributes) {
        let all: Vec<_> = links(m.attributes(variable)).map(|[module, value, _]| [module, shown(m, module, value)]).collect();
        let chain = chain_of(m, &all, Term::NIL);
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
        let chain = chain_of(m, &all, Term::NIL);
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

    /// (-Goals) Goals are those that bindings have woken, which the caller must now run.
    lib Det "$take_woken" fn take_woken(m, goals) {
        let woken = m.take_woken();
        Ok(m.unify(goals, woken))
    }
}
