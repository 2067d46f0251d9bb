//! The table from names to atoms and back: a frozen base that engines share, and each one's own.

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use super::Atom;
use super::frozen::{AtomSections, FrozenAtoms, hash};
use crate::text::{IndexedText, MIN_INDEXED_BYTES, build_index};

pub struct AtomTable {
    base: FrozenAtoms,
    /// The names that follow the base. A swept one leaves `None`.
    names: Vec<Option<Box<str>>>,
    /// Positions in `names`, with the low half of their hash so that growing reads no text.
    by_name: HashTable<(u32, u32)>,
    vacant: Vec<u32>,
    text_bytes: usize,
    /// Built when a position in a long name is first asked for.
    indexes: FxHashMap<Atom, Vec<u64>>,
}

/// The atoms that a sweep must keep.
pub struct AtomMarks {
    first: usize,
    marked: Vec<bool>,
}

impl AtomMarks {
    /// Any index is allowed, so that a scan may be conservative.
    #[inline]
    pub fn mark(&mut self, atom: Atom) {
        if let Some(marked) = self.marked.get_mut((atom.0 as usize).wrapping_sub(self.first)) {
            *marked = true;
        }
    }
}

impl Default for AtomTable {
    fn default() -> AtomTable {
        AtomTable::over(FrozenAtoms::KNOWN)
    }
}

/// The table takes its tags from the high bits and its positions from the low ones.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl AtomTable {
    pub fn over(base: FrozenAtoms) -> AtomTable {
        AtomTable {
            base,
            names: Vec::new(),
            by_name: HashTable::new(),
            vacant: Vec::new(),
            text_bytes: 0,
            indexes: FxHashMap::default(),
        }
    }

    pub fn intern(&mut self, name: &str) -> Atom {
        if let [code] = name.as_bytes() {
            return Atom(u32::from(*code));
        }
        let hash = hash(name.as_bytes());
        self.find(name, hash).unwrap_or_else(|| self.insert(name, hash as u32))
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

    /// Makes room for this many new atoms.
    pub fn reserve(&mut self, count: usize) {
        self.names.reserve(count);
        self.by_name.reserve(count, |&(_, hash)| widen(hash));
    }

    pub fn lookup(&self, name: &str) -> Option<Atom> {
        self.find(name, hash(name.as_bytes()))
    }

    #[inline(always)]
    pub fn name(&self, atom: Atom) -> &str {
        match (atom.0 as usize).checked_sub(self.base.count()) {
            None => self.base.name(atom.0 as usize),
            Some(position) => self.names[position].as_deref().expect("an atom in use is never swept"),
        }
    }

    #[inline]
    pub fn indexed(&mut self, atom: Atom) -> IndexedText<'_> {
        if self.name(atom).len() < MIN_INDEXED_BYTES {
            return IndexedText::without_index(self.name(atom));
        }
        self.indexed_long_name(atom)
    }

    fn indexed_long_name(&mut self, atom: Atom) -> IndexedText<'_> {
        if !self.indexes.contains_key(&atom) {
            self.indexes.insert(atom, build_index(self.name(atom)));
        }
        IndexedText { text: self.name(atom), index: &self.indexes[&atom] }
    }

    /// Every atom, in the order of their indexes.
    pub fn iter(&self) -> impl Iterator<Item = Atom> {
        let atoms = (0..self.base.count() + self.names.len()).map(|index| Atom(index as u32));
        atoms.filter(|&atom| self.is_live(atom))
    }

    /// How many atoms a sweep could reclaim at most.
    #[inline]
    pub fn dynamic_count(&self) -> usize {
        self.by_name.len()
    }

    /// Roughly the memory that those atoms take.
    #[inline]
    pub fn dynamic_bytes(&self) -> usize {
        const BYTES_PER_ATOM: usize = 48;
        self.text_bytes + self.dynamic_count() * BYTES_PER_ATOM
    }

    pub fn new_marks(&self) -> AtomMarks {
        AtomMarks { first: self.base.count(), marked: vec![false; self.names.len()] }
    }

    /// Frees the atoms that are neither frozen nor marked, and returns how many. Their indexes
    /// are used again.
    pub fn sweep(&mut self, marks: &AtomMarks) -> usize {
        let before = self.by_name.len();
        self.indexes.clear();
        let is_kept = |position: usize| marks.marked.get(position).is_none_or(|&marked| marked);
        self.by_name.retain(|&mut (position, _)| is_kept(position as usize));
        for (position, name) in self.names.iter_mut().enumerate().rev() {
            if let Some(name) = name.take_if(|_| !is_kept(position)) {
                self.text_bytes -= name.len();
                self.vacant.push(position as u32);
            }
        }
        before - self.by_name.len()
    }

    /// The whole table as a base, in which every atom keeps its index.
    pub fn freeze(&self) -> AtomSections {
        let atoms = (0..self.base.count() + self.names.len()).map(|index| Atom(index as u32));
        AtomSections::new(atoms.map(|atom| self.is_live(atom).then(|| self.name(atom))))
    }

    fn is_live(&self, atom: Atom) -> bool {
        match (atom.0 as usize).checked_sub(self.base.count()) {
            // An index that was vacant when the base was frozen has the empty name.
            None => !self.base.name(atom.0 as usize).is_empty() || atom == crate::atom!(""),
            Some(position) => self.names[position].is_some(),
        }
    }

    #[inline]
    fn find(&self, name: &str, hash: u64) -> Option<Atom> {
        self.base.lookup(name, hash).or_else(|| {
            let &(position, _) = self.by_name.find(widen(hash as u32), |&(position, other)| {
                other == hash as u32 && self.names[position as usize].as_deref() == Some(name)
            })?;
            Some(Atom(self.base.count() as u32 + position))
        })
    }

    fn insert(&mut self, name: &str, hash: u32) -> Atom {
        let position = self.vacant.pop().unwrap_or_else(|| {
            self.names.push(None);
            self.names.len() as u32 - 1
        });
        self.names[position as usize] = Some(name.into());
        self.text_bytes += name.len();
        self.by_name.insert_unique(widen(hash), (position, hash), |&(_, hash)| widen(hash));
        Atom(self.base.count() as u32 + position)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_names_need_no_set_up() {
        let mut table = AtomTable::default();
        assert_eq!(table.intern("findall"), crate::atom!("findall"));
        assert_eq!(table.lookup("+"), Some(crate::atom!("+")));
        assert_eq!(table.name(crate::atom!("[]")), "[]");
        assert_eq!(table.dynamic_count(), 0);
    }

    #[test]
    fn a_sweep_frees_unmarked_atoms_and_freezing_keeps_indexes() {
        let mut table = AtomTable::default();
        let [lost, kept] = ["lost", "képt"].map(|name| table.intern(name));
        let mut marks = table.new_marks();
        marks.mark(kept);
        assert_eq!(table.sweep(&marks), 1);
        assert_eq!(table.lookup("lost"), None);

        let AtomSections { bounds, slots, text } = table.freeze();
        let thawed = AtomTable::over(FrozenAtoms::new(bounds.leak(), slots.leak(), text.leak()));
        assert_eq!(thawed.lookup("képt"), Some(kept));
        assert_eq!(thawed.lookup(""), Some(crate::atom!("")));
        assert!(thawed.iter().all(|atom| atom != lost));
        assert_eq!(table.intern("another"), lost);
    }
}
