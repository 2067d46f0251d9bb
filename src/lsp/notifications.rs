//! What the editor tells of its files.

use std::time::Instant;

use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders, DidCloseTextDocument,
    DidOpenTextDocument, DidSaveTextDocument, Notification,
};
use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem};
use serde_json::{Result, Value, from_value};

use super::Server;
use super::positions::offset_of;

fn parameters<N: Notification>(given: Value) -> Result<N::Params> {
    from_value(given)
}

impl Server {
    pub(super) fn heed(&mut self, note: lsp_server::Notification) {
        // A notification has no answer, so the editor's log is the only place to say so.
        if let Err(error) = self.apply(&note.method, note.params) {
            eprintln!("warning: cannot read this {}: {error}", note.method);
        }
    }

    fn apply(&mut self, method: &str, given: Value) -> Result<()> {
        match method {
            DidChangeTextDocument::METHOD => {
                self.change(parameters::<DidChangeTextDocument>(given)?);
                return Ok(());
            }
            DidOpenTextDocument::METHOD => {
                let TextDocumentItem { uri, version, text, .. } =
                    parameters::<DidOpenTextDocument>(given)?.text_document;
                self.workspace.set_text(uri, version, text);
            }
            DidCloseTextDocument::METHOD => {
                let path = self.workspace.path(&parameters::<DidCloseTextDocument>(given)?.text_document.uri);
                self.workspace.documents.remove(&path);
            }
            DidChangeWorkspaceFolders::METHOD => {
                let change = parameters::<DidChangeWorkspaceFolders>(given)?.event;
                change.removed.iter().for_each(|folder| self.workspace.remove_folder(&folder.uri));
                change.added.iter().for_each(|folder| self.workspace.add_folder(&folder.uri));
            }
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {}
            _ => return Ok(()),
        }
        self.workspace.forget_findings();
        self.workspace.scan();
        Ok(())
    }

    fn change(
        &mut self,
        DidChangeTextDocumentParams { text_document, content_changes }: DidChangeTextDocumentParams,
    ) {
        let path = self.workspace.path(&text_document.uri);
        let Some(mut text) = self.workspace.documents.get(&path).map(|open| open.text.clone()) else {
            return;
        };
        for change in content_changes {
            let [start, end] = match change.range {
                Some(range) => [range.start, range.end].map(|at| offset_of(&text, at)),
                None => [0, text.len()],
            };
            text.replace_range(start.min(end)..end, &change.text);
        }
        self.workspace.set_text(text_document.uri, text_document.version, text);
        self.last_change = Some(Instant::now());
    }
}
