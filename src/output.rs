//! Writes an output file whole or not at all, and never over an input.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use plc_frontend::diagnostic::Diagnostic;

use crate::report::{Result, file_error};

/// Fails if `output` is one of `inputs` under any name.
pub(crate) fn refuse_input(output: &Path, inputs: &[PathBuf]) -> Result<()> {
    let identity = |path: &Path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    let Some(existing) = identity(output) else { return Ok(()) };
    match inputs.iter().find(|input| identity(input) == Some(existing)) {
        None => Ok(()),
        Some(input) => {
            let message = format!("the output would overwrite the source file {}", input.display());
            Err(Diagnostic::error("output", message).with_help("choose another name with -o").into())
        }
    }
}

/// Lets `make` create the file under a temporary name, then moves it to `output`.
pub(crate) fn replace(output: &Path, make: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let failure = |error| file_error("write", output, &error);
    // A link stays, and the file that it leads to is replaced.
    let target = fs::canonicalize(output).ok();
    // A device or a pipe, such as /dev/null, must be written to, and so must a link that leads to no name.
    let is_special =
        fs::metadata(output).is_ok_and(|file| !file.is_file()) || target.is_none() && output.is_symlink();
    let output = target.as_deref().filter(|_| !is_special).unwrap_or(output);
    let mut builder = tempfile::Builder::new();
    let folder = match output.parent() {
        Some(parent) if !is_special => builder.prefix(".plc").tempdir_in(parent),
        _ => builder.tempdir(),
    };
    let folder = folder.map_err(|error| match error.kind() {
        ErrorKind::NotFound => failure(io::Error::other("its folder does not exist")),
        kind => failure(kind.into()),
    })?;
    let draft = folder.path().join("output");
    make(&draft)?;
    if is_special {
        fs::read(&draft).and_then(|bytes| fs::write(output, bytes)).map_err(failure)
    } else {
        fs::rename(&draft, output).map_err(failure)
    }
}

pub(crate) fn write(output: &Path, bytes: &[u8]) -> Result<()> {
    replace(output, |draft| fs::write(draft, bytes).map_err(|error| file_error("write", output, &error)))
}

/// Writes to standard output, whose reader may have had enough.
pub(crate) fn print(text: &[u8]) -> Result<()> {
    match io::stdout().write_all(text).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(file_error("write", Path::new("standard output"), &error))
        }
        _ => Ok(()),
    }
}
