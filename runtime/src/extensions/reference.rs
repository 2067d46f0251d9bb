//! The line of reference of each predicate, taken from its declaration.

use plc_ir::Term;

use crate::execution::builtin::builtins;
use crate::machine::Machine;
use crate::program::image::LIBRARY_HELP;

pub(super) fn set_up(_: &mut Machine) {}

builtins! {
    /// (-Entries) Entries has entry(Topic, Name, Arity, Head, Sentence) for each public predicate.
    lib Det "$reference" [MakesNames] fn reference(m, list) {
        let entries: Vec<Term> = entries(m)
            .map(|entry| {
                let [topic, name, head, sentence] = [entry.topic, entry.name, &entry.head(), entry.sentence].map(|text| m.atom(text));
                m.compound("entry", &[topic, name, Term::small(entry.arity() as i64), head, sentence])
            })
            .collect();
        let entries = m.heap.list(&entries);
        Ok(m.unify(list, entries))
    }
}

struct Entry {
    /// A topic of the built-ins, or the name of a library.
    topic: &'static str,
    name: &'static str,
    /// The arguments with their brackets, if any, and `//` for a grammar rule.
    modes: &'static str,
    sentence: &'static str,
}

impl Entry {
    fn of_builtin(topic: &'static str, name: &'static str, help: &'static str) -> Entry {
        let (modes, sentence) = help.split_at(closing_bracket(help));
        Entry { topic, name, modes: if modes == "()" { "" } else { modes }, sentence: sentence.trim_start() }
    }

    fn of_library(line: &'static str) -> Option<Entry> {
        let (file, line) = line.split_once('\t')?;
        let (head, sentence) = line.split_once(": ")?;
        let name = head.split_once('(').map_or(head.trim_end_matches("//"), |(name, _)| name);
        Some(Entry { topic: file.trim_start_matches("system/"), name, modes: &head[name.len()..], sentence })
    }

    fn head(&self) -> String {
        [self.name, self.modes].concat()
    }

    fn arity(&self) -> usize {
        let commas = nesting(self.modes).filter(|&(byte, depth)| byte == b',' && depth == 1).count();
        commas + usize::from(self.modes.starts_with('(')) + if self.modes.ends_with("//") { 2 } else { 0 }
    }
}

/// Each byte, with the number of brackets that are open after it.
fn nesting(text: &str) -> impl Iterator<Item = (u8, i32)> {
    text.bytes().scan(0, |depth, byte| {
        *depth += i32::from(byte == b'(') - i32::from(byte == b')');
        Some((byte, *depth))
    })
}

/// The length of the bracketed text with which `help` starts, or zero.
fn closing_bracket(help: &str) -> usize {
    let end = nesting(help).position(|(_, depth)| depth == 0);
    end.filter(|_| help.starts_with('(')).map_or(0, |end| end + 1)
}

fn entries(m: &Machine) -> impl Iterator<Item = Entry> + use<> {
    let topic =
        |module: &'static str| module.trim_end_matches("::builtins").rsplit("::").next().unwrap_or(module);
    let built_in =
        m.builtins.all().map(|builtin| Entry::of_builtin(topic(builtin.origin), builtin.name, builtin.help));
    built_in
        .collect::<Vec<_>>()
        .into_iter()
        .chain(LIBRARY_HELP.lines().filter_map(Entry::of_library))
        .filter(|entry| !is_internal(entry.name))
}

fn is_internal(name: &str) -> bool {
    name.len() > 1 && name.starts_with('$')
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use plc_ir::atom;

    use super::*;
    use crate::{Engine, EngineOptions};
    use plc_store::Kind;

    const INTRODUCTION: &str = "# Reference

Every built-in and library predicate, by topic. None needs an import. `help/1` and `apropos/1` show
the same lines. `+` marks an argument that must be given, `-` a result, `?` either, `@` one that is only
inspected, `:` one that belongs to the caller's module, and `//` a grammar rule.

This page is generated from the declarations: `UPDATE_REFERENCE=1 cargo test -p plc-runtime reference`.
";

    fn page() -> String {
        let mut topics = BTreeMap::<_, Vec<Entry>>::new();
        entries(&Engine::new(EngineOptions::default()).unwrap().machine)
            .for_each(|entry| topics.entry(entry.topic).or_default().push(entry));
        let mut page = INTRODUCTION.to_owned();
        for (topic, entries) in topics {
            page += &format!("\n## {topic}\n\n");
            page.extend(entries.iter().map(|entry| format!("- `{}` {}\n", entry.head(), entry.sentence)));
        }
        page
    }

    /// The dynamic ones are hooks, which the program defines.
    fn public_predicates(m: &Machine) -> BTreeSet<String> {
        let names = m.program.store.names(|module, _| module == atom!("system")).into_iter();
        let library = names.filter(|&(_, _, id)| m.program.store.predicate(id).kind == Kind::Static);
        let library = library.map(|(_, functor, _)| (m.program.atoms.name(functor.name()), functor.arity()));
        let all = library.chain(m.builtins.all().map(|builtin| (builtin.name, builtin.arity)));
        all.filter(|(name, _)| !is_internal(name)).map(|(name, arity)| format!("{name}/{arity}")).collect()
    }

    #[test]
    fn every_public_predicate_has_its_line() {
        let engine = Engine::new(EngineOptions::default()).unwrap();
        let public = public_predicates(&engine.machine);
        let described = entries(&engine.machine).filter(|entry| !entry.sentence.is_empty());
        let described = described.map(|entry| format!("{}/{}", entry.name, entry.arity())).collect();
        let lacking: Vec<_> = public.difference(&described).collect();
        assert!(lacking.is_empty(), "these have no line of reference: {lacking:?}");
    }

    #[test]
    fn the_page_is_current() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/reference.md");
        if std::env::var_os("UPDATE_REFERENCE").is_some() {
            std::fs::write(path, page()).unwrap();
        }
        let is_current = std::fs::read_to_string(path).unwrap() == page();
        assert!(is_current, "run UPDATE_REFERENCE=1 cargo test -p plc-runtime reference");
    }
}
