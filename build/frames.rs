//! The records of `.eh_frame`, which say how to unwind through each function.
//!
//! A record is a 32-bit length and then an identifier. That is zero in a *common* record (a CIE).
//! In a function's own (an FDE) it is the distance back to its common one, and the function follows.

use std::collections::HashMap;

use object::{Object, ObjectSection, Relocation};

use crate::Result;
use crate::archive::{Archive, Place, Target};

pub(crate) const IDENTIFIER_OFFSET: usize = 4;

pub(crate) struct Record<'a> {
    pub member: usize,
    pub bytes: &'a [u8],
    /// By offset in the record.
    pub relocations: Vec<(u64, Relocation)>,
    /// For a function's record, the index of its common one.
    pub common: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Frames<'a> {
    pub records: Vec<Record<'a>>,
    /// The records of the functions in each section.
    pub by_section: HashMap<Place, Vec<usize>>,
}

impl<'a> Frames<'a> {
    pub(crate) fn of(archive: &Archive<'a>) -> Result<Frames<'a>> {
        let mut frames = Frames::default();
        for place in archive.sections_named(|name| name == ".eh_frame") {
            frames.add_section(archive, place)?;
        }
        Ok(frames)
    }

    fn add_section(&mut self, archive: &Archive<'a>, place: Place) -> Result<()> {
        let (member, section) = (place.0, archive.section(place)?);
        if !archive.members[member].is_little_endian() {
            return Err("the runtime can be built only for a little-endian target".into());
        }
        let bytes = section.data()?;
        let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
        let mut relocations: Vec<_> = section.relocations().collect();
        relocations.sort_by_key(|&(offset, _)| offset);
        let (mut relocations, mut indexes, mut start) =
            (relocations.into_iter().peekable(), HashMap::new(), 0);
        while let (Some(length @ 1..), Some(identifier)) = (word(start), word(start + IDENTIFIER_OFFSET)) {
            let end = start + IDENTIFIER_OFFSET + length;
            let own = std::iter::from_fn(|| relocations.next_if(|&(offset, _)| offset < end as u64));
            let own: Vec<_> = own.map(|(offset, relocation)| (offset - start as u64, relocation)).collect();
            let common = (identifier != 0).then(|| indexes[&(start + IDENTIFIER_OFFSET - identifier)]);
            if let (Some(_), Some((_, function))) = (common, own.first())
                && let Target::Defined(function, _) = archive.target(member, function)?
            {
                self.by_section.entry(function).or_default().push(self.records.len());
            }
            indexes.insert(start, self.records.len());
            self.records.push(Record { member, bytes: &bytes[start..end], relocations: own, common });
            start = end;
        }
        Ok(())
    }

    /// The records that unwinding through the functions of a section needs.
    pub(crate) fn needed_by(&self, place: Place) -> impl Iterator<Item = usize> {
        let own = self.by_section.get(&place).into_iter().flatten();
        own.flat_map(|&index| self.records[index].common.into_iter().chain([index]))
    }
}
