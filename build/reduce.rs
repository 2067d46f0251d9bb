//! Reduces the runtime's archive to one object, with few sections and only what programs can reach.
//!
//! A linker's time goes by the number of sections, and Rust makes one for each function. So they
//! are merged, in groups by the exports that reach them. A program's link then drops the groups of
//! the extensions that it does not refer to. No linker offers that grouping.

use std::collections::{BTreeSet, HashMap};

use object::write::{self, SectionId, SymbolId, SymbolSection};
use object::{
    BinaryFormat, Object, ObjectSection, ObjectSymbol, Relocation, RelocationKind, SectionKind, Symbol,
    SymbolFlags, SymbolKind, SymbolScope,
};

use crate::archive::{Archive, Place, Target};
use crate::frames::{Frames, IDENTIFIER_OFFSET};
use crate::{Result, symboliser};

const MAIN: &str = "plc_main";
const EXTENSION_PREFIX: &str = "plc_extension_";
/// Every other name with this prefix is a function of the C interface.
const PREFIX: &str = "plc_";

/// Symbols that a program refers to together.
struct Export<'a> {
    names: Vec<&'a str>,
    scope: SymbolScope,
}

/// [`MAIN`], each extension, and the C interface, which alone is seen from outside a shared library.
fn exports<'a>(archive: &Archive<'a>) -> Vec<Export<'a>> {
    let others = archive.names_with_prefix(PREFIX).into_iter().filter(|&name| name != MAIN);
    let (extensions, interface): (Vec<_>, _) = others.partition(|name| name.starts_with(EXTENSION_PREFIX));
    let hidden = |name| Export { names: vec![name], scope: SymbolScope::Linkage };
    let interface = Export { names: interface, scope: SymbolScope::Dynamic };
    [MAIN].into_iter().chain(extensions).map(hidden).chain([interface]).collect()
}

/// The exports that reach a section, as bits. What the first, [`MAIN`], reaches has only its bit.
type Group = u64;
const MAIN_GROUP: Group = 1;

/// The first that a section's name starts with is what it is merged into.
const CLASSES: [(&str, SectionKind); 9] = [
    (".text.unlikely", SectionKind::Text),
    (".text", SectionKind::Text),
    (".rodata", SectionKind::ReadOnlyData),
    (".gcc_except_table", SectionKind::ReadOnlyData),
    (".data.rel.ro", SectionKind::ReadOnlyDataWithRel),
    (".data", SectionKind::Data),
    (".bss", SectionKind::UninitializedData),
    (".tdata", SectionKind::Tls),
    (".tbss", SectionKind::UninitializedTls),
];

/// Sections that get other code, which refers to nothing and needs no record for the unwinder.
type Replacements = HashMap<Place, &'static [u8]>;

pub(crate) fn reduce(archive: &[u8], is_final: bool) -> Result<Vec<u8>> {
    let archive = Archive::parse(archive)?;
    let frames = Frames::of(&archive)?;
    let exports = exports(&archive);
    let replacements = if is_final { symboliser::replacements(&archive) } else { Replacements::new() };
    let groups = group_sections(&archive, &frames, &exports, &replacements)?;
    let mut places: Vec<Place> = groups.keys().copied().collect();
    places.sort_unstable_by_key(|&(member, index)| (member, index.0));

    let first = archive.members.first().ok_or("the runtime's archive is empty")?;
    let object = write::Object::new(BinaryFormat::Elf, first.architecture(), first.endianness());
    let (sections, positions, symbols) = Default::default();
    let mut output =
        Output { archive: &archive, replacements: &replacements, object, sections, positions, symbols };
    for &place in &places {
        output.copy_section(place, groups[&place])?;
    }
    for export in exports {
        for name in export.names {
            let (place, symbol) = archive.definition(name).ok_or("an export has no definition")?;
            output.define(place, &symbol, export.scope)?;
        }
    }
    places.retain(|place| !replacements.contains_key(place));
    for &place in &places {
        let (section, start) = output.positions[&place];
        for (offset, relocation) in archive.section(place)?.relocations() {
            output.copy_relocation(place.0, &relocation, section, start + offset)?;
        }
    }
    output.copy_frames(&frames, places.iter().flat_map(|&place| frames.needed_by(place)).collect())?;
    output.name_functions()?;
    output.object.add_section(Vec::new(), b".note.GNU-stack".to_vec(), SectionKind::Other);
    Ok(output.object.write()?)
}

fn group_sections(
    archive: &Archive,
    frames: &Frames,
    exports: &[Export],
    replacements: &Replacements,
) -> Result<HashMap<Place, Group>> {
    let mut groups = HashMap::<Place, Group>::new();
    for (position, export) in exports.iter().enumerate() {
        let bit = MAIN_GROUP.checked_shl(position as u32).ok_or("the runtime has too many extensions")?;
        let mut pending = Vec::new();
        for name in &export.names {
            pending.push(archive.definition(name).ok_or_else(|| format!("the runtime lacks {name}"))?.0);
        }
        if bit == MAIN_GROUP {
            pending.extend(archive.sections_named(|name| name.starts_with(".init_array")));
        }
        while let Some(place) = pending.pop() {
            let group = groups.entry(place).or_default();
            if *group & (bit | MAIN_GROUP) != 0 {
                continue;
            }
            *group |= bit;
            if replacements.contains_key(&place) {
                continue;
            }
            let mut follow = |member, relocation: &Relocation| {
                if let Target::Defined(target, _) = archive.target(member, relocation)? {
                    pending.push(target);
                }
                Result::Ok(())
            };
            archive
                .section(place)?
                .relocations()
                .try_for_each(|(_, relocation)| follow(place.0, &relocation))?;
            for record in frames.needed_by(place).map(|index| &frames.records[index]) {
                record
                    .relocations
                    .iter()
                    .try_for_each(|(_, relocation)| follow(record.member, relocation))?;
            }
        }
    }
    Ok(groups)
}

struct Output<'a, 'f> {
    archive: &'f Archive<'a>,
    replacements: &'f Replacements,
    object: write::Object<'static>,
    sections: HashMap<String, SectionId>,
    /// Where each section of the archive has gone.
    positions: HashMap<Place, (SectionId, u64)>,
    /// By the place and the name of a definition, or by the name alone of what is outside.
    symbols: HashMap<(Option<Place>, &'a str), SymbolId>,
}

impl<'a> Output<'a, '_> {
    fn copy_section(&mut self, place: Place, group: Group) -> Result<()> {
        let section = self.archive.section(place)?;
        let name = section.name()?;
        let (name, kind, flags) = match CLASSES.iter().find(|class| name.starts_with(class.0)) {
            Some((class, kind)) => (format!("{class}.plc{group}"), *kind, object::SectionFlags::None),
            None => (name.to_owned(), section.kind(), section.flags()),
        };
        let id = *self.sections.entry(name).or_insert_with_key(|name| {
            let id = self.object.add_section(Vec::new(), name.clone().into_bytes(), kind);
            self.object.section_mut(id).flags = flags;
            id
        });
        let start = if kind.is_bss() {
            self.object.append_section_bss(id, section.size(), section.align().max(1))
        } else {
            let data = self.replacements.get(&place).copied().unwrap_or(section.data()?);
            self.object.append_section_data(id, data, section.align().max(1))
        };
        self.positions.insert(place, (id, start));
        Ok(())
    }

    fn define(&mut self, place: Place, symbol: &Symbol<'a, '_>, scope: SymbolScope) -> Result<SymbolId> {
        let (name, (section, start)) = (symbol.name()?, self.positions[&place]);
        Ok(*self.symbols.entry((Some(place), name)).or_insert_with(|| {
            self.object.add_symbol(write::Symbol {
                name: name.into(),
                value: start + symbol.address(),
                size: self.replacements.get(&place).map_or(symbol.size(), |code| code.len() as u64),
                kind: if symbol.kind() == SymbolKind::Unknown { SymbolKind::Label } else { symbol.kind() },
                scope,
                weak: false,
                section: SymbolSection::Section(section),
                flags: SymbolFlags::None,
            })
        }))
    }

    fn import(&mut self, symbol: &Symbol<'a, '_>) -> Result<SymbolId> {
        let name = symbol.name()?;
        let id = *self.symbols.entry((None, name)).or_insert_with(|| {
            self.object.add_symbol(write::Symbol {
                name: name.into(),
                value: 0,
                size: 0,
                kind: symbol.kind(),
                scope: SymbolScope::Dynamic,
                weak: true,
                section: SymbolSection::Undefined,
                flags: SymbolFlags::None,
            })
        });
        self.object.symbol_mut(id).weak &= symbol.is_weak();
        Ok(id)
    }

    fn copy_relocation(
        &mut self,
        member: usize,
        old: &Relocation,
        section: SectionId,
        offset: u64,
    ) -> Result<()> {
        use RelocationKind::{Absolute, PltRelative, Relative};
        // Other kinds, such as those through the table of global offsets, need a symbol of their own.
        let is_plain = matches!(old.kind(), Absolute | Relative | PltRelative);
        let (symbol, distance) = match self.archive.target(member, old)? {
            Target::Outside(symbol) => (self.import(&symbol)?, 0),
            Target::Defined(place, symbol) if is_plain || symbol.kind() == SymbolKind::Section => {
                let (section, start) = self.positions[&place];
                (self.object.section_symbol(section), start + symbol.address())
            }
            Target::Defined(place, symbol) => (self.define(place, &symbol, SymbolScope::Compilation)?, 0),
        };
        let addend = old.addend() + distance as i64;
        Ok(self
            .object
            .add_relocation(section, write::Relocation { offset, symbol, addend, flags: old.flags() })?)
    }

    /// A common record has a lower index than those that refer to it.
    fn copy_frames(&mut self, frames: &Frames, indexes: BTreeSet<usize>) -> Result<()> {
        let section = self.object.section_id(write::StandardSection::EhFrame);
        let (mut bytes, mut starts) = (Vec::new(), HashMap::new());
        for &index in &indexes {
            let (record, start) = (&frames.records[index], bytes.len());
            starts.insert(index, start);
            bytes.extend_from_slice(record.bytes);
            if let Some(common) = record.common {
                let distance = u32::try_from(start + IDENTIFIER_OFFSET - starts[&common])?.to_le_bytes();
                bytes[start + IDENTIFIER_OFFSET..][..distance.len()].copy_from_slice(&distance);
            }
        }
        self.object.set_section_data(section, bytes, 8);
        for index in indexes {
            let record = &frames.records[index];
            for (offset, relocation) in &record.relocations {
                self.copy_relocation(record.member, relocation, section, starts[&index] as u64 + offset)?;
            }
        }
        Ok(())
    }

    fn name_functions(&mut self) -> Result<()> {
        for (member, file) in self.archive.members.iter().enumerate() {
            for symbol in file.symbols().filter(|symbol| symbol.kind() == SymbolKind::Text) {
                let place = symbol.section_index().map(|index| (member, index));
                if let Some(place) = place.filter(|place| self.positions.contains_key(place)) {
                    self.define(place, &symbol, SymbolScope::Compilation)?;
                }
            }
        }
        Ok(())
    }
}
