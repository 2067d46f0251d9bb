//! The table from names to atoms and back.

use rustc_hash::FxHashMap;

use super::{Atom, CHARACTER_ATOMS, known};

pub struct AtomTable {
    names: Vec<Box<str>>,
    by_name: FxHashMap<Box<str>, Atom>,
}

impl Default for AtomTable {
    fn default() -> AtomTable {
        let mut table = AtomTable { names: Vec::new(), by_name: FxHashMap::default() };
        for code in 0..CHARACTER_ATOMS as u8 {
            table.intern(char::from(code).encode_utf8(&mut [0; 4]));
        }
        for name in known::NAMES {
            table.intern(name);
        }
        assert_eq!(table.names.len(), Atom::KNOWN_COUNT, "a known name is listed twice");
        table
    }
}

impl AtomTable {
    pub fn intern(&mut self, name: &str) -> Atom {
        self.lookup(name).unwrap_or_else(|| {
            let atom = Atom(self.names.len() as u32);
            self.names.push(name.into());
            self.by_name.insert(name.into(), atom);
            atom
        })
    }

    /// The atom of one character.
    #[inline]
    pub fn character(&mut self, character: char) -> Atom {
        if character.is_ascii() {
            Atom(character as u32)
        } else {
            self.intern(character.encode_utf8(&mut [0; 4]))
        }
    }

    pub fn lookup(&self, name: &str) -> Option<Atom> {
        self.by_name.get(name).copied()
    }

    #[inline]
    pub fn name(&self, atom: Atom) -> &str {
        &self.names[atom.0 as usize]
    }
}
