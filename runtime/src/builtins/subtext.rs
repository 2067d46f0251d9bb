//! Parts of text, by position and by search. `text.pl` enumerates over these.

use memchr::memmem;
use plc_ir::{Term, View, atom};

use super::builtins;
use super::char_types::to_lower;
use crate::core::error::Result;
use crate::machine::Machine;
use crate::core::text::{Text, TextKind, code_term};
use crate::core::Layer;

builtins! {
    /// (+Kind, +Text, ?Before, ?Length, ?After, ?Part) The one part that the bound arguments fix.
    lib Det "$fixed_sub_text" [MakesNames] fn fixed_sub_text(m, kind, text, before, length, after, part) {
        let query = Query::new(m, kind, text, [before, length, after], part)?;
        let Some((start, count)) = query.fixed_span() else { return Ok(false) };
        let is_ascii = query.size == query.text.as_str(&m.program.atoms).len();
        let from = if is_ascii { start } else { m.byte_offset(&query.text, start) };
        let is_match = match &query.part {
            Some(given) => query.text.as_str(&m.program.atoms)[from..].starts_with(given.as_str(&m.program.atoms)),
            None => {
                let to = if is_ascii { start + count } else { m.byte_offset(&query.text, start + count) };
                let made = m.make_text_part(kind_named(kind), &query.text, from..to);
                m.unify(part, made)
            }
        };
        let counts = [(before, start), (length, count), (after, query.size - start - count)];
        Ok(is_match && counts.into_iter().all(|(target, count)| m.unify(target, Term::small(count as i64))))
    }

    /// (+Kind, +Text, ?Before, ?Length, ?After, ?Part) Checks the arguments, and measures a bound Part.
    lib Det "$check_sub_text" fn check_sub_text(m, kind, text, before, length, after, part) {
        let query = Query::new(m, kind, text, [before, length, after], part)?;
        Ok(query.part_size.is_none_or(|count| m.unify(length, Term::small(count as i64))))
    }

    /// (+Kind, +Text, +Part, +From, -Position) Part first occurs at Position, from From on.
    lib Det "$find_text" fn find_text(m, kind, text, part, from, position) {
        let (text, part) = (want_text_as(m, kind, text)?, want_text_as(m, kind, part)?);
        let from = m.want_natural(from)?;
        if from > 0 && from > m.character_count(&text) {
            return Ok(false);
        }
        let offset = if from == 0 { 0 } else { m.byte_offset(&text, from) };
        let rest = &text.as_str(&m.program.atoms)[offset..];
        let found = match part.as_str(&m.program.atoms).as_bytes() {
            &[byte] => memchr::memchr(byte, rest.as_bytes()),
            bytes => memmem::find(rest.as_bytes(), bytes),
        };
        let found = found.map(|at| from + rest[..at].chars().count());
        Ok(found.is_some_and(|found| m.unify(position, Term::small(found as i64))))
    }

    /// (+Index, +Text, -Code) Code is the character of Text at Index, from 1; fails outside it.
    ext Det "string_code" fn string_code(m, index, text, code) {
        let text = m.want_text(text)?;
        let Some(index) = optional_count(m, index)? else { return Err(m.instantiation_error()) };
        if !(1..=m.character_count(&text)).contains(&index) {
            return Ok(false);
        }
        let offset = m.byte_offset(&text, index - 1);
        let character = text.as_str(&m.program.atoms)[offset..].chars().next();
        Ok(character.is_some_and(|character| m.unify(code, code_term(character))))
    }

    /// (+Index, +Text, -Code) As string_code/3, but an index outside Text is an error.
    ext Det "get_string_code" fn get_string_code(m, index, text, code) {
        let checked = m.want_text(text)?;
        let size = m.character_count(&checked) as i64;
        if !(1..=size).contains(&m.want_int(index)?) {
            let range = m.compound("between", &[Term::small(1), Term::small(size)]);
            return Err(m.error("domain_error", &[], &[range, index]));
        }
        string_code(m, index, text, code)
    }

    /// (+Text, ?Start, +Part) Part occurs in Text at Start, whatever the case; only the first match counts.
    ext Det "sub_atom_icasechk" fn sub_atom_icasechk(m, text, start, part) {
        let fold = |text: String| text.chars().map(to_lower).collect::<String>();
        let (text, part) = (fold(m.text_of(text)?), fold(m.text_of(part)?));
        if let Some(start) = optional_count(m, start)? {
            let mut starts = text.char_indices().map(|entry| entry.0).chain([text.len()]);
            return Ok(starts.nth(start).is_some_and(|at| text[at..].starts_with(&part)));
        }
        Ok(text.find(&part).is_some_and(|at| m.unify(start, Term::small(text[..at].chars().count() as i64))))
    }
}

/// The checked arguments of `sub_atom/5` or `sub_string/5`.
struct Query {
    text: Text,
    size: usize,
    part: Option<Text>,
    part_size: Option<usize>,
    /// Before, length and after.
    counts: [Option<usize>; 3],
}

impl Query {
    #[inline]
    fn new(m: &mut Machine, kind: Term, text: Term, counts: [Term; 3], part: Term) -> Result<Query> {
        let name = if kind_named(kind) == TextKind::Atom { "sub_atom" } else { "sub_string" };
        m.on_behalf_of(name, 5, |m| {
            let text = want_text_as(m, kind, text)?;
            let part = if part.is_var() { None } else { Some(want_text_as(m, kind, part)?) };
            let [before, length, after] = counts;
            let counts = [optional_count(m, before)?, optional_count(m, length)?, optional_count(m, after)?];
            let part_size = part.as_ref().map(|part| m.character_count(part));
            Ok(Query { size: m.character_count(&text), text, part, part_size, counts })
        })
    }

    /// The start and the length, if they are fixed and lie within the text.
    #[inline]
    fn fixed_span(&self) -> Option<(usize, usize)> {
        let [before, length, after] = self.counts;
        let remainder = |one: usize, other: usize| self.size.checked_sub(one)?.checked_sub(other);
        let length = self.part_size.or(length).or_else(|| remainder(before?, after?))?;
        let start = before.or_else(|| remainder(length, after?))?;
        remainder(start, length).map(|_| (start, length))
    }
}

/// `atom` or `string`, as `text.pl` passes it.
#[inline]
pub(super) fn kind_named(kind: Term) -> TextKind {
    if kind == Term::atom(atom!("atom")) { TextKind::Atom } else { TextKind::String }
}

#[inline]
pub(super) fn want_text_as(m: &mut Machine, kind: Term, text: Term) -> Result<Text> {
    if kind_named(kind) == TextKind::Atom { m.want_atom_text(text) } else { m.want_text(text) }
}

/// A count, or `None` for a variable. A huge one is merely longer than any text.
#[inline]
pub(super) fn optional_count(m: &mut Machine, count: Term) -> Result<Option<usize>> {
    match count.view() {
        View::Var(_) => Ok(None),
        View::Int(count @ 0..) => Ok(Some(count as usize)),
        View::Big(big) if big.to_integer() > 0.into() => Ok(Some(usize::MAX)),
        View::Int(_) | View::Big(_) => Err(m.domain_error("not_less_than_zero", count)),
        _ => Err(m.type_error("integer", count)),
    }
}
