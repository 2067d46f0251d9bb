//! The outline of a file, and the search for a predicate in all files.

use std::path::Path;

use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, SymbolInformation, SymbolKind,
    WorkspaceSymbolParams,
};

use crate::lsp::Server;
use crate::lsp::index::{Index, Item, ItemKind};
use crate::lsp::programs::Wanted;

/// A search ends with the file in which it has found this many.
const ENOUGH: usize = 1000;

/// Its name, its kind, and the module that holds it.
fn describe(index: &Index, item: &Item) -> (String, SymbolKind, Option<String>) {
    match &item.kind {
        // The protocol allows no empty name.
        ItemKind::Module(name) => (crate::statement::written(name), SymbolKind::MODULE, None),
        ItemKind::Test(name) => (format!("test({name})"), SymbolKind::METHOD, None),
        ItemKind::Predicate(symbol) => {
            let symbol = &index.symbols[*symbol];
            (
                symbol.indicator(),
                SymbolKind::FUNCTION,
                Some(symbol.module.clone()).filter(|module| module != "user"),
            )
        }
    }
}

#[allow(deprecated, reason = "the protocol's types have such fields")]
impl Server {
    pub(super) fn document_symbols(
        &mut self,
        given: &DocumentSymbolParams,
    ) -> Result<DocumentSymbolResponse, Wanted> {
        let path = self.workspace.path(&given.text_document.uri);
        if !self.client.nests_symbols {
            return self.symbols_in(&path).map(DocumentSymbolResponse::Flat);
        }
        let index = &self.programs.home(&path, &mut self.workspace)?.index;
        let symbol = |item: &Item| {
            let ((name, kind, detail), range) = (describe(index, item), item.whole.into());
            let selection_range = item.name.into();
            DocumentSymbol {
                name,
                detail,
                kind,
                tags: None,
                deprecated: None,
                range,
                selection_range,
                children: None,
            }
        };
        Ok(DocumentSymbolResponse::Nested(
            index.file(&path).iter().flat_map(|file| &file.items).map(symbol).collect(),
        ))
    }

    fn symbols_in(&mut self, path: &Path) -> Result<Vec<SymbolInformation>, Wanted> {
        let index = &self.programs.home(path, &mut self.workspace)?.index;
        let symbol = |item: &Item| {
            let ((name, kind, container_name), location) =
                (describe(index, item), self.location(path, item.whole)?);
            Some(SymbolInformation { name, kind, tags: None, deprecated: None, location, container_name })
        };
        Ok(index.file(path).iter().flat_map(|file| &file.items).filter_map(symbol).collect())
    }

    /// Those that have the query in their name, whatever its case.
    pub(super) fn workspace_symbols(
        &mut self,
        given: &WorkspaceSymbolParams,
    ) -> Result<Vec<SymbolInformation>, Wanted> {
        let (query, mut found) = (given.query.to_lowercase(), Vec::new());
        // The text need not have the arity.
        for file in self.workspace.mentioning(query.split('/').next().unwrap_or_default()) {
            found.extend(
                self.symbols_in(&file)?.into_iter().filter(|each| each.name.to_lowercase().contains(&query)),
            );
            if found.len() >= ENOUGH {
                break;
            }
        }
        Ok(found)
    }
}
