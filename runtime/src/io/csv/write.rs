//! From fields to a record that reads back as the same fields.

use super::formulas::{GUARD, needs_guard};
use super::read::DECLARATION;

/// Appends a record and its line end. Each field comes with whether to guard it, if it looks like a formula.
pub(crate) fn push_record(out: &mut String, fields: &[(&str, bool)], separator: char) {
    let is_blank = fields.iter().all(|(text, _)| text.trim_ascii().is_empty());
    for (index, &(text, guards)) in fields.iter().enumerate() {
        // Without quotes, the reader would skip such a row.
        let hides_row = index == 0 && (is_blank || text.starts_with(DECLARATION));
        let is_quoted = hides_row || text.contains([separator, '"', '\n', '\r', '\0']);
        out.extend((index > 0).then_some(separator));
        out.extend(is_quoted.then_some('"'));
        out.extend((guards && needs_guard(text)).then_some(GUARD));
        if is_quoted {
            out.push_str(&text.replace('"', "\"\""));
            out.push('"');
        } else {
            out.push_str(text);
        }
    }
    out.push_str("\r\n");
}
