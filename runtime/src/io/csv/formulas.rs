//! Text that a spreadsheet would run as a formula, and the apostrophe that keeps it text.

use super::numbers::is_decimal;

pub(crate) const GUARD: char = '\'';

/// Text that only looks guarded gets a guard too, so that removing one is never wrong.
pub(crate) fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches([GUARD, ' ']);
    text.len() > 1 && text.starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_decimal(text)
}

/// The text behind a guard, if the field has one.
#[inline]
pub fn unguarded(field: &str) -> Option<&str> {
    field.strip_prefix(GUARD).filter(|text| needs_guard(text))
}
