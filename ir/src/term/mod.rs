//! The one term layout: a 64-bit word with a tag in its low three bits.
//!
//! A [`Term`] that points somewhere is valid while the memory it points into is: until its
//! [`Heap`](crate::Heap) is dropped, collected or cut back by backtracking. Every safe accessor
//! relies on that, so code must not keep a term across those events unless it is a root.

mod boxed;

pub use boxed::{BoxHeader, BoxKind, Boxed};

use crate::atom::Atom;

/// The low three bits of a word.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(u8)]
pub enum Tag {
    /// A 61-bit integer. Zero, so that sums need no untagging and aligned addresses look inert.
    Int = 0,
    /// Points to a heap cell. A cell that points to itself is an unbound variable.
    Ref = 1,
    Atom = 2,
    /// Points to two cells, head and tail. `'.'/2` is never a `Struct`.
    List = 3,
    /// Points to a [`Functor`] word followed by the arguments.
    Struct = 4,
    /// Points to a [`BoxHeader`] followed by the bits of a double.
    Float = 5,
    /// Points to a [`BoxHeader`] followed by a big integer, a rational or a string.
    Boxed = 6,
    /// A [`Functor`] or [`BoxHeader`] word, never a term.
    Header = 7,
}

pub const TAG_BITS: u32 = 3;
pub const TAG_MASK: u64 = 7;
pub const MAX_SMALL_INT: i64 = i64::MAX >> TAG_BITS;
pub const MIN_SMALL_INT: i64 = i64::MIN >> TAG_BITS;

/// One word of the machine. `==` compares words, not the terms behind them.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Term(u64);

/// A dereferenced term, by kind.
#[derive(Clone, Copy, Debug)]
pub enum View {
    /// An unbound variable: the `Ref` to its cell.
    Var(Term),
    Int(i64),
    /// An integer outside the small range.
    Big(Boxed),
    /// A rational whose denominator is above one.
    Rational(Boxed),
    Float(f64),
    Atom(Atom),
    Str(Boxed),
    Compound(Compound),
}

impl Term {
    pub const NIL: Term = Term::atom(crate::atom!("[]"));

    /// # Safety
    /// If `bits` has a pointer tag, it must point to a live object of that kind when it is read.
    #[inline(always)]
    pub const unsafe fn from_bits(bits: u64) -> Term {
        Term(bits)
    }

    /// # Safety
    /// `cell` must hold an object of the kind that `tag` names when the term is read.
    #[inline(always)]
    pub unsafe fn from_pointer(tag: Tag, cell: *const Term) -> Term {
        Term(cell as u64 + tag as u64)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub const fn atom(atom: Atom) -> Term {
        Term((atom.index() as u64) << TAG_BITS | Tag::Atom as u64)
    }

    /// An integer that the caller knows to fit 61 bits, such as a length or a character code.
    #[inline(always)]
    pub const fn small(value: i64) -> Term {
        debug_assert!(MIN_SMALL_INT <= value && value <= MAX_SMALL_INT);
        Term((value << TAG_BITS) as u64)
    }

    #[inline(always)]
    pub const fn try_small(value: i64) -> Option<Term> {
        if MIN_SMALL_INT <= value && value <= MAX_SMALL_INT { Some(Term::small(value)) } else { None }
    }

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        match self.0 & TAG_MASK {
            0 => Tag::Int,
            1 => Tag::Ref,
            2 => Tag::Atom,
            3 => Tag::List,
            4 => Tag::Struct,
            5 => Tag::Float,
            6 => Tag::Boxed,
            _ => Tag::Header,
        }
    }

    /// The cell that a pointer-tagged word points to.
    #[inline(always)]
    pub const fn cell(self) -> *mut Term {
        (self.0 & !TAG_MASK) as *mut Term
    }

    /// The same where the tag is known, which an access to memory then subtracts for nothing.
    #[inline(always)]
    const fn cell_behind(self, tag: Tag) -> *mut Term {
        self.0.wrapping_sub(tag as u64) as *mut Term
    }

    /// Follows references to a value or to an unbound variable.
    #[inline(always)]
    pub fn deref(mut self) -> Term {
        while self.tag() == Tag::Ref {
            // SAFETY: a valid `Ref` points to a live cell.
            let next = unsafe { *self.cell_behind(Tag::Ref) };
            if next == self {
                break;
            }
            self = next;
        }
        self
    }

    /// Dereferences and classifies.
    #[inline(always)]
    pub fn view(self) -> View {
        let term = self.deref();
        match term.tag() {
            Tag::Int => View::Int(term.0 as i64 >> TAG_BITS),
            Tag::Ref => View::Var(term),
            Tag::Atom => View::Atom(Atom::from_index((term.0 >> TAG_BITS) as u32)),
            Tag::List => View::Compound(term.list_cell()),
            Tag::Struct => View::Compound(term.structure()),
            // SAFETY: a valid `Float` points to a header and one word.
            Tag::Float => View::Float(f64::from_bits(unsafe { *term.cell().add(1) }.0)),
            Tag::Boxed => Boxed::view(term),
            Tag::Header => unreachable!("a header word is not a term"),
        }
    }

    /// Only for a word with the tag `List`.
    #[inline(always)]
    fn list_cell(self) -> Compound {
        Compound { functor: Functor::LIST, args: self.cell_behind(Tag::List) }
    }

    /// Only for a word with the tag `Struct`.
    #[inline(always)]
    fn structure(self) -> Compound {
        let cell = self.cell_behind(Tag::Struct);
        // SAFETY: a valid `Struct` points to its functor word.
        Compound { functor: Functor(unsafe { *cell }.0), args: cell.wrapping_add(1) }
    }

    #[inline(always)]
    pub fn is_var(self) -> bool {
        self.deref().tag() == Tag::Ref
    }

    #[inline(always)]
    pub fn is_nil(self) -> bool {
        self.deref() == Term::NIL
    }

    #[inline(always)]
    pub fn as_small(self) -> Option<i64> {
        let term = self.deref();
        (term.tag() == Tag::Int).then_some(term.0 as i64 >> TAG_BITS)
    }

    #[inline(always)]
    pub fn as_atom(self) -> Option<Atom> {
        let term = self.deref();
        (term.tag() == Tag::Atom).then_some(Atom::from_index((term.0 >> TAG_BITS) as u32))
    }

    #[inline(always)]
    pub fn as_compound(self) -> Option<Compound> {
        let term = self.deref();
        match term.tag() {
            Tag::Struct => Some(term.structure()),
            Tag::List => Some(term.list_cell()),
            _ => None,
        }
    }

    /// An atom or a compound term, the atom as a functor with no arguments.
    #[inline(always)]
    pub fn as_callable(self) -> Option<Compound> {
        let term = self.deref();
        match term.tag() {
            Tag::Struct => Some(term.structure()),
            Tag::List => Some(term.list_cell()),
            Tag::Atom => {
                let name = Atom::from_index((term.0 >> TAG_BITS) as u32);
                Some(Compound { functor: Functor::new(name, 0), args: std::ptr::dangling_mut() })
            }
            _ => None,
        }
    }

    /// The head and tail of a list cell.
    #[inline(always)]
    pub fn as_cons(self) -> Option<(Term, Term)> {
        let term = self.deref();
        let cell = term.cell_behind(Tag::List);
        // SAFETY: a valid `List` points to two cells.
        (term.tag() == Tag::List).then(|| unsafe { (*cell, *cell.add(1)) })
    }

    /// The arguments, if this is a compound term `name/N`.
    #[inline(always)]
    pub fn args_of<const N: usize>(self, name: Atom) -> Option<[Term; N]> {
        let (term, functor) = (self.deref(), Functor::new(name, N));
        let args = match term.tag() {
            Tag::List if functor == Functor::LIST => term.list_cell().args,
            Tag::Struct if term.structure().functor == functor => term.structure().args,
            _ => return None,
        };
        // SAFETY: the term has that many arguments.
        Some(unsafe { args.cast::<[Term; N]>().read() })
    }
}

impl From<Atom> for Term {
    #[inline(always)]
    fn from(atom: Atom) -> Term {
        Term::atom(atom)
    }
}

/// A name and an arity, as the first word of a structure holds them.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
#[repr(transparent)]
pub struct Functor(u64);

impl Functor {
    pub const ARITY_SHIFT: u32 = 4;
    pub const NAME_SHIFT: u32 = 32;
    pub const MAX_ARITY: usize = (1 << (Self::NAME_SHIFT - Self::ARITY_SHIFT)) - 1;
    pub const LIST: Functor = crate::functor!(".", 2);

    #[inline(always)]
    pub const fn new(name: Atom, arity: usize) -> Functor {
        debug_assert!(arity <= Self::MAX_ARITY);
        let name = (name.index() as u64) << Self::NAME_SHIFT;
        Functor(name | (arity as u64) << Self::ARITY_SHIFT | Tag::Header as u64)
    }

    /// The functor in a word, unless the word is a term or a [`BoxHeader`].
    #[inline(always)]
    pub const fn from_bits(bits: u64) -> Option<Functor> {
        if bits & 15 == Tag::Header as u64 { Some(Functor(bits)) } else { None }
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub const fn name(self) -> Atom {
        Atom::from_index((self.0 >> Self::NAME_SHIFT) as u32)
    }

    #[inline(always)]
    pub const fn arity(self) -> usize {
        (self.0 as u32 >> Self::ARITY_SHIFT) as usize
    }
}

/// A structure or a list cell.
#[derive(Clone, Copy, Debug)]
pub struct Compound {
    functor: Functor,
    args: *mut Term,
}

impl Compound {
    #[inline(always)]
    pub fn functor(self) -> Functor {
        self.functor
    }

    #[inline(always)]
    pub fn name(self) -> Atom {
        self.functor.name()
    }

    #[inline(always)]
    pub fn arity(self) -> usize {
        self.functor.arity()
    }

    /// The argument at `index`, counted from zero and not dereferenced.
    #[inline(always)]
    pub fn arg(self, index: usize) -> Term {
        assert!(index < self.arity());
        // SAFETY: the index is within the arity.
        unsafe { *self.args.add(index) }
    }

    #[inline(always)]
    pub fn args(self) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator + Clone {
        (0..self.arity()).map(move |index| self.arg(index))
    }

    /// The cell of the first argument.
    #[inline(always)]
    pub fn cells(self) -> *mut Term {
        self.args
    }
}
