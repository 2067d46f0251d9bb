//! Diagnostics as text for people and as JSON for editors.

use std::fmt::{self, Write};

use plc_ir::small_sort::SmallSort;

use super::{Diagnostic, Location, Severity};

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

/// Terminal codes, all empty for plain text.
#[derive(Default)]
struct Palette {
    accent: &'static str,
    margin: &'static str,
    bold: &'static str,
    reset: &'static str,
}

impl Diagnostic {
    /// The message with its source lines, ending in a newline.
    pub fn to_text(&self, in_colour: bool) -> String {
        let accent = if self.is_error() { "\x1b[1;31m" } else { "\x1b[1;33m" };
        let coloured = Palette { accent, margin: "\x1b[1;34m", bold: "\x1b[1m", reset: "\x1b[0m" };
        let mut out = String::new();
        let _ = self.write_text(&mut out, &if in_colour { coloured } else { Palette::default() });
        out
    }

    fn write_text(&self, out: &mut impl Write, palette: &Palette) -> fmt::Result {
        let Palette { accent, margin, bold, reset } = palette;
        writeln!(out, "{accent}{}{reset}{bold}: {}{reset}", self.severity.name(), self.message)?;
        let mut places: Vec<(&Location, Option<&str>)> =
            self.related.iter().map(|(place, label)| (place, Some(label.as_str()))).collect();
        places.extend(self.location.iter().map(|place| (place, None)));
        let width = places.iter().map(|(place, _)| place.line.to_string().len()).max().unwrap_or(1);
        let indent = " ".repeat(width);
        let main_file = self.location.as_ref().map(|place| &place.file);
        places.small_sort_by_key(|(place, _)| (Some(&place.file) != main_file, place.line, place.column));

        if let Some(Location { file, line, column, .. }) = &self.location {
            writeln!(out, "{indent}{margin}-->{reset} {file}:{line}:{column}\n{indent} {margin}|{reset}")?;
        }
        let mut quoted_line = None;
        for (place, label) in places {
            let Location { file, line, column, text_before, text_from, .. } = place;
            let (before, from) = (printable(text_before), printable(text_from));
            if Some(file) != main_file {
                writeln!(out, "{indent}{margin}:::{reset} {file}:{line}:{column}")?;
            }
            let this_line = Some((file, line, format!("{before}{from}")));
            if quoted_line != this_line {
                writeln!(out, "{margin}{line:width$} |{reset} {before}{}", from.trim_end())?;
                quoted_line = this_line;
            }
            let padding = " ".repeat(columns(&before));
            let length =
                columns(&printable(&text_from.chars().take(place.length).collect::<String>())).max(1);
            write!(out, "{indent} {margin}|{reset} {padding}")?;
            match label {
                Some(label) => writeln!(out, "{margin}{} {label}{reset}", "-".repeat(length))?,
                None => writeln!(out, "{accent}{}{reset}", "^".repeat(length))?,
            }
        }
        match &self.help {
            Some(help) => writeln!(out, "{indent} {margin}={reset} {bold}help{reset}: {help}"),
            None => Ok(()),
        }
    }

    /// One JSON object, on one line with no newline.
    pub fn to_json(&self) -> String {
        let related = self.related.iter().map(|(place, label)| {
            format!("{{\"message\":{},{}}}", json_string(label), json_place(Some(place)))
        });
        format!(
            "{{\"severity\":\"{}\",\"code\":\"{}\",\"message\":{},{},\"help\":{},\"related\":[{}],\"rendered\":{}}}",
            self.severity.name(),
            self.code,
            json_string(&self.message),
            json_place(self.location.as_ref()),
            self.help.as_deref().map_or("null".to_owned(), json_string),
            related.collect::<Vec<_>>().join(","),
            json_string(&self.to_text(false)),
        )
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_text(out, &Palette::default())
    }
}

/// Source text with nothing in it that would move a terminal's cursor.
fn printable(text: &str) -> String {
    text.replace('\t', "    ").replace(char::is_control, "\u{fffd}")
}

/// The width on a terminal: accents take no column, East Asian characters and emoji two.
fn columns(text: &str) -> usize {
    let width = |character| match character {
        '\u{300}'..='\u{36f}' | '\u{200b}'..='\u{200f}' => 0,
        '\u{2e80}'..='\u{d7a3}' | '\u{ff01}'..='\u{ff60}' | '\u{1f300}'..='\u{3ffff}' => 2,
        _ => 1,
    };
    text.chars().map(width).sum()
}

fn json_place(place: Option<&Location>) -> String {
    match place {
        Some(Location { file, line, column, length, .. }) => {
            let (file, end) = (json_string(file), column + length);
            format!("\"file\":{file},\"line\":{line},\"column\":{column},\"end_column\":{end}")
        }
        None => "\"file\":null,\"line\":null,\"column\":null,\"end_column\":null".to_owned(),
    }
}

fn json_string(text: &str) -> String {
    let mut out = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => out.extend(['\\', character]),
            '\n' => out.push_str("\\n"),
            '\0'..' ' => drop(write!(out, "\\u{:04x}", character as u32)),
            _ => out.push(character),
        }
    }
    out.push('"');
    out
}
