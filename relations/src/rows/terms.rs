//! The `.db` format: each row is a series of terms in the parenthesised syntax, and ends its line.

use std::fmt::Display;
use std::io::{self, BufRead};

use plc_frontend::syntax::Span;
use plc_frontend::vpi::{Extent, read_terms};
use plc_ir::Term;
use plc_runtime::relations::ColumnType;

use super::{NOT_UTF8, Visitor, Workspace, mismatch, unreadable};
use crate::error::{Error, Result};

/// The text of a row, which grows by lines until it has all of its arguments.
#[derive(Default)]
struct Row {
    text: String,
    first_line: u64,
    extent: Extent,
    terms: Vec<(Term, Span)>,
}

pub(super) fn read(mut input: impl BufRead, types: &[ColumnType], visit: &mut Visitor) -> Result<()> {
    let (mut row, mut workspace, mut bytes) = (Row::default(), Workspace::new(), Vec::new());
    for line in 1.. {
        let is_end = !read_line(&mut input, &mut bytes).map_err(unreadable)?;
        let text = str::from_utf8(&bytes)
            .map_err(|error| Error::bad_row(line, error.valid_up_to() + 1, NOT_UTF8))?;
        if row.extent == Extent::default() {
            row.text.clear();
            row.first_line = line;
        }
        row.text.push_str(text);
        row.extent.add(text);
        let is_whole = row.extent.depth == 0 && row.extent.terms >= types.len();
        if is_whole || row.extent.has_open_quote || (is_end && row.extent != Extent::default()) {
            row.parse(types, &mut workspace)?;
            visit(&workspace.args, &workspace.atoms)?;
            row.extent = Extent::default();
        }
        if is_end {
            break;
        }
    }
    Ok(())
}

/// A line ends with LF, CR LF or CR, and is given with LF. Returns whether it had an ending.
fn read_line(input: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    line.clear();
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
            return Ok(ending.is_some());
        }
    }
}

impl Row {
    fn parse(&mut self, types: &[ColumnType], workspace: &mut Workspace) -> Result<()> {
        workspace.begin_row(self.text.len());
        read_terms(&self.text, &mut workspace.heap, &mut workspace.atoms, &mut self.terms)
            .map_err(|error| self.error(error.opened.unwrap_or(error.span), error.message))?;
        for (&(term, span), &kind) in self.terms.iter().zip(types) {
            if let Some(complaint) = mismatch(kind, term, &self.text[span.start..span.end]) {
                return Err(self.error(span, complaint));
            }
            workspace.args.push(term);
        }
        let (arity, found) = (types.len(), self.terms.len());
        match self.terms.get(arity).or(self.terms.last()) {
            Some(&(_, span)) if found != arity => {
                let row = self.first_line;
                Err(self.error(
                    span,
                    format_args!("expected {arity} arguments in the row of line {row}, but found {found}"),
                ))
            }
            _ => Ok(()),
        }
    }

    fn error(&self, span: Span, message: impl Display) -> Error {
        let before = &self.text[..span.start];
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        Error::bad_row(self.first_line + before.matches('\n').count() as u64, column, message)
    }
}
