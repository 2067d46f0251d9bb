//! The `.db` format: each row is a series of terms in the parenthesised syntax, and ends its line.

use std::io::BufRead;
use std::ops::Range;

use plc_ir::Term;
use plc_runtime::relations::ColumnType;

use super::{NOT_UTF8, Visitor, Workspace, mismatch, unreadable};
use crate::error::{Error, Result};

/// The text of a row, which grows by lines until it has all of its arguments.
#[derive(Default)]
struct Row {
    text: String,
    first_line: u64,
    tokens: Vec<Range<usize>>,
    /// Where the brackets that are still open stand.
    open: Vec<usize>,
    arguments: usize,
}

pub(super) fn read(mut input: impl BufRead, types: &[ColumnType], visit: &mut Visitor) -> Result<()> {
    let (mut row, mut workspace, mut bytes) = (Row::default(), Workspace::new(), Vec::new());
    for line in 1.. {
        bytes.clear();
        if read_line(&mut input, &mut bytes).map_err(unreadable)? == 0 {
            break;
        }
        let text = str::from_utf8(&bytes)
            .map_err(|error| Error::bad_row(line, error.valid_up_to() + 1, NOT_UTF8))?;
        if row.tokens.is_empty() {
            row.text.clear();
            row.first_line = line;
        }
        row.add_line(text, types.len())?;
        if row.arguments == types.len() {
            row.build(types, &mut workspace)?;
            visit(&workspace.args, &workspace.atoms)?;
            row.tokens.clear();
            row.arguments = 0;
        }
    }
    match (row.open.last(), row.tokens.first()) {
        (Some(&bracket), _) => Err(row.error(bracket, "this bracket is never closed")),
        (None, Some(first)) => Err(row
            .error(first.start, format!("expected {} arguments, but found {}", types.len(), row.arguments))),
        (None, None) => Ok(()),
    }
}

/// A line ends with LF, CR LF or CR, and is given with LF.
fn read_line(input: &mut impl BufRead, line: &mut Vec<u8>) -> std::io::Result<usize> {
    loop {
        let available = input.fill_buf()?;
        let end = available.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        let (taken, ending) = (end.unwrap_or(available.len()), end.map(|end| available[end]));
        line.extend(&available[..taken]);
        input.consume(taken + usize::from(end.is_some()));
        if ending == Some(b'\r') && input.fill_buf()?.starts_with(b"\n") {
            input.consume(1);
        }
        line.extend(ending.map(|_| b'\n'));
        if ending.is_some() || taken == 0 {
            return Ok(line.len());
        }
    }
}

/// The length of the quoted atom that starts `text`. A doubled quote stands for itself.
fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut end = 0;
    while text[end..].starts_with(quote) {
        end += text[end + 1..].find(quote)? + 2;
    }
    Some(end)
}

fn is_numeral(word: &str) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = word.strip_prefix(['-', '+']).unwrap_or(word);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    mantissa.splitn(2, '.').all(is_digits) && is_digits(exponent.strip_prefix(['-', '+']).unwrap_or(exponent))
}

impl Row {
    fn error(&self, offset: usize, message: impl std::fmt::Display) -> Error {
        let before = &self.text[..offset];
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        Error::bad_row(self.first_line + before.matches('\n').count() as u64, column, message)
    }

    fn add_line(&mut self, line: &str, arity: usize) -> Result<()> {
        let mut at = self.text.len();
        self.text.push_str(line);
        loop {
            let rest = self.text[at..].trim_start();
            at = self.text.len() - rest.len();
            let Some(first) = rest.chars().next().filter(|&first| first != ';') else { return Ok(()) };
            if self.arguments == arity {
                return Err(self.error(at, format!("expected the end of the line after {arity} arguments")));
            }
            let length = match first {
                '(' | '[' => {
                    self.open.push(at);
                    1
                }
                ')' | ']' => {
                    let opener = if first == ')' { '(' } else { '[' };
                    self.open
                        .pop()
                        .filter(|&open| self.text[open..].starts_with(opener))
                        .map(|_| 1)
                        .ok_or_else(|| self.error(at, format!("unexpected `{first}`")))?
                }
                '"' | '\'' => {
                    quoted_length(rest, first).ok_or_else(|| self.error(at, "this quote is never closed"))?
                }
                '“' | '”' | '‘' | '’' => {
                    return Err(self.error(at, "typographic quotes are not allowed; use \""));
                }
                _ => rest
                    .find(|next: char| next.is_whitespace() || "()[];\"".contains(next))
                    .unwrap_or(rest.len()),
            };
            self.tokens.push(at..at + length);
            self.arguments += usize::from(self.open.is_empty());
            at += length;
        }
    }

    fn build(&self, types: &[ColumnType], workspace: &mut Workspace) -> Result<()> {
        workspace.begin_row(self.text.len());
        // For each open bracket: where its items start among the terms, and where a dot stood.
        let mut brackets: Vec<(usize, Option<usize>)> = Vec::new();
        let (mut variables, mut argument_start) = (rustc_hash::FxHashMap::default(), 0);
        for token in &self.tokens {
            let Workspace { heap, atoms, args: terms } = workspace;
            let word = &self.text[token.clone()];
            if brackets.is_empty() {
                argument_start = token.start;
            }
            let term = match word {
                "(" | "[" => {
                    brackets.push((terms.len(), None));
                    continue;
                }
                "." => match brackets.last_mut() {
                    Some((start, dot @ None)) if *start < terms.len() => {
                        *dot = Some(terms.len());
                        continue;
                    }
                    _ => return Err(self.error(token.start, "a dot belongs before the tail of a list")),
                },
                ")" | "]" => {
                    let (start, dot) = brackets.pop().expect("the brackets were matched");
                    let term = match (word, dot, &terms[start..]) {
                        (")", None, items) => Some(heap.list(items)),
                        (")", Some(dot), [items @ .., tail]) if dot + 1 == terms.len() => {
                            Some(heap.list_with_tail(items.iter().copied(), *tail))
                        }
                        ("]", None, [name, args @ ..]) => {
                            name.as_atom().map(|name| heap.compound(name, args))
                        }
                        _ => None,
                    };
                    terms.truncate(start);
                    let form = if word == ")" { "one term after the dot" } else { "[name arguments...]" };
                    term.ok_or_else(|| self.error(token.start, format!("expected {form}")))?
                }
                "nil" => Term::NIL,
                "?" => heap.var(),
                _ if word.starts_with('?') => *variables.entry(word).or_insert_with(|| heap.var()),
                _ if word.starts_with(['"', '\'']) => {
                    let (quote, inner) = (&word[..1], &word[1..word.len() - 1]);
                    atoms.intern(&inner.replace(&quote.repeat(2), quote)).into()
                }
                _ if !is_numeral(word) => atoms.intern(word).into(),
                _ => workspace
                    .number(word)
                    .ok_or_else(|| self.error(token.start, "the number is too large"))?,
            };
            let text = &self.text[argument_start..token.end];
            if brackets.is_empty()
                && let Some(complaint) = mismatch(types[workspace.args.len()], term, text)
            {
                return Err(self.error(argument_start, complaint));
            }
            workspace.args.push(term);
        }
        Ok(())
    }
}
