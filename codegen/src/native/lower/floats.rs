//! The inline path for floats. Intermediate results stay in registers.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value as Word};
use plc_ir::layout::{Helper, WORD};
use plc_ir::term::{BoxHeader, TAG_BITS};
use plc_ir::{Tag, View};
use plc_wam::code::{Arith, Operand, Operator, Relation};
use plc_wam::types::Kinds;

use super::Lowering;
use crate::native::emitter::{Register, cell};

/// Every integer of smaller magnitude is exact as a float.
const EXACT_LIMIT: i64 = 1 << 53;

/// Whether a number that is held as a float is really an integer.
#[derive(Clone, Copy)]
enum IsInteger {
    No,
    Yes,
    If(Word),
}

#[derive(Clone, Copy)]
struct Number {
    float: Word,
    is_integer: IsInteger,
}

impl Lowering<'_, '_> {
    pub(super) fn box_float(&mut self, float: Word) -> Word {
        let (start, header) = (self.heap_top(), self.int(BoxHeader::FLOAT.bits() as i64));
        self.store(start, 0, header);
        self.store(start, WORD as i32, float);
        let top = self.offset(start, 2 * WORD as i32);
        self.set_heap_top(top);
        self.offset(start, Tag::Float as i32)
    }

    pub(super) fn unbox_float(&mut self, term: Word) -> Word {
        self.ins().load(F64, MemFlagsData::trusted(), term, cell(Tag::Float, 1))
    }

    /// Whether there is an inline path that gives a float, and it is worth having.
    pub(super) fn may_be_float(&self, expression: &Arith) -> bool {
        use Operator::{Abs, Add, Divide, Float, Multiply, Negate, Sqrt, Subtract, Transcendental};
        match expression {
            Arith::Leaf(_, kinds) => {
                *kinds == Kinds::FLOAT || kinds.meets(Kinds::FLOAT) && self.plan.module.expects_floats
            }
            Arith::Apply {
                operator: Some(Add | Subtract | Multiply | Divide | Negate | Abs), args, ..
            } => self.may_mix_with_float(&args.iter().collect::<Vec<_>>()),
            Arith::Apply { operator: Some(Float | Sqrt | Transcendental), args, .. } => {
                self.may_be_float(&args[0]) || self.may_be_small(&args[0])
            }
            Arith::Apply { operator: Some(Operator::Min | Operator::Max), args, .. } => {
                args.iter().all(|arg| self.may_be_float(arg))
            }
            Arith::Apply { operator: Some(Operator::Power), args, .. } => {
                args[1].is_plain_exponent() && self.may_be_float(&args[0])
            }
            Arith::Apply { .. } => false,
        }
    }

    pub(super) fn may_mix_with_float(&self, operands: &[&Arith]) -> bool {
        let floats: Vec<bool> = operands.iter().map(|operand| self.may_be_float(operand)).collect();
        floats.contains(&true)
            && operands.iter().zip(floats).all(|(operand, is_float)| is_float || self.may_be_small(operand))
    }

    /// A finite float. An infinity or a NaN, which may stand for an error, survives every inline
    /// operation but being a divisor or a function's argument, so only those are checked on the way.
    pub(super) fn float_result(&mut self, expression: &Arith, give_up: Block) -> Word {
        let number = self.number(expression, give_up);
        self.give_up_if_integer(number.is_integer, give_up);
        self.require_below(number.float, f64::INFINITY, give_up);
        number.float
    }

    pub(super) fn compare_floats(
        &mut self,
        relation: Relation,
        left: &Arith,
        right: &Arith,
        give_up: Block,
    ) -> Word {
        let [left, right] = [left, right].map(|side| {
            let float = self.number(side, give_up).float;
            if let Arith::Apply { .. } = side {
                self.require_below(float, f64::INFINITY, give_up);
            }
            float
        });
        let condition = match relation {
            Relation::Less => FloatCC::LessThan,
            Relation::AtMost => FloatCC::LessThanOrEqual,
            Relation::Equal => FloatCC::Equal,
            Relation::Unequal => FloatCC::NotEqual,
            Relation::AtLeast => FloatCC::GreaterThanOrEqual,
            Relation::Greater => FloatCC::GreaterThan,
        };
        self.ins().fcmp(condition, left, right)
    }

    /// An operator that [rounds](Operator::rounds), as a tagged integer.
    pub(super) fn round_float(&mut self, operator: Operator, argument: &Arith, give_up: Block) -> Word {
        let Number { float, is_integer } = self.number(argument, give_up);
        self.give_up_if_integer(is_integer, give_up);
        self.require_below(float, EXACT_LIMIT as f64, give_up);
        let mut whole = self.ins().fcvt_to_sint_sat(I64, float);
        if operator == Operator::Round {
            // The fraction is exact, and so is its double, whose whole part is the step away from zero.
            let back = self.ins().fcvt_from_sint(F64, whole);
            let fraction = self.ins().fsub(float, back);
            let double = self.ins().fadd(fraction, fraction);
            // The dialects round a negative half differently.
            let minus_one = self.ins().f64const(-1.0);
            let is_disputed = self.ins().fcmp(FloatCC::Equal, double, minus_one);
            self.leave_if(is_disputed, give_up, &[]);
            let step = self.ins().fcvt_to_sint_sat(I64, double);
            whole = self.ins().iadd(whole, step);
        } else if operator != Operator::Truncate {
            let (overshoots, step) =
                if operator == Operator::Floor { (FloatCC::GreaterThan, -1) } else { (FloatCC::LessThan, 1) };
            let back = self.ins().fcvt_from_sint(F64, whole);
            let (is_off, corrected) = (self.ins().fcmp(overshoots, back, float), self.offset(whole, step));
            whole = self.ins().select(is_off, corrected, whole);
        }
        self.ins().ishl_imm_u(whole, i64::from(TAG_BITS))
    }

    fn require_below(&mut self, float: Word, limit: f64, give_up: Block) {
        let (magnitude, limit) = (self.ins().fabs(float), self.ins().f64const(limit));
        let is_below = self.ins().fcmp(FloatCC::LessThan, magnitude, limit);
        self.leave_unless(is_below, give_up, &[]);
    }

    fn give_up_if_integer(&mut self, is_integer: IsInteger, give_up: Block) {
        let condition = match is_integer {
            IsInteger::No => return,
            IsInteger::Yes => self.int(1),
            IsInteger::If(condition) => condition,
        };
        self.leave_if(condition, give_up, &[]);
    }

    fn exact_float(&mut self, tagged: Word, give_up: Block) -> Word {
        let integer = self.ins().sshr_imm_u(tagged, i64::from(TAG_BITS));
        let biased = self.ins().iadd_imm_s(integer, EXACT_LIMIT);
        let is_exact = self.ins().icmp_imm_u(IntCC::UnsignedLessThan, biased, 2 * EXACT_LIMIT);
        self.leave_unless(is_exact, give_up, &[]);
        self.ins().fcvt_from_sint(F64, integer)
    }

    fn number(&mut self, expression: &Arith, give_up: Block) -> Number {
        let plain = |float: Word| Number { float, is_integer: IsInteger::No };
        if let Some(value) = expression.as_small().filter(|value| value.abs() < EXACT_LIMIT) {
            return Number { float: self.ins().f64const(value as f64), is_integer: IsInteger::Yes };
        }
        if !self.may_be_float(expression) {
            let [tagged] = self.small_operands([expression], give_up);
            return Number { float: self.exact_float(tagged, give_up), is_integer: IsInteger::Yes };
        }
        let (functor, operator, args) = match expression {
            Arith::Leaf(Operand::Const(term), _) => {
                let View::Float(value) = term.view() else { unreachable!("it may be a float") };
                return plain(self.ins().f64const(value));
            }
            Arith::Leaf(Operand::Value(value), kinds) => {
                let word = self.value(*value);
                return match *kinds {
                    _ if value.is_unboxed() => plain(word),
                    Kinds::FLOAT => plain(self.unbox_float(word)),
                    _ => self.float_or_small(word, give_up),
                };
            }
            Arith::Apply { functor, operator, args, .. } => {
                (*functor, operator.expect("it may be a float"), args)
            }
        };
        let left = self.number(&args[0], give_up);
        let right = args.get(1).map_or(left, |arg| self.number(arg, give_up));
        if let Operator::Min | Operator::Max = operator {
            return plain(self.extreme(operator, left, right, give_up));
        }
        if operator == Operator::Power {
            self.give_up_if_integer(left.is_integer, give_up);
        }
        let is_integer = match (left.is_integer, right.is_integer) {
            (IsInteger::No, _) | (_, IsInteger::No) => IsInteger::No,
            (IsInteger::Yes, other) | (other, IsInteger::Yes) => other,
            (IsInteger::If(left), IsInteger::If(right)) => IsInteger::If(self.ins().band(left, right)),
        };
        let (left, right) = (left.float, right.float);
        let float = match operator {
            Operator::Add => self.ins().fadd(left, right),
            Operator::Subtract => self.ins().fsub(left, right),
            Operator::Multiply => self.ins().fmul(left, right),
            Operator::Negate => self.ins().fneg(left),
            Operator::Abs => self.ins().fabs(left),
            Operator::Float => return plain(left),
            Operator::Sqrt => return plain(self.ins().sqrt(left)),
            Operator::Divide => {
                self.give_up_if_integer(is_integer, give_up);
                if let Arith::Apply { .. } = args[1] {
                    self.require_below(right, f64::INFINITY, give_up);
                }
                return plain(self.ins().fdiv(left, right));
            }
            _ => {
                self.require_below(left, f64::INFINITY, give_up);
                let [left, right] =
                    [left, right].map(|float| self.ins().bitcast(I64, MemFlagsData::new(), float));
                let args = [self.int(functor.bits() as i64), left, right];
                let bits = self.call_runtime(Register::HELPERS, Helper::FloatFunction as usize, &args);
                return plain(self.ins().bitcast(F64, MemFlagsData::new(), bits));
            }
        };
        Number { float: self.as_integer_result(float, is_integer, give_up), is_integer }
    }

    /// `min` or `max` of two finite floats that differ.
    fn extreme(&mut self, operator: Operator, left: Number, right: Number, give_up: Block) -> Word {
        for side in [left, right] {
            self.give_up_if_integer(side.is_integer, give_up);
            self.require_below(side.float, f64::INFINITY, give_up);
        }
        let are_equal = self.ins().fcmp(FloatCC::Equal, left.float, right.float);
        self.leave_if(are_equal, give_up, &[]);
        if operator == Operator::Min {
            self.ins().fmin(left.float, right.float)
        } else {
            self.ins().fmax(left.float, right.float)
        }
    }

    /// An operation on two integers must be exact, and has no negative zero.
    fn as_integer_result(&mut self, float: Word, is_integer: IsInteger, give_up: Block) -> Word {
        let IsInteger::If(condition) = is_integer else { return float };
        let (integer, done) = (self.cold_block(), self.like_block());
        self.ins().brif(condition, integer, &[], done, &[float.into()]);
        self.enter(integer);
        self.require_below(float, EXACT_LIMIT as f64, give_up);
        let zero = self.ins().f64const(0.0);
        let unsigned = self.ins().fadd(float, zero);
        self.jump(done, &[unsigned]);
        let result = self.builder.append_block_param(done, F64);
        self.enter(done);
        result
    }

    fn float_or_small(&mut self, term: Word, give_up: Block) -> Number {
        let (other, done) = (self.cold_block(), self.like_block());
        let is_other = self.lacks_tag(term, Tag::Float);
        self.leave_if(is_other, other, &[]);
        let (float, no) = (self.unbox_float(term), self.int(0));
        self.jump(done, &[float, no]);
        self.enter(other);
        let is_other = self.lacks_tag(term, Tag::Int);
        self.leave_if(is_other, give_up, &[]);
        let (float, yes) = (self.exact_float(term, give_up), self.int(1));
        self.jump(done, &[float, yes]);
        let (float, is_integer) = (self.builder.append_block_param(done, F64), self.param(done));
        self.enter(done);
        Number { float, is_integer: IsInteger::If(is_integer) }
    }
}
