//! Joins an object and the runtime into an executable or a library, with the system's C compiler as the linker.

use std::ffi::{OsStr, OsString};
use std::io::{Cursor, ErrorKind};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use ar_archive_writer::{ArchiveKind, DEFAULT_OBJECT_READER, NewArchiveMember, write_archive_to_stream};
use plc_frontend::diagnostic::Diagnostic;

use crate::report::{Result, file_error};

/// The runtime and its extensions, as one object. See `build/main.rs`.
static RUNTIME: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.o"));

/// What that was built for.
pub(crate) const TARGET: &str = env!("PLC_TARGET");

/// A built-in unwinder is one library less to load at each start.
const FLAGS: [&str; 3] = ["-static-libgcc", "-Wl,--gc-sections,--as-needed", "-Wl,-z,noexecstack"];
const LIBRARIES: [&str; 3] = ["-lm", "-lpthread", "-ldl"];

const INSTALL_HELP: &str = "install a C compiler and the C library's development files (Debian and Ubuntu: \
    `apt install gcc libc6-dev`; Fedora: `dnf install gcc`), or name one in PLC_CC; `plc run` needs neither";

const STATIC_HELP: &str = "--static needs the C library as an archive (Debian and Ubuntu: \
    `apt install libc6-dev`; Fedora: `dnf install glibc-static`)";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form<'a> {
    Executable,
    StaticExecutable,
    /// With the file name by which programs will ask for it.
    SharedLibrary(&'a OsStr),
    /// A shared library with no runtime, for a copy of plc to carry.
    ProgramOnly,
}

impl Form<'_> {
    fn add_flags(self, command: &mut Command) {
        match self {
            // At a fixed address, the linker leaves the dynamic loader little to do at each start.
            Form::Executable => command.arg("-no-pie"),
            // Not every compiler asks for the unwinder's index in a static link.
            Form::StaticExecutable => command.args(["-no-pie", "-static", "-Wl,--eh-frame-hdr"]),
            // It is never unloaded, since threads that have used it have destructors in it.
            Form::SharedLibrary(name) => command
                .args(["-shared", "-Wl,-Bsymbolic,-z,defs,-z,nodelete", "-Xlinker", "-soname", "-Xlinker"])
                .arg(name),
            Form::ProgramOnly => command.args(["-shared", "-nostartfiles", "-Wl,-Bsymbolic,-z,defs"]),
        };
    }
}

fn members(object: &[u8]) -> [(&'static str, &[u8]); 2] {
    [("program.o", object), ("runtime.o", RUNTIME)]
}

/// A static library. A program that links several takes the runtime from the first.
pub(crate) fn archive(object: &[u8], library: &Path) -> Result<()> {
    let members = members(object)
        .map(|(name, bytes)| NewArchiveMember::new(bytes, &DEFAULT_OBJECT_READER, name.into()));
    let mut archive = Cursor::new(Vec::new());
    write_archive_to_stream(&mut archive, &members, ArchiveKind::Gnu, false, None)
        .and_then(|()| fs::write(library, archive.get_ref()))
        .map_err(|error| file_error("write", library, &error))
}

pub(crate) fn link(object: &[u8], form: Form, strips: bool, output: &Path) -> Result<()> {
    let folder = tempfile::Builder::new().prefix("plc").tempdir();
    let folder = folder.map_err(|error| file_error("write in", &env::temp_dir(), &error))?;
    let linker = env::var_os("PLC_CC").unwrap_or_else(|| OsString::from("cc"));
    let mut command = Command::new(&linker);
    form.add_flags(&mut command);
    command.args(FLAGS).args(strips.then_some("-s")).arg("-o").arg(output);
    for (name, bytes) in members(object).into_iter().take(if form == Form::ProgramOnly { 1 } else { 2 }) {
        let path = folder.path().join(name);
        fs::write(&path, bytes).map_err(|error| file_error("write", &path, &error))?;
        command.arg(path);
    }

    let linker = linker.display();
    let failure = |message| Diagnostic::error("link", message);
    Err(match command.args(LIBRARIES).output() {
        Ok(output) if output.status.success() => return Ok(()),
        Ok(output) => {
            let said = String::from_utf8_lossy(&output.stderr);
            let failure =
                failure(format!("the linker `{linker}` failed ({})\n{}", output.status, said.trim_end()));
            let help = if form == Form::StaticExecutable { STATIC_HELP } else { INSTALL_HELP };
            if said.contains("cannot find") { failure.with_help(help) } else { failure }
        }
        Err(error) if error.kind() == ErrorKind::NotFound => {
            failure(format!("the linker `{linker}` is not installed")).with_help(INSTALL_HELP)
        }
        Err(error) => failure(format!("cannot run the linker `{linker}`: {error}")),
    }
    .into())
}
