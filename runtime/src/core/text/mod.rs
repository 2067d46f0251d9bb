//! Terms as text and text as terms: atoms, strings, numbers, and lists of codes or characters.

mod lists;
mod modules;
mod syntax;

use std::ops::Range;

use plc_ir::term::Boxed;
use plc_ir::{Atom, AtomTable, Term, View};

pub(crate) use lists::{ListKind, ListText};
pub(crate) use modules::{MODULE_FLAGS, ModuleSyntax, Syntax};
pub(crate) use syntax::Style;

use crate::core::Core;
use crate::core::Layer;
use crate::core::error::{Exception, Result};

/// The text of a term, left where it is when it can be. A string's is valid as its term is.
pub(crate) enum Text {
    Atom(Atom),
    Str(Boxed),
    Owned(String),
}

impl Text {
    #[inline]
    pub(crate) fn as_str<'a>(&'a self, atoms: &'a AtomTable) -> &'a str {
        match self {
            Text::Atom(atom) => atoms.name(*atom),
            Text::Str(string) => string.as_str(),
            Text::Owned(text) => text,
        }
    }
}

/// The kinds of term that hold text.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum TextKind {
    Atom,
    String,
    Codes,
    Chars,
}

impl Core {
    /// Text in the making may take half as much as the stacks, since it is still to be copied.
    #[inline]
    pub(crate) fn max_text_bytes(&self) -> usize {
        self.memory.limit() / 2
    }

    /// For text on its way from or to a stream, which a small limit should not hold up.
    #[inline]
    pub(crate) fn max_passing_bytes(&self) -> usize {
        let allowance = if self.flags.sandboxed { 0 } else { self.memory.outside_limit() };
        self.max_text_bytes().max(allowance / 64)
    }

    #[inline]
    pub(crate) fn check_text_size(&self, bytes: usize) -> Result<()> {
        if bytes > self.max_text_bytes() { Err(Exception::Resource("stack")) } else { Ok(()) }
    }

    /// Appends the text of an atom, string or number, or returns false for any other term.
    #[inline]
    pub(crate) fn push_atomic(&self, term: Term, buffer: &mut String) -> bool {
        match term.view() {
            View::Atom(atom) => buffer.push_str(self.program.atoms.name(atom)),
            View::Str(string) => buffer.push_str(string.as_str()),
            View::Int(value) => buffer.push_str(itoa::Buffer::new().format(value)),
            View::Var(_) | View::Compound(_) => return false,
            _ => self.push_term(term, Style::Plain, buffer),
        }
        true
    }

    /// The text of an atom, string or number.
    #[inline]
    pub(crate) fn atomic_text(&self, term: Term) -> Option<Text> {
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
    pub(crate) fn want_atom_text(&mut self, term: Term) -> Result<Text> {
        if let Some(atom) = term.as_atom() {
            return Ok(Text::Atom(atom));
        }
        let text = if self.flags.iso { None } else { self.try_text(term) };
        text.ok_or_else(|| self.expected("atom", term))
    }

    /// Any text. Here `[]` is the empty list, not a name of two characters.
    #[inline]
    pub(crate) fn try_text(&self, term: Term) -> Option<Text> {
        if term.is_nil() || term.as_cons().is_some() {
            let mut text = String::new();
            let outcome = self.scan_text_list(term, ListKind::Either, &mut text);
            return matches!(outcome, ListText::Complete).then_some(Text::Owned(text));
        }
        self.atomic_text(term)
    }

    #[inline]
    pub(crate) fn want_text(&mut self, term: Term) -> Result<Text> {
        self.try_text(term).ok_or_else(|| {
            match self.scan_text_list(term, ListKind::Either, &mut String::new()) {
                ListText::Partial => self.instantiation_error(),
                _ => self.type_error("text", term),
            }
        })
    }

    /// A copy of any text.
    pub(crate) fn text_of(&mut self, term: Term) -> Result<String> {
        Ok(match self.want_text(term)? {
            Text::Owned(text) => text,
            text => text.as_str(&self.program.atoms).to_owned(),
        })
    }

    /// The character of an atom of length one.
    #[inline]
    pub(crate) fn character_of(&self, term: Term) -> Option<char> {
        let atom = term.as_atom()?;
        // The first atoms are the ASCII characters, by code.
        if atom.index() < 128 {
            Some(char::from(atom.index() as u8))
        } else {
            only_character(self.program.atoms.name(atom))
        }
    }

    #[inline]
    pub(crate) fn make_text(&mut self, kind: TextKind, text: &str) -> Term {
        match kind {
            TextKind::Atom => self.atom(text),
            TextKind::String => self.heap.string(text),
            TextKind::Codes | TextKind::Chars => self.make_text_list(kind, text, Term::NIL),
        }
    }

    /// The bytes `range` of `text`, as a term.
    #[inline]
    pub(crate) fn make_text_part(&mut self, kind: TextKind, text: &Text, range: Range<usize>) -> Term {
        self.with_buffer(|m, buffer| {
            buffer.push_str(&text.as_str(&m.program.atoms)[range]);
            m.make_text(kind, buffer)
        })
    }

    #[inline]
    pub(crate) fn convert_text(&mut self, kind: TextKind, text: &Text) -> Term {
        match (kind, text) {
            (TextKind::Atom, Text::Atom(atom)) => Term::atom(*atom),
            (_, Text::Atom(atom)) => self.make_text_part(kind, text, 0..self.program.atoms.name(*atom).len()),
            (_, Text::Str(string)) => self.make_text(kind, string.as_str()),
            (_, Text::Owned(text)) => self.make_text(kind, text),
        }
    }

    /// Binds an unbound `target` to `text` as `kind`. One that is bound may be any equal text.
    #[inline]
    pub(crate) fn unify_text(&mut self, target: Term, kind: TextKind, text: &str) -> bool {
        if !target.is_var()
            && !self.flags.iso
            && self.try_text(target).is_some_and(|given| given.as_str(&self.program.atoms) == text)
        {
            return true;
        }
        let made = self.make_text(kind, text);
        self.unify(target, made)
    }

    pub(crate) fn atom_list(&mut self, names: &[impl AsRef<str>]) -> Term {
        self.heap.list_with_tail(
            names.iter().map(|name| self.program.atoms.intern(name.as_ref()).into()),
            Term::NIL,
        )
    }

    pub(crate) fn unify_atom(&mut self, target: Term, name: &str) -> bool {
        let atom = self.atom(name);
        self.unify(target, atom)
    }

    /// The length in characters, in constant time for a long atom or string.
    #[inline]
    pub(crate) fn character_count(&mut self, text: &Text) -> usize {
        match text {
            Text::Atom(atom) => self.program.atoms.indexed(*atom).character_count(),
            Text::Str(string) => string.indexed().character_count(),
            Text::Owned(text) => text.chars().count(),
        }
    }

    /// Where the character at `position` starts, for a position up to the length.
    #[inline]
    pub(crate) fn byte_offset(&mut self, text: &Text, position: usize) -> usize {
        match text {
            Text::Atom(atom) => self.program.atoms.indexed(*atom).byte_offset(position),
            Text::Str(string) => string.indexed().byte_offset(position),
            Text::Owned(text) => plc_ir::text::IndexedText::without_index(text).byte_offset(position),
        }
    }
}

pub(crate) fn only_character(text: &str) -> Option<char> {
    let mut characters = text.chars();
    characters.next().filter(|_| characters.as_str().is_empty())
}

#[inline]
pub(crate) fn code_term(character: char) -> Term {
    Term::small(i64::from(u32::from(character)))
}

/// The character whose code is `term`.
#[inline]
pub(crate) fn coded_character(term: Term) -> Option<char> {
    char::from_u32(u32::try_from(term.as_small()?).ok()?)
}

pub(crate) fn is_integer(term: Term) -> bool {
    matches!(term.view(), View::Int(_) | View::Big(_))
}

pub(crate) fn is_number(term: Term) -> bool {
    matches!(term.view(), View::Int(_) | View::Big(_) | View::Rational(_) | View::Float(_))
}
