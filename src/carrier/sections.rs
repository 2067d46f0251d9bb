//! Finds a section of an ELF file, and adds one. A section, unlike mere trailing bytes, survives `strip`.

use std::io;
use std::ops::Range;

use object::elf::{FileHeader64, SHT_PROGBITS, SectionHeader64};
use object::read::elf::{FileHeader, SectionHeader};
use object::{LittleEndian, ReadRef, pod};

type Header = FileHeader64<LittleEndian>;

/// The place in the file.
pub(super) fn find<'a>(file: impl ReadRef<'a>, name: &str) -> io::Result<Range<u64>> {
    let table = Header::parse(file)
        .and_then(|header| header.sections(LittleEndian, file))
        .map_err(io::Error::other)?;
    let found = table.section_by_name(LittleEndian, name.as_bytes());
    let (start, length) = found
        .and_then(|(_, section)| section.file_range(LittleEndian))
        .ok_or_else(|| io::Error::other(format!("it has no section {name}")))?;
    Ok(start..start.saturating_add(length))
}

/// Appends the contents, then the names of all sections, then the table of them.
pub(super) fn append(file: &mut Vec<u8>, name: &str, contents: &[u8]) -> io::Result<()> {
    let endian = LittleEndian;
    let read = || -> object::Result<_> {
        let header = *Header::parse(&file[..])?;
        let table = header.section_headers(endian, &file[..])?.to_vec();
        let index = header.section_strings_index(endian, &file[..])?.0;
        let names = table[index].data(endian, &file[..])?.to_vec();
        Ok((header, table, index, names))
    };
    let (mut header, mut table, names_index, mut names) = read().map_err(io::Error::other)?;
    let mut add = |bytes: &[u8]| {
        file.resize(file.len().next_multiple_of(8), 0);
        file.extend_from_slice(bytes);
        (file.len() - bytes.len()) as u64
    };

    // The first entry of a table is all zeros.
    let mut section: SectionHeader64<LittleEndian> = table[0];
    section.sh_name.set(endian, names.len() as u32);
    section.sh_type.set(endian, SHT_PROGBITS);
    section.sh_addralign.set(endian, 1);
    section.sh_size.set(endian, contents.len() as u64);
    section.sh_offset.set(endian, add(contents));
    table.push(section);
    names.extend(name.bytes().chain([0]));
    table[names_index].sh_size.set(endian, names.len() as u64);
    table[names_index].sh_offset.set(endian, add(&names));
    header.e_shnum.set(endian, table.len() as u16);
    header.e_shoff.set(endian, add(pod::bytes_of_slice(&table)));
    file[..size_of::<Header>()].copy_from_slice(pod::bytes_of(&header));
    Ok(())
}
