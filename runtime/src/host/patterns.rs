//! Wildcards in file names.

use std::ffi::CString;
use std::path::Path;

use super::{Environment, entries_of};

/// Whether `text` matches `pattern`, with its `*`, `?`, `[...]` and `{...}`.
pub fn matches_pattern(pattern: &str, text: &str) -> bool {
    alternatives(pattern).iter().any(|pattern| matches_plain(pattern, text, 0))
}

/// The files that match `pattern`, sorted. A name without wildcards stands for itself.
pub fn expand_pattern(pattern: &str, environment: &Environment) -> Vec<String> {
    let pattern = with_variables(pattern, environment);
    if !pattern.contains(['*', '?', '[', '{']) {
        return vec![pattern];
    }
    let mut found: Vec<String> =
        alternatives(&pattern).iter().flat_map(|pattern| files_matching(pattern)).collect();
    found.sort_unstable();
    found.dedup();
    found
}

fn files_matching(pattern: &str) -> Vec<String> {
    let mut paths = vec![String::new()];
    for part in pattern.split_inclusive('/') {
        let name = part.trim_end_matches('/');
        if !name.contains(['*', '?', '[']) {
            paths.iter_mut().for_each(|path| path.push_str(part));
            continue;
        }
        let extensions = |path: String| {
            let entries = entries_of(if path.is_empty() { "." } else { &path }).unwrap_or_default();
            let matching = entries.into_iter().filter(|entry| matches_plain(name, entry, libc::FNM_PERIOD));
            matching.map(move |entry| format!("{path}{entry}{}", &part[name.len()..]))
        };
        paths = paths.into_iter().flat_map(extensions).collect();
    }
    paths.retain(|path| Path::new(path).symlink_metadata().is_ok());
    paths
}

fn matches_plain(pattern: &str, text: &str, flags: libc::c_int) -> bool {
    let (Ok(pattern), Ok(text)) = (CString::new(pattern), CString::new(text)) else { return false };
    // SAFETY: both are valid C strings for the length of the call.
    unsafe { libc::fnmatch(pattern.as_ptr(), text.as_ptr(), flags) == 0 }
}

/// The patterns that `{a,b}` groups stand for.
fn alternatives(pattern: &str) -> Vec<String> {
    let (mut pending, mut done) = (vec![pattern.to_owned()], Vec::new());
    while let Some(pattern) = pending.pop() {
        let group = pattern.split_once('}').and_then(|(front, back)| Some((front.rsplit_once('{')?, back)));
        match group {
            Some(((front, choices), back)) => {
                pending.extend(choices.split(',').map(|choice| format!("{front}{choice}{back}")));
            }
            None => done.push(pattern),
        }
    }
    done
}

/// Replaces a leading `~`, and each `$NAME` or `${NAME}` that is set.
pub fn with_variables(pattern: &str, environment: &Environment) -> String {
    let is_home = pattern == "~" || pattern.starts_with("~/");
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
