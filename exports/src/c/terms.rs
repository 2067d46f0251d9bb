//! Terms that come out: copies that C reads through handles.

use std::ffi::c_char;
use std::ops::Range;

use plc_runtime::Value;

use super::failure::{Failure, Result, Status};
use super::pointers::Place;
use super::table::Handle;

/// The values of `plc_kind`.
pub(super) mod kind {
    pub(in crate::c) const VARIABLE: i32 = 1;
    pub(in crate::c) const INTEGER: i32 = 2;
    pub(in crate::c) const BIG_INTEGER: i32 = 3;
    pub(in crate::c) const RATIONAL: i32 = 4;
    pub(in crate::c) const FLOAT: i32 = 5;
    pub(in crate::c) const ATOM: i32 = 6;
    pub(in crate::c) const STRING: i32 = 7;
    pub(in crate::c) const LIST: i32 = 8;
    pub(in crate::c) const COMPOUND: i32 = 9;
    pub(in crate::c) const OUT: i32 = 10;
    pub(in crate::c) const COPY: i32 = 11;
}

/// A `plc_term`.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Term {
    pub engine: Handle,
    number: u64,
}

/// Some values and all their parts, numbered in a row.
#[derive(Default)]
pub(super) struct Terms {
    first: u64,
    nodes: Vec<Node>,
}

struct Node {
    /// Its parts have been moved out, and its text ends in an added NUL.
    value: Value,
    parts: Range<usize>,
}

fn text_of(value: &mut Value) -> Option<&mut String> {
    match value {
        Value::BigInt(text)
        | Value::Rational(text)
        | Value::Atom(text)
        | Value::String(text)
        | Value::Compound(text, _) => Some(text),
        _ => None,
    }
}

impl Terms {
    /// The room for nodes that is kept from one answer to the next.
    const KEPT_NODES: usize = 256;

    /// Replaces the contents, and returns the first number that is still free.
    pub(super) fn fill(&mut self, first: u64, values: impl IntoIterator<Item = Value>) -> u64 {
        let node = |value| Node { value, parts: 0..0 };
        self.first = first;
        self.nodes.clear();
        self.nodes.shrink_to(Terms::KEPT_NODES);
        self.nodes.extend(values.into_iter().map(node));
        let mut index = 0;
        while let Some(Node { value, .. }) = self.nodes.get_mut(index) {
            text_of(value).into_iter().for_each(|text| text.push('\0'));
            if let Value::List(parts) | Value::Compound(_, parts) = value {
                let (parts, start) = (std::mem::take(parts), self.nodes.len());
                self.nodes.extend(parts.into_iter().map(node));
                self.nodes[index].parts = start..self.nodes.len();
            }
            index += 1;
        }
        first + self.nodes.len() as u64
    }

    /// The handle of one of the values that were filled in, or a stale one.
    pub(super) fn root(&self, engine: Handle, index: usize) -> Term {
        Term { engine, number: if index < self.nodes.len() { self.first + index as u64 } else { 0 } }
    }

    pub(super) fn index_of(&self, term: Term) -> Option<usize> {
        term.number
            .checked_sub(self.first)
            .map(|index| index as usize)
            .filter(|&index| index < self.nodes.len())
    }

    /// The value as it was before it was taken apart.
    pub(super) fn value(&self, index: usize) -> Value {
        let mut value = self.nodes[index].value.clone();
        text_of(&mut value).map(String::pop);
        if let Value::List(parts) | Value::Compound(_, parts) = &mut value {
            parts.extend(self.nodes[index].parts.clone().map(|part| self.value(part)));
        }
        value
    }
}

impl Term {
    /// Reads what `look` finds in the term. If that is nothing, it is not of the type `expected`.
    fn read<T>(
        self,
        expected: &str,
        look: impl FnOnce(&Node) -> Option<T>,
        give: impl FnOnce(T, &Terms) -> Result<Status>,
    ) -> Status {
        self.engine.enter(|host| {
            host.read(self, |terms, index| match look(&terms.nodes[index]) {
                Some(found) => give(found, terms),
                None => Err(Failure::mismatch(expected, terms.value(index))),
            })
        })
    }

    fn get<T: Copy>(self, expected: &str, place: Place<T>, look: impl FnOnce(&Node) -> Option<T>) -> Status {
        self.read(expected, look, |found, _| Ok(place.set(found)))
    }
}

impl Node {
    fn parts(&self) -> Option<Range<usize>> {
        matches!(self.value, Value::List(_) | Value::Compound(..)).then(|| self.parts.clone())
    }
}

#[unsafe(no_mangle)]
extern "C" fn plc_get_kind(term: Term, place: Place<i32>) -> Status {
    term.get("term", place, |node| {
        Some(match node.value {
            Value::Var(_) => kind::VARIABLE,
            Value::Int(_) => kind::INTEGER,
            Value::BigInt(_) => kind::BIG_INTEGER,
            Value::Rational(_) => kind::RATIONAL,
            Value::Float(_) => kind::FLOAT,
            Value::Atom(_) => kind::ATOM,
            Value::String(_) => kind::STRING,
            Value::List(_) => kind::LIST,
            Value::Compound(..) => kind::COMPOUND,
            _ => return None,
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn plc_get_integer(term: Term, place: Place<i64>) -> Status {
    term.get("integer", place, |node| if let Value::Int(integer) = node.value { Some(integer) } else { None })
}

#[unsafe(no_mangle)]
extern "C" fn plc_get_float(term: Term, place: Place<f64>) -> Status {
    term.get("float", place, |node| match node.value {
        Value::Float(real) => Some(real),
        Value::Int(integer) => Some(integer as f64),
        _ => None,
    })
}

#[unsafe(no_mangle)]
extern "C" fn plc_get_variable(term: Term, place: Place<u32>) -> Status {
    term.get(
        "var",
        place,
        |node| if let Value::Var(number) = node.value { Some(number as u32) } else { None },
    )
}

#[unsafe(no_mangle)]
extern "C" fn plc_get_text(term: Term, start: Place<*const c_char>, length: Place<usize>) -> Status {
    let look = |node: &Node| match &node.value {
        Value::BigInt(text)
        | Value::Rational(text)
        | Value::Atom(text)
        | Value::String(text)
        | Value::Compound(text, _) => Some((text.as_ptr(), text.len() - 1)),
        _ => None,
    };
    term.read("text", look, |(text, bytes), _| {
        start.set(text.cast());
        Ok(length.set(bytes))
    })
}

#[unsafe(no_mangle)]
extern "C" fn plc_get_count(term: Term, place: Place<usize>) -> Status {
    term.get("compound", place, |node| Some(node.parts()?.len()))
}

#[unsafe(no_mangle)]
extern "C" fn plc_get_part(term: Term, index: usize, place: Place<Term>) -> Status {
    term.read("compound", Node::parts, |parts, terms| match parts.clone().nth(index) {
        Some(part) => Ok(place.set(terms.root(term.engine, part))),
        None => Err(Failure::misuse(format!("a term of {} parts has no part {index}", parts.len()))),
    })
}
