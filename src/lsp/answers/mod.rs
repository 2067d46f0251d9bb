//! The answers to requests about the text.

mod completion;
mod cursor;
mod hover;
mod navigation;
mod symbols;

use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use lsp_server::{ErrorCode, Request};
use lsp_types::TextDocumentPositionParams;
use lsp_types::request::{
    Completion, DocumentHighlightRequest, DocumentSymbolRequest, GotoDefinition, HoverRequest, References,
    Request as _, WorkspaceSymbolRequest,
};
use plc_runtime::{Engine, ReferenceKind, ReferenceLine};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Server;
use super::index::{Kind, Symbol, Use};
use super::programs::{Program, Wanted};
use crate::report::failure;

pub(super) enum Unanswered {
    Waits(Wanted),
    Refused(ErrorCode, String),
}

impl From<Wanted> for Unanswered {
    fn from(wanted: Wanted) -> Unanswered {
        Unanswered::Waits(wanted)
    }
}

pub(super) fn parameters<T: DeserializeOwned>(request: &Request) -> Result<T, Unanswered> {
    T::deserialize(&request.params)
        .map_err(|error| Unanswered::Refused(ErrorCode::InvalidParams, error.to_string()))
}

pub(super) fn value(answer: impl Serialize) -> Value {
    serde_json::to_value(answer).expect("the protocol's types have a form in JSON")
}

/// What plc itself supplies.
pub(super) struct Reference(Vec<ReferenceLine>);

impl Reference {
    pub(super) fn new() -> crate::report::Result<Reference> {
        Ok(Reference(Engine::new(Default::default()).map_err(|error| failure("start", error))?.reference()))
    }

    fn line_of(&self, symbol: &Symbol) -> Option<&ReferenceLine> {
        let fits = |kind| match symbol.kind {
            Kind::Own => false,
            Kind::Function => kind == ReferenceKind::Function,
            Kind::Flag => kind == ReferenceKind::Flag,
            Kind::Library | Kind::Undefined => {
                matches!(kind, ReferenceKind::BuiltIn | ReferenceKind::Library)
            }
        };
        self.0.iter().find(|line| line.arity == symbol.arity && line.name == symbol.name && fits(line.kind))
    }
}

/// The name under the cursor.
struct Pointed {
    path: PathBuf,
    program: Rc<Program>,
    found: Use,
}

impl Server {
    /// `waited` is how long ago the request came.
    pub(super) fn answer(&mut self, request: &Request, waited: Duration) -> Result<Value, Unanswered> {
        Ok(match request.method.as_str() {
            GotoDefinition::METHOD => value(self.pointed(request)?.map(|at| self.definition(&at))),
            HoverRequest::METHOD => value(self.pointed(request)?.and_then(|at| self.hover(&at))),
            DocumentHighlightRequest::METHOD => {
                value(self.pointed(request)?.map(|at| navigation::highlights(&at)))
            }
            References::METHOD => {
                let context = parameters::<lsp_types::ReferenceParams>(request)?.context;
                value(
                    self.pointed(request)?
                        .map(|at| self.references(&at, context.include_declaration))
                        .transpose()?,
                )
            }
            Completion::METHOD => value(self.completions(&parameters(request)?, waited)?),
            DocumentSymbolRequest::METHOD => value(self.document_symbols(&parameters(request)?)?),
            WorkspaceSymbolRequest::METHOD => value(self.workspace_symbols(&parameters(request)?)?),
            method => {
                return Err(Unanswered::Refused(ErrorCode::MethodNotFound, format!("plc has no {method}")));
            }
        })
    }

    fn pointed(&mut self, request: &Request) -> Result<Option<Pointed>, Unanswered> {
        let TextDocumentPositionParams { text_document, position } = parameters(request)?;
        let path = self.workspace.path(&text_document.uri);
        let program = self.programs.home(&path, &mut self.workspace)?;
        let found = program.index.file(&path).and_then(|file| file.use_at(position));
        Ok(found.map(|found| Pointed { path, program, found }))
    }
}
