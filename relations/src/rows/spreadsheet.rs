//! The rows of a CSV or TSV file: its separator, its headings, and the types of its columns.

use std::borrow::Cow;

use plc_frontend::ops::OpTable;
use plc_frontend::read::{parse_number, parse_term};
use plc_frontend::syntax::SyntaxFlags;
use plc_ir::Term;
use plc_runtime::csv::{self, Dialect, Fault, Marks, Record, SEPARATORS, Sheet};
use plc_runtime::relations::{ColumnType, Input, Reader, RowFile};

use super::{Visitor, Workspace, mismatch, unreadable};
use crate::error::{Error, Result};

/// Enough for a title, a header and the first data.
const ROWS_LOOKED_AT: usize = 3;
const CHARACTERS_LOOKED_AT: usize = 1 << 16;

struct Columns<'a> {
    file: &'a RowFile<'a>,
    /// Spreadsheets separate by semicolons where the comma is the decimal mark.
    allows_comma: bool,
    marks: Marks,
    workspace: Workspace,
}

pub(super) fn read(mut text: Reader, file: &RowFile, visit: &mut Visitor) -> Result<()> {
    let mut start = String::new();
    text.peek_text(CHARACTERS_LOOKED_AT, &mut start, usize::MAX).map_err(unreadable)?;
    let (separator, mut sheet, mut leading) = (guess_separator(&start, file), Sheet::default(), Vec::new());
    while leading.len() < ROWS_LOOKED_AT && advance(&mut sheet, &mut text, separator)? {
        leading.push(sheet.record.clone());
    }
    let allows_comma = leading.first().is_some_and(|record| record.separator == ';');
    let mut columns = Columns { file, allows_comma, marks: Marks::default(), workspace: Workspace::new() };
    let skipped = file.has_header.map_or_else(|| columns.heading_rows(&leading), usize::from);
    leading.iter().skip(skipped).try_for_each(|record| columns.row(record, visit))?;
    while advance(&mut sheet, &mut text, separator)? {
        columns.row(&sheet.record, visit)?;
    }
    columns.marks.check().map_err(bad_row)
}

/// Reads the next record that has something in it.
#[inline]
fn advance(sheet: &mut Sheet, text: &mut Reader, separator: char) -> Result<bool> {
    let dialect = Dialect { separator, has_quotes: true, strips: false, skips_blank_rows: true };
    loop {
        match sheet.advance(text, dialect, usize::MAX) {
            Ok(true) if width(&sheet.record) == 0 => {}
            Ok(has_record) => return Ok(has_record),
            Err(csv::Error::Io(error)) => return Err(unreadable(error)),
            Err(csv::Error::Malformed(fault)) => return Err(bad_row(*fault)),
        }
    }
}

fn bad_row(Fault { line, field, message, hint }: Fault) -> Error {
    Error::bad_row(line, field, message + &hint.map(|hint| format!(" ({hint})")).unwrap_or_default())
}

/// The separator that gives the most rows the right width. On a tie, a comma loses if every one
/// stands between digits, and otherwise the file's ending decides.
fn guess_separator(start: &str, file: &RowFile) -> char {
    let is_tsv = file.path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("tsv"));
    let usual = if is_tsv { '\t' } else { ',' };
    let fitting_rows = |separator| {
        let (mut input, mut sheet) = (Input::from_text(start.into()), Sheet::default());
        let mut next_fits = || {
            let read = advance(&mut sheet, &mut Reader::new(&mut input), separator);
            matches!(read, Ok(true)) && fits(&sheet.record, file.types.len())
        };
        (0..20).filter(|_| next_fits()).count()
    };
    // One column has no separator, and a row that seems to have one deserves an error.
    let candidates = SEPARATORS.into_iter().filter(|_| file.types.len() > 1);
    let is_decimal = |(at, _)| {
        [start[..at].chars().next_back(), start[at + 1..].chars().next()]
            .iter()
            .all(|next| next.is_some_and(|next| next.is_ascii_digit()))
    };
    let has_decimal_commas = start.match_indices(',').all(is_decimal);
    let merit = |&separator: &char| {
        let rows = fitting_rows(separator);
        (rows, rows > 0 && !(separator == ',' && has_decimal_commas), separator == usual)
    };
    candidates.max_by_key(merit).unwrap_or(usual)
}

/// The number of fields, without the empty ones at the end.
#[inline]
fn width(record: &Record) -> usize {
    record.fields().rposition(|field| !field.trim_ascii().is_empty()).map_or(0, |last| last + 1)
}

#[inline]
fn fits(record: &Record, arity: usize) -> bool {
    record.fields().len() == arity || (width(record)..=record.fields().len()).contains(&arity)
}

impl Columns<'_> {
    /// A header has no number in it, and stands over a number. A title has one cell, over a header.
    fn heading_rows(&self, leading: &[Record]) -> usize {
        let is_number = |field: &str| self.numeral(field.trim()).is_some();
        let may_be_number = |field: &str| is_number(field) || mark_hint(field.trim()).is_some();
        let is_header = |at: usize| {
            let Some(header) = leading.get(at).filter(|row| !row.fields().any(may_be_number)) else {
                return false;
            };
            let below = |column| leading.get(at + 1).and_then(|row| row.fields().nth(column));
            self.file.types.iter().zip(header.fields()).enumerate().any(|(column, (kind, name))| match kind {
                ColumnType::Atom => false,
                ColumnType::Number => !name.is_empty(),
                ColumnType::List => !name.is_empty() && !name.trim_ascii().starts_with('['),
                ColumnType::Any => !name.is_empty() && below(column).is_some_and(is_number),
            })
        };
        let has_title =
            self.file.types.len() > 1 && leading.first().is_some_and(|row| width(row) == 1) && is_header(1);
        if has_title { 2 } else { usize::from(is_header(0)) }
    }

    fn row(&mut self, record: &Record, visit: &mut Visitor) -> Result<()> {
        let (line, arity) = (record.line, self.file.types.len());
        if !fits(record, arity) {
            let found = width(record).max(record.fields().len().min(arity));
            let message = format!("expected {arity} columns, but found {found}");
            return Err(bad_row(Fault {
                line,
                field: found.min(arity) + 1,
                message,
                hint: record.separator_hint(),
            }));
        }
        self.workspace.begin_row(record.bytes());
        for (column, (field, &kind)) in record.fields().zip(self.file.types).enumerate() {
            let text = field.trim();
            let value = self.value(text, kind);
            if self.allows_comma && self.file.decimal.is_none() && !matches!(kind, ColumnType::Atom) {
                self.marks.note(text, value.is_some(), line, column + 1);
            }
            let term = value.unwrap_or_else(|| {
                let name = csv::unguarded(text).filter(|_| self.file.has_guards).unwrap_or(text);
                self.workspace.atoms.intern(name).into()
            });
            if let Some(message) = mismatch(kind, term, text) {
                let hint = matches!(kind, ColumnType::Number).then(|| mark_hint(text)).flatten();
                return Err(bad_row(Fault { line, field: column + 1, message, hint }));
            }
            self.workspace.args.push(term);
        }
        visit(&self.workspace.args, &self.workspace.atoms)
    }

    /// What a field stands for, unless that is an atom.
    fn value(&mut self, text: &str, kind: ColumnType) -> Option<Term> {
        let has_leading_zero = matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
        match kind {
            ColumnType::Atom => None,
            // It is a code, such as a postal one.
            ColumnType::Any if has_leading_zero => None,
            ColumnType::Any | ColumnType::Number => {
                self.numeral(text).and_then(|numeral| self.number(&numeral))
            }
            ColumnType::List => {
                let Workspace { heap, atoms, .. } = &mut self.workspace;
                Some(
                    parse_term(text, heap, atoms, &OpTable::new(false), &SyntaxFlags::new(false)).ok()??.term,
                )
            }
        }
    }

    /// The value of a decimal numeral, unless it overflows a float.
    #[inline]
    fn number(&mut self, numeral: &str) -> Option<Term> {
        match numeral.parse() {
            Ok(integer) => Some(self.workspace.heap.integer(integer)),
            Err(_) if !numeral.contains(['.', 'e', 'E']) => {
                parse_number(numeral, &mut self.workspace.heap, &mut self.workspace.atoms, false).ok()
            }
            Err(_) => numeral
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
                .map(|value| self.workspace.heap.float(value)),
        }
    }

    #[inline]
    fn numeral<'t>(&self, text: &'t str) -> Option<Cow<'t, str>> {
        csv::numeral(text, self.file.decimal, self.allows_comma)
    }
}

/// Names the options under which `text` would be a number.
fn mark_hint(text: &str) -> Option<String> {
    let fitting =
        csv::Mark::NAMES.iter().filter(|(_, mark)| csv::numeral(text, Some(*mark), false).is_some());
    let options: Vec<_> = fitting.map(|(name, _)| format!("decimal({name})")).collect();
    (!options.is_empty()).then(|| format!("give the option {}", options.join(" or ")))
}
