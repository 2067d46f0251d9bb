//! Draws flame graphs. Only the command does: the licence of `inferno` is not one to put into users' programs.

use std::io;

use inferno::flamegraph::{self, Options};

/// From folded stacks to SVG.
pub(crate) fn paint(stacks: &str) -> io::Result<Vec<u8>> {
    let (mut options, mut svg) = (Options::default(), Vec::new());
    (options.title, options.deterministic) = ("Processor time by predicate".to_owned(), true);
    options.name_type = "Predicate:".to_owned();
    let stacks = if stacks.is_empty() { "(too short for a sample) 1" } else { stacks };
    flamegraph::from_lines(&mut options, stacks.lines(), &mut svg).map(|()| svg)
}
