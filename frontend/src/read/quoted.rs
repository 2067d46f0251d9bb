//! Quoted tokens and their escapes.

use plc_ir::Term;

use super::lexer::{Kind, Lexer};
use super::{ErrorKind, SyntaxError};
use crate::syntax::{self, Quotes, Span};

impl Lexer<'_, '_> {
    /// The rest of a token whose opening quote is at `start`.
    pub(super) fn quoted(&mut self, quote: char, start: usize) -> Kind {
        let inside = self.cursor.offset;
        let earlier_error = self.error.clone();
        // A character that was converted to the opening quote also closes it.
        let written = self.cursor.since(start).chars().next().unwrap_or(quote);
        if !self.collect_quoted(quote, written) {
            let unclosed = SyntaxError::new(ErrorKind::UnclosedQuote(quote), Span { start, end: inside });
            self.error = earlier_error.or(Some(unclosed));
            // Reading the text again as tokens finds the full stop that the quote swallowed.
            if self.cursor.is_whole_text() {
                self.cursor.offset = inside;
            }
        }
        match quote {
            '\'' => Kind::QuotedName(self.atoms.intern(&self.scratch)),
            '"' if self.flags.iso && self.flags.double_quotes == Quotes::Atom => {
                Kind::QuotedName(self.atoms.intern(&self.scratch))
            }
            '"' => Kind::Text(self.text_term(self.flags.double_quotes)),
            _ => {
                if self.flags.iso {
                    self.report(ErrorKind::BackQuotes, start);
                }
                Kind::Text(self.text_term(self.flags.back_quotes))
            }
        }
    }

    /// Puts the text in `scratch`, and says whether the closing quote came.
    fn collect_quoted(&mut self, quote: char, written: char) -> bool {
        let is_quote = |character| character == quote || character == written;
        self.scratch.clear();
        loop {
            let start = self.cursor.offset;
            self.cursor.skip_while(|character| !is_quote(character) && character != '\\' && character >= ' ');
            self.scratch.push_str(self.cursor.since(start));
            let start = self.cursor.offset;
            match self.cursor.next() {
                None => return false,
                Some('\n') if self.flags.iso => return false,
                Some('\\') if self.flags.character_escapes => {
                    let escaped = self.escape(start);
                    self.scratch.extend(escaped);
                }
                Some(character) if is_quote(character) && !self.cursor.eat(character) => return true,
                Some(character) => {
                    if self.flags.iso && character < ' ' {
                        self.report(ErrorKind::ControlInQuotes, start);
                    }
                    self.scratch.push(character);
                }
            }
        }
    }

    /// The character that the escape at `start` stands for, if any. The backslash has been taken.
    pub(super) fn escape(&mut self, start: usize) -> Option<char> {
        if self.cursor.peek()?.is_digit(8) {
            return self.delimited_code(8, start);
        }
        let extended = !self.flags.iso;
        match self.cursor.next()? {
            'a' => Some('\x07'),
            'b' => Some('\x08'),
            'f' => Some('\x0c'),
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            'v' => Some('\x0b'),
            'x' => self.delimited_code(16, start),
            literal @ ('\\' | '\'' | '"' | '`') => Some(literal),
            'e' if extended => Some('\x1b'),
            's' if extended => Some(' '),
            'u' if extended => self.utf16_code(start),
            'U' if extended => {
                let code = self.fixed_code(8);
                self.character_of(code, start)
            }
            'c' if extended => {
                self.cursor.skip_while(syntax::is_layout);
                None
            }
            end @ ('\n' | '\r') if end == '\n' || self.cursor.eat('\n') => {
                self.cursor.skip_while(|character| extended && matches!(character, ' ' | '\t'));
                None
            }
            other => {
                self.report(ErrorKind::UndefinedEscape(other), start);
                None
            }
        }
    }

    /// Digits and a closing backslash, on which only the standard insists.
    fn delimited_code(&mut self, radix: u32, start: usize) -> Option<char> {
        let digits = self.cursor.offset;
        self.cursor.skip_while(|character| character.is_digit(radix));
        let code = u32::from_str_radix(self.cursor.since(digits), radix).ok();
        let is_complete = self.cursor.eat('\\') || !self.flags.iso;
        self.character_of(code.filter(|_| is_complete), start)
    }

    /// Four digits, and a second such escape if they are half of a surrogate pair.
    fn utf16_code(&mut self, start: usize) -> Option<char> {
        let mut code = self.fixed_code(4);
        if let Some(high @ 0xd800..0xdc00) = code
            && self.cursor.eat('\\')
            && self.cursor.eat('u')
            && let Some(low @ 0xdc00..0xe000) = self.fixed_code(4)
        {
            code = Some(0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00));
        }
        self.character_of(code, start)
    }

    fn fixed_code(&mut self, digits: usize) -> Option<u32> {
        (0..digits).try_fold(0, |code, _| {
            let digit = self.cursor.peek()?.to_digit(16)?;
            self.cursor.next();
            Some(code << 4 | digit)
        })
    }

    fn character_of(&mut self, code: Option<u32>, start: usize) -> Option<char> {
        let character = code.and_then(char::from_u32);
        if character.is_none() {
            self.report(ErrorKind::BadCharacterCode, start);
        }
        character
    }

    fn text_term(&mut self, meaning: Quotes) -> Term {
        let characters = self.scratch.chars();
        match meaning {
            Quotes::Atom => self.atoms.intern(&self.scratch).into(),
            Quotes::String => self.heap.string(&self.scratch),
            Quotes::Codes => {
                self.heap.list_with_tail(characters.map(|code| Term::small(code as i64)), Term::NIL)
            }
            Quotes::Chars => {
                let items = characters.map(|character| self.atoms.character(character).into());
                self.heap.list_with_tail(items, Term::NIL)
            }
        }
    }
}
