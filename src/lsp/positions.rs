//! Places as the protocol counts them: from zero, in UTF-16 code units, with lines that end in `\n`, `\r\n` or `\r`.

use lsp_types::{Position, Range};
use plc_frontend::syntax::Span;
use serde::{Deserialize, Serialize};

/// A range, in a form that is short to send: the line and the column of each end.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Serialize, Deserialize)]
pub(super) struct Extent(pub (u32, u32), pub (u32, u32));

impl Extent {
    /// A cursor just after a name is still on it.
    pub(super) fn touches(self, at: Position) -> bool {
        (self.0..=self.1).contains(&(at.line, at.character))
    }
}

impl From<Extent> for Range {
    fn from(Extent(start, end): Extent) -> Range {
        Range::new(Position::new(start.0, start.1), Position::new(end.0, end.1))
    }
}

/// For the text of a source, in which `\r\n` has already become `\n`.
pub(super) struct Lines {
    starts: Vec<usize>,
    /// After each character beyond ASCII: its end, and by how much bytes outnumber code units up to there.
    surpluses: Vec<(usize, usize)>,
}

impl Lines {
    pub(super) fn of(text: &str) -> Lines {
        let (mut lines, mut surplus) = (Lines { starts: vec![0], surpluses: Vec::new() }, 0);
        for (offset, character) in text.char_indices() {
            if matches!(character, '\n' | '\r') {
                lines.starts.push(offset + 1);
            } else if !character.is_ascii() {
                surplus += character.len_utf8() - character.len_utf16();
                lines.surpluses.push((offset + character.len_utf8(), surplus));
            }
        }
        lines
    }

    pub(super) fn extent(&self, span: Span) -> Extent {
        Extent(self.place(span.start), self.place(span.end))
    }

    pub(super) fn place(&self, offset: usize) -> (u32, u32) {
        let units = |offset: usize| {
            let before = &self.surpluses[..self.surpluses.partition_point(|&(end, _)| end <= offset)];
            offset - before.last().map_or(0, |&(_, surplus)| surplus)
        };
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        (line as u32, (units(offset) - units(self.starts[line])) as u32)
    }
}

/// The byte of a position in a text as the editor has it. One past the end of a line, or of the text, means that end.
pub(super) fn offset_of(text: &str, at: Position) -> usize {
    let mut rest = text;
    for _ in 0..at.line {
        let Some(end) = rest.find(['\n', '\r']) else { return text.len() };
        rest = &rest[end + if rest[end..].starts_with("\r\n") { 2 } else { 1 }..];
    }
    let mut units = 0;
    let is_past = |character: char| {
        units += character.len_utf16() as u32;
        units > at.character || matches!(character, '\n' | '\r')
    };
    text.len() - rest.len() + rest.find(is_past).unwrap_or(rest.len())
}
