//! Finding the name that was probably meant.

/// Longer names are not typed by hand, and would make the comparison slow.
const MAX_LENGTH: usize = 64;

/// The first of the candidates that is closest to `name`, if one is close enough to be a slip.
pub fn nearest_name<'a, T>(name: &str, candidates: impl IntoIterator<Item = (&'a str, T)>) -> Option<T> {
    let wanted = simplified(name);
    let allowed = usize::from(wanted.len() >= 3) + usize::from(wanted.len() >= 9);
    let is_comparable =
        |candidate: &str| candidate.len().abs_diff(name.len()) <= 4 && name.len() <= MAX_LENGTH;
    let comparable = candidates.into_iter().filter(|(candidate, _)| is_comparable(candidate));
    let score =
        |candidate: &str| (distance(&wanted, &simplified(candidate)), candidate.len().abs_diff(name.len()));
    let scored = comparable.map(|(candidate, value)| (score(candidate), value));
    scored.filter(|((edits, _), _)| *edits <= allowed).min_by_key(|(score, _)| *score).map(|(_, value)| value)
}

/// Case and underscores do not count, so that `fooBar` finds `foo_bar`.
fn simplified(name: &str) -> Vec<char> {
    name.chars().filter(|&character| character != '_').flat_map(char::to_lowercase).collect()
}

/// The fewest insertions, deletions, replacements and swaps of neighbours between two names.
fn distance(left: &[char], right: &[char]) -> usize {
    let width = right.len() + 1;
    let mut table: Vec<usize> = (0..width).collect();
    for row in 1..=left.len() {
        table.push(row);
        for column in 1..width {
            let back = |rows: usize, columns: usize| table[(row - rows) * width + column - columns];
            let replaced = back(1, 1) + usize::from(left[row - 1] != right[column - 1]);
            let mut best = replaced.min(back(1, 0) + 1).min(back(0, 1) + 1);
            if row > 1
                && column > 1
                && left[row - 1] == right[column - 2]
                && left[row - 2] == right[column - 1]
            {
                best = best.min(back(2, 2) + 1);
            }
            table.push(best);
        }
    }
    table[table.len() - 1]
}
