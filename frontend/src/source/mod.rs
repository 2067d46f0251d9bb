//! Source files: their text, and places in it.

mod decode;

use std::sync::OnceLock;

pub use decode::{Encoding, windows_character};

use crate::diagnostic::{Diagnostic, Location};
use crate::syntax::Span;

/// A quoted line shows this many characters on either side of the place.
const CONTEXT_CHARACTERS: usize = 100;

pub struct Source {
    name: String,
    text: String,
    encoding: Encoding,
    first_invalid: Option<usize>,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// `name` is what messages call the source.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Source {
        let decode::Decoded { text, encoding, first_invalid } = decode::decode(bytes);
        Source { name: name.to_owned(), text, encoding, first_invalid, line_starts: OnceLock::new() }
    }

    pub fn from_text(name: &str, text: String) -> Source {
        let text = decode::with_plain_newlines(text);
        Source {
            name: name.to_owned(),
            text,
            encoding: Encoding::Utf8,
            first_invalid: None,
            line_starts: OnceLock::new(),
        }
    }

    /// For the text of a file that an editor has decoded, which `encoding/1` then leaves as it is.
    pub fn from_decoded(name: &str, text: String) -> Source {
        Source { encoding: Encoding::Wide, ..Source::from_text(name, text) }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text, in which every line ends with `\n` alone.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where the program starts: after a `#!` line, if there is one.
    pub fn start(&self) -> usize {
        if self.text.starts_with("#!") { self.text.find('\n').unwrap_or(self.text.len()) } else { 0 }
    }

    /// The source as it reads once `encoding` is declared at `offset`. Earlier offsets keep their meaning.
    pub fn with_encoding(&self, encoding: Encoding, offset: usize) -> Source {
        let (before, after) = self.text.split_at(offset);
        let mut source =
            Source { line_starts: OnceLock::new(), name: self.name.clone(), text: before.into(), ..*self };
        match (self.encoding, encoding) {
            (Encoding::Utf8, Encoding::Latin1) => source.text.push_str(&decode::latin1(after.as_bytes())),
            (Encoding::Latin1, Encoding::Utf8) if self.first_invalid.is_none() => {
                source.text.push_str(&decode::latin1_as_utf8(after));
                source.encoding = encoding;
            }
            _ => source.text.push_str(after),
        }
        if self.encoding != Encoding::Wide && encoding == Encoding::Latin1 {
            (source.encoding, source.first_invalid) = (encoding, None);
        }
        source
    }

    /// What to say if the bytes were not valid in their encoding.
    pub fn encoding_problem(&self) -> Option<Diagnostic> {
        let place = self.locate(Span::at(self.first_invalid?));
        Some(match self.encoding {
            Encoding::Wide => {
                Diagnostic::error("encoding", "this file is not valid UTF-16 or UTF-32").at(place)
            }
            _ => Diagnostic::warning("encoding", "this file is not valid UTF-8, so it is read as Latin-1")
                .at(place)
                .with_help("save it as UTF-8, or start it with `:- encoding(iso_latin_1).`"),
        })
    }

    /// The line of a byte, counted from one.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The offset of the first character of a line that is not layout.
    pub fn start_of_line(&self, line: usize) -> usize {
        let start = self.line_starts().get(line.saturating_sub(1)).copied().unwrap_or(self.text.len());
        self.text.len() - self.text[start..].trim_start_matches([' ', '\t']).len()
    }

    pub fn locate(&self, span: Span) -> Location {
        let line = self.line(span.start);
        let before = &self.text[self.line_starts()[line - 1]..span.start];
        let after = || self.text[span.start..].chars().take_while(|&character| character != '\n');
        let column = before.chars().count() + 1;
        let shown = before.char_indices().rev().nth(CONTEXT_CHARACTERS).map_or(0, |(offset, _)| offset);
        Location {
            file: self.name.clone(),
            line,
            column,
            length: self.text[span.start..span.end]
                .chars()
                .take_while(|&character| character != '\n')
                .count(),
            text_before: before[shown..].to_owned(),
            text_from: after().take(CONTEXT_CHARACTERS).collect(),
        }
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let after_newlines = self.text.match_indices('\n').map(|(offset, _)| offset + 1);
            std::iter::once(0).chain(after_newlines).collect()
        })
    }
}
