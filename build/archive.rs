//! The sections of a static library, and what the relocations in each refer to.

use std::collections::HashMap;

use object::read::archive::ArchiveFile;
use object::{File, Object, ObjectSection, ObjectSymbol, Relocation, RelocationTarget, SectionIndex, Symbol};

use crate::Result;

/// A section of one member.
pub(crate) type Place = (usize, SectionIndex);

pub(crate) struct Archive<'a> {
    pub members: Vec<File<'a>>,
    /// The member and the index of each global definition.
    globals: HashMap<&'a str, (usize, object::SymbolIndex, bool)>,
}

pub(crate) enum Target<'a, 'f> {
    Defined(Place, Symbol<'a, 'f>),
    /// The C library has it, or the unwinder.
    Outside(Symbol<'a, 'f>),
}

impl<'a> Archive<'a> {
    pub(crate) fn parse(bytes: &'a [u8]) -> Result<Archive<'a>> {
        let mut members = Vec::new();
        for member in ArchiveFile::parse(bytes)?.members() {
            // What is no object is the compiler's own data.
            members.extend(File::parse(member?.data(bytes)?));
        }
        let mut globals = HashMap::new();
        for (member, file) in members.iter().enumerate() {
            for symbol in
                file.symbols().filter(|symbol| symbol.is_global() && symbol.section_index().is_some())
            {
                let definition = (member, symbol.index(), symbol.is_weak());
                let known = globals.entry(symbol.name()?).or_insert(definition);
                if known.2 && !symbol.is_weak() {
                    *known = definition;
                }
            }
        }
        Ok(Archive { members, globals })
    }

    /// Sorted.
    pub(crate) fn names_with_prefix(&self, prefix: &str) -> Vec<&'a str> {
        let mut names: Vec<_> =
            self.globals.keys().copied().filter(|name| name.starts_with(prefix)).collect();
        names.sort_unstable();
        names
    }

    pub(crate) fn definition(&self, name: &str) -> Option<(Place, Symbol<'a, '_>)> {
        let &(member, index, _) = self.globals.get(name)?;
        let symbol = self.members[member].symbol_by_index(index).ok()?;
        Some(((member, symbol.section_index()?), symbol))
    }

    pub(crate) fn section(&self, (member, index): Place) -> Result<object::Section<'a, '_>> {
        Ok(self.members[member].section_by_index(index)?)
    }

    /// The sections of every member that `accepts` takes by their names.
    pub(crate) fn sections_named(&self, accepts: impl Fn(&str) -> bool) -> Vec<Place> {
        let mut places = Vec::new();
        for (member, file) in self.members.iter().enumerate() {
            let sections = file.sections().filter(|section| section.name().is_ok_and(&accepts));
            places.extend(sections.map(|section| (member, section.index())));
        }
        places
    }

    pub(crate) fn target(&self, member: usize, relocation: &Relocation) -> Result<Target<'a, '_>> {
        let RelocationTarget::Symbol(index) = relocation.target() else {
            return Err("a relocation of the runtime names no symbol".into());
        };
        let symbol = self.members[member].symbol_by_index(index)?;
        Ok(match symbol.section_index() {
            Some(section) if symbol.is_local() => Target::Defined((member, section), symbol),
            _ => match self.definition(symbol.name()?) {
                Some((place, symbol)) => Target::Defined(place, symbol),
                None => Target::Outside(symbol),
            },
        })
    }
}
