//! Loads the source files of a program, ready to be compiled.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use plc_runtime::{Engine, EngineOptions, LoadOptions, LoadReport, SwiHome};

use crate::arguments::{Settings, Sources};
use crate::report::{Reporter, Result, failure};

pub(crate) struct Loaded {
    /// plc ends soon after, and freeing a large program clause by clause would only delay that.
    pub engine: ManuallyDrop<Engine>,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
}

/// Shows all errors and warnings, and fails if there is an error.
pub(crate) fn load(sources: &Sources, options: LoadOptions, reporter: Reporter) -> Result<Loaded> {
    let options = LoadOptions { progress: reporter.progress(), ..options };
    let (mut engine, report) = compile(&sources.files, &sources.settings, options)?;
    reporter.show_all(&report.diagnostics)?;
    let in_forth = crate::forth::problems(&mut engine);
    reporter.show_all(&in_forth)?;
    deny_warnings(sources, report.diagnostics.len() + in_forth.len())?;
    Ok(Loaded { engine: ManuallyDrop::new(engine), files: report.files })
}

/// Fails if some warnings have been shown, and the command line allows none.
fn deny_warnings(sources: &Sources, count: usize) -> Result<()> {
    if !sources.deny_warnings || count == 0 {
        return Ok(());
    }
    let count = if count == 1 { "is 1 warning".into() } else { format!("are {count} warnings") };
    Err(failure("warnings", format!("there {count}, and --deny-warnings allows none")))
}

/// Loads into a new engine, and shows nothing. The settings are added to the options.
pub(crate) fn compile(
    files: &[PathBuf],
    settings: &Settings,
    options: LoadOptions,
) -> Result<(Engine, LoadReport)> {
    let engine = EngineOptions { iso: settings.iso, stack_limit: settings.stack_limit, ..Default::default() };
    let mut engine = Engine::new(engine).map_err(|error| failure("start", error))?;
    let search_directories = settings.search_directories.clone();
    let options =
        LoadOptions { search_directories, swi_home: swi_home(settings)?, debug: settings.debug, ..options };
    let report = engine.compile_files(files, options);
    Ok((engine, report))
}

/// What `--with-swi` names.
pub(crate) fn swi_home(settings: &Settings) -> Result<Option<SwiHome>> {
    let found = settings.with_swi.as_ref().map(|folder| SwiHome::find(folder.as_deref()));
    found.transpose().map_err(|cause| failure("with-swi", cause))
}
