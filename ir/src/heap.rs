//! The bump allocator on which terms are built.

use std::mem::MaybeUninit;

use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;

use crate::atom::Atom;
use crate::term::{BoxHeader, BoxKind, Functor, Tag, Term};
use crate::text::{MIN_INDEXED_BYTES, build_index};

/// The payload with which an allocation unwinds when the heap is full.
///
/// Unwinding keeps every term builder infallible. The runtime catches it where control enters
/// Rust and raises `resource_error`, so it never crosses generated code.
#[derive(Debug)]
pub struct HeapFull;

/// A region of cells that fills upwards. It never moves or collects by itself.
#[repr(C)]
pub struct Heap {
    pub(crate) top: *mut Term,
    end: *mut Term,
    base: *mut Term,
    storage: Option<Box<[MaybeUninit<Term>]>>,
}

impl Heap {
    /// A heap that owns its cells. Pages that it never reaches cost nothing.
    pub fn with_capacity(cells: usize) -> Heap {
        let mut storage = Box::new_uninit_slice(cells);
        let base: *mut Term = storage.as_mut_ptr().cast();
        Heap { top: base, end: base.wrapping_add(cells), base, storage: Some(storage) }
    }

    /// # Safety
    /// `cells` words at `base` must be writable, and used by nothing else, while the heap lives.
    pub unsafe fn over(base: *mut Term, cells: usize) -> Heap {
        Heap { top: base, end: base.wrapping_add(cells), base, storage: None }
    }

    #[inline(always)]
    pub fn base(&self) -> *mut Term {
        self.base
    }

    #[inline(always)]
    pub fn top(&self) -> *mut Term {
        self.top
    }

    /// # Safety
    /// `top` must lie in the heap, with only valid cells below it; terms above it become invalid.
    #[inline(always)]
    pub unsafe fn set_top(&mut self, top: *mut Term) {
        self.top = top;
    }

    #[inline(always)]
    pub fn free_cells(&self) -> usize {
        (self.end as usize).saturating_sub(self.top as usize) / size_of::<Term>()
    }

    /// Takes `cells` uninitialised cells, or unwinds with [`HeapFull`].
    #[inline(always)]
    pub fn allocate(&mut self, cells: usize) -> *mut Term {
        // Only for a size that is not known can the sum wrap.
        let (start, end) = (self.top, self.top.wrapping_add(cells));
        if cells > 1 << 48 || end > self.end {
            full();
        }
        self.top = end;
        start
    }

    #[inline]
    pub fn var(&mut self) -> Term {
        let cell = self.allocate(1);
        // SAFETY: the cell was just allocated.
        unsafe { make_unbound(cell) }
    }

    #[inline]
    pub fn cons(&mut self, head: Term, tail: Term) -> Term {
        let cell = self.allocate(2);
        // SAFETY: both cells were just allocated.
        unsafe {
            cell.write(head);
            cell.add(1).write(tail);
            Term::from_pointer(Tag::List, cell)
        }
    }

    /// `name(args...)`: a list cell for `'.'/2`, and the atom itself with no arguments.
    #[inline]
    pub fn compound(&mut self, name: Atom, args: &[Term]) -> Term {
        if args.is_empty() {
            return Term::atom(name);
        }
        // SAFETY: the cells are filled next.
        let (term, cells) = unsafe { self.open_compound(Functor::new(name, args.len())) };
        // SAFETY: `cells` has room for the arity, and is new, so it cannot overlap `args`.
        unsafe { cells.copy_from_nonoverlapping(args.as_ptr(), args.len()) };
        term
    }

    /// As [`Heap::compound`], but with no arguments it is the compound term `name()`.
    #[inline]
    pub fn structure(&mut self, name: Atom, args: &[Term]) -> Term {
        if args.is_empty() { self.skeleton(Functor::new(name, 0)) } else { self.compound(name, args) }
    }

    /// A compound term whose arguments are new variables.
    pub fn skeleton(&mut self, functor: Functor) -> Term {
        // SAFETY: the cells are filled next.
        let (term, cells) = unsafe { self.open_compound(functor) };
        for index in 0..functor.arity() {
            // SAFETY: `cells` has room for the arity.
            unsafe { make_unbound(cells.add(index)) };
        }
        term
    }

    /// A skeleton, or the atom if the functor has no arguments.
    pub fn most_general_term(&mut self, functor: Functor) -> Term {
        if functor.arity() == 0 { functor.name().into() } else { self.skeleton(functor) }
    }

    /// A compound term and its argument cells.
    ///
    /// # Safety
    /// The cells must be filled before the term is used, or anything is collected.
    #[inline(always)]
    pub unsafe fn open_compound(&mut self, functor: Functor) -> (Term, *mut Term) {
        if functor == Functor::LIST {
            let cell = self.allocate(2);
            // SAFETY: the two cells were just allocated.
            return (unsafe { Term::from_pointer(Tag::List, cell) }, cell);
        }
        let cell = self.allocate(1 + functor.arity());
        // SAFETY: the functor cell and the argument cells were just allocated.
        unsafe {
            cell.cast::<Functor>().write(functor);
            (Term::from_pointer(Tag::Struct, cell), cell.add(1))
        }
    }

    pub fn list(&mut self, items: &[Term]) -> Term {
        self.mapped_list(items, |item| item, Term::NIL)
    }

    /// A term for each of `items`, before `tail`, in one allocation.
    #[inline]
    pub fn mapped_list<T: Copy>(&mut self, items: &[T], term_of: impl Fn(T) -> Term, tail: Term) -> Term {
        let cells = self.allocate(2 * items.len());
        items.iter().enumerate().rfold(tail, |rest, (index, &item)| {
            // SAFETY: two cells were just allocated for each item.
            unsafe {
                let cell = cells.add(2 * index);
                cell.write(term_of(item));
                cell.add(1).write(rest);
                Term::from_pointer(Tag::List, cell)
            }
        })
    }

    pub fn list_with_tail(&mut self, items: impl IntoIterator<Item = Term>, tail: Term) -> Term {
        let mut list = tail;
        let mut link: *mut Term = &raw mut list;
        for item in items {
            let cons = self.cons(item, tail);
            // SAFETY: `link` is the local `list`, or the tail of a cell made in this loop.
            unsafe { link.write(cons) };
            link = cons.cell().wrapping_add(1);
        }
        list
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Term {
        Term::try_small(value).unwrap_or_else(|| self.big(&IBig::from(value)))
    }

    /// Any integer; one in the small range is never boxed.
    pub fn big(&mut self, value: &IBig) -> Term {
        if let Some(small) = i64::try_from(value).ok().and_then(Term::try_small) {
            return small;
        }
        let (sign, words) = value.as_sign_words();
        let kind = if sign == Sign::Negative { BoxKind::NegativeBig } else { BoxKind::PositiveBig };
        self.boxed(BoxHeader::new(kind, size_of_val(words)), words)
    }

    /// Any rational; a whole one becomes an integer.
    pub fn rational(&mut self, value: &RBig) -> Term {
        self.fraction(value.numerator(), value.denominator())
    }

    /// The same, from parts that are in their lowest terms.
    pub fn fraction(&mut self, numerator: &IBig, denominator: &UBig) -> Term {
        if denominator.is_one() {
            return self.big(numerator);
        }
        let (sign, numerator) = numerator.as_sign_words();
        let count = numerator.len() as i64 * if sign == Sign::Negative { -1 } else { 1 };
        let mut words =
            smallvec::SmallVec::<[u64; 8]>::with_capacity(1 + numerator.len() + denominator.as_words().len());
        [&[count as u64], numerator, denominator.as_words()]
            .into_iter()
            .for_each(|part| words.extend_from_slice(part));
        self.boxed(BoxHeader::new(BoxKind::Rational, size_of_val(&words[..])), &words)
    }

    #[inline]
    pub fn float(&mut self, value: f64) -> Term {
        self.boxed(BoxHeader::FLOAT, &[value.to_bits()])
    }

    #[inline]
    pub fn string(&mut self, text: &str) -> Term {
        if text.len() < MIN_INDEXED_BYTES {
            return self.string_box(BoxHeader::new(BoxKind::Str, text.len()), text, &[]);
        }
        let mut trailer = build_index(text);
        trailer.push(text.len() as u64);
        let bytes = text.len().next_multiple_of(8) + size_of_val(&trailer[..]);
        self.string_box(BoxHeader::new(BoxKind::IndexedStr, bytes), text, &trailer)
    }

    #[inline]
    fn string_box(&mut self, header: BoxHeader, text: &str, trailer: &[u64]) -> Term {
        let text_words = text.len().div_ceil(8);
        let cell = self.allocate(1 + text_words + trailer.len()).cast::<u64>();
        // SAFETY: the header, text and trailer cells were just allocated. The last cell of the text
        // is zeroed first for the padding; for an empty string that cell is the header's.
        unsafe {
            cell.add(text_words).write(0);
            cell.write(header.bits());
            cell.add(1).cast::<u8>().copy_from_nonoverlapping(text.as_ptr(), text.len());
            cell.add(1 + text_words).copy_from_nonoverlapping(trailer.as_ptr(), trailer.len());
            Term::from_pointer(Tag::Boxed, cell.cast())
        }
    }

    /// A copy of a box, from the header and payload of another.
    #[inline]
    pub fn boxed(&mut self, header: BoxHeader, payload: &[u64]) -> Term {
        assert_eq!(header.payload_words(), payload.len());
        let cell = self.allocate(1 + payload.len()).cast::<u64>();
        let tag = if header == BoxHeader::FLOAT { Tag::Float } else { Tag::Boxed };
        // SAFETY: the header and payload cells were just allocated.
        unsafe {
            cell.write(header.bits());
            cell.add(1).copy_from_nonoverlapping(payload.as_ptr(), payload.len());
            Term::from_pointer(tag, cell.cast())
        }
    }
}

/// Makes `cell` an unbound variable, and returns the reference to it.
///
/// # Safety
/// `cell` must be a writable heap cell.
#[inline(always)]
pub unsafe fn make_unbound(cell: *mut Term) -> Term {
    // SAFETY: the caller vouches for the cell.
    unsafe {
        let variable = Term::from_pointer(Tag::Ref, cell);
        cell.write(variable);
        variable
    }
}

/// Leaves Rust code as an allocation on a full heap does.
#[cold]
#[inline(never)]
pub fn full() -> ! {
    std::panic::resume_unwind(Box::new(HeapFull))
}

/// Adds to a vector that input can make grow without end. Where `push` would abort, this unwinds.
#[inline(always)]
pub fn push_or_unwind<T>(items: &mut Vec<T>, item: T) {
    if items.len() == items.capacity() && items.try_reserve(1).is_err() {
        full();
    }
    items.push(item);
}
