//! The flags and character classes that the reader and the writer share.

/// What text in double or back quotes stands for.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Quotes {
    Codes,
    Chars,
    Atom,
    String,
}

impl Quotes {
    pub const ALL: [Quotes; 4] = [Quotes::Codes, Quotes::Chars, Quotes::Atom, Quotes::String];

    pub fn name(self) -> &'static str {
        ["codes", "chars", "atom", "string"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Quotes> {
        Self::ALL.into_iter().find(|quotes| quotes.name() == name)
    }
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct SyntaxFlags {
    /// Accept the standard's syntax and nothing else.
    pub iso: bool,
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    /// Whether a backslash in quoted text starts an escape.
    pub character_escapes: bool,
    /// Whether `1/3` is a number.
    pub natural_rationals: bool,
    /// Whether `Name(` starts a compound term.
    pub capital_functors: bool,
    /// Whether `conversions` apply.
    pub char_conversion: bool,
    /// The pairs of `char_conversion/2`, from and to.
    pub conversions: Vec<(char, char)>,
}

impl SyntaxFlags {
    pub fn new(iso: bool) -> SyntaxFlags {
        SyntaxFlags {
            iso,
            double_quotes: if iso { Quotes::Codes } else { Quotes::String },
            back_quotes: Quotes::Codes,
            character_escapes: true,
            natural_rationals: false,
            capital_functors: false,
            char_conversion: iso,
            conversions: Vec::new(),
        }
    }

    pub fn set_conversion(&mut self, from: char, to: char) {
        self.conversions.retain(|pair| pair.0 != from);
        if from != to {
            self.conversions.push((from, to));
        }
    }

    /// The entry of `character` in `conversions`, whether or not they apply.
    pub fn converted(&self, character: char) -> char {
        self.conversions.iter().find(|pair| pair.0 == character).map_or(character, |pair| pair.1)
    }
}

/// A range of bytes in a text.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// The empty range at `offset`.
    pub fn at(offset: usize) -> Span {
        Span { start: offset, end: offset }
    }
}

#[inline]
pub fn is_layout(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

/// A character that continues a name or a variable. Combining accents do.
#[inline]
pub fn is_alphanumeric(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\u{300}'..='\u{36f}')
}

#[inline]
pub fn starts_variable(character: char) -> bool {
    character == '_' || character.is_uppercase()
}

/// A letter that is not a capital, which includes those of scripts without case.
#[inline]
pub fn starts_name(character: char) -> bool {
    character.is_alphabetic() && !character.is_uppercase()
}

/// A character of names such as `=..` and `→`.
#[inline]
pub fn is_symbol(character: char) -> bool {
    match character {
        '+' | '-' | '*' | '/' | '\\' | '^' | '<' | '>' | '=' | '~' => true,
        ':' | '.' | '?' | '@' | '#' | '&' | '$' => true,
        '\0'..='\x7f' => false,
        _ => is_visible(character) && !is_alphanumeric(character) && !is_typographic_quote(character),
    }
}

/// The quotation marks that word processors put in place of `'` and `"`.
pub fn is_typographic_quote(character: char) -> bool {
    matches!(character, '\u{2018}'..='\u{201f}' | '´')
}

/// Whether a reader of the text can see the character, so that it needs no escape.
pub fn is_visible(character: char) -> bool {
    let is_format = matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
        || matches!(character, '\u{2060}'..='\u{206f}' | '\u{e000}'..='\u{f8ff}' | '\u{fff0}'..='\u{ffff}');
    !(character.is_control() || is_layout(character) || is_format || character >= '\u{e0000}')
}
