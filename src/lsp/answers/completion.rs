//! Completes the word before the cursor: a predicate, an arithmetic function, a flag, a library or a variable.

use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, Documentation, InsertTextFormat, Position, Range,
    TextDocumentPositionParams, TextEdit,
};
use plc_frontend::syntax::starts_variable;
use plc_runtime::ReferenceKind;

use super::cursor::{Cursor, Place};
use super::hover::origin;
use crate::lsp::Server;
use crate::lsp::index::Index;
use crate::lsp::positions::offset_of;
use crate::lsp::programs::Wanted;
use crate::statement::{indicator, written};

/// The names of a moment ago will do if the last analysis took longer than this, or this one has.
const PATIENCE: Duration = Duration::from_millis(500);

struct Candidate {
    name: String,
    label: String,
    kind: CompletionItemKind,
    /// As it is written: without the two lists of a non-terminal.
    arity: usize,
    head: String,
    comment: String,
}

impl Candidate {
    fn word(name: &str, kind: CompletionItemKind) -> Candidate {
        Candidate {
            name: name.into(),
            label: name.into(),
            kind,
            arity: 0,
            head: String::new(),
            comment: String::new(),
        }
    }

    /// `name(${1:List}, ${2:_})`, with the names that its head gives the arguments.
    fn snippet(&self) -> String {
        let inside = self.head.split_once('(').map_or("", |(_, inside)| inside);
        let mut depth = 0;
        let arguments = inside.split(|character| {
            depth += i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
            depth == 0 && character == ',' || depth < 0
        });
        let name_of = |argument: &str| {
            let word =
                argument.trim_start_matches([' ', '+', '-', '?', ':', '@', '!']).split(':').next()?.trim();
            let is_variable =
                word.starts_with(starts_variable) && word.chars().all(|c| c.is_alphanumeric() || c == '_');
            is_variable.then(|| word.to_owned())
        };
        let names = arguments.map(name_of).chain(std::iter::repeat(None)).take(self.arity).enumerate();
        let stops: Vec<String> =
            names.map(|(at, name)| format!("${{{}:{}}}", at + 1, name.unwrap_or("_".into()))).collect();
        format!("{}({})", self.name.replace('\\', "\\\\").replace('$', "\\$"), stops.join(", "))
    }
}

impl Server {
    pub(super) fn completions(
        &mut self,
        given: &TextDocumentPositionParams,
        waited: Duration,
    ) -> Result<Option<CompletionList>, Wanted> {
        let (path, at) = (self.workspace.path(&given.text_document.uri), given.position);
        let Some(text) = self.workspace.documents.get(&path).map(|open| open.text.clone()) else {
            return Ok(None);
        };
        let offset = offset_of(&text, at);
        let Some(cursor) = Cursor::at(&text, offset) else { return Ok(None) };
        let mut candidates = match cursor.place {
            Place::Variable => {
                cursor.variables().map(|name| Candidate::word(name, CompletionItemKind::VARIABLE)).collect()
            }
            Place::Library => self.libraries(),
            Place::Flag => self.supplied(cursor.word, |kind, _| kind == ReferenceKind::Flag),
            Place::Goal(module) => {
                let program = self.programs.home(&path, &mut self.workspace).or_else(|wanted| {
                    let last = self.programs.last_homes.get(&path);
                    last.filter(|last| last.duration.max(waited) > PATIENCE).cloned().ok_or(wanted)
                })?;
                let mut all = own_predicates(&program.index, &path, at.line, module, cursor.word);
                all.extend(self.supplied(cursor.word, |kind, library| match module {
                    Some(module) => library.unwrap_or("system") == module && kind != ReferenceKind::Flag,
                    None => kind != ReferenceKind::Flag,
                }));
                all
            }
        };
        let mut seen = HashSet::new();
        candidates.retain(|each| each.name.starts_with(cursor.word) && seen.insert(each.label.clone()));

        let line_start = offset_of(&text, Position::new(at.line, 0));
        let column =
            |offset: usize| Position::new(at.line, text[line_start..offset].encode_utf16().count() as u32);
        let range = Range::new(column(offset - cursor.word.len()), column(offset));
        let adds_arguments = self.client.takes_snippets && cursor.may_take_arguments;
        let item = |(rank, each): (usize, Candidate)| {
            let is_snippet = adds_arguments && each.arity > 0;
            CompletionItem {
                kind: Some(each.kind),
                sort_text: Some(format!("{rank:05}")),
                insert_text_format: Some(if is_snippet {
                    InsertTextFormat::SNIPPET
                } else {
                    InsertTextFormat::PLAIN_TEXT
                }),
                text_edit: Some(
                    TextEdit::new(range, if is_snippet { each.snippet() } else { each.name.clone() }).into(),
                ),
                detail: Some(each.head).filter(|head| !head.is_empty()),
                documentation: Some(each.comment)
                    .filter(|comment| !comment.is_empty())
                    .map(Documentation::String),
                filter_text: Some(each.name),
                label: each.label,
                ..Default::default()
            }
        };
        Ok(Some(CompletionList {
            is_incomplete: false,
            items: candidates.into_iter().enumerate().map(item).collect(),
        }))
    }

    fn libraries(&self) -> Vec<Candidate> {
        let names = self.reference.0.iter().filter_map(|line| line.library);
        names.map(|name| Candidate::word(name, CompletionItemKind::MODULE)).collect()
    }

    fn supplied(
        &self,
        word: &str,
        is_wanted: impl Fn(ReferenceKind, Option<&str>) -> bool,
    ) -> Vec<Candidate> {
        let lines = self.reference.0.iter().filter(|line| is_wanted(line.kind, line.library));
        let lines =
            lines.filter(|line| line.name.starts_with(word) && line.name.starts_with(char::is_alphabetic));
        let candidates = lines.map(|line| {
            let (is_grammar, is_flag) = (line.head.ends_with("//"), line.kind == ReferenceKind::Flag);
            Candidate {
                name: line.name.clone(),
                label: if is_flag {
                    line.name.clone()
                } else {
                    indicator(&line.name, line.arity, is_grammar)
                },
                kind: if is_flag { CompletionItemKind::CONSTANT } else { CompletionItemKind::FUNCTION },
                arity: line.arity - if is_grammar { 2 } else { 0 },
                head: line.head.clone(),
                comment: format!("{}\n\n{}", line.sentence, origin(line)),
            }
        });
        let mut candidates: Vec<Candidate> = candidates.collect();
        candidates.sort_by(|one, other| (&one.name, one.arity).cmp(&(&other.name, other.arity)));
        candidates
    }
}

/// Those of the program that a goal on a line can call, or those of the module in front of it.
fn own_predicates(index: &Index, path: &Path, line: u32, module: Option<&str>, word: &str) -> Vec<Candidate> {
    let here = index.file(path).and_then(|file| file.modules.iter().rfind(|&&(from, _)| from <= line));
    let around = here.iter().flat_map(|&&(_, module)| &index.modules[module].scopes).map(String::as_str);
    let scopes: Vec<&str> = module.map_or_else(|| around.collect(), |module| vec![module]);
    let mut candidates = Vec::new();
    for scope in scopes.iter().filter_map(|scope| index.modules.iter().find(|module| module.name == *scope)) {
        let mut names: Vec<_> =
            scope.names.iter().map(|(name, symbol)| (name, &index.symbols[*symbol])).collect();
        // Hooks and test units make names that nobody writes.
        names.retain(|(name, symbol)| {
            name.starts_with(word) && !(symbol.heads.is_empty() && written(name) != **name)
        });
        names.sort_by_key(|&(name, symbol)| (name, symbol.arity));
        candidates.extend(names.into_iter().map(|(name, symbol)| Candidate {
            name: written(name),
            label: indicator(name, symbol.arity, symbol.is_grammar),
            kind: CompletionItemKind::FUNCTION,
            arity: symbol.arity - if symbol.is_grammar { 2 } else { 0 },
            head: symbol.heads.first().cloned().unwrap_or_default(),
            comment: symbol.comment.clone(),
        }));
    }
    candidates
}
