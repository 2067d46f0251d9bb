//! Puts the compiler's diagnostics into the index.

use std::collections::HashMap;
use std::path::Path;

use plc_frontend::diagnostic::{Diagnostic, Location};
use plc_frontend::syntax::Span;
use plc_runtime::real_path;

use super::Indexer;
use crate::lsp::index::{File, Problem, Role, Target, Use};
use crate::lsp::positions::Extent;

impl Indexer<'_> {
    /// One that has no place goes to the start of the file `main`.
    pub(super) fn add_problems(&mut self, diagnostics: Vec<Diagnostic>, main: &Path) {
        let main = self.index.files.iter().position(|file| file.path == main).unwrap_or_else(|| {
            self.index.files.push(File { path: main.to_owned(), ..File::default() });
            self.index.files.len() - 1
        });
        let mut undefined = HashMap::new();
        for Diagnostic { severity, code, message, location, related, help } in diagnostics {
            let (file, extent) =
                location.and_then(|place| self.place(&place)).unwrap_or((main, Extent::default()));
            let related = related.into_iter().filter_map(|(place, label)| {
                self.place(&place).map(|(file, extent)| (self.index.files[file].path.clone(), extent, label))
            });
            let problem = Problem {
                extent,
                is_error: severity == plc_frontend::diagnostic::Severity::Error,
                code: code.to_owned(),
                message: help.iter().fold(message, |message, help| format!("{message}\nhelp: {help}")),
                related: related.collect(),
            };
            let uses = &self.index.files[file].uses;
            if code == "undefined"
                && let Ok(at) = uses.binary_search_by_key(&extent, |each| each.0)
                && let Use(_, Target::Symbol(symbol), Role::Call) = uses[at]
            {
                undefined.insert(symbol, problem);
            } else {
                self.index.files[file].problems.push(problem);
            }
        }
        // The compiler names only the first call.
        for File { uses, problems, .. } in &mut self.index.files {
            for &Use(extent, target, role) in uses.iter() {
                if let (Target::Symbol(symbol), Role::Call) = (target, role) {
                    problems
                        .extend(undefined.get(&symbol).map(|problem| Problem { extent, ..problem.clone() }));
                }
            }
            problems.sort_by_key(|problem| problem.extent);
        }
    }

    fn place(&self, place: &Location) -> Option<(usize, Extent)> {
        let by_name = self.texts.iter().position(|text| text.source.name() == place.file);
        let by_path =
            || self.index.files.iter().position(|file| file.path == real_path(Path::new(&place.file)));
        let file = by_name.or_else(by_path)?;
        let (source, lines) = self.texts.get(file).map(|text| (&text.source, &text.lines))?;
        let text = source.text();
        let line = text[..source.start_of_line(place.line)].trim_end_matches([' ', '\t']).len();
        let after = |start: usize, count| {
            text[start..].char_indices().nth(count).map_or(text.len(), |at| start + at.0)
        };
        let start = after(line, place.column - 1);
        Some((file, lines.extent(Span { start, end: after(start, place.length) })))
    }
}
