//! Turns an object into an executable, with the system's C compiler as the linker.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use plc_frontend::diagnostic::Diagnostic;

use crate::report::{Result, file_error};

/// The runtime and its extensions, as one object. See `build/main.rs`.
static RUNTIME: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.o"));

/// A fixed address and a built-in unwinder leave the dynamic loader little to do at each start.
const FLAGS: [&str; 4] = ["-no-pie", "-static-libgcc", "-Wl,--gc-sections,--as-needed", "-Wl,-z,noexecstack"];
const LIBRARIES: [&str; 3] = ["-lm", "-lpthread", "-ldl"];

const INSTALL_HELP: &str = "install a C compiler and the C library's development files (Debian and Ubuntu: \
    `apt install gcc libc6-dev`; Fedora: `dnf install gcc`), or name one in PLC_CC; `plc run` needs neither";

pub(crate) fn link(object: &[u8], executable: &Path) -> Result<()> {
    let folder = tempfile::Builder::new().prefix("plc").tempdir();
    let folder = folder.map_err(|error| file_error("write in", &env::temp_dir(), &error))?;
    let linker = env::var_os("PLC_CC").unwrap_or_else(|| OsString::from("cc"));
    let mut command = Command::new(&linker);
    command.args(FLAGS).arg("-o").arg(executable);
    for (name, bytes) in [("program.o", object), ("runtime.o", RUNTIME)] {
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
            if said.contains("cannot find") { failure.with_help(INSTALL_HELP) } else { failure }
        }
        Err(error) if error.kind() == ErrorKind::NotFound => {
            failure(format!("the linker `{linker}` is not installed")).with_help(INSTALL_HELP)
        }
        Err(error) => failure(format!("cannot run the linker `{linker}`: {error}")),
    }
    .into())
}
