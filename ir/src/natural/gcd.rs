//! Greatest common divisors. For long numbers, the steps that [`lehmer`](super::lehmer) describes are
//! found from the top bits by recursion, and applied with fast products.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::division::remainder_by_word;
use super::lehmer::Pair;
use super::{of_words, product, quotient_and_remainder};

/// Up to so many bits, Lehmer's method alone is quicker: for a divisor, and for the steps of a part.
const LEHMER_GCD_BITS: usize = 64 * 500;
const LEHMER_STEPS_BITS: usize = 64 * 120;

type Steps = [[UBig; 2]; 2];

const NONE: Steps = [[UBig::ONE, UBig::ZERO], [UBig::ZERO, UBig::ONE]];

/// Stein's binary method, after one division for words of unlike size.
#[inline]
pub fn word_gcd(x: u64, y: u64) -> u64 {
    let (mut x, large) = (x.min(y), x.max(y));
    let Some(mut y) = large.checked_rem(x).filter(|&rest| rest != 0) else {
        return if x == 0 { large } else { x };
    };
    let twos = (x | y).trailing_zeros();
    (x, y) = (x >> x.trailing_zeros(), y >> y.trailing_zeros());
    while x != y {
        (x, y) = (x.min(y), x.abs_diff(y) >> x.wrapping_sub(y).trailing_zeros());
    }
    x << twos
}

pub fn gcd(x: &UBig, y: &UBig) -> UBig {
    if let Some(divisor) = with_short(x, y).or_else(|| with_short(y, x)) {
        return divisor;
    }
    let mut pair = [x.clone(), y.clone()];
    loop {
        let [shorter, longer] = bit_lengths(&pair);
        if shorter > LEHMER_GCD_BITS {
            if reduce_by_top(&mut pair, longer / 2).is_some() {
                continue;
            }
        } else if longer - shorter < 32 {
            let mut words = Pair::new(pair[0].as_words(), pair[1].as_words());
            while words.reduce(0).is_some() {}
            pair = words.parts().map(of_words);
        }
        pair.sort_unstable();
        if let Some(divisor) = with_short(&pair[1], &pair[0]) {
            return divisor;
        }
        pair[1] = quotient_and_remainder(&pair[1], &pair[0]).1;
    }
}

/// The divisor, if `y` has at most one word.
fn with_short(x: &UBig, y: &UBig) -> Option<UBig> {
    match *y.as_words() {
        [] => Some(x.clone()),
        [1] => Some(UBig::ONE),
        [word] if let [own] = *x.as_words() => Some(word_gcd(own, word).into()),
        [word] => Some(word_gcd(remainder_by_word(x.as_words(), word), word).into()),
        _ => None,
    }
}

/// The smaller first.
fn bit_lengths([x, y]: &[UBig; 2]) -> [usize; 2] {
    [x.bit_len().min(y.bit_len()), x.bit_len().max(y.bit_len())]
}

/// Takes the steps that its top `bits` bits show, if there are any. That takes off at most half as many.
fn reduce_by_top(pair: &mut [UBig; 2], bits: usize) -> Option<Steps> {
    let dropped = bit_lengths(pair)[1] - bits;
    let [(x_low, x_top), (y_low, y_top)] = pair.clone().map(|each| each.split_bits(dropped));
    let mut top = [x_top, y_top];
    let steps = halve(&mut top, bits.div_ceil(2) + 1);
    if steps == NONE {
        return None;
    }
    let ([x, y], [[a, b], [c, d]]) = (top, &steps);
    *pair = [
        (x << dropped) + product(&x_low, d) - product(&y_low, b),
        (y << dropped) + product(&y_low, a) - product(&x_low, c),
    ];
    Some(steps)
}

/// Takes most of the steps that keep both numbers from going below `2^floor`, which is about their square root.
fn halve(pair: &mut [UBig; 2], floor: usize) -> Steps {
    let [shorter, longer] = bit_lengths(pair);
    if shorter <= floor {
        return NONE;
    }
    let (mut steps, excess) = (NONE, longer - floor);
    // The last few are left to the caller, who finds them together with others.
    while let Some(left) =
        bit_lengths(pair)[1].checked_sub(floor).filter(|&left| left > (excess / 8).max(128))
    {
        let more = match longer {
            ..=LEHMER_STEPS_BITS => by_lehmer(pair, floor),
            _ => reduce_by_top(pair, excess.min(2 * left)),
        };
        let Some(more) = more.or_else(|| by_division(pair, floor)) else { break };
        steps = if steps == NONE { more } else { steps.map(|row| followed(&row, &more)) };
    }
    steps
}

fn followed([x, y]: &[UBig; 2], [[a, b], [c, d]]: &Steps) -> [UBig; 2] {
    [product(x, a) + product(y, c), product(x, b) + product(y, d)]
}

fn by_lehmer(pair: &mut [UBig; 2], floor: usize) -> Option<Steps> {
    let mut words = Pair::new(pair[0].as_words(), pair[1].as_words());
    let mut rows = words.reduce(floor)?.map(|[x, y]| Pair::new(&[x], &[y]));
    while let Some(steps) = words.reduce(floor) {
        rows.iter_mut().for_each(|row| row.follow(steps));
    }
    *pair = words.parts().map(of_words);
    Some(rows.map(|row| row.parts().map(of_words)))
}

/// One step, whose quotient may be long.
fn by_division(pair: &mut [UBig; 2], floor: usize) -> Option<Steps> {
    let larger = usize::from(pair[0] < pair[1]);
    let (quotient, rest) = quotient_and_remainder(&pair[larger], &pair[1 - larger]);
    (rest.bit_len() > floor).then(|| {
        let mut steps = NONE;
        (pair[larger], steps[larger][1 - larger]) = (rest, quotient);
        steps
    })
}
