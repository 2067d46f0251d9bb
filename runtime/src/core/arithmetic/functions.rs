//! The table of evaluable functors.

use std::f64::consts;

use plc_ir::{Atom, Functor, term};

use super::{Exact, Number, basic, float, integer, power, random, rounding};
use crate::core::Core;
use crate::core::described::described;
use crate::core::error::Result;

#[derive(Clone, Copy)]
pub(crate) enum Function {
    Constant(fn(&mut Core) -> Number),
    Unary(fn(&mut Core, Number) -> Result<Number>),
    Binary(fn(&mut Core, Number, Number) -> Result<Number>),
    Ternary(fn(&mut Core, Number, Number, Number) -> Result<Number>),
}

use Function::{Binary, Constant, Ternary, Unary};

described! {
    const FUNCTIONS: [(&str, Function)], FUNCTION_HELP;

    /// X + Y: The sum.
    ("+", Binary(basic::add)),
    /// X - Y: The difference.
    ("-", Binary(basic::subtract)),
    /// X * Y: The product.
    ("*", Binary(basic::multiply)),
    /// X / Y: The quotient. Of integers it is an integer if exact, else a float; the flags iso and prefer_rationals change that.
    ("/", Binary(basic::divide)),
    /// -X: The negation.
    ("-", Unary(basic::negate)),
    /// +X: X itself.
    ("+", Unary(|_, x| Ok(x))),
    /// eval(X): X itself.
    ("eval", Unary(|_, x| Ok(x))),
    /// plus(X, Y): The same as X + Y.
    ("plus", Binary(basic::add)),
    /// succ(X): The same as X + 1.
    ("succ", Unary(|m, x| basic::add(m, x, Number::Int(1)))),
    /// abs(X): The magnitude.
    ("abs", Unary(basic::abs)),
    /// sign(X): -1, 0 or 1; a float if X is one.
    ("sign", Unary(basic::sign)),
    /// copysign(X, Y): The magnitude of X with the sign of Y.
    ("copysign", Binary(basic::copy_sign)),
    /// min(X, Y): The lesser.
    ("min", Binary(basic::min)),
    /// max(X, Y): The greater.
    ("max", Binary(basic::max)),
    /// minr(X, Y): The same as min(X, Y).
    ("minr", Binary(basic::min)),
    /// maxr(X, Y): The same as max(X, Y).
    ("maxr", Binary(basic::max)),
    /// cmpr(X, Y): -1, 0 or 1, as X is less than, equal to or greater than Y.
    ("cmpr", Binary(basic::compare)),
    /// X ** Y: X to the power Y. With the flag iso it is always a float.
    ("**", Binary(power::double_star)),
    /// X ^ Y: X to the power Y. Of integers it is an integer, unless Y is negative.
    ("^", Binary(power::caret)),
    /// powm(X, Y, Modulus): X to the power Y, modulo Modulus.
    ("powm", Ternary(power::modular)),
    // Integers
    /// X // Y: The integer quotient, rounded toward zero.
    ("//", Binary(integer::quotient)),
    /// X rem Y: The remainder of //, with the sign of X.
    ("rem", Binary(integer::remainder)),
    /// X div Y: The integer quotient, rounded down.
    ("div", Binary(integer::floored_quotient)),
    /// X mod Y: The remainder of div, with the sign of Y.
    ("mod", Binary(integer::modulus)),
    /// gcd(X, Y): The greatest common divisor.
    ("gcd", Binary(integer::gcd)),
    /// lcm(X, Y): The least common multiple.
    ("lcm", Binary(integer::lcm)),
    /// X /\ Y: Bitwise and.
    ("/\\", Binary(integer::and)),
    /// X \/ Y: Bitwise or.
    ("\\/", Binary(integer::or)),
    /// X xor Y: Bitwise exclusive or.
    ("xor", Binary(integer::xor)),
    /// \X: The bitwise complement.
    ("\\", Unary(integer::not)),
    /// X << Bits: X shifted left.
    ("<<", Binary(integer::shift_left)),
    /// X >> Bits: X shifted right, keeping its sign.
    (">>", Binary(integer::shift_right)),
    /// msb(X): The position, from 0, of the highest bit that is set.
    ("msb", Unary(integer::most_significant_bit)),
    /// lsb(X): The position, from 0, of the lowest bit that is set.
    ("lsb", Unary(integer::least_significant_bit)),
    /// popcount(X): The number of bits that are set.
    ("popcount", Unary(integer::count_ones)),
    /// getbit(X, Position): That bit of X, counting from 0.
    ("getbit", Binary(integer::bit)),
    // Conversions
    /// float(X): The nearest float.
    ("float", Unary(|m, x| float::operand(m, &x).map(Number::Float))),
    /// integer(X): The nearest integer; a half goes away from zero.
    ("integer", Unary(rounding::integer)),
    /// round(X): The nearest integer; a half goes away from zero, or up with the flag iso.
    ("round", Unary(rounding::round)),
    /// truncate(X): X rounded toward zero, as an integer.
    ("truncate", Unary(rounding::truncate)),
    /// trunc(X): The same as truncate(X).
    ("trunc", Unary(rounding::truncate)),
    /// floor(X): The greatest integer that is not above X.
    ("floor", Unary(rounding::floor)),
    /// ceiling(X): The least integer that is not below X.
    ("ceiling", Unary(rounding::ceiling)),
    /// ceil(X): The same as ceiling(X).
    ("ceil", Unary(rounding::ceiling)),
    /// float_integer_part(X): X without its fraction; a float stays one.
    ("float_integer_part", Unary(rounding::integer_part)),
    /// float_fractional_part(X): The fraction of X, with its sign.
    ("float_fractional_part", Unary(rounding::fractional_part)),
    /// rational(X): The rational that is exactly X.
    ("rational", Unary(|m, x| Ok(rounding::exact(m, &x)?.on(&mut m.heap)))),
    /// rationalize(X): A simple rational that rounds to the float X, such as 1r10 for 0.1.
    ("rationalize", Unary(rounding::rationalize)),
    /// X rdiv Y: The exact quotient of two rationals.
    ("rdiv", Binary(basic::divide_exactly)),
    /// numerator(X): The numerator of a rational, in lowest terms.
    ("numerator", Unary(|m, x| Ok(basic::fraction(m, x)?.into_parts().0.on(&mut m.heap)))),
    /// denominator(X): The denominator of a rational, in lowest terms.
    ("denominator", Unary(|m, x| Ok(basic::fraction(m, x)?.into_parts().1.on(&mut m.heap)))),
    // Floats
    /// sqrt(X): The square root.
    ("sqrt", Unary(|m, x| float::map(m, x, f64::sqrt))),
    /// exp(X): e to the power X.
    ("exp", Unary(|m, x| float::map(m, x, f64::exp))),
    /// log(X): The natural logarithm.
    ("log", Unary(|m, x| float::logarithm(m, x, f64::ln))),
    /// log2(X): The logarithm to base 2.
    ("log2", Unary(|m, x| float::logarithm(m, x, f64::log2))),
    /// log10(X): The logarithm to base 10.
    ("log10", Unary(|m, x| float::logarithm(m, x, f64::log10))),
    /// log(Base, X): The logarithm of X to Base.
    ("log", Binary(float::logarithm_to_base)),
    /// sin(X): The sine of X radians.
    ("sin", Unary(|m, x| float::map(m, x, f64::sin))),
    /// cos(X): The cosine of X radians.
    ("cos", Unary(|m, x| float::map(m, x, f64::cos))),
    /// tan(X): The tangent of X radians.
    ("tan", Unary(|m, x| float::map(m, x, f64::tan))),
    /// cot(X): The cotangent of X radians.
    ("cot", Unary(|m, x| float::map(m, x, |x| if x == 0.0 { f64::NAN } else { 1.0 / x.tan() }))),
    /// asin(X): The inverse sine, in radians.
    ("asin", Unary(|m, x| float::map(m, x, f64::asin))),
    /// acos(X): The inverse cosine, in radians.
    ("acos", Unary(|m, x| float::map(m, x, f64::acos))),
    /// atan(X): The inverse tangent, in radians.
    ("atan", Unary(|m, x| float::map(m, x, f64::atan))),
    /// acot(X): The inverse cotangent, in radians.
    ("acot", Unary(|m, x| float::map(m, x, |x| x.recip().atan()))),
    /// atan(Y, X): The same as atan2(Y, X).
    ("atan", Binary(float::angle)),
    /// atan2(Y, X): The angle of the point (X, Y), from -pi to pi.
    ("atan2", Binary(float::angle)),
    /// sinh(X): The hyperbolic sine.
    ("sinh", Unary(|m, x| float::map(m, x, f64::sinh))),
    /// cosh(X): The hyperbolic cosine.
    ("cosh", Unary(|m, x| float::map(m, x, f64::cosh))),
    /// tanh(X): The hyperbolic tangent.
    ("tanh", Unary(|m, x| float::map(m, x, f64::tanh))),
    /// asinh(X): The inverse hyperbolic sine.
    ("asinh", Unary(|m, x| float::map(m, x, |x| float::asinh(x)))),
    /// acosh(X): The inverse hyperbolic cosine.
    ("acosh", Unary(|m, x| float::map(m, x, |x| float::acosh(x)))),
    /// atanh(X): The inverse hyperbolic tangent.
    ("atanh", Unary(|m, x| float::map(m, x, |x| float::atanh(x)))),
    /// acoth(X): The inverse hyperbolic cotangent.
    ("acoth", Unary(|m, x| float::map(m, x, |x| float::atanh(x.recip())))),
    /// erf(X): The error function.
    ("erf", Unary(|m, x| float::map(m, x, |x| float::erf(x)))),
    /// erfc(X): The complementary error function, 1 - erf(X).
    ("erfc", Unary(|m, x| float::map(m, x, |x| float::erfc(x)))),
    /// lgamma(X): The logarithm of the magnitude of the gamma function.
    ("lgamma", Unary(|m, x| float::map(m, x, |x| float::lgamma_r(x, &mut 0)))),
    /// nexttoward(X, Y): The float next to X in the direction of Y.
    ("nexttoward", Binary(float::next_toward)),
    // Constants and state
    /// pi: The ratio of a circumference to its diameter.
    ("pi", Constant(|_| Number::Float(consts::PI))),
    /// e: The base of natural logarithms.
    ("e", Constant(|_| Number::Float(consts::E))),
    /// inf: Positive infinity.
    ("inf", Constant(|_| Number::Float(f64::INFINITY))),
    /// infinite: The same as inf.
    ("infinite", Constant(|_| Number::Float(f64::INFINITY))),
    /// nan: The float that is not a number.
    ("nan", Constant(|_| Number::Float(f64::NAN))),
    /// epsilon: The distance from 1.0 to the next float.
    ("epsilon", Constant(|_| Number::Float(f64::EPSILON))),
    /// max_integer: The value of the flag of this name.
    ("max_integer", Constant(|_| Number::Int(i64::MAX))),
    /// min_integer: The value of the flag of this name.
    ("min_integer", Constant(|_| Number::Int(i64::MIN))),
    /// max_tagged_integer: The value of the flag of this name.
    ("max_tagged_integer", Constant(|_| Number::Int(term::MAX_SMALL_INT))),
    /// min_tagged_integer: The value of the flag of this name.
    ("min_tagged_integer", Constant(|_| Number::Int(term::MIN_SMALL_INT))),
    /// cputime: The seconds of CPU time that this thread has used.
    ("cputime", Constant(|m| Number::Float(read_clock(m, crate::core::clock::thread_time).as_secs_f64()))),
    /// realtime: The whole seconds since the start of 1970.
    ("realtime", Constant(|m| Number::Int(read_clock(m, crate::core::clock::since_epoch).as_secs() as i64))),
    /// random_float: A random float between 0 and 1.
    ("random_float", Constant(random::fraction)),
    /// random(N): A random integer from 0 to N - 1.
    ("random", Unary(random::below)),
}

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
    static LISTED: [Functor; FUNCTIONS.len()] = {
        let (mut listed, mut position) = ([Functor::LIST; FUNCTIONS.len()], 0);
        while position < FUNCTIONS.len() {
            let (name, function) = FUNCTIONS[position];
            listed[position] = Functor::new(Atom::known(name), function.arity());
            position += 1;
        }
        listed
    };
    let listed = LISTED.iter().copied();
    listed.chain([plc_ir::functor!("roundtoward", 2)])
}

/// Every evaluable functor, with its line of reference as `"Head: Sentence."`.
pub(crate) fn described_evaluables() -> impl Iterator<Item = (Functor, &'static str)> {
    let round_toward = "roundtoward(X, Direction): X, evaluated with Direction for the flag float_rounding.";
    evaluables().zip(FUNCTION_HELP.iter().copied().chain([round_toward]))
}

/// A constant cannot raise an error. If the gate objects, it stops the goal at its next step.
fn read_clock(m: &mut Core, clock: fn() -> std::time::Duration) -> std::time::Duration {
    m.notify(crate::core::Notice::Touched(plc_ir::effects::Outside::Clock));
    clock()
}
