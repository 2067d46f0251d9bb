//! Makes `docs/reference.md`, and tests that it lacks nothing.

use std::collections::BTreeSet;

use plc_ir::atom;

use super::topics::TOPICS;
use super::{Entry, Kind, entries, is_internal};
use crate::core::arithmetic::evaluables;
use crate::machine::Machine;
use crate::{Engine, EngineOptions};

const INTRODUCTION: &str = "# Reference

Every predicate, arithmetic function and flag, by topic. No predicate needs an import. `help/1` and `apropos/1` show
the same lines. `+` marks an argument that must be given, `-` a result, `?` either, `@` one that is only
inspected, `:` one that belongs to the caller's module, and `//` a grammar rule.

This page is generated from the declarations: `UPDATE_REFERENCE=1 cargo test -p plc-runtime --lib reference`.

| Topic | For `help/1` | Libraries |
| --- | --- | --- |
";

fn engine() -> Engine {
    Engine::new(EngineOptions::default()).unwrap()
}

/// The heading within a topic.
fn part(entry: &Entry) -> Option<String> {
    match entry.kind {
        Kind::BuiltIn => None,
        Kind::Library => Some(format!("library({})", entry.source)),
        Kind::Function => Some("Functions".into()),
        Kind::Flag => Some("The flags".into()),
    }
}

fn page() -> String {
    let entries = entries(&engine().machine);
    let (mut contents, mut body) = (INTRODUCTION.to_owned(), String::new());
    for (number, topic) in TOPICS.iter().enumerate() {
        let is_member = |entry: &&Entry| entry.place.is_some_and(|place| place.topic == number);
        let members: Vec<&Entry> = entries.iter().filter(is_member).collect();
        let mut libraries = Vec::new();
        body += &format!("\n## {}\n", topic.title);
        for group in members.chunk_by(|one, next| part(one) == part(next)) {
            body += &part(group[0]).map_or("\n".into(), |heading| format!("\n### {heading}\n\n"));
            body.extend(group.iter().map(|entry| format!("- `{}` {}\n", entry.head, entry.sentence)));
            libraries.extend((group[0].kind == Kind::Library).then(|| format!("`{}`", group[0].source)));
        }
        let anchor = topic.title.to_lowercase().replace(',', "").replace(' ', "-");
        contents +=
            &format!("| [{}](#{anchor}) | `{}` | {} |\n", topic.title, topic.name, libraries.join(", "));
    }
    contents + &body
}

/// The dynamic ones are hooks, which the program defines.
fn public_predicates(m: &Machine) -> BTreeSet<String> {
    let names = m.program.store.names(|module, _| module == atom!("system")).into_iter();
    let library = names.filter(|&(_, _, id)| m.program.store.predicate(id).kind == plc_store::Kind::Static);
    let library = library.map(|(_, functor, _)| (m.program.atoms.name(functor.name()), functor.arity()));
    let all = library.chain(m.builtins.all().map(|builtin| (builtin.name, builtin.arity)));
    all.filter(|(name, _)| !is_internal(name)).map(|(name, arity)| format!("{name}/{arity}")).collect()
}

#[test]
fn every_public_predicate_has_its_line() {
    let engine = engine();
    let described = entries(&engine.machine)
        .into_iter()
        .filter(|entry| matches!(entry.kind, Kind::BuiltIn | Kind::Library) && !entry.sentence.is_empty())
        .map(|entry| format!("{}/{}", entry.name, entry.arity))
        .collect();
    let public = public_predicates(&engine.machine);
    let lacking: Vec<_> = public.difference(&described).collect();
    assert!(lacking.is_empty(), "these have no line of reference: {lacking:?}");
}

#[test]
fn every_function_has_its_line() {
    let functions: Vec<_> =
        entries(&engine().machine).into_iter().filter(|entry| entry.kind == Kind::Function).collect();
    assert_eq!(functions.len(), evaluables().count(), "the comment on a function must be `Head: Sentence.`");
    for function in functions {
        assert!(
            function.head.contains(&function.name),
            "{} is described as {}",
            function.name,
            function.head
        );
    }
}

#[test]
fn every_source_has_its_topic() {
    let entries = entries(&engine().machine);
    let lacking: BTreeSet<_> =
        entries.iter().filter(|entry| entry.place.is_none()).map(|entry| entry.source).collect();
    assert!(
        lacking.is_empty(),
        "add each of {lacking:?} to a topic in runtime/src/extensions/reference/topics.rs"
    );
}

#[test]
fn the_page_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/reference.md");
    if std::env::var_os("UPDATE_REFERENCE").is_some() {
        std::fs::write(path, page()).unwrap();
    }
    let is_current = std::fs::read_to_string(path).unwrap() == page();
    assert!(is_current, "run UPDATE_REFERENCE=1 cargo test -p plc-runtime --lib reference");
}
