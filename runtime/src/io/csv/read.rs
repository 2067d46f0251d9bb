//! From the lines of a stream to records.

use super::{Error, Fault, Marks};
use crate::io::streams::Reader;

/// Those that are tried or suggested, with the likeliest last.
pub const SEPARATORS: [char; 4] = ['|', '\t', ';', ','];

/// Starts the first line of a file that names its own separator.
pub(super) const DECLARATION: &str = "sep=";

#[derive(Clone, Copy)]
pub struct Dialect {
    pub separator: char,
    pub has_quotes: bool,
    /// Whether spaces and tabs around a field that is not quoted are dropped.
    pub strips: bool,
    pub skips_blank_rows: bool,
}

#[derive(Clone, Default)]
pub struct Record {
    /// The fields, one after the other.
    text: String,
    ends: Vec<usize>,
    /// The line on which it starts.
    pub line: u64,
    /// The number of characters before it.
    pub offset: u64,
    pub separator: char,
}

impl Record {
    #[inline]
    pub fn fields(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        let start = |index: usize| index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.ends.iter().enumerate().map(move |(index, &end)| &self.text[start(index)..end])
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// For a record of the wrong width: says so if another separator would suit it better.
    pub fn separator_hint(&self) -> Option<String> {
        separator_hint(&self.text, self.separator, self.ends.len() - 1)
    }
}

/// What is kept between the records of one stream.
#[derive(Default)]
pub struct Sheet {
    pub record: Record,
    pub marks: Marks,
    declared: Option<char>,
    line: String,
}

impl Sheet {
    /// About what its buffers take.
    pub(crate) fn bytes(&self) -> usize {
        self.line.capacity() + self.record.text.capacity() + self.record.ends.capacity() * size_of::<usize>()
    }

    /// Reads the next record, or returns false at the end. It takes nothing past the record's line end.
    pub fn advance(
        &mut self,
        reader: &mut Reader,
        dialect: Dialect,
        max_bytes: usize,
    ) -> Result<bool, Error> {
        loop {
            let position = reader.input.position;
            (self.record.line, self.record.offset) = (position.line, position.characters);
            self.line.clear();
            reader.read_saved_line(&mut self.line, max_bytes)?;
            if self.line.is_empty() {
                return Ok(false);
            }
            if position.characters == 0 && self.begin()? {
                continue;
            }
            let separator = self.declared.unwrap_or(dialect.separator);
            let is_filling = |next: char| next == separator || next.is_ascii_whitespace();
            if !(dialect.skips_blank_rows && self.line.chars().all(is_filling)) {
                return self.split(reader, Dialect { separator, ..dialect }, max_bytes).map(|()| true);
            }
        }
    }

    /// Looks at the first line of a file, and says whether it only declares the separator.
    fn begin(&mut self) -> Result<bool, Fault> {
        // Text that has not come through a file may still have its byte order mark.
        if self.line.starts_with('\u{feff}') {
            self.line.remove(0);
        }
        if self.line.split('"').next().is_some_and(|bare| bare.contains('\0')) {
            let message = "this is not text, or is UTF-16 without a byte order mark".into();
            return Err(Fault { line: 1, field: 1, message, hint: Some("save it as CSV in UTF-8".into()) });
        }
        self.declared = without_ending(&self.line)
            .strip_prefix(DECLARATION)
            .and_then(crate::core::text::only_character)
            .filter(|separator| !separator.is_alphanumeric());
        Ok(self.declared.is_some())
    }

    fn split(&mut self, reader: &mut Reader, dialect: Dialect, max_bytes: usize) -> Result<(), Error> {
        let separator = dialect.separator;
        self.record.separator = separator;
        self.record.text.clear();
        self.record.ends.clear();
        let (mut at, mut end) = (0, without_ending(&self.line).len());
        loop {
            if dialect.has_quotes && self.line.as_bytes().get(at) == Some(&b'"') {
                at = self.quoted(reader, at + 1, max_bytes)?;
                end = without_ending(&self.line).len();
            } else {
                if dialect.strips && separator == ' ' {
                    // Columns that are lined up with spaces.
                    at = end - self.line[at..end].trim_start_matches(' ').len();
                }
                let rest = &self.line[at..end];
                let field = &rest[..find(rest, separator).unwrap_or(rest.len())];
                self.record.text.push_str(if dialect.strips {
                    field.trim_matches([' ', '\t'])
                } else {
                    field
                });
                at += field.len();
            }
            self.record.ends.push(self.record.text.len());
            if at == end {
                return Ok(());
            }
            at += separator.len_utf8();
        }
    }

    /// Takes a field from just past its opening quote, with as many lines as it needs. Returns where
    /// in the last of them the separator or the line end is.
    fn quoted(&mut self, reader: &mut Reader, mut at: usize, max_bytes: usize) -> Result<usize, Error> {
        let opened = reader.input.position.line - u64::from(self.line.ends_with(['\n', '\r']));
        loop {
            let rest = &self.line[at..];
            let Some(length) = find(rest, '"') else {
                self.record.text.push_str(rest);
                self.line.clear();
                reader.read_saved_line(&mut self.line, max_bytes)?;
                if self.record.text.len() > max_bytes {
                    return Err(Error::Io(std::io::ErrorKind::OutOfMemory.into()));
                } else if self.line.is_empty() {
                    return Err(self.misquoted(opened, "the quote that opens this CSV field is never closed"));
                }
                at = 0;
                continue;
            };
            let is_doubled = rest[length + 1..].starts_with('"');
            self.record.text.push_str(&rest[..length + usize::from(is_doubled)]);
            at += length + 1 + usize::from(is_doubled);
            if !is_doubled {
                break;
            }
        }
        let separator = self.record.separator;
        let after =
            self.line[at..].trim_start_matches(|next| next != separator && matches!(next, ' ' | '\t'));
        if after.starts_with([separator, '\n', '\r']) || after.is_empty() {
            return Ok(self.line.len() - after.len());
        }
        Err(self.misquoted(opened, "a quoted CSV field must close just before a separator or a line end"))
    }

    #[cold]
    fn misquoted(&self, line: u64, message: &str) -> Error {
        let outside: String = self.line.split('"').step_by(2).collect();
        let separator = self.record.separator;
        let hint = separator_hint(&outside, separator, outside.matches(separator).count());
        Fault { line, field: self.record.ends.len() + 1, message: message.into(), hint }.into()
    }
}

#[inline]
fn without_ending(line: &str) -> &str {
    line.trim_end_matches(['\n', '\r'])
}

/// Fields are short, so a plain loop beats a search that has to be set up.
#[inline]
fn find(text: &str, wanted: char) -> Option<usize> {
    if wanted.is_ascii() { text.bytes().position(|byte| byte == wanted as u8) } else { text.find(wanted) }
}

/// Names a separator that `text` has at least as often as the one that was `used` so many `times`.
fn separator_hint(text: &str, used: char, times: usize) -> Option<String> {
    let others = SEPARATORS.into_iter().filter(|&other| other != used);
    let (count, likely) = others.map(|other| (text.matches(other).count(), other)).max()?;
    let name = |separator| if separator == '\t' { "a tab".into() } else { format!("`{separator}`") };
    (count >= times.max(1)).then(|| format!("the separator seems to be {}, not {}", name(likely), name(used)))
}
