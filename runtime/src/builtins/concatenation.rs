//! Joining text and splitting it.

use plc_ir::Term;

use super::builtins;
use super::subtext::{kind_named, want_text_as};
use crate::core::error::Result;
use crate::io::format::Sink;
use crate::machine::Machine;
use crate::core::text::{Text, TextKind};
use crate::core::Layer;
use crate::core::Core;

builtins! {
    /// (+Kind, ?Front, ?Back, ?Whole) Concatenation when at least one of Front and Back is bound.
    lib Det "$concat_text" [MakesNames] fn concat_text(m, kind, front, back, whole) {
        let made_kind = kind_named(kind);
        if whole.is_var() && !m.flags.iso {
            let joined = m.with_buffer(|m, text| {
                let is_atomic = m.push_atomic(front, text) && m.push_atomic(back, text);
                m.check_text_size(text.len()).map(|()| is_atomic.then(|| m.make_text(made_kind, text)))
            });
            if let Some(joined) = joined? {
                return Ok(m.unify(whole, joined));
            }
        }
        let [front_text, back_text, whole_text] = checked_parts(m, kind, [front, back, whole])?;
        let (target, whole_text, range) = match (front_text, back_text, whole_text) {
            (Some(front), Some(back), _) => {
                return m.with_buffer(|m, joined| {
                    joined.push_str(front.as_str(&m.program.atoms));
                    joined.push_str(back.as_str(&m.program.atoms));
                    m.check_text_size(joined.len()).map(|()| m.unify_text(whole, made_kind, joined))
                });
            }
            (Some(front), None, Some(whole)) => {
                let (text, prefix) = (whole.as_str(&m.program.atoms), front.as_str(&m.program.atoms));
                let range = text.starts_with(prefix).then_some(prefix.len()..text.len());
                (back, whole, range)
            }
            (None, Some(back), Some(whole)) => {
                let range = whole.as_str(&m.program.atoms).strip_suffix(back.as_str(&m.program.atoms)).map(|rest| 0..rest.len());
                (front, whole, range)
            }
            _ => return Ok(false),
        };
        let Some(range) = range else { return Ok(false) };
        let made = m.make_text_part(made_kind, &whole_text, range);
        Ok(m.unify(target, made))
    }

    /// (+Kind, +Whole, -Size) Measures text that is to be split. Only a concatenation leaves it unchecked.
    lib Det "$text_size" fn text_size(m, kind, whole, size) {
        let text = m.on_behalf_of(concat_name(kind), 3, |m| want_text_as(m, kind, whole))?;
        let count = m.character_count(&text);
        Ok(m.unify(size, Term::small(count as i64)))
    }

    /// (+List, ?Atom) Atom is the text of the elements of List, joined.
    ext Det "atomic_list_concat" [MakesNames] fn atomic_list_concat(m, list, whole) {
        match join(m, list, None, whole, TextKind::Atom)? {
            Some(is_unified) => Ok(is_unified),
            None => Err(m.instantiation_error()),
        }
    }

    /// (?List, +Separator, ?Atom) Joins List with Separator between its elements, or splits Atom at it.
    ext Det "atomic_list_concat" [MakesNames] fn atomic_list_concat_with(m, list, separator, whole) {
        let Some(separator_text) = m.atomic_text(separator) else { return Err(m.expected("text", separator)) };
        if let Some(is_unified) = join(m, list, Some(&separator_text), whole, TextKind::Atom)? {
            return Ok(is_unified);
        }
        let whole = m.atomic_text(whole).map_or_else(|| m.want_text(whole), Ok)?;
        if separator_text.as_str(&m.program.atoms).is_empty() {
            return Err(m.domain_error("non_empty_atom", separator));
        }
        m.watch_atoms();
        let parts = m.with_buffer(|m, buffer| {
            buffer.push_str(separator_text.as_str(&m.program.atoms));
            buffer.push_str(whole.as_str(&m.program.atoms));
            let (separator, whole) = buffer.split_at(separator_text.as_str(&m.program.atoms).len());
            let Core { heap, program, .. } = m.core();
            let mut intern = |part| Term::atom(program.atoms.intern(part));
            match crate::core::text::only_character(separator) {
                Some(separator) => heap.list_with_tail(whole.split(separator).map(&mut intern), Term::NIL),
                None => heap.list_with_tail(whole.split(separator).map(&mut intern), Term::NIL),
            }
        });
        Ok(m.unify(list, parts))
    }

    /// (+List, -String) String is the text of the elements of List, joined.
    ext Det "atomics_to_string" fn atomics_to_string(m, list, string) {
        join(m, list, None, string, TextKind::String)?.ok_or_else(|| m.instantiation_error())
    }

    /// (+List, +Separator, -String) String is the elements of List with Separator between them.
    ext Det "atomics_to_string" fn atomics_to_string_with(m, list, separator, string) {
        let separator = m.want_text(separator)?;
        join(m, list, Some(&separator), string, TextKind::String)?.ok_or_else(|| m.instantiation_error())
    }

    /// (+Text, +Separators, +Padding, -Strings) Splits at each of Separators and strips Padding from the parts.
    ext Det "split_string" fn split_string(m, text, separators, padding, strings) {
        let texts = [m.want_text(text)?, m.want_text(separators)?, m.want_text(padding)?];
        let Core { heap, program, .. } = m.core();
        let [text, separators, padding] = texts.each_ref().map(|text| text.as_str(&program.atoms));
        let (separators, padding) = (CharacterSet::new(separators), CharacterSet::new(padding));
        let is_padding = |character| padding.contains(character);
        let mut parts = smallvec::SmallVec::<[Term; 16]>::new();
        let mut rest = Some(text.trim_end_matches(is_padding));
        while let Some(text) = rest {
            // Padding goes first, so that a run of separators that also pad counts as one.
            let text = text.trim_start_matches(is_padding);
            let split = text.split_once(|character| separators.contains(character));
            parts.push(heap.string(split.map_or(text, |split| split.0).trim_end_matches(is_padding)));
            rest = split.map(|split| split.1);
        }
        let parts = m.heap.list(&parts);
        Ok(m.unify(strings, parts))
    }

    /// (+Sink, +Text) Sends Text to Sink without outer white space, and with single spaces inside.
    ext Det "normalize_space" [FillsSink(0)] fn normalize_space(m, sink, text) {
        let sink = Sink::want(m, sink)?;
        let text = m.text_of(text)?;
        sink.deliver(m, &text.split_whitespace().collect::<Vec<_>>().join(" "))
    }
}

fn concat_name(kind: Term) -> &'static str {
    if kind_named(kind) == TextKind::Atom { "atom_concat" } else { "string_concat" }
}

/// The text of each bound argument of a concatenation, which must have enough of them.
#[inline]
fn checked_parts(m: &mut Machine, kind: Term, [front, back, whole]: [Term; 3]) -> Result<[Option<Text>; 3]> {
    m.on_behalf_of(concat_name(kind), 3, |m| {
        if whole.is_var() && (front.is_var() || back.is_var()) {
            return Err(m.instantiation_error());
        }
        let mut checked = |part: Term| match m.atomic_text(part) {
            _ if part.is_var() => Ok(None),
            Some(text) if !m.flags.iso => Ok(Some(text)),
            _ => want_text_as(m, kind, part).map(Some),
        };
        Ok([checked(front)?, checked(back)?, checked(whole)?])
    })
}

/// Unifies `whole` with the joined list, or returns `None` if the list is not bound enough.
#[inline]
fn join(m: &mut Machine, list: Term, separator: Option<&Text>, whole: Term, kind: TextKind) -> Result<Option<bool>> {
    m.want_list_or_partial(list)?;
    m.with_buffer(|m, joined| {
        let mut rest = list;
        while let Some((element, tail)) = rest.as_cons() {
            if element.is_var() {
                return Ok(None);
            }
            if !m.push_atomic(element, joined) {
                return Err(m.type_error("text", element));
            }
            if let Some(separator) = separator.filter(|_| !tail.is_nil()) {
                joined.push_str(separator.as_str(&m.program.atoms));
            }
            m.check_text_size(joined.len())?;
            rest = tail;
        }
        Ok(rest.is_nil().then(|| {
            let made = m.make_text(kind, joined);
            m.unify(whole, made)
        }))
    })
}

struct CharacterSet<'a> {
    ascii: u128,
    all: &'a str,
}

impl<'a> CharacterSet<'a> {
    fn new(all: &'a str) -> CharacterSet<'a> {
        CharacterSet { ascii: all.bytes().filter(u8::is_ascii).fold(0, |set, byte| set | 1 << byte), all }
    }

    #[inline]
    fn contains(&self, character: char) -> bool {
        if character.is_ascii() { self.ascii >> u32::from(character) & 1 == 1 } else { self.all.contains(character) }
    }
}
