//! Terms as text and text as terms: atoms, strings, numbers, and lists of codes or characters.

mod lists;
mod modules;
mod syntax;

use std::ops::Range;

use plc_ir::term::Boxed;
use plc_ir::{Atom, AtomTable, Term, View};

pub use lists::{ListKind, ListText};
pub use modules::{MODULE_FLAGS, ModuleSyntax, Syntax};
pub use syntax::{StreamTerm, Style};

use crate::error::{Exception, Result};
use crate::machine::Machine;

/// A buffer larger than this is not kept for the next use.
const KEPT_BUFFER_BYTES: usize = 1 << 20;

/// The text of a term, left where it is when it can be. A string's is valid as its term is.
pub enum Text {
    Atom(Atom),
    Str(Boxed),
    Owned(String),
}

impl Text {
    #[inline]
    pub fn as_str<'a>(&'a self, atoms: &'a AtomTable) -> &'a str {
        match self {
            Text::Atom(atom) => atoms.name(*atom),
            Text::Str(string) => string.as_str(),
            Text::Owned(text) => text,
        }
    }
}

/// The kinds of term that hold text.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TextKind {
    Atom,
    String,
    Codes,
    Chars,
}

impl Machine {
    /// Lends an empty buffer that is reused between calls.
    #[inline]
    pub fn with_buffer<T>(&mut self, work: impl FnOnce(&mut Machine, &mut String) -> T) -> T {
        let mut buffer = std::mem::take(&mut self.text_buffer);
        let result = work(self, &mut buffer);
        if buffer.capacity() <= KEPT_BUFFER_BYTES {
            buffer.clear();
            self.text_buffer = buffer;
        }
        result
    }

    /// Text in the making may take half as much as the stacks, since it is still to be copied.
    #[inline]
    pub fn max_text_bytes(&self) -> usize {
        self.memory.limit() / 2
    }

    /// For text on its way from or to a stream, which a small limit should not hold up.
    #[inline]
    pub fn max_passing_bytes(&self) -> usize {
        let allowance = if self.flags.sandboxed { 0 } else { self.memory.outside_limit() };
        self.max_text_bytes().max(allowance / 64)
    }

    #[inline]
    pub fn check_text_size(&self, bytes: usize) -> Result<()> {
        if bytes > self.max_text_bytes() { Err(Exception::Resource("stack")) } else { Ok(()) }
    }

    /// Appends the text of an atom, string or number, or returns false for any other term.
    #[inline]
    pub fn push_atomic(&self, term: Term, buffer: &mut String) -> bool {
        match term.view() {
            View::Atom(atom) => buffer.push_str(self.atoms.name(atom)),
            View::Str(string) => buffer.push_str(string.as_str()),
            View::Int(value) => buffer.push_str(itoa::Buffer::new().format(value)),
            View::Var(_) | View::Compound(_) => return false,
            _ => self.push_term(term, Style::Plain, buffer),
        }
        true
    }

    /// The text of an atom, string or number.
    #[inline]
    pub fn atomic_text(&self, term: Term) -> Option<Text> {
        match term.view() {
            View::Atom(atom) => Some(Text::Atom(atom)),
            View::Str(string) => Some(Text::Str(string)),
            _ => {
                let mut text = String::new();
                self.push_atomic(term, &mut text).then_some(Text::Owned(text))
            }
        }
    }

    /// The text of an argument for which the standard wants an atom: any text, unless strict.
    #[inline]
    pub fn want_atom_text(&mut self, term: Term) -> Result<Text> {
        if let Some(atom) = term.as_atom() {
            return Ok(Text::Atom(atom));
        }
        let text = if self.flags.iso { None } else { self.try_text(term) };
        text.ok_or_else(|| self.expected("atom", term))
    }

    /// Any text. Here `[]` is the empty list, not a name of two characters.
    #[inline]
    pub fn try_text(&self, term: Term) -> Option<Text> {
        if term.is_nil() || term.as_cons().is_some() {
            let mut text = String::new();
            let outcome = self.scan_text_list(term, ListKind::Either, &mut text);
            return matches!(outcome, ListText::Complete).then_some(Text::Owned(text));
        }
        self.atomic_text(term)
    }

    #[inline]
    pub fn want_text(&mut self, term: Term) -> Result<Text> {
        self.try_text(term).ok_or_else(|| {
            match self.scan_text_list(term, ListKind::Either, &mut String::new()) {
                ListText::Partial => self.instantiation_error(),
                _ => self.type_error("text", term),
            }
        })
    }

    /// A copy of any text.
    pub fn text_of(&mut self, term: Term) -> Result<String> {
        Ok(match self.want_text(term)? {
            Text::Owned(text) => text,
            text => text.as_str(&self.atoms).to_owned(),
        })
    }

    /// The character of an atom of length one.
    #[inline]
    pub fn character_of(&self, term: Term) -> Option<char> {
        let atom = term.as_atom()?;
        // The first atoms are the ASCII characters, by code.
        if atom.index() < 128 {
            Some(char::from(atom.index() as u8))
        } else {
            only_character(self.atoms.name(atom))
        }
    }

    #[inline]
    pub fn make_text(&mut self, kind: TextKind, text: &str) -> Term {
        match kind {
            TextKind::Atom => self.atom(text),
            TextKind::String => self.heap.string(text),
            TextKind::Codes | TextKind::Chars => self.make_text_list(kind, text, Term::NIL),
        }
    }

    /// The bytes `range` of `text`, as a term.
    #[inline]
    pub fn make_text_part(&mut self, kind: TextKind, text: &Text, range: Range<usize>) -> Term {
        self.with_buffer(|m, buffer| {
            buffer.push_str(&text.as_str(&m.atoms)[range]);
            m.make_text(kind, buffer)
        })
    }

    #[inline]
    pub fn convert_text(&mut self, kind: TextKind, text: &Text) -> Term {
        match (kind, text) {
            (TextKind::Atom, Text::Atom(atom)) => Term::atom(*atom),
            (_, Text::Atom(atom)) => self.make_text_part(kind, text, 0..self.atoms.name(*atom).len()),
            (_, Text::Str(string)) => self.make_text(kind, string.as_str()),
            (_, Text::Owned(text)) => self.make_text(kind, text),
        }
    }

    /// Binds an unbound `target` to `text` as `kind`. One that is bound may be any equal text.
    #[inline]
    pub fn unify_text(&mut self, target: Term, kind: TextKind, text: &str) -> bool {
        if !target.is_var()
            && !self.flags.iso
            && self.try_text(target).is_some_and(|given| given.as_str(&self.atoms) == text)
        {
            return true;
        }
        let made = self.make_text(kind, text);
        self.unify(target, made)
    }

    pub fn atom_list(&mut self, names: &[impl AsRef<str>]) -> Term {
        self.heap.list_with_tail(names.iter().map(|name| self.atoms.intern(name.as_ref()).into()), Term::NIL)
    }

    pub fn unify_atom(&mut self, target: Term, name: &str) -> bool {
        let atom = self.atom(name);
        self.unify(target, atom)
    }

    /// The length in characters, in constant time for a long atom or string.
    #[inline]
    pub fn character_count(&mut self, text: &Text) -> usize {
        match text {
            Text::Atom(atom) => self.atoms.indexed(*atom).character_count(),
            Text::Str(string) => string.indexed().character_count(),
            Text::Owned(text) => text.chars().count(),
        }
    }

    /// Where the character at `position` starts, for a position up to the length.
    #[inline]
    pub fn byte_offset(&mut self, text: &Text, position: usize) -> usize {
        match text {
            Text::Atom(atom) => self.atoms.indexed(*atom).byte_offset(position),
            Text::Str(string) => string.indexed().byte_offset(position),
            Text::Owned(text) => plc_ir::text::IndexedText::without_index(text).byte_offset(position),
        }
    }
}

pub fn only_character(text: &str) -> Option<char> {
    let mut characters = text.chars();
    characters.next().filter(|_| characters.as_str().is_empty())
}

#[inline]
pub fn code_term(character: char) -> Term {
    Term::small(i64::from(u32::from(character)))
}

/// The character whose code is `term`.
#[inline]
pub fn coded_character(term: Term) -> Option<char> {
    char::from_u32(u32::try_from(term.as_small()?).ok()?)
}

pub fn is_integer(term: Term) -> bool {
    matches!(term.view(), View::Int(_) | View::Big(_))
}

pub fn is_number(term: Term) -> bool {
    matches!(term.view(), View::Int(_) | View::Big(_) | View::Rational(_) | View::Float(_))
}
