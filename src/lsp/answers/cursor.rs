//! What is being typed at a place in a text, which need not be valid there or anywhere.

use plc_frontend::syntax::{is_alphanumeric, is_symbol, starts_variable};

#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    /// With the module in front of it, if it has one.
    Goal(Option<&'a str>),
    Variable,
    Library,
    Flag,
}

pub(super) struct Cursor<'a> {
    /// The part of a word that is before the cursor.
    pub word: &'a str,
    pub place: Place<'a>,
    /// Whether nothing shows that the name is to stand alone.
    pub may_take_arguments: bool,
    /// The other words of the clause.
    others: Vec<&'a str>,
}

/// The length of the comment, the quoted text or the character code that `text` starts with, and whether it ends.
fn text_at(text: &str) -> Option<(usize, bool)> {
    let line = || text.find(['\n', '\r']).unwrap_or(text.len());
    if let Some(code) = text.strip_prefix("0'") {
        let count = if code.starts_with('\\') || code.starts_with("''") { 2 } else { 1 };
        return Some((2 + code.chars().take(count).map(char::len_utf8).sum::<usize>(), true));
    }
    match text.chars().next()? {
        '%' => Some((line(), false)),
        '/' if text.starts_with("/*") => {
            Some(text[2..].find("*/").map_or((text.len(), false), |end| (end + 4, true)))
        }
        quote @ ('\'' | '"' | '`') => {
            // One that is not closed spoils no more than its line.
            let mut inside = text.char_indices().skip(1);
            while let Some((at, character)) = inside.next() {
                match character {
                    '\\' => _ = inside.next(),
                    '\n' | '\r' => return Some((at, false)),
                    _ if character == quote => return Some((at + 1, true)),
                    _ => {}
                }
            }
            Some((text.len(), false))
        }
        _ => None,
    }
}

impl<'a> Cursor<'a> {
    /// `None` inside a comment, quotes or a number.
    pub(super) fn at(text: &'a str, offset: usize) -> Option<Cursor<'a>> {
        let (mut at, mut others, mut is_declaration) = (0, Vec::new(), None);
        while let Some(first) = text[at..].chars().next() {
            let rest = &text[at..];
            if let Some((length, is_closed)) = text_at(rest) {
                if at < offset && offset < at + length + usize::from(!is_closed) {
                    return None;
                }
                at += length;
                continue;
            }
            let same_kind = if is_alphanumeric(first) { is_alphanumeric } else { is_symbol };
            let token =
                &rest[..(rest.len() - rest.trim_start_matches(same_kind).len()).max(first.len_utf8())];
            if token == "." && rest[1..].starts_with(char::is_whitespace) {
                if at >= offset {
                    break;
                }
                (others, is_declaration) = (Vec::new(), None);
            } else if !first.is_whitespace() {
                is_declaration.get_or_insert(token == ":-");
                others.extend((!(at..=at + token.len()).contains(&offset)).then_some(token));
            }
            at += token.len();
        }
        let before = text[..offset].trim_end_matches(is_alphanumeric);
        let word = &text[before.len()..offset];
        let module =
            before.strip_suffix(':').map(|before| &before[before.trim_end_matches(is_alphanumeric).len()..]);
        let place = match () {
            () if word.starts_with(|first: char| first.is_ascii_digit()) => return None,
            () if word.starts_with(starts_variable) => Place::Variable,
            () if before.trim_end().ends_with("library(") => Place::Library,
            () if before.trim_end().ends_with("_prolog_flag(") => Place::Flag,
            () => Place::Goal(module.filter(|module| module.starts_with(char::is_lowercase))),
        };
        // Most names in a directive are parts of indicators.
        let may_take_arguments = is_declaration != Some(true)
            && !text[offset..].starts_with(|next| next == '(' || next == '/' || is_alphanumeric(next));
        Some(Cursor { word, place, may_take_arguments, others })
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = &'a str> {
        self.others.iter().copied().filter(|word| word.starts_with(starts_variable) && *word != "_")
    }
}
