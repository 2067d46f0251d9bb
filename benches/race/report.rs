//! Results as Markdown tables, aligned so that they read well in a terminal too.

use std::fs;
use std::iter::{once, repeat_n};
use std::path::Path;

use crate::Result;
use crate::groups::Group;
use crate::race::{Row, geometric_mean};

const RESULTS_START: &str = "<!-- results: written by `cargo bench -- --write` -->\n\n";
const RESULTS_END: &str = "<!-- end of results -->";

pub(crate) fn megabytes(bytes: u64) -> String {
    format!("{:.1} MB", bytes as f64 / 1e6)
}

pub(crate) fn race_table(group: &Group, rows: &[Row]) -> String {
    let mut columns = vec!["program".to_owned()];
    columns.extend(group.times.iter().map(|system| format!("{} (s)", system.label())));
    columns.extend(group.ratios.iter().map(|(a, b)| format!("{} ÷ {}", a.label(), b.label())));
    columns.extend(group.memory.iter().map(|system| format!("{} peak", system.label())));

    let number = |value: Option<f64>, digits| value.map(|v| format!("{v:.digits$}")).unwrap_or_default();
    let mut lines: Vec<Vec<String>> = Vec::new();
    for row in rows {
        let times = group.times.iter().map(|&system| number(row.best(system).map(|run| run.seconds), 3));
        let ratios = group.ratios.iter().map(|&(a, b)| number(row.ratio(a, b), 2));
        let peaks = group.memory.iter().flat_map(|&system| row.best(system));
        let peaks = peaks.map(|run| megabytes(run.peak_bytes));
        lines.push(once(row.name.clone()).chain(times).chain(ratios).chain(peaks).collect());
    }
    let mean = |&(a, b)| number(geometric_mean(rows.iter().filter_map(|row| row.ratio(a, b))), 2);
    lines.push(
        once("geometric mean".to_owned())
            .chain(repeat_n(String::new(), group.times.len()))
            .chain(group.ratios.iter().map(mean))
            .chain(repeat_n(String::new(), group.memory.len()))
            .collect(),
    );
    table(group.title, &columns, &lines)
}

/// The first column is set to the left, the others to the right.
pub(crate) fn table(title: &str, columns: &[impl ToString], rows: &[Vec<String>]) -> String {
    let header: Vec<String> = columns.iter().map(ToString::to_string).collect();
    let widths: Vec<usize> = (0..header.len())
        .map(|column| once(&header).chain(rows).map(|row| row[column].chars().count()).fold(3, usize::max))
        .collect();
    let mut rule: Vec<String> = widths.iter().map(|width| "-".repeat(width - 1) + ":").collect();
    rule[0] = "-".repeat(widths[0]);

    let mut text = format!("### {title}\n\n");
    for row in [&header, &rule].into_iter().chain(rows) {
        text += &format!("| {:<1$} |", row[0], widths[0]);
        for (cell, width) in row.iter().zip(&widths).skip(1) {
            text += &format!(" {cell:>width$} |");
        }
        text += "\n";
    }
    text + "\n"
}

pub(crate) fn replace_results(page: &Path, results: &str) -> Result<()> {
    let text = fs::read_to_string(page)?;
    let missing = || format!("{} has lost the comments around its results", page.display());
    let (before, rest) = text.split_once(RESULTS_START).ok_or_else(missing)?;
    let (_, after) = rest.split_once(RESULTS_END).ok_or_else(missing)?;
    Ok(fs::write(page, [before, RESULTS_START, results, RESULTS_END, after].concat())?)
}
