//! Writes terms in the parenthesised syntax, to any depth.

use std::fmt::Write;

use plc_ir::{AtomTable, Term, View};
use rustc_hash::FxHashMap;

use super::lexer::{ESCAPES, numeral, word_length};
use crate::syntax::is_typographic_quote;
use crate::write::{WriteOptions, format_float};

enum Piece {
    Term(Term),
    /// The rest of a list whose bracket is open.
    Tail(Term),
    Text(&'static str),
}

/// Appends the acyclic `term`. Of `options`, only `quoted` and the naming of variables apply.
pub fn write_term(out: &mut String, term: Term, atoms: &AtomTable, options: &WriteOptions) {
    // The first name of a variable wins.
    let names: FxHashMap<_, _> = options.variable_names.iter().rev().copied().collect();
    let mut steps = vec![Piece::Term(term)];
    while let Some(step) = steps.pop() {
        if out.len() > options.max_bytes {
            plc_ir::heap::full();
        }
        match step {
            Piece::Text(text) => out.push_str(text),
            Piece::Tail(tail) => match tail.as_cons() {
                Some((head, tail)) => steps.extend([Piece::Tail(tail), Piece::Term(head), Piece::Text(" ")]),
                None if tail.is_nil() => out.push(')'),
                None => steps.extend([Piece::Text(")"), Piece::Term(tail), Piece::Text(" . ")]),
            },
            Piece::Term(term) if term.is_nil() => out.push_str("nil"),
            Piece::Term(term) => match (term.as_cons(), term.view()) {
                (Some((head, tail)), _) => {
                    steps.extend([Piece::Tail(tail), Piece::Term(head), Piece::Text("(")])
                }
                (_, View::Compound(compound)) => {
                    steps.push(Piece::Text("]"));
                    steps.extend(
                        compound.args().rev().flat_map(|argument| [Piece::Term(argument), Piece::Text(" ")]),
                    );
                    steps.extend([Piece::Term(compound.name().into()), Piece::Text("[")]);
                }
                (_, View::Var(variable)) => match names.get(&variable) {
                    Some(&name) => out.push_str(atoms.name(name)),
                    None => {
                        _ = write!(
                            out,
                            "?_{}",
                            (variable.cell() as usize).abs_diff(options.variable_base) / 8
                        )
                    }
                },
                (_, View::Atom(name)) => write_name(out, atoms.name(name), options.quoted),
                (_, View::Str(text)) => write_name(out, text.as_str(), options.quoted),
                (_, View::Int(value)) => _ = write!(out, "{value}"),
                (_, View::Big(value)) => _ = write!(out, "{}", value.to_integer()),
                (_, View::Float(value)) => format_float(out, value),
                (_, View::Rational(value)) => {
                    let (numerator, denominator) = value.to_rational().into_parts();
                    _ = write!(out, "[rdiv {numerator} {denominator}]");
                }
            },
        }
    }
}

fn write_name(out: &mut String, name: &str, is_quoted: bool) {
    let is_plain = !matches!(name, "" | "nil")
        && !name.starts_with(|first| first == '?' || is_typographic_quote(first))
        && !name.contains(|character: char| character.is_control() || matches!(character, '.' | ':'))
        && word_length(name) == name.len()
        && numeral(name).is_none();
    if is_plain || !is_quoted {
        return out.push_str(name);
    }
    out.push('"');
    for character in name.chars() {
        match ESCAPES.iter().find(|escape| escape.1 == character && character != '\'') {
            Some(escape) => out.extend(['\\', escape.0]),
            None if character.is_control() => _ = write!(out, "\\{:03o}", character as u32),
            None => out.push(character),
        }
    }
    out.push('"');
}
