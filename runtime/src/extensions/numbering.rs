//! The numbers of all built-ins, in tables that are made while the runtime is compiled.
//!
//! A built-in has the same number whichever extensions are linked. No table here refers to one, so
//! none is linked for their sake.

use super::DECLARED;
use crate::builtins::TOPICS;
use crate::execution::builtin::Builtin;
use crate::program::builtin_table::BuiltinSpec;

const fn count(mut groups: &[&[Builtin]]) -> usize {
    let mut count = 0;
    while let [group, later @ ..] = groups {
        (count, groups) = (count + group.len(), later);
    }
    count
}

/// The number of the first built-in of the extension at this position.
pub(super) const fn first_number(position: usize) -> usize {
    count(TOPICS) + count(DECLARED.split_at(position).0)
}

pub(crate) const COUNT: usize = first_number(DECLARED.len());

const ALL: [&BuiltinSpec; COUNT] = {
    let (mut all, mut number, mut group) = ([&TOPICS[0][0].spec; COUNT], 0, 0);
    while number < COUNT {
        let mut builtins = if group < TOPICS.len() { TOPICS[group] } else { DECLARED[group - TOPICS.len()] };
        while let [builtin, later @ ..] = builtins {
            all[number] = &builtin.spec;
            (number, builtins) = (number + 1, later);
        }
        group += 1;
    }
    all
};

/// Copies of all declarations, for describing even the built-ins that are not linked.
pub(super) static DESCRIBED: [BuiltinSpec; COUNT] = {
    let (all, mut copies, mut number) = (ALL, [*ALL[0]; COUNT], 0);
    while number < COUNT {
        copies[number] = *all[number];
        number += 1;
    }
    copies
};

const SLOTS: usize = (COUNT * 2).next_power_of_two();

/// For [`BuiltinTable`](crate::program::builtin_table::BuiltinTable).
pub(crate) static BY_NAME: [u16; SLOTS] = {
    let (all, mut slots, mut number) = (ALL, [0; SLOTS], 0);
    while number < COUNT {
        let mut at = BuiltinSpec::hash(0, all[number].name, all[number].arity) as usize % SLOTS;
        while slots[at] != 0 {
            at = (at + 1) % SLOTS;
        }
        number += 1;
        slots[at] = number as u16;
    }
    slots
};

/// Changes with the names and numbers of the built-ins, on which compiled code depends.
pub(crate) const FINGERPRINT: u64 = {
    let (all, mut state, mut number) = (ALL, 0, 0);
    while number < COUNT {
        state = BuiltinSpec::hash(state, all[number].name, all[number].arity);
        number += 1;
    }
    state
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Engine, EngineOptions};

    #[test]
    fn every_builtin_is_found_by_its_own_name() {
        let engine = Engine::new(EngineOptions::default()).unwrap();
        for (number, &BuiltinSpec { name, arity, .. }) in (0..).zip(ALL) {
            let found = engine.machine.builtins.find(name, arity).map(|(number, _)| number);
            assert_eq!(found, Some(number), "{name}/{arity} is declared twice");
        }
    }
}
