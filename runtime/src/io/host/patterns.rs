//! Finding files by their names, which may have wildcards and variables.

use std::convert::Infallible;
use std::path::Path;

use rustc_hash::FxHashSet;

use plc_ir::small_sort::SmallSort;

use super::wildcards::{matches_pattern, split_group};
use super::{Environment, entries_of};

/// The files that match `pattern`, sorted. A name without wildcards stands for itself.
pub(crate) fn expand_pattern(pattern: &str, environment: &Environment) -> Vec<String> {
    let pattern = with_variables(pattern, environment);
    if !has_wildcards(&pattern) {
        return vec![pattern];
    }
    let (mut found, mut pending) = (Vec::new(), vec![(String::new(), pattern)]);
    let mut seen = FxHashSet::default();
    while let Some((path, rest)) = pending.pop() {
        let is_dead_end = !rest.is_empty() && !path.is_empty() && !Path::new(&path).is_dir();
        if is_dead_end || !seen.insert((path.clone(), rest.clone())) {
            continue;
        }
        if rest.is_empty() {
            found.extend(Path::new(&path).symlink_metadata().is_ok().then_some(path));
            continue;
        }
        let (part, later) = rest.split_at(rest.find('/').map_or(rest.len(), |slash| slash + 1));
        // A group that spans folders is taken apart. Any other is matched against what is there.
        if let Some((front, choices, back)) =
            split_group(&rest, part.len().saturating_sub(1)).filter(|_| part.ends_with('/'))
        {
            pending.extend(choices.into_iter().map(|choice| (path.clone(), [front, choice, back].concat())));
            continue;
        }
        let name = part.trim_end_matches('/');
        if !has_wildcards(name) {
            pending.push((path + part, later.to_owned()));
            continue;
        }
        let entries = entries_of(if path.is_empty() { "." } else { &path }).unwrap_or_default();
        for entry in entries
            .into_iter()
            .filter(|entry| matches_pattern(name, entry, true, || Ok::<_, Infallible>(())) == Ok(true))
        {
            pending.push((format!("{path}{entry}{}", &part[name.len()..]), later.to_owned()));
        }
    }
    found.small_sort();
    found.dedup();
    found
}

fn has_wildcards(pattern: &str) -> bool {
    pattern.contains(['*', '?', '[', '{'])
}

/// Replaces a leading `~`, and each `$NAME` or `${NAME}` that is set.
pub(crate) fn with_variables(pattern: &str, environment: &Environment) -> String {
    let is_home = (pattern == "~" || pattern.starts_with("~/")) && environment.get("HOME").is_some();
    let pattern = if is_home { pattern.replacen('~', "$HOME", 1) } else { pattern.to_owned() };
    let mut pieces = pattern.split('$');
    let mut result = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let length = piece.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(piece.len());
        let braced = piece.strip_prefix('{').and_then(|inner| inner.split_once('}'));
        let (name, rest) = braced.unwrap_or(piece.split_at(length));
        result +=
            &environment.get(name).unwrap_or_else(|| format!("${}", &piece[..piece.len() - rest.len()]));
        result += rest;
    }
    result
}
