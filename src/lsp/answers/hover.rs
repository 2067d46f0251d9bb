//! What is shown about the name under the cursor.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};
use plc_runtime::{ReferenceKind, ReferenceLine};

use super::Pointed;
use crate::lsp::Server;
use crate::lsp::index::{Kind, Symbol, Target};
use crate::statement::written;

/// Where something of plc comes from.
pub(super) fn origin(line: &ReferenceLine) -> String {
    match line.kind {
        ReferenceKind::BuiltIn => "built in".into(),
        ReferenceKind::Library => format!("library({})", line.library.unwrap_or_default()),
        ReferenceKind::Function => "arithmetic function".into(),
        ReferenceKind::Flag => "flag".into(),
    }
}

/// `lists:last/2, exported, 2 clauses`.
fn summary(symbol: &Symbol) -> String {
    let module = if symbol.module == "user" { String::new() } else { written(&symbol.module) + ":" };
    let clauses =
        format!("{} clause{}", symbol.clause_count, if symbol.clause_count == 1 { "" } else { "s" });
    let traits = [
        (symbol.is_exported, "exported"),
        (symbol.is_dynamic, "dynamic"),
        (symbol.clause_count > 0, &clauses),
    ];
    let traits = traits.into_iter().filter(|&(holds, _)| holds);
    traits.fold(module + &symbol.indicator(), |text, (_, word)| format!("{text}, {word}"))
}

/// A block that nothing in `text` can end, so that a comment is shown as it is, and never as markup.
fn fenced(language: &str, text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}

impl Server {
    pub(super) fn hover(&self, at: &Pointed) -> Option<Hover> {
        let index = &at.program.index;
        let (heads, prose) = match at.found.1 {
            Target::Symbol(symbol) => {
                let symbol = &index.symbols[symbol];
                match self
                    .reference
                    .line_of(symbol)
                    .filter(|_| symbol.kind == Kind::Library || symbol.definitions.is_empty())
                {
                    Some(line) => (line.head.clone(), [line.sentence.clone(), origin(line)]),
                    None if symbol.kind != Kind::Own && symbol.definitions.is_empty() => return None,
                    None => (symbol.heads.join("\n"), [symbol.comment.clone(), summary(symbol)]),
                }
            }
            Target::File(file) => {
                (String::new(), [String::new(), index.files[file].path.display().to_string()])
            }
            Target::Variable(_) => return None,
        };
        let prose = prose.join("\n\n");
        let blocks = [("prolog", heads.as_str()), ("text", prose.trim_start_matches('\n'))].into_iter();
        let blocks = blocks.filter(|(_, text)| !text.is_empty());
        let (kind, blocks, gap): (_, Vec<String>, _) = match self.client.shows_markdown {
            true => {
                (MarkupKind::Markdown, blocks.map(|(language, text)| fenced(language, text)).collect(), "\n")
            }
            false => (MarkupKind::PlainText, blocks.map(|(_, text)| text.to_owned()).collect(), "\n\n"),
        };
        let contents = HoverContents::Markup(MarkupContent { kind, value: blocks.join(gap) });
        Some(Hover { contents, range: Some(at.found.0.into()) })
    }
}
