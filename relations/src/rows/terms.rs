//! The `.db` format: each row is a series of terms in the parenthesised syntax, and ends its line.

use std::fmt::Display;

use plc_frontend::syntax::Span;
use plc_frontend::vpi::{Extent, read_terms};
use plc_ir::Term;
use plc_runtime::relations::{ColumnType, Reader};

use super::{Visitor, Workspace, mismatch, unreadable};
use crate::error::{Error, Result};

/// The text of a row, which grows by lines until it has all of its arguments.
#[derive(Default)]
struct Row {
    text: String,
    first_line: u64,
    extent: Extent,
    terms: Vec<(Term, Span)>,
}

pub(super) fn read(mut input: Reader, types: &[ColumnType], visit: &mut Visitor) -> Result<()> {
    let (mut row, mut workspace, mut text) = (Row::default(), Workspace::new(), String::new());
    for line in 1.. {
        text.clear();
        input.read_saved_line(&mut text, usize::MAX).map_err(unreadable)?;
        let is_end = !text.ends_with(['\n', '\r']);
        text.truncate(text.trim_end_matches(['\n', '\r']).len());
        text.extend((!is_end).then_some('\n'));
        if row.extent == Extent::default() {
            row.text.clear();
            row.first_line = line;
        }
        row.text.push_str(&text);
        row.extent.add(&text);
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
