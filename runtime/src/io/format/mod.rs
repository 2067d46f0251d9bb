//! The interpreter of `format/2` templates.
//!
//! It never runs Prolog. A directive that needs to, such as `~p`, is handed back as a goal, and
//! `format.pl` comes again with the text that the goal wrote.

mod columns;
mod locale;
mod numbers;
mod sink;
mod template;

use dashu_int::IBig;
use plc_ir::{Term, atom};
use smallvec::SmallVec;

pub(crate) use columns::SPACES;
pub(crate) use locale::Locale;
pub(crate) use sink::Sink;
pub(crate) use template::Flaw;

use crate::core::Layer;
use crate::core::arithmetic::Number;
use crate::core::error::{Exception, Result};
use crate::core::terms::skip_list;
use crate::core::text::{Style, Text, coded_character};
use crate::io::Io;
use columns::Columns;

const MAX_MODULES: usize = 64;

/// The letters of the directives that do.
#[rustfmt::skip]
macro_rules! takes_an_argument {
    () => {
        'a' | 'c' | 'd' | 'D' | 'e' | 'E' | 'f' | 'g' | 'G' | 'i' | 'I' | 'k' | 'p' | 'q' | 'r' | 'R' | 's' | 'w'
        | 'W' | '@'
    };
}
use takes_an_argument;

/// Formats into `sink`, and returns whether that unified. `answers` are the texts of the goals,
/// or `[]` at the first try, after which `goals` holds any that have to be run first.
#[inline]
pub(crate) fn format(
    m: &mut Io,
    sink: Sink,
    template: Term,
    arguments: Term,
    answers: Term,
    goals: &mut Vec<Term>,
) -> Result<bool> {
    let (mut module, mut arguments) = (atom!("user").into(), arguments);
    // A cyclic term has no last module.
    for _ in 0..MAX_MODULES {
        match arguments.args_of(atom!(":")) {
            Some([inner, plain]) if inner.as_atom().is_some() => (module, arguments) = (inner, plain),
            _ => break,
        }
    }
    let arguments = if skip_list(arguments).1.is_nil() { arguments } else { m.heap.list(&[arguments]) };
    let template = m.want_text(template)?;
    // Formatting may create atoms, so a name cannot stay borrowed from their table.
    let name = if let Text::Atom(name) = template { m.program.atoms.name(name) } else { "" };
    let name = SmallVec::<[u8; 128]>::from_slice(name.as_bytes());
    let template = match &template {
        Text::Atom(_) => str::from_utf8(&name).unwrap_or_default(),
        Text::Str(string) => string.as_str(),
        Text::Owned(text) => text,
    };
    m.with_buffer(|m, out| {
        let columns = Columns::default();
        let outcome = Formatter { m, out, sink, module, arguments, answers, goals, columns, is_local: false }
            .run(template);
        match outcome {
            Ok(()) if goals.is_empty() => sink.deliver(m, out),
            Ok(()) => Ok(true),
            Err(error) => {
                if goals.is_empty() && matches!(sink, Sink::Stream(_)) {
                    sink.deliver(m, out)?;
                }
                Err(error)
            }
        }
    })
}

struct Formatter<'a> {
    m: &'a mut Io,
    out: &'a mut String,
    sink: Sink,
    /// The caller's, for the goals of `~@`.
    module: Term,
    arguments: Term,
    answers: Term,
    goals: &'a mut Vec<Term>,
    columns: Columns,
    /// Whether the directive at hand has a colon, which asks for the locale's way of writing numbers.
    is_local: bool,
}

impl Formatter<'_> {
    fn run(&mut self, mut template: &str) -> Result<()> {
        while let Some(tilde) = template.bytes().position(|byte| byte == b'~') {
            self.out.push_str(&template[..tilde]);
            let mut rest = template[tilde + 1..].chars();
            let (count, directive) = self.parse_directive(&mut rest)?;
            if !self.perform(directive, count)? {
                return Ok(());
            }
            template = rest.as_str();
        }
        self.out.push_str(template);
        if self.arguments.is_nil() { Ok(()) } else { Err(self.bad_format("too many arguments")) }
    }

    /// The numeric argument and the letter that follow a tilde.
    #[inline]
    fn parse_directive(&mut self, rest: &mut std::str::Chars) -> Result<(Option<usize>, char)> {
        let mut count = None;
        self.is_local = false;
        loop {
            match rest.next() {
                Some(digit @ '0'..='9') => {
                    count =
                        Some(count.unwrap_or(0usize).saturating_mul(10).saturating_add(digit as usize - 48));
                }
                Some('`') => count = rest.next().map(|fill| fill as usize),
                Some('*') => {
                    let given = self.next_argument()?.as_small().and_then(|count| count.try_into().ok());
                    count = Some(
                        given.ok_or_else(|| self.bad_format("no or negative integer for `*' argument"))?,
                    );
                }
                Some(':') => self.is_local = true,
                Some(directive) => {
                    self.m.check_text_size(self.out.len().saturating_add(count.unwrap_or(0)))?;
                    return Ok((count, directive));
                }
                None => return Err(self.bad_format("truncated format specification")),
            }
        }
    }

    /// Says whether the rest of the template can be performed yet.
    #[inline]
    fn perform(&mut self, directive: char, count: Option<usize>) -> Result<bool> {
        match directive {
            '~' => self.out.push('~'),
            'n' => self.repeat('\n', count),
            'N' if self.column() > 0 => self.out.push('\n'),
            'N' => {}
            't' => {
                let fill = count.and_then(|code| char::from_u32(code.try_into().ok()?));
                self.columns.add_fill(self.out, fill.unwrap_or(' '));
            }
            '|' | '+' => {
                let current = self.column();
                let stop = match directive {
                    '|' => count.map_or(current, |column| column as u64),
                    _ => self.columns.last_stop + count.unwrap_or(8) as u64,
                };
                self.columns.stop_at(self.out, stop);
            }
            takes_an_argument!() => {
                let argument = self.next_argument()?;
                if !self.print(directive, count, argument)? {
                    let letter = self.m.program.atoms.character(directive).into();
                    return Err(if argument.is_var() {
                        self.m.instantiation_error()
                    } else {
                        self.m.error("format_argument_type", &[], &[letter, argument])
                    });
                }
            }
            _ => return self.perform_own(directive, count),
        }
        Ok(true)
    }

    /// A directive of `format_predicate/2`. Its answer is `Text-Arguments`, with those that it has left.
    #[cold]
    fn perform_own(&mut self, directive: char, count: Option<usize>) -> Result<bool> {
        let Some((answer, later)) = self.answers.as_cons() else {
            let count = count.map_or(self.m.atom("default"), |count| self.m.heap.integer(count as i64));
            let goal = self.m.compound("own", &[Term::small(directive as i64), count, self.arguments]);
            self.goals.push(goal);
            return Ok(false);
        };
        let Some([text, left]) = answer.args_of(plc_ir::atom!("-")) else {
            let letter = self.m.program.atoms.character(directive).into();
            return Err(self.m.existence_error("format_character", letter));
        };
        self.m.push_atomic(text, self.out);
        (self.answers, self.arguments) = (later, left);
        Ok(true)
    }

    /// Performs a directive that takes an argument, or returns false if that is of the wrong type.
    #[inline]
    fn print(&mut self, directive: char, count: Option<usize>, argument: Term) -> Result<bool> {
        match directive {
            'w' if self.m.push_atomic(argument, self.out) => {}
            'w' => self.m.push_term(argument, Style::Plain, self.out),
            'q' => self.m.push_term(argument, Style::Quoted, self.out),
            'k' => self.m.push_canonical(argument, char::MAX, self.out),
            'a' => return Ok(self.m.push_atomic(argument, self.out)),
            's' => match self.m.try_text(argument) {
                Some(text) => self.out.push_str(text.as_str(&self.m.program.atoms)),
                None => return Ok(false),
            },
            'c' => match coded_character(argument) {
                Some(character) => self.repeat(character, count),
                None => return Ok(false),
            },
            'd' if count.is_none() && !self.is_local && argument.as_small().is_some() => {
                _ = self.m.push_atomic(argument, self.out)
            }
            'p' if self.m.prints_plainly() => self.m.push_term(argument, Style::Quoted, self.out),
            'p' => self.ask("print", &[argument]),
            '@' => self.ask("call", &[self.module, argument]),
            'W' => {
                let options = self.next_argument()?;
                self.ask("write_term", &[argument, options]);
            }
            'i' => {}
            _ => {
                let start = self.out.len();
                let is_number = self.print_number(directive, count, argument)?;
                match directive {
                    'E' | 'G' => self.out[start..].make_ascii_uppercase(),
                    'd' | 'f' if self.is_local => self.m.locale.restyle(self.out, start),
                    _ => {}
                }
                return Ok(is_number);
            }
        }
        Ok(true)
    }

    fn print_number(&mut self, directive: char, count: Option<usize>, argument: Term) -> Result<bool> {
        let number = self.m.eval(argument)?;
        if let 'e' | 'E' | 'f' | 'g' | 'G' = directive {
            let push = match directive {
                'e' | 'E' => numbers::push_scientific,
                'f' => numbers::push_fixed,
                _ => numbers::push_general,
            };
            push(self.out, &number, count.unwrap_or(6));
            return Ok(true);
        }
        let integer = match number {
            Number::Int(value) => IBig::from(value),
            Number::Big(boxed) => boxed.to_integer(),
            _ => return Ok(false),
        };
        let (decimals, grouping) = match directive {
            'd' => (count, None),
            'D' => (count, Some((',', 3))),
            'I' => (None, Some(('_', count.unwrap_or(3)))),
            _ => {
                let Some(radix @ 2..=36) = count.or(Some(8)) else {
                    return Err(self.m.domain_error("radix", Term::small(count.unwrap_or(0) as i64)));
                };
                numbers::push_radix(self.out, &integer, radix as u8, directive == 'R');
                return Ok(true);
            }
        };
        let digits = plc_ir::natural::decimal(integer < IBig::ZERO, integer.as_sign_words().1);
        numbers::push_decimal(self.out, &digits, decimals.unwrap_or(0), grouping);
        Ok(true)
    }

    /// Inserts what the goal `name(arguments...)` wrote, or asks for it to be run.
    fn ask(&mut self, name: &str, arguments: &[Term]) {
        match self.answers.as_cons() {
            Some((answer, later)) => {
                self.m.push_atomic(answer, self.out);
                self.answers = later;
            }
            None => self.goals.push(self.m.compound(name, arguments)),
        }
    }

    #[inline]
    fn repeat(&mut self, character: char, count: Option<usize>) {
        match count {
            None => self.out.push(character),
            Some(count) => self.out.extend(std::iter::repeat_n(character, count)),
        }
    }

    fn column(&mut self) -> u64 {
        self.columns.start_column.get_or_insert_with(|| self.sink.column(self.m));
        self.columns.current(self.out)
    }

    #[inline]
    fn next_argument(&mut self) -> Result<Term> {
        let (argument, rest) =
            self.arguments.as_cons().ok_or_else(|| self.bad_format("not enough arguments"))?;
        self.arguments = rest;
        Ok(argument)
    }

    fn bad_format(&mut self, cause: &str) -> Exception {
        self.m.error("format", &[cause], &[])
    }
}
