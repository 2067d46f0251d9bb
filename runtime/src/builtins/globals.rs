//! Global variables and flags.

use plc_ir::{Term, View};

use super::builtins;
use crate::core::arithmetic::Number;
use crate::core::error::Result;
use crate::machine::Machine;
use crate::core::memory::Attributes;
use crate::core::Core;
use crate::core::Layer;

/// An atom or a small integer; of a compound term only the name counts.
fn want_flag_key(m: &mut Machine, key: Term) -> Result<Term> {
    match key.view() {
        View::Atom(_) | View::Int(_) => Ok(key),
        View::Compound(compound) => Ok(compound.name().into()),
        _ => Err(m.expected("key", key)),
    }
}

builtins! {
    /// (+Name, +Value) Sets a global variable to a copy of Value, which backtracking leaves in place.
    ext Det "nb_setval" [Changes(Global, 0)] fn nb_setval(m, name, value) {
        let name = m.want_atom(name)?;
        let value = m.lasting_copy(value);
        m.memory.globals.set_for_good(name, value);
        Ok(true)
    }

    /// (+Name, +Value) As nb_setval/2, without copying Value.
    ext Det "nb_linkval" [Changes(Global, 0)] fn nb_linkval(m, name, value) {
        let name = m.want_atom(name)?;
        m.make_lasting(value);
        m.memory.globals.set_for_good(name, value);
        Ok(true)
    }

    /// (+Name, +Value) Sets a global variable to Value, until backtracking.
    ext Det "b_setval" [Changes(Global, 0)] fn b_setval(m, name, value) {
        let name = m.want_atom(name)?;
        m.assign_global(name, value);
        Ok(true)
    }

    /// (+Name, ?Value) Value is that of a global variable, not a copy of it.
    ext Reentrant "nb_getval" [Reads(Global, 0)] fn nb_getval(m, name, _value) {
        let name = m.want_atom(name)?;
        Ok(m.supply_global(name)? && global_value(m, name.into(), m.regs.args[1])?)
    }

    /// (+Name, ?Value) The same as nb_getval/2.
    ext Reentrant "b_getval" [Reads(Global, 0)] fn b_getval(m, name, value) {
        nb_getval(m, name, value)
    }

    /// (+Name, ?Value) As nb_getval/2, without asking exception/3.
    lib Det "$nb_getval" [Reads(Global, 0)] fn global_value(m, name, value) {
        let atom = m.want_atom(name)?;
        let current = m.memory.globals.get(atom).ok_or_else(|| m.existence_error("variable", name))?;
        Ok(m.unify(value, current))
    }

    /// (+Name, ?Value) As b_getval/2, without asking exception/3.
    lib Det "$b_getval" [Reads(Global, 0)] fn backtrackable_value(m, name, value) {
        global_value(m, name, value)
    }

    /// (+Name) Takes the value of a global variable away.
    ext Det "nb_delete" [Changes(Global, 0)] fn nb_delete(m, name) {
        let name = m.want_atom(name)?;
        m.memory.globals.unset(name);
        Ok(true)
    }

    /// (?Name, -Names) Names are the global variables that match Name and have a value.
    lib Reentrant "$global_names" [Reads(Global, 0)] fn supplied_global_names(m, name, _names) {
        let is_supplied = name.as_atom().map_or(Ok(true), |name| m.supply_global(name))?;
        Ok(is_supplied && global_names(m, m.regs.args[0].deref(), m.regs.args[1])?)
    }

    /// (?Name, -Names) The same, without asking exception/3.
    lib Det "$$global_names" [Reads(Global, 0)] fn global_names(m, name, names) {
        let globals = &m.memory.globals;
        let found: Vec<Term> = match name.view() {
            View::Var(_) => globals.names().map(Term::from).collect(),
            View::Atom(atom) if globals.get(atom).is_some() => vec![name],
            _ => Vec::new(),
        };
        Ok(m.unify_list(names, &found))
    }

    /// (+Key, ?Value) Value is that of the flag Key, which starts as 0.
    ext Det "get_flag" [Reads(Counter, 0)] fn get_flag(m, key, value) {
        let key = want_flag_key(m, key)?;
        let Core { heap, memory, .. } = m.core();
        let current = memory.globals.flags.get(&key).map_or(Term::small(0), |stored| stored.load(heap));
        Ok(m.unify(value, current))
    }

    /// (+Key, +Value) Sets the flag Key to an atom or a number.
    ext Det "set_flag" [Changes(Counter, 0)] fn set_flag(m, key, value) {
        let key = want_flag_key(m, key)?;
        if value.as_atom().is_none() && Number::of(value).is_none() {
            return Err(m.expected("flag_value", value));
        }
        let stored = m.memory.globals.flags.entry(key).or_default();
        let before = stored.cells();
        stored.replace(value, Attributes::IGNORED);
        if let added @ 1.. = stored.cells().saturating_sub(before) {
            m.hold_more(added * size_of::<Term>());
        }
        Ok(true)
    }

    /// (-Keys) Keys are those of the flags that have been set.
    lib Det "$flag_keys" [Reads(Counter, 0)] fn flag_keys(m, keys) {
        let found: Vec<Term> = m.memory.globals.flags.keys().copied().collect();
        Ok(m.unify_list(keys, &found))
    }
}
