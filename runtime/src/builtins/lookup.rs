//! Built-ins by number and by name, in tables that are made while the runtime is compiled.

use plc_ir::layout::BuiltinFn;

use super::{Body, Builtin, TOPICS};

pub const COUNT: usize = {
    let (mut count, mut topic) = (0, 0);
    while topic < TOPICS.len() {
        count += TOPICS[topic].len();
        topic += 1;
    }
    count
};

pub const ALL: [&Builtin; COUNT] = {
    let mut all = [&TOPICS[0][0]; COUNT];
    let (mut number, mut topics) = (0, TOPICS);
    while let [topic, later_topics @ ..] = topics {
        let mut topic = *topic;
        while let [builtin, later @ ..] = topic {
            all[number] = builtin;
            number += 1;
            topic = later;
        }
        topics = later_topics;
    }
    all
};

static BY_NUMBER: [&Builtin; COUNT] = ALL;

/// What `regs.builtins` points to. Native code calls only the deterministic ones.
pub static ENTRIES: [Option<BuiltinFn>; COUNT] = {
    let (all, mut entries, mut number) = (ALL, [None; COUNT], 0);
    while number < COUNT {
        if let Body::Det(entry) = all[number].body {
            entries[number] = Some(entry);
        }
        number += 1;
    }
    entries
};

const SLOTS: usize = (COUNT * 2).next_power_of_two();

/// Open addressing: a built-in's number plus one, or zero.
static BY_NAME: [u16; SLOTS] = {
    let (all, mut slots, mut number) = (ALL, [0; SLOTS], 0);
    while number < COUNT {
        let mut at = hash(0, all[number].name, all[number].arity) as usize % SLOTS;
        while slots[at] != 0 {
            at = (at + 1) % SLOTS;
        }
        number += 1;
        slots[at] = number as u16;
    }
    slots
};

/// Changes with the names and numbers of the built-ins, on which compiled code depends.
pub const FINGERPRINT: u64 = {
    let (all, mut state, mut number) = (ALL, 0, 0);
    while number < COUNT {
        state = hash(state, all[number].name, all[number].arity);
        number += 1;
    }
    state
};

const fn hash(seed: u64, name: &str, arity: usize) -> u64 {
    let (mut state, mut bytes) = (seed ^ arity as u64, name.as_bytes());
    while let [byte, rest @ ..] = bytes {
        state = (state.rotate_left(23) ^ *byte as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        bytes = rest;
    }
    state.rotate_left(32)
}

#[inline(always)]
pub fn by_number(number: u32) -> &'static Builtin {
    BY_NUMBER[number as usize]
}

pub fn number_of(name: &str, arity: usize) -> Option<u32> {
    let home = hash(0, name, arity) as usize % SLOTS;
    let mut numbers = (home..).map_while(|at| u32::from(BY_NAME[at % SLOTS]).checked_sub(1));
    numbers.find(|&number| by_number(number).name == name && by_number(number).arity == arity)
}

impl Builtin {
    /// The arguments that the help line marks with `:`, as bits.
    pub fn meta_args(&self) -> u64 {
        let modes = self.help.strip_prefix('(').and_then(|help| help.split(')').next()).unwrap_or("");
        let modes = modes.split(',').take(self.arity).enumerate();
        modes.map(|(position, mode)| u64::from(mode.trim_start().starts_with(':')) << position).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_builtin_is_found_by_its_own_name() {
        for (number, builtin) in (0..).zip(ALL) {
            let Builtin { name, arity, .. } = *builtin;
            assert_eq!(number_of(name, arity), Some(number), "{name}/{arity} is declared twice");
        }
    }
}
