//! One round of a top level.

use super::engine::Engine;
use crate::core::error::{Exception, Result};
use crate::execution::backtrace::Keeping;
use crate::io::terminal::Console;

/// How one round of the top level went.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Prompted {
    /// The query succeeded or failed.
    Answered,
    /// An error has been reported.
    Error,
    /// `halt` or the end of the input. Pass the status to [`Engine::finish`].
    Halted(i32),
}

#[doc(hidden)]
impl Engine {
    pub fn set_console(&mut self, console: Box<dyn Console>) {
        self.machine.terminal.console = Some(console);
    }

    /// For `--debug`.
    pub fn keep_all_calls(&mut self) {
        self.machine.compiler.has_shortcuts = false;
        self.machine.keep_calls(Keeping::All);
    }

    /// Reads one query and shows its answers. The usual prompt is `"?- "`.
    pub fn answer_query(&mut self, prompt: &str) -> Prompted {
        let prompt = self.machine.atom(prompt);
        let goal = self.machine.compound("$answer_query", &[prompt]);
        let outcome = self.machine.solve_once(goal);
        self.prompted(outcome)
    }

    /// As [`Engine::answer_query`], for an assertion, query or command in the parenthesised syntax.
    pub fn answer_vpi_input(&mut self, prompt: &str) -> Prompted {
        let outcome = match self.machine.read_vpi_input(prompt) {
            Ok(Some(text)) => {
                self.machine.clear_interrupt();
                self.machine.load_typed_text(crate::extensions::vpi::PROMPT_SOURCE, text)
            }
            Ok(None) => Err(Exception::Halt(0)),
            Err(exception) => Err(exception),
        };
        self.prompted(outcome)
    }

    /// Runs `name(arguments...)`, whose arguments are atoms, as a query that shows no answer.
    pub fn perform(&mut self, name: &str, arguments: &[&str]) -> Prompted {
        let arguments: Vec<_> = arguments.iter().map(|text| self.machine.atom(text)).collect();
        let goal = self.machine.compound(name, &arguments);
        let goal = self.machine.compound("$perform", &[goal]);
        self.machine.clear_interrupt();
        let outcome = self.machine.solve_once(goal);
        self.prompted(outcome)
    }

    /// The names of the predicates that a user may call, sorted, for completion.
    pub fn predicate_names(&mut self) -> Vec<String> {
        let known = self.machine.known_predicates();
        let mut names: Vec<_> =
            known.iter().map(|known| self.machine.program.atoms.name(known.1.name())).collect();
        names.sort_unstable();
        names.dedup();
        names.into_iter().map(str::to_owned).collect()
    }

    /// The name of the current environment, for a prompt.
    pub fn environment_name(&mut self) -> Option<String> {
        self.machine.environment_name().map(|name| self.machine.program.atoms.name(name).to_owned())
    }

    fn prompted(&mut self, outcome: Result<bool>) -> Prompted {
        let had_load_errors = std::mem::take(&mut self.machine.loader.error_count) > 0;
        match outcome {
            Ok(true) if !had_load_errors => Prompted::Answered,
            Err(Exception::Halt(status)) => Prompted::Halted(status),
            // Even reporting the error has failed, so output is broken and no later query can do better.
            Err(_) if self.machine.flush_all().is_err() => Prompted::Halted(2),
            _ => Prompted::Error,
        }
    }
}
