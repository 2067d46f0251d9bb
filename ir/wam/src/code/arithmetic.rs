//! Arithmetic expressions and comparisons.

use std::cmp::Ordering;

use plc_ir::{Functor, Term, View, functor};

use super::{Operand, Value};
use crate::types::Kinds;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Relation {
    pub const ALL: [Relation; 6] =
        [Self::Less, Self::AtMost, Self::Equal, Self::Unequal, Self::AtLeast, Self::Greater];

    pub fn arithmetic_name(self) -> &'static str {
        ["<", "=<", "=:=", "=\\=", ">=", ">"][self as usize]
    }

    pub fn order_name(self) -> &'static str {
        ["@<", "@=<", "==", "\\==", "@>=", "@>"][self as usize]
    }

    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Equal => ordering.is_eq(),
            Self::Unequal => ordering.is_ne(),
            Self::AtLeast => ordering.is_ge(),
            Self::Greater => ordering.is_gt(),
        }
    }

    /// The relation that holds when this one does not, for totally ordered operands.
    pub fn negated(self) -> Relation {
        [Self::AtLeast, Self::Greater, Self::Unequal, Self::Equal, Self::Less, Self::AtMost][self as usize]
    }

    /// The same relation with its operands exchanged.
    pub fn mirrored(self) -> Relation {
        [Self::Greater, Self::AtLeast, Self::Equal, Self::Unequal, Self::AtMost, Self::Less][self as usize]
    }

    /// Whether the two never hold together.
    pub fn excludes(self, other: Relation) -> bool {
        let orderings = [Ordering::Less, Ordering::Equal, Ordering::Greater];
        !orderings.into_iter().any(|ordering| self.holds(ordering) && other.holds(ordering))
    }
}

/// The evaluable functors that the optimiser knows. All are free of side effects.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Negate,
    Abs,
    Min,
    Max,
    Divide,
    Quotient,
    FloorQuotient,
    Modulo,
    Remainder,
    And,
    Or,
    Xor,
    Complement,
    ShiftLeft,
    ShiftRight,
    Float,
    Sqrt,
    Truncate,
    Floor,
    Ceiling,
    Round,
    /// `^` or `**`.
    Power,
    /// Any other function from floats to floats.
    Transcendental,
}

impl Operator {
    pub(crate) fn of(functor: Functor) -> Option<Operator> {
        const OPERATORS: &[(Functor, Operator)] = &[
            (functor!("+", 2), Operator::Add),
            (functor!("-", 2), Operator::Subtract),
            (functor!("*", 2), Operator::Multiply),
            (functor!("-", 1), Operator::Negate),
            (functor!("abs", 1), Operator::Abs),
            (functor!("min", 2), Operator::Min),
            (functor!("max", 2), Operator::Max),
            (functor!("/", 2), Operator::Divide),
            (functor!("//", 2), Operator::Quotient),
            (functor!("div", 2), Operator::FloorQuotient),
            (functor!("mod", 2), Operator::Modulo),
            (functor!("rem", 2), Operator::Remainder),
            (functor!("/\\", 2), Operator::And),
            (functor!("\\/", 2), Operator::Or),
            (functor!("xor", 2), Operator::Xor),
            (functor!("\\", 1), Operator::Complement),
            (functor!("<<", 2), Operator::ShiftLeft),
            (functor!(">>", 2), Operator::ShiftRight),
            (functor!("float", 1), Operator::Float),
            (functor!("sqrt", 1), Operator::Sqrt),
            (functor!("truncate", 1), Operator::Truncate),
            (functor!("floor", 1), Operator::Floor),
            (functor!("ceiling", 1), Operator::Ceiling),
            (functor!("round", 1), Operator::Round),
            (functor!("integer", 1), Operator::Round),
            (functor!("^", 2), Operator::Power),
            (functor!("**", 2), Operator::Power),
            (functor!("sin", 1), Operator::Transcendental),
            (functor!("cos", 1), Operator::Transcendental),
            (functor!("tan", 1), Operator::Transcendental),
            (functor!("asin", 1), Operator::Transcendental),
            (functor!("acos", 1), Operator::Transcendental),
            (functor!("atan", 1), Operator::Transcendental),
            (functor!("exp", 1), Operator::Transcendental),
            (functor!("log", 1), Operator::Transcendental),
        ];
        OPERATORS.iter().find(|(known, _)| *known == functor).map(|&(_, operator)| operator)
    }

    /// Whether it takes a float to an integer.
    pub fn rounds(self) -> bool {
        matches!(self, Self::Truncate | Self::Floor | Self::Ceiling | Self::Round)
    }

    fn result(self, args: &[Arith]) -> Kinds {
        let all = args.iter().fold(Kinds::NONE, |all, arg| all | arg.kinds());
        let has_float = args.iter().any(|arg| arg.kinds() == Kinds::FLOAT);
        let is_small = |index: usize| args[index].kinds() == Kinds::SMALL;
        match self {
            Self::Add | Self::Subtract | Self::Multiply | Self::Negate | Self::Abs | Self::Divide
                if has_float =>
            {
                Kinds::FLOAT
            }
            Self::Add | Self::Subtract | Self::Multiply | Self::Negate | Self::Abs => all | Kinds::INTEGER,
            Self::Power if args[0].kinds() == Kinds::FLOAT && args[1].is_plain_exponent() => Kinds::FLOAT,
            Self::Divide | Self::Power => Kinds::NUMBER,
            Self::Min | Self::Max if all.within(Kinds::INTEGER) || all == Kinds::FLOAT => all,
            Self::Min | Self::Max => Kinds::NUMBER,
            Self::Modulo | Self::Remainder if is_small(1) => Kinds::SMALL,
            Self::And | Self::Or | Self::Xor | Self::Complement if all == Kinds::SMALL => Kinds::SMALL,
            Self::And if args[1].as_small().is_some_and(|mask| mask >= 0) => Kinds::SMALL,
            Self::Float | Self::Sqrt | Self::Transcendental => Kinds::FLOAT,
            // SWI-Prolog leaves an infinity as it is when it rounds.
            Self::Truncate | Self::Floor | Self::Ceiling | Self::Round => {
                Kinds::INTEGER | (all & Kinds::FLOAT)
            }
            _ => Kinds::INTEGER,
        }
    }
}

#[derive(Clone, PartialEq, Debug)]
pub enum Arith {
    /// A dereferenced term of the given kinds. One that is no number is evaluated at run time.
    Leaf(Operand, Kinds),
    /// A function, which only the runtime evaluates if it has no operator. Its result has `kinds`.
    Apply { functor: Functor, operator: Option<Operator>, args: Vec<Arith>, kinds: Kinds },
}

impl Arith {
    pub(crate) fn constant(term: Term) -> Arith {
        Arith::Leaf(Operand::Const(term), Kinds::of(term))
    }

    pub(crate) fn apply(functor: Functor, operator: Option<Operator>, args: Vec<Arith>) -> Arith {
        let folded = match (operator, &args[..]) {
            (Some(Operator::Negate), [only]) => only.as_small().map(|value| -value),
            (Some(operator), [left, right]) => {
                left.as_small().zip(right.as_small()).and_then(|(left, right)| match operator {
                    Operator::Add => Some(left + right),
                    Operator::Subtract => Some(left - right),
                    Operator::Multiply => left.checked_mul(right),
                    _ => None,
                })
            }
            _ => None,
        };
        if let Some(term) = folded.and_then(Term::try_small) {
            return Arith::constant(term);
        }
        let kinds = operator.map_or(Kinds::NUMBER, |operator| operator.result(&args));
        Arith::Apply { functor, operator, args, kinds }
    }

    /// The kinds of number that it may evaluate to.
    pub fn kinds(&self) -> Kinds {
        match self {
            Arith::Leaf(_, kinds) if kinds.within(Kinds::NUMBER) => *kinds,
            Arith::Leaf(..) => Kinds::NUMBER,
            Arith::Apply { kinds, .. } => *kinds,
        }
    }

    pub fn as_small(&self) -> Option<i64> {
        if let Arith::Leaf(Operand::Const(term), _) = self { term.as_small() } else { None }
    }

    /// Whether it is a constant to whose power a float gives what `pow` gives, in either dialect.
    pub fn is_plain_exponent(&self) -> bool {
        let Arith::Leaf(Operand::Const(term), _) = self else { return false };
        match term.view() {
            View::Int(value) => value != 0 && i32::try_from(value).is_ok(),
            View::Float(value) => value.is_finite() && value.fract() != 0.0,
            _ => false,
        }
    }

    /// Whether it has the same value every time.
    pub(crate) fn is_repeatable(&self) -> bool {
        match self {
            Arith::Leaf(_, kinds) => kinds.within(Kinds::NUMBER),
            Arith::Apply { operator, args, .. } => {
                operator.is_some() && args.iter().all(Arith::is_repeatable)
            }
        }
    }

    pub fn for_each_value(&self, visit: &mut impl FnMut(Value, Kinds)) {
        match self {
            Arith::Leaf(Operand::Value(value), kinds) => visit(*value, *kinds),
            Arith::Leaf(..) => {}
            Arith::Apply { args, .. } => args.iter().for_each(|arg| arg.for_each_value(visit)),
        }
    }
}
