//! Loads the source files of a program, ready to be compiled.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use plc_runtime::{Engine, EngineOptions, LoadOptions, SwiHome};

use crate::arguments::{Settings, Sources};
use crate::report::{Reporter, Result, failure};

pub(crate) struct Loaded {
    /// plc ends soon after, and freeing a large program clause by clause would only delay that.
    pub engine: ManuallyDrop<Engine>,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
}

/// Shows all errors and warnings, and fails if there is an error.
pub(crate) fn load(sources: &Sources, goal: Option<&str>, reporter: Reporter) -> Result<Loaded> {
    let options = EngineOptions {
        iso: sources.settings.iso,
        stack_limit: sources.settings.stack_limit,
        ..Default::default()
    };
    let mut engine = ManuallyDrop::new(Engine::new(options).map_err(|error| failure("start", error))?);
    let options = LoadOptions {
        search_directories: sources.settings.search_directories.clone(),
        swi_home: swi_home(&sources.settings)?,
        goal: goal.map(str::to_owned),
        progress: reporter.progress(),
    };
    let report = engine.compile_files(&sources.files, options);
    reporter.show_all(&report.diagnostics)?;
    crate::forth::check(&mut engine, reporter)?;
    Ok(Loaded { engine, files: report.files })
}

/// What `--with-swi` names.
pub(crate) fn swi_home(settings: &Settings) -> Result<Option<SwiHome>> {
    let found = settings.with_swi.as_ref().map(|folder| SwiHome::find(folder.as_deref()));
    found.transpose().map_err(|cause| failure("with-swi", cause))
}
