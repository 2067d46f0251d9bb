//! The time of the program's own predicates, as a table and as stacks for a flame graph.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::time::Duration;

use plc_ir::code_map::Mention;
use plc_ir::program::PredId;
use rustc_hash::FxHashMap;

use super::samples::Samples;
use crate::execution::backtrace::{Caller, Resolver};
use crate::machine::Machine;

/// With this share of the samples as its own, an interpreted predicate is worth an explanation.
const HOT_SHARE: f64 = 0.02;

const ELSEWHERE: &str = "(no predicate of the program)";

/// It holds only text, and so outlasts any change to the program.
#[derive(Default)]
pub(super) struct Profile {
    time: Duration,
    samples: usize,
    rows: Vec<Row>,
    /// Rows, the outermost first.
    stacks: BTreeMap<Vec<usize>, usize>,
    /// How many samples lack their outermost callers.
    cut_short: usize,
}

#[derive(Default)]
struct Row {
    name: String,
    place: String,
    own: usize,
    total: usize,
    /// Of its own samples.
    interpreted: usize,
    why_interpreted: &'static str,
}

impl Profile {
    pub(super) fn new(m: &mut Machine, samples: &Samples, time: Duration) -> Profile {
        let mut profile = Profile { time, samples: samples.count, ..Profile::default() };
        let (mut resolver, mut numbers) = (Resolver::new(m), FxHashMap::<PredId, usize>::default());
        for (trace, count) in samples.stacks() {
            let (callers, mut stack) = (resolver.callers(&trace.entries, trace.is_cut_short), Vec::new());
            for (depth, caller) in callers.iter().enumerate() {
                let next = numbers.len();
                let number = *numbers.entry(caller.predicate).or_insert(next);
                profile.rows.resize_with(numbers.len(), Row::default);
                let row = &mut profile.rows[number];
                if depth == 0 {
                    row.own += count;
                    row.interpreted += if caller.is_native { 0 } else { count };
                }
                // A recursion counts once, and is drawn once.
                if !stack.contains(&number) {
                    row.total += count;
                    stack.push(number);
                }
            }
            stack.reverse();
            *profile.stacks.entry(stack).or_default() += count;
            profile.cut_short += if trace.is_cut_short { count } else { 0 };
        }
        drop(resolver);
        for (predicate, number) in numbers {
            let row = &mut profile.rows[number];
            let first = Caller {
                predicate,
                clause: None,
                goal: Mention::HEAD,
                inner: Vec::new(),
                count: 1,
                shown: None,
                is_native: false,
            };
            if let Some((start, _)) = m.start_of_clause(&first) {
                row.place = printable(&format!("{}:{}", m.name_of_source(start.file), start.line));
            }
            (row.name, row.why_interpreted) =
                (printable(&m.qualified_name(predicate)), m.why_interpreted(predicate));
        }
        profile
    }

    /// The `top` predicates by their own time, or else by their total.
    pub(super) fn table(&self, top: usize, is_cumulative: bool) -> String {
        let seconds = self.time.as_secs_f64();
        let mut text = format!("{seconds:.3} s of processor time, {} samples\n", self.samples);
        if self.samples == 0 {
            return text;
        }
        let share = |count: usize| count as f64 / self.samples as f64;
        let own = self.samples - self.rows.iter().map(|row| row.own).sum::<usize>();
        let elsewhere = Row { name: ELSEWHERE.into(), own, total: own, ..Row::default() };
        let mut rows: Vec<&Row> = self.rows.iter().chain([&elsewhere]).filter(|row| row.total > 0).collect();
        let weight = |row: &Row| if is_cumulative { (row.total, row.own) } else { (row.own, row.total) };
        rows.sort_by(|a, b| weight(b).cmp(&weight(a)).then_with(|| a.name.cmp(&b.name)));
        let others = rows.split_off(top.min(rows.len())).len();

        let width = rows.iter().map(|row| row.name.chars().count().min(48)).max().unwrap_or(0);
        _ = writeln!(text, "\n{:>16}  {:>16}  predicate", "self", "total");
        for row in &rows {
            let [own, total] = [row.own, row.total]
                .map(|count| format!("{:.3} s {:5.1}%", seconds * share(count), 100.0 * share(count)));
            _ = writeln!(
                text,
                "{}",
                format!("{own:>16}  {total:>16}  {:width$}  {}", row.name, row.place).trim_end()
            );
        }
        if others > 0 {
            _ = writeln!(text, "and {others} more");
        }
        rows.retain(|row| share(row.interpreted) >= HOT_SHARE && 2 * row.interpreted > row.own);
        text.push_str(if rows.is_empty() { "" } else { "\n" });
        for row in rows {
            _ = writeln!(text, "{} is interpreted: {}", row.name, row.why_interpreted);
        }
        if share(self.cut_short) >= HOT_SHARE {
            let percent = 100.0 * share(self.cut_short);
            _ = writeln!(
                text,
                "\n{percent:.0}% of the samples were too deep to read whole, so the totals of outer callers are too low"
            );
        }
        text
    }

    /// One line for each stack: its frames with `;` between them, a space, and its samples.
    pub(super) fn folded_stacks(&self) -> String {
        // The format has no way to quote its separator, so a look-alike takes its place.
        let label = |&number: &usize| {
            let Row { name, place, .. } = &self.rows[number];
            if place.is_empty() { name.clone() } else { format!("{name} ({place})") }.replace(';', "\u{ff1b}")
        };
        let line = |(stack, count): (&Vec<usize>, &usize)| match stack[..] {
            [] => format!("{ELSEWHERE} {count}\n"),
            _ => format!("{} {count}\n", stack.iter().map(label).collect::<Vec<_>>().join(";")),
        };
        self.stacks.iter().map(line).collect()
    }
}

/// With nothing that would end a line, or that XML forbids.
fn printable(text: &str) -> String {
    text.replace(
        |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}'),
        "\u{fffd}",
    )
}
