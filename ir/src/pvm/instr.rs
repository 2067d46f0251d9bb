//! Instructions, decoded.

use super::{HEADER_WORDS, Op, Shortcut, Word};
use crate::atom::Atom;
use crate::term::Functor;

/// A goal's predicate, by name, and the module in which to look it up.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Procedure {
    pub module: Atom,
    pub functor: Functor,
}

/// Slots count from zero, and jumps give a position in the block. Control nests like brackets:
///
/// ```text
/// A ; B          or A else B end
/// C -> T ; E     if C then T else E end        (softif and softthen for *->)
/// C -> T         if C then T else noelse end
/// \+ G           not G endnot
/// (A, B), C      group A B end C
/// M:G            qualify G end
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Instr<'a> {
    Const(Atom),
    Nil,
    /// A small integer.
    Immediate(i64),
    /// The header and payload of a float, big integer, rational or string.
    Boxed(&'a [u64]),
    Var(usize),
    /// A variable with no value on this path yet. Other branches may start the same slot again.
    FirstVar(usize),
    /// A variable that occurs once.
    Void,
    /// Followed by the arguments and a `pop`.
    Functor(Functor),
    /// The last argument of a structure, head or goal. It has no `pop` of its own.
    LastFunctor(Functor),
    List,
    LastList,
    Pop,
    /// Separates the head from the body. A fact has none.
    Enter,
    /// Makes a variable that is first met inside a branch and is used beyond it.
    InitVar(usize),
    Call(Procedure),
    /// A last call.
    Depart(Procedure),
    Exit,
    Cut,
    /// A cut inside a condition: it keeps the choice point that `level` holds.
    LocalCut {
        level: usize,
    },
    True,
    Fail,
    /// Pushes a choice point that resumes at `otherwise`.
    Or {
        otherwise: usize,
    },
    /// As `or`, and keeps the new choice point in slot `level`.
    If {
        level: usize,
        otherwise: usize,
    },
    SoftIf {
        level: usize,
        otherwise: usize,
    },
    Not {
        level: usize,
        otherwise: usize,
    },
    /// Removes the choice point in `level` and all newer ones.
    Then {
        level: usize,
    },
    /// Removes only the choice point in `level`.
    SoftThen {
        level: usize,
    },
    /// Jumps over the second branch.
    Else {
        end: usize,
    },
    /// Fails, in place of a second branch.
    NoElse,
    /// As `then`, and fails.
    EndNot {
        level: usize,
    },
    /// These three do nothing: they keep the shape of the source.
    Group,
    Qualify(Atom),
    End,
    /// Every reader may ignore these.
    Shortcut(Shortcut),
}

#[derive(Clone, Debug)]
pub struct Instructions<'a> {
    words: &'a [u64],
    position: usize,
}

impl<'a> Instructions<'a> {
    pub(super) fn new(words: &'a [u64]) -> Instructions<'a> {
        Instructions { words, position: HEADER_WORDS }
    }
}

impl<'a> Iterator for Instructions<'a> {
    type Item = (usize, Instr<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (words, at) = (self.words, self.position);
        let word = Word(*words.get(at)?);
        self.position += word.width();
        let procedure = || Procedure {
            module: word.name(),
            functor: Functor::from_bits(words[at + 1]).expect("a call is followed by its functor"),
        };
        let (level, target) = (word.short(), at + word.long());
        let instr = match word.op() {
            Op::Const if word.name() == crate::atom!("[]") => Instr::Nil,
            Op::Const => Instr::Const(word.name()),
            Op::Immediate => Instr::Immediate(word.value()),
            Op::Wide => Instr::Immediate(words[at + 1] as i64),
            Op::Boxed => Instr::Boxed(&words[at + 1..self.position]),
            Op::Var => Instr::Var(word.long()),
            Op::FirstVar | Op::FirstVarArg => Instr::FirstVar(word.long()),
            Op::Void | Op::VoidArg => Instr::Void,
            Op::Functor => Instr::Functor(word.functor()),
            Op::LastFunctor => Instr::LastFunctor(word.functor()),
            Op::List => Instr::List,
            Op::LastList => Instr::LastList,
            Op::Pop => Instr::Pop,
            Op::Enter => Instr::Enter,
            Op::InitVar => Instr::InitVar(word.long()),
            Op::Call => Instr::Call(procedure()),
            Op::Depart => Instr::Depart(procedure()),
            Op::Exit => Instr::Exit,
            Op::Cut => Instr::Cut,
            Op::LocalCut => Instr::LocalCut { level },
            Op::True => Instr::True,
            Op::Fail => Instr::Fail,
            Op::Or => Instr::Or { otherwise: target },
            Op::If => Instr::If { level, otherwise: target },
            Op::SoftIf => Instr::SoftIf { level, otherwise: target },
            Op::Not => Instr::Not { level, otherwise: target },
            Op::Then => Instr::Then { level },
            Op::SoftThen => Instr::SoftThen { level },
            Op::Else => Instr::Else { end: target },
            Op::NoElse => Instr::NoElse,
            Op::EndNot => Instr::EndNot { level },
            Op::Group => Instr::Group,
            Op::Qualify => Instr::Qualify(word.name()),
            Op::End => Instr::End,
            Op::Proceed | Op::Stop => {
                self.position = words.len();
                return (word.op() == Op::Proceed).then_some((at, Instr::Exit));
            }
            _ => Instr::Shortcut(Shortcut(word.0)),
        };
        Some((at, instr))
    }
}
