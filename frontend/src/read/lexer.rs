//! From characters to the tokens of one term.

use plc_ir::heap::push_or_unwind;
use plc_ir::{Atom, AtomTable, Heap, Term};
use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::{ErrorKind, SyntaxError, Variable};
use crate::syntax::{self, Span, SyntaxFlags};

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Kind {
    Name(Atom),
    QuotedName(Atom),
    Variable(Term),
    Number(Term),
    /// Text in double or back quotes, as the term that it stands for.
    Text(Term),
    /// One of `( ) [ ] { } , |`.
    Punctuation(char),
    /// `{|`, and `||Text|}` with that text as a string.
    OpenQuotation,
    Quotation(Term),
    FullStop,
    EndOfInput,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// Up to this many variables are found by a linear search.
const FEW_VARIABLES: usize = 16;

pub(super) struct Lexer<'a, 'text> {
    pub cursor: &'a mut Cursor<'text>,
    pub heap: &'a mut Heap,
    pub atoms: &'a mut AtomTable,
    pub flags: &'a SyntaxFlags,
    pub variables: Vec<Variable>,
    /// The first error. Lexing goes on after it, to find the full stop.
    pub error: Option<SyntaxError>,
    /// Holds quoted text while its token is read.
    pub scratch: String,
    variable_numbers: FxHashMap<Atom, usize>,
    converts: bool,
    /// How many `{|` wait for their text, if the reader takes quasi quotations.
    pub open_quotations: Option<usize>,
}

impl<'a, 'text> Lexer<'a, 'text> {
    pub(crate) fn new(
        cursor: &'a mut Cursor<'text>,
        heap: &'a mut Heap,
        atoms: &'a mut AtomTable,
        flags: &'a SyntaxFlags,
    ) -> Self {
        Lexer {
            cursor,
            heap,
            atoms,
            flags,
            variables: Vec::new(),
            error: None,
            scratch: String::new(),
            variable_numbers: FxHashMap::default(),
            open_quotations: None,
            converts: flags.char_conversion && !flags.conversions.is_empty(),
        }
    }

    /// Reads up to and including a full stop or the end of the input.
    pub(crate) fn tokenise(&mut self, tokens: &mut Vec<Token>) {
        loop {
            self.skip_layout();
            let start = self.cursor.offset;
            let Some(kind) = self.token(start) else { continue };
            push_or_unwind(tokens, Token { kind, span: Span { start, end: self.cursor.offset } });
            if matches!(kind, Kind::FullStop | Kind::EndOfInput) {
                return;
            }
        }
    }

    /// Records an error that spans from `start` to the cursor.
    #[cold]
    pub(crate) fn report(&mut self, kind: ErrorKind, start: usize) {
        self.error.get_or_insert(SyntaxError::new(kind, Span { start, end: self.cursor.offset }));
    }

    #[inline(always)]
    pub(crate) fn convert(&self, character: char) -> char {
        if self.converts { self.flags.converted(character) } else { character }
    }

    /// The next character, as it reads outside quotes.
    #[inline(always)]
    pub(crate) fn peek(&mut self) -> Option<char> {
        self.cursor.peek().map(|character| self.convert(character))
    }

    pub(crate) fn peek_ahead(&mut self, distance: usize) -> Option<char> {
        self.cursor.peek_ahead(distance).map(|character| self.convert(character))
    }

    #[inline(always)]
    pub(crate) fn skip_while(&mut self, accept: impl Fn(char) -> bool) {
        while self.peek().is_some_and(&accept) {
            self.cursor.next();
        }
    }

    #[inline]
    pub(crate) fn skip_layout(&mut self) {
        loop {
            match self.peek() {
                Some('%') => self.cursor.skip_while(|character| !matches!(character, '\n' | '\r')),
                Some('/') if self.peek_ahead(1) == Some('*') => self.skip_block_comment(),
                Some(character) if syntax::is_layout(character) => drop(self.cursor.next()),
                _ => return,
            }
        }
    }

    fn skip_block_comment(&mut self) {
        let start = self.cursor.offset;
        self.cursor.next();
        self.cursor.next();
        let opening = Span { start, end: self.cursor.offset };
        while let Some(character) = self.cursor.next() {
            if character == '*' && self.cursor.eat('/') {
                return;
            }
        }
        self.error.get_or_insert(SyntaxError::new(ErrorKind::UnclosedComment, opening));
    }

    /// The next token, or `None` after an illegal character.
    #[inline(always)]
    pub(crate) fn token(&mut self, start: usize) -> Option<Kind> {
        let Some(first) = self.peek() else { return Some(Kind::EndOfInput) };
        if first.is_ascii_digit() {
            return Some(Kind::Number(self.number()));
        }
        self.cursor.next();
        Some(match first {
            '{' if self.open_quotations.is_some() && self.cursor.eat('|') => {
                self.open_quotations = self.open_quotations.map(|count| count + 1);
                Kind::OpenQuotation
            }
            '|' if self.open_quotations > Some(0) && self.cursor.eat('|') => self.quotation(start),
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => Kind::Punctuation(first),
            '!' | ';' => Kind::Name(self.atoms.character(first)),
            '\'' | '"' | '`' => self.quoted(first, start),
            '.' if self.peek().is_none_or(|next| next == '%' || syntax::is_layout(next)) => Kind::FullStop,
            _ if syntax::starts_name(first) => {
                self.skip_while(syntax::is_alphanumeric);
                Kind::Name(self.intern_since(start))
            }
            _ if syntax::starts_variable(first) => {
                self.skip_while(syntax::is_alphanumeric);
                if self.flags.capital_functors && self.peek() == Some('(') {
                    Kind::QuotedName(self.intern_since(start))
                } else {
                    Kind::Variable(self.variable(start))
                }
            }
            _ if syntax::is_symbol(first) => {
                self.skip_while(syntax::is_symbol);
                Kind::Name(self.intern_since(start))
            }
            _ if syntax::is_typographic_quote(first) => {
                self.report(ErrorKind::TypographicQuote(first), start);
                return None;
            }
            // Old DOS editors end a file with Ctrl-Z.
            '\x1a' if self.peek().is_none() => Kind::EndOfInput,
            _ => {
                self.report(ErrorKind::IllegalCharacter(first), start);
                return None;
            }
        })
    }

    #[cold]
    fn quotation(&mut self, start: usize) -> Kind {
        self.open_quotations = self.open_quotations.map(|count| count - 1);
        let opening = Span { start, end: self.cursor.offset };
        while let Some(character) = self.cursor.next() {
            if character == '|' && self.cursor.eat('}') {
                let text = self.cursor.since(opening.end);
                return Kind::Quotation(self.heap.string(&text[..text.len() - "|}".len()]));
            }
        }
        self.error.get_or_insert(SyntaxError::new(ErrorKind::UnclosedQuotation, opening));
        Kind::EndOfInput
    }

    #[inline]
    fn intern_since(&mut self, start: usize) -> Atom {
        let written = self.cursor.since(start);
        if self.converts {
            let name: String = written.chars().map(|character| self.flags.converted(character)).collect();
            return self.atoms.intern(&name);
        }
        match *written.as_bytes() {
            [only] => self.atoms.character(char::from(only)),
            _ => self.atoms.intern(written),
        }
    }

    fn variable(&mut self, start: usize) -> Term {
        let name = self.intern_since(start);
        if name == plc_ir::atom!("_") {
            return self.heap.var();
        }
        let few = self.variables.iter().take(FEW_VARIABLES).position(|variable| variable.name == name);
        if let Some(number) = few.or_else(|| self.variable_numbers.get(&name).copied()) {
            self.variables[number].occurrences += 1;
            return self.variables[number].term;
        }
        if self.variables.len() >= FEW_VARIABLES {
            self.variable_numbers.insert(name, self.variables.len());
        }
        let term = self.heap.var();
        self.variables.push(Variable {
            name,
            term,
            occurrences: 1,
            span: Span { start, end: self.cursor.offset },
        });
        term
    }
}
