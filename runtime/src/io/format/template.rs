//! What is wrong with a call of `format/2`, as far as its text shows before it runs.

use plc_ir::Term;

use crate::core::arithmetic::evaluables;
use crate::core::terms::{ListItems, skip_list};
use crate::core::text::{Style, coded_character, is_integer};
use crate::io::Io;

#[derive(Clone)]
pub(crate) enum Flaw {
    /// A letter that only `format_predicate/2` could give a meaning.
    UnknownDirective(char),
    Other(String),
}

/// The letter for each argument that a template takes. `*` is a count.
fn demands(template: &str) -> Result<Vec<char>, Flaw> {
    let (mut demands, mut rest) = (Vec::new(), template.chars());
    while rest.any(|character| character == '~') {
        loop {
            match rest.next().ok_or_else(|| Flaw::Other("the template ends inside a directive".into()))? {
                '0'..='9' | ':' => continue,
                '`' => _ = rest.next(),
                '*' => demands.push('*'),
                '~' | 'n' | 'N' | 't' | '|' | '+' => break,
                letter @ super::takes_an_argument!() => {
                    demands.extend(std::iter::repeat_n(letter, if letter == 'W' { 2 } else { 1 }));
                    break;
                }
                letter => return Err(Flaw::UnknownDirective(letter)),
            }
        }
    }
    Ok(demands)
}

impl Io {
    /// Any part of the call may still be unbound.
    pub(crate) fn flaw_of_format(&mut self, template: Term, arguments: Term) -> Option<Flaw> {
        let text = self.try_text(template).filter(|_| !template.is_nil())?;
        let demands = match demands(text.as_str(&self.program.atoms)) {
            Ok(demands) => demands,
            Err(flaw) => return Some(flaw),
        };
        let (count, end) = skip_list(arguments);
        // `Module:Term` is one argument or a list of them, depending on the caller.
        if arguments.args_of::<2>(plc_ir::atom!(":")).is_some() {
            return None;
        }
        let given: Vec<Term> =
            if end.is_nil() || end.is_var() { ListItems::new(arguments).collect() } else { vec![arguments] };
        if end.is_var() && count <= demands.len() {
            return None;
        }
        if given.len() != demands.len() {
            let (wanted, ending) = (demands.len(), if demands.len() == 1 { "" } else { "s" });
            let (bound, count) = (if end.is_var() { "at least " } else { "" }, given.len());
            return Some(Flaw::Other(format!(
                "the template takes {wanted} argument{ending}, and is given {bound}{count}"
            )));
        }
        let misfit = |(letter, argument): (char, Term)| Some((letter, lack_of(letter, argument)?, argument));
        let (letter, kind, argument) = demands.into_iter().zip(given).find_map(misfit)?;
        let argument = match argument.as_compound() {
            Some(_) => "a compound term".to_owned(),
            None => format!("`{}`", self.term_text(argument, Style::Brief)),
        };
        Some(Flaw::Other(format!("`~{letter}` takes {kind}, and is given {argument}")))
    }
}

/// What a directive wants, if the argument can never be that.
fn lack_of(letter: char, argument: Term) -> Option<&'static str> {
    let is_float = matches!(argument.view(), plc_ir::View::Float(_));
    let is_no_number = argument.as_cons().is_none()
        && argument.as_callable().is_some_and(|term| !evaluables().any(|known| known == term.functor()));
    match letter {
        _ if argument.is_var() => None,
        'a' if argument.as_compound().is_some() => Some("an atom"),
        'c' if coded_character(argument).is_none() => Some("a character code"),
        '*' if !is_integer(argument) => Some("an integer"),
        'd' | 'D' | 'I' | 'r' | 'R' if is_float || is_no_number => Some("an integer"),
        'e' | 'E' | 'f' | 'g' | 'G' if is_no_number => Some("a number"),
        's' if argument.as_compound().is_some() && argument.as_cons().is_none() => Some("text"),
        _ => None,
    }
}
