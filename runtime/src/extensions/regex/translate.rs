//! From a pattern in PCRE's syntax to one that means the same to the matcher.
//!
//! Every construct is spelt anew, so that nothing passes to which the matcher gives another meaning.

use std::fmt::Write;

const MAX_DEPTH: usize = 30;
const MAX_REPEATS: u32 = 65_535;
const WORD: &str = "[0-9A-Za-z_]";
const LINE_BREAKS: &str = r"\x0A-\x0D\x{85}\x{2028}\x{2029}";
const BLANKS: &str = r"\x09\x20\x{A0}\x{1680}\x{180E}\x{2000}-\x{200A}\x{202F}\x{205F}\x{3000}";
const POSIX_CLASSES: &str =
    "alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit";

pub(super) enum Refusal {
    Syntax(&'static str),
    Unsupported(String),
}

type Result<T> = std::result::Result<T, Refusal>;

/// What is known of the text to search. For most texts, `$` and `\b` need no look-around.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Subject {
    is_ascii: bool,
    ends_line: bool,
}

impl Subject {
    pub(super) fn of(text: &str) -> Subject {
        Subject { is_ascii: text.is_ascii(), ends_line: text.ends_with('\n') }
    }
}

/// The pattern, and the name of each group. Flags are PCRE's letters, with `u` for Unicode classes
/// and `D` for a `$` that matches only at the very end.
pub(super) fn translate(
    pattern: &str,
    flags: &str,
    subject: Subject,
) -> Result<(String, Vec<Option<String>>)> {
    let mut reader = Translator {
        rest: pattern,
        flags: flags.to_owned(),
        subject,
        names: Vec::new(),
        open_groups: Vec::new(),
        is_quoting: false,
    };
    let whole = reader.alternatives(0)?;
    if reader.rest.is_empty() {
        Ok((whole.text, reader.names))
    } else {
        syntax("unmatched closing parenthesis")
    }
}

struct Translator<'p> {
    rest: &'p str,
    flags: String,
    subject: Subject,
    names: Vec<Option<String>>,
    open_groups: Vec<usize>,
    /// Between `\Q` and `\E`.
    is_quoting: bool,
}

struct Piece {
    text: String,
    may_be_empty: bool,
}

/// What may stand in brackets, and outside them too.
enum Member {
    Character(char),
    Set(String),
}

fn syntax<T>(cause: &'static str) -> Result<T> {
    Err(Refusal::Syntax(cause))
}

fn unsupported<T>(what: impl Into<String>) -> Result<T> {
    Err(Refusal::Unsupported(what.into()))
}

fn solid(text: impl Into<String>) -> Piece {
    Piece { text: text.into(), may_be_empty: false }
}

fn assertion(text: impl Into<String>) -> Piece {
    Piece { text: text.into(), may_be_empty: true }
}

fn spelt(character: char) -> String {
    if character.is_ascii_alphanumeric() {
        character.into()
    } else {
        format!(r"\x{{{:X}}}", u32::from(character))
    }
}

impl<'p> Translator<'p> {
    fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn take_while(&mut self, most: usize, fits: impl Fn(&u8) -> bool) -> &'p str {
        let (taken, rest) = self.rest.split_at(self.rest.bytes().take(most).take_while(fits).count());
        self.rest = rest;
        taken
    }

    fn until(&mut self, end: char) -> Result<&'p str> {
        let (taken, rest) = self.rest.split_once(end).ok_or(Refusal::Syntax("missing terminator"))?;
        self.rest = rest;
        Ok(taken)
    }

    fn follow_quotes(&mut self) {
        while self.rest.starts_with(r"\E") || !self.is_quoting && self.rest.starts_with(r"\Q") {
            self.is_quoting = self.rest.starts_with(r"\Q");
            self.rest = &self.rest[2..];
        }
    }

    /// Skips comments and the layout of an extended pattern.
    fn skip_silence(&mut self) -> Result<()> {
        loop {
            self.follow_quotes();
            if self.is_quoting {
                return Ok(());
            } else if self.eat("(?#") {
                self.until(')')?;
            } else if self.has('x') && self.eat("#") {
                self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
            } else if !self.has('x') || self.take_while(1, |byte| matches!(byte, b' ' | 9..=13)).is_empty() {
                return Ok(());
            }
        }
    }

    fn alternatives(&mut self, depth: usize) -> Result<Piece> {
        let (mut whole, mut branch_may_be_empty) = (solid(""), true);
        loop {
            self.skip_silence()?;
            let starts_group = self.rest.starts_with('(');
            if self.rest.is_empty() || !self.is_quoting && self.rest.starts_with(['|', ')']) {
                whole.may_be_empty |= std::mem::replace(&mut branch_may_be_empty, true);
                if !self.eat("|") {
                    return Ok(whole);
                }
                whole.text.push('|');
            } else if let Some(piece) = self.item(depth)? {
                let is_anchor = piece.may_be_empty && !starts_group;
                let piece = if is_anchor { piece } else { self.repeated(piece)? };
                whole.text += &piece.text;
                branch_may_be_empty &= piece.may_be_empty;
            }
        }
    }

    fn bounds(&mut self) -> Result<Option<(u32, Option<u32>)>> {
        let simple = [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))];
        if let Some((_, bounds)) = simple.into_iter().find(|(sign, _)| self.eat(sign)) {
            return Ok(Some(bounds));
        }
        let Some(inside) = self.rest.strip_prefix('{') else { return Ok(None) };
        let (counts, rest) =
            inside.split_at(inside.find(|c: char| !c.is_ascii_digit() && c != ',').unwrap_or(0));
        let (least, most) = counts.split_once(',').unwrap_or((counts, counts));
        if !rest.starts_with('}') || least.is_empty() || most.contains(',') {
            return Ok(None);
        }
        self.rest = &rest[1..];
        let count = |digits: &str| match digits.parse() {
            Ok(count @ ..=MAX_REPEATS) => Ok(count),
            _ => syntax("number too big in {} quantifier"),
        };
        match (count(least)?, (!most.is_empty()).then(|| count(most)).transpose()?) {
            (least, Some(most)) if most < least => syntax("numbers out of order in {} quantifier"),
            bounds => Ok(Some(bounds)),
        }
    }

    fn repeated(&mut self, piece: Piece) -> Result<Piece> {
        self.skip_silence()?;
        let Some((least, most)) = (if self.is_quoting { None } else { self.bounds()? }) else {
            return Ok(piece);
        };
        // Matchers differ in when they stop repeating nothing, and so in what they capture.
        if piece.may_be_empty && most.is_none_or(|most| most > least.max(1)) {
            return unsupported("a repetition of something that can be empty");
        }
        let counts = format!("{{{least},{}}}", most.map(|most| most.to_string()).unwrap_or_default());
        let text = if self.eat("+") {
            format!("(?>{}{counts})", piece.text)
        } else {
            [piece.text.as_str(), &counts, if self.eat("?") == self.has('U') { "" } else { "?" }].concat()
        };
        Ok(Piece { text, may_be_empty: piece.may_be_empty || least == 0 })
    }

    /// `None` for a change of flags.
    fn item(&mut self, depth: usize) -> Result<Option<Piece>> {
        if !self.is_quoting && self.bounds()?.is_some() {
            return syntax("quantifier does not follow a repeatable item");
        }
        let Subject { ends_line, .. } = self.subject;
        Ok(Some(match self.next().expect("the caller has seen a character") {
            character if self.is_quoting => self.cased(spelt(character)),
            '(' => return self.group(depth + 1),
            '[' => self.class()?,
            '.' => solid(if self.has('s') { "(?s:.)" } else { r"[^\x0A]" }),
            '^' if self.has('m') => assertion(if ends_line { r"(?:(?m:^)(?!\z))" } else { "(?m:^)" }),
            '^' => assertion(r"\A"),
            '$' if self.has('m') => assertion("(?m:$)"),
            '$' if self.has('D') => assertion(r"\z"),
            '$' => self.last_line_end(),
            '\\' => self.escape()?,
            character => self.cased(spelt(character)),
        }))
    }

    fn cased(&self, text: String) -> Piece {
        solid(if self.has('i') { format!("(?i:{text})") } else { text })
    }

    fn last_line_end(&self) -> Piece {
        assertion(if self.subject.ends_line { r"(?=\x0A?\z)" } else { r"\z" })
    }

    fn group(&mut self, depth: usize) -> Result<Option<Piece>> {
        if depth > MAX_DEPTH {
            return unsupported(format!("more than {MAX_DEPTH} levels of parentheses"));
        }
        if self.eat("?P=") {
            let name = self.until(')')?;
            return self.reference(name).map(Some);
        }
        let outer_flags = self.flags.clone();
        let opening =
            match ["?:", "?>", "?=", "?!", "?<=", "?<!"].into_iter().find(|opening| self.eat(opening)) {
                Some(opening) => opening,
                None if self.eat("?<") || self.eat("?P<") => self.open_capture(Some('>'))?,
                None if self.eat("?'") => self.open_capture(Some('\''))?,
                None if self.eat("?") => {
                    self.change_flags()?;
                    if self.eat(")") {
                        return Ok(None);
                    } else if !self.eat(":") {
                        return unsupported(format!("`(?{}`", self.next().unwrap_or(' ')));
                    }
                    "?:"
                }
                None if self.rest.starts_with('*') => return unsupported("`(*`"),
                None => self.open_capture(None)?,
            };
        let inside = self.alternatives(depth)?;
        if !self.eat(")") {
            return syntax("missing closing parenthesis");
        }
        self.flags = outer_flags;
        self.open_groups.pop_if(|_| opening.is_empty());
        let may_be_empty = inside.may_be_empty || opening.ends_with(['=', '!']);
        Ok(Some(Piece { text: format!("({opening}{})", inside.text), may_be_empty }))
    }

    fn open_capture(&mut self, end_of_name: Option<char>) -> Result<&'static str> {
        let name = end_of_name.map(|end| self.until(end)).transpose()?;
        if let Some(name) = name {
            let is_word = name.chars().all(|character| character.is_alphanumeric() || character == '_');
            if !is_word || !name.starts_with(|first: char| !first.is_ascii_digit()) {
                return syntax("syntax error in subpattern name");
            } else if self.names.iter().flatten().any(|other| other == name) {
                return syntax("two named subpatterns have the same name");
            }
        }
        self.names.push(name.map(str::to_owned));
        self.open_groups.push(self.names.len());
        Ok("")
    }

    fn change_flags(&mut self) -> Result<()> {
        let letters = self.take_while(usize::MAX, |byte| b"imsxU-".contains(byte));
        if letters.contains("xx") {
            return unsupported("`(?xx`");
        }
        let (on, off) = letters.split_once('-').unwrap_or((letters, ""));
        self.flags.retain(|flag| !on.contains(flag));
        self.flags += on;
        self.flags.retain(|flag| !off.contains(flag));
        Ok(())
    }

    fn reference(&self, name: &str) -> Result<Piece> {
        let number = match name.parse::<isize>() {
            Ok(back @ ..0) => (self.names.len() + 1).checked_add_signed(back),
            Ok(number) => Some(number.unsigned_abs()).filter(|_| !name.starts_with('+')),
            Err(_) => self.names.iter().position(|other| other.as_deref() == Some(name)).map(|at| at + 1),
        };
        match number
            .filter(|number| (1..=self.names.len()).contains(number) && !self.open_groups.contains(number))
        {
            // Repeating a reference to an empty group ends at once in either matcher.
            Some(number) => Ok(self.cased(format!(r"\k<{number}>"))),
            None => unsupported(format!("a reference to the group {name}, which has not ended there")),
        }
    }

    fn escape(&mut self) -> Result<Piece> {
        let before = self.rest;
        Ok(match self.next() {
            Some('A') => assertion(r"\A"),
            Some('z') => assertion(r"\z"),
            Some('Z') => self.last_line_end(),
            Some(letter @ ('b' | 'B')) if self.subject.is_ascii => assertion(format!(r"\{letter}")),
            Some(letter @ ('b' | 'B')) => {
                let word = if self.has('u') { r"[\p{L}\p{N}_]" } else { WORD };
                let (inside, outside) = if letter == 'b' { ('!', '=') } else { ('=', '!') };
                assertion(format!("(?:(?<={word})(?{inside}{word})|(?<!{word})(?{outside}{word}))"))
            }
            Some('N') if !self.rest.starts_with("{U") => solid(r"[^\x0A]"),
            Some('R') => solid(format!(r"(?>\x0D\x0A|[{LINE_BREAKS}])")),
            Some('1'..='9') => {
                self.rest = before;
                let number = self.take_while(usize::MAX, u8::is_ascii_digit);
                self.reference(number)?
            }
            Some(letter @ ('g' | 'k')) => {
                let name = match () {
                    () if self.eat("{") => self.until('}')?,
                    () if letter == 'k' && self.eat("<") => self.until('>')?,
                    () if letter == 'k' && self.eat("'") => self.until('\'')?,
                    () => self.take_while(usize::MAX, |byte| byte.is_ascii_digit() || *byte == b'-'),
                };
                self.reference(name)?
            }
            _ => {
                self.rest = before;
                match self.escaped_member()? {
                    Member::Character(character) => self.cased(spelt(character)),
                    Member::Set(set) => solid(set),
                }
            }
        })
    }

    fn escaped_member(&mut self) -> Result<Member> {
        let letter = self.next().ok_or(Refusal::Syntax(r"\ at end of pattern"))?;
        let set = match (letter.to_ascii_lowercase(), self.has('u')) {
            ('d', false) => "0-9".to_owned(),
            ('d', true) => r"\p{Nd}".to_owned(),
            ('w', false) => WORD.to_owned(),
            ('w', true) => r"\p{L}\p{N}_".to_owned(),
            ('s', false) => r"\x09-\x0D\x20".to_owned(),
            ('s', true) => [r"\p{Z}", BLANKS, LINE_BREAKS].concat(),
            ('h', _) => BLANKS.to_owned(),
            ('v', _) => LINE_BREAKS.to_owned(),
            ('p', _) => self.property()?,
            _ => return self.escaped_character(letter).map(Member::Character),
        };
        Ok(Member::Set(format!("[{}{set}]", if letter.is_ascii_uppercase() { "^" } else { "" })))
    }

    fn property(&mut self) -> Result<String> {
        let name = if self.eat("{") { self.until('}')? } else { self.take_while(1, u8::is_ascii_alphabetic) };
        let (letter, name) = name.strip_prefix('^').map_or(('p', name), |name| ('P', name));
        match name {
            _ if !name.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_') => {
                unsupported(format!("the property {name}"))
            }
            "Any" => Ok(format!(r"\{letter}{{Any}}")),
            _ if name.len() <= 2 => Ok(format!(r"\{letter}{{gc={name}}}")),
            _ => Ok(format!(r"\{letter}{{scx={name}}}")),
        }
    }

    fn escaped_character(&mut self, letter: char) -> Result<char> {
        let (digits, radix) = match letter {
            'a' => return Ok('\x07'),
            'b' => return Ok('\x08'),
            'e' => return Ok('\x1b'),
            'f' => return Ok('\x0c'),
            'n' => return Ok('\n'),
            'r' => return Ok('\r'),
            't' => return Ok('\t'),
            'c' if self.rest.starts_with(|next: char| next.is_ascii_graphic()) => {
                return Ok((self.take_while(1, |_| true).as_bytes()[0].to_ascii_uppercase() ^ 0x40).into());
            }
            'x' if self.eat("{") => (self.until('}')?, 16),
            'x' => (self.take_while(2, u8::is_ascii_hexdigit), 16),
            'o' if self.eat("{") => (self.until('}')?, 8),
            '0' => (self.take_while(2, |byte| matches!(byte, b'0'..=b'7')), 8),
            _ if letter.is_ascii_alphanumeric() => return unsupported(format!(r"`\{letter}`")),
            _ => return Ok(letter),
        };
        let code = u32::from_str_radix(&format!("0{digits}"), radix).ok().and_then(char::from_u32);
        code.ok_or(Refusal::Syntax("invalid character code"))
    }

    fn class_member(&mut self) -> Result<Member> {
        let character = self.next().ok_or(Refusal::Syntax("missing terminating ] for character class"))?;
        let posix =
            self.rest.strip_prefix(':').filter(|_| character == '[').and_then(|rest| rest.split_once(']'));
        match (character, posix.and_then(|(name, rest)| Some((name.strip_suffix(':')?, rest)))) {
            _ if self.is_quoting => Ok(Member::Character(character)),
            ('\\', _) => self.escaped_member(),
            (_, Some((name, rest))) => {
                self.rest = rest;
                let (negation, name) = name.strip_prefix('^').map_or(("", name), |name| ("^", name));
                if !POSIX_CLASSES.split(' ').any(|known| known == name) {
                    return syntax("unknown POSIX class name");
                } else if self.has('u') {
                    return unsupported("a POSIX class with the option ucp");
                }
                let name = if self.has('i') && matches!(name, "lower" | "upper") { "alpha" } else { name };
                Ok(Member::Set(format!("[{negation}[:{name}:]]")))
            }
            _ => Ok(Member::Character(character)),
        }
    }

    fn class(&mut self) -> Result<Piece> {
        if self.rest.starts_with(':')
            && self.rest.split_once(']').is_some_and(|(name, _)| name[1..].ends_with(':'))
        {
            return syntax("POSIX named classes are supported only within a class");
        }
        let negation = if self.eat("^") { "^" } else { "" };
        let (mut ranges, mut sets) = (String::new(), String::new());
        loop {
            self.follow_quotes();
            if !self.is_quoting && ranges.len() + sets.len() > 0 && self.eat("]") {
                break;
            }
            let first = self.class_member()?;
            self.follow_quotes();
            let is_range = !self.is_quoting && !self.rest.starts_with("-]") && self.eat("-");
            self.follow_quotes();
            match (first, is_range.then(|| self.class_member()).transpose()?) {
                (Member::Character(only), None) => ranges += &spelt(only),
                (Member::Set(set), None) => sets += &set,
                (Member::Character(low), Some(Member::Character(high))) if low <= high => {
                    _ = write!(ranges, "{}-{}", spelt(low), spelt(high));
                }
                _ => return syntax("invalid range in character class"),
            }
        }
        // Ignoring case widens the ranges, and not the named sets.
        Ok(match (negation, self.has('i') && !ranges.is_empty()) {
            (_, false) => solid(format!("[{negation}{ranges}{sets}]")),
            _ if sets.is_empty() => solid(format!("(?i:[{negation}{ranges}])")),
            ("", _) => solid(format!("(?:(?i:[{ranges}])|[{sets}])")),
            _ => solid(format!("(?:(?![{sets}])(?i:[^{ranges}]))")),
        })
    }
}
