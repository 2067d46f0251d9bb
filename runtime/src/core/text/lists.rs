//! Lists of codes and lists of characters.

use plc_ir::{Atom, Term};

use super::{TextKind, code_term, coded_character};
use crate::core::Core;
use crate::core::error::Result;

/// Which elements a list of text may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ListKind {
    Codes,
    Chars,
    Either,
}

pub(crate) enum ListText {
    Complete,
    /// It could still become text: its tail or an element is unbound.
    Partial,
    BadElement(Term),
    NotAList,
}

impl Core {
    /// Appends the characters of `list` to `text`, and says whether that was all of it.
    #[inline]
    pub(crate) fn scan_text_list(&self, list: Term, kind: ListKind, text: &mut String) -> ListText {
        let mut outcome = ListText::Complete;
        let mut rest = push_ascii_prefix(list, kind, text);
        // Brent's cycle detection: meeting the last landmark again means that the list has no end.
        let mut landmark = rest;
        let mut length = 0usize;
        while let Some((element, tail)) = rest.as_cons() {
            let character = match coded_character(element) {
                Some(character) => (kind != ListKind::Chars).then_some(character),
                None => self.character_of(element).filter(|_| kind != ListKind::Codes),
            };
            match character {
                Some(character) => text.push(character),
                None if element.is_var() => outcome = ListText::Partial,
                None => return ListText::BadElement(element.deref()),
            }
            rest = tail.deref();
            if rest == landmark {
                return ListText::NotAList;
            }
            length += 1;
            if length.is_power_of_two() {
                landmark = rest;
            }
        }
        match rest {
            Term::NIL => outcome,
            _ if rest.is_var() => ListText::Partial,
            _ => ListText::NotAList,
        }
    }

    /// Appends the text of a list of `kind`, or returns false if it is only partial. Unless
    /// strict, the other kind of list or a string will do as well.
    #[inline]
    pub(crate) fn want_text_list(&mut self, list: Term, kind: ListKind, text: &mut String) -> Result<bool> {
        match self.scan_text_list(list, if self.flags.iso { kind } else { ListKind::Either }, text) {
            ListText::Complete => Ok(true),
            ListText::Partial => Ok(false),
            ListText::NotAList if !self.flags.iso && self.is_string(list) => Ok(self.push_atomic(list, text)),
            ListText::NotAList => Err(self.type_error("list", list)),
            ListText::BadElement(element) if kind == ListKind::Chars => {
                Err(self.type_error("character", element))
            }
            ListText::BadElement(_) if self.flags.iso => Err(self.representation_error("character_code")),
            ListText::BadElement(element) => Err(self.type_error("character_code", element)),
        }
    }

    fn is_string(&self, term: Term) -> bool {
        matches!(term.view(), plc_ir::View::Str(_))
    }

    /// The codes of `text` for [`TextKind::Codes`], and otherwise its characters, before `tail`.
    #[inline]
    pub(crate) fn make_text_list(&mut self, kind: TextKind, text: &str, tail: Term) -> Term {
        if text.is_ascii() {
            let term_of = |byte: u8| match kind {
                TextKind::Codes => Term::small(byte.into()),
                _ => Atom::from_index(byte.into()).into(),
            };
            self.heap.mapped_list(text.as_bytes(), term_of, tail)
        } else if kind == TextKind::Codes {
            self.heap.list_with_tail(text.chars().map(code_term), tail)
        } else {
            self.heap.list_with_tail(
                text.chars().map(|character| self.program.atoms.character(character).into()),
                tail,
            )
        }
    }
}

/// Takes the ASCII that starts `list`, which mostly is all of it, and returns the rest. It stops
/// after a while, since it does not look for cycles.
#[inline]
fn push_ascii_prefix(list: Term, kind: ListKind, text: &mut String) -> Term {
    const ASCII_BITS: u64 = 127 << plc_ir::term::TAG_BITS;
    let mut rest = list.deref();
    let is_chars = match kind {
        ListKind::Either => rest.as_cons().is_some_and(|(first, _)| first.as_atom().is_some()),
        _ => kind == ListKind::Chars,
    };
    let tag = if is_chars { plc_ir::Tag::Atom } else { plc_ir::Tag::Int } as u64;
    for _ in 0..1 << 10 {
        let (mut chunk, mut length) = ([0; 64], 0);
        while length < chunk.len()
            && let Some((element, tail)) = rest.as_cons()
            && let bits = element.deref().bits()
            && bits & !ASCII_BITS == tag
        {
            chunk[length] = (bits >> plc_ir::term::TAG_BITS) as u8;
            (length, rest) = (length + 1, tail);
        }
        // SAFETY: every byte is below 128.
        text.push_str(unsafe { str::from_utf8_unchecked(&chunk[..length]) });
        if length < chunk.len() {
            break;
        }
    }
    rest.deref()
}
