//! From the bytes of a source file to its text.

/// The encodings that `encoding/1` can choose between. The wide ones show in a file's first bytes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Encoding {
    Utf8,
    Latin1,
    /// UTF-16 or UTF-32.
    Wide,
}

impl Encoding {
    pub fn from_name(name: &str) -> Option<Encoding> {
        match name.to_ascii_lowercase().replace(['-', '_'], "").as_str() {
            "utf8" | "text" | "ascii" | "default" => Some(Encoding::Utf8),
            "isolatin1" | "latin1" | "iso88591" | "octet" => Some(Encoding::Latin1),
            "utf16" | "utf16le" | "utf16be" | "unicodele" | "unicodebe" => Some(Encoding::Wide),
            _ => None,
        }
    }
}

pub(super) struct Decoded {
    pub text: String,
    pub encoding: Encoding,
    /// The offset in `text` of the first character that was not valid in the expected encoding.
    pub first_invalid: Option<usize>,
}

/// Follows a byte-order mark; otherwise tries UTF-8, and falls back on Latin-1.
pub(super) fn decode(mut bytes: Vec<u8>) -> Decoded {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (units, odd_byte) = bytes.as_chunks();
        let characters = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
        wide(characters.chain(odd_byte.first().map(|_| None)))
    };
    let utf32 = |bytes: &[u8], unit: fn([u8; 4]) -> u32| {
        wide(bytes.chunks(4).map(|chunk| char::from_u32(unit(chunk.try_into().ok()?))))
    };
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ref rest @ ..] | ref rest @ [1..=0x7f, 0, 0, 0, ..] => {
            return utf32(rest, u32::from_le_bytes);
        }
        [0, 0, 0xfe, 0xff, ref rest @ ..] | ref rest @ [0, 0, 0, 1..=0x7f, ..] => {
            return utf32(rest, u32::from_be_bytes);
        }
        [0xff, 0xfe, ref rest @ ..] | ref rest @ [1..=0x7f, 0, ..] => return utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, ref rest @ ..] | ref rest @ [0, 1..=0x7f, ..] => return utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => drop(bytes.drain(..3)),
        _ => {}
    }
    match String::from_utf8(bytes) {
        Ok(text) => {
            Decoded { text: with_plain_newlines(text), encoding: Encoding::Utf8, first_invalid: None }
        }
        Err(error) => {
            let as_latin1 = |bytes| with_plain_newlines(latin1(bytes));
            let valid = as_latin1(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
            Decoded {
                text: as_latin1(error.as_bytes()),
                encoding: Encoding::Latin1,
                first_invalid: Some(valid.len()),
            }
        }
    }
}

fn wide(characters: impl Iterator<Item = Option<char>>) -> Decoded {
    let mut is_valid = true;
    let characters = characters.inspect(|character| is_valid &= character.is_some());
    let text =
        with_plain_newlines(characters.map(|found| found.unwrap_or(char::REPLACEMENT_CHARACTER)).collect());
    let first_invalid = if is_valid { None } else { text.find(char::REPLACEMENT_CHARACTER) };
    Decoded { text, encoding: Encoding::Wide, first_invalid }
}

/// Latin-1 has only control codes from 0x80 to 0x9f. Files that use them mean Windows' characters.
const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The character of a byte in Windows-1252.
pub fn windows_character(byte: u8) -> char {
    let special = byte.checked_sub(0x80).and_then(|index| WINDOWS.chars().nth(index.into()));
    special.unwrap_or(char::from(byte))
}

pub(super) fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(windows_character).collect()
}

/// Reads as UTF-8 the bytes that were read as Latin-1. What is no UTF-8 stays as it was.
pub(super) fn latin1_as_utf8(text: &str) -> String {
    let byte = |character: char| {
        let windows = || WINDOWS.chars().position(|known| known == character).map(|index| 0x80 + index as u8);
        u8::try_from(character).ok().or_else(windows).unwrap_or(b'?')
    };
    let bytes: Vec<u8> = text.chars().map(byte).collect();
    bytes.utf8_chunks().map(|chunk| chunk.valid().to_owned() + &latin1(chunk.invalid())).collect()
}

pub(super) fn with_plain_newlines(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    // A lone carriage return ends a line only in a file that has no other line ending.
    if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") }
}
