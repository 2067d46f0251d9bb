//! Keeps the editor's diagnostics those of the open files, and of the files that their programs load.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use lsp_types::notification::{Notification, PublishDiagnostics};
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString,
    PublishDiagnosticsParams, Uri,
};

use super::index::Problem;
use super::programs::Wanted;
use super::{Phase, Server, send};
use crate::report::Result;

/// For each file: under which name, for which revision of its text, and what.
pub(super) type Published = HashMap<PathBuf, (Uri, Option<u64>, Vec<Problem>)>;

impl Server {
    /// Sends what is new. Returns the program that is needed next, if any is.
    pub(super) fn publish(&mut self) -> Result<Option<Wanted>> {
        let mut open: Vec<_> =
            self.workspace.documents.iter().map(|(path, open)| (open.revision, path.clone())).collect();
        open.retain(|_| self.phase == Phase::Running);
        open.sort_unstable_by_key(|&(revision, _)| Reverse(revision));
        let (mut homes, mut wanted) = (Vec::new(), None);
        for (_, path) in open {
            match self.programs.home(&path, &mut self.workspace) {
                Ok(home) => {
                    self.publish_for(&path, home.index.file(&path).map_or(&[], |file| &file.problems))?;
                    homes.push((path, home));
                }
                Err(program) => wanted = wanted.or(Some(program)),
            }
        }
        if wanted.is_some() || self.phase != Phase::Running {
            return Ok(wanted);
        }
        homes.sort_unstable_by(|one, other| one.0.cmp(&other.0));
        let mut closed: HashMap<PathBuf, &[Problem]> =
            self.published.keys().map(|path| (path.clone(), &[][..])).collect();
        for file in homes.iter().flat_map(|(_, home)| &home.index.files).filter(|file| !file.is_borrowed) {
            if !file.problems.is_empty() {
                closed.insert(file.path.clone(), &file.problems);
            }
        }
        closed.retain(|path, _| !self.workspace.documents.contains_key(path));
        closed.into_iter().try_for_each(|(path, problems)| self.publish_for(&path, problems)).map(|()| None)
    }

    fn publish_for(&mut self, path: &Path, problems: &[Problem]) -> Result<()> {
        let (open, earlier) = (self.workspace.documents.get(path), self.published.get(path));
        let revision = open.map(|open| open.revision);
        if earlier.is_some_and(|earlier| earlier.1 == revision && earlier.2 == problems) {
            return Ok(());
        }
        // A closed file keeps the name that it had, or the editor would not know what to clear.
        let kept = earlier.filter(|_| open.is_none()).map(|earlier| earlier.0.clone());
        let Some(uri) = kept.or_else(|| self.workspace.uri(path)) else { return Ok(()) };
        let diagnostics = problems.iter().map(|problem| self.diagnostic(problem)).collect();
        let news = PublishDiagnosticsParams {
            uri: uri.clone(),
            diagnostics,
            version: open.map(|open| open.version),
        };
        if open.is_none() && problems.is_empty() {
            self.published.remove(path);
        } else {
            self.published.insert(path.to_owned(), (uri, revision, problems.to_vec()));
        }
        send(lsp_server::Notification::new(PublishDiagnostics::METHOD.into(), news))
    }

    fn diagnostic(&self, problem: &Problem) -> Diagnostic {
        let related = problem.related.iter().filter_map(|(path, extent, message)| {
            let location = Location::new(self.workspace.uri(path)?, (*extent).into());
            Some(DiagnosticRelatedInformation { location, message: message.clone() })
        });
        Diagnostic {
            range: problem.extent.into(),
            severity: Some(if problem.is_error {
                DiagnosticSeverity::ERROR
            } else {
                DiagnosticSeverity::WARNING
            }),
            code: Some(NumberOrString::String(problem.code.clone())),
            source: Some("plc".into()),
            message: problem.message.clone(),
            related_information: Some(related.collect::<Vec<_>>()).filter(|related| !related.is_empty()),
            ..Default::default()
        }
    }
}
