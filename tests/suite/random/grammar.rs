//! Reads the grammars under `topics/`.
//!
//! A grammar has rules: a line `Name:`, and below it the alternatives, indented by four spaces. A line
//! that is indented further goes on from the one above, and `3* ` makes an alternative three times as
//! likely. A rule with a capital makes goals, and any other makes terms. An alternative is Prolog with:
//!
//! - `<name>`: an alternative of that rule, from this grammar or `common.txt`, or else what
//!   `Generator::built_in_rule` makes.
//! - `<=name>`: likewise, but the same one throughout a goal of the topic.
//! - `$x`: a variable, the same throughout a goal of the topic, and unknown outside it.
//! - `@name(...)`: a call that the program may hide from the compiler; see `routes.rs`.
//!
//! Four rules have a fixed meaning. `Goal` is a goal of the topic, and `Start` begins each query.
//! `always` has lines for every program on the topic, and `support` clauses for those that name them.

pub(crate) struct Grammar {
    rules: Vec<(&'static str, Vec<String>)>,
}

impl Grammar {
    pub(crate) fn read(text: &'static str) -> Self {
        let mut rules: Vec<(&str, Vec<String>)> = Vec::new();
        for line in text.lines().filter(|line| !line.is_empty() && !line.trim_start().starts_with('%')) {
            let Some(line) = line.strip_prefix("    ") else {
                rules.push((line.strip_suffix(':').expect("a colon ends a rule's name"), Vec::new()));
                continue;
            };
            let alternatives = &mut rules.last_mut().expect("a rule's name comes first").1;
            match alternatives.last_mut() {
                Some(last) if line.starts_with(' ') => *last += &format!(" {}", line.trim_start()),
                _ => alternatives.push(line.to_owned()),
            }
        }
        Self { rules }
    }

    /// Each as many times as its weight says. There are none if the rule is not here.
    pub(crate) fn alternatives(&self, rule: &str) -> Vec<&str> {
        let written = self.rules.iter().filter(|(name, _)| *name == rule).flat_map(|(_, written)| written);
        let weighted = written.flat_map(|text| {
            let split = text.split_once("* ").and_then(|(weight, rest)| Some((rest, weight.parse().ok()?)));
            let (text, weight) = split.unwrap_or((text, 1));
            std::iter::repeat_n(text, weight)
        });
        weighted.collect()
    }
}

/// Splits at the first `<name>` or `<=name>`: the text before it, what is in the brackets, and the rest.
pub(crate) fn first_reference(text: &str) -> Option<(&str, &str, &str)> {
    text.match_indices('<').find_map(|(at, _)| {
        let (inside, rest) = text[at + 1..].split_once('>')?;
        let name = inside.strip_prefix('=').unwrap_or(inside);
        let is_name = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphabetic() || c == '_');
        is_name.then_some((&text[..at], inside, rest))
    })
}

/// Splits at the commas outside brackets, so that each goal can be metered and dropped by itself.
pub(crate) fn conjuncts(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let is_outer_comma = move |c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    };
    text.split(is_outer_comma).map(str::trim)
}
