//! `initialize`: what the editor can show, and what the server offers.

use lsp_server::Request;
use lsp_types::{
    CompletionOptions, InitializeParams, InitializeResult, MarkupKind, OneOf, PositionEncodingKind,
    ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
    WorkspaceFoldersServerCapabilities, WorkspaceServerCapabilities,
};
use plc_runtime::real_path;
use serde_json::Value;

use super::answers::{Unanswered, parameters, value};
use super::{Phase, Server};

#[derive(Default)]
pub(super) struct Client {
    pub shows_markdown: bool,
    pub takes_snippets: bool,
    pub nests_symbols: bool,
}

impl Server {
    pub(super) fn initialize(&mut self, request: &Request) -> Result<Value, Unanswered> {
        let given: InitializeParams = parameters(request)?;
        let folders = given.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        #[allow(deprecated, reason = "older editors give only this")]
        let folders: Vec<_> = folders.chain(given.root_uri).collect();
        folders.iter().for_each(|folder| self.workspace.add_folder(folder));
        let folder = self.workspace.main_folder();
        self.programs.named = self.options.files.iter().map(|file| real_path(&folder.join(file))).collect();

        let text = given.capabilities.text_document.unwrap_or_default();
        let formats = text.hover.and_then(|hover| hover.content_format).unwrap_or_default();
        self.client = Client {
            shows_markdown: formats.first() == Some(&MarkupKind::Markdown),
            takes_snippets: text.completion.and_then(|each| each.completion_item?.snippet_support)
                == Some(true),
            nests_symbols: text.document_symbol.and_then(|each| each.hierarchical_document_symbol_support)
                == Some(true),
        };
        self.phase = Phase::Running;
        let about = ServerInfo { name: "plc".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(value(InitializeResult { capabilities: capabilities(), server_info: Some(about) }))
    }
}

fn capabilities() -> ServerCapabilities {
    let changes = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(lsp_types::TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(changes.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions::default()),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    }
}
