//! How the top level and the debugger get their input. Their logic is in `library/toplevel`.

use std::fs::File;
use std::io::Write;
use std::sync::Arc;

use plc_frontend::read::{CharSource, read_term};

use crate::core::Core;
use crate::core::Layer;
use crate::core::error::Result;
use crate::io::Io;
use crate::io::streams::StreamId;

/// A line editor for the top level. Without one, input comes from `user_input`.
pub trait Console: Send {
    /// Shows `prompt` at the start of a line, and reads a line, which is given without its end.
    fn read_line(&mut self, prompt: &str) -> Input<String>;

    /// Reads one key, without echo.
    fn read_key(&mut self) -> Input<char>;

    /// Receives each whole query, for the history.
    fn remember(&mut self, query: &str);
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Input<T> {
    Given(T),
    /// The user pressed Ctrl-C.
    Cancelled,
    Ended,
}

#[derive(Default)]
pub(crate) struct Terminal {
    pub console: Option<Box<dyn Console>>,
    /// What followed the last query on its line, or a line that was not the expected key.
    unread: String,
    /// Receives what is typed, while `echo/1` is on.
    transcript: Option<Arc<File>>,
}

/// The lines typed so far. If the reader asks for more, the query is not finished.
struct Typed<'a> {
    rest: std::str::Chars<'a>,
    has_run_out: bool,
}

impl CharSource for Typed<'_> {
    fn peek(&mut self) -> Option<char> {
        let next = self.rest.clone().next();
        self.has_run_out |= next.is_none();
        next
    }

    fn advance(&mut self) {
        self.rest.next();
    }
}

impl Io {
    /// The next query, which is empty at the end of the input.
    pub(crate) fn read_query_text(&mut self, prompt: &str) -> Result<String> {
        let mut text = String::new();
        let end = loop {
            let is_blank = text.lines().all(is_blank);
            match self.next_line(if is_blank { prompt } else { "|    " })? {
                Input::Given(line) => {
                    text.extend([&line, "\n"]);
                    if let Some(end) = line.contains('.').then(|| self.query_end(&text)).flatten() {
                        break end;
                    }
                }
                Input::Cancelled => text.clear(),
                Input::Ended => break text.len(),
            }
        };
        let (query, rest) = (text[..end].trim(), text[end..].trim());
        self.terminal.unread = if is_blank(rest) { String::new() } else { rest.to_owned() };
        if let Some(console) = self.terminal.console.as_mut().filter(|_| !query.is_empty()) {
            console.remember(query);
        }
        Ok(query.to_owned())
    }

    /// Lines up to the one that closes every bracket, or `None` at the end of the input.
    pub(crate) fn read_vpi_input(&mut self, prompt: &str) -> Result<Option<String>> {
        let mut text = String::new();
        while text.is_empty() || plc_frontend::vpi::is_unfinished(&text) {
            match self.next_line(if text.is_empty() { prompt } else { "|    " })? {
                Input::Given(line) if text.is_empty() && line.trim().is_empty() => {}
                Input::Given(line) => text.extend([&line, "\n"]),
                Input::Cancelled => text.clear(),
                Input::Ended if text.is_empty() => return Ok(None),
                Input::Ended => break,
            }
        }
        if let Some(console) = &mut self.terminal.console {
            console.remember(text.trim());
        }
        Ok(Some(text))
    }

    /// Where the full stop of the first term is, well-formed or not.
    fn query_end(&mut self, text: &str) -> Option<usize> {
        let mut typed = Typed { rest: text.chars(), has_run_out: false };
        let Core { heap, program, flags, .. } = self.core();
        _ = read_term(&mut typed, heap, &mut program.atoms, &program.ops, &flags.syntax);
        (!typed.has_run_out).then(|| text.len() - typed.rest.as_str().len())
    }

    /// A line typed at the debugger. Where nobody is typing, the exchange is still shown.
    pub(crate) fn read_reply(&mut self, prompt: &str) -> Result<Input<String>> {
        let reply = self.next_line(prompt)?;
        if !self.is_interactive() {
            let text = if let Input::Given(text) = &reply { text } else { "" };
            self.start_line()?;
            self.show(format!("{prompt}{text}").trim_end())?;
            self.show("\n")?;
        }
        Ok(reply)
    }

    /// One key. Without a console it is the start of a line, and a line that is not just one of
    /// `keys` is left for the next query.
    pub(crate) fn read_key(&mut self, prompt: &str, keys: &str) -> Result<Input<char>> {
        if !prompt.is_empty() {
            self.start_line()?;
        }
        self.show(prompt)?;
        self.flush_stream(self.streams.user_output())?;
        if let Some(console) = &mut self.terminal.console {
            return Ok(console.read_key());
        }
        let Input::Given(line) = self.next_line("")? else { return Ok(Input::Ended) };
        let key = crate::core::text::only_character(line.trim()).filter(|&key| keys.contains(key));
        if key.is_none() {
            self.terminal.unread = line.trim().to_owned();
        }
        Ok(Input::Given(key.unwrap_or('\n')))
    }

    fn next_line(&mut self, prompt: &str) -> Result<Input<String>> {
        if !self.terminal.unread.is_empty() {
            return Ok(Input::Given(std::mem::take(&mut self.terminal.unread)));
        }
        if self.is_interactive() && !prompt.is_empty() {
            self.start_line()?;
        }
        self.flush_stream(self.streams.user_output())?;
        // A session often ends here, by a signal. A failure shows again at the next flush.
        _ = self.flush_all();
        let line = match &mut self.terminal.console {
            Some(console) => console.read_line(prompt),
            None => self.line_of_user_input(prompt),
        };
        if let (Some(mut transcript), Input::Given(line)) = (self.terminal.transcript.as_deref(), &line) {
            // A full disk is reported when the answer is written.
            _ = writeln!(transcript, "{prompt}{line}");
        }
        Ok(line)
    }

    /// Copies to `file` all that is typed at the prompt or written to the standard streams.
    pub(crate) fn set_transcript(&mut self, file: Option<File>) -> Result<()> {
        self.terminal.transcript = file.map(Arc::new);
        for id in [StreamId::STDOUT, StreamId::STDERR] {
            self.flush_stream(id)?;
            if let Ok(output) = self.streams.output(id) {
                output.transcript = self.terminal.transcript.clone();
            }
        }
        Ok(())
    }

    fn line_of_user_input(&mut self, prompt: &str) -> Input<String> {
        let (program_prompt, mut line) =
            (std::mem::replace(&mut self.streams.prompt, prompt.to_owned().into()), String::new());
        let max_bytes = self.max_passing_bytes();
        let result = self.look_at(self.streams.user_input(), |reader| reader.read_line(&mut line, max_bytes));
        self.streams.prompt = program_prompt;
        if result.is_err() || line.is_empty() {
            return Input::Ended;
        }
        line.truncate(line.trim_end_matches(['\n', '\r']).len());
        Input::Given(line)
    }

    fn is_interactive(&mut self) -> bool {
        self.terminal.console.is_some() || self.streams.get(self.streams.user_input()).device().is_terminal()
    }

    fn start_line(&mut self) -> Result<()> {
        if self.streams.get(self.streams.user_output()).position().column == 0 {
            Ok(())
        } else {
            self.show("\n")
        }
    }

    fn show(&mut self, text: &str) -> Result<()> {
        self.put_text(self.streams.user_output(), text)
    }
}

fn is_blank(line: &str) -> bool {
    matches!(line.trim_start().chars().next(), None | Some('%'))
}
