//! What the Tab key completes: files inside quotes and where a source is named, else predicates.

use std::sync::{Arc, Mutex, PoisonError};

use rustyline::Context;
use rustyline::completion::{Completer, FilenameCompleter, Pair};

/// A query that starts with one of these names files.
const LOADERS: [&str; 6] = ["[", "consult(", "reconsult(", "ensure_loaded(", "use_module(", "loadenv("];

/// The names of the predicates, which the session keeps current.
#[derive(Clone, Default)]
pub(crate) struct Names(Arc<Mutex<Vec<String>>>);

impl Names {
    pub(crate) fn replace(&self, names: Vec<String>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = names;
    }

    fn starting_with(&self, prefix: &str) -> Vec<Pair> {
        let names = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let matching =
            names.iter().filter(|name| name.starts_with(prefix) && name.chars().all(is_name_character));
        matching.map(|name| Pair { display: name.clone(), replacement: name.clone() }).collect()
    }
}

pub(crate) struct Completion {
    names: Names,
    files: FilenameCompleter,
}

impl Completion {
    pub(crate) fn new(names: Names) -> Completion {
        Completion { names, files: FilenameCompleter::new() }
    }

    /// The files whose path starts with `line[start..]`.
    fn files_from(&self, line: &str, start: usize) -> rustyline::Result<(usize, Vec<Pair>)> {
        // An open quote makes rustyline take the rest as it stands.
        let quoted = format!("'{}", &line[start..]);
        Ok((start, self.files.complete_path(&quoted, quoted.len())?.1))
    }
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Where the text of a quoted item starts, if the line ends inside it.
fn open_quote(line: &str) -> Option<usize> {
    let mut open = None;
    for (index, quote) in line.match_indices(['\'', '"']) {
        match open {
            None if !line[..index].ends_with('0') => open = Some((index + 1, quote)),
            Some((_, opener)) if opener == quote => open = None,
            _ => {}
        }
    }
    open.map(|(start, _)| start)
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let line = &line[..cursor];
        if let Some(start) = open_quote(line) {
            return self.files_from(line, start);
        }
        if LOADERS.iter().any(|loader| line.trim_start().starts_with(loader)) && !line.contains([']', ')']) {
            let start =
                line.trim_end_matches(|character| is_name_character(character) || character == '/').len();
            let (_, mut files) = self.files_from(line, start)?;
            // Without quotes a name cannot have its ending, and needs none.
            for Pair { replacement, .. } in &mut files {
                replacement.truncate(replacement.find('.').unwrap_or(replacement.len()));
            }
            return Ok((start, files));
        }
        let start = line.trim_end_matches(is_name_character).len();
        Ok((start, if start < cursor { self.names.starting_with(&line[start..]) } else { Vec::new() }))
    }
}

impl rustyline::hint::Hinter for Completion {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Completion {}
impl rustyline::validate::Validator for Completion {}
impl rustyline::Helper for Completion {}
