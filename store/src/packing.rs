//! Packs words by leaving out their zero bytes. The library's clauses are in every executable and
//! mostly unused, and this more than halves them.

/// Each word becomes a byte that marks its other bytes that are not zero, and then those.
pub(super) fn pack(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::with_capacity(bytes.len() / 2);
    for word in bytes.chunks(size_of::<u64>()) {
        packed.push(word.iter().rev().fold(0, |marks, byte| marks << 1 | u8::from(*byte != 0)));
        packed.extend(word.iter().filter(|byte| **byte != 0));
    }
    packed
}

pub(super) fn unpack(packed: &[u8]) -> Vec<u64> {
    let mut words = Vec::with_capacity(packed.len() / 2);
    let mut bytes = packed.iter().copied();
    while let Some(marks) = bytes.next() {
        let byte = |index: usize| if marks >> index & 1 == 1 { bytes.next().unwrap_or(0) } else { 0 };
        words.push(u64::from_ne_bytes(std::array::from_fn(byte)));
    }
    words
}
