//! References to characters and to the entities that a document declares.

use rustc_hash::FxHashMap;

pub(super) const MAX_NESTING: usize = 16;
/// Entities may add this many bytes to a document, and ten more for each of its own.
const FREE_BYTES: usize = 1 << 20;

const PREDEFINED: [(&str, char); 5] = [("lt", '<'), ("gt", '>'), ("amp", '&'), ("apos", '\''), ("quot", '"')];

pub(super) enum Part<'t> {
    Text(&'t str),
    Character(char),
    Entity(&'t str),
}

/// Takes the first part from `text`.
pub(super) fn next_part<'t>(text: &mut &'t str) -> Result<Option<Part<'t>>, String> {
    let Some(reference) = text.strip_prefix('&') else {
        let (plain, rest) = text.split_at(text.find('&').unwrap_or(text.len()));
        *text = rest;
        return Ok((!plain.is_empty()).then_some(Part::Text(plain)));
    };
    let end = reference.find([';', '&', ' ', '\n']).filter(|&end| reference[end..].starts_with(';'));
    let name = &reference[..end.ok_or("& starts no reference")?];
    *text = &reference[name.len() + 1..];
    let Some(number) = name.strip_prefix('#') else {
        let predefined = PREDEFINED.iter().find(|entry| entry.0 == name);
        return Ok(Some(predefined.map_or(Part::Entity(name), |entry| Part::Character(entry.1))));
    };
    let code =
        number.strip_prefix('x').map_or_else(|| number.parse(), |digits| u32::from_str_radix(digits, 16));
    let character = code.ok().and_then(char::from_u32).filter(|&character| character != '\0');
    Ok(Some(Part::Character(character.ok_or_else(|| format!("&{name}; is no character"))?)))
}

pub(super) struct Entities {
    /// `None` for one that lies outside the document.
    declared: FxHashMap<String, Option<String>>,
    bytes_left: usize,
}

impl Entities {
    pub(super) fn for_document(text: &str) -> Entities {
        Entities { declared: FxHashMap::default(), bytes_left: FREE_BYTES + 10 * text.len() }
    }

    /// The first declaration of a name counts. Numeric references in it are replaced at once.
    pub(super) fn declare(&mut self, name: &str, value: Option<&str>) -> Result<(), String> {
        let (mut rest, mut replacement) = (value.unwrap_or_default(), String::new());
        while let Some(at) = rest.find("&#") {
            replacement += &rest[..at];
            rest = &rest[at..];
            if let Some(Part::Character(character)) = next_part(&mut rest)? {
                replacement.push(character);
            }
        }
        self.declared.entry(name.to_owned()).or_insert(value.map(|_| replacement + rest));
        Ok(())
    }

    pub(super) fn replacement(&mut self, name: &str, nesting: usize) -> Result<String, String> {
        let text = match self.declared.get(name) {
            None => return Err(format!("entity \"{name}\" does not exist")),
            Some(None) => return Err(format!("entity \"{name}\" lies outside the document")),
            Some(Some(text)) => text,
        };
        let left = self.bytes_left.checked_sub(text.len() + 1).filter(|_| nesting < MAX_NESTING);
        self.bytes_left = left.ok_or_else(|| format!("entity \"{name}\" expands too far"))?;
        Ok(text.clone())
    }

    pub(super) fn push_attribute(
        &mut self,
        mut text: &str,
        nesting: usize,
        value: &mut String,
    ) -> Result<(), String> {
        while let Some(part) = next_part(&mut text)? {
            match part {
                Part::Text(plain) => {
                    value.extend(plain.chars().map(|c| if matches!(c, '\n' | '\t') { ' ' } else { c }))
                }
                Part::Character(character) => value.push(character),
                Part::Entity(name) => {
                    let replacement = self.replacement(name, nesting)?;
                    self.push_attribute(&replacement, nesting + 1, value)?;
                }
            }
        }
        Ok(())
    }
}
