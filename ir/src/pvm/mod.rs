//! The PVM: one clause as a position-independent block of words, from which its terms can be rebuilt.
//!
//! A block is the head's functor, a word of sizes, and the code. The data instructions of the head
//! match the arguments; after `enter` the same instructions build the arguments of each goal. An
//! external reference (atom, functor, procedure, boxed constant) sits in the instruction that uses
//! it, by name, so a block moves between atom tables with [`map_atoms`] alone.

mod encoding;
mod instr;
mod stretch;
mod text;

pub use encoding::{Op, Operand, Shortcut, Word};
pub use instr::{Instr, Instructions, Procedure};
pub use stretch::Stretch;
pub use text::write_clause;

use std::hash::BuildHasher;

use crate::atom::Atom;
use crate::term::{Boxed, Functor, TAG_MASK, Tag, Term};

/// The words before the code.
pub const HEADER_WORDS: usize = 2;

/// The second word of a block.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    /// How many variables, cut levels and temporaries the clause has.
    pub slots: u32,
    /// How many `functor` and `list` instructions can be waiting for their `pop`.
    pub depth: u32,
    pub is_fact: bool,
}

impl Sizes {
    pub const fn bits(self) -> u64 {
        self.slots as u64 | (self.is_fact as u64) << 31 | (self.depth as u64) << 32
    }

    #[inline(always)]
    pub const fn from_bits(bits: u64) -> Sizes {
        Sizes {
            slots: bits as u32 & i32::MAX as u32,
            is_fact: bits >> 31 & 1 == 1,
            depth: (bits >> 32) as u32,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Clause<'a>(&'a [u64]);

impl<'a> Clause<'a> {
    /// `words` must start with a block made by the PVM compiler.
    #[inline(always)]
    pub fn from_words(words: &'a [u64]) -> Clause<'a> {
        Clause(words)
    }

    #[inline(always)]
    pub fn words(self) -> &'a [u64] {
        self.0
    }

    /// The name and arity of the head.
    #[inline]
    pub fn functor(self) -> Functor {
        Functor::from_bits(self.0[0]).expect("a block starts with its functor")
    }

    #[inline]
    pub fn sizes(self) -> Sizes {
        Sizes::from_bits(self.0[1])
    }

    #[inline]
    pub fn is_fact(self) -> bool {
        self.sizes().is_fact
    }

    /// Each instruction with its position in the block.
    #[inline]
    pub fn instructions(self) -> Instructions<'a> {
        Instructions::new(self.0)
    }

    /// The [`term_key`] of the head argument at `index`, counted from zero.
    #[inline]
    pub fn arg_key(self, index: usize) -> Option<u64> {
        let (mut argument, mut depth) = (0, 0usize);
        for (_, instr) in self.instructions() {
            if argument == index {
                return instr.key();
            }
            match instr {
                Instr::Functor(_) | Instr::List => depth += 1,
                Instr::Pop => depth -= 1,
                _ => {}
            }
            argument += usize::from(depth == 0);
        }
        None
    }

    /// Visits every atom, functor name and module that the clause mentions.
    pub fn for_each_atom(self, mut visit: impl FnMut(Atom)) {
        for position in name_positions(self.0) {
            visit(Word(self.0[position]).name());
        }
    }
}

impl Instr<'_> {
    /// The [`term_key`] of the term that this instruction starts.
    #[inline(always)]
    pub fn key(self) -> Option<u64> {
        match self {
            Instr::Const(atom) => Some(Term::atom(atom).bits()),
            Instr::Nil => Some(Term::NIL.bits()),
            Instr::Immediate(value) => Some(Term::small(value).bits()),
            Instr::Boxed(words) => Some(box_key(words)),
            Instr::Functor(functor) | Instr::LastFunctor(functor) => Some(functor.bits()),
            Instr::List | Instr::LastList => Some(Functor::LIST.bits()),
            _ => None,
        }
    }
}

/// What an index files a term under: its constant or functor word, a hash of a boxed constant,
/// or `None` for a variable. Terms with different keys do not unify.
#[inline(always)]
pub fn term_key(term: Term) -> Option<u64> {
    // Each test is on a word of its own, or they would become one jump through a table.
    let mut term = term;
    loop {
        let has_tag = |tag: Tag| term.bits().wrapping_sub(tag as u64) & TAG_MASK == 0;
        if term.bits() & 0b101 == 0 {
            const _: () = assert!(Tag::Int as u64 == 0 && Tag::Atom as u64 == 2);
            return Some(term.bits());
        } else if has_tag(Tag::List) {
            return Some(Functor::LIST.bits());
        } else if term.bits() & 0b011 == 0 {
            const _: () = assert!(Tag::Struct as u64 == 4);
            // SAFETY: a valid `Struct` points to its functor word.
            return Some(unsafe { *term.cell() }.bits());
        } else if term.bits() & 0b110 != 0 {
            const _: () = assert!(Tag::Ref as u64 == 1);
            return Some(key_of_box(term));
        }
        // SAFETY: a valid `Ref` points to a live cell.
        let next = unsafe { *term.cell() };
        if std::mem::replace(&mut term, next) == next {
            return None;
        }
    }
}

#[inline(never)]
fn key_of_box(term: Term) -> u64 {
    Boxed::of(term).map_or(0, |boxed| box_key(boxed.words()))
}

#[inline(never)]
fn box_key(words: &[u64]) -> u64 {
    rustc_hash::FxBuildHasher.hash_one(words) << 3 | Tag::Boxed as u64
}

/// Renumbers the atoms of a block.
pub fn map_atoms(words: &mut [u64], mut map: impl FnMut(Atom) -> Atom) {
    let positions: smallvec::SmallVec<[usize; 32]> = name_positions(words).collect();
    for position in positions {
        let word = Word(words[position]);
        words[position] = word.with_name(map(word.name())).0;
    }
}

/// The words of a block whose upper half is an atom.
fn name_positions(words: &[u64]) -> impl Iterator<Item = usize> {
    let in_code = Instructions::new(words).flat_map(|(at, _)| at..at + Word(words[at]).op().named_words());
    std::iter::once(0).chain(in_code)
}
