//! Every operation against the library's, on seeded numbers of the sizes at which the methods change.

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{DivRem, Gcd};
use fastrand::Rng;

use super::*;

/// Runs of zeros and ones provoke the carries, the corrections, and the largest coefficients.
fn number(rng: &mut Rng, length: usize) -> UBig {
    let (style, mut run) = (rng.u8(0..5), u64::MAX);
    let word = |_| match style {
        0 => u64::MAX,
        1 => [0, 1, u64::MAX, u64::MAX - 1, 1 << 63, rng.u64(..)][rng.usize(0..6)],
        2 => {
            run = if rng.usize(0..=length / 4) == 0 { !run } else { run };
            run
        }
        _ => rng.u64(..),
    };
    let whole = UBig::from_words(&Vec::from_iter((0..length).map(word)));
    (whole >> [0, rng.usize(0..64)][rng.usize(0..2)]).max(UBig::ONE)
}

/// `test` gets the most words that its numbers should have. `PLC_NATURAL_ROUNDS` multiplies the counts.
fn for_sizes(counts_and_sizes: &[(usize, usize)], test: impl Fn(&mut Rng, usize)) {
    let rounds = std::env::var("PLC_NATURAL_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let mut rng = Rng::with_seed(1);
    for &(count, size) in counts_and_sizes {
        (0..count * rounds).for_each(|_| test(&mut rng, size));
    }
}

fn up_to(rng: &mut Rng, size: usize) -> UBig {
    let length = rng.usize(1..=size);
    number(rng, length)
}

#[test]
fn products_and_powers() {
    for_sizes(&[(500, 10), (200, 150), (30, 1500)], |rng, size| {
        let (x, y) = (up_to(rng, size), up_to(rng, size));
        assert_eq!(product(&x, &y), &x * &y);
        assert_eq!(product(&x, &x), &x * &x);
        let (base, exponent) = (up_to(rng, 2) - UBig::ONE, rng.usize(0..size / 2));
        assert_eq!(power(&base, exponent), base.pow(exponent));
    });
}

#[test]
fn products_at_the_edges_of_a_transform() {
    for (long, short) in [(256, 256), (257, 256), (512, 256), (513, 200), (385, 384), (844, 180), (845, 180)]
    {
        let ones = |length: usize| (UBig::ONE << (64 * length)) - UBig::ONE;
        for (x, y) in [(ones(long), ones(short)), (ones(long), ones(short - 1) + UBig::from(2u8))] {
            assert_eq!(product(&x, &y), &x * &y);
        }
    }
}

#[test]
fn quotients() {
    for_sizes(&[(2000, 3), (500, 12), (150, 150), (12, 1800)], |rng, size| {
        let (divisor, quotient) = (up_to(rng, size), up_to(rng, 2 * size));
        let rest = [UBig::ZERO, &divisor - UBig::ONE, up_to(rng, size)][rng.usize(0..3)].clone();
        let x = &divisor * &quotient + rest;
        assert_eq!(quotient_and_remainder(&x, &divisor), (&x).div_rem(&divisor));
        assert_eq!(exact_quotient(&divisor * &quotient, &divisor), quotient);
        let word = (rng.u64(..) >> rng.u32(0..64)).max(1);
        assert_eq!(division::remainder_by_word(x.as_words(), word), &x % word);
    });
}

#[test]
fn digits() {
    for_sizes(&[(300, 4), (100, 70), (6, 700)], |rng, size| {
        let ten = UBig::from(10u8).pow(rng.usize(0..19 * size));
        for x in [up_to(rng, size), &ten - UBig::ONE, ten] {
            assert_eq!(decimal(false, x.as_words()), x.to_string());
        }
    });
}

#[test]
fn divisors() {
    for_sizes(&[(1000, 3), (200, 20), (8, 1200)], |rng, size| {
        let shared = if rng.bool() { up_to(rng, size / 2) } else { UBig::ONE };
        let (x, y) = (up_to(rng, size) * &shared, up_to(rng, size) * &shared);
        let y = if rng.u8(0..4) == 0 { &x + y } else { y };
        assert_eq!(gcd(&x, &y), (&x).gcd(&y));
        assert_eq!(gcd(&x, &UBig::ZERO), x);
    });
}

/// The pair is built from its quotients, some of them long, so its divisor is known.
#[test]
fn divisors_behind_long_quotients() {
    for_sizes(&[(3, 1400)], |rng, size| {
        let shared = up_to(rng, 200);
        let (mut x, mut y) = (shared.clone(), UBig::ZERO);
        while x.as_words().len() < size {
            let quotient = match rng.u32(0..400) {
                0 => up_to(rng, 150),
                1..200 => UBig::ONE,
                _ => UBig::from(rng.u64(..) >> rng.u32(0..64)),
            };
            (x, y) = (&x * quotient + y, x);
        }
        assert_eq!(gcd(&x, &y), shared);
    });
}

#[test]
fn roots() {
    for_sizes(&[(600, 3), (150, 40), (8, 600)], |rng, size| {
        let degree = [2, 2, 3, rng.usize(1..12), rng.usize(1..100 * size)][rng.usize(0..5)];
        let exact = (up_to(rng, size.div_ceil(degree)) >> if degree > 12 { 62 } else { 0 }).pow(degree);
        for x in [up_to(rng, size), exact.clone().max(UBig::ONE) - UBig::ONE, exact] {
            let (whole, rest) = root(&x, degree);
            assert_eq!(whole.pow(degree) + rest, x);
            assert!((whole + UBig::ONE).pow(degree) > x);
        }
    });
}

#[test]
fn modular_powers() {
    for_sizes(&[(300, 5), (20, 40), (3, 600)], |rng, size| {
        let modulus = up_to(rng, size).max(2u8.into());
        let exponent = up_to(rng, 3) % (UBig::ONE << rng.usize(0..=1000 / size));
        let base = [up_to(rng, size), &modulus - UBig::ONE, modulus.clone()][rng.usize(0..3)].clone();
        let expected = ConstDivisor::new(modulus.clone()).reduce(base.clone()).pow(&exponent).residue();
        assert_eq!(modular_power(&base, &exponent, &modulus), expected);
    });
}
