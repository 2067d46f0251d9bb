//! The reader of standard syntax. Nothing in it recurses, so terms may nest to any depth.

mod cursor;
mod dicts;
mod error;
mod explain;
mod lexer;
mod number;
mod outline;
mod parser;
mod positions;
mod quoted;

use plc_ir::{Atom, AtomTable, Functor, Heap, Term, atom};

pub use cursor::CharSource;
pub use error::{ErrorKind, SyntaxError};
pub use outline::{Node, Outline, Shape};
pub use positions::{Layout, layout_of};

use crate::ops::OpTable;
use crate::syntax::{Span, SyntaxFlags};
use cursor::Cursor;
use lexer::{Kind, Lexer, Token};
use parser::{Parser, Stacks};

/// A named variable of a term that was read. `_` is not one.
#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub name: Atom,
    pub term: Term,
    pub occurrences: usize,
    /// Its first occurrence.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct ReadTerm {
    pub term: Term,
    /// In order of first occurrence.
    pub variables: Vec<Variable>,
    /// From the first token to the end of the full stop.
    pub span: Span,
    /// Whether it has functional notation, such as `Dict.key`.
    pub has_dots: bool,
    /// Whether it has a term that [`Reader::taking_quasi_quotations`] describes.
    pub has_quotations: bool,
}

impl ReadTerm {
    pub fn singletons(&self) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(|variable| variable.occurrences == 1)
    }
}

/// `None` is the end of the input. After an error the input stands past the next full stop.
pub type ReadResult = Result<Option<ReadTerm>, SyntaxError>;

/// Reads one term, and its full stop, from a stream. It may have [quasi quotations](Reader::taking_quasi_quotations).
pub fn read_term(
    source: &mut dyn CharSource,
    heap: &mut Heap,
    atoms: &mut AtomTable,
    ops: &OpTable,
    flags: &SyntaxFlags,
) -> ReadResult {
    Reader::over(Cursor::of_source(source)).taking_quasi_quotations().read(heap, atoms, ops, flags)
}

/// Reads the first term of `text`, which may end without a full stop.
pub fn parse_term(
    text: &str,
    heap: &mut Heap,
    atoms: &mut AtomTable,
    ops: &OpTable,
    flags: &SyntaxFlags,
) -> ReadResult {
    Reader::new(text, 0).needing_no_full_stop().read(heap, atoms, ops, flags)
}

/// Reads the whole of `text` as a number, as `number_codes/2` does: layout may come before it.
pub fn parse_number(
    text: &str,
    heap: &mut Heap,
    atoms: &mut AtomTable,
    iso: bool,
) -> Result<Term, SyntaxError> {
    let flags = SyntaxFlags::new(iso);
    let mut cursor = Cursor::of_text(text, 0);
    let mut lexer = Lexer::new(&mut cursor, heap, atoms, &flags);
    if iso {
        lexer.skip_layout();
    } else {
        lexer.cursor.skip_while(crate::syntax::is_layout);
    }
    let is_negative = lexer.cursor.eat('-');
    if !is_negative && !iso {
        lexer.cursor.eat('+');
    } else if is_negative && iso && lexer.peek() != Some('/') {
        lexer.skip_layout();
    }
    let number = lexer.peek().is_some_and(|first| first.is_ascii_digit()).then(|| lexer.number());
    let is_whole = lexer.peek().is_none();
    match (number, lexer.error) {
        (Some(number), None) if is_whole => {
            Ok(if is_negative { number::negate(number, heap) } else { number })
        }
        (_, Some(error)) if error.kind == ErrorKind::FloatOverflow => Err(error),
        _ => Err(SyntaxError::new(ErrorKind::IllegalNumber, Span { start: cursor.offset, end: text.len() })),
    }
}

/// Reads the terms of a text one after another.
pub struct Reader<'a> {
    cursor: Cursor<'a>,
    tokens: Vec<Token>,
    stacks: Stacks,
    needs_full_stop: bool,
    takes_quotations: bool,
}

impl<'a> Reader<'a> {
    /// A reader that starts at byte `offset`. Spans count from the start of `text`.
    pub fn new(text: &'a str, offset: usize) -> Reader<'a> {
        Reader::over(Cursor::of_text(text, offset))
    }

    fn over(cursor: Cursor<'a>) -> Reader<'a> {
        Reader {
            cursor,
            tokens: Vec::new(),
            stacks: Stacks::default(),
            needs_full_stop: true,
            takes_quotations: false,
        }
    }

    /// Outside strict mode, reads `{|Syntax||Text|}` as `'$quasi_quotation'(Syntax, "Text")`.
    pub fn taking_quasi_quotations(self) -> Reader<'a> {
        Reader { takes_quotations: true, ..self }
    }

    pub fn needing_no_full_stop(self) -> Reader<'a> {
        Reader { needs_full_stop: false, ..self }
    }

    pub fn offset(&self) -> usize {
        self.cursor.offset
    }

    pub fn seek(&mut self, offset: usize) {
        self.cursor.offset = offset;
    }

    pub fn read(
        &mut self,
        heap: &mut Heap,
        atoms: &mut AtomTable,
        ops: &OpTable,
        flags: &SyntaxFlags,
    ) -> ReadResult {
        self.tokens.clear();
        let mut lexer = Lexer::new(&mut self.cursor, heap, atoms, flags);
        lexer.open_quotations = (self.takes_quotations && !flags.iso).then_some(0);
        lexer.tokenise(&mut self.tokens);
        let Lexer { variables, error, .. } = lexer;
        let (first, last) = (self.tokens[0], self.tokens[self.tokens.len() - 1]);
        if first.kind == Kind::EndOfInput {
            return error.map_or(Ok(None), Err);
        }
        let (tokens, text, stacks) = (&self.tokens, &self.cursor.text, &mut self.stacks);
        let mut parser = Parser {
            tokens,
            text,
            heap,
            atoms,
            ops,
            iso: flags.iso,
            stacks,
            next: 0,
            has_dots: false,
            has_quotations: false,
        };
        match (parser.parse(), error) {
            (Err(earlier), Some(error)) if earlier.span.end < error.span.start => Err(earlier),
            (_, Some(error)) | (Err(error), None) => Err(error),
            (Ok(_), None) if last.kind == Kind::EndOfInput && self.needs_full_stop => {
                Err(parser.end_of_input())
            }
            (Ok(term), None) => Ok(Some(ReadTerm {
                term,
                variables,
                span: Span { start: first.span.start, end: last.span.end },
                has_dots: parser.has_dots,
                has_quotations: parser.has_quotations,
            })),
        }
    }

    /// Reads the next term only to list its atoms and compound terms, each with the place of its
    /// name. Those of a rule's head are left out.
    pub fn occurrences(
        mut self,
        heap: &mut Heap,
        atoms: &mut AtomTable,
        ops: &OpTable,
        flags: &SyntaxFlags,
    ) -> Vec<(Functor, Span)> {
        self.stacks.occurrences = Some(Vec::new());
        // After an error, the list holds what came before it.
        let _ = self.read(heap, atoms, ops, flags);
        let mut found = self.stacks.occurrences.unwrap_or_default();
        if let Some(&(neck, place)) = found.last()
            && [atom!(":-"), atom!("-->"), atom!("=>")].contains(&neck.name())
        {
            found.retain(|(_, span)| span.start > place.start);
        }
        found
    }
}
