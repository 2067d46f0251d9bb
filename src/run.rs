//! `plc run` and `plc test`: run a program in this process, as its executable would run.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use plc_runtime::{Engine, EngineOptions};

use crate::arguments::{Execution, Run};
use crate::load::load;
use crate::report::{Reporter, Result, failure};

pub(crate) fn run(run: Run, reporter: Reporter) -> Result<i32> {
    execute(run, false, reporter)
}

fn execute(run: Run, is_open: bool, reporter: Reporter) -> Result<i32> {
    let Execution { compilation, interpret } = &run.execution;
    let mut compiler = load(&compilation.sources, run.goal.as_deref(), reporter)?.engine;
    crate::forth::refuse(&mut compiler, reporter)?;
    let is_native = !interpret && !compiler.needs_interpreter();
    let features = is_native.then(|| plc_jit::features(compiler.program(), is_open));

    // Starting from an image, as an executable does, leaves behind all else that compiling did.
    let options = EngineOptions::default().with_environment().map_err(|error| failure("start", error))?;
    // SAFETY: the bytes are a snapshot.
    let engine = unsafe { Engine::from_image(leak_aligned(&compiler.snapshot()), options) };
    let mut engine = ManuallyDrop::new(engine.map_err(|error| failure("start", error))?);
    plc_relations::enable(&mut engine);
    if let Some(features) = features {
        let settings =
            plc_jit::Settings { opt_level: compilation.opt_level, features, is_interactive: false };
        plc_jit::enable_with(&mut engine, settings);
    }

    let name = compilation.sources.files[0].as_os_str();
    let arguments = [name].into_iter().chain(run.arguments.iter().map(AsRef::as_ref));
    Ok(engine.run_main(arguments.map(|argument| argument.to_string_lossy().into_owned()).collect()))
}

pub(crate) fn test(mut execution: Execution, reporter: Reporter) -> Result<i32> {
    let files = &mut execution.compilation.sources.files;
    *files = files.drain(..).flat_map(with_companion).collect();
    execute(Run { execution, goal: Some("run_tests".to_owned()), arguments: Vec::new() }, true, reporter)
}

/// A source followed by its `.plt` file, whichever of them is given.
fn with_companion(file: PathBuf) -> Vec<PathBuf> {
    let (source, tests) = (file.with_extension("pl"), file.with_extension("plt"));
    let is_either = file == source || file == tests || file.extension().is_none();
    if is_either && source.is_file() && tests.is_file() { vec![source, tests] } else { vec![file] }
}

fn leak_aligned(bytes: &[u8]) -> &'static [u8] {
    const ALIGNMENT: usize = align_of::<u64>();
    let space = vec![0; bytes.len() + ALIGNMENT].leak();
    let start = space.as_ptr().align_offset(ALIGNMENT);
    let aligned = &mut space[start..start + bytes.len()];
    aligned.copy_from_slice(bytes);
    aligned
}
