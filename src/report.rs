//! What plc says on standard error: diagnostics, and progress through large files.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};
use plc_frontend::diagnostic::Diagnostic;
use plc_runtime::Progress;

/// Smaller files load before a person could read a bar.
const LARGE_FILE_BYTES: usize = 4 << 20;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

pub(crate) enum Failure {
    /// The errors have been shown.
    Reported,
    Because(Box<Diagnostic>),
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure::Because(Box::new(diagnostic))
    }
}

pub(crate) fn failure(code: &'static str, cause: impl ToString) -> Failure {
    Diagnostic::error(code, cause.to_string()).into()
}

pub(crate) fn file_error(action: &str, path: &Path, error: &io::Error) -> Failure {
    failure("file", format!("cannot {action} {}: {error}", path.display()))
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Reporter {
    /// For people, with source lines
    Text,
    /// One object on each line
    Json,
}

impl Reporter {
    pub(crate) fn show(self, diagnostic: &Diagnostic) {
        let in_colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        let text = match self {
            Reporter::Text => diagnostic.to_text(in_colour),
            Reporter::Json => diagnostic.to_json(),
        };
        // With standard error gone there is nowhere left to complain.
        _ = writeln!(io::stderr(), "{text}");
    }

    /// Shows the diagnostics, and fails if one is an error.
    pub(crate) fn show_all(self, diagnostics: &[Diagnostic]) -> Result<()> {
        diagnostics.iter().for_each(|diagnostic| self.show(diagnostic));
        if diagnostics.iter().any(Diagnostic::is_error) { Err(Failure::Reported) } else { Ok(()) }
    }

    pub(crate) fn failure(self, failure: &Failure) {
        if let Failure::Because(diagnostic) = failure {
            self.show(diagnostic);
        }
    }

    /// Draws a bar for each large file, which goes away when the result is dropped.
    pub(crate) fn progress(self) -> Option<Progress> {
        if self == Reporter::Json || !io::stderr().is_terminal() {
            return None;
        }
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%").ok()?;
        let mut bar = None;
        Some(Box::new(move |file, done, size| {
            if size >= LARGE_FILE_BYTES {
                let bar = bar.get_or_insert_with(|| ProgressBar::no_length().with_style(style.clone()));
                bar.set_length(size as u64);
                bar.set_position(done as u64);
                bar.set_message(format!("loading {file}"));
            }
        }))
    }
}
