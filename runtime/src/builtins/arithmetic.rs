//! Evaluation, numeric comparison, and relations between numbers.

use std::cmp::Ordering;
use std::num::FpCategory;

use dashu_int::IBig;
use plc_ir::{Term, View};

use super::builtins;
use crate::core::arithmetic::{Exact, Fraction, Number, Random, arithmetic_order, evaluables};
use crate::core::error::Result;
use crate::machine::Machine;
use crate::core::terms::variant_hash;

#[inline]
fn holds(m: &mut Machine, left: Term, right: Term, test: fn(Ordering) -> bool) -> Result<bool> {
    let (left, right) = (m.eval(left)?, m.eval(right)?);
    Ok(arithmetic_order(m, left, right)?.is_some_and(test))
}

impl Machine {
    #[inline]
    pub(super) fn unify_number(&mut self, term: Term, number: Number) -> bool {
        let value = number.to_term(&mut self.heap);
        self.unify(term, value)
    }

    fn unify_exact(&mut self, term: Term, value: impl Exact) -> bool {
        let number = value.on(&mut self.heap);
        self.unify_number(term, number)
    }

    fn want_big(&mut self, term: Term) -> Result<IBig> {
        match term.view() {
            View::Big(boxed) => Ok(boxed.to_integer()),
            _ => Ok(self.want_int(term)?.into()),
        }
    }

    fn want_float(&mut self, term: Term) -> Result<f64> {
        match term.view() {
            View::Float(value) => Ok(value),
            _ => Err(self.expected("float", term)),
        }
    }
}

builtins! {
    /// (?Value, +Expression) Value is what Expression evaluates to.
    iso Det "is" fn is(m, value, expression) {
        let number = m.eval(expression)?;
        Ok(m.unify_number(value, number))
    }

    /// (+Left, +Right) The expressions have equal values.
    iso Det "=:=" fn equal(m, left, right) {
        holds(m, left, right, Ordering::is_eq)
    }

    /// (+Left, +Right) The expressions have different values.
    iso Det "=\\=" fn unequal(m, left, right) {
        Ok(!holds(m, left, right, Ordering::is_eq)?)
    }

    /// (+Left, +Right) The value of Left is less than that of Right.
    iso Det "<" fn less(m, left, right) {
        holds(m, left, right, Ordering::is_lt)
    }

    /// (+Left, +Right) The value of Left is greater than that of Right.
    iso Det ">" fn greater(m, left, right) {
        holds(m, left, right, Ordering::is_gt)
    }

    /// (+Left, +Right) The value of Left is at most that of Right.
    iso Det "=<" fn at_most(m, left, right) {
        holds(m, left, right, Ordering::is_le)
    }

    /// (+Left, +Right) The value of Left is at least that of Right.
    iso Det ">=" fn at_least(m, left, right) {
        holds(m, left, right, Ordering::is_ge)
    }

    /// (?Int, ?Next) Next is one more than the natural number Int.
    ext Det "succ" fn succ(m, int, next) {
        let (known, unknown, step) = if int.is_var() { (next, int, -1) } else { (int, next, 1) };
        m.want_natural(known)?;
        if !unknown.is_var() {
            m.want_natural(unknown)?;
        }
        if let Some(value) = known.as_small() {
            return Ok(value + step >= 0 && m.unify_number(unknown, Number::Int(value + step)));
        }
        let value = m.want_big(known)? + step;
        Ok(m.unify_exact(unknown, value))
    }

    /// (?Left, ?Right, ?Sum) Sum is Left plus Right, where at least two of the integers are given.
    ext Det "plus" fn plus(m, left, right, sum) {
        let (unknown, value) = if left.is_var() {
            (left, m.want_big(sum)? - m.want_big(right)?)
        } else if right.is_var() {
            (right, m.want_big(sum)? - m.want_big(left)?)
        } else {
            (sum, m.want_big(left)? + m.want_big(right)?)
        };
        if !unknown.is_var() {
            m.want_int(unknown)?;
        }
        Ok(m.unify_exact(unknown, value))
    }

    /// (@Low, @High, @Value) Raises the error, if any, that between/3 has for these arguments.
    lib Det "$between" fn check_between(m, low, high, value) {
        let is_unbounded = high == plc_ir::atom!("inf").into() || high == plc_ir::atom!("infinite").into();
        for (term, is_exempt) in [(low, false), (high, is_unbounded), (value, value.is_var())] {
            if !is_exempt {
                m.want_int(term)?;
            }
        }
        Ok(true)
    }

    /// (+Degree, +Int, -Root, -Remainder) Root to the power Degree, plus Remainder, is Int.
    ext Det "nth_integer_root_and_remainder" fn integer_root(m, degree, int, root, remainder) {
        let (count, value) = (m.want_int(degree)?, m.want_big(int)?);
        if count < 1 {
            return Err(m.domain_error("not_less_than_one", degree));
        } else if value < IBig::ZERO && count % 2 == 0 {
            return Err(m.evaluation_error("undefined"));
        }
        let (sign, magnitude) = value.into_parts();
        let (whole, rest) = plc_ir::natural::root(&magnitude, count as usize);
        Ok(m.unify_exact(root, IBig::from_parts(sign, whole)) && m.unify_exact(remainder, IBig::from_parts(sign, rest)))
    }

    /// (@Term, -Numerator, -Denominator) Term is this fraction, in its lowest terms.
    ext Det "rational" fn rational_parts(m, term, numerator, denominator) {
        let Some(value) = Number::of(term).and_then(Fraction::of) else { return Ok(false) };
        let (top, bottom) = value.into_parts();
        Ok(m.unify_exact(numerator, top) && m.unify_exact(denominator, bottom))
    }

    /// (+Float, -Class) Class is nan, infinite, zero, subnormal or normal.
    ext Det "float_class" fn float_class(m, float, class) {
        let name = match m.want_float(float)?.classify() {
            FpCategory::Nan => "nan",
            FpCategory::Infinite => "infinite",
            FpCategory::Zero => "zero",
            FpCategory::Subnormal => "subnormal",
            FpCategory::Normal => "normal",
        };
        let name = m.atom(name);
        Ok(m.unify(class, name))
    }

    /// (+Option) Restarts the random numbers: seed(Term), seed(random), or state(State).
    ext Det "set_random" [Touches(Outside::Random)] fn set_random(m, option) {
        let (seed, state) = (m.program.atoms.intern("seed"), m.program.atoms.intern("state"));
        m.random = match (option.args_of(seed), option.args_of(state)) {
            (Some([seed]), _) if seed.is_var() => return Err(m.instantiation_error()),
            (Some([seed]), _) if seed.as_atom() == Some(plc_ir::atom!("random")) => Random::default(),
            (Some([seed]), _) => Random::with_seed(variant_hash(&m.program.atoms, seed)),
            (_, Some([state])) => Random::with_seed(m.want_int(state)? as u64),
            _ if option.as_compound().is_some() => return Err(m.domain_error("random_option", option)),
            _ => return Err(m.expected("random_option", option)),
        };
        Ok(true)
    }

    /// (?Property) Property is state(State), from which set_random/1 continues the sequence.
    ext Det "random_property" [Touches(Outside::Random)] fn random_property(m, property) {
        let seed = m.random.state();
        let state = m.heap.integer(seed as i64);
        let state = m.compound("state", &[state]);
        Ok(m.unify(property, state))
    }

    /// (-Bits) Bits is 32 random bits that no seed of the program decides.
    lib Det "$unseeded_bits" [Touches(Outside::Random)] fn unseeded_bits(m, bits) {
        Ok(m.unify(bits, Term::small((Random::default().state() >> 32) as i64)))
    }

    /// (-Heads) Heads are the most general terms of all evaluable functors.
    lib Det "$evaluables" fn all_evaluables(m, heads) {
        let terms: Vec<Term> = evaluables().map(|functor| m.heap.most_general_term(functor)).collect();
        Ok(m.unify_list(heads, &terms))
    }
}
