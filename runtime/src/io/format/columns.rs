//! Column stops and the padding between them.

use smallvec::SmallVec;

use crate::io::streams::column_after;

pub(crate) const SPACES: &str = "                                                                ";

/// The text since the last column stop.
#[derive(Default)]
pub(crate) struct Columns {
    /// The column of the previous stop, from which `~+` counts.
    pub last_stop: u64,
    /// The column at `start`, once it has been needed.
    pub start_column: Option<u64>,
    start: usize,
    /// Where `~t` asked for padding, and with what.
    fills: SmallVec<[(usize, char); 4]>,
}

impl Columns {
    pub(crate) fn add_fill(&mut self, text: &str, fill: char) {
        self.fills.push((text.len(), fill));
    }

    /// The column at the end of `text`.
    pub(crate) fn current(&mut self, text: &str) -> u64 {
        let column = text[self.start..].chars().fold(self.start_column.unwrap_or(0), column_after);
        if let Some(newline) = text[self.start..].rfind('\n') {
            self.fills.retain(|fill| fill.0 > self.start + newline);
        }
        (self.start, self.start_column) = (text.len(), Some(column));
        column
    }

    /// Pads `text` to reach `column`. Text that is already wider moves the stop.
    pub(crate) fn stop_at(&mut self, text: &mut String, column: u64) {
        let current = self.current(text);
        let padding = column.saturating_sub(current) as usize;
        if self.fills.is_empty() {
            self.fills.push((text.len(), ' '));
        }
        let count = self.fills.len();
        // What does not divide evenly goes to the last fills.
        for (rank, (at, fill)) in self.fills.drain(..).rev().enumerate() {
            let width = padding / count + usize::from(rank < padding % count);
            match SPACES.get(..width).filter(|_| fill == ' ') {
                Some(spaces) => text.insert_str(at, spaces),
                None => text.insert_str(at, &fill.encode_utf8(&mut [0; 4]).repeat(width)),
            }
        }
        self.last_stop = column.max(current);
        (self.start, self.start_column) = (text.len(), Some(self.last_stop));
    }
}
