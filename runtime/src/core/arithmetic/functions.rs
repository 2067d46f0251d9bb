//! The table of evaluable functors.

use std::f64::consts;

use plc_ir::{Atom, Functor, term};

use super::{Exact, Number, basic, float, integer, power, random, rounding};
use crate::core::Core;
use crate::core::error::Result;

#[derive(Clone, Copy)]
pub(crate) enum Function {
    Constant(fn(&mut Core) -> Number),
    Unary(fn(&mut Core, Number) -> Result<Number>),
    Binary(fn(&mut Core, Number, Number) -> Result<Number>),
    Ternary(fn(&mut Core, Number, Number, Number) -> Result<Number>),
}

use Function::{Binary, Constant, Ternary, Unary};

const FUNCTIONS: &[(&str, Function)] = &[
    ("+", Binary(basic::add)),
    ("-", Binary(basic::subtract)),
    ("*", Binary(basic::multiply)),
    ("/", Binary(basic::divide)),
    ("-", Unary(basic::negate)),
    ("+", Unary(|_, x| Ok(x))),
    ("eval", Unary(|_, x| Ok(x))),
    ("plus", Binary(basic::add)),
    ("succ", Unary(|m, x| basic::add(m, x, Number::Int(1)))),
    ("abs", Unary(basic::abs)),
    ("sign", Unary(basic::sign)),
    ("copysign", Binary(basic::copy_sign)),
    ("min", Binary(basic::min)),
    ("max", Binary(basic::max)),
    ("minr", Binary(basic::min)),
    ("maxr", Binary(basic::max)),
    ("cmpr", Binary(basic::compare)),
    ("**", Binary(power::double_star)),
    ("^", Binary(power::caret)),
    ("powm", Ternary(power::modular)),
    // Integers
    ("//", Binary(integer::quotient)),
    ("rem", Binary(integer::remainder)),
    ("div", Binary(integer::floored_quotient)),
    ("mod", Binary(integer::modulus)),
    ("gcd", Binary(integer::gcd)),
    ("lcm", Binary(integer::lcm)),
    ("/\\", Binary(integer::and)),
    ("\\/", Binary(integer::or)),
    ("xor", Binary(integer::xor)),
    ("\\", Unary(integer::not)),
    ("<<", Binary(integer::shift_left)),
    (">>", Binary(integer::shift_right)),
    ("msb", Unary(integer::most_significant_bit)),
    ("lsb", Unary(integer::least_significant_bit)),
    ("popcount", Unary(integer::count_ones)),
    ("getbit", Binary(integer::bit)),
    // Conversions
    ("float", Unary(|m, x| float::operand(m, &x).map(Number::Float))),
    ("integer", Unary(rounding::integer)),
    ("round", Unary(rounding::round)),
    ("truncate", Unary(rounding::truncate)),
    ("trunc", Unary(rounding::truncate)),
    ("floor", Unary(rounding::floor)),
    ("ceiling", Unary(rounding::ceiling)),
    ("ceil", Unary(rounding::ceiling)),
    ("float_integer_part", Unary(rounding::integer_part)),
    ("float_fractional_part", Unary(rounding::fractional_part)),
    ("rational", Unary(|m, x| Ok(rounding::exact(m, &x)?.on(&mut m.heap)))),
    ("rationalize", Unary(rounding::rationalize)),
    ("rdiv", Binary(basic::divide_exactly)),
    ("numerator", Unary(|m, x| Ok(basic::rational(m, x)?.into_parts().0.on(&mut m.heap)))),
    ("denominator", Unary(|m, x| Ok(basic::rational(m, x)?.into_parts().1.on(&mut m.heap)))),
    // Floats
    ("sqrt", Unary(|m, x| float::map(m, x, f64::sqrt))),
    ("exp", Unary(|m, x| float::map(m, x, f64::exp))),
    ("log", Unary(|m, x| float::logarithm(m, x, f64::ln))),
    ("log2", Unary(|m, x| float::logarithm(m, x, f64::log2))),
    ("log10", Unary(|m, x| float::logarithm(m, x, f64::log10))),
    ("log", Binary(float::logarithm_to_base)),
    ("sin", Unary(|m, x| float::map(m, x, f64::sin))),
    ("cos", Unary(|m, x| float::map(m, x, f64::cos))),
    ("tan", Unary(|m, x| float::map(m, x, f64::tan))),
    ("cot", Unary(|m, x| float::map(m, x, |x| if x == 0.0 { f64::NAN } else { 1.0 / x.tan() }))),
    ("asin", Unary(|m, x| float::map(m, x, f64::asin))),
    ("acos", Unary(|m, x| float::map(m, x, f64::acos))),
    ("atan", Unary(|m, x| float::map(m, x, f64::atan))),
    ("acot", Unary(|m, x| float::map(m, x, |x| x.recip().atan()))),
    ("atan", Binary(float::angle)),
    ("atan2", Binary(float::angle)),
    ("sinh", Unary(|m, x| float::map(m, x, f64::sinh))),
    ("cosh", Unary(|m, x| float::map(m, x, f64::cosh))),
    ("tanh", Unary(|m, x| float::map(m, x, f64::tanh))),
    ("asinh", Unary(|m, x| float::map(m, x, |x| float::asinh(x)))),
    ("acosh", Unary(|m, x| float::map(m, x, |x| float::acosh(x)))),
    ("atanh", Unary(|m, x| float::map(m, x, |x| float::atanh(x)))),
    ("acoth", Unary(|m, x| float::map(m, x, |x| float::atanh(x.recip())))),
    ("erf", Unary(|m, x| float::map(m, x, |x| float::erf(x)))),
    ("erfc", Unary(|m, x| float::map(m, x, |x| float::erfc(x)))),
    ("lgamma", Unary(|m, x| float::map(m, x, |x| float::lgamma_r(x, &mut 0)))),
    ("nexttoward", Binary(float::next_toward)),
    // Constants and state
    ("pi", Constant(|_| Number::Float(consts::PI))),
    ("e", Constant(|_| Number::Float(consts::E))),
    ("inf", Constant(|_| Number::Float(f64::INFINITY))),
    ("infinite", Constant(|_| Number::Float(f64::INFINITY))),
    ("nan", Constant(|_| Number::Float(f64::NAN))),
    ("epsilon", Constant(|_| Number::Float(f64::EPSILON))),
    ("max_integer", Constant(|_| Number::Int(i64::MAX))),
    ("min_integer", Constant(|_| Number::Int(i64::MIN))),
    ("max_tagged_integer", Constant(|_| Number::Int(term::MAX_SMALL_INT))),
    ("min_tagged_integer", Constant(|_| Number::Int(term::MIN_SMALL_INT))),
    ("cputime", Constant(|m| Number::Float(read_clock(m, crate::core::clock::thread_time).as_secs_f64()))),
    ("realtime", Constant(|m| Number::Int(read_clock(m, crate::core::clock::since_epoch).as_secs() as i64))),
    ("random_float", Constant(random::fraction)),
    ("random", Unary(random::below)),
];

/// For each known atom and arity, the position in [`FUNCTIONS`], or one beyond its end.
static POSITIONS: [[u8; 4]; Atom::KNOWN_COUNT] = {
    let mut positions = [[u8::MAX; 4]; Atom::KNOWN_COUNT];
    let mut position = 0;
    while position < FUNCTIONS.len() {
        let (name, function) = FUNCTIONS[position];
        positions[Atom::known(name).index() as usize][function.arity()] = position as u8;
        position += 1;
    }
    positions
};

impl Function {
    const fn arity(self) -> usize {
        match self {
            Constant(_) => 0,
            Unary(_) => 1,
            Binary(_) => 2,
            Ternary(_) => 3,
        }
    }
}

#[inline(always)]
pub(crate) fn lookup(functor: Functor) -> Option<Function> {
    let position = *POSITIONS.get(functor.name().index() as usize)?.get(functor.arity())?;
    FUNCTIONS.get(position as usize).map(|&(_, function)| function)
}

/// Every evaluable functor.
pub(crate) fn evaluables() -> impl Iterator<Item = Functor> {
    let listed = FUNCTIONS.iter().map(|&(name, function)| Functor::new(Atom::known(name), function.arity()));
    listed.chain([plc_ir::functor!("roundtoward", 2)])
}

/// A constant cannot raise an error. If the gate objects, it stops the goal at its next step.
fn read_clock(m: &mut Core, clock: fn() -> std::time::Duration) -> std::time::Duration {
    m.notify(crate::core::Notice::Touched(plc_ir::effects::Outside::Clock));
    clock()
}
