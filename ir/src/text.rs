//! Finding a character of UTF-8 text by its position, in constant time.
//!
//! Long text has an index: its length in characters and, unless it is ASCII, the byte offset of
//! every `STRIDE`th character. A string keeps that after its bytes, an atom in its table.

const STRIDE: usize = 32;

/// Shorter text is scanned instead.
pub(crate) const MIN_INDEXED_BYTES: usize = 128;

pub(crate) fn build_index(text: &str) -> Vec<u64> {
    if text.is_ascii() {
        return vec![text.len() as u64];
    }
    let offsets = text.char_indices().step_by(STRIDE).map(|(offset, _)| offset as u64);
    std::iter::once(text.chars().count() as u64).chain(offsets).collect()
}

#[derive(Clone, Copy)]
pub struct IndexedText<'a> {
    pub(crate) text: &'a str,
    pub(crate) index: &'a [u64],
}

impl<'a> IndexedText<'a> {
    #[inline]
    pub fn without_index(text: &'a str) -> IndexedText<'a> {
        IndexedText { text, index: &[] }
    }

    #[inline]
    pub fn character_count(self) -> usize {
        match self.index {
            [count, ..] => *count as usize,
            [] if self.text.is_ascii() => self.text.len(),
            [] => self.text.chars().count(),
        }
    }

    /// Where the character at `position` starts, for a position up to the length.
    #[inline]
    pub fn byte_offset(self, position: usize) -> usize {
        let (start, skip) = match self.index {
            [_] => return position,
            [] if self.text.is_ascii() => return position,
            [] => (0, position),
            [_, offsets @ ..] => {
                (offsets.get(position / STRIDE).map_or(self.text.len(), |&at| at as usize), position % STRIDE)
            }
        };
        self.text[start..].char_indices().nth(skip).map_or(self.text.len(), |(offset, _)| start + offset)
    }
}

#[cfg(test)]
mod tests {
    use crate::term::Boxed;
    use crate::{AtomTable, Heap};

    #[test]
    fn atoms_and_strings_find_every_character() {
        let (mut heap, mut atoms) = (Heap::with_capacity(1 << 16), AtomTable::default());
        for (unit, repeats) in [("ab", 3), ("ab", 100), ("aé€😀", 3), ("aé€😀", 16), ("aé€", 101)]
        {
            let text = unit.repeat(repeats);
            let string = Boxed::of(heap.string(&text)).unwrap();
            assert_eq!(string.as_str(), text);
            let atom = atoms.intern(&text);
            let starts: Vec<usize> = text.char_indices().map(|entry| entry.0).chain([text.len()]).collect();
            for indexed in [string.indexed(), atoms.indexed(atom)] {
                assert_eq!(indexed.character_count(), starts.len() - 1);
                assert!(starts.iter().enumerate().all(|(position, &at)| indexed.byte_offset(position) == at));
            }
        }
    }
}
