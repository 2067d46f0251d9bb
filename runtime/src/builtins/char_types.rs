//! Classes of characters, for `char_type/2` and `code_type/2`.

use plc_ir::{Term, View, atom};

use super::builtins;
use crate::core::error::Result;
use crate::machine::Machine;
use crate::core::text::{code_term, coded_character, only_character};
use crate::core::Layer;

builtins! {
    /// (+Kind, +Char, +Type) Char has Type. Kind is `char` or `code`, for the argument of Type.
    lib Det "$has_char_type" fn has_char_type(m, kind, character, class) {
        m.on_behalf_of(caller(kind), 2, |m| {
            let (class, argument) = Class::want(m, class)?;
            if character == Term::small(-1) || character == Term::atom(atom!("end_of_file")) {
                return Ok(matches!(class, Class::EndOfFile));
            }
            let character = want_character(m, character)?;
            Ok(match class {
                Class::EndOfFile => false,
                Class::Test(test) => test(character),
                Class::Weight(weigh) => weigh(character).is_some_and(|weight| m.unify(argument, Term::small(weight.into()))),
                Class::Related(forward, _) if argument.is_var() => {
                    forward(character).is_some_and(|related| unify_character(m, kind, argument, related))
                }
                Class::Related(forward, backward) => {
                    let related = want_character(m, argument)?;
                    forward(character) == Some(related) || backward(related) == Some(character)
                }
            })
        })
    }

    /// (+Kind, +Type, +From, -Char, -Next) Char is the first to have Type from the code From on; Next is -1 if it is the last.
    lib Det "$next_of_char_type" fn next_of_char_type(m, kind, class, from, character, next) {
        let (class, argument) = m.on_behalf_of(caller(kind), 2, |m| Class::want(m, class))?;
        let from = m.want_natural(from)? as u32;
        let search = |last: char, test: &dyn Fn(char) -> bool| {
            (from..=last.into()).filter_map(char::from_u32).find(|&candidate| test(candidate))
        };
        let (found, is_last) = match class {
            Class::EndOfFile => {
                let end = if is_code(kind) { Term::small(-1) } else { atom!("end_of_file").into() };
                return Ok(m.unify(character, end) && m.unify(next, Term::small(-1)));
            }
            Class::Test(test) => (search(char::MAX, &test), false),
            Class::Weight(weigh) if argument.is_var() => (search('z', &|c| weigh(c).is_some()), false),
            Class::Weight(weigh) => {
                let digit = argument.as_small().and_then(|weight| char::from_digit(weight.try_into().ok()?, 16));
                (digit.filter(|&digit| weigh(digit).is_some()), true)
            }
            Class::Related(forward, _) if argument.is_var() => (search(char::MAX, &|c| forward(c).is_some()), false),
            Class::Related(_, backward) => (backward(want_character(m, argument)?), true),
        };
        let Some(found) = found else { return Ok(false) };
        let following = if is_last { -1 } else { i64::from(u32::from(found)) + 1 };
        Ok(unify_character(m, kind, character, found) && m.unify(next, Term::small(following)))
    }

    /// (-Types) Types are the classes of char_type/2, with unbound arguments.
    lib Det "$char_types" fn char_types(m, types) {
        let mut terms = Vec::new();
        for name in CLASS_NAMES.split(' ') {
            for arity in (0..=1).filter(|&arity| Class::named(name, arity).is_some()) {
                let argument = m.heap.var();
                terms.push(m.compound(name, &[argument][..arity]));
            }
        }
        let list = m.heap.list(&terms);
        Ok(m.unify(types, list))
    }
}

const CLASS_NAMES: &str = "alnum alpha csym csymf prolog_var_start prolog_atom_start prolog_identifier_continue \
    prolog_symbol ascii white cntrl digit space print graph lower upper punct end_of_file end_of_line newline \
    period quote paren to_lower to_upper xdigit";

type Relation = fn(char) -> Option<char>;

#[derive(Clone, Copy)]
enum Class {
    EndOfFile,
    Test(fn(char) -> bool),
    Weight(fn(char) -> Option<u32>),
    /// From the character to the argument of the type, and back.
    Related(Relation, Relation),
}

impl Class {
    #[inline]
    fn named(name: &str, arity: usize) -> Option<Class> {
        use Class::{Related, Test, Weight};
        Some(match (name, arity) {
            ("alnum", 0) => Test(char::is_alphanumeric),
            ("alpha", 0) => Test(char::is_alphabetic),
            ("csym" | "prolog_identifier_continue", 0) => Test(|c| c.is_alphanumeric() || c == '_'),
            ("csymf", 0) => Test(|c| c.is_alphabetic() || c == '_'),
            ("prolog_var_start", 0) => Test(|c| c.is_uppercase() || c == '_'),
            ("prolog_atom_start", 0) => Test(|c| c.is_alphabetic() && !c.is_uppercase()),
            ("prolog_symbol", 0) => Test(|c| "#$&*+-./:<=>?@\\^~".contains(c)),
            ("ascii", 0) => Test(|c| c.is_ascii()),
            ("white", 0) => Test(|c| c == ' ' || c == '\t'),
            ("cntrl", 0) => Test(char::is_control),
            ("digit", 0) => Test(|c| c.is_ascii_digit()),
            ("space", 0) => Test(is_space),
            ("print", 0) => Test(|c| !c.is_control()),
            ("graph", 0) => Test(is_graphic),
            ("lower", 0) => Test(char::is_lowercase),
            ("upper", 0) => Test(char::is_uppercase),
            ("punct", 0) => Test(|c| is_graphic(c) && !c.is_alphanumeric()),
            ("end_of_file", 0) => Class::EndOfFile,
            ("end_of_line", 0) => Test(|c| ('\n'..='\r').contains(&c)),
            ("newline", 0) => Test(|c| c == '\n'),
            ("period", 0) => Test(|c| matches!(c, '.' | '!' | '?')),
            ("quote", 0) => Test(|c| matches!(c, '\'' | '"' | '`')),
            ("paren", 0) => Test(|c| "()[]{}".contains(c)),
            ("paren", 1) => Related(|c| translate(c, "([{", ")]}"), |c| translate(c, ")]}", "([{")),
            ("lower", 1) => Related(upper_of_lower, lower_of_upper),
            ("upper", 1) => Related(lower_of_upper, upper_of_lower),
            ("to_lower", 1) => Related(|c| Some(to_upper(c)), |c| Some(to_lower(c))),
            ("to_upper", 1) => Related(|c| Some(to_lower(c)), |c| Some(to_upper(c))),
            ("digit", 1) => Weight(|c| c.to_digit(10)),
            ("xdigit", 1) => Weight(|c| c.to_digit(16)),
            _ => return None,
        })
    }

    /// The class and its argument, which is `[]` for a class that has none.
    #[inline]
    fn want(m: &mut Machine, term: Term) -> Result<(Class, Term)> {
        let found = term.as_callable().and_then(|callable| {
            let class = Class::named(m.program.atoms.name(callable.name()), callable.arity())?;
            Some((class, callable.args().next().unwrap_or(Term::NIL)))
        });
        found.ok_or_else(|| m.expected("char_type", term))
    }
}

/// Spaces that forbid a line break are not separators.
fn is_space(character: char) -> bool {
    character.is_whitespace() && !matches!(character, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}')
}

fn is_graphic(character: char) -> bool {
    !character.is_control() && !is_space(character)
}

fn translate(character: char, from: &str, to: &str) -> Option<char> {
    to.chars().nth(from.find(character)?)
}

fn upper_of_lower(character: char) -> Option<char> {
    character.is_lowercase().then(|| to_upper(character))
}

fn lower_of_upper(character: char) -> Option<char> {
    character.is_uppercase().then(|| to_lower(character))
}

/// A character whose other case is several characters stays as it is.
#[inline]
pub(super) fn to_upper(character: char) -> char {
    if character.is_ascii() { character.to_ascii_uppercase() } else { single(character.to_uppercase(), character) }
}

#[inline]
pub(super) fn to_lower(character: char) -> char {
    if character.is_ascii() { character.to_ascii_lowercase() } else { single(character.to_lowercase(), character) }
}

fn single(mut characters: impl ExactSizeIterator<Item = char>, otherwise: char) -> char {
    characters.next().filter(|_| characters.len() == 0).unwrap_or(otherwise)
}

fn is_code(kind: Term) -> bool {
    kind == Term::atom(atom!("code"))
}

fn caller(kind: Term) -> &'static str {
    if is_code(kind) { "code_type" } else { "char_type" }
}

/// A character given as an atom, a code or a string.
#[inline]
pub(super) fn want_character(m: &mut Machine, term: Term) -> Result<char> {
    let character = match term.view() {
        View::Str(string) => only_character(string.as_str()),
        _ => coded_character(term).or_else(|| m.character_of(term)),
    };
    character.ok_or_else(|| m.expected("character", term))
}

fn unify_character(m: &mut Machine, kind: Term, target: Term, character: char) -> bool {
    let made = if is_code(kind) { code_term(character) } else { m.program.atoms.character(character).into() };
    m.unify(target, made)
}
