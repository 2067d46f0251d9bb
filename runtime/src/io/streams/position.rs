//! Where a stream is, in characters and lines.

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Position {
    pub characters: u64,
    /// Counted from one.
    pub line: u64,
    /// Counted from zero.
    pub column: u64,
}

impl Default for Position {
    fn default() -> Position {
        Position { characters: 0, line: 1, column: 0 }
    }
}

impl Position {
    #[inline]
    pub fn advance(&mut self, character: char) {
        self.characters += 1;
        self.line += u64::from(character == '\n');
        self.column = column_after(self.column, character);
    }

    /// Advances over UTF-8 text.
    pub fn advance_over(&mut self, text: &[u8]) {
        let last_line = memchr::memrchr(b'\n', text).map_or(0, |newline| newline + 1);
        let (whole_lines, rest) = text.split_at(last_line);
        if !whole_lines.is_empty() {
            self.line += memchr::memchr_iter(b'\n', whole_lines).count() as u64;
            self.characters += character_count(whole_lines);
            self.column = 0;
        }
        if rest.iter().fold(u8::MAX, |least, &byte| least.min(byte)) >= b' ' {
            let count = character_count(rest);
            self.characters += count;
            self.column += count;
        } else {
            rest.iter().filter(|&&byte| starts_character(byte)).for_each(|&byte| self.advance(byte.into()));
        }
    }
}

/// The column that follows writing `character` at `column`.
#[inline]
pub(crate) fn column_after(column: u64, character: char) -> u64 {
    match character {
        '\n' | '\r' => 0,
        '\t' => (column | 7) + 1,
        '\u{8}' => column.saturating_sub(1),
        _ => column + 1,
    }
}

fn starts_character(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}

fn character_count(text: &[u8]) -> u64 {
    // Byte-wide sums let the compiler count a whole vector at a time.
    let count_chunk = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(starts_character(byte))).sum::<u8>();
    text.chunks(192).map(|chunk| u64::from(count_chunk(chunk))).sum()
}
