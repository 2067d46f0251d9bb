//! The structure of a YAML document, for `library(yaml)`.

use std::borrow::Cow;

use plc_ir::Term;
use rustc_hash::FxHashMap;
use yaml_rust2::parser::{Event, Parser, Tag};
use yaml_rust2::scanner::{Marker, TScalarStyle};

use crate::core::error::{Exception, Result};
use crate::execution::builtin::builtins;
use crate::machine::Machine;

pub(super) fn set_up(_: &mut Machine) {}

const MAX_DEPTH: usize = 1000;
/// Aliases may add this many nodes to a document, and ten more for each of its bytes.
const FREE_ALIASED_NODES: usize = 1_000_000;
/// SWI-Prolog's number for an error that the parser finds.
const PARSER_ERROR: i64 = 4;

/// A collection whose end is still to come.
struct Open {
    kind: &'static str,
    anchor: usize,
    tag: Option<Tag>,
    members: Vec<Term>,
    nodes_before: usize,
}

builtins! {
    /// (+Text, -Documents) Each is node(Kind, Tag, Contents, Value). An alias is the same term as its anchor.
    lib Det "$yaml_documents" [MakesNames] fn documents(m, text, list) {
        let text = m.text_of(text)?;
        let documents = parse(m, &without_separating_tabs(text.trim_start_matches('\u{feff}')))?;
        let documents = m.heap.list(&documents);
        Ok(m.unify(list, documents))
    }
}

/// The parser refuses a tab between a colon and a value, which YAML allows. One inside a scalar has to stay, so
/// a first reading, with spaces for all of them, finds those that a node follows.
fn without_separating_tabs(text: &str) -> Cow<'_, str> {
    if !text.contains(":\t") {
        return text.into();
    }
    let spaced = text.replace(":\t", ": ");
    let mut lines: Vec<Vec<char>> = text.split_inclusive('\n').map(|line| line.chars().collect()).collect();
    let mut parser = Parser::new_from_str(&spaced);
    while let Some((event, place)) = parser.next_token().ok().filter(|(event, _)| *event != Event::StreamEnd)
    {
        let before = lines.get_mut(place.line().wrapping_sub(1)).and_then(|line| line.get_mut(..place.col()));
        if let (Event::Scalar(..), Some(before)) = (event, before)
            && let Some(last) = before.iter().rposition(|&character| character != '\t')
            && let [':', tab, ..] = &mut before[last..]
        {
            *tab = ' ';
        }
    }
    lines.into_iter().flatten().collect::<String>().into()
}

fn parse(m: &mut Machine, text: &str) -> Result<Vec<Term>> {
    let mut parser = Parser::new_from_str(text);
    let (mut documents, mut open) = (Vec::new(), Vec::<Open>::new());
    // Each anchor has its term, and the number of nodes that it unfolds to.
    let (mut anchors, mut nodes) = (FxHashMap::<usize, (Term, usize)>::default(), 0);
    let last_line = text.rsplit('\n').next().filter(|line| !line.trim().is_empty());
    let characters = text.chars().count();
    loop {
        let (event, place) =
            parser.next_token().map_err(|error| malformed(m, error.info(), error.marker()))?;
        let kind = if matches!(event, Event::MappingStart(..)) { "mapping" } else { "sequence" };
        let (term, anchor, nodes_before) = match event {
            Event::StreamEnd => return Ok(documents),
            Event::SequenceStart(..) | Event::MappingStart(..) if open.len() == MAX_DEPTH => {
                return Err(malformed(m, &format!("more than {MAX_DEPTH} levels of nesting"), &place));
            }
            Event::SequenceStart(anchor, tag) | Event::MappingStart(anchor, tag) => {
                open.push(Open { kind, anchor, tag, members: Vec::new(), nodes_before: nodes });
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Open { kind, anchor, tag, members, nodes_before } =
                    open.pop().expect("events are balanced");
                let members = m.heap.list(&members);
                (node(m, kind, tag, members), anchor, nodes_before)
            }
            Event::Scalar(mut value, style, anchor, tag) => {
                // The parser ends a block with a line break even where the text ends without one.
                if matches!(style, TScalarStyle::Literal | TScalarStyle::Folded)
                    && last_line.is_some_and(|line| value.ends_with(&format!("{}\n", line.trim_start())))
                    && parser.peek().is_ok_and(|(_, next)| next.index() >= characters)
                {
                    value.pop();
                }
                let value = m.heap.string(&value);
                (node(m, "scalar", tag, value), anchor, nodes)
            }
            Event::Alias(anchor) => {
                let anchored = anchors.get(&anchor).copied();
                let (term, size) =
                    anchored.ok_or_else(|| malformed(m, "an alias inside its own anchor", &place))?;
                nodes += size;
                if nodes > FREE_ALIASED_NODES + 10 * text.len() {
                    return Err(malformed(m, "aliases expand too far", &place));
                }
                (term, 0, nodes)
            }
            _ => continue,
        };
        nodes += 1;
        if anchor != 0 {
            anchors.insert(anchor, (term, nodes - nodes_before));
        }
        open.last_mut().map_or(&mut documents, |parent| &mut parent.members).push(term);
    }
}

fn node(m: &mut Machine, kind: &str, tag: Option<Tag>, contents: Term) -> Term {
    let tag = tag.map(|tag| tag.handle + &tag.suffix).unwrap_or_default();
    let parts = [m.atom(kind), m.atom(&tag), contents, m.heap.var()];
    m.compound("node", &parts)
}

fn malformed(m: &mut Machine, cause: &str, place: &Marker) -> Exception {
    let text = m.heap.string(cause);
    let error = m.error("yaml_error", &[], &[Term::small(PARSER_ERROR), text]);
    m.explained(error, &format!("line {}, column {}", place.line(), place.col() + 1))
}
