//! The reader and the writer, with the engine's operators and flags.

use std::io;

use plc_frontend::read::{self, CharSource, ReadResult, ReadTerm, SyntaxError};
use plc_frontend::write::{WriteOptions, write_term};
use plc_ir::{Term, View, atom, functor};

use super::Syntax;
use crate::error::{Exception, Result};
use crate::machine::Machine;
use crate::streams::{Position, Reader, StreamId};
use crate::terms::try_for_each_subterm;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// As `write/1`.
    Plain,
    /// As `writeq/1`.
    Quoted,
    /// As `write_canonical/1`.
    Canonical,
    /// Quoted and abbreviated, for a message.
    Brief,
}

/// A term read from a stream, and the text that was taken for it.
pub struct StreamTerm {
    pub read: Option<ReadTerm>,
    before: Position,
    offset: u64,
    text: String,
}

impl StreamTerm {
    /// The position and the byte offset of the term's first token.
    pub fn start(&self) -> (Position, u64) {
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
    failure: Option<io::Error>,
}

impl CharSource for StreamSource<'_> {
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

impl Machine {
    /// `options`, in the engine's dialect.
    #[inline]
    pub fn write_options(&self, options: WriteOptions) -> WriteOptions {
        let (variable_base, max_bytes) = (self.heap.base() as usize, self.max_passing_bytes());
        WriteOptions { iso: self.flags.iso, variable_base, max_bytes, ..options }
    }

    #[inline]
    pub fn push_term(&self, term: Term, style: Style, out: &mut String) {
        let options = match style {
            Style::Plain => WriteOptions::plain(),
            Style::Quoted => WriteOptions::quoted(),
            Style::Canonical => WriteOptions::canonical(),
            Style::Brief => WriteOptions { max_depth: 12, max_nodes: 1000, ..WriteOptions::quoted() },
        };
        write_term(out, term, &self.atoms, &self.ops, &self.write_options(options));
    }

    /// Whether `print/1` has a hook to ask. Without one it is `writeq/1`.
    pub fn has_portray(&mut self) -> bool {
        if self.loader.is_compiling() {
            self.look_for_hook_ahead(atom!("user"), functor!("portray", 1));
        }
        self.find_predicate(atom!("user"), functor!("portray", 1)).is_some()
    }

    pub fn term_text(&self, term: Term, style: Style) -> String {
        let mut text = String::new();
        self.push_term(term, style, &mut text);
        text
    }

    /// The text of `write_canonical/1`, which outside strict mode names variables `A`, `B` and `_`.
    pub fn push_canonical(&mut self, term: Term, widest_encoded: char, out: &mut String) {
        let mut options = WriteOptions {
            widest_encoded,
            unicode_escapes: false,
            ..self.write_options(WriteOptions::canonical())
        };
        if !self.flags.iso {
            options.widest_bare = '\u{ff}';
            let mut counts = rustc_hash::FxHashMap::<Term, usize>::default();
            _ = try_for_each_subterm::<()>(term, |subterm| {
                if let View::Var(variable) = subterm.view() {
                    *counts.entry(variable).or_default() += 1;
                }
                std::ops::ControlFlow::Continue(())
            });
            let mut names =
                (0..).map(|number: usize| match (char::from(b'A' + (number % 26) as u8), number / 26) {
                    (letter, 0) => letter.to_string(),
                    (letter, round) => format!("{letter}{round}"),
                });
            for variable in crate::terms::variables(term) {
                let name = (counts.get(&variable) != Some(&1)).then(|| names.next()).flatten();
                options.variable_names.push((variable, self.atoms.intern(name.as_deref().unwrap_or("_"))));
            }
        }
        write_term(out, term, &self.atoms, &self.ops, &options);
    }

    /// The number that `text` spells, perhaps after layout.
    #[inline]
    pub fn want_number_text(&mut self, text: &str) -> Result<Term> {
        if let Some(small) = plain_integer(text).filter(|_| !text.starts_with('+')) {
            return Ok(small);
        }
        read::parse_number(text, &mut self.heap, &mut self.atoms, self.flags.iso)
            .map_err(|error| self.error("syntax_error", &[error.kind.name()], &[]))
    }

    /// The number that `text` spells, with nothing before it.
    #[inline]
    pub fn exact_number(&mut self, text: &str) -> Option<Term> {
        plain_integer(text).or_else(|| {
            let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
            unsigned.starts_with(|first: char| first.is_ascii_digit()).then_some(())?;
            read::parse_number(text, &mut self.heap, &mut self.atoms, self.flags.iso).ok()
        })
    }

    /// The first term of `text`, or `None` if it holds none. `syntax` replaces that of `user`.
    pub fn parse_text(&mut self, text: &str, syntax: Option<&Syntax>) -> Result<Option<ReadTerm>> {
        let (ops, flags) =
            syntax.map_or((&self.ops, &self.flags.syntax), |syntax| (&syntax.ops, &syntax.flags));
        read::parse_term(text, &mut self.heap, &mut self.atoms, ops, flags).map_err(|error| {
            let before = text.char_indices().take_while(|entry| entry.0 < error.span.start).count();
            let place = [self.heap.string(text), Term::small(before as i64)];
            let place = self.compound("string", &place);
            self.syntax_error(&error, place)
        })
    }

    /// The next term of an input stream. After a syntax error the stream is past the full stop.
    pub fn read_stream_term(&mut self, id: StreamId, syntax: Option<&Syntax>) -> Result<StreamTerm> {
        self.prepare_to_read(id)?;
        let max_bytes = self.max_passing_bytes();
        let Some(reader) = self.streams.reader(id) else {
            return Err(self.stream_error("read", id, &io::ErrorKind::Unsupported.into()));
        };
        let (before, offset) = (reader.input.position, reader.input.offset());
        let mut source = StreamSource { reader, taken: String::with_capacity(128), max_bytes, failure: None };
        let (ops, flags) =
            syntax.map_or((&self.ops, &self.flags.syntax), |syntax| (&syntax.ops, &syntax.flags));
        let outcome: ReadResult = read::read_term(&mut source, &mut self.heap, &mut self.atoms, ops, flags);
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

    fn syntax_error(&mut self, error: &SyntaxError, place: Term) -> Exception {
        let cause = self.atom(error.kind.name());
        let formal = self.compound("syntax_error", &[cause]);
        Exception::Ball(self.compound("error", &[formal, place]))
    }
}

/// The common case of a short decimal integer, without the lexer.
#[inline]
fn plain_integer(text: &str) -> Option<Term> {
    Term::try_small(text.parse().ok()?)
}
