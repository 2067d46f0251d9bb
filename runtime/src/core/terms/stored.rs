//! Terms kept outside the heap, where backtracking and the collector leave them alone.
//!
//! They have the heap's layout, with byte offsets for addresses. The first cell holds the root.

use plc_ir::layout::WORD;
use plc_ir::term::{BoxHeader, TAG_MASK};
use plc_ir::{Atom, Functor, Heap, Tag, Term};
use smallvec::SmallVec;

use super::copy::{Space, copy_into, copy_unshared};
use crate::core::Core;
use crate::core::memory::Attributes;

/// Bit `t` is set if words with tag `t` point to a cell.
const POINTER_TAGS: u64 = 1 << Tag::Ref as u8
    | 1 << Tag::List as u8
    | 1 << Tag::Struct as u8
    | 1 << Tag::Float as u8
    | 1 << Tag::Boxed as u8;

#[inline(always)]
pub(crate) fn is_pointer(word: u64) -> bool {
    POINTER_TAGS >> (word & TAG_MASK) & 1 != 0
}

impl Space for Vec<u64> {
    #[inline(always)]
    fn end(&self) -> u64 {
        (self.len() * WORD) as u64
    }

    #[inline(always)]
    #[allow(clippy::uninit_vec)]
    fn take(&mut self, cells: usize) -> u64 {
        let start = self.end();
        if self.try_reserve(cells).is_err() {
            plc_ir::heap::full();
        }
        // SAFETY: the room was just reserved, and the caller fills it before anything reads it.
        unsafe { self.set_len(self.len() + cells) };
        start
    }

    fn cut_back(&mut self, address: u64) {
        self.truncate(address as usize / WORD);
    }

    #[inline(always)]
    fn cell(&mut self, address: u64) -> *mut u64 {
        self.as_mut_ptr().wrapping_byte_add(address as usize)
    }
}

/// A copy of a term. The default holds none yet, and must be given one before it is loaded.
#[derive(Clone, Default, Debug)]
pub(crate) struct StoredTerm(Vec<u64>);

impl StoredTerm {
    /// A copy whose variables have no attributes.
    pub(crate) fn new(term: Term) -> StoredTerm {
        StoredTerm::with(term, Attributes::IGNORED)
    }

    fn with(term: Term, attributes: Attributes) -> StoredTerm {
        let mut stored = StoredTerm(Vec::with_capacity(16));
        stored.replace(term, attributes);
        stored
    }

    /// Holds a copy of another term, in the same memory if that suffices.
    #[inline]
    pub(crate) fn replace(&mut self, term: Term, attributes: Attributes) {
        self.0.clear();
        self.0.push(term.deref().bits());
        if is_pointer(self.0[0]) {
            copy_into::<false>(&mut self.0, term, 0, attributes);
        }
    }

    /// A new copy on the heap.
    pub(crate) fn load(&self, heap: &mut Heap) -> Term {
        load(&self.0, heap)
    }

    /// False only if the two cannot unify. It looks at a few of their functors and constants.
    pub(crate) fn may_unify(&self, term: Term) -> bool {
        const LOOKS: usize = 64;
        let mut pending = SmallVec::<[(Term, usize); 16]>::from_slice(&[(term, 0)]);
        for _ in 0..LOOKS {
            let Some((term, index)) = pending.pop() else { break };
            let (term, word) = (term.deref(), self.0[index]);
            let (tag, cell) = (word & TAG_MASK, word as usize / WORD);
            if term.is_var() || tag == Tag::Ref as u64 {
                continue;
            }
            let first_argument = match term.as_compound() {
                _ if tag != term.tag() as u64 => return false,
                None if is_pointer(word) || word == term.bits() => continue,
                Some(_) if term.tag() == Tag::List => cell,
                Some(compound) if self.0[cell] == compound.functor().bits() => cell + 1,
                _ => return false,
            };
            let arguments = term
                .as_compound()
                .into_iter()
                .flat_map(|compound| compound.args().take(LOOKS).enumerate().rev());
            pending.extend(arguments.map(|(index, argument)| (argument, first_argument + index)));
        }
        true
    }

    /// The digits of a number, or the bytes of a string, may look like one.
    pub(crate) fn may_have_variables(&self) -> bool {
        let end = self.0.end();
        self.0.iter().any(|&word| word & TAG_MASK == Tag::Ref as u64 && word < end)
    }

    pub(crate) fn cells(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        for_each_atom(&self.0, visit);
    }
}

impl Core {
    /// A copy that keeps the attributes of its variables.
    pub(crate) fn store_term(&self, term: Term) -> StoredTerm {
        StoredTerm::with(term, self.attributes_kept())
    }
}

/// A list that grows at its end, each element with variables of its own.
#[derive(Default)]
pub(crate) struct StoredList {
    words: Vec<u64>,
    /// The index of the cell that holds the tail.
    tail: usize,
}

impl StoredList {
    #[inline]
    pub(crate) fn push(&mut self, item: Term, attributes: Attributes) {
        if self.words.is_empty() {
            self.words.push(Term::NIL.bits());
        }
        let cons = self.words.take(2);
        let head = cons as usize / WORD;
        let item = item.deref();
        self.words[head] = item.bits();
        self.words[head + 1] = Term::NIL.bits();
        if is_pointer(item.bits()) {
            copy_into::<false>(&mut self.words, item, cons, attributes);
        }
        self.words[self.tail] = cons | Tag::List as u64;
        self.tail = head + 1;
    }

    /// A new copy on the heap, ending in `tail`.
    pub(crate) fn load(&self, heap: &mut Heap, tail: Term) -> Term {
        if self.tail == 0 {
            return tail;
        }
        let start = heap.top();
        let list = load(&self.words, heap);
        // SAFETY: the words were just loaded at `start`.
        unsafe { start.add(self.tail).write(tail) };
        list
    }

    /// Empties the list, keeping a small buffer for its next use.
    pub(crate) fn clear(&mut self) {
        self.words.clear();
        self.words.shrink_to(1 << 13);
        self.tail = 0;
    }

    pub(crate) fn cells(&self) -> usize {
        self.words.len()
    }

    pub(crate) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        for_each_atom(&self.words, visit);
    }
}

fn load(words: &[u64], heap: &mut Heap) -> Term {
    // SAFETY: the first word is the root, which is a term as it stands unless it is an offset.
    unsafe { if is_pointer(words[0]) { *load_row(words, heap) } else { Term::from_bits(words[0]) } }
}

/// Replaces `row` by a copy of some terms, with a root for each at its start. The copies of
/// variants are equal words. It fails with a term that is cyclic, and unwinds past `max_bytes`.
#[inline]
pub(crate) fn flatten(
    row: &mut Vec<u64>,
    terms: impl ExactSizeIterator<Item = Term> + Clone,
    max_bytes: usize,
) -> Result<(), Term> {
    row.clear();
    row.extend(terms.clone().map(|term| term.deref().bits()));
    if row.iter().any(|&word| is_pointer(word)) {
        let roots: SmallVec<[Term; 8]> = terms.collect();
        copy_unshared(row, &roots, max_bytes)?;
    }
    Ok(())
}

/// Copies stored words to the heap, and returns the first cell.
pub(crate) fn load_row(words: &[u64], heap: &mut Heap) -> *const Term {
    let start = heap.allocate(words.len());
    // SAFETY: the cells were just allocated, and every offset in `words` lies within them.
    unsafe {
        let cells = std::slice::from_raw_parts_mut(start.cast::<u64>(), words.len());
        let mut index = 0;
        while index < words.len() {
            let word = words[index];
            cells[index] = word.wrapping_add(if is_pointer(word) { start as u64 } else { 0 });
            index += 1;
            if let Some(header) = BoxHeader::from_bits(word) {
                let payload = index..index + header.payload_words();
                index = payload.end;
                cells[payload.clone()].copy_from_slice(&words[payload]);
            }
        }
    }
    start
}

/// Visits the atoms and functor names in a run of whole cells and boxes.
pub(crate) fn for_each_atom(words: &[u64], visit: &mut dyn FnMut(Atom)) {
    let mut index = 0;
    while let Some(&word) = words.get(index) {
        index += 1 + BoxHeader::from_bits(word).map_or(0, BoxHeader::payload_words);
        if let Some(functor) = Functor::from_bits(word) {
            visit(functor.name());
        } else if word & TAG_MASK == Tag::Atom as u64 {
            visit(Atom::from_index((word >> plc_ir::term::TAG_BITS) as u32));
        }
    }
}
