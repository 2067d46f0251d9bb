//! Matching text against `*`, `?`, `[...]` and `{...}`.
//!
//! One pass over the pattern keeps the set of places in the text that it may have reached, so groups
//! cost no more than their length.

use rustc_hash::FxHashMap;

use plc_ir::small_sort::SmallSort;

/// The places in the text that have been reached, in order.
type Places = Vec<usize>;

/// Groups within groups each keep two sets. Deeper ones stand for themselves.
const MAX_DEPTH: usize = 64;

/// With `is_file_name`, a leading full stop is matched only by one in the pattern. Before each
/// symbol, `heed` may end the match.
pub(crate) fn matches_pattern<E>(
    pattern: &str,
    text: &str,
    is_file_name: bool,
    mut heed: impl FnMut() -> Result<(), E>,
) -> Result<bool, E> {
    let (pattern, text): (Vec<char>, Vec<char>) = (pattern.chars().collect(), text.chars().collect());
    let (groups, is_hidden) =
        (groups(pattern.iter().copied().enumerate()), is_file_name && text.first() == Some(&'.'));
    let mut places: Places = vec![0];
    // For each open group: its end, where it began, and where its earlier choices led.
    let mut open: Vec<(usize, Places, Places)> = Vec::new();
    let mut next = 0;
    while let Some(&symbol) = pattern.get(next) {
        let at = next;
        next += 1;
        heed()?;
        if is_hidden && matches!(symbol, '*' | '?' | '[') {
            places.retain(|&place| place > 0);
        }
        match (symbol, open.last_mut()) {
            ('{', _) if let Some(&end) = groups.get(&at) => open.push((end, places.clone(), Vec::new())),
            (',' | '}', Some((end, start, reached))) if symbol == ',' || *end == at => {
                reached.append(&mut places);
                reached.small_sort();
                reached.dedup();
                places.clone_from(if symbol == ',' { start } else { reached });
                open.pop_if(|_| symbol == '}');
            }
            ('*', _) => places = places.first().map_or(Vec::new(), |&first| (first..=text.len()).collect()),
            ('?', _) => advance(&mut places, &text, |_| true),
            ('[', _) if let Some(length) = class_length(&pattern[next..]) => {
                advance(&mut places, &text, |found| is_in_class(&pattern[next..next + length], found));
                next += length + 1;
            }
            ('\\', _) if let Some(&escaped) = pattern.get(next) => {
                advance(&mut places, &text, |found| found == escaped);
                next += 1;
            }
            _ => advance(&mut places, &text, |found| found == symbol),
        }
    }
    Ok(places.last() == Some(&text.len()))
}

/// The outermost group around the byte `inside`: the text before it, its choices, and the text after it.
pub(crate) fn split_group(pattern: &str, inside: usize) -> Option<(&str, Vec<&str>, &str)> {
    let groups = groups(pattern.char_indices());
    let (&start, &end) = groups.iter().filter(|&(&start, &end)| (start..end).contains(&inside)).min()?;
    let (mut choices, mut from, mut inner_end) = (Vec::new(), start + 1, 0);
    for at in start + 1..=end {
        inner_end = inner_end.max(groups.get(&at).copied().unwrap_or(0));
        if at == end || at > inner_end && pattern.as_bytes()[at] == b',' {
            choices.push(&pattern[std::mem::replace(&mut from, at + 1)..at]);
        }
    }
    Some((&pattern[..start], choices, &pattern[end + 1..]))
}

/// From each `{` that is closed to its `}`.
fn groups(mut symbols: impl Iterator<Item = (usize, char)>) -> FxHashMap<usize, usize> {
    let (mut groups, mut open) = (FxHashMap::default(), Vec::new());
    while let Some((at, symbol)) = symbols.next() {
        match symbol {
            '\\' => drop(symbols.next()),
            '{' => open.push(at),
            '}' => groups.extend(open.pop().filter(|_| open.len() < MAX_DEPTH).map(|start| (start, at))),
            _ => {}
        }
    }
    groups
}

fn advance(places: &mut Places, text: &[char], accept: impl Fn(char) -> bool) {
    places.retain(|&place| text.get(place).is_some_and(|&found| accept(found)));
    places.iter_mut().for_each(|place| *place += 1);
}

/// Of what stands between `[` and its `]`, which may be the first member.
fn class_length(rest: &[char]) -> Option<usize> {
    let mut at = usize::from(matches!(rest.first(), Some('!' | '^')));
    loop {
        at += named_class(&rest[at.min(rest.len())..]).map_or(1, |name| name.len() + 4);
        if *rest.get(at)? == ']' {
            return Some(at);
        }
    }
}

/// The name in a leading `[:name:]`.
fn named_class(members: &[char]) -> Option<&[char]> {
    let rest = members.strip_prefix(&['[', ':'])?;
    let length = rest.iter().take_while(|letter| letter.is_ascii_lowercase()).count();
    rest[length..].starts_with(&[':', ']']).then_some(&rest[..length])
}

fn is_in_class(class: &[char], found: char) -> bool {
    let is_negated = matches!(class.first(), Some('!' | '^'));
    let mut members = &class[usize::from(is_negated)..];
    loop {
        let (is_member, length) = match *members {
            [] => return is_negated,
            _ if let Some(name) = named_class(members) => {
                (has_type(&String::from_iter(name), found), name.len() + 4)
            }
            [low, '-', high, ..] => ((low..=high).contains(&found), 3),
            [only, ..] => (only == found, 1),
        };
        if is_member {
            return !is_negated;
        }
        members = &members[length..];
    }
}

fn has_type(name: &str, found: char) -> bool {
    match name {
        "alpha" => found.is_alphabetic(),
        "alnum" => found.is_alphanumeric(),
        "digit" => found.is_ascii_digit(),
        "xdigit" => found.is_ascii_hexdigit(),
        "upper" => found.is_uppercase(),
        "lower" => found.is_lowercase(),
        "space" => found.is_whitespace(),
        "blank" => matches!(found, ' ' | '\t'),
        "punct" => found.is_ascii_punctuation(),
        "cntrl" => found.is_control(),
        "print" => !found.is_control(),
        "graph" => !found.is_control() && !found.is_whitespace(),
        _ => false,
    }
}
