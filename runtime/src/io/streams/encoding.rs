//! Characters to bytes and back.

use plc_frontend::source::windows_character;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Encoding {
    Utf8,
    Octet,
    Ascii,
    Latin1,
    Utf16Be,
    Utf16Le,
}

/// The first name of each encoding is the one that is reported.
const NAMES: &[(&str, Encoding)] = &[
    ("utf8", Encoding::Utf8),
    ("octet", Encoding::Octet),
    ("ascii", Encoding::Ascii),
    ("iso_latin_1", Encoding::Latin1),
    ("utf16be", Encoding::Utf16Be),
    ("utf16le", Encoding::Utf16Le),
    ("text", Encoding::Utf8),
    ("default", Encoding::Utf8),
    ("UTF-8", Encoding::Utf8),
    ("utf-8", Encoding::Utf8),
    ("ISO-8859-1", Encoding::Latin1),
    ("unicode_be", Encoding::Utf16Be),
    ("unicode_le", Encoding::Utf16Le),
];

/// A character and its width in bytes.
pub(crate) type Decoded = (char, usize);

impl Encoding {
    pub fn named(name: &str) -> Option<Encoding> {
        NAMES.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].0
    }

    /// Empty for an encoding that has no mark.
    pub fn byte_order_mark(self) -> &'static [u8] {
        match self {
            Encoding::Utf8 => b"\xef\xbb\xbf",
            Encoding::Utf16Be => b"\xfe\xff",
            Encoding::Utf16Le => b"\xff\xfe",
            _ => b"",
        }
    }

    /// Whether a byte below 128 always stands for itself.
    #[inline]
    pub fn extends_ascii(self) -> bool {
        !matches!(self, Encoding::Utf16Be | Encoding::Utf16Le)
    }

    /// The highest character that has bytes in this encoding.
    pub fn widest(self) -> char {
        match self {
            Encoding::Ascii => '\x7f',
            Encoding::Octet | Encoding::Latin1 => '\u{ff}',
            Encoding::Utf8 | Encoding::Utf16Be | Encoding::Utf16Le => char::MAX,
        }
    }

    /// Appends `character`, or returns false if this encoding has no bytes for it.
    pub fn encode(self, character: char, bytes: &mut Vec<u8>) -> bool {
        match self {
            Encoding::Utf8 => bytes.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
            Encoding::Ascii if !character.is_ascii() => return false,
            Encoding::Ascii | Encoding::Octet | Encoding::Latin1 => match u8::try_from(character) {
                Ok(byte) => bytes.push(byte),
                Err(_) => return false,
            },
            Encoding::Utf16Be | Encoding::Utf16Le => {
                for &mut unit in character.encode_utf16(&mut [0; 2]) {
                    let big_endian = self == Encoding::Utf16Be;
                    bytes.extend(if big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() });
                }
            }
        }
        true
    }

    /// The character that starts `bytes`, or `None` if more bytes are needed to tell.
    ///
    /// A byte that is not valid UTF-8 is read as Windows-1252, which is what such files mostly are.
    pub fn decode(self, bytes: &[u8]) -> Option<Decoded> {
        let as_latin1 = (char::from(*bytes.first()?), 1);
        match self {
            Encoding::Octet | Encoding::Ascii | Encoding::Latin1 => Some(as_latin1),
            Encoding::Utf8 => {
                let width = (bytes[0].leading_ones() as usize).clamp(1, 4).min(bytes.len());
                match str::from_utf8(&bytes[..width]) {
                    Ok(text) => text.chars().next().map(|character| (character, width)),
                    Err(error) => error.error_len().map(|_| (windows_character(bytes[0]), 1)),
                }
            }
            Encoding::Utf16Be => decode_utf16(bytes, u16::from_be_bytes),
            Encoding::Utf16Le => decode_utf16(bytes, u16::from_le_bytes),
        }
    }

    pub fn decode_all(self, mut bytes: &[u8]) -> String {
        let mut text = String::with_capacity(bytes.len());
        while let Some((character, width)) = self.decode(bytes).or_else(|| self.decode_truncated(bytes)) {
            text.push(character);
            bytes = &bytes[width..];
        }
        text
    }

    /// The character for `bytes` that the end of the stream cut short.
    pub fn decode_truncated(self, bytes: &[u8]) -> Option<Decoded> {
        let first = char::from(*bytes.first()?);
        Some(if self.extends_ascii() { (first, 1) } else { (char::REPLACEMENT_CHARACTER, bytes.len()) })
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<Decoded> {
    let pairs = bytes.as_chunks().0;
    if (0xd800..0xdc00).contains(&unit(*pairs.first()?)) && pairs.len() < 2 {
        return None;
    }
    let decoded = char::decode_utf16(pairs.iter().copied().map(unit)).next()?;
    Some(decoded.map_or((char::REPLACEMENT_CHARACTER, 2), |character| (character, 2 * character.len_utf16())))
}
