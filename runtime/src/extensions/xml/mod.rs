//! XML documents as terms, for `library(sgml)`. Nothing outside the document is ever loaded.

mod entities;
mod tree;

use plc_ir::Term;

use crate::core::Layer;
use crate::core::options::Verdict;
use crate::core::text::TextKind;
use crate::execution::builtin::builtins;
use crate::machine::Machine;
use tree::{Builder, Settings, Space};

pub(super) fn set_up(_: &mut Machine) {}

const TEXT_KINDS: &[(&str, TextKind)] = &[("atom", TextKind::Atom), ("string", TextKind::String)];
const DIALECTS: &[(&str, bool)] = &[("xml", false), ("xmlns", true)];

builtins! {
    /// (+Text, +Options, -Outcome) Outcome is the list of the document's nodes, or malformed(Cause, Line, Column, Offset).
    lib Det "$parse_xml" [MakesNames] fn parse(m, text, options, outcome) {
        let mut settings = Settings {
            space: Space::Preserve,
            has_namespaces: false,
            keeps_prefixes: false,
            text: TextKind::Atom,
            attribute: TextKind::Atom,
        };
        m.for_each_option(options, "sgml_option", |m, name, value| {
            Ok(match name {
                "space" => Verdict::store(&mut settings.space, m.choice_of(value, Space::NAMES)),
                "dialect" => Verdict::store(&mut settings.has_namespaces, m.choice_of(value, DIALECTS)),
                "keep_prefix" => Verdict::store(&mut settings.keeps_prefixes, m.boolean_of(value)),
                "cdata" => Verdict::store(&mut settings.text, m.choice_of(value, TEXT_KINDS)),
                "attribute_value" => Verdict::store(&mut settings.attribute, m.choice_of(value, TEXT_KINDS)),
                _ => Verdict::Taken,
            })
        })?;
        let text = m.text_of(text)?.replace("\r\n", "\n").replace('\r', "\n");
        let text = text.trim_start_matches('\u{feff}');
        let result = match Builder::new(m, settings, text).document() {
            Ok(nodes) => nodes,
            Err((cause, offset)) => {
                let before = &text[..text.floor_char_boundary(offset)];
                let line = before.rsplit('\n').next().unwrap_or_default();
                let counts = [before.matches('\n').count() + 1, line.chars().count(), before.chars().count()];
                let [line, column, offset] = counts.map(|count| Term::small(count as i64));
                let cause = m.atom(&cause);
                m.compound("malformed", &[cause, line, column, offset])
            }
        };
        Ok(m.unify(outcome, result))
    }
}
