//! `plc run` and `plc test`: run a program in this process, as its executable would run.

use std::mem::ManuallyDrop;
use std::path::Path;

use plc_runtime::{Engine, EngineOptions, LoadOptions};

use crate::arguments::{Execution, Run};
use crate::load::{Loaded, load};
use crate::report::{Reporter, Result, failure, file_error};

pub(crate) fn run(run: Run, reporter: Reporter) -> Result<i32> {
    let sources = &run.execution.compilation.sources;
    let options = LoadOptions { goal: run.goal.clone(), ..Default::default() };
    let Loaded { engine: mut compiler, files } = load(sources, options, reporter)?;
    run.profile.iter().flatten().try_for_each(|path| crate::output::refuse_input(path, &files))?;
    let mut engine = start(&mut compiler, &run.execution, false, reporter)?;
    let name = sources.files[0].as_os_str();
    let arguments = [name].into_iter().chain(run.arguments.iter().map(AsRef::as_ref));
    let argv = arguments.map(|argument| argument.to_string_lossy().into_owned()).collect();
    match &run.profile {
        Some(flame_graph) => profile(&mut engine, argv, flame_graph.as_deref()),
        None => Ok(engine.run_main(argv)),
    }
}

/// The engine that runs a loaded program. An open one can be entered at any predicate.
pub(crate) fn start(
    compiler: &mut Engine,
    execution: &Execution,
    is_open: bool,
    reporter: Reporter,
) -> Result<ManuallyDrop<Engine>> {
    let Execution { compilation, interpret } = execution;
    crate::forth::refuse(compiler, reporter)?;
    let is_native = !interpret && !compiler.needs_interpreter();
    let features = is_native.then(|| plc_jit::features(compiler.program(), is_open));

    // Starting from an image, as an executable does, leaves behind all else that compiling did.
    let options = EngineOptions::default().with_environment().map_err(|error| failure("start", error))?;
    // SAFETY: the bytes are a snapshot.
    let engine = unsafe { Engine::from_image(leak_aligned(&compiler.snapshot()), options) };
    let mut engine = ManuallyDrop::new(engine.map_err(|error| failure("start", error))?);
    plc_relations::enable(&mut engine);
    engine.set_flame_graph_painter(crate::flame_graph::paint);
    if let Some(features) = features {
        let settings = plc_jit::Settings {
            opt_level: compilation.opt_level,
            features,
            ..crate::allocator::jit_settings()
        };
        plc_jit::enable_with(&mut engine, settings);
    }
    Ok(engine)
}

fn profile(engine: &mut Engine, argv: Vec<String>, flame_graph: Option<&Path>) -> Result<i32> {
    // The program may go to another folder.
    let flame_graph = flame_graph.map(|path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
    let status =
        engine.profile_main(argv).map_err(|error| failure("profile", format!("cannot profile: {error}")))?;
    if let Some(path) = flame_graph {
        engine.save_flame_graph(&path).map_err(|error| file_error("write", &path, &error))?;
    }
    Ok(status)
}

fn leak_aligned(bytes: &[u8]) -> &'static [u8] {
    const ALIGNMENT: usize = align_of::<u64>();
    let space = vec![0; bytes.len() + ALIGNMENT].leak();
    let start = space.as_ptr().align_offset(ALIGNMENT);
    let aligned = &mut space[start..start + bytes.len()];
    aligned.copy_from_slice(bytes);
    aligned
}
