//! Atoms that are used in place: the known ones, or those of an image.

use super::{Atom, CHARACTER_ATOMS, known};

/// A read-only table of names with its hash table ready.
#[derive(Clone, Copy)]
pub struct FrozenAtoms {
    /// Atom `i` is `text[bounds[i]..bounds[i + 1]]`.
    bounds: &'static [u32],
    /// Open addressing over a power of two: an atom's index plus one, or zero.
    slots: &'static [u32],
    text: &'static str,
}

/// The parts of a [`FrozenAtoms`], ready to be written out.
pub struct AtomSections {
    pub bounds: Vec<u32>,
    pub slots: Vec<u32>,
    pub text: String,
}

impl FrozenAtoms {
    pub(super) const KNOWN: FrozenAtoms =
        FrozenAtoms { bounds: &KNOWN_TEXT.0, slots: &KNOWN_SLOTS, text: as_text(&KNOWN_TEXT.1) };

    /// The parts are those of an [`AtomSections`].
    pub fn new(bounds: &'static [u32], slots: &'static [u32], text: &'static str) -> FrozenAtoms {
        assert!(bounds.len() > Atom::KNOWN_COUNT && slots.len().is_power_of_two());
        FrozenAtoms { bounds, slots, text }
    }

    #[inline]
    pub(super) fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline(always)]
    pub(super) fn name(&self, index: usize) -> &'static str {
        &self.text[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }

    #[inline]
    pub(super) fn lookup(&self, name: &str, hash: u64) -> Option<Atom> {
        let mask = self.slots.len() - 1;
        let mut at = hash as usize & mask;
        loop {
            let index = self.slots[at].checked_sub(1)?;
            if self.name(index as usize) == name {
                return Some(Atom(index));
            }
            at = (at + 1) & mask;
        }
    }
}

impl AtomSections {
    /// `None` stands for an index that no atom has.
    pub(super) fn new<'a>(names: impl ExactSizeIterator<Item = Option<&'a str>>) -> AtomSections {
        let slots = vec![0; slot_count(names.len())];
        let mut sections = AtomSections { bounds: vec![0], slots, text: String::new() };
        for (index, name) in names.enumerate() {
            if let Some(name) = name {
                sections.text.push_str(name);
                place(&mut sections.slots, name.as_bytes(), index);
            }
            sections.bounds.push(u32::try_from(sections.text.len()).expect("under 4 GiB of atom text"));
        }
        sections
    }
}

/// The same on every host, since images hold tables made with it.
#[inline]
pub(super) const fn hash(mut bytes: &[u8]) -> u64 {
    const fn mix(state: u64, word: u64) -> u64 {
        let product = (state ^ word) as u128 * 0x9E37_79B9_7F4A_7C15;
        product as u64 ^ (product >> 64) as u64
    }
    let mut state = (bytes.len() as u64).rotate_right(8);
    while let Some((word, rest)) = bytes.split_first_chunk() {
        state = mix(state, u64::from_le_bytes(*word));
        bytes = rest;
    }
    let mut last = 0;
    while let [byte, rest @ ..] = bytes {
        last = last << 8 | *byte as u64;
        bytes = rest;
    }
    mix(state, last)
}

const fn slot_count(atoms: usize) -> usize {
    (atoms * 2).next_power_of_two()
}

const fn place(slots: &mut [u32], name: &[u8], index: usize) {
    let mask = slots.len() - 1;
    let mut at = hash(name) as usize & mask;
    while slots[at] != 0 {
        at = (at + 1) & mask;
    }
    slots[at] = index as u32 + 1;
}

const fn as_text(bytes: &[u8]) -> &str {
    match str::from_utf8(bytes) {
        Ok(text) => text,
        Err(_) => unreachable!(),
    }
}

const KNOWN_BYTES: usize = {
    let (mut bytes, mut index) = (CHARACTER_ATOMS, 0);
    while index < known::NAMES.len() {
        bytes += known::NAMES[index].len();
        index += 1;
    }
    bytes
};

static KNOWN_TEXT: ([u32; Atom::KNOWN_COUNT + 1], [u8; KNOWN_BYTES]) = {
    let (mut bounds, mut text) = ([0; Atom::KNOWN_COUNT + 1], [0; KNOWN_BYTES]);
    let (mut index, mut end) = (0, 0);
    while index < Atom::KNOWN_COUNT {
        let character = [index as u8];
        let name = known_name(index, &character);
        text.split_at_mut(end).1.split_at_mut(name.len()).0.copy_from_slice(name);
        end += name.len();
        index += 1;
        bounds[index] = end as u32;
    }
    (bounds, text)
};

static KNOWN_SLOTS: [u32; slot_count(Atom::KNOWN_COUNT)] = {
    let mut slots = [0; slot_count(Atom::KNOWN_COUNT)];
    let mut index = 0;
    // A name that is listed twice finds its first index, as `Atom::known` does.
    while index < Atom::KNOWN_COUNT {
        place(&mut slots, known_name(index, &[index as u8]), index);
        index += 1;
    }
    slots
};

const fn known_name(index: usize, character: &[u8; 1]) -> &[u8] {
    if index < CHARACTER_ATOMS { character } else { known::NAMES[index - CHARACTER_ATOMS].as_bytes() }
}
