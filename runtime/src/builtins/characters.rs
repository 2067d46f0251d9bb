//! Input and output of single characters, codes and bytes, and of lines.

use plc_ir::{Term, atom};

use super::atoms::want_code;
use super::builtins;
use super::char_types::want_character;
use crate::core::arithmetic::Number;
use crate::core::error::Result;
use crate::io::format::SPACES;
use crate::machine::Machine;
use crate::io::streams::{StreamId, Unit};
use crate::core::text::{TextKind, code_term, coded_character, is_integer};
use crate::core::Layer;

const END: Term = Term::small(-1);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Get,
    Peek,
}

builtins! {
    /// (?Char) Reads the next character of the current input, or end_of_file.
    iso Det "get_char" fn get_char(m, character) { read_char(m, None, character, Access::Get) }

    /// (+Stream, ?Char) Reads the next character of Stream, or end_of_file.
    iso Det "get_char" fn get_char_from(m, stream, character) { read_char(m, Some(stream), character, Access::Get) }

    /// (?Char) Char is the next character of the current input, which stays unread.
    iso Det "peek_char" fn peek_char(m, character) { read_char(m, None, character, Access::Peek) }

    /// (+Stream, ?Char) Char is the next character of Stream, which stays unread.
    iso Det "peek_char" fn peek_char_from(m, stream, character) { read_char(m, Some(stream), character, Access::Peek) }

    /// (?Code) Reads the code of the next character of the current input, or -1.
    iso Det "get_code" fn get_code(m, code) { read_code(m, None, code, Access::Get) }

    /// (+Stream, ?Code) Reads the code of the next character of Stream, or -1.
    iso Det "get_code" fn get_code_from(m, stream, code) { read_code(m, Some(stream), code, Access::Get) }

    /// (?Code) Code is that of the next character of the current input, which stays unread.
    iso Det "peek_code" fn peek_code(m, code) { read_code(m, None, code, Access::Peek) }

    /// (+Stream, ?Code) Code is that of the next character of Stream, which stays unread.
    iso Det "peek_code" fn peek_code_from(m, stream, code) { read_code(m, Some(stream), code, Access::Peek) }

    /// (?Byte) Reads the next byte of the current input, or -1.
    iso Det "get_byte" fn get_byte(m, byte) { read_byte(m, None, byte, Access::Get) }

    /// (+Stream, ?Byte) Reads the next byte of Stream, or -1.
    iso Det "get_byte" fn get_byte_from(m, stream, byte) { read_byte(m, Some(stream), byte, Access::Get) }

    /// (?Byte) Byte is the next byte of the current input, which stays unread.
    iso Det "peek_byte" fn peek_byte(m, byte) { read_byte(m, None, byte, Access::Peek) }

    /// (+Stream, ?Byte) Byte is the next byte of Stream, which stays unread.
    iso Det "peek_byte" fn peek_byte_from(m, stream, byte) { read_byte(m, Some(stream), byte, Access::Peek) }

    /// (+Char) Writes Char to the current output.
    iso Det "put_char" fn put_char(m, character) { write_char(m, None, character) }

    /// (+Stream, +Char) Writes Char to Stream.
    iso Det "put_char" fn put_char_to(m, stream, character) { write_char(m, Some(stream), character) }

    /// (+Code) Writes the character with Code to the current output.
    iso Det "put_code" fn put_code(m, code) { write_code(m, None, code) }

    /// (+Stream, +Code) Writes the character with Code to Stream.
    iso Det "put_code" fn put_code_to(m, stream, code) { write_code(m, Some(stream), code) }

    /// (+Byte) Writes Byte to the current output.
    iso Det "put_byte" fn put_byte(m, byte) { write_byte(m, None, byte) }

    /// (+Stream, +Byte) Writes Byte to Stream.
    iso Det "put_byte" fn put_byte_to(m, stream, byte) { write_byte(m, Some(stream), byte) }

    /// () Ends the line on the current output.
    iso Det "nl" fn nl(m) {
        let id = m.want_output(None, Unit::Character)?;
        write_character(m, id, '\n')
    }

    /// (+Stream) Ends the line on Stream.
    iso Det "nl" fn nl_to(m, stream) {
        let id = m.want_output(Some(stream), Unit::Character)?;
        write_character(m, id, '\n')
    }

    /// (?Code) Edinburgh's name for get_code/1.
    ext Det "get0" fn get0(m, code) { get_code(m, code) }

    /// (+Stream, ?Code) Edinburgh's name for get_code/2.
    ext Det "get0" fn get0_from(m, stream, code) { get_code_from(m, stream, code) }

    /// (?Code) Reads the code of the next visible character of the current input, or -1.
    ext Det "get" fn get(m, code) { read_visible(m, None, code) }

    /// (+Stream, ?Code) Reads the code of the next visible character of Stream, or -1.
    ext Det "get" fn get_from(m, stream, code) { read_visible(m, Some(stream), code) }

    /// (+Char) Writes a character, given as such or as a code, to the current output.
    ext Det "put" fn put(m, character) { write_any(m, None, character) }

    /// (+Stream, +Char) Writes a character, given as such or as a code, to Stream.
    ext Det "put" fn put_to(m, stream, character) { write_any(m, Some(stream), character) }

    /// (+Char) Reads the current input up to and including Char.
    ext Det "skip" fn skip(m, character) { skip_past(m, None, character) }

    /// (+Stream, +Char) Reads Stream up to and including Char.
    ext Det "skip" fn skip_from(m, stream, character) { skip_past(m, Some(stream), character) }

    /// (+Count) Writes Count spaces, an arithmetic expression, to the current output.
    ext Det "tab" fn tab(m, count) { write_spaces(m, None, count) }

    /// (+Stream, +Count) Writes Count spaces, an arithmetic expression, to Stream.
    ext Det "tab" fn tab_to(m, stream, count) { write_spaces(m, Some(stream), count) }

    /// (+Stream, -String) Reads a line without its ending, or end_of_file.
    ext Det "read_line_to_string" fn read_line_to_string(m, stream, line) {
        let id = m.want_input(Some(stream), Unit::Character)?;
        m.with_buffer(|m, text| {
            let max_bytes = m.max_passing_bytes();
            m.read_from(id, |reader| reader.read_line(text, max_bytes))?;
            let bare = text.strip_suffix('\n').map_or(&**text, |bare| bare.strip_suffix('\r').unwrap_or(bare));
            let made = if text.is_empty() { atom!("end_of_file").into() } else { m.heap.string(bare) };
            Ok(m.unify(line, made))
        })
    }

    /// (+Stream, ?Length, -String) Reads up to Length characters, or if that is unbound, all of them.
    ext Det "read_string" fn read_string(m, stream, length, string) {
        let id = m.want_input(Some(stream), Unit::Character)?;
        m.with_buffer(|m, text| {
            if length.is_var() {
                read_rest(m, id, text)?;
            } else {
                for _ in 0..m.want_natural(length)? {
                    let Some(character) = m.read_from(id, |reader| reader.get_char())? else { break };
                    text.push(character);
                    m.check_text_size(text.len())?;
                }
            }
            let made = m.heap.string(text);
            Ok(m.unify(string, made) && (!length.is_var() || m.unify(length, Term::small(text.chars().count() as i64))))
        })
    }

    /// (+Stream, +Separators, +Padding, -Separator, -String) Reads up to one of Separators (or -1), and strips Padding.
    ext Det "read_string" fn read_string_until(m, stream, separators, padding, separator, string) {
        let id = m.want_input(Some(stream), Unit::Character)?;
        let (separators, padding) = (m.text_of(separators)?, m.text_of(padding)?);
        m.with_buffer(|m, text| {
            let ending = loop {
                match m.read_from(id, |reader| reader.get_char())? {
                    Some(character) if text.is_empty() && padding.contains(character) => {}
                    Some(character) if !separators.contains(character) => text.push(character),
                    ending => break ending,
                }
                m.check_text_size(text.len())?;
            };
            let made = m.heap.string(text.trim_end_matches(|character| padding.contains(character)));
            Ok(m.unify(separator, ending.map_or(END, code_term)) && m.unify(string, made))
        })
    }

    /// (+Stream, +Length, -String) String is up to Length next characters of Stream, which stay unread.
    ext Det "peek_string" fn peek_string(m, stream, length, string) {
        let (id, length) = (m.want_input(Some(stream), Unit::Character)?, m.want_natural(length)?);
        m.with_buffer(|m, text| {
            let max_bytes = m.max_passing_bytes();
            m.read_from(id, |reader| reader.peek_text(length, text, max_bytes))?;
            let made = m.heap.string(text);
            Ok(m.unify(string, made))
        })
    }

    /// (+Stream, -Codes, ?Tail) Reads what has already arrived, before Tail, which is [] at the end.
    ext Det "read_pending_codes" fn read_pending_codes(m, stream, codes, tail) {
        let id = m.want_input(Some(stream), Unit::Character)?;
        m.with_buffer(|m, text| {
            m.look_at(id, |reader| reader.read_buffered(text))?;
            let made = m.make_text_list(TextKind::Codes, text, tail);
            Ok((!text.is_empty() || m.unify(tail, Term::NIL)) && m.unify(codes, made))
        })
    }

    /// (+From, +To) Copies the rest of the stream From to the stream To.
    ext Det "copy_stream_data" fn copy_stream_data(m, from, to) {
        let (from, to) = (m.want_input(Some(from), Unit::Any)?, m.want_output(Some(to), Unit::Any)?);
        m.with_buffer(|m, text| {
            loop {
                text.clear();
                m.look_at(from, |reader| reader.read_buffered(text))?;
                if text.is_empty() {
                    return Ok(true);
                }
                m.put_text(to, text)?;
            }
        })
    }
}

#[inline]
fn next_character(m: &mut Machine, id: StreamId, access: Access) -> Result<Option<char>> {
    let is_invalid = m.flags.iso && m.read_from(id, |reader| reader.is_at_invalid_byte())?;
    let next = m.read_from(id, |reader| if access == Access::Get { reader.get_char() } else { reader.peek_char() })?;
    if is_invalid { Err(m.representation_error("character")) } else { Ok(next) }
}

#[inline]
fn read_char(m: &mut Machine, stream: Option<Term>, target: Term, access: Access) -> Result<bool> {
    let id = m.want_input(stream, Unit::Character)?;
    let end = Term::atom(atom!("end_of_file"));
    if !target.is_var() && target != end && m.character_of(target).is_none() {
        return Err(m.type_error("in_character", target));
    }
    let character = next_character(m, id, access)?.map_or(end, |character| m.program.atoms.character(character).into());
    Ok(m.unify(target, character))
}

#[inline]
fn read_code(m: &mut Machine, stream: Option<Term>, target: Term, access: Access) -> Result<bool> {
    let id = m.want_input(stream, Unit::Character)?;
    if !target.is_var() && target != END && coded_character(target).is_none() {
        return Err(if is_integer(target) {
            m.representation_error("in_character_code")
        } else {
            m.type_error("integer", target)
        });
    }
    let code = next_character(m, id, access)?.map_or(END, code_term);
    Ok(m.unify(target, code))
}

#[inline]
fn read_byte(m: &mut Machine, stream: Option<Term>, target: Term, access: Access) -> Result<bool> {
    let id = m.want_input(stream, Unit::Byte)?;
    if !target.is_var() && !matches!(target.as_small(), Some(-1..=255)) {
        return Err(m.type_error("in_byte", target));
    }
    let byte = m.read_from(id, |reader| if access == Access::Get { reader.get_byte() } else { reader.peek_byte() })?;
    Ok(m.unify(target, byte.map_or(END, |byte| Term::small(byte.into()))))
}

fn read_visible(m: &mut Machine, stream: Option<Term>, target: Term) -> Result<bool> {
    let id = m.want_input(stream, Unit::Character)?;
    loop {
        match next_character(m, id, Access::Get)? {
            Some(character) if character <= ' ' => {}
            found => return Ok(m.unify(target, found.map_or(END, code_term))),
        }
    }
}

fn skip_past(m: &mut Machine, stream: Option<Term>, character: Term) -> Result<bool> {
    let (id, last) = (m.want_input(stream, Unit::Character)?, want_edinburgh_character(m, character)?);
    while next_character(m, id, Access::Get)?.is_some_and(|character| character != last) {}
    Ok(true)
}

fn read_rest(m: &mut Machine, id: StreamId, text: &mut String) -> Result<()> {
    m.prepare_to_read(id)?;
    loop {
        let before = text.len();
        m.look_at(id, |reader| reader.read_buffered(text))?;
        if text.len() == before {
            return Ok(());
        }
        m.check_text_size(text.len())?;
    }
}

#[inline]
fn write_character(m: &mut Machine, id: StreamId, character: char) -> Result<bool> {
    m.put_text(id, character.encode_utf8(&mut [0; 4])).map(|()| true)
}

#[inline]
fn write_char(m: &mut Machine, stream: Option<Term>, character: Term) -> Result<bool> {
    let id = m.want_output(stream, Unit::Character)?;
    let character = match m.character_of(character) {
        Some(character) => character,
        None if m.flags.iso => return Err(m.expected("character", character)),
        None => want_character(m, character)?,
    };
    write_character(m, id, character)
}

#[inline]
fn write_code(m: &mut Machine, stream: Option<Term>, code: Term) -> Result<bool> {
    let (id, character) = (m.want_output(stream, Unit::Character)?, want_code(m, code)?);
    write_character(m, id, character)
}

#[inline]
fn write_byte(m: &mut Machine, stream: Option<Term>, byte: Term) -> Result<bool> {
    let id = m.want_output(stream, Unit::Byte)?;
    let Some(value @ 0..=255) = byte.as_small() else { return Err(m.expected("byte", byte)) };
    let result = m.streams.put_byte(id, value as u8);
    m.check_written(id, result).map(|()| true)
}

fn write_any(m: &mut Machine, stream: Option<Term>, character: Term) -> Result<bool> {
    let (id, character) = (m.want_output(stream, Unit::Character)?, want_edinburgh_character(m, character)?);
    write_character(m, id, character)
}

/// Old programs also give a code as an expression, `"a"` among them.
fn want_edinburgh_character(m: &mut Machine, term: Term) -> Result<char> {
    let is_expression = term.as_compound().is_some() || matches!(term.view(), plc_ir::View::Str(_));
    let term = if is_expression { m.eval(term)?.to_term(&mut m.heap) } else { term };
    want_character(m, term)
}

fn write_spaces(m: &mut Machine, stream: Option<Term>, count: Term) -> Result<bool> {
    let id = m.want_output(stream, Unit::Character)?;
    let count = match m.eval(count)? {
        Number::Int(count) => count.max(0) as usize,
        other => {
            let value = other.to_term(&mut m.heap);
            m.want_int(value)?.max(0) as usize
        }
    };
    m.check_text_size(count)?;
    for start in (0..count).step_by(SPACES.len()) {
        m.put_text(id, &SPACES[..SPACES.len().min(count - start)])?;
    }
    Ok(true)
}
