//! Reads a text as a series of rules, queries and one-line commands. Nothing in it recurses.

use dashu_int::IBig;
use plc_ir::{AtomTable, Functor, Heap, Term, atom};
use rustc_hash::FxHashMap;

use super::lexer::{Lexer, Numeral, Token, numeral, unescape};
use super::whole_number;
use crate::diagnostic::Diagnostic;
use crate::read::{ReadTerm, Variable};
use crate::source::Source;
use crate::syntax::{Span, is_typographic_quote};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ItemKind {
    /// One element of an `(assert ...)`.
    Rule,
    /// Any other list.
    Query,
    /// The terms of a line that starts without a bracket, as a list.
    Line,
}

pub struct Item {
    pub kind: ItemKind,
    pub read: ReadTerm,
    /// Where each list and structure stands.
    pub places: Vec<(Term, Span)>,
}

impl Item {
    /// Where `term` stands, or failing that the whole item.
    pub fn place_of(&self, term: Term) -> Span {
        let variable = || self.read.variables.iter().find(|each| each.term == term).map(|each| each.span);
        let place = self.places.iter().find(|place| place.0 == term).map(|place| place.1);
        place.or_else(variable).unwrap_or(self.read.span)
    }
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct ReadError {
    pub message: String,
    pub span: Span,
    pub opened: Option<Span>,
    pub help: Option<&'static str>,
}

impl ReadError {
    fn new(message: impl Into<String>, span: Span) -> ReadError {
        ReadError { message: message.into(), span, opened: None, help: None }
    }

    fn helped(self, help: &'static str) -> ReadError {
        ReadError { help: Some(help), ..self }
    }

    fn unclosed(bracket: char, opened: Span, span: Span) -> ReadError {
        let message = format!("missing `{}`", if bracket == '(' { ')' } else { ']' });
        ReadError { opened: Some(opened), ..ReadError::new(message, span) }
    }

    pub fn diagnostic(&self, source: &Source) -> Diagnostic {
        Diagnostic {
            related: self.opened.iter().map(|&span| (source.locate(span), "opened here".into())).collect(),
            help: self.help.map(str::to_owned),
            ..Diagnostic::error("syntax", format!("syntax error: {}", self.message))
                .at(source.locate(self.span))
        }
    }
}

/// How far some lines of text have got, as their brackets show.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub struct Extent {
    /// How many outermost terms have ended.
    pub terms: usize,
    pub depth: usize,
    pub has_open_quote: bool,
}

impl Extent {
    pub fn add(&mut self, text: &str) {
        let mut lexer = Lexer { text, offset: 0 };
        loop {
            match lexer.next().0 {
                Token::Open(_) => self.depth += 1,
                Token::Close(_) => self.depth = self.depth.saturating_sub(1),
                Token::UnclosedQuote(_) => self.has_open_quote = true,
                Token::End => return,
                _ => {}
            }
            self.terms += usize::from(self.depth == 0);
        }
    }
}

/// Whether `text` has a bracket open, so that a prompt should ask for another line.
pub fn is_unfinished(text: &str) -> bool {
    let mut extent = Extent::default();
    extent.add(text);
    extent.depth > 0 && !extent.has_open_quote
}

/// Replaces the contents of `terms` by all those of `text`, which share their variables.
pub fn read_terms(
    text: &str,
    heap: &mut Heap,
    atoms: &mut AtomTable,
    terms: &mut Vec<(Term, Span)>,
) -> Result<(), ReadError> {
    let (mut lexer, mut parser) = (Lexer { text, offset: 0 }, Parser::new(heap, atoms));
    terms.clear();
    loop {
        lexer.skip_layout();
        let start = lexer.offset;
        if start == text.len() || parser.error.is_some() {
            return parser.error.map_or(Ok(()), Err);
        }
        terms.push((parser.parse(&mut lexer, false), Span { start, end: lexer.offset }));
    }
}

pub struct Reader<'a> {
    lexer: Lexer<'a>,
    is_in_assertion: bool,
    /// Once a bracket is known to be unclosed, a `(` in the first column is taken to start afresh.
    trusts_layout: bool,
}

impl<'a> Reader<'a> {
    /// A reader that starts at byte `offset`. Spans count from the start of `text`.
    pub fn new(text: &'a str, offset: usize) -> Reader<'a> {
        Reader { lexer: Lexer { text, offset }, is_in_assertion: false, trusts_layout: false }
    }

    pub fn offset(&self) -> usize {
        self.lexer.offset
    }

    /// The next item, or `None` at the end. After an error, reading goes on with a later item.
    pub fn read(&mut self, heap: &mut Heap, atoms: &mut AtomTable) -> Result<Option<Item>, ReadError> {
        loop {
            let mut ahead = self.lexer.clone();
            let (token, span) = ahead.next();
            let kind = match token {
                Token::End => return Ok(None),
                Token::Close(_) if std::mem::take(&mut self.is_in_assertion) => {
                    self.lexer = ahead;
                    continue;
                }
                _ if self.is_in_assertion => ItemKind::Rule,
                Token::Open('(') => {
                    self.check_brackets(span)?;
                    if ahead.next().0 == Token::Word("assert") {
                        (self.lexer, self.is_in_assertion) = (ahead, true);
                        continue;
                    }
                    ItemKind::Query
                }
                _ => ItemKind::Line,
            };
            let mut parser = Parser::new(heap, atoms);
            let term = parser.parse(&mut self.lexer, kind == ItemKind::Line);
            let Parser { variables, places, error, .. } = parser;
            let read = ReadTerm {
                term,
                variables,
                span: Span { start: span.start, end: self.lexer.offset },
                has_dots: false,
                has_quotations: false,
            };
            return error.map_or(Ok(Some(Item { kind, read, places })), Err);
        }
    }

    /// Checks that the form at `start` is closed, and otherwise skips it.
    fn check_brackets(&mut self, start: Span) -> Result<(), ReadError> {
        let mut lexer = Lexer { offset: start.start, ..self.lexer };
        // Each open bracket, with its indentation if it starts its line.
        let mut open: Vec<(char, Span, Option<usize>)> = Vec::new();
        let (mut suspect, mut next_form) = (None, None);
        let error = loop {
            let previous_end = Span::at(lexer.offset);
            let starts_line = lexer.skip_layout() || open.is_empty();
            let (token, span) = lexer.next();
            match token {
                Token::Open(bracket) => {
                    let before = &lexer.text[..span.start];
                    let indentation =
                        starts_line.then(|| before.len() - before.trim_end_matches([' ', '\t']).len());
                    // A bracket that is no further in than an open one suggests that that one should have ended.
                    if let Some(&(bracket, opened, outer)) =
                        indentation.and(open.iter().rev().take(64).find(|each| each.2.is_some()))
                        && indentation <= outer
                    {
                        suspect.get_or_insert(ReadError::unclosed(bracket, opened, previous_end));
                    }
                    if indentation == Some(0) && !open.is_empty() {
                        next_form.get_or_insert(span.start);
                        if self.trusts_layout {
                            break suspect;
                        }
                    }
                    open.push((bracket, span, indentation));
                }
                Token::Close(_) if open.len() == 1 => return Ok(()),
                Token::Close(_) => _ = open.pop(),
                Token::UnclosedQuote(quote) if self.trusts_layout || suspect.is_none() => {
                    next_form = next_form.or(lexer.text[span.end..].find("\n(").map(|at| span.end + at));
                    break Some(unclosed_quote(quote, span));
                }
                Token::End => {
                    break suspect
                        .or(open.last().map(|last| ReadError::unclosed(last.0, last.1, previous_end)));
                }
                _ => {}
            }
        };
        self.trusts_layout = true;
        self.lexer.offset = next_form.unwrap_or(lexer.text.len());
        Err(error.unwrap_or(ReadError::unclosed('(', start, Span::at(self.lexer.offset))))
    }
}

fn unclosed_quote(quote: char, span: Span) -> ReadError {
    ReadError::new(format!("missing closing quote ({quote})"), span)
        .helped("an atom with a quote in it must itself be quoted")
}

/// A list or a structure whose elements are being read.
struct Frame {
    bracket: char,
    opened: Span,
    /// Where its elements start on the stack of terms.
    base: usize,
    /// The place of its dot, and how many terms stood before that.
    dot: Option<(Span, usize)>,
}

/// Reads one item to its end, whatever is wrong with it, and keeps the first error.
struct Parser<'a, 't> {
    heap: &'a mut Heap,
    atoms: &'a mut AtomTable,
    variables: Vec<Variable>,
    by_name: FxHashMap<&'t str, usize>,
    places: Vec<(Term, Span)>,
    error: Option<ReadError>,
}

impl<'a, 't> Parser<'a, 't> {
    fn new(heap: &'a mut Heap, atoms: &'a mut AtomTable) -> Self {
        Parser {
            heap,
            atoms,
            variables: Vec::new(),
            by_name: FxHashMap::default(),
            places: Vec::new(),
            error: None,
        }
    }

    fn parse(&mut self, lexer: &mut Lexer<'t>, is_line: bool) -> Term {
        let (mut frames, mut terms) = (Vec::<Frame>::new(), Vec::new());
        loop {
            let (token, span) = lexer.next();
            let term = match token {
                Token::Open(bracket) => {
                    frames.push(Frame { bracket, opened: span, base: terms.len(), dot: None });
                    None
                }
                Token::Close(bracket) => Some(match frames.pop() {
                    Some(frame) => self.close(frame, bracket, span, &mut terms),
                    None => self.fail(ReadError::new(format!("this `{bracket}` closes nothing"), span)),
                }),
                Token::Dot => {
                    match frames.last_mut().filter(|frame| frame.bracket == '(' && frame.dot.is_none()) {
                        Some(frame) => frame.dot.replace((span, terms.len())).and(None),
                        None => Some(self.fail(misplaced_dot(span))),
                    }
                }
                Token::Word(word) => Some(self.word(word, span)),
                Token::Quoted(text, quote) => Some(match unescape(text, quote) {
                    Ok(name) => self.atoms.intern(&name).into(),
                    Err(letter) => {
                        let error = ReadError::new(format!("unknown escape `\\{letter}`"), span);
                        self.fail(error.helped("write `\\\\` for a backslash"))
                    }
                }),
                Token::UnclosedQuote(quote) => Some(self.fail(unclosed_quote(quote, span))),
                Token::End => None,
            };
            terms.extend(term);
            let mut ahead = lexer.clone();
            let ends_line = ahead.skip_layout() || ahead.offset == ahead.text.len();
            match frames.last() {
                None if !is_line => return terms.pop().unwrap_or(Term::NIL),
                None if ends_line => return self.heap.list(&terms),
                Some(frame) if is_line && ends_line || token == Token::End => {
                    return self.fail(ReadError::unclosed(frame.bracket, frame.opened, Span::at(span.end)));
                }
                _ => *lexer = ahead,
            }
        }
    }

    fn close(&mut self, frame: Frame, bracket: char, span: Span, terms: &mut Vec<Term>) -> Term {
        let span_of_all = Span { start: frame.opened.start, end: span.end };
        let term = match (frame.bracket, bracket, frame.dot, &terms[frame.base..]) {
            ('(', ')', None, elements) => self.heap.list(elements),
            ('(', ')', Some((_, before)), [elements @ .., tail])
                if before + 1 == terms.len() && !elements.is_empty() =>
            {
                self.heap.list_with_tail(elements.iter().copied(), *tail)
            }
            ('(', ')', Some((dot, _)), _) => self.fail(misplaced_dot(dot)),
            ('[', ']', _, [name, arguments @ ..])
                if arguments.len() <= Functor::MAX_ARITY && name.as_atom().is_some() =>
            {
                self.heap.compound(name.as_atom().unwrap_or(atom!("[]")), arguments)
            }
            ('[', ']', ..) => {
                let error = ReadError::new("a functor term starts with an atom", span_of_all);
                self.fail(error.helped("a list has round brackets, as in `(a b)`"))
            }
            _ => self.fail(ReadError::unclosed(frame.bracket, frame.opened, span)),
        };
        terms.truncate(frame.base);
        self.places.push((term, span_of_all));
        term
    }

    fn word(&mut self, word: &'t str, span: Span) -> Term {
        if word.starts_with('?') {
            return self.variable(word, span);
        }
        if let Some(quote) = word.chars().next().filter(|&first| is_typographic_quote(first)) {
            let error = ReadError::new(format!("typographic quote {quote} (U+{:04X})", quote as u32), span);
            return self.fail(error.helped("replace it with a plain quote"));
        }
        if let Some(control) = word.chars().find(|character| character.is_control()) {
            return self.fail(ReadError::new(format!("illegal character U+{:04X}", control as u32), span));
        }
        let number = match numeral(word) {
            None if word == "nil" => return Term::NIL,
            None => return self.atoms.intern(word).into(),
            Some(Numeral::Integer) => word.parse::<IBig>().ok().map(|integer| self.heap.big(&integer)),
            Some(Numeral::Float) => word
                .parse::<f64>()
                .ok()
                .filter(|value| value.is_finite())
                .map(|value| whole_number(value).map_or_else(|| self.heap.float(value), Term::small)),
        };
        number.unwrap_or_else(|| self.fail(ReadError::new("this number is too large", span)))
    }

    fn variable(&mut self, name: &'t str, span: Span) -> Term {
        if name == "?" {
            return self.heap.var();
        }
        let index = *self.by_name.entry(name).or_insert(self.variables.len());
        if index == self.variables.len() {
            self.variables.push(Variable {
                name: self.atoms.intern(name),
                term: self.heap.var(),
                occurrences: 0,
                span,
            });
        }
        self.variables[index].occurrences += 1;
        self.variables[index].term
    }

    /// Notes `error`, and gives a term to stand in the place.
    fn fail(&mut self, error: ReadError) -> Term {
        self.error.get_or_insert(error);
        Term::NIL
    }
}

fn misplaced_dot(span: Span) -> ReadError {
    ReadError::new("misplaced `.`", span)
        .helped("a dot stands before the last term of a list, as in `(a b . ?rest)`")
}
