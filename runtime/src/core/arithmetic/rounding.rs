//! From floats and rationals to integers, and directed rounding of floats.

use std::cmp::Ordering;

use dashu_ratio::RBig;
use plc_ir::{Functor, Term, functor};

use super::Exact;
use super::Number::{self, Float, Int, Rational};
use super::basic::{fraction, type_error};
use crate::core::Core;
use crate::core::error::Result;

pub(crate) fn exact(m: &mut Core, x: &Number) -> Result<RBig> {
    x.to_rational().ok_or_else(|| m.evaluation_error("undefined"))
}

pub(crate) fn rationalize(m: &mut Core, x: Number) -> Result<Number> {
    match x {
        Float(value) if value.fract() != 0.0 => RBig::simplest_from_f64(value)
            .map(|value| value.on(&mut m.heap))
            .ok_or_else(|| m.evaluation_error("undefined")),
        _ => Ok(exact(m, &x)?.on(&mut m.heap)),
    }
}

/// The standard defines the rounding functions on floats alone.
fn check_operand(m: &mut Core, x: &Number) -> Result<()> {
    if m.is_iso() && !matches!(x, Float(_)) { Err(type_error(m, "float", x)) } else { Ok(()) }
}

fn to_integer(m: &mut Core, x: Number, float: fn(f64) -> f64) -> Result<Number> {
    match x {
        Float(value) if value.abs() < i64::MAX as f64 => Ok(Int(float(value) as i64)),
        Float(_) => Ok(exact(m, &x)?.on(&mut m.heap)),
        Rational(_) => Ok(fraction(m, x)?.rounded(float).on(&mut m.heap)),
        _ => Ok(x),
    }
}

pub(crate) fn integer(m: &mut Core, x: Number) -> Result<Number> {
    to_integer(m, x, f64::round)
}

pub(crate) fn round(m: &mut Core, x: Number) -> Result<Number> {
    check_operand(m, &x)?;
    let half_up = |x: f64| if x - x.floor() < 0.5 { x.floor() } else { x.ceil() };
    to_integer(m, x, if m.is_iso() { half_up } else { f64::round })
}

pub(crate) fn truncate(m: &mut Core, x: Number) -> Result<Number> {
    check_operand(m, &x)?;
    to_integer(m, x, f64::trunc)
}

pub(crate) fn floor(m: &mut Core, x: Number) -> Result<Number> {
    check_operand(m, &x)?;
    to_integer(m, x, f64::floor)
}

pub(crate) fn ceiling(m: &mut Core, x: Number) -> Result<Number> {
    check_operand(m, &x)?;
    to_integer(m, x, f64::ceil)
}

pub(crate) fn integer_part(m: &mut Core, x: Number) -> Result<Number> {
    match x {
        Float(value) => Ok(Float(value.trunc())),
        _ => truncate(m, x),
    }
}

pub(crate) fn fractional_part(m: &mut Core, x: Number) -> Result<Number> {
    check_operand(m, &x)?;
    match x {
        Float(value) => super::float::result(m, value.fract().copysign(value)),
        Rational(value) => Ok(value.to_rational().fract().on(&mut m.heap)),
        _ => Ok(Int(0)),
    }
}

/// A mode of `roundtoward/2` other than `to_nearest`.
#[derive(Clone, Copy)]
pub(crate) enum Direction {
    Up,
    Down,
    TowardZero,
}

impl Direction {
    pub(crate) const NAMES: &[&str] = &["to_nearest", "to_positive", "to_negative", "to_zero"];

    pub(crate) fn named(m: &mut Core, name: Term) -> Result<Option<Direction>> {
        let atom = m.want_atom(name)?;
        let text = m.program.atoms.name(atom);
        if Direction::NAMES.contains(&text) {
            Ok(Direction::from_name(text))
        } else {
            Err(m.domain_error("round", name))
        }
    }

    pub(crate) fn from_name(name: &str) -> Option<Direction> {
        let directions = [None, Some(Direction::Up), Some(Direction::Down), Some(Direction::TowardZero)];
        directions[Direction::NAMES.iter().position(|known| *known == name)?]
    }

    /// Turns the `nearest` result of an operation into the one in this direction.
    pub(crate) fn correct(self, functor: Functor, operands: &[Number], nearest: f64) -> f64 {
        match (self, true_value_against(functor, operands, nearest)) {
            (Direction::Up, Some(Ordering::Greater)) => nearest.next_up(),
            (Direction::Down, Some(Ordering::Less)) => nearest.next_down(),
            (Direction::TowardZero, Some(Ordering::Greater)) if nearest < 0.0 => nearest.next_up(),
            (Direction::TowardZero, Some(Ordering::Less)) if nearest > 0.0 => nearest.next_down(),
            _ => nearest,
        }
    }
}

/// How the exact result compares with `nearest`, for the operations that IEEE 754 rounds exactly.
fn true_value_against(functor: Functor, operands: &[Number], nearest: f64) -> Option<Ordering> {
    let nearest = RBig::try_from(nearest).ok()?;
    let operand = |index: usize| operands.get(index)?.to_rational();
    let value = match functor {
        _ if functor == functor!("+", 2) => operand(0)? + operand(1)?,
        _ if functor == functor!("-", 2) => operand(0)? - operand(1)?,
        _ if functor == functor!("*", 2) => operand(0)? * operand(1)?,
        _ if functor == functor!("/", 2) => operand(0)? / operand(1)?,
        _ if functor == functor!("float", 1) => operand(0)?,
        _ if functor == functor!("sqrt", 1) => return Some(operand(0)?.cmp(&nearest.sqr())),
        // Both constants lie just above their nearest floats.
        _ if functor == functor!("pi", 0) || functor == functor!("e", 0) => return Some(Ordering::Greater),
        _ => return None,
    };
    Some(value.cmp(&nearest))
}
