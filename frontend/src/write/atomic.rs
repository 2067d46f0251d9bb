//! The text of atoms, strings and floats.

use std::fmt::Write;

use super::WriteOptions;
use crate::syntax;

/// Appends the shortest text that reads back as `value`.
pub fn format_float(out: &mut String, value: f64) {
    if value.is_nan() {
        return out.push_str("1.5NaN");
    }
    if value.is_infinite() {
        return out.push_str(if value > 0.0 { "1.0Inf" } else { "-1.0Inf" });
    }
    let start = out.len();
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        let _ = write!(out, "{value}");
        if !out[start..].contains('.') {
            out.push_str(".0");
        }
        return;
    }
    let scientific = format!("{value:e}");
    let (digits, exponent) = scientific.split_once('e').expect("the format has an exponent");
    let fraction = if digits.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with('-') { "" } else { "+" };
    let _ = write!(out, "{digits}{fraction}e{sign}{exponent}");
}

/// Whether the atom `name` reads back only in quotes.
pub fn needs_quotes(name: &str) -> bool {
    match name.chars().next() {
        Some(first) if syntax::starts_name(first) => !name.chars().all(syntax::is_alphanumeric),
        Some(first) if syntax::is_symbol(first) => {
            name == "." || name.starts_with("/*") || !name.chars().all(syntax::is_symbol)
        }
        _ => !matches!(name, "[]" | "{}" | "!" | ";"),
    }
}

/// Appends `text` between two of `quote`, with escapes.
pub fn write_quoted(out: &mut String, text: &str, quote: char, iso: bool) {
    out.push(quote);
    for character in text.chars() {
        match character {
            '\\' => out.push_str("\\\\"),
            '\x07'..='\r' => out.extend(['\\', char::from(b"abtnvfr"[character as usize - 7])]),
            _ if character == quote => out.extend([if iso { quote } else { '\\' }, quote]),
            _ if (' '..='~').contains(&character) || syntax::is_visible(character) => out.push(character),
            _ if iso => drop(write!(out, "\\{:o}\\", character as u32)),
            _ => drop(write!(out, "\\x{:X}\\", character as u32)),
        }
    }
    out.push(quote);
}

pub(super) fn write_unescaped(out: &mut String, text: &str, quote: char) {
    out.push(quote);
    for character in text.chars() {
        out.extend(std::iter::repeat_n(character, if [quote, '\\'].contains(&character) { 2 } else { 1 }));
    }
    out.push(quote);
}

pub(super) fn has_wide_character(name: &str, options: &WriteOptions) -> bool {
    let widest = options.widest_bare.min(options.widest_encoded);
    widest != char::MAX && name.chars().any(|character| character > widest)
}

/// Rewrites the quoted text that `out` holds from `start` on.
pub(super) fn escape_wide_characters(out: &mut String, start: usize, options: &WriteOptions) {
    for character in out.split_off(start).chars() {
        match character as u32 {
            _ if character <= options.widest_encoded => out.push(character),
            code if options.iso || !options.unicode_escapes => drop(write!(out, "\\x{code:X}\\")),
            code @ ..=0xFFFF => drop(write!(out, "\\u{code:04X}")),
            code => drop(write!(out, "\\U{code:08X}")),
        }
    }
}
