//! Sorting more keys than fit in memory.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

use plc_runtime::above_standard;

use crate::format::Key;

const BUFFER_BYTES: usize = 1 << 16;

/// A temporary file that is written once and then read once.
pub(crate) struct Spool(BufWriter<File>);

impl Spool {
    pub(crate) fn new() -> io::Result<Spool> {
        Ok(Spool(BufWriter::with_capacity(BUFFER_BYTES, above_standard(tempfile::tempfile()?)?)))
    }

    #[inline]
    pub(crate) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    pub(crate) fn into_reader(self) -> io::Result<BufReader<File>> {
        let mut file = self.0.into_inner()?;
        file.rewind()?;
        Ok(BufReader::with_capacity(BUFFER_BYTES, file))
    }
}

/// The next `N` bytes, or `None` at the end.
#[inline]
pub(crate) fn read_array<const N: usize>(reader: &mut BufReader<File>) -> io::Result<Option<[u8; N]>> {
    if reader.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let mut bytes = [0; N];
    reader.read_exact(&mut bytes).map(|()| Some(bytes))
}

pub(crate) struct Sorter {
    run_length: usize,
    keys: Vec<Key>,
    runs: Vec<BufReader<File>>,
}

impl Sorter {
    /// Holds at most `run_length` keys in memory.
    pub(crate) fn new(run_length: usize) -> Sorter {
        Sorter { run_length, keys: Vec::new(), runs: Vec::new() }
    }

    #[inline]
    pub(crate) fn push(&mut self, key: Key) -> io::Result<()> {
        self.keys.push(key);
        if self.keys.len() == self.run_length { self.spill() } else { Ok(()) }
    }

    fn spill(&mut self) -> io::Result<()> {
        self.keys.sort_unstable();
        let mut run = Spool::new()?;
        self.keys.drain(..).try_for_each(|key| run.write(&key.to_le_bytes()))?;
        self.runs.push(run.into_reader()?);
        Ok(())
    }

    pub(crate) fn into_sorted(mut self) -> io::Result<impl Iterator<Item = io::Result<Key>>> {
        self.spill()?;
        let mut runs = self.runs;
        let mut fronts = BinaryHeap::new();
        for (number, run) in runs.iter_mut().enumerate() {
            fronts.extend(read_array(run)?.map(|bytes| Reverse((Key::from_le_bytes(bytes), number))));
        }
        Ok(std::iter::from_fn(move || {
            let mut front = fronts.peek_mut()?;
            let Reverse((key, number)) = *front;
            Some(read_array(&mut runs[number]).map(|next| {
                match next {
                    Some(bytes) => front.0.0 = Key::from_le_bytes(bytes),
                    None => _ = std::collections::binary_heap::PeekMut::pop(front),
                }
                key
            }))
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_merge_into_one_order() {
        let mut sorter = Sorter::new(7);
        (0..100).for_each(|number| sorter.push(number * 37 % 100).unwrap());
        let sorted: Vec<Key> = sorter.into_sorted().unwrap().map(Result::unwrap).collect();
        assert_eq!(sorted, (0..100).collect::<Vec<_>>());
    }
}
