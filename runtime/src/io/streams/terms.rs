//! Reading a term from a stream.

use std::io;

use plc_frontend::read::{self, CharSource, ReadResult, ReadTerm};

use super::{Position, Reader, StreamId};
use crate::core::error::Result;
use crate::core::text::Syntax;
use crate::io::Io;

/// A term read from a stream, and the text that was taken for it.
pub(crate) struct StreamTerm {
    pub read: Option<ReadTerm>,
    pub before: Position,
    offset: u64,
    pub text: String,
}

impl StreamTerm {
    /// The position and the byte offset of the term's first token.
    pub(crate) fn start(&self) -> (Position, u64) {
        let skipped = self.read.as_ref().map_or(self.text.len(), |read| read.span.start);
        (self.position_at(skipped), self.offset + skipped as u64)
    }

    fn position_at(&self, offset: usize) -> Position {
        let mut position = self.before;
        position.advance_over(&self.text.as_bytes()[..offset.min(self.text.len())]);
        position
    }
}

struct StreamSource<'a> {
    reader: Reader<'a>,
    taken: String,
    max_bytes: usize,
    /// Whether any character may stand for a full stop.
    converts: bool,
    failure: Option<io::Error>,
}

impl CharSource for StreamSource<'_> {
    fn take_run(&mut self, text: &mut String) {
        if !self.converts {
            let run = self.reader.take_ascii_before(b'.');
            text.push_str(run);
            self.taken.push_str(run);
        }
    }

    fn peek(&mut self) -> Option<char> {
        if self.taken.len() > self.max_bytes {
            self.failure = Some(io::ErrorKind::OutOfMemory.into());
            return None;
        }
        self.reader.peek_char().map_err(|error| self.failure = Some(error)).ok()?
    }

    fn advance(&mut self) {
        // The character was just peeked, so it is in the buffer and reading it cannot fail.
        if let Ok(Some(character)) = self.reader.get_char() {
            self.taken.push(character);
        }
    }
}

impl Io {
    /// The next term of an input stream. After a syntax error the stream is past the full stop.
    pub(crate) fn read_stream_term(&mut self, id: StreamId, syntax: Option<&Syntax>) -> Result<StreamTerm> {
        self.prepare_to_read(id)?;
        let max_bytes = self.max_passing_bytes();
        let Some(reader) = self.streams.reader(id) else {
            return Err(self.stream_error("read", id, &io::ErrorKind::Unsupported.into()));
        };
        let (before, offset) = (reader.input.position, reader.input.offset());
        let (ops, flags) = syntax
            .map_or((&self.core.program.ops, &self.core.flags.syntax), |syntax| (&syntax.ops, &syntax.flags));
        let converts = flags.char_conversion && !flags.conversions.is_empty();
        let mut source =
            StreamSource { reader, taken: String::with_capacity(128), max_bytes, converts, failure: None };
        let outcome: ReadResult =
            read::read_term(&mut source, &mut self.core.heap, &mut self.core.program.atoms, ops, flags);
        source.reader.input.is_past_end = matches!(outcome, Ok(None));
        let StreamSource { taken: text, failure, .. } = source;
        self.watch_atoms();
        if let Some(error) = failure {
            return Err(self.stream_error("read", id, &error));
        }
        let taken = StreamTerm { read: None, before, offset, text };
        match outcome {
            Ok(read) => Ok(StreamTerm { read, ..taken }),
            Err(error) => {
                let place = self.stream_place(id, taken.position_at(error.span.start));
                Err(self.syntax_error(&error, place))
            }
        }
    }
}
