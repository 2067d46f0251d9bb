//! Tokens. They borrow from the text, so that scanning for a closing bracket allocates nothing.

use crate::syntax::{Span, is_layout};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Token<'a> {
    Open(char),
    Close(char),
    Dot,
    /// A name, a number or a variable.
    Word(&'a str),
    /// The text between the quotes, with its escapes.
    Quoted(&'a str, char),
    UnclosedQuote(char),
    End,
}

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    pub text: &'a str,
    pub offset: usize,
}

impl<'a> Lexer<'a> {
    /// Skips layout and comments, and returns whether that passed the end of a line.
    pub(crate) fn skip_layout(&mut self) -> bool {
        let start = self.offset;
        loop {
            let rest = self.text[self.offset..].trim_start_matches(is_layout);
            self.offset = self.text.len() - rest.len();
            if !rest.starts_with(';') {
                return self.text[start..self.offset].contains('\n');
            }
            self.offset += rest.find('\n').unwrap_or(rest.len());
        }
    }

    pub(crate) fn next(&mut self) -> (Token<'a>, Span) {
        self.skip_layout();
        let rest = &self.text[self.offset..];
        let (token, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some(bracket @ ('(' | '[')) => (Token::Open(bracket), 1),
            Some(bracket @ (')' | ']')) => (Token::Close(bracket), 1),
            Some(quote @ ('\'' | '"')) => quoted(rest, quote),
            Some(_) => match word_length(rest) {
                0 => (Token::Dot, 1),
                length => (Token::Word(&rest[..length]), length),
            },
        };
        let span = Span { start: self.offset, end: self.offset + length };
        self.offset = span.end;
        (token, span)
    }
}

fn is_delimiter(character: char) -> bool {
    is_layout(character) || matches!(character, '(' | ')' | '[' | ']' | ';' | '\'' | '"')
}

/// A full stop stays inside `state.db`, `1.5` and `..`, but not `(?head.?tail)`.
pub(crate) fn word_length(text: &str) -> usize {
    let ends_word = |(index, character): &(usize, char)| match character {
        '.' if text.starts_with('?') => true,
        '.' if text[..*index].ends_with('.') => false,
        '.' => text[index + 1..].chars().next().is_none_or(|next| next == '?' || is_delimiter(next)),
        _ => is_delimiter(*character),
    };
    text.char_indices().find(ends_word).map_or(text.len(), |entry| entry.0)
}

fn quoted(text: &str, quote: char) -> (Token<'_>, usize) {
    let mut characters = text.char_indices().skip(1).peekable();
    while let Some((index, character)) = characters.next() {
        match character {
            '\n' => return (Token::UnclosedQuote(quote), index),
            '\\' => _ = characters.next_if(|next| next.1 != '\n'),
            _ if character != quote || characters.next_if(|next| next.1 == quote).is_some() => {}
            _ => return (Token::Quoted(&text[1..index], quote), index + 1),
        }
    }
    (Token::UnclosedQuote(quote), text.len())
}

/// The letters of escapes, and the characters that they stand for.
pub(crate) const ESCAPES: [(char, char); 11] = [
    ('n', '\n'),
    ('t', '\t'),
    ('r', '\r'),
    ('a', '\x07'),
    ('b', '\x08'),
    ('f', '\x0c'),
    ('v', '\x0b'),
    ('e', '\x1b'),
    ('\\', '\\'),
    ('"', '"'),
    ('\'', '\''),
];

/// The name that quoted text spells, or the letter of an escape that does not exist.
pub(crate) fn unescape(text: &str, quote: char) -> Result<String, char> {
    let mut name = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        if character != '\\' {
            name.push(character);
            characters.next_if(|_| character == quote);
            continue;
        }
        let octal = std::iter::from_fn(|| characters.next_if(|digit| digit.is_digit(8))?.to_digit(8));
        name.push(match octal.take(3).reduce(|code, digit| code * 8 + digit).and_then(char::from_u32) {
            Some(coded) => coded,
            None => {
                let letter = characters.next().unwrap_or(quote);
                ESCAPES.iter().find(|escape| escape.0 == letter).ok_or(letter)?.1
            }
        });
    }
    Ok(name)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numeral {
    Integer,
    Float,
}

/// The kind of number that `word` spells. A point needs a digit on both sides.
pub(crate) fn numeral(word: &str) -> Option<Numeral> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_integer = |text: &str| is_digits(text.strip_prefix(['-', '+']).unwrap_or(text));
    if is_integer(word) {
        return Some(Numeral::Integer);
    }
    let (mantissa, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    (is_integer(whole) && is_digits(fraction) && is_integer(exponent)).then_some(Numeral::Float)
}
