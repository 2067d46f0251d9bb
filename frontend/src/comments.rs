//! The comments that document predicates: `%!`, `%%` and `/** */`, in the layout of PlDoc.
//!
//! ```text
//! %!  area(+Shape, -Area) is det.
//! %
//! %   Area is that of Shape.
//! ```

use crate::syntax::{is_alphanumeric, is_symbol, starts_name};

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Documentation {
    pub name: String,
    /// That of a non-terminal includes its two lists.
    pub arity: usize,
    /// The ways to call it, such as `area(+Shape, -Area) is det`.
    pub heads: Vec<String>,
    /// The rest of the comment, without its margin.
    pub text: String,
}

/// What the comments of a source say, in order. Lines end with `\n` alone.
pub fn documentation(source: &str) -> Vec<Documentation> {
    let (mut found, mut lines) = (Vec::new(), source.lines().peekable());
    while let Some(line) = lines.next() {
        if let Some(marker) = ["%!", "%%"].into_iter().find(|marker| has_marker(line, marker)) {
            let mut heads = vec![&line[marker.len()..]];
            while let Some(more) = lines.next_if(|line| has_marker(line, marker)) {
                heads.push(&more[marker.len()..]);
            }
            let mut body = Vec::new();
            while let Some(more) = lines.next_if(|line| line.starts_with('%') && !has_marker(line, "%!")) {
                body.push(more.trim_start_matches('%'));
            }
            describe(&heads, &body, marker == "%!", &mut found);
        } else if has_marker(line, "/**") || line.trim_end() == "/**" {
            let mut block = Vec::new();
            for line in [&line["/**".len()..]].into_iter().chain(lines.by_ref()) {
                let inside = line.split_once("*/").map_or(line, |(inside, _)| inside);
                block.push(inside.trim_start().strip_prefix('*').unwrap_or(inside));
                if inside.len() < line.len() {
                    break;
                }
            }
            let block = &block[block.iter().take_while(|line| line.trim().is_empty()).count()..];
            let (heads, body) =
                block.split_at(block.iter().take_while(|line| !line.trim().is_empty()).count());
            describe(heads, body, false, &mut found);
        }
    }
    found
}

/// The `%` lines directly above the line on which `offset` lies, without their margin.
pub fn comment_above(source: &str, offset: usize) -> String {
    let above = source[..offset].rsplit('\n').skip(1).take_while(|line| line.starts_with('%'));
    let mut lines: Vec<&str> = above.map(|line| line.trim_start_matches('%')).collect();
    lines.reverse();
    without_margin(&lines)
}

fn has_marker(line: &str, marker: &str) -> bool {
    line.strip_prefix(marker).is_some_and(|rest| rest.starts_with([' ', '\t']))
}

/// Other markers than `%!` are also used for plain comments, so a bare word after them names nothing.
fn describe(head_lines: &[&str], body: &[&str], is_marked: bool, found: &mut Vec<Documentation>) {
    let (mut described, mut sentences) = (Vec::<Documentation>::new(), Vec::new());
    let mut lines = head_lines.iter().map(|line| line.trim());
    while let Some(first) = lines.next() {
        let mut line = first.to_owned();
        let mut open = open_brackets(first);
        while open > 0
            && let Some(more) = lines.next()
        {
            open += open_brackets(more);
            line.extend([" ", more]);
        }
        let head = Head::of(&line).filter(|head| head.arity > 0 || is_marked || head.text.contains(" is "));
        let Some(Head { name, arity, text, sentence }) = head.filter(|_| sentences.is_empty() || is_marked)
        else {
            sentences.push(line);
            continue;
        };
        match described.iter_mut().find(|known| known.name == name && known.arity == arity) {
            Some(known) => known.heads.push(text.to_owned()),
            None => {
                described.push(Documentation { name, arity, heads: vec![text.into()], text: sentence.into() })
            }
        }
    }
    let shared = [sentences.join("\n"), without_margin(body)].join("\n");
    for mut each in described {
        each.text = [each.text.as_str(), shared.trim()].join("\n").trim().to_owned();
        found.push(each);
    }
}

fn open_brackets(text: &str) -> isize {
    text.matches('(').count() as isize - text.matches(')').count() as isize
}

struct Head<'a> {
    name: String,
    arity: usize,
    text: &'a str,
    /// What follows a colon on its line.
    sentence: &'a str,
}

impl<'a> Head<'a> {
    fn of(line: &'a str) -> Option<Head<'a>> {
        let (name, arity, rest) = Head::with_name_first(line).or_else(|| Head::with_operator(line))?;
        let end = rest.find(": ").map_or(line.len(), |colon| line.len() - rest.len() + colon);
        let sentence = line[end..].trim_start_matches(':').trim();
        Some(Head { name, arity, text: line[..end].trim_end().trim_end_matches('.'), sentence })
    }

    /// `name`, `name(...)`, either with `//`, or `name/arity`, perhaps behind a module.
    fn with_name_first(line: &str) -> Option<(String, usize, &str)> {
        let (mut name, mut rest) = split_name(line)?;
        if let Some(qualified) = rest.strip_prefix(':').and_then(split_name) {
            (name, rest) = qualified;
        }
        let mut arity = 0;
        if rest.starts_with('(') {
            (arity, rest) = split_arguments(rest)?;
        }
        let after = rest.trim_start_matches('/');
        let (slashes, digits) =
            (rest.len() - after.len(), after.bytes().take_while(u8::is_ascii_digit).count());
        arity += after[..digits].parse().unwrap_or(0u16) as usize + if slashes == 2 { 2 } else { 0 };
        let rest = &after[digits..];
        ends_head(rest).then_some((name, arity, rest))
    }

    /// `+Left name +Right`.
    fn with_operator(line: &str) -> Option<(String, usize, &str)> {
        let is_argument = |word: &str| {
            word.trim_start_matches(['+', '-', '?', '@', ':', '!']).starts_with(char::is_uppercase)
        };
        let (left, rest) = line.split_once(' ')?;
        let (name, rest) = split_name(rest.trim_start())?;
        let right = rest.trim_start().split(' ').next()?.trim_end_matches(['.', ':']);
        let rest = &rest.trim_start()[right.len()..];
        (is_argument(left) && is_argument(right) && ends_head(rest)).then_some((name, 2, rest))
    }
}

fn ends_head(rest: &str) -> bool {
    let rest = rest.trim_start();
    rest.is_empty() || rest.starts_with(['.', ':']) || rest.starts_with("is ")
}

fn split_name(text: &str) -> Option<(String, &str)> {
    if let Some(quoted) = text.strip_prefix('\'') {
        return quoted.split_once('\'').map(|(name, rest)| (name.to_owned(), rest));
    }
    let rest = match text.chars().next()? {
        first if starts_name(first) => text.trim_start_matches(is_alphanumeric),
        first if is_symbol(first) => text.trim_start_matches(is_symbol),
        _ => return None,
    };
    Some((text[..text.len() - rest.len()].to_owned(), rest))
}

/// How many arguments the brackets at the start hold, and what follows them.
fn split_arguments(text: &str) -> Option<(usize, &str)> {
    let (mut depth, mut count) = (0, 1);
    for (offset, character) in text.char_indices() {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' if depth == 1 => return Some((count, &text[offset + 1..])),
            ')' | ']' | '}' => depth -= 1,
            ',' if depth == 1 => count += 1,
            _ => {}
        }
    }
    None
}

fn without_margin(lines: &[&str]) -> String {
    let lines: Vec<String> = lines.iter().map(|line| line.trim_end().replace('\t', "    ")).collect();
    let indent = |line: &String| line.len() - line.trim_start_matches(' ').len();
    let margin = lines.iter().filter(|line| !line.is_empty()).map(indent).min().unwrap_or(0);
    let lines: Vec<&str> = lines.iter().map(|line| line.get(margin..).unwrap_or("")).collect();
    lines.join("\n").trim_matches('\n').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary(source: &str) -> Vec<String> {
        let line =
            |each: Documentation| format!("{}/{} {:?} {}", each.name, each.arity, each.heads, each.text);
        documentation(source).into_iter().map(line).collect()
    }

    #[test]
    fn each_layout_is_read() {
        let source = "%!  a(+X, -Y:list(f(_,_))) is det.\n%!  a(-X,\n%!    +Y) is nondet.\n%!  m:b(X)// is det.\n\
                      %\n%   One.\n%\n%     two\na(_, _).\n%! 'c d': Short: very.\n%% e(+X)\n% Old.\n\n\
                      /** f(+X) is det.\n *\n * Block.\n */\n%! +A <=> +B is semidet.\n%! g//1\n";
        let expected = [
            "a/2 [\"a(+X, -Y:list(f(_,_))) is det\", \"a(-X, +Y) is nondet\"] One.\n\n  two",
            "b/3 [\"m:b(X)// is det\"] One.\n\n  two",
            "c d/0 [\"'c d'\"] Short: very.\ne(+X)\nOld.",
            "f/1 [\"f(+X) is det\"] Block.",
            "<=>/2 [\"+A <=> +B is semidet\"] ",
            "g/3 [\"g//1\"] ",
        ];
        assert_eq!(summary(source), expected);
        assert_eq!(summary("%% e(+X)\n% Old.\n"), ["e/1 [\"e(+X)\"] Old."]);
    }

    #[test]
    fn prose_names_no_predicate() {
        let source = "%% helpers\n\n%% see the manual\n\n%%%%%%\n\n/** <module> Lists\n*/\n%! a((\n\n/** é";
        assert_eq!(summary(source), [""; 0]);
    }

    #[test]
    fn a_plain_comment_belongs_to_the_line_below() {
        let source = "% Far.\n\n% Near\n%   by.\n  a.\n";
        assert_eq!(comment_above(source, source.find("a.").unwrap()), "Near\n  by.");
    }
}
