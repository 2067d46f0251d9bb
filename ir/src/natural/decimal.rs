//! The decimal digits of a number, found by splitting it at powers of ten.

use dashu_int::UBig;

use super::division::Divisor;
use super::words::trimmed;
use super::{Scratch, divide, exact_quotient, product, zeros};

/// A group is the digits that always fit a word.
const GROUP_DIGITS: usize = 19;
const GROUP: u64 = 10u64.pow(GROUP_DIGITS as u32);
/// Up to so many groups are taken off one by one.
const FEW_GROUPS: usize = 16;

pub fn decimal(is_negative: bool, x: &[u64]) -> String {
    // A group has more than 63 bits.
    let groups = x.len() + x.len() / 63 + 1;
    let mut digits = vec![b'0'; groups * GROUP_DIGITS];
    write_digits(&mut digits, x, &splits(groups));
    let start = digits.iter().position(|&digit| digit != b'0').unwrap_or(digits.len() - 1);
    [if is_negative { "-" } else { "" }, str::from_utf8(&digits[start..]).expect("they are digits")].concat()
}

/// Where a number of so many groups is split, the last split first: after how many, and the power of ten for that.
fn splits(groups: usize) -> Vec<(usize, UBig)> {
    let counts =
        std::iter::successors(Some(groups), |&count| (count > FEW_GROUPS).then(|| count.div_ceil(2)));
    let (mut splits, group) = (Vec::<(usize, UBig)>::new(), UBig::from(GROUP));
    for count in Vec::from_iter(counts.skip(1)).into_iter().rev() {
        let power = match splits.last() {
            None => super::power(&group, count),
            Some((half, root)) if 2 * half == count => product(root, root),
            Some((_, root)) => exact_quotient(product(root, root), &group),
        };
        splits.push((count, power));
    }
    splits
}

/// `digits` is zeros, in whole groups, and has room.
fn write_digits(digits: &mut [u8], x: &[u64], splits: &[(usize, UBig)]) {
    let x = trimmed(x);
    let Some(((count, power), smaller)) = splits.split_last() else { return write_groups(digits, x) };
    let (high, low) = digits.split_at_mut(digits.len().saturating_sub(count * GROUP_DIGITS));
    let power = power.as_words();
    if x.len() < power.len() {
        return write_digits(low, x, smaller);
    }
    // Nearly a third of the power's words are zeros, which leave those of `x` as they are.
    let skipped = power.iter().take_while(|&&word| word == 0).count();
    let mut space = zeros(2 * (x.len() + 1) - power.len());
    let (rest, quotient) = space.split_at_mut(x.len() + 1);
    rest[..x.len()].copy_from_slice(x);
    divide(quotient, &mut rest[skipped..], &power[skipped..]);
    write_digits(high, quotient, smaller);
    write_digits(low, &rest[..power.len()], smaller);
}

fn write_groups(digits: &mut [u8], x: &[u64]) {
    const DIVISOR: Divisor = Divisor::new(GROUP);
    let mut rest = Scratch::from_slice(x);
    for digits in digits.as_chunks_mut::<GROUP_DIGITS>().0.iter_mut().rev() {
        let mut group = 0;
        for word in rest.iter_mut().rev() {
            (*word, group) = DIVISOR.divide(group, *word);
        }
        if rest.last() == Some(&0) {
            rest.pop();
        }
        const EIGHT: u64 = 100_000_000;
        digits[..3].copy_from_slice(&eight_digits(group / EIGHT / EIGHT)[5..]);
        digits[3..11].copy_from_slice(&eight_digits(group / EIGHT % EIGHT));
        digits[11..].copy_from_slice(&eight_digits(group % EIGHT));
    }
}

/// Halves the digits three times, with all the parts side by side in one word.
fn eight_digits(value: u64) -> [u8; 8] {
    let fours = (value / 10_000) | (value % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    (tens | (twos - 10 * tens) << 8 | u64::from_le_bytes([b'0'; 8])).to_le_bytes()
}
