//! Cyclic products of long numbers, by number-theoretic transforms in vectors of four floats.
//!
//! Each word is a coefficient. The product is found modulo three primes of 49 bits, and put together by
//! Garner's method. A fused multiply-add gives the exact low half of a product, so every value is an exact
//! integer. Values are signed and only partly reduced; the comments bound them in multiples of the prime.

use std::arch::x86_64::*;

type Vector = __m256d;

/// The shorter factor must have fewer words than this, or a coefficient may exceed the primes' product.
pub(super) const MAX_WORDS: usize = 1 << 18;

/// Each is one more than a multiple of 2^ORDER_BITS, and comes with a number that is no square modulo it.
const PRIMES: [(u64, u64); 3] = [(0x1_ffff_fb00_0001, 5), (0x1_ffff_e600_0001, 5), (0x1_ffff_d800_0001, 3)];
const ORDER_BITS: usize = 24;

/// Adding it rounds to a whole number. Its low bits then hold that number.
const ROUNDING: f64 = (3u64 << 51) as f64;

const fn power(base: u64, exponent: u64, prime: u64) -> u64 {
    if exponent == 0 {
        return 1;
    }
    let rest = power((base as u128 * base as u128 % prime as u128) as u64, exponent / 2, prime);
    if exponent % 2 == 1 { (rest as u128 * base as u128 % prime as u128) as u64 } else { rest }
}

/// The residue that is nearest to zero.
const fn balanced(residue: u64, prime: u64) -> f64 {
    if residue > prime / 2 { residue as f64 - prime as f64 } else { residue as f64 }
}

const fn inverse(of: usize, modulo: usize) -> f64 {
    let prime = PRIMES[modulo].0;
    balanced(power(PRIMES[of].0, prime - 2, prime), prime)
}

/// For each prime, at index `k`, a root of unity of order 2^k. Each is the square of the next.
const ROOTS: [[f64; ORDER_BITS + 1]; 3] = {
    let (mut roots, mut index) = ([[0.0; ORDER_BITS + 1]; 3], 0);
    while index < 3 * (ORDER_BITS + 1) {
        let ((prime, base), bits) = (PRIMES[index % 3], index / 3);
        roots[index % 3][bits] = balanced(power(base, (prime - 1) >> bits, prime), prime);
        index += 1;
    }
    roots
};

/// Proof that the processor has the instructions.
#[derive(Clone, Copy)]
pub(super) struct Transform(());

impl Transform {
    pub(super) fn new() -> Option<Transform> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Transform(()))
    }

    /// Writes the first words of the cyclic product of this length, and returns what is carried out of them.
    /// The length is a power of two from 64 on, and no slice is longer.
    pub(super) fn multiply(self, out: &mut [u64], x: &[u64], y: &[u64], length: usize) -> [u64; 2] {
        // SAFETY: the processor has the instructions.
        unsafe { cyclic_product(out, x, y, length / 4) }
    }
}

#[derive(Clone, Copy)]
struct Field {
    prime: Vector,
    reciprocal: Vector,
}

/// Methods that are always inlined cannot ask for instructions themselves.
macro_rules! arithmetic {
    ($field:expr, $reduce:ident, $times:ident) => {
        let Field { prime, reciprocal } = $field;
        let rounding = _mm256_set1_pd(ROUNDING);
        // The result is within 1/2.
        macro_rules! $reduce {
            ($x:expr) => {{
                let x = $x;
                _mm256_fnmadd_pd(_mm256_sub_pd(_mm256_fmadd_pd(x, reciprocal, rounding), rounding), prime, x)
            }};
        }
        // For factors within `a` and `b`, with `ab < 4`, the result is within `1/2 + ab/8`.
        macro_rules! $times {
            ($x:expr, $y:expr) => {{
                let (x, y) = ($x, $y);
                let high = _mm256_mul_pd(x, y);
                _mm256_add_pd($reduce!(high), _mm256_fmsub_pd(x, y, high))
            }};
        }
    };
}

/// Two levels of the forward transform. Values within 2 stay so.
macro_rules! split {
    ($reduce:ident, $times:ident, $values:expr, $roots:expr) => {{
        let ([x0, x1, x2, x3], [outer, left, right]) = ($values, $roots);
        let (x0, x2, x3) = ($reduce!(x0), $times!(x2, outer), $times!(x3, outer));
        let (y0, y2) = (_mm256_add_pd(x0, x2), _mm256_sub_pd(x0, x2));
        let (y1, y3) = ($times!(_mm256_add_pd(x1, x3), left), $times!(_mm256_sub_pd(x1, x3), right));
        [_mm256_add_pd(y0, y1), _mm256_sub_pd(y0, y1), _mm256_add_pd(y2, y3), _mm256_sub_pd(y2, y3)]
    }};
}

/// The transpose of that. Values within 4/3 stay so.
macro_rules! merge {
    ($reduce:ident, $times:ident, $values:expr, $roots:expr) => {{
        let ([x0, x1, x2, x3], [outer, left, right]) = ($values, $roots);
        let (y0, y2) = (_mm256_add_pd(x0, x1), _mm256_add_pd(x2, x3));
        let (y1, y3) = ($times!(_mm256_sub_pd(x0, x1), left), $times!(_mm256_sub_pd(x2, x3), right));
        let (z2, z3) = ($times!(_mm256_sub_pd(y0, y2), outer), $times!(_mm256_sub_pd(y1, y3), outer));
        [$reduce!(_mm256_add_pd(y0, y2)), _mm256_add_pd(y1, y3), z2, z3]
    }};
}

fn lanes(vectors: &[Vector]) -> &[f64] {
    // SAFETY: a vector is four floats.
    unsafe { std::slice::from_raw_parts(vectors.as_ptr().cast(), 4 * vectors.len()) }
}

#[inline]
#[target_feature(enable = "avx2,fma")]
fn transposed([a, b, c, d]: [Vector; 4]) -> [Vector; 4] {
    let (evens, odds) = (
        [_mm256_unpacklo_pd(a, b), _mm256_unpacklo_pd(c, d)],
        [_mm256_unpackhi_pd(a, b), _mm256_unpackhi_pd(c, d)],
    );
    [
        _mm256_permute2f128_pd::<0x20>(evens[0], evens[1]),
        _mm256_permute2f128_pd::<0x20>(odds[0], odds[1]),
        _mm256_permute2f128_pd::<0x31>(evens[0], evens[1]),
        _mm256_permute2f128_pd::<0x31>(odds[0], odds[1]),
    ]
}

/// The roots with which each block splits: those of block `k` square to that of block `k / 2`, or to its negation.
#[target_feature(enable = "avx2,fma")]
fn fill_roots(roots: &mut Vec<Vector>, field: Field, orders: &[f64], count: usize) {
    arithmetic!(field, reduce, times);
    let first = times!(
        _mm256_setr_pd(1.0, orders[2], 1.0, orders[2]),
        _mm256_setr_pd(1.0, 1.0, orders[3], orders[3])
    );
    roots.clear();
    roots.push(reduce!(first));
    while roots.len() < count {
        let (known, step) = (roots.len(), _mm256_set1_pd(orders[roots.len().ilog2() as usize + 4]));
        roots.extend_from_within(..);
        for root in &mut roots[known..] {
            *root = reduce!(times!(*root, step));
        }
    }
}

/// Transforms a block of a power of four vectors, or with `MERGES` applies the transpose.
#[target_feature(enable = "avx2,fma")]
fn transform<const MERGES: bool>(values: &mut [Vector], block: usize, roots: &[Vector], field: Field) {
    arithmetic!(field, reduce, times);
    let singles = lanes(roots);
    macro_rules! roots_of {
        ($block:expr) => {{
            let (outer, left, right) = (singles[$block], singles[2 * $block], singles[2 * $block + 1]);
            [_mm256_set1_pd(outer), _mm256_set1_pd(left), _mm256_set1_pd(right)]
        }};
    }
    if values.len() <= 4 {
        return finish::<MERGES>(values, block, roots, field);
    }
    let quarter = values.len() / 4;
    macro_rules! quarters {
        () => {
            if quarter == 4 {
                finish::<MERGES>(values, 4 * block, roots, field);
            } else {
                for (index, part) in values.chunks_exact_mut(quarter).enumerate() {
                    transform::<MERGES>(part, 4 * block + index, roots, field);
                }
            }
        };
    }
    if MERGES {
        quarters!();
    }
    let (own, (low, high)) = (roots_of!(block), values.split_at_mut(2 * quarter));
    let ((a, b), (c, d)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
    let (b, d, mut at) = (&mut b[..quarter], &mut d[..quarter], 0);
    while at < quarter {
        let given = [a[at], b[at], c[at], d[at]];
        [a[at], b[at], c[at], d[at]] =
            if MERGES { merge!(reduce, times, given, own) } else { split!(reduce, times, given, own) };
        at += 1;
    }
    if !MERGES {
        quarters!();
    }
}

/// The last four levels, for blocks of four vectors. Two of them lie within a vector, so the block is left transposed.
#[target_feature(enable = "avx2,fma")]
fn finish<const MERGES: bool>(values: &mut [Vector], first: usize, roots: &[Vector], field: Field) {
    arithmetic!(field, reduce, times);
    let singles = lanes(roots);
    for (block, values) in (first..).zip(values.as_chunks_mut::<4>().0) {
        let (outer, left, right) = (singles[block], singles[2 * block], singles[2 * block + 1]);
        let across = [_mm256_set1_pd(outer), _mm256_set1_pd(left), _mm256_set1_pd(right)];
        let (low, high) = (roots[2 * block], roots[2 * block + 1]);
        let lefts = _mm256_permute4x64_pd::<0xd8>(_mm256_unpacklo_pd(low, high));
        let within = [roots[block], lefts, _mm256_permute4x64_pd::<0xd8>(_mm256_unpackhi_pd(low, high))];
        *values = match MERGES {
            true => merge!(reduce, times, transposed(merge!(reduce, times, *values, within)), across),
            false => split!(reduce, times, transposed(split!(reduce, times, *values, across)), within),
        };
    }
}

/// A level whose root is one. It is its own transpose.
#[target_feature(enable = "avx2,fma")]
fn fold(values: &mut [Vector]) {
    let (low, high) = values.split_at_mut(values.len() / 2);
    for (low, high) in low.iter_mut().zip(high) {
        (*low, *high) = (_mm256_add_pd(*low, *high), _mm256_sub_pd(*low, *high));
    }
}

/// Appends the transform of `words`, in `count` vectors.
#[target_feature(enable = "avx2,fma")]
fn push_transformed(all: &mut Vec<Vector>, words: &[u64], count: usize, roots: &[Vector], field: Field) {
    arithmetic!(field, reduce, times);
    let (start, (whole, rest), mut last) = (all.len(), words.as_chunks::<4>(), [0; 4]);
    last[..rest.len()].copy_from_slice(rest);
    let (offset, high_unit) = (_mm256_set1_pd((1u64 << 52) as f64), _mm256_set1_pd((1u64 << 32) as f64));
    for &[a, b, c, d] in whole.iter().chain((!rest.is_empty()).then_some(&last)) {
        // Each half of a word becomes the low bits of a float.
        let (words, exponent) =
            (_mm256_setr_epi64x(a as i64, b as i64, c as i64, d as i64), _mm256_castpd_si256(offset));
        let low = _mm256_castsi256_pd(_mm256_blend_epi32::<0xaa>(words, exponent));
        let high = _mm256_castsi256_pd(_mm256_or_si256(_mm256_srli_epi64::<32>(words), exponent));
        all.push(_mm256_add_pd(times!(_mm256_sub_pd(high, offset), high_unit), _mm256_sub_pd(low, offset)));
    }
    all.resize(start + count, _mm256_setzero_pd());
    let (values, blocks) = (&mut all[start..], 1 + count.ilog2() as usize % 2);
    if blocks == 2 {
        fold(values);
    }
    for (block, values) in values.chunks_exact_mut(count / blocks).enumerate() {
        transform::<false>(values, block, roots, field);
    }
}

#[target_feature(enable = "avx2,fma")]
fn cyclic_product(out: &mut [u64], x: &[u64], y: &[u64], count: usize) -> [u64; 2] {
    let field = |prime: f64| Field { prime: _mm256_set1_pd(prime), reciprocal: _mm256_set1_pd(1.0 / prime) };
    let fields = [field(PRIMES[0].0 as f64), field(PRIMES[1].0 as f64), field(PRIMES[2].0 as f64)];
    let (mut all, mut roots) = (Vec::with_capacity(4 * count), Vec::with_capacity(count / 2));
    for (index, field) in fields.into_iter().enumerate() {
        arithmetic!(field, reduce, times);
        fill_roots(&mut roots, field, &ROOTS[index], count / 2);
        push_transformed(&mut all, x, count, &roots, field);
        if std::ptr::eq(x, y) {
            all.extend_from_within(index * count..);
        } else {
            push_transformed(&mut all, y, count, &roots, field);
        }
        // This is the inverse of the length, by which the two transforms multiply.
        let scale = _mm256_set1_pd(-(((PRIMES[index].0 - 1) / (4 * count as u64)) as f64));
        let (values, others) = all[index * count..].split_at_mut(count);
        for (value, other) in values.iter_mut().zip(others) {
            *value = times!(*value, times!(*other, scale));
        }
        let blocks = 1 + count.ilog2() as usize % 2;
        for (block, values) in values.chunks_exact_mut(count / blocks).enumerate() {
            transform::<true>(values, block, &roots, field);
        }
        if blocks == 2 {
            fold(values);
        }
        all.truncate((index + 1) * count);
    }
    to_mixed_radix(&mut all, fields);
    carry_into(out, lanes(&all))
}

/// `(x - known) * inverse`, from zero up to the prime. The difference is within 4.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn digit(x: Vector, known: Vector, inverse: f64, field: Field) -> Vector {
    arithmetic!(field, reduce, times);
    let residue = times!(_mm256_sub_pd(x, known), _mm256_set1_pd(inverse));
    _mm256_add_pd(
        residue,
        _mm256_and_pd(field.prime, _mm256_cmp_pd::<_CMP_LT_OQ>(residue, _mm256_setzero_pd())),
    )
}

/// Replaces the three residues of each coefficient by its digits, with the primes as the radixes.
#[target_feature(enable = "avx2,fma")]
fn to_mixed_radix(all: &mut [Vector], fields: [Field; 3]) {
    let (first, rest) = all.split_at_mut(all.len() / 3);
    let (second, third) = rest.split_at_mut(first.len());
    for ((first, second), third) in first.iter_mut().zip(second).zip(third) {
        *first = digit(*first, _mm256_setzero_pd(), 1.0, fields[0]);
        *second = digit(*second, *first, const { inverse(0, 1) }, fields[1]);
        *third = digit(
            digit(*third, *first, const { inverse(0, 2) }, fields[2]),
            *second,
            const { inverse(1, 2) },
            fields[2],
        );
    }
}

/// Going back by the transpose, in place of the inverse, has left coefficient `i` at place `-i`.
fn carry_into(out: &mut [u64], digits: &[f64]) -> [u64; 2] {
    let (length, mut carry) = (digits.len() / 3, 0u128);
    for (index, out) in out.iter_mut().enumerate() {
        let at = index.wrapping_neg() & (length - 1);
        let digit = |radix: usize| (digits[radix * length + at] + ROUNDING).to_bits() - ROUNDING.to_bits();
        let (upper_low, upper_high) = digit(2).carrying_mul(PRIMES[1].0, digit(1));
        let (low, middle) = upper_low.carrying_mul_add(PRIMES[0].0, digit(0), carry as u64);
        (*out, carry) =
            (low, u128::from(upper_high) * u128::from(PRIMES[0].0) + u128::from(middle) + (carry >> 64));
    }
    [carry as u64, (carry >> 64) as u64]
}
