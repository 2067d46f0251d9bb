//! The lexer's view of its input: a whole text, or as much of a stream as it has asked for.

use std::borrow::Cow;

/// A stream of characters. The reader takes none beyond the full stop that ends a term.
pub trait CharSource {
    /// The next character, which stays in the source. `None` is the end of the input.
    fn peek(&mut self) -> Option<char>;

    /// Takes the character that [`peek`](Self::peek) has just returned.
    fn advance(&mut self);

    /// May take characters that are at hand, and append them, as long as none can be a full stop.
    fn take_run(&mut self, _text: &mut String) {}
}

pub(super) struct Cursor<'a> {
    pub text: Cow<'a, str>,
    pub offset: usize,
    /// The stream, until it ends. The last character of `text` is still in it.
    source: Option<&'a mut dyn CharSource>,
}

impl<'a> Cursor<'a> {
    pub(crate) fn of_text(text: &'a str, offset: usize) -> Cursor<'a> {
        Cursor { text: Cow::Borrowed(text), offset, source: None }
    }

    pub(crate) fn of_source(source: &'a mut dyn CharSource) -> Cursor<'a> {
        Cursor { text: Cow::Owned(String::with_capacity(128)), offset: 0, source: Some(source) }
    }

    #[inline(always)]
    pub(crate) fn peek(&mut self) -> Option<char> {
        match self.text.as_bytes().get(self.offset) {
            Some(byte) if byte.is_ascii() => Some(char::from(*byte)),
            _ => self.peek_slowly(),
        }
    }

    #[inline(always)]
    pub(crate) fn next(&mut self) -> Option<char> {
        let character = self.peek()?;
        self.offset += character.len_utf8();
        Some(character)
    }

    /// Takes the next character if it is `expected`.
    #[inline]
    pub(crate) fn eat(&mut self, expected: char) -> bool {
        let found = self.peek() == Some(expected);
        if found {
            self.offset += expected.len_utf8();
        }
        found
    }

    /// The character `distance` places after the next one.
    pub(crate) fn peek_ahead(&mut self, distance: usize) -> Option<char> {
        let offset = self.offset;
        let character = (0..=distance).try_fold('\0', |_, _| self.next());
        self.offset = offset;
        character
    }

    #[inline(always)]
    pub(crate) fn skip_while(&mut self, accept: impl Fn(char) -> bool) {
        while let Some(character) = self.peek().filter(|&character| accept(character)) {
            self.offset += character.len_utf8();
        }
    }

    #[inline]
    pub(crate) fn since(&self, start: usize) -> &str {
        &self.text[start..self.offset]
    }

    /// Whether the cursor may move back by any distance.
    pub(crate) fn is_whole_text(&self) -> bool {
        matches!(self.text, Cow::Borrowed(_))
    }

    #[inline(never)]
    fn peek_slowly(&mut self) -> Option<char> {
        if self.offset == self.text.len() {
            let source = self.source.as_mut()?;
            if !self.text.is_empty() {
                source.advance();
            }
            // Just after a full stop the term may have ended, and what follows is not to be taken.
            if !self.text.bytes().rev().take(2).any(|byte| byte == b'.') {
                source.take_run(self.text.to_mut());
            }
            match source.peek() {
                Some(character) => self.text.to_mut().push(character),
                None => self.source = None,
            }
        }
        self.text[self.offset..].chars().next()
    }
}
