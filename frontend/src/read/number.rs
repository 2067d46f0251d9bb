//! Number tokens.

use dashu_int::UBig;
use dashu_ratio::RBig;
use plc_ir::{Heap, Term, View};

use super::ErrorKind;
use super::lexer::Lexer;
use crate::syntax;

impl Lexer<'_, '_> {
    /// The number that starts at the cursor, which is at a digit.
    pub(super) fn number(&mut self) -> Term {
        let start = self.cursor.offset;
        let extended = !self.flags.iso;
        let whole = self.integer(10);
        let length = self.cursor.offset - start;
        let is_zero = length == 1 && whole == Term::small(0);
        let special = match self.peek() {
            Some('\'') if is_zero => self.character_code(start),
            Some('b') if is_zero => self.marked_integer(2),
            Some('o') if is_zero => self.marked_integer(8),
            Some('x') if is_zero => self.marked_integer(16),
            Some('\'') if extended => match whole.as_small() {
                Some(radix @ 2..=36) => self.marked_integer(radix as u32),
                _ => None,
            },
            Some('r') if extended => self.rational(whole, start),
            Some('/') if self.flags.natural_rationals => self.rational(whole, start),
            Some('.') if self.is_digit_ahead(1, 10) => self.float(start),
            Some('e' | 'E') if extended && self.exponent_marker() > 0 => self.float(start),
            _ => None,
        };
        special.unwrap_or(whole)
    }

    fn is_digit_ahead(&mut self, distance: usize, radix: u32) -> bool {
        self.peek_ahead(distance).is_some_and(|character| character.is_digit(radix))
    }

    /// The digits after a one-character marker such as the `x` of `0xff`, if there are any.
    fn marked_integer(&mut self, radix: u32) -> Option<Term> {
        self.is_digit_ahead(1, radix).then(|| {
            self.cursor.next();
            self.integer(radix)
        })
    }

    #[inline]
    fn integer(&mut self, radix: u32) -> Term {
        let start = self.cursor.offset;
        let mut value = Some(0_i64);
        loop {
            while let Some(digit) = self.peek().and_then(|character| character.to_digit(radix)) {
                value = value.and_then(|value| value.checked_mul(radix.into())?.checked_add(digit.into()));
                self.cursor.next();
            }
            if self.flags.iso || !self.skip_group_separator(radix) {
                break;
            }
        }
        match value {
            Some(value) => self.heap.integer(value),
            None => {
                let digits = self.without_separators(start);
                let value = UBig::from_str_radix(&digits, radix).expect("only digits are left");
                self.heap.big(&value.into())
            }
        }
    }

    /// Takes `_`, perhaps with layout, before a digit; or a space, in decimal before exactly three.
    #[inline]
    fn skip_group_separator(&mut self, radix: u32) -> bool {
        let start = self.cursor.offset;
        let is_separator = if self.cursor.eat('_') {
            self.cursor.skip_while(syntax::is_layout);
            self.is_digit_ahead(0, radix)
        } else {
            let least = if radix == 10 { 3 } else { 1 };
            radix <= 10
                && self.cursor.eat(' ')
                && (0..least).all(|distance| self.is_digit_ahead(distance, radix))
                && !(radix == 10 && self.is_digit_ahead(3, 10))
        };
        if !is_separator {
            self.cursor.offset = start;
        }
        is_separator
    }

    fn without_separators(&self, start: usize) -> String {
        let characters = self.cursor.since(start).chars().map(|character| self.convert(character));
        characters.filter(|&character| character != '_' && !syntax::is_layout(character)).collect()
    }

    /// The character after `0'`. In standard syntax the quote may start an atom instead.
    fn character_code(&mut self, start: usize) -> Option<Term> {
        let quote = self.cursor.offset;
        self.cursor.next();
        let escape = self.cursor.offset;
        let character = match self.cursor.next() {
            Some('\'') => (self.cursor.eat('\'') || !self.flags.iso).then_some('\''),
            Some('\\') if self.flags.character_escapes => self.escape(escape),
            Some(control) if control < ' ' && self.flags.iso => {
                self.report(ErrorKind::IllegalNumber, start);
                Some(control)
            }
            other => other,
        };
        if character.is_none() && self.error.is_none() {
            self.cursor.offset = quote;
        }
        character.map(|character| Term::small(character as i64))
    }

    fn rational(&mut self, numerator: Term, start: usize) -> Option<Term> {
        let denominator = magnitude(self.marked_integer(10)?);
        if denominator.is_zero() {
            self.report(ErrorKind::IllegalNumber, start);
            return None;
        }
        Some(self.heap.rational(&RBig::from_parts(magnitude(numerator).into(), denominator)))
    }

    /// The length of `e`, `e+` or `e-` if an exponent comes next, and otherwise zero.
    fn exponent_marker(&mut self) -> usize {
        if !matches!(self.peek(), Some('e' | 'E')) {
            return 0;
        }
        let length = if matches!(self.peek_ahead(1), Some('+' | '-')) { 2 } else { 1 };
        if self.is_digit_ahead(length, 10) { length } else { 0 }
    }

    fn skip_digits_after(&mut self, marker_length: usize) {
        for _ in 0..marker_length {
            self.cursor.next();
        }
        self.skip_while(|character| character.is_ascii_digit());
    }

    fn float(&mut self, start: usize) -> Option<Term> {
        if self.peek() == Some('.') {
            self.skip_digits_after(1);
        }
        let marker_length = self.exponent_marker();
        self.skip_digits_after(marker_length);
        let written = self.cursor.since(start).parse();
        let mut value: f64 = written.or_else(|_| self.without_separators(start).parse()).ok()?;
        if value.is_infinite() {
            self.report(ErrorKind::FloatOverflow, start);
        } else if value == 1.0 && self.eat_suffix("Inf") {
            value = f64::INFINITY;
        } else if 1.0 < value && value < 2.0 && self.eat_suffix("NaN") {
            value = f64::NAN;
        }
        Some(self.heap.float(value))
    }

    fn eat_suffix(&mut self, suffix: &str) -> bool {
        let start = self.cursor.offset;
        let found = !self.flags.iso && suffix.chars().all(|expected| self.cursor.eat(expected));
        if !found {
            self.cursor.offset = start;
        }
        found
    }
}

fn magnitude(natural: Term) -> UBig {
    match natural.view() {
        View::Big(big) => UBig::from_words(big.payload()),
        _ => UBig::from(natural.as_small().map_or(0, i64::unsigned_abs)),
    }
}

pub(super) fn negate(number: Term, heap: &mut Heap) -> Term {
    match number.view() {
        View::Int(value) => heap.integer(-value),
        View::Big(big) => heap.big(&-big.to_integer()),
        View::Rational(ratio) => heap.rational(&-ratio.to_rational()),
        View::Float(value) => heap.float(-value),
        _ => unreachable!("a number token holds a number"),
    }
}
