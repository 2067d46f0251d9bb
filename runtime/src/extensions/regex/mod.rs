//! Regular expressions, for `library(pcre)`.

mod translate;

use std::sync::Arc;

use fancy_regex::{Regex, RegexBuilder};
use plc_ir::{Term, atom};
use rustc_hash::FxHashMap;

use crate::core::error::{Exception, Result};
use crate::core::memory::Holder;
use crate::execution::Resident;
use crate::execution::builtin::builtins;
use crate::machine::Machine;
use translate::{Refusal, Subject, translate};

pub(super) fn set_up(_: &mut Machine) {}

const CACHED_PATTERNS: usize = 512;
/// A search may backtrack this often. Only look-around and back references make it backtrack at all.
const BACKTRACKS: usize = 50_000_000;

struct Pattern {
    regex: Regex,
    /// That of each group, from the first on.
    names: Vec<Option<String>>,
}

/// By text and flags.
#[derive(Default)]
struct Patterns(FxHashMap<(String, String, Subject), Arc<Pattern>>);

impl Resident for Patterns {}
impl Holder for Patterns {}

builtins! {
    /// (+Pattern, +Flags, -Names) Names has the name of each group, or else its number.
    lib Det "$regex_groups" [MakesNames] fn groups(m, pattern, flags, list) {
        let pattern = compiled(m, pattern, flags, Subject::of(""))?;
        let names: Vec<Term> = (1..)
            .zip(&pattern.names)
            .map(|(number, name)| name.as_ref().map_or(Term::small(number), |name| m.atom(name)))
            .collect();
        let names = m.heap.list(&names);
        Ok(m.unify(list, names))
    }

    /// (+Pattern, +Flags, +Text, +Start, +All, -Matches) Each match has Start-Length for its groups, up to the last that took part.
    lib Det "$regex_matches" fn matches(m, pattern, flags, text, start, all, list) {
        let (text, skipped) = (m.text_of(text)?, m.want_natural(start)?);
        let pattern = compiled(m, pattern, flags, Subject::of(&text))?;
        let first = text.char_indices().map(|(at, _)| at).chain([text.len()]).nth(skipped);
        let mut from = first.ok_or_else(|| m.domain_error("offset", start))?;
        let (mut counter, mut found) = (Counter { text: &text, bytes: from, characters: skipped }, Vec::new());
        while from <= text.len() {
            m.heed_limits()?;
            let captures = pattern.regex.captures_from_pos(text.as_str(), from);
            let Some(captures) = captures.map_err(|_| Exception::Resource("match_limit"))? else { break };
            let mut spans: Vec<_> = captures.iter().map(|group| group.map(|group| group.range())).collect();
            while spans.pop_if(|span| span.is_none()).is_some() {}
            let whole = spans[0].clone().unwrap_or_default();
            let ranges: Vec<Term> = spans
                .into_iter()
                .map(|span| {
                    let (start, end) = span.map_or((0, 0), |span| (counter.at(span.start), counter.at(span.end)));
                    m.heap.compound(atom!("-"), &[Term::small(start), Term::small(end - start)])
                })
                .collect();
            found.push(m.heap.list(&ranges));
            if m.boolean_of(all) != Some(true) {
                break;
            }
            let next = text[whole.end..].chars().next().map_or(1, char::len_utf8);
            from = whole.end + if whole.is_empty() { next } else { 0 };
        }
        let found = m.heap.list(&found);
        Ok(m.unify(list, found))
    }
}

/// Turns offsets in bytes into offsets in characters, counting from the one before.
struct Counter<'t> {
    text: &'t str,
    bytes: usize,
    characters: usize,
}

impl Counter<'_> {
    fn at(&mut self, offset: usize) -> i64 {
        if offset < self.bytes {
            self.characters -= self.text[offset..self.bytes].chars().count();
        } else {
            self.characters += self.text[self.bytes..offset].chars().count();
        }
        self.bytes = offset;
        self.characters as i64
    }
}

fn compiled(m: &mut Machine, source: Term, flags: Term, subject: Subject) -> Result<Arc<Pattern>> {
    let key = (m.text_of(source)?, m.text_of(flags)?, subject);
    let (Patterns(cache), _) = m.resident::<Patterns>();
    if let Some(pattern) = cache.get(&key) {
        return Ok(pattern.clone());
    }
    let built = translate(&key.0, &key.1, subject).and_then(|(text, names)| {
        let regex = RegexBuilder::new(&text).backtrack_limit(BACKTRACKS).build();
        Ok(Pattern { regex: regex.map_err(|error| Refusal::Unsupported(error.to_string()))?, names })
    });
    match built {
        Ok(pattern) => {
            if cache.len() == CACHED_PATTERNS {
                cache.clear();
            }
            Ok(cache.entry(key).or_insert(Arc::new(pattern)).clone())
        }
        Err(Refusal::Syntax(cause)) => Err(m.error("syntax_error", &[cause], &[])),
        Err(Refusal::Unsupported(what)) => {
            let error = m.domain_error("supported_regex", source);
            Err(m.explained(error, &format!("this cannot be matched as PCRE does: {what}")))
        }
    }
}
