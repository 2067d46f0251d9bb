//! The line editor, with a history that lasts between sessions.

use std::path::PathBuf;
use std::{env, fs};

use console::{Key, Term};
use plc_runtime::{Console, Input};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config};

use super::completion::{Completion, Names};

const HISTORY_LENGTH: usize = 2000;
const CONTROL_D: char = '\x04';

pub(crate) struct Editor {
    lines: rustyline::Editor<Completion, FileHistory>,
    history: Option<PathBuf>,
}

impl Editor {
    pub(crate) fn new(names: Names) -> rustyline::Result<Editor> {
        let config =
            Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_LENGTH)?;
        let mut lines = rustyline::Editor::with_config(config.build())?;
        lines.set_helper(Some(Completion::new(names)));
        let history = history_file();
        if let Some(file) = &history {
            // There is none before the first session.
            _ = lines.load_history(file);
        }
        Ok(Editor { lines, history })
    }
}

fn history_file() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("plc");
    fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

impl Console for Editor {
    fn read_line(&mut self, prompt: &str) -> Input<String> {
        match self.lines.readline(prompt) {
            Ok(line) => Input::Given(line),
            Err(ReadlineError::Interrupted) => Input::Cancelled,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                eprintln!("error: the input is not UTF-8");
                Input::Cancelled
            }
            Err(_) => Input::Ended,
        }
    }

    fn read_key(&mut self) -> Input<char> {
        match Term::stdout().read_key_raw() {
            Ok(Key::Char(CONTROL_D)) | Err(_) => Input::Ended,
            Ok(Key::Char(key)) => Input::Given(key),
            Ok(Key::Tab) => Input::Given('\t'),
            Ok(Key::CtrlC) => Input::Cancelled,
            Ok(_) => Input::Given('\n'),
        }
    }

    fn remember(&mut self, query: &str) {
        _ = self.lines.add_history_entry(query);
        if let Some(file) = self.history.take() {
            match self.lines.append_history(&file) {
                Ok(()) => self.history = Some(file),
                Err(error) => eprintln!("warning: cannot keep the history in {}: {error}", file.display()),
            }
        }
    }
}
