//! CSV and TSV, as spreadsheets save them.

use std::borrow::Cow;
use std::io::Read;

use csv::ByteRecord;
use plc_frontend::ops::OpTable;
use plc_frontend::read::{parse_number, parse_term};
use plc_frontend::syntax::SyntaxFlags;
use plc_ir::Term;
use plc_runtime::relations::{ColumnType, RowFile};

use super::{NOT_UTF8, Visitor, Workspace, mismatch, unreadable};
use crate::error::{Error, Result};

const SEPARATORS: [u8; 3] = [b',', b';', b'\t'];

/// Enough for a title, a header and the first data.
const ROWS_LOOKED_AT: usize = 3;
const BYTES_LOOKED_AT: u64 = 1 << 16;

struct Sheet<'a> {
    types: &'a [ColumnType],
    /// Spreadsheets separate by semicolons where the comma is the decimal mark.
    has_decimal_comma: bool,
    points: Points,
    workspace: Workspace,
}

/// Where a comma may be the decimal mark, `1.200` may be twelve hundred. Other numbers can settle it.
#[derive(Default)]
struct Points {
    first_doubt: Option<Error>,
    has_seen_decimal_point: bool,
    has_seen_decimal_comma: bool,
}

impl Points {
    fn note(&mut self, numeral: &str, line: u64, column: usize) {
        self.has_seen_decimal_comma |= numeral.contains(',');
        let Some((whole, fraction)) = numeral.trim_start_matches(['-', '+']).split_once('.') else { return };
        let may_be_grouped = (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3;
        if !may_be_grouped || fraction.contains(['e', 'E']) {
            self.has_seen_decimal_point = true;
        } else if self.first_doubt.is_none() {
            let complaint = format_args!(
                "the point in `{numeral}` may mark thousands; leave it out, or write a decimal comma"
            );
            self.first_doubt = Some(Error::bad_row(line, column, complaint));
        }
    }

    fn check(self) -> Result<()> {
        let is_settled = self.has_seen_decimal_point && !self.has_seen_decimal_comma;
        self.first_doubt.filter(|_| !is_settled).map_or(Ok(()), Err)
    }
}

pub(super) fn read(mut text: impl Read, file: &RowFile, visit: &mut Visitor) -> Result<()> {
    let mut start = Vec::new();
    text.by_ref().take(BYTES_LOOKED_AT).read_to_end(&mut start).map_err(unreadable)?;
    let declared = start.strip_prefix(b"sep=").and_then(|rest| rest.first().copied());
    let separator = declared.unwrap_or_else(|| guess_separator(&start, file));
    // With one ending on every record, the reader's count of lines is always one past the record.
    // The CR of a CR LF is then trimmed with the last field.
    let ending = if start.contains(&b'\r') && !start.contains(&b'\n') { b'\r' } else { b'\n' };
    let mut reader = configured(separator)
        .terminator(csv::Terminator::Any(ending))
        .from_reader(start.as_slice().chain(text).chain(&b"\n"[..]));
    let mut next = |record: &mut ByteRecord| loop {
        if !reader.read_byte_record(record).map_err(|error| unreadable(error.into()))? {
            return Ok(false);
        }
        // A record's own position is before any empty lines, so its line is found from its end.
        let mut place = reader.position().clone();
        let inner_lines = record.as_slice().iter().filter(|&&byte| byte == b'\n').count() as u64;
        place.set_line(if ending == b'\r' {
            place.record()
        } else {
            (place.line() - inner_lines - 1).max(1)
        });
        record.set_position(Some(place));
        if width(record) > 0 {
            return Ok::<bool, Error>(true);
        }
    };
    let (mut record, mut leading) = (ByteRecord::new(), Vec::new());
    if declared.is_some() {
        next(&mut record)?;
    }
    while leading.len() < ROWS_LOOKED_AT && next(&mut record)? {
        leading.push(record.clone());
    }
    let mut sheet = Sheet {
        types: file.types,
        has_decimal_comma: separator == b';',
        points: Points::default(),
        workspace: Workspace::new(),
    };
    let skipped = file.has_header.map_or_else(|| sheet.heading_rows(&leading), usize::from);
    leading.iter().skip(skipped).try_for_each(|record| sheet.row(record, visit))?;
    while next(&mut record)? {
        sheet.row(&record, visit)?;
    }
    sheet.points.check()
}

fn configured(separator: u8) -> csv::ReaderBuilder {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    builder
}

/// The separator that gives the most rows the right width. On a tie, the file's ending decides.
fn guess_separator(start: &[u8], file: &RowFile) -> u8 {
    let usual = if file.path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("tsv")) {
        b'\t'
    } else {
        b','
    };
    let fitting_rows = |separator| {
        let records = configured(separator).from_reader(start).into_byte_records().take(20).flatten();
        records.filter(|record| (width(record)..=record.len()).contains(&file.types.len())).count()
    };
    // One column has no separator, and a row that seems to have one deserves an error.
    let candidates = SEPARATORS.into_iter().filter(|_| file.types.len() > 1);
    candidates.max_by_key(|&separator| (fitting_rows(separator), separator == usual)).unwrap_or(usual)
}

/// The number of fields, without the empty ones at the end.
fn width(record: &ByteRecord) -> usize {
    record.len() - record.iter().rev().take_while(|field| field.trim_ascii().is_empty()).count()
}

impl Sheet<'_> {
    /// A header has no number in it, and stands over a number. A title has one cell, over a header.
    fn heading_rows(&self, leading: &[ByteRecord]) -> usize {
        let is_number =
            |field: &[u8]| str::from_utf8(field).is_ok_and(|text| self.numeral(text.trim()).is_some());
        let is_header = |at: usize| {
            let Some(header) = leading.get(at).filter(|row| width(row) > 0 && !row.iter().any(is_number))
            else {
                return false;
            };
            self.types.iter().zip(header).enumerate().any(|(column, (kind, name))| match kind {
                ColumnType::Atom => false,
                ColumnType::Number => !name.is_empty(),
                ColumnType::List => !name.is_empty() && !name.trim_ascii().starts_with(b"["),
                ColumnType::Any => {
                    !name.is_empty()
                        && leading.get(at + 1).and_then(|row| row.get(column)).is_some_and(is_number)
                }
            })
        };
        let has_title =
            self.types.len() > 1 && leading.first().is_some_and(|row| width(row) == 1) && is_header(1);
        if has_title { 2 } else { usize::from(is_header(0)) }
    }

    fn row(&mut self, record: &ByteRecord, visit: &mut Visitor) -> Result<()> {
        let (line, arity) = (record.position().map_or(1, csv::Position::line), self.types.len());
        if record.len() != arity && !(width(record)..=record.len()).contains(&arity) {
            let found = if record.len() < arity { record.len() } else { width(record) };
            return Err(Error::bad_row(
                line,
                found.min(arity) + 1,
                format_args!("expected {arity} columns, but found {found}"),
            ));
        }
        self.workspace.begin_row(record.as_slice().len());
        for (column, (field, &kind)) in record.iter().zip(self.types).enumerate() {
            let text = str::from_utf8(field).map_err(|_| Error::bad_row(line, column + 1, NOT_UTF8))?.trim();
            let value = self.value(text, kind);
            if self.has_decimal_comma && value.is_some() && !matches!(kind, ColumnType::List) {
                self.points.note(text, line, column + 1);
            }
            let term = value.unwrap_or_else(|| self.workspace.atoms.intern(text).into());
            if let Some(complaint) = mismatch(kind, term, text) {
                return Err(Error::bad_row(line, column + 1, complaint));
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

    /// The text with a point as its decimal mark, if it is a decimal number.
    fn numeral<'t>(&self, text: &'t str) -> Option<Cow<'t, str>> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
            return None;
        }
        if unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
            return Some(text.into());
        }
        let text: Cow<str> = if self.has_decimal_comma { text.replace(',', ".").into() } else { text.into() };
        text.parse::<f64>().is_ok().then_some(text)
    }
}
