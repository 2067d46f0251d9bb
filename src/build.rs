//! `plc FILE...`: writes an executable, an object or one of the text forms.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use plc_frontend::diagnostic::Diagnostic;

use crate::arguments::{Build, Emit};
use crate::load::load;
use crate::report::{Reporter, Result, file_error};
use crate::{backend, link, output};

const HOST: &str = env!("PLC_HOST");

pub(crate) fn build(build: &Build, reporter: Reporter) -> Result<()> {
    if let Some(target) = build.target.as_deref().filter(|&target| build.emit == Emit::Exe && target != HOST)
    {
        let error =
            Diagnostic::error("target", format!("this plc links executables for {HOST}, not for {target}"));
        return Err(error.with_help("make an object with --emit obj").into());
    }
    let mut loaded = load(&build.compilation.sources, build.goal.as_deref(), reporter)?;
    let destination = destination(build);
    if let Some(path) = &destination {
        output::refuse_input(path, &loaded.files)?;
    }
    if !matches!(build.emit, Emit::Forth | Emit::Pvm) {
        crate::forth::refuse(&mut loaded.engine, reporter)?;
    }
    let name =
        destination.as_deref().and_then(Path::file_stem).unwrap_or_default().to_string_lossy().into_owned();
    let bytes = backend::emit(&mut loaded.engine, build, &name, reporter)?;
    match destination {
        Some(path) if build.emit == Emit::Exe => output::replace(&path, |draft| link::link(&bytes, draft)),
        Some(path) => output::write(&path, &bytes),
        None => print(&bytes),
    }
}

/// The file to write, or `None` for standard output.
fn destination(build: &Build) -> Option<PathBuf> {
    build.output.clone().or_else(|| {
        let stem = PathBuf::from(build.compilation.sources.files.first()?.file_stem()?);
        match build.emit {
            Emit::Exe => Some(stem),
            Emit::Obj => Some(stem.with_added_extension("o")),
            _ => None,
        }
    })
}

fn print(text: &[u8]) -> Result<()> {
    match io::stdout().write_all(text).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(file_error("write", Path::new("standard output"), &error))
        }
        _ => Ok(()),
    }
}
