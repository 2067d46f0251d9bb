//! `plc repl`: the session around the runtime's top level.

mod completion;
mod editor;

use std::io::{self, IsTerminal};
use std::ops::ControlFlow::{self, Break, Continue};

use plc_runtime::{Engine, EngineOptions, Prompted};

use crate::arguments::{Repl, Syntax};
use crate::report::{Result, failure};
use completion::Names;
use editor::Editor;

const BANNER: &str =
    concat!("plc ", env!("CARGO_PKG_VERSION"), ". Type `help.` for help, and `halt.` to leave.");

struct Session<'a> {
    engine: Engine,
    options: &'a Repl,
    /// What the line editor completes, if there is one.
    names: Option<Names>,
}

pub(crate) fn repl(options: &Repl) -> Result<i32> {
    let settings = &options.settings;
    let engine = EngineOptions { iso: settings.iso, stack_limit: settings.stack_limit, ..Default::default() };
    let mut engine =
        engine.with_environment().and_then(Engine::new).map_err(|error| failure("start", error))?;
    plc_relations::enable(&mut engine);
    engine.set_flame_graph_painter(crate::flame_graph::paint);
    if let Some(home) = crate::load::swi_home(settings)? {
        engine.borrow_from(home).map_err(|cause| failure("with-swi", cause))?;
    }
    if settings.debug {
        engine.keep_all_calls();
    } else if !options.interpret {
        plc_jit::enable_with(
            &mut engine,
            plc_jit::Settings { is_interactive: true, ..crate::allocator::jit_settings() },
        );
    }
    engine.flush_on_signals();
    let is_interactive = io::stdin().is_terminal() && io::stdout().is_terminal();
    let names = is_interactive.then(|| use_terminal(&mut engine)).transpose()?;
    if is_interactive && !options.quiet {
        println!("{BANNER}");
    }

    let mut session = Session { engine, options, names };
    let Break(status) = session.run();
    Ok(session.engine.finish(status))
}

fn use_terminal(engine: &mut Engine) -> Result<Names> {
    let interrupter = engine.interrupter();
    ctrlc::set_handler(move || interrupter.interrupt()).map_err(|error| failure("terminal", error))?;
    let names = Names::default();
    engine.set_console(Box::new(Editor::new(names.clone()).map_err(|error| failure("terminal", error))?));
    Ok(names)
}

impl Session<'_> {
    /// Breaks with the exit status.
    fn run(&mut self) -> ControlFlow<i32, std::convert::Infallible> {
        self.load()?;
        self.perform("$begin_execution", &[])?;
        loop {
            if let Some(names) = &self.names {
                names.replace(self.engine.predicate_names());
            }
            let name = self.engine.environment_name();
            let prompt = name.map_or("?- ".to_owned(), |name| format!("{name} ?- "));
            let outcome = match self.options.syntax {
                Syntax::Edinburgh => self.engine.answer_query(&prompt),
                Syntax::Vpi => self.engine.answer_vpi_input(&prompt),
            };
            self.go_on(outcome)?;
        }
    }

    /// An environment replaces the whole program, so it comes before the sources.
    fn load(&mut self) -> ControlFlow<i32> {
        let options = self.options;
        for folder in &options.settings.search_directories {
            self.perform("addsearchdir", &[&folder.to_string_lossy()])?;
        }
        let files = options.files.iter().map(|file| file.to_string_lossy());
        let (environments, sources): (Vec<_>, Vec<_>) = files.partition(|file| file.ends_with(".env"));
        environments.iter().try_for_each(|file| self.perform("loadenv", &[file]))?;
        sources.iter().try_for_each(|file| self.perform("consult", &[file]))?;
        if sources.is_empty() { Continue(()) } else { self.perform("$check_program", &[]) }
    }

    fn perform(&mut self, name: &str, arguments: &[&str]) -> ControlFlow<i32> {
        let outcome = self.engine.perform(name, arguments);
        self.go_on(outcome)
    }

    fn go_on(&mut self, outcome: Prompted) -> ControlFlow<i32> {
        match outcome {
            Prompted::Error if self.options.quit_on_error => Break(1),
            Prompted::Answered | Prompted::Error => Continue(()),
            Prompted::Halted(status) => {
                let is_named = self.engine.environment_name().is_some();
                let is_lost = is_named && self.engine.perform("saveenv", &[]) != Prompted::Answered;
                Break(if is_lost && status == 0 { 1 } else { status })
            }
        }
    }
}
