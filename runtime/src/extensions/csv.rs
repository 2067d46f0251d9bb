//! The records of `library(csv)`, whose `csv_options/2` makes the settings.

use plc_ir::{Term, View, atom};

use crate::builtins::atoms::want_code;
use crate::core::Layer;
use crate::core::error::{Exception, Result};
use crate::core::text::{Text, is_number};
use crate::execution::builtin::builtins;
use crate::io::csv::{self, Dialect, Fault, Mark, Sheet};
use crate::io::streams::{Position, StreamId, Unit};
use crate::machine::Machine;

pub(super) fn set_up(_: &mut Machine) {}

builtins! {
    /// (+Stream, +Settings, ?Width, -Fields) Fields are those of the next record, which must have Width, or end_of_file.
    lib Det "$csv_read" [MakesNames] fn read(m, stream, settings, width, fields) {
        let (id, settings) = (m.want_input(Some(stream), Unit::Character)?, Settings::want(m, settings)?);
        let mut sheet = m.streams.get(id).sheet.take().unwrap_or_default();
        let read = read_fields(m, id, &mut sheet, &settings, width);
        m.streams.get(id).sheet = Some(sheet);
        Ok(m.unify(fields, read?))
    }

    /// (+Fields, +Settings, -Line) Line is the string of a record with its line end.
    lib Det "$csv_line" fn line(m, fields, settings, line) {
        let settings = Settings::want(m, settings)?;
        let mut texts = Vec::new();
        for field in m.want_list(fields)? {
            let mut text = m.atomic_text(field).ok_or_else(|| m.expected("atomic", field))?;
            if let View::Float(_) = field.view() {
                text = Text::Owned(csv::spelled_float(text.as_str(&m.program.atoms), settings.decimal, settings.dialect.separator));
            }
            texts.push((text, settings.guards && !is_number(field)));
        }
        m.check_text_size(texts.iter().map(|(text, _)| text.as_str(&m.program.atoms).len()).sum())?;
        m.with_buffer(|m, out| {
            let fields: Vec<_> = texts.iter().map(|(text, guards)| (text.as_str(&m.program.atoms), *guards)).collect();
            csv::push_record(out, &fields, settings.dialect.separator);
            let made = m.heap.string(out);
            Ok(m.unify(line, made))
        })
    }
}

struct Settings {
    dialect: Dialect,
    converts: bool,
    decimal: Option<Mark>,
    guards: bool,
}

impl Settings {
    fn want(m: &mut Machine, settings: Term) -> Result<Settings> {
        let args = settings.as_compound().and_then(|compound| settings.args_of(compound.name()));
        let Some([separator, ignores_quotes, strips, skips, converts, decimal, guards]) = args else {
            return Err(m.expected("csv_options", settings));
        };
        let is_on = |switch: Term| switch.as_atom() == Some(atom!("true"));
        Ok(Settings {
            dialect: Dialect {
                separator: want_code(m, separator.deref())?,
                has_quotes: !is_on(ignores_quotes),
                strips: is_on(strips),
                skips_blank_rows: is_on(skips),
            },
            converts: is_on(converts),
            decimal: m.choice_of(decimal, Mark::NAMES),
            guards: is_on(guards),
        })
    }

    fn number(&self, m: &mut Machine, text: &str) -> Option<Term> {
        match self.decimal {
            _ if !self.converts => None,
            None => m.exact_number(text),
            stated => m.exact_number(&csv::numeral(text, stated, false)?),
        }
    }
}

fn read_fields(
    m: &mut Machine,
    id: StreamId,
    sheet: &mut Sheet,
    settings: &Settings,
    width: Term,
) -> Result<Term> {
    let max_bytes = m.max_passing_bytes();
    let outcome = m.read_from(id, |reader| match sheet.advance(reader, settings.dialect, max_bytes) {
        Ok(has_record) => Ok(Ok(has_record)),
        Err(csv::Error::Malformed(fault)) => Ok(Err(*fault)),
        Err(csv::Error::Io(error)) => Err(error),
    })?;
    let Sheet { record, marks, .. } = sheet;
    if !outcome.map_err(|fault| malformed(m, id, fault, record.offset))? {
        std::mem::take(marks).check().map_err(|fault| malformed(m, id, fault, 0))?;
        return Ok(atom!("end_of_file").into());
    }
    let found = Term::small(record.fields().len() as i64);
    if !m.unify(width, found) {
        let expected = m.compound("row_arity", &[width]);
        let formal = m.compound("domain_error", &[expected, found]);
        return Err(placed(m, id, formal, record.line, record.offset, record.separator_hint()));
    }
    let has_doubts = record.separator == ';' && settings.converts && settings.decimal.is_none();
    let mut values = Vec::with_capacity(record.fields().len());
    for (index, text) in record.fields().enumerate() {
        let number = settings.number(m, text);
        if has_doubts {
            marks.note(text, number.is_some(), record.line, index + 1);
        }
        values.push(
            number
                .unwrap_or_else(|| m.atom(csv::unguarded(text).filter(|_| settings.guards).unwrap_or(text))),
        );
    }
    Ok(m.heap.list(&values))
}

#[cold]
fn malformed(m: &mut Machine, id: StreamId, fault: Fault, offset: u64) -> Exception {
    let message = m.atom(&fault.message);
    let formal = m.compound("syntax_error", &[message]);
    placed(m, id, formal, fault.line, offset, fault.hint)
}

#[cold]
fn placed(
    m: &mut Machine,
    id: StreamId,
    formal: Term,
    line: u64,
    characters: u64,
    hint: Option<String>,
) -> Exception {
    let mut context = m.stream_place(id, Position { characters, line, column: 0 });
    if let Some(hint) = hint {
        let hint = m.atom(&hint);
        context = m.compound("context", &[context, hint]);
    }
    Exception::Ball(m.compound("error", &[formal, context]))
}
