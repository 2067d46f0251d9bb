//! Pseudo-random numbers. They are not fit for cryptography.

use std::hash::{BuildHasher, RandomState};

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use fastrand::Rng;
use plc_ir::effects::Outside;

use super::{Exact, Number, integer};
use crate::core::Core;
use crate::core::Notice;
use crate::core::error::Result;

/// A generator that takes a seed from the system at its first use, unless it was given one.
#[derive(Default)]
pub(crate) struct Random(Option<Rng>);

impl Random {
    pub(crate) fn with_seed(seed: u64) -> Random {
        Random(Some(Rng::with_seed(seed)))
    }

    /// The seed that continues the sequence from here.
    pub(crate) fn state(&mut self) -> u64 {
        self.generator().get_seed()
    }

    fn generator(&mut self) -> &mut Rng {
        self.0.get_or_insert_with(|| Rng::with_seed(RandomState::new().hash_one(())))
    }
}

fn generator(m: &mut Core) -> &mut Rng {
    m.notify(Notice::Touched(Outside::Random));
    m.random.generator()
}

/// A float strictly between zero and one.
pub(crate) fn fraction(m: &mut Core) -> Number {
    const STEPS: u64 = 1 << f64::MANTISSA_DIGITS;
    Number::Float(generator(m).u64(1..STEPS) as f64 / STEPS as f64)
}

pub(crate) fn below(m: &mut Core, bound: Number) -> Result<Number> {
    if let Number::Int(bound @ 1..) = bound {
        return Ok(Number::Int(generator(m).i64(0..bound)));
    }
    let bound = integer::at_least(m, bound, 1)?;
    let mut bytes = vec![0; bound.bit_len().div_ceil(8)];
    loop {
        generator(m).fill(&mut bytes);
        let candidate = UBig::from_le_bytes(&bytes) >> (bytes.len() * 8 - bound.bit_len());
        if candidate < bound {
            return Ok(candidate.on(&mut m.heap));
        }
    }
}
