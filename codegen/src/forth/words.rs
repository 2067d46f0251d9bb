//! Forth source as lines of words.

use std::fmt::Write;

/// Some systems read no more than 128 characters of a line.
const WIDTH: usize = 100;
/// The most characters of a name that go in one word.
const NAME_PART: usize = 60;

#[derive(Default)]
pub(crate) struct Words {
    text: String,
    /// Where the current line starts, if it has any words.
    line: Option<usize>,
    pub indent: usize,
}

impl Words {
    /// Adds words, which may go on to further lines: the machine looks there for an operand.
    pub(crate) fn push(&mut self, words: impl AsRef<str>) {
        for word in words.as_ref().split_ascii_whitespace() {
            match self.line {
                Some(start) if self.text.len() - start + word.len() < WIDTH => self.text.push(' '),
                Some(_) => self.begin_line(self.indent + 2),
                None => self.begin_line(self.indent),
            }
            self.text += word;
        }
    }

    fn begin_line(&mut self, indent: usize) {
        self.end_line();
        self.line = Some(self.text.len());
        self.text.extend(std::iter::repeat_n("  ", indent.min(12)));
    }

    pub(crate) fn end_line(&mut self) {
        if self.line.take().is_some() {
            self.text.push('\n');
        }
    }

    pub(crate) fn line(&mut self, words: impl AsRef<str>) {
        self.end_line();
        self.push(words);
        self.end_line();
    }

    /// Adds as much of `text` as fits one line.
    pub(crate) fn comment(&mut self, text: &str) {
        self.end_line();
        let fitting = &text[..text.floor_char_boundary(WIDTH)];
        let more = if fitting.len() < text.len() { " ..." } else { "" };
        _ = writeln!(self.text, "\\ {}{more}", fitting.replace(char::is_control, " "));
    }

    pub(crate) fn finish(mut self) -> String {
        self.end_line();
        self.text
    }
}

/// Any text as the operand of a word, in the spelling that `machine/terms.fs` reads.
pub(crate) fn operand(name: &str) -> String {
    if name.is_empty() {
        return "%".to_owned();
    }
    let (mut text, mut start) = (String::new(), 0);
    for byte in name.bytes() {
        if text.len() - start >= NAME_PART {
            text += "%+ ";
            start = text.len();
        }
        if byte.is_ascii_graphic() && byte != b'%' {
            text.push(byte.into());
        } else {
            _ = write!(text, "%{byte:02X}");
        }
    }
    text
}

pub(crate) fn indicator(functor: plc_ir::Functor, atoms: &plc_ir::AtomTable) -> String {
    operand(&format!("{}/{}", atoms.name(functor.name()), functor.arity()))
}
