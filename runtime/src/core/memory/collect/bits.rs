//! One bit for each word of a region.

pub(crate) struct Bits(Vec<u64>);

const GROUP: usize = u64::BITS as usize;

impl Bits {
    /// There is always a clear bit after the last one.
    pub(crate) fn new(count: usize) -> Bits {
        Bits(vec![0; count / GROUP + 1])
    }

    #[inline(always)]
    pub(crate) fn contains(&self, index: usize) -> bool {
        self.0[index / GROUP] >> (index % GROUP) & 1 != 0
    }

    /// Sets a bit, and returns whether it was clear.
    #[inline(always)]
    pub(crate) fn insert(&mut self, index: usize) -> bool {
        let (group, bit) = (&mut self.0[index / GROUP], 1 << (index % GROUP));
        let was_clear = *group & bit == 0;
        *group |= bit;
        was_clear
    }

    #[inline]
    pub(crate) fn insert_range(&mut self, mut start: usize, end: usize) {
        while start < end {
            let count = (end - start).min(GROUP - start % GROUP);
            self.0[start / GROUP] |= u64::MAX >> (GROUP - count) << (start % GROUP);
            start += count;
        }
    }

    /// The first index from `start` on whose bit is `wanted`.
    #[inline(always)]
    fn find(&self, start: usize, wanted: bool) -> Option<usize> {
        let flip = if wanted { 0 } else { u64::MAX };
        let mut position = start / GROUP;
        let mut group = (self.0[position] ^ flip) & u64::MAX << (start % GROUP);
        while group == 0 {
            position += 1;
            group = self.0.get(position)? ^ flip;
        }
        Some(position * GROUP + group.trailing_zeros() as usize)
    }

    /// The stretches of set bits, in order.
    #[inline]
    pub(crate) fn runs(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = self.find(end, true)?;
            end = self.find(start, false)?;
            Some(start..end)
        })
    }

    pub(crate) fn ranked(self) -> RankedBits {
        let mut total = 0;
        let count_before = |group: &u64| {
            let before = total;
            total += group.count_ones() as usize;
            before
        };
        RankedBits { before: self.0.iter().map(count_before).collect(), bits: self }
    }
}

/// Bits that can be counted in constant time.
pub(crate) struct RankedBits {
    pub bits: Bits,
    before: Vec<usize>,
}

impl RankedBits {
    /// How many bits below `index` are set.
    #[inline(always)]
    pub(crate) fn rank(&self, index: usize) -> usize {
        let group = self.bits.0[index / GROUP];
        let within = if group == u64::MAX {
            index % GROUP
        } else {
            (group & !(u64::MAX << (index % GROUP))).count_ones() as usize
        };
        self.before[index / GROUP] + within
    }
}
