//! `plc FILE...`: writes an executable, a library, an object or one of the text forms.

use std::ffi::OsString;
use std::path::PathBuf;

use plc_frontend::diagnostic::Diagnostic;
use plc_runtime::LoadOptions;

use crate::arguments::{Build, Emit};
use crate::header::Header;
use crate::link::{self, Form, TARGET};
use crate::load::load;
use crate::report::{Reporter, Result, failure};
use crate::{backend, carrier, output};

pub(crate) fn build(build: &Build, reporter: Reporter) -> Result<()> {
    check_options(build)?;
    let is_shipped = matches!(build.emit, Emit::Exe | Emit::Obj) || is_library(build.emit);
    let options = LoadOptions { goal: build.goal.clone(), is_shipped, ..Default::default() };
    let mut loaded = load(&build.compilation.sources, options, reporter)?;
    if !matches!(build.emit, Emit::Forth | Emit::Pvm) {
        crate::forth::refuse(&mut loaded.engine, reporter)?;
    }
    let Some(path) = destination(build) else {
        return output::print(&backend::emit(&mut loaded.engine, build, "", reporter)?);
    };
    output::refuse_input(&path, &loaded.files)?;
    let header = is_library(build.emit).then(|| Header::beside(&path)).transpose()?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let name = header.as_ref().map_or(&*stem, Header::program_name);
    let bytes = backend::emit(&mut loaded.engine, build, name, reporter)?;
    let link = |form| output::replace(&path, |draft| link::link(&bytes, form, build.strip, draft));
    match build.emit {
        Emit::Exe if build.with_jit => output::replace(&path, |draft| carrier::write(&bytes, draft)),
        Emit::Exe if build.is_static => link(Form::StaticExecutable),
        Emit::Exe => link(Form::Executable),
        Emit::Shared => link(Form::SharedLibrary(path.file_name().unwrap_or_default())),
        Emit::Static => output::replace(&path, |draft| link::archive(&bytes, draft)),
        _ => output::write(&path, &bytes),
    }?;
    // What went to a device has no folder for its header.
    header.filter(|_| path.is_file()).map_or(Ok(()), |header| header.write())
}

fn is_library(emit: Emit) -> bool {
    matches!(emit, Emit::Shared | Emit::Static)
}

/// Refuses an option that the form of the output has no use for.
fn check_options(build: &Build) -> Result<()> {
    let has_runtime = build.emit == Emit::Exe || is_library(build.emit);
    if let Some(target) = build.target.as_deref().filter(|&target| has_runtime && target != TARGET) {
        let error = Diagnostic::error("target", format!("this plc links for {TARGET}, not for {target}"));
        return Err(error.with_help("make an object with --emit obj").into());
    }
    let refusal = if build.is_static && build.emit != Emit::Exe {
        "--static goes only with an executable; a static library is --emit static"
    } else if build.strip && !matches!(build.emit, Emit::Exe | Emit::Shared) {
        "--strip goes only with an executable or a shared library"
    } else if build.with_jit && build.emit != Emit::Exe {
        "--with-jit goes only with an executable; a Rust program takes the crate plc-jit"
    } else if build.with_jit && (build.is_static || build.strip) {
        "--with-jit makes a copy of plc, and so does not go with --static or --strip; the command `strip` works on it"
    } else if build.goal.is_some() && is_library(build.emit) {
        "-g does not go with a library, which has no start goal"
    } else {
        return Ok(());
    };
    Err(failure("option", refusal))
}

/// The file to write, or `None` for standard output.
fn destination(build: &Build) -> Option<PathBuf> {
    build.output.clone().or_else(|| {
        let stem = build.compilation.sources.files.first()?.file_stem()?;
        let (start, end) = match build.emit {
            Emit::Exe => ("", ""),
            Emit::Shared => ("lib", ".so"),
            Emit::Static => ("lib", ".a"),
            Emit::Obj => ("", ".o"),
            _ => return None,
        };
        Some(OsString::from_iter([start.as_ref(), stem, end.as_ref()]).into())
    })
}
