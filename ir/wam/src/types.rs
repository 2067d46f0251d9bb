//! What the optimiser knows about a term.
//!
//! Every property here stays true when the term is instantiated further, so the analysis needs no
//! knowledge of aliasing.

use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

use plc_ir::{Functor, Term, View};

/// A set of kinds of term.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Kinds(u16);

impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    pub const VAR: Kinds = Kinds(1);
    pub const SMALL: Kinds = Kinds(1 << 1);
    pub const BIG: Kinds = Kinds(1 << 2);
    pub const RATIONAL: Kinds = Kinds(1 << 3);
    pub const FLOAT: Kinds = Kinds(1 << 4);
    pub const NIL: Kinds = Kinds(1 << 5);
    /// Every atom but `[]`.
    pub const NAME: Kinds = Kinds(1 << 6);
    pub const STRING: Kinds = Kinds(1 << 7);
    pub const CONS: Kinds = Kinds(1 << 8);
    pub const STRUCT: Kinds = Kinds(1 << 9);
    pub const ALL: Kinds = Kinds((1 << 10) - 1);

    pub const INTEGER: Kinds = Kinds::SMALL.or(Kinds::BIG);
    pub const EXACT: Kinds = Kinds::INTEGER.or(Kinds::RATIONAL);
    pub const NUMBER: Kinds = Kinds::EXACT.or(Kinds::FLOAT);
    pub const BOXED: Kinds = Kinds::BIG.or(Kinds::RATIONAL).or(Kinds::STRING);
    pub const ATOM: Kinds = Kinds::NIL.or(Kinds::NAME);
    pub const ATOMIC: Kinds = Kinds::NUMBER.or(Kinds::ATOM).or(Kinds::STRING);
    pub const COMPOUND: Kinds = Kinds::CONS.or(Kinds::STRUCT);
    pub const CALLABLE: Kinds = Kinds::ATOM.or(Kinds::COMPOUND);
    pub const NONVAR: Kinds = Kinds::ATOMIC.or(Kinds::COMPOUND);
    /// Terms that are equal only if their words are.
    pub const IMMEDIATE: Kinds = Kinds::SMALL.or(Kinds::ATOM);

    const fn or(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    pub fn is_empty(self) -> bool {
        self == Kinds::NONE
    }

    pub fn meets(self, other: Kinds) -> bool {
        !(self & other).is_empty()
    }

    pub fn within(self, other: Kinds) -> bool {
        (self - other).is_empty()
    }

    pub fn of_functor(functor: Functor) -> Kinds {
        if functor == Functor::LIST { Kinds::CONS } else { Kinds::STRUCT }
    }

    pub fn of(term: Term) -> Kinds {
        match term.view() {
            View::Var(_) => Kinds::VAR,
            View::Int(_) => Kinds::SMALL,
            View::Big(_) => Kinds::BIG,
            View::Rational(_) => Kinds::RATIONAL,
            View::Float(_) => Kinds::FLOAT,
            View::Atom(_) if term.is_nil() => Kinds::NIL,
            View::Atom(_) => Kinds::NAME,
            View::Str(_) => Kinds::STRING,
            View::Compound(compound) => Kinds::of_functor(compound.functor()),
        }
    }
}

impl BitOr for Kinds {
    type Output = Kinds;
    fn bitor(self, other: Kinds) -> Kinds {
        self.or(other)
    }
}

impl BitAnd for Kinds {
    type Output = Kinds;
    fn bitand(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}

impl Sub for Kinds {
    type Output = Kinds;
    fn sub(self, other: Kinds) -> Kinds {
        Kinds(self.0 & !other.0)
    }
}

impl fmt::Display for Kinds {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const NAMES: [(Kinds, &str); 17] = [
            (Kinds::ALL, "any"),
            (Kinds::NONVAR, "nonvar"),
            (Kinds::ATOMIC, "atomic"),
            (Kinds::NUMBER, "number"),
            (Kinds::INTEGER, "integer"),
            (Kinds::ATOM, "atom"),
            (Kinds::COMPOUND, "compound"),
            (Kinds::VAR, "var"),
            (Kinds::SMALL, "small"),
            (Kinds::BIG, "big"),
            (Kinds::RATIONAL, "rational"),
            (Kinds::FLOAT, "float"),
            (Kinds::NIL, "nil"),
            (Kinds::NAME, "name"),
            (Kinds::STRING, "string"),
            (Kinds::CONS, "cons"),
            (Kinds::STRUCT, "struct"),
        ];
        let mut rest = *self;
        let mut names = Vec::new();
        for (kinds, name) in NAMES {
            if kinds.within(rest) {
                rest = rest - kinds;
                names.push(name);
            }
        }
        out.write_str(&if names.is_empty() { "none".into() } else { names.join("|") })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Type {
    /// A term that may be a variable may become anything, so `VAR` only occurs in `ALL`.
    pub kinds: Kinds,
    pub ground: bool,
    /// A list that ends in `[]`.
    pub list: bool,
    /// The word is the value itself, not a reference to it.
    pub dereferenced: bool,
}

impl Type {
    pub const ANY: Type = Type { kinds: Kinds::ALL, ground: false, list: false, dereferenced: false };
    pub const NONE: Type = Type { kinds: Kinds::NONE, ground: true, list: true, dereferenced: true };
    pub const GROUND: Type = Type { kinds: Kinds::NONVAR, ground: true, ..Type::ANY };
    pub const LIST: Type = Type { kinds: Kinds::NIL.or(Kinds::CONS), list: true, ..Type::ANY };
    pub const GROUND_LIST: Type = Type { ground: true, ..Type::LIST };

    pub fn of_kinds(kinds: Kinds) -> Type {
        Type { kinds, ..Type::ANY }.normalised()
    }

    pub fn of_constant(term: Term) -> Type {
        let mut tail = term;
        while let Some((_, rest)) = tail.as_cons() {
            tail = rest;
        }
        Type { kinds: Kinds::of(term), ground: true, list: tail.is_nil(), dereferenced: true }
    }

    fn normalised(mut self) -> Type {
        if self.list {
            self.kinds = self.kinds & Type::LIST.kinds;
        }
        if self.ground || self.dereferenced {
            self.kinds = self.kinds - Kinds::VAR;
        }
        if self.kinds.meets(Kinds::VAR) {
            return Type::ANY;
        }
        if self.kinds.is_empty() {
            return Type::NONE;
        }
        self.ground |= self.kinds.within(Kinds::ATOMIC);
        self.list |= self.kinds == Kinds::NIL;
        self
    }

    pub fn may_be_var(self) -> bool {
        self.kinds.meets(Kinds::VAR)
    }

    /// What holds of a term that has one type or the other.
    pub fn join(self, other: Type) -> Type {
        let kinds = self.kinds | other.kinds;
        let (ground, list) = (self.ground && other.ground, self.list && other.list);
        Type { kinds, ground, list, dereferenced: self.dereferenced && other.dereferenced }.normalised()
    }

    /// This word's type, given that it stands for a term that also has type `other`.
    pub fn meet(self, other: Type) -> Type {
        let (ground, list) = (self.ground || other.ground, self.list || other.list);
        Type { kinds: self.kinds & other.kinds, ground, list, ..self }.normalised()
    }

    pub fn with_dereferenced(self, dereferenced: bool) -> Type {
        Type { dereferenced: dereferenced && !self.may_be_var(), ..self }.normalised()
    }

    /// What stays true if arguments of the term may be replaced.
    pub fn mutable(self) -> Type {
        if self.kinds.meets(Kinds::COMPOUND) { Type { ground: false, list: false, ..self } } else { self }
    }

    /// The type of argument `index` of a term of this type with the given functor.
    pub fn argument(self, functor: Functor, index: usize) -> Type {
        let list = self.list && functor == Functor::LIST && index == 1;
        Type { ground: self.ground, list, ..Type::ANY }.normalised()
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.ground && self.kinds == Kinds::NONVAR {
            return out.write_str("ground");
        }
        if self.ground && !self.kinds.within(Kinds::ATOMIC) {
            out.write_str("ground ")?;
        }
        if self.list && self.kinds.meets(Kinds::CONS) { out.write_str("list") } else { self.kinds.fmt(out) }
    }
}
