//! Runs a program on the interpreter alone: `interpret [--iso] [--with-swi] [--debug] [-g GOAL] FILE... [-- ARGUMENT...]`.

use std::process::ExitCode;

use plc_runtime::{Engine, EngineOptions, LoadOptions, StartError, SwiHome};

fn main() -> Result<ExitCode, StartError> {
    let (mut options, mut load, mut files) = (EngineOptions::default(), LoadOptions::default(), Vec::new());
    let mut arguments = std::env::args();
    let mut argv: Vec<String> = arguments.next().into_iter().collect();
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--iso" => options.iso = true,
            "--with-swi" => load.swi_home = Some(SwiHome::find(None).expect("SWI-Prolog is installed")),
            "--debug" => load.debug = true,
            "-g" => load.goal = arguments.next(),
            "--" => argv.extend(&mut arguments),
            _ => files.push(argument.into()),
        }
    }
    let mut engine = Engine::new(options.with_environment()?)?;
    let report = engine.compile_files(&files, load);
    for diagnostic in &report.diagnostics {
        eprintln!("{}", diagnostic.to_text(false));
    }
    let status = if report.has_errors() { 1 } else { engine.run_main(argv) };
    Ok(ExitCode::from(status as u8))
}
