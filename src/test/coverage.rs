//! Which clauses of the sources the tests have entered, as a table and as an lcov file.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;
use std::path::Path;

use plc_runtime::{ClauseCount, Engine};

use crate::report::{Result, failure};
use crate::statement::{Statement, indicator, is_in_test_unit};

/// A clause as it is written. Loading may make several of it, under other names.
pub(super) struct Written {
    name: String,
    arity: usize,
    is_grammar: bool,
}

/// By file and line. A line of a syntax that has no outline has `None`.
pub(super) type Clauses = HashMap<(String, usize), Option<Vec<Written>>>;

/// For each file, and each line and turn on it: the predicate, and how often the clause was entered.
#[derive(Default)]
pub(super) struct Coverage(BTreeMap<String, FileCoverage>);

type FileCoverage = BTreeMap<(usize, usize), (String, u64)>;

/// Those that a traced load has read, but for tests and borrowed libraries.
pub(super) fn clauses_under_test(compiler: &mut Engine) -> Clauses {
    let (mut clauses, mut starts) = (Clauses::new(), std::collections::HashSet::new());
    for reading in compiler.take_trace().readings {
        let file = compiler.atoms().name(reading.file).to_owned();
        let is_test = file.ends_with(".plt") || is_in_test_unit(&reading, compiler.atoms());
        // A file may be read more than once.
        if is_test
            || reading.is_skipped
            || reading.is_borrowed
            || !starts.insert((reading.file, reading.start))
        {
            continue;
        }
        let outline = compiler.outline(&reading);
        if !reading.is_prolog {
            let lines = outline.nodes.iter().map(|node| reading.source.line(node.span.start));
            lines.for_each(|line| _ = clauses.insert((file.clone(), line), None));
        } else if let Some(Statement::Clause(clause)) =
            outline.root.and_then(|root| Statement::of(&outline, root))
        {
            let name = compiler.atoms().name(clause.functor.name()).to_owned();
            let written = Written { name, arity: clause.functor.arity(), is_grammar: clause.is_grammar };
            let line = clauses.entry((file, reading.source.line(outline.span.start))).or_default();
            line.get_or_insert_default().push(written);
        }
    }
    clauses
}

/// The entries of each written clause of a line, unless loading made nothing of it.
fn entries_of(written: &[Written], mut stored: Vec<ClauseCount>) -> Vec<Option<u64>> {
    let mut take_same = |clause: &Written| {
        let same = stored.iter().position(|each| each.name == clause.name && each.arity == clause.arity)?;
        Some(stored.remove(same).entries)
    };
    let mut entries: Vec<Option<u64>> = written.iter().map(&mut take_same).collect();
    // The others were rewritten, by tabling or by a hook.
    let rewritten: Vec<&mut Option<u64>> = entries.iter_mut().filter(|entries| entries.is_none()).collect();
    let (is_one_each, most) = (rewritten.len() == stored.len(), stored.iter().map(|each| each.entries).max());
    for (turn, entries) in rewritten.into_iter().enumerate() {
        *entries = if is_one_each { Some(stored[turn].entries) } else { most };
    }
    entries
}

impl Coverage {
    /// Adds the counts of one program.
    pub(super) fn add(&mut self, mut clauses: Clauses, counts: Vec<ClauseCount>) {
        let mut by_line: HashMap<(String, usize), Vec<ClauseCount>> = HashMap::new();
        for count in counts {
            by_line.entry((count.file.clone(), count.line)).or_default().push(count);
        }
        for (place, stored) in by_line {
            let Some(written) = clauses.remove(&place) else { continue };
            let as_stored = |each: &ClauseCount| Written {
                name: each.name.clone(),
                arity: each.arity,
                is_grammar: false,
            };
            let written = written.unwrap_or_else(|| stored.iter().map(as_stored).collect());
            let (file, line) = (self.0.entry(place.0).or_default(), place.1);
            for (turn, (clause, entries)) in written.iter().zip(entries_of(&written, stored)).enumerate() {
                let Some(entries) = entries else { continue };
                let predicate = indicator(&clause.name, clause.arity, clause.is_grammar);
                file.entry((line, turn)).or_insert((predicate, 0)).1 += entries;
            }
        }
    }

    pub(super) fn table(&self) -> String {
        let folder = std::env::current_dir().unwrap_or_default();
        let mut rows = vec![["File", "Clauses", "Entered", "Share", "Lines not entered"].map(String::from)];
        let row = |name: String, clauses: usize, entered: usize, missed: String| {
            // Rounding down keeps 100% for a file that has no gap.
            let share = (entered * 100).checked_div(clauses).map_or("-".into(), |share| format!("{share}%"));
            [name, clauses.to_string(), entered.to_string(), share, missed]
        };
        for (file, clauses) in &self.0 {
            let name = Path::new(file).strip_prefix(&folder).unwrap_or(Path::new(file)).display().to_string();
            rows.push(row(
                name.replace(char::is_control, "\u{fffd}"),
                clauses.len(),
                entered(clauses),
                gaps(clauses),
            ));
        }
        let (clauses, hit) = (self.0.values().map(BTreeMap::len).sum(), self.0.values().map(entered).sum());
        rows.push(row("Total".into(), clauses, hit, String::new()));
        let width = rows.iter().map(|row| row[0].chars().count()).max().unwrap_or(0);
        let line = |[name, clauses, entered, share, missed]: &[String; 5]| {
            format!("{name:width$}  {clauses:>7}  {entered:>7}  {share:>5}  {missed}").trim_end().to_owned()
                + "\n"
        };
        rows.iter().map(line).collect()
    }

    /// A predicate is a function, and a clause is its first line. Clauses that share a line are also its branches.
    pub(super) fn lcov(&self) -> Result<String> {
        let mut out = String::new();
        for (file, clauses) in &self.0 {
            if file.contains(['\n', '\r']) {
                return Err(failure(
                    "output",
                    format!("an lcov file cannot name {file:?}, which has a line break"),
                ));
            }
            write_record(&mut out, file, clauses).expect("a string takes any text");
        }
        Ok(out)
    }
}

fn entered(clauses: &FileCoverage) -> usize {
    clauses.values().filter(|(_, entries)| *entries > 0).count()
}

/// `3, 7-9`, where a range runs from the first to the last clause of a gap.
fn gaps(clauses: &FileCoverage) -> String {
    let clauses: Vec<(usize, bool)> =
        clauses.iter().map(|(&(line, _), &(_, entries))| (line, entries > 0)).collect();
    let runs = clauses.chunk_by(|one, next| one.1 == next.1).filter(|run| !run[0].1);
    let describe = |run: &[(usize, bool)]| match (run[0].0, run[run.len() - 1].0) {
        (first, last) if first == last => first.to_string(),
        (first, last) => format!("{first}-{last}"),
    };
    let mut gaps: Vec<String> = runs.map(describe).collect();
    gaps.dedup();
    gaps.join(", ")
}

fn write_record(out: &mut String, file: &str, clauses: &FileCoverage) -> std::fmt::Result {
    let (mut functions, mut lines) = (BTreeMap::new(), BTreeMap::<usize, Vec<u64>>::new());
    for (&(line, _), (predicate, entries)) in clauses {
        // A comma would end the field, and can only be inside quotes.
        functions.entry(predicate.replace(',', "\\x2c\\")).or_insert((line, 0)).1 += entries;
        lines.entry(line).or_default().push(*entries);
    }
    writeln!(out, "TN:\nSF:{file}")?;
    functions.iter().try_for_each(|(name, (line, _))| writeln!(out, "FN:{line},{name}"))?;
    functions.iter().try_for_each(|(name, (_, entries))| writeln!(out, "FNDA:{entries},{name}"))?;
    let called = functions.values().filter(|(_, entries)| *entries > 0).count();
    writeln!(out, "FNF:{}\nFNH:{called}", functions.len())?;
    let (mut branches, mut taken) = (0, 0);
    for (line, entries) in lines.iter().filter(|(_, entries)| entries.len() > 1) {
        for (turn, entries) in entries.iter().enumerate() {
            writeln!(out, "BRDA:{line},0,{turn},{entries}")?;
            (branches, taken) = (branches + 1, taken + usize::from(*entries > 0));
        }
    }
    writeln!(out, "BRF:{branches}\nBRH:{taken}")?;
    lines
        .iter()
        .try_for_each(|(line, entries)| writeln!(out, "DA:{line},{}", entries.iter().sum::<u64>()))?;
    let hit = lines.values().filter(|entries| entries.iter().any(|&entries| entries > 0)).count();
    writeln!(out, "LF:{}\nLH:{hit}\nend_of_record", lines.len())
}
