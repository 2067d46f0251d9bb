//! Arithmetic: inline on small integers, then inline on floats, and otherwise in the runtime.
//!
//! An inline path gives up on anything unusual, and the runtime then evaluates the whole goal
//! afresh. So overflow, errors and every flag behave exactly as they do under `call/1`.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value as Word};
use plc_ir::layout::Helper;
use plc_ir::term::{TAG_BITS, TAG_MASK};
use plc_ir::{Functor, Tag, functor};
use plc_wam::code::{Arith, Operator, Relation, Value};
use plc_wam::types::Kinds;

use super::Lowering;
use crate::native::data;
use crate::native::emitter::Register;

const TAG_SHIFT: i64 = TAG_BITS as i64;
/// A shift by this much or more is left to the runtime.
const MAX_SHIFT: i64 = 61;

fn comparison(relation: Relation) -> (Functor, IntCC) {
    match relation {
        Relation::Less => (functor!("<", 2), IntCC::SignedLessThan),
        Relation::AtMost => (functor!("=<", 2), IntCC::SignedLessThanOrEqual),
        Relation::Equal => (functor!("=:=", 2), IntCC::Equal),
        Relation::Unequal => (functor!("=\\=", 2), IntCC::NotEqual),
        Relation::AtLeast => (functor!(">=", 2), IntCC::SignedGreaterThanOrEqual),
        Relation::Greater => (functor!(">", 2), IntCC::SignedGreaterThan),
    }
}

impl Lowering<'_, '_> {
    /// Runs one inline path, and goes on where it gives up. Returns false if it never does.
    fn attempt(&mut self, is_last: bool, path: impl FnOnce(&mut Self, Block)) -> bool {
        let give_up = if is_last { self.cold_block() } else { self.block() };
        let before = self.builder.func.dfg.num_insts();
        path(self, give_up);
        let dfg = &self.builder.func.dfg;
        let mut instructions =
            (before..dfg.num_insts()).map(|index| cranelift_codegen::ir::Inst::from_u32(index as u32));
        let is_reached = instructions.any(|instruction| {
            let targets = dfg.insts[instruction].branch_destination(&dfg.jump_tables, &dfg.exception_tables);
            targets.iter().any(|target| target.block(&dfg.value_lists) == give_up)
        });
        if is_reached {
            self.enter(give_up);
        }
        is_reached
    }

    pub(super) fn evaluate(&mut self, expression: &Arith, is_unboxed: bool) -> Word {
        let done = self.block();
        let result = self.builder.append_block_param(done, if is_unboxed { F64 } else { I64 });
        let has_float_path = self.may_be_float(expression);
        let mut goes_on = true;
        if self.may_be_small(expression) {
            goes_on = self.attempt(!has_float_path, |this, give_up| {
                let [result] = this.small_operands([expression], give_up);
                this.jump(done, &[result]);
            });
        }
        if goes_on && has_float_path {
            goes_on = self.attempt(true, |this, give_up| {
                let float = this.float_result(expression, give_up);
                let result = if is_unboxed { float } else { this.box_float(float) };
                this.jump(done, &[result]);
            });
        }
        if goes_on {
            let mut operands = Vec::new();
            let template = self.data.template(expression, &mut operands);
            let status = self.in_runtime(Helper::Evaluate, template, &operands);
            self.throw_if_raised(status);
            let term = self.get(Register::argument(0));
            let result = if is_unboxed { self.unbox_float(term) } else { term };
            self.jump(done, &[result]);
        }
        self.enter(done);
        result
    }

    pub(super) fn compare_numbers(
        &mut self,
        relation: Relation,
        left: &Arith,
        right: &Arith,
        yes: Block,
        no: Block,
    ) {
        let (functor, condition) = comparison(relation);
        let has_float_path = self.may_mix_with_float(&[left, right]);
        let mut goes_on = true;
        if self.may_be_small(left) && self.may_be_small(right) {
            goes_on = self.attempt(!has_float_path, |this, give_up| {
                let [left, right] = this.small_operands([left, right], give_up);
                let holds = this.compare(condition, left, right);
                this.branch(holds, yes, no);
            });
        }
        if goes_on && has_float_path {
            goes_on = self.attempt(true, |this, give_up| {
                let holds = this.compare_floats(relation, left, right, give_up);
                this.branch(holds, yes, no);
            });
        }
        if goes_on {
            let mut operands = Vec::new();
            let sides = [left, right].map(|side| self.data.template(side, &mut operands));
            let goal = self.data.structure(functor, &sides);
            let status = self.in_runtime(Helper::Compare, goal, &operands);
            self.branch_on_status(status, yes, no);
        }
    }

    fn in_runtime(&mut self, helper: Helper, template: data::Word, operands: &[Value]) -> Word {
        for (index, &operand) in operands.iter().enumerate() {
            let word = self.value(operand);
            let term = if operand.is_unboxed() { self.box_float(word) } else { word };
            self.set(Register::argument(index), term);
        }
        let template = self.word(template);
        self.sharing_heap(|this| this.call_cold(helper, &[template]))
    }

    /// Whether there is an inline path that gives a small integer.
    pub(super) fn may_be_small(&self, expression: &Arith) -> bool {
        use Operator::{Divide, Float, Power, Sqrt, Transcendental};
        match expression {
            Arith::Leaf(_, kinds) => kinds.meets(Kinds::SMALL),
            Arith::Apply { operator: None | Some(Divide | Float | Sqrt | Transcendental), .. } => false,
            Arith::Apply { operator: Some(operator), args, .. } if operator.rounds() => {
                self.may_be_float(&args[0])
            }
            // What `**` gives depends on a flag.
            Arith::Apply { functor, operator: Some(Power), args, .. } => {
                *functor == functor!("^", 2) && args[1].as_small() == Some(2) && self.may_be_small(&args[0])
            }
            Arith::Apply { args, .. } => args.iter().all(|arg| self.may_be_small(arg)),
        }
    }

    /// Evaluates to tagged integers, with one test for the tags of all the registers involved.
    pub(super) fn small_operands<const N: usize>(
        &mut self,
        expressions: [&Arith; N],
        give_up: Block,
    ) -> [Word; N] {
        let mut unchecked = Vec::new();
        expressions.iter().for_each(|expression| unchecked_leaves(expression, &mut unchecked));
        let words: Vec<Word> = unchecked.into_iter().map(|value| self.value(value)).collect();
        if let Some(all) = words.into_iter().reduce(|all, word| self.ins().bor(all, word)) {
            let has_other = self.lacks_tag(all, Tag::Int);
            self.leave_if(has_other, give_up, &[]);
        }
        expressions.map(|expression| self.small(expression, give_up))
    }

    fn checked(&mut self, (result, overflows): (Word, Word), give_up: Block) -> Word {
        self.leave_if(overflows, give_up, &[]);
        result
    }

    fn small(&mut self, expression: &Arith, give_up: Block) -> Word {
        let (operator, args) = match expression {
            Arith::Leaf(operand, _) => return self.operand(*operand),
            Arith::Apply { operator, args, .. } => (operator.expect("it may be small"), args),
        };
        if operator.rounds() {
            return self.round_float(operator, &args[0], give_up);
        }
        let left = self.small(&args[0], give_up);
        let right = args.get(1).map(|arg| self.small(arg, give_up)).unwrap_or(left);
        let constant = args.get(1).and_then(Arith::as_small);
        let checked = match operator {
            Operator::Add | Operator::Subtract if let Some(step) = constant => {
                // The sum has wrapped if it lies on the wrong side, which one fused comparison tells.
                let step = if operator == Operator::Add { step } else { -step };
                let sum = self.ins().iadd_imm_s(left, step.wrapping_shl(TAG_BITS));
                if expression.kinds() == Kinds::SMALL {
                    return sum;
                }
                (
                    sum,
                    self.compare(
                        if step < 0 { IntCC::SignedGreaterThan } else { IntCC::SignedLessThan },
                        sum,
                        left,
                    ),
                )
            }
            Operator::Add => self.ins().sadd_overflow(left, right),
            Operator::Subtract => self.ins().ssub_overflow(left, right),
            Operator::Multiply => {
                let (tagged, factor) = match args[0].as_small() {
                    Some(factor) => (right, self.int(factor)),
                    None => (left, self.untagged(right, constant)),
                };
                self.ins().smul_overflow(tagged, factor)
            }
            Operator::Power => {
                let factor = self.untagged(left, None);
                self.ins().smul_overflow(left, factor)
            }
            Operator::Negate | Operator::Abs => {
                let zero = self.int(0);
                let (negated, overflows) = self.ins().ssub_overflow(zero, left);
                (if operator == Operator::Abs { self.ins().smax(left, negated) } else { negated }, overflows)
            }
            Operator::Min => return self.ins().smin(left, right),
            Operator::Max => return self.ins().smax(left, right),
            Operator::And => return self.ins().band(left, right),
            Operator::Or => return self.ins().bor(left, right),
            Operator::Xor => return self.ins().bxor(left, right),
            Operator::Complement => return self.ins().bxor_imm_s(left, !TAG_MASK as i64),
            Operator::ShiftLeft | Operator::ShiftRight => {
                return self.shift(operator, left, right, constant, give_up);
            }
            _ => return self.divide(operator, left, right, constant, give_up),
        };
        self.checked(checked, give_up)
    }

    fn untagged(&mut self, tagged: Word, constant: Option<i64>) -> Word {
        match constant {
            Some(value) => self.int(value),
            None => self.ins().sshr_imm_u(tagged, TAG_SHIFT),
        }
    }

    /// Divides by a constant, rounding toward zero, with a multiplication. The dividend is tagged
    /// and the quotient is not.
    fn quotient_by_constant(&mut self, dividend: Word, divisor: i64) -> Word {
        // With `shift` just short of the divisor's width the multiplier fits 63 bits, and its error
        // times a magnitude of at most 2^60 stays below one step of the quotient.
        let shift = (divisor - 1).ilog2().saturating_sub(1);
        let multiplier = self.int(((1u128 << (64 + shift)) / divisor as u128 + 1) as i64);
        let untagged = self.ins().sshr_imm_u(dividend, TAG_SHIFT);
        let high = self.ins().smulhi(untagged, multiplier);
        let (floor, sign) =
            (self.ins().sshr_imm_u(high, i64::from(shift)), self.ins().sshr_imm_u(dividend, 63));
        self.ins().isub(floor, sign)
    }

    fn shift(
        &mut self,
        operator: Operator,
        value: Word,
        amount: Word,
        constant: Option<i64>,
        give_up: Block,
    ) -> Word {
        let amount = self.untagged(amount, constant);
        if !constant.is_some_and(|amount| (0..MAX_SHIFT).contains(&amount)) {
            let is_in_range = self.ins().icmp_imm_u(IntCC::UnsignedLessThan, amount, MAX_SHIFT);
            self.leave_unless(is_in_range, give_up, &[]);
        }
        if operator == Operator::ShiftRight {
            let shifted = self.ins().sshr(value, amount);
            return self.ins().band_imm_s(shifted, !TAG_MASK as i64);
        }
        let shifted = self.ins().ishl(value, amount);
        let back = self.ins().sshr(shifted, amount);
        let overflows = self.compare(IntCC::NotEqual, back, value);
        self.checked((shifted, overflows), give_up)
    }

    /// Both operands are tagged, so a quotient comes out untagged and a remainder tagged.
    fn divide(
        &mut self,
        operator: Operator,
        dividend: Word,
        divisor: Word,
        constant: Option<i64>,
        give_up: Block,
    ) -> Word {
        let positive = constant.filter(|divisor| *divisor > 0);
        if let Some(divisor) =
            positive.filter(|divisor| operator == Operator::Modulo && divisor.count_ones() == 1)
        {
            return self.ins().band_imm_s(dividend, (divisor << TAG_BITS) - 1);
        }
        if positive.is_none() {
            // With a positive divisor no quotient overflows, and rounding down is one test.
            let is_positive = self.ins().icmp_imm_s(IntCC::SignedGreaterThan, divisor, 0);
            self.leave_unless(is_positive, give_up, &[]);
        }
        let quotient = match positive {
            Some(2) => {
                let (untagged, sign) =
                    (self.ins().sshr_imm_u(dividend, TAG_SHIFT), self.ins().ushr_imm_u(dividend, 63));
                let toward_zero = self.ins().iadd(untagged, sign);
                self.ins().sshr_imm_u(toward_zero, 1)
            }
            Some(divisor @ 3..) => self.quotient_by_constant(dividend, divisor),
            _ => self.ins().sdiv(dividend, divisor),
        };
        let product = self.ins().imul(quotient, divisor);
        let remainder = self.ins().isub(dividend, product);
        let sign = self.ins().sshr_imm_u(remainder, 63);
        match operator {
            Operator::Remainder => remainder,
            Operator::Modulo => {
                let correction = self.ins().band(sign, divisor);
                self.ins().iadd(remainder, correction)
            }
            Operator::FloorQuotient => {
                let floor = self.ins().iadd(quotient, sign);
                self.ins().ishl_imm_u(floor, TAG_SHIFT)
            }
            _ => self.ins().ishl_imm_u(quotient, TAG_SHIFT),
        }
    }
}

/// The registers that the integer path reads as integers and that may hold something else.
fn unchecked_leaves(expression: &Arith, leaves: &mut Vec<Value>) {
    match expression {
        Arith::Apply { operator: Some(operator), .. } if operator.rounds() => {}
        Arith::Apply { args, .. } => args.iter().for_each(|arg| unchecked_leaves(arg, leaves)),
        Arith::Leaf(..) => expression.for_each_value(&mut |value, kinds| {
            if kinds != Kinds::SMALL && !leaves.contains(&value) {
                leaves.push(value);
            }
        }),
    }
}
