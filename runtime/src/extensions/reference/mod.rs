//! The line of reference of each predicate, arithmetic function and flag, taken from its declaration.

#[cfg(test)]
mod page;
mod topics;

use plc_frontend::source::Source;
use plc_ir::Term;

use crate::core::arithmetic::described_evaluables;
use crate::core::flags::{Domain, Flags};
use crate::execution::builtin::builtins;
use crate::machine::Machine;
use crate::program::builtin_table::BuiltinSpec;
use crate::program::image::LIBRARY_HELP;

pub(super) fn set_up(_: &mut Machine) {}

builtins! {
    /// (-Entries) Entries has entry(Topic, Kind, Name, Arity, Head, Sentence) for each line of the reference.
    lib Det "$reference" [MakesNames] fn reference(m, list) {
        let entries: Vec<Term> = entries(m).iter().map(|entry| entry.to_term(m)).collect();
        let entries = m.heap.list(&entries);
        Ok(m.unify(list, entries))
    }

    /// (+File, -Entries) Entries has documented(Name, Arity, Heads, Text) for each predicate that a comment in File describes.
    lib Det "$documentation" [Touches(Outside::FileContents), MakesNames] fn documentation(m, file, list) {
        let path = m.want_path(file)?;
        let bytes = std::fs::read(&path).map_err(|error| m.file_error("open", "source_sink", file, &error))?;
        let found = plc_frontend::comments::documentation(Source::from_bytes(&path, bytes).text());
        let entry = |found: plc_frontend::comments::Documentation| {
            let [heads, text] = [found.heads.join("\n"), found.text.replace('\n', "\n    ")].map(|text| m.heap.string(&text));
            let fields = [m.atom(&found.name), Term::small(found.arity as i64), heads, text];
            m.compound("documented", &fields)
        };
        let entries: Vec<Term> = found.into_iter().map(entry).collect();
        Ok(m.unify_list(list, &entries))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A predicate of no library, whether it is written in Rust or in Prolog.
    BuiltIn,
    Library,
    Function,
    Flag,
}

/// What an editor shows of an entry.
pub struct ReferenceLine {
    pub kind: Kind,
    /// The name of its library, if it is in one.
    pub library: Option<&'static str>,
    pub name: String,
    pub arity: usize,
    pub head: String,
    pub sentence: String,
}

pub(crate) fn lines(m: &Machine) -> Vec<ReferenceLine> {
    let line = |Entry { kind, source, name, arity, head, sentence, .. }| ReferenceLine {
        kind,
        library: (kind == Kind::Library).then_some(source),
        name,
        arity,
        head,
        sentence,
    };
    entries(m).into_iter().map(line).collect()
}

struct Entry {
    kind: Kind,
    /// Where it is declared, as [`topics`] names that.
    source: &'static str,
    name: String,
    arity: usize,
    head: String,
    sentence: String,
    place: Option<topics::Place>,
}

impl Entry {
    /// `modes` has the arguments with their brackets, if any, and `//` for a grammar rule.
    fn of_predicate(kind: Kind, source: &'static str, name: &str, modes: &str, sentence: &str) -> Entry {
        let commas = nesting(modes).filter(|&(byte, depth)| byte == b',' && depth == 1).count();
        let arity = commas + usize::from(modes.starts_with('(')) + if modes.ends_with("//") { 2 } else { 0 };
        Entry {
            kind,
            source,
            name: name.into(),
            arity,
            head: [name, modes].concat(),
            sentence: sentence.into(),
            place: None,
        }
    }

    fn of_builtin(builtin: &BuiltinSpec) -> Entry {
        let (modes, sentence) = builtin.help.split_at(closing_bracket(builtin.help));
        let modes = if modes == "()" { "" } else { modes };
        let source = builtin.origin.trim_start_matches("plc_runtime::").trim_end_matches("::builtins");
        Entry::of_predicate(Kind::BuiltIn, source, builtin.name, modes, sentence.trim_start())
    }

    fn of_library(line: &'static str) -> Option<Entry> {
        let (file, line) = line.split_once('\t')?;
        let (head, sentence) = line.split_once(": ")?;
        let name = head.split_once('(').map_or(head.trim_end_matches("//"), |(name, _)| name);
        let is_built_in = file.starts_with("system/") || file.starts_with("toplevel/");
        let kind = if is_built_in { Kind::BuiltIn } else { Kind::Library };
        Some(Entry::of_predicate(kind, file, name, &head[name.len()..], sentence))
    }

    fn of_function(name: &str, arity: usize, line: &str) -> Option<Entry> {
        let (head, sentence) = line.split_once(": ")?;
        let (name, head, sentence) = (name.into(), head.into(), sentence.into());
        Some(Entry {
            kind: Kind::Function,
            source: "core::arithmetic",
            name,
            arity,
            head,
            sentence,
            place: None,
        })
    }

    fn of_flag((name, domain, meaning): (&str, Domain, &str)) -> Entry {
        let sentence = match domain {
            Domain::ReadOnly => format!("{meaning} Read-only."),
            Domain::OneOf([only]) => format!("{meaning} Only {only} is accepted."),
            Domain::OneOf(values) if domain != Domain::BOOLEAN => {
                format!("{meaning} One of {}.", values.join(", "))
            }
            _ => meaning.into(),
        };
        Entry {
            kind: Kind::Flag,
            source: "core::flags",
            name: name.into(),
            arity: 0,
            head: name.into(),
            sentence,
            place: None,
        }
    }

    fn to_term(&self, m: &mut Machine) -> Term {
        let kind = match self.kind {
            Kind::BuiltIn => m.atom("built_in"),
            Kind::Function => m.atom("functions"),
            Kind::Flag => m.atom("flags"),
            Kind::Library => {
                let library = m.atom(self.source);
                m.compound("library", &[library])
            }
        };
        let topic = self.place.map_or("other", |place| topics::TOPICS[place.topic].name);
        let [topic, name, head, sentence] =
            [topic, &self.name, &self.head, &self.sentence].map(|text| m.atom(text));
        m.compound("entry", &[topic, kind, name, Term::small(self.arity as i64), head, sentence])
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

/// In the order of the page.
fn entries(m: &Machine) -> Vec<Entry> {
    let functions = described_evaluables().filter_map(|(functor, line)| {
        Entry::of_function(m.program.atoms.name(functor.name()), functor.arity(), line)
    });
    let mut entries: Vec<Entry> = (super::numbering::DESCRIBED.iter().map(Entry::of_builtin))
        .chain(LIBRARY_HELP.lines().filter_map(Entry::of_library))
        .chain(functions)
        .chain(Flags::described().map(Entry::of_flag))
        .filter(|entry| !is_internal(&entry.name))
        .collect();
    let places = topics::places();
    for entry in &mut entries {
        let own =
            places.get(&*format!("{}/{}", entry.name, entry.arity)).filter(|_| entry.kind == Kind::BuiltIn);
        entry.place = own.or(places.get(entry.source)).copied();
    }
    entries.sort_by_key(|entry| {
        entry.place.map(|place| (place.topic, entry.kind != Kind::BuiltIn, place.member))
    });
    entries
}

fn is_internal(name: &str) -> bool {
    name.len() > 1 && name.starts_with('$')
}
