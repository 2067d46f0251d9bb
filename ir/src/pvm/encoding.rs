//! Instructions as words. Only the PVM compiler and the interpreter need this level.

use crate::atom::Atom;
use crate::term::{Functor, Term};

/// The low byte of an instruction. [`Instr`](super::Instr) says what each one means.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum Op {
    Const,
    Immediate,
    /// An integer too wide for `Immediate`, in the next word.
    Wide,
    /// Followed by the header and payload of a box.
    Boxed,
    Var,
    FirstVar,
    Void,
    Functor,
    LastFunctor,
    List,
    LastList,
    Pop,
    Enter,
    /// The `exit` that ends a fact.
    Proceed,
    /// `firstvar` as a whole argument of a goal, where no structure has a cell for it.
    FirstVarArg,
    /// `void` as a whole argument of a goal.
    VoidArg,
    InitVar,
    /// Names the module, and is followed by the functor.
    Call,
    Depart,
    Exit,
    Cut,
    LocalCut,
    True,
    Fail,
    Or,
    If,
    SoftIf,
    Not,
    Then,
    SoftThen,
    Else,
    NoElse,
    EndNot,
    Group,
    Qualify,
    End,
    /// Ends the block of a rule. It is never reached.
    Stop,

    // The rest are shortcuts.
    LoadInt,
    LoadAtom,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    And,
    ShiftLeft,
    ShiftRight,
    /// Of the term on the left, at the position on the right.
    Argument,
    Unify,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    Identical,
    NotIdentical,
    Matches,
    Differs,
    /// The right operand has a bit for each tag that passes and, a byte up, each that cannot tell.
    HasTag,
}

impl Op {
    #[inline(always)]
    pub fn is_shortcut(self) -> bool {
        self as u8 >= Op::LoadInt as u8
    }

    /// How many of the instruction's words, from its first, have an atom in their upper half.
    pub fn named_words(self) -> usize {
        match self {
            Op::Const | Op::Functor | Op::LastFunctor | Op::Qualify | Op::LoadAtom => 1,
            Op::Call | Op::Depart => 2,
            _ => 0,
        }
    }
}

/// The first word of an instruction: an [`Op`], a short field of 24 bits and a long one of 32.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(transparent)]
pub struct Word(pub u64);

impl Word {
    /// The largest slot number, and the largest arity of a structure.
    pub const MAX_SHORT: usize = (1 << 24) - 1;

    #[inline(always)]
    pub const fn new(op: Op, short: u32, long: u32) -> Word {
        Word(op as u64 | (short as u64) << 8 | (long as u64) << 32)
    }

    #[inline(always)]
    pub fn immediate(value: i64) -> Option<Word> {
        (value << 8 >> 8 == value).then_some(Word((value << 8) as u64 | Op::Immediate as u64))
    }

    #[inline(always)]
    pub fn op(self) -> Op {
        assert!(self.0 as u8 <= Op::HasTag as u8, "not an instruction");
        // SAFETY: just checked.
        unsafe { self.op_unchecked() }
    }

    /// # Safety
    /// The word must start an instruction.
    #[inline(always)]
    pub unsafe fn op_unchecked(self) -> Op {
        // SAFETY: the low byte of an instruction is an `Op`.
        unsafe { std::mem::transmute::<u8, Op>(self.0 as u8) }
    }

    /// Whether it is `op`, which has no short field. A test of the whole half word stays apart from
    /// a `match` on the operation, and a plain branch is quicker than a jump through a table.
    #[inline(always)]
    pub const fn is_plain(self, op: Op) -> bool {
        self.0 as u32 == op as u32
    }

    /// An arity, or the slot of a cut level.
    #[inline(always)]
    pub const fn short(self) -> usize {
        (self.0 as u32 >> 8) as usize
    }

    /// The slot of a variable, the size of a box, or the distance of a jump from this word.
    #[inline(always)]
    pub const fn long(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    pub const fn name(self) -> Atom {
        Atom::from_index(self.long() as u32)
    }

    pub const fn with_name(self, name: Atom) -> Word {
        Word(self.0 as u32 as u64 | (name.index() as u64) << 32)
    }

    #[inline(always)]
    pub const fn functor(self) -> Functor {
        Functor::new(self.name(), self.short())
    }

    /// The value of an `Immediate`.
    #[inline(always)]
    pub const fn value(self) -> i64 {
        self.0 as i64 >> 8
    }

    /// How many words the instruction takes.
    #[inline]
    pub fn width(self) -> usize {
        match self.op() {
            Op::Wide | Op::Call | Op::Depart => 2,
            Op::Boxed => 1 + self.long(),
            _ => 1,
        }
    }
}

/// The right operand of a [`Shortcut`].
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Operand {
    Slot(u32),
    Int(i32),
}

/// A step of a fast path over small integers and tags, placed before the goals that it stands for.
///
/// It adds nothing to the meaning of a clause. When an operand does not suit, execution goes on at
/// the first ordinary instruction; otherwise at [`Shortcut::next`], which the last step of a run
/// points past those goals. A test that is false fails, unless its target is the distance to an
/// `if`, whose other branch it then takes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Shortcut(pub u64);

impl Shortcut {
    /// The largest slot or distance.
    pub const MAX_FIELD: u32 = (1 << 12) - 1;
    pub const MAX_INT: i32 = (1 << 18) - 1;

    pub fn new(op: Op, target: u32, left: u32, right: Operand) -> Shortcut {
        let right = match right {
            Operand::Slot(slot) => (slot as u64) << 1,
            Operand::Int(value) => (value as u64) << 1 | 1,
        };
        Shortcut(Shortcut::load(op, target, left).0 | right << 44)
    }

    /// A `LoadInt` or `LoadAtom`.
    pub fn load(op: Op, target: u32, value: u32) -> Shortcut {
        Shortcut(Word::new(op, 1 | target << 12, value).0)
    }

    pub fn with_next(self, distance: usize) -> Shortcut {
        self.with_field(8, distance)
    }

    pub fn with_target(self, distance: usize) -> Shortcut {
        self.with_field(20, distance)
    }

    fn with_field(self, shift: u32, value: usize) -> Shortcut {
        assert!(value <= Self::MAX_FIELD as usize);
        Shortcut(self.0 & !((Self::MAX_FIELD as u64) << shift) | (value as u64) << shift)
    }

    #[inline(always)]
    const fn field(self, shift: u32) -> usize {
        (self.0 >> shift) as usize & Self::MAX_FIELD as usize
    }

    #[inline(always)]
    pub const fn next(self) -> usize {
        self.field(8)
    }

    #[inline(always)]
    pub const fn target(self) -> usize {
        self.field(20)
    }

    #[inline(always)]
    pub const fn left(self) -> usize {
        self.field(32)
    }

    #[inline(always)]
    pub const fn right(self) -> Operand {
        let value = (self.0 as i64 >> 45) as i32;
        if self.0 >> 44 & 1 == 1 { Operand::Int(value) } else { Operand::Slot(value as u32) }
    }

    /// The value of a `LoadInt`.
    #[inline(always)]
    pub const fn int(self) -> Term {
        Term::small(self.0 as i64 >> 32)
    }
}
