//! Conversions between atoms, numbers, strings and lists.

use plc_ir::{Term, atom};

use super::builtins;
use crate::core::error::Result;
use crate::machine::Machine;
use crate::io::streams::Encoding;
use crate::core::text::{ListKind, Text, TextKind, code_term, coded_character, is_integer, is_number};
use crate::core::Layer;

builtins! {
    /// (+Atom, ?Length) Length is the number of characters in Atom.
    iso Det "atom_length" fn atom_length(m, atom, length) {
        let text = m.want_atom_text(atom)?;
        unify_length(m, &text, length)
    }

    /// (+Text, ?Length) Length is the number of characters in Text.
    ext Det "string_length" fn string_length(m, text, length) {
        let text = m.want_text(text)?;
        unify_length(m, &text, length)
    }

    /// (?Atom, ?Chars) Chars are the characters of Atom.
    iso Det "atom_chars" [MakesNames] fn atom_chars(m, atom, chars) {
        text_and_list(m, atom, TextKind::Atom, chars, ListKind::Chars)
    }

    /// (?Atom, ?Codes) Codes are the character codes of Atom.
    iso Det "atom_codes" [MakesNames] fn atom_codes(m, atom, codes) {
        text_and_list(m, atom, TextKind::Atom, codes, ListKind::Codes)
    }

    /// (?String, ?Chars) Chars are the characters of String.
    ext Det "string_chars" fn string_chars(m, string, chars) {
        text_and_list(m, string, TextKind::String, chars, ListKind::Chars)
    }

    /// (?String, ?Codes) Codes are the character codes of String.
    ext Det "string_codes" fn string_codes(m, string, codes) {
        text_and_list(m, string, TextKind::String, codes, ListKind::Codes)
    }

    /// (?Char, ?Code) Code is the Unicode code point of Char.
    iso Det "char_code" fn char_code(m, character, code) {
        let given = m.character_of(character);
        if given.is_none() && !character.is_var() {
            return Err(m.type_error("character", character));
        }
        if let Some(given) = given.filter(|_| code.is_var()) {
            return Ok(m.unify(code, code_term(given)));
        }
        let coded = want_code(m, code)?;
        let made = m.program.atoms.character(coded);
        Ok(m.unify(character, made.into()))
    }

    /// (?Number, ?Chars) Chars are the characters that spell Number.
    iso Det "number_chars" fn number_chars(m, number, chars) {
        number_and_list(m, number, chars, ListKind::Chars)
    }

    /// (?Number, ?Codes) Codes are the character codes that spell Number.
    iso Det "number_codes" fn number_codes(m, number, codes) {
        number_and_list(m, number, codes, ListKind::Codes)
    }

    /// (?Atom, ?Number) Atom spells Number; fails if it spells no number.
    ext Det "atom_number" fn atom_number(m, atom, number) {
        if atom.is_var() {
            return spell_number(m, number, atom, TextKind::Atom);
        }
        if is_number(atom) {
            return Err(m.type_error("atom", atom));
        }
        let text = m.want_atom_text(atom)?;
        let parsed = m.with_buffer(|m, buffer| {
            buffer.push_str(text.as_str(&m.program.atoms));
            m.exact_number(buffer)
        });
        Ok(parsed.is_some_and(|parsed| m.unify(number, parsed)))
    }

    /// (?Number, ?String) String spells Number, perhaps amid white space; fails if it spells none.
    ext Det "number_string" fn number_string(m, number, string) {
        if string.is_var() {
            return spell_number(m, number, string, TextKind::String);
        }
        let text = m.text_of(string)?;
        Ok(m.exact_number(text.trim()).is_some_and(|parsed| m.unify(number, parsed)))
    }

    /// (?Atomic, ?Codes) Codes spell Atomic, which is a number if they can be read as one.
    ext Det "name" [MakesNames] fn name(m, atomic, codes) {
        m.with_buffer(|m, text| {
            if m.push_atomic(atomic, text) {
                return Ok(m.unify_text(codes, TextKind::Codes, text));
            }
            if !atomic.is_var() {
                return Err(m.type_error("atomic", atomic));
            }
            if !m.want_text_list(codes, ListKind::Codes, text)? {
                return Err(m.instantiation_error());
            }
            let made = m.exact_number(text).unwrap_or_else(|| m.atom(text));
            Ok(m.unify(atomic, made))
        })
    }

    /// (?Atom, ?String) Atom and String have the same text.
    ext Det "atom_string" [MakesNames] fn atom_string(m, atom, string) {
        if atom.is_var() {
            let text = m.want_text(string)?;
            return Ok(unify_converted(m, atom, TextKind::Atom, &text));
        }
        let text = if atom.is_nil() { Text::Atom(atom!("[]")) } else { m.want_text(atom)? };
        Ok(unify_converted(m, string, TextKind::String, &text))
    }

    /// (?String, ?Atom) String and Atom have the same text.
    ext Det "string_to_atom" [MakesNames] fn string_to_atom(m, string, atom) {
        if string.is_var() {
            return atom_string(m, atom, string);
        }
        let text = m.want_text(string)?;
        Ok(unify_converted(m, atom, TextKind::Atom, &text))
    }

    /// (+Text, -String) String has the text of an atom, a string, or a list of codes or characters.
    ext Det "text_to_string" fn text_to_string(m, text, string) {
        if is_number(text) {
            return Err(m.type_error("text", text));
        }
        let text = m.want_text(text)?;
        Ok(unify_converted(m, string, TextKind::String, &text))
    }

    /// (+Text, -Atom) Atom is Text in upper case.
    ext Det "upcase_atom" [MakesNames] fn upcase_atom(m, text, atom) {
        change_case(m, text, atom, TextKind::Atom, super::char_types::to_upper)
    }

    /// (+Text, -Atom) Atom is Text in lower case.
    ext Det "downcase_atom" [MakesNames] fn downcase_atom(m, text, atom) {
        change_case(m, text, atom, TextKind::Atom, super::char_types::to_lower)
    }

    /// (+Text, -String) String is Text in upper case.
    ext Det "string_upper" fn string_upper(m, text, string) {
        change_case(m, text, string, TextKind::String, super::char_types::to_upper)
    }

    /// (+Text, -String) String is Text in lower case.
    ext Det "string_lower" fn string_lower(m, text, string) {
        change_case(m, text, string, TextKind::String, super::char_types::to_lower)
    }

    /// (?Text, ?Bytes, +Encoding) The list Bytes is Text in Encoding. Text is made as a string.
    ext Det "string_bytes" fn string_bytes(m, text, bytes, encoding) {
        m.want_atom(encoding)?;
        let encoding = m.name_of(encoding).and_then(Encoding::named).ok_or_else(|| m.domain_error("encoding", encoding))?;
        if text.is_var() {
            let decoded = decode_bytes(m, bytes, encoding)?;
            return Ok(m.unify_text(text, TextKind::String, &decoded));
        }
        let mut encoded = Vec::new();
        if !m.text_of(text)?.chars().all(|character| encoding.encode(character, &mut encoded)) {
            return Err(m.representation_error("encoding"));
        }
        let numbers: Vec<Term> = encoded.into_iter().map(|byte| Term::small(byte.into())).collect();
        Ok(m.unify_list(bytes, &numbers))
    }
}

/// The character whose code is `code`.
#[inline]
pub(crate) fn want_code(m: &mut Machine, code: Term) -> Result<char> {
    coded_character(code).ok_or_else(|| {
        match is_integer(code) {
            true if m.flags.iso => m.representation_error("character_code"),
            true => m.type_error("character_code", code),
            false => m.expected("integer", code),
        }
    })
}

#[inline]
fn unify_length(m: &mut Machine, text: &Text, length: Term) -> Result<bool> {
    if !length.is_var() && (m.flags.iso || !is_integer(length)) {
        super::subtext::optional_count(m, length)?;
    }
    let count = m.character_count(text);
    Ok(m.unify(length, Term::small(count as i64)))
}

/// As `Machine::unify_text`, for text that is still in a term.
#[inline]
fn unify_converted(m: &mut Machine, target: Term, kind: TextKind, text: &Text) -> bool {
    if target.is_var() {
        let made = m.convert_text(kind, text);
        return m.unify(target, made);
    }
    m.with_buffer(|m, buffer| {
        buffer.push_str(text.as_str(&m.program.atoms));
        m.unify_text(target, kind, buffer)
    })
}

fn text_kind(list_kind: ListKind) -> TextKind {
    if list_kind == ListKind::Codes { TextKind::Codes } else { TextKind::Chars }
}

#[inline]
fn text_and_list(m: &mut Machine, whole: Term, kind: TextKind, list: Term, list_kind: ListKind) -> Result<bool> {
    if whole.is_var() {
        return m.with_buffer(|m, text| {
            if !m.want_text_list(list, list_kind, text)? {
                return Err(m.instantiation_error());
            }
            let made = m.make_text(kind, text);
            Ok(m.unify(whole, made))
        });
    }
    let text = if kind == TextKind::Atom { m.want_atom_text(whole)? } else { m.want_text(whole)? };
    if m.flags.iso && !list.is_var() {
        m.with_buffer(|m, ignored| m.want_text_list(list, list_kind, ignored))?;
    }
    Ok(unify_converted(m, list, text_kind(list_kind), &text))
}

#[inline]
fn number_and_list(m: &mut Machine, number: Term, list: Term, list_kind: ListKind) -> Result<bool> {
    m.with_buffer(|m, text| {
        let is_spelled = !list.is_var() && m.want_text_list(list, list_kind, text)?;
        if !(is_number(number) || number.is_var() && is_spelled) {
            return Err(m.expected("number", number));
        }
        if is_spelled {
            let parsed = m.want_number_text(text)?;
            return Ok(m.unify(number, parsed));
        }
        text.clear();
        m.push_atomic(number, text);
        let made = m.make_text(text_kind(list_kind), text);
        Ok(m.unify(list, made))
    })
}

fn spell_number(m: &mut Machine, number: Term, target: Term, kind: TextKind) -> Result<bool> {
    if !is_number(number) {
        return Err(m.expected("number", number));
    }
    Ok(m.with_buffer(|m, text| m.push_atomic(number, text) && m.unify_text(target, kind, text)))
}

#[inline]
fn change_case(m: &mut Machine, text: Term, target: Term, kind: TextKind, change: fn(char) -> char) -> Result<bool> {
    let text = m.atomic_text(text).map_or_else(|| m.want_text(text), Ok)?;
    Ok(m.with_buffer(|m, changed| {
        changed.extend(text.as_str(&m.program.atoms).chars().map(change));
        m.unify_text(target, kind, changed)
    }))
}

fn decode_bytes(m: &mut Machine, list: Term, encoding: Encoding) -> Result<String> {
    let items = m.want_list(list)?.into_iter();
    let as_byte = |item: Term| item.as_small().and_then(|value| u8::try_from(value).ok());
    let bytes: Vec<u8> = items.map(|item| as_byte(item).ok_or_else(|| m.expected("byte", item))).collect::<Result<_>>()?;
    let (mut text, mut rest) = (String::new(), &bytes[..]);
    while !rest.is_empty() {
        let cut_short = || m.error("syntax_error", &["incomplete_multibyte_sequence"], &[]);
        let (character, width) = encoding.decode(rest).ok_or_else(cut_short)?;
        text.push(character);
        rest = &rest[width..];
    }
    Ok(text)
}
