//! Loading as the host of an engine asks for it: to compile a program, or to consult one.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use plc_frontend::diagnostic::Diagnostic;
use plc_frontend::read::parse_term;
use plc_frontend::source::Source;
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, atom};
use rustc_hash::FxHashSet;

use super::ahead::Plan;
use super::calls::{Node, Summary};
use super::start::StartGoal;
use super::{Compilation, Reload, Request, Sandbox, SwiHome, Timing, Trace};
use crate::core::Core;
use crate::core::Layer;
use crate::core::error::{Exception, Result};
use crate::io::streams::os_message;
use crate::machine::Machine;

/// Told the name of a large file, how many of its bytes are loaded, and its size.
pub type Progress = Box<dyn FnMut(&str, usize, usize) + Send>;

#[derive(Default)]
pub struct LoadOptions {
    /// Where to look for the files and libraries that the program names.
    pub search_directories: Vec<PathBuf>,
    /// Where to take the libraries that plc lacks from.
    pub swi_home: Option<SwiHome>,
    /// The text of the main goal, which replaces any that the program declares.
    pub goal: Option<String>,
    pub progress: Option<Progress>,
    /// Keeps the program's code from the outside, and goes on after a hook that it has stopped.
    pub sandbox: Option<Sandbox>,
    /// Whether to keep a trace of what is read.
    pub is_traced: bool,
    /// Whether the program is to run in the interpreter, with every call kept for the report of an error or a failure.
    pub debug: bool,
    /// Whether to warn of what will go wrong if the program is run away from its sources.
    pub is_shipped: bool,
}

#[derive(Debug)]
pub struct LoadReport {
    /// In the order of the files, and within a file by line.
    pub diagnostics: Vec<Diagnostic>,
    /// The full path of every file that was read.
    pub files: Vec<PathBuf>,
}

impl LoadReport {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

impl Compilation {
    fn with_error(mut self, message: String) -> Compilation {
        self.diagnostics.push(Diagnostic::error("load", message));
        self
    }
}

impl Machine {
    /// Loads a program into this new machine in order to compile it. That may take several loads,
    /// each in a fresh machine, until it is settled which directives run now.
    pub(crate) fn compile_files(
        self: &mut Box<Machine>,
        files: &[PathBuf],
        mut options: LoadOptions,
        fresh: impl Fn() -> std::result::Result<Box<Machine>, String>,
    ) -> LoadReport {
        let mut plan = Plan::default();
        let Compilation { mut diagnostics, sources, resources, .. } = loop {
            let mut compilation = self.compile_once(files, &mut options, plan);
            let Some(better) = compilation.ahead.take_better_plan() else { break compilation };
            match better.map(|better| (better, fresh())) {
                Ok((better, Ok(machine))) => (plan, *self) = (better, machine),
                Ok((_, Err(cause))) | Err(cause) => break compilation.with_error(cause),
            }
        };
        diagnostics.sort_by_cached_key(|problem| {
            let place = problem.location.as_ref();
            place.map(|place| (sources.iter().position(|source| source.1.name() == place.file), place.line))
        });
        // A file may have been loaded more than once.
        let mut shown = FxHashSet::default();
        diagnostics.retain(|problem| shown.insert(problem.to_text(false)));
        let mut files: Vec<PathBuf> =
            sources.iter().map(|source| self.program.atoms.name(source.0).into()).collect();
        files.extend(resources);
        files.sort_unstable();
        files.dedup();
        self.loader.compiled_sources = sources;
        LoadReport { diagnostics, files }
    }

    fn compile_once(&mut self, files: &[PathBuf], options: &mut LoadOptions, plan: Plan) -> Compilation {
        self.environment.search_directories.extend(options.search_directories.iter().cloned());
        self.loader.progress = options.progress.take();
        self.loader.trace = options.is_traced.then(Trace::default);
        self.loader.sandbox = options.sandbox.clone();
        if options.sandbox.is_some() {
            self.set_sandboxed(true);
        }
        self.set_overseer(Some(&super::ahead::OVERSEER));
        self.loader.compilation = Some(Compilation::default());
        let outcome = self.load_ahead(plan, |m| {
            options.swi_home.clone().map_or(Ok(()), |home| m.start_borrowing(home))?;
            m.compiler.has_shortcuts = !options.debug;
            m.compile_program(files, options)?;
            m.loader.needs_interpreter |= options.debug;
            if options.debug { m.add_note(atom!("$debugging").into()) } else { Ok(()) }
        });
        if let Err(exception) = outcome {
            let cause = self.ball_of(exception).map(|ball| self.describe_error(ball));
            let message =
                cause.unwrap_or_else(|_| "the program halted while it was being compiled".to_owned());
            if !self.compilation().ahead.has_given_up {
                self.complain(Diagnostic::error("load", message));
            }
        }
        options.progress = self.loader.progress.take();
        self.stop_borrowing();
        self.set_overseer(None);
        self.loader.compilation.take().unwrap_or_default()
    }

    pub(super) fn compilation(&mut self) -> &mut Compilation {
        self.loader.compilation.as_mut().expect("a program is being compiled")
    }

    fn compile_program(&mut self, files: &[PathBuf], options: &LoadOptions) -> Result<()> {
        let mut main_module = None;
        for file in files {
            match self.compile_file(file) {
                Ok(module) => main_module = main_module.or(Some(module)),
                Err(Exception::Halt(status)) => return Err(Exception::Halt(status)),
                Err(exception) => self.absorb(Err(exception))?,
            }
        }
        let main_module = main_module.unwrap_or(atom!("user"));
        if let Some(text) = &options.goal {
            self.schedule_goal_text(main_module, text)?;
        }
        if !self.compilation().ahead.is_spoiled() {
            self.complete_borrowing()?;
            self.embed_resources()?;
        }
        self.after_program();
        if self.compilation().ahead.is_spoiled() {
            return Ok(());
        }
        self.keep_state()?;
        self.keep_search_directories()?;
        self.survey(main_module, options.is_shipped)
    }

    /// Draws the conclusions that need the whole program.
    fn survey(&mut self, main_module: Atom, is_shipped: bool) -> Result<()> {
        let mut graph = std::mem::take(&mut self.loader.calls);
        let finished = self.finished_directives();
        let starts = [self.scheduled(), finished].concat();
        let own: Vec<PredId> = self.program.store.predicate_ids().filter(|&id| self.is_own(id)).collect();
        let mut summaries: Vec<Arc<Summary>> = own.iter().map(|&id| graph.of_own(self, id)).collect();
        summaries.extend(
            starts.iter().map(|start| Arc::new(graph.of_goal(self, start.module, start.goal, start.line()))),
        );

        let (_, started) = graph.reach(self, &Summary::of_all(&summaries[own.len()..]));
        self.schedule_default_goal(main_module, &starts, &started)?;
        let goals: Vec<_> = self
            .scheduled()
            .iter()
            .map(|start| Arc::new(graph.of_goal(self, start.module, start.goal, None)))
            .collect();
        let mut code = Summary::of_all(&goals);
        let (reached, _) = graph.reach(self, &code);
        let has_top_level = self.scheduled().iter().all(|start| start.timing == Timing::Setting);
        code.calls.extend(own.iter().map(|&id| (Node::plain(id), None)));
        let (mut whole, _) = graph.reach(self, &code);
        self.leave_data_to_the_run(&whole.changes);
        let start_goals: Vec<_> = starts.iter().map(|start| start.goal).collect();
        self.loader.needs_interpreter = self.may_set_assumed_flag(&whole, &start_goals);
        let hosted = self.openness_of(&mut graph, &whole, &own);
        self.loader.asserted =
            whole.defines.iter().filter_map(|part| Some((part.module, part.functor()?))).collect();
        self.loader.asserted.sort_unstable();
        let is_traced = !reached.calls_unknown && !has_top_level;
        self.loader.openness =
            [if is_traced { self.openness_of(&mut graph, &reached, &own) } else { hosted }, hosted];

        // A clause or file that could not be read would make its predicates look undefined.
        let is_fatal =
            |problem: &Diagnostic| matches!(problem.code, "syntax" | "missing-file" | "limit" | "sandbox");
        summaries.iter().for_each(|summary| whole.add(&summary.footprint));
        if !self.compilation().diagnostics.iter().any(is_fatal) {
            self.warn_of_undefined(&summaries, &whole);
            if is_shipped {
                let warnings = self.source_path_warnings(&mut graph, &own, &starts);
                self.compilation().diagnostics.extend(warnings);
            }
        }
        self.warn_of_templates(&summaries, &whole);
        self.loader.calls = graph;
        Ok(())
    }

    /// Lets the running program find sources where the compiler did.
    fn keep_search_directories(&mut self) -> Result<()> {
        for folder in self.environment.search_directories.clone() {
            let folder = self.full_name(&folder);
            let setting = self.compound("search_directory", &[folder.into()]);
            self.add_setting(setting)?;
        }
        Ok(())
    }

    /// Returns the module of the file.
    fn compile_file(&mut self, given: &Path) -> Result<Atom> {
        let user = atom!("user");
        let Some(path) = self.loader.source_named(given) else {
            let cause =
                given.metadata().map_or_else(|error| os_message(&error), |_| "it is a folder".to_owned());
            self.complain(Diagnostic::error(
                "missing-file",
                format!("cannot read `{}`: {cause}", given.display()),
            ));
            return Ok(user);
        };
        // The tests of a module see what it does not export.
        let subject =
            path.extension().is_some_and(|ending| ending == "plt").then(|| path.with_extension("pl"));
        let subject = subject.map(|subject| self.full_name(&subject));
        let module = subject.and_then(|subject| self.module_of_file(subject)).unwrap_or(user);
        let loaded =
            self.load_path(module, &path, Request { reload: Reload::Never, ..Request::default() })?;
        self.import_all(user, loaded)?;
        Ok(loaded.unwrap_or(user))
    }

    fn schedule_goal_text(&mut self, module: Atom, text: &str) -> Result<()> {
        let ops = self.operators_of(module);
        let Core { heap, program, flags, .. } = self.core();
        match parse_term(text, heap, &mut program.atoms, &ops, &flags.syntax) {
            Ok(Some(read)) if read.has_dots => {
                let goal = self.ask(atom!("$expand_goal_functions"), &[module.into(), read.term])?;
                return goal.map_or(Ok(()), |goal| self.schedule(Timing::Main, module, goal));
            }
            Ok(Some(read)) => return self.schedule(Timing::Main, module, read.term),
            Ok(None) => self.complain(Diagnostic::error("syntax", "the start goal is empty")),
            Err(error) => {
                // Blanks keep every offset, where the source would drop carriage returns.
                let source = Source::from_text("the start goal", text.replace('\r', " "));
                self.complain(Diagnostic::of_syntax_error(&error, &source));
            }
        }
        Ok(())
    }

    /// A program that does not start itself starts at `main/0` or `beginExecution/0`.
    fn schedule_default_goal(
        &mut self,
        module: Atom,
        starts: &[StartGoal],
        started: &FxHashSet<PredId>,
    ) -> Result<()> {
        // What another module, or a file that a goal loads, does to set itself up does not start the program.
        let computed = self.compilation().ahead.computed_files.clone();
        // Nor does what a library's expansion adds, which has a name with a `$`.
        let is_generated = |goal| self.name_of(goal).is_some_and(|name| name.starts_with('$'));
        let starts_program = |start: &StartGoal| match start.timing {
            Timing::AfterFile | Timing::Program => {
                [module, atom!("user")].contains(&start.module)
                    && start.origin.is_none_or(|at| !computed.contains(&at.source))
                    && !is_generated(start.goal)
            }
            timing => timing == Timing::Main,
        };
        if starts.iter().any(starts_program) {
            return Ok(());
        }
        for name in ["main", "beginExecution"] {
            let name = self.program.atoms.intern(name);
            let found = self.find_predicate(module, Functor::new(name, 0));
            match found.filter(|&id| !self.program.store.predicate(id).is_library) {
                Some(id) if started.contains(&id) => break,
                Some(_) => return self.schedule(Timing::Main, module, name.into()),
                None => {}
            }
        }
        Ok(())
    }
}
