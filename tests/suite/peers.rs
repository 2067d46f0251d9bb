//! The other Prolog systems, and the classic benchmark programs that come with one of them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::process::succeed;

const CLASSIC_FOLDER: &str = "/usr/share/doc/gprolog-doc/examples/ExamplesPl";

/// The classic programs, each with the number of iterations that takes `gplc` about a second.
pub(crate) const CLASSIC: [(&str, u32); 16] = [
    ("boyer", 80),
    ("browse", 60),
    ("cal", 600),
    ("chat_parser", 400),
    ("crypt", 15_000),
    ("ham", 100),
    ("meta_qsort", 5_000),
    ("nand", 1_800),
    ("nrev", 250),
    ("poly_10", 1_200),
    ("queens", 100),
    ("queensn", 25),
    ("reducer", 1_800),
    ("sendmore", 700),
    ("tak", 800),
    ("zebra", 2_000),
];

pub(crate) fn installed(program: &str, package: &str) -> Result<Command, String> {
    let path = env::var_os("PATH").unwrap_or_default();
    if env::split_paths(&path).any(|folder| folder.join(program).is_file()) {
        Ok(Command::new(program))
    } else {
        Err(format!("`{program}` is missing: install it with `sudo apt-get install {package}`"))
    }
}

pub(crate) fn swipl() -> Result<Command, String> {
    let mut command = installed("swipl", "swi-prolog-nox")?;
    command.args(["-q", "-f", "none"]);
    Ok(command)
}

/// The command that compiles `source` with GNU Prolog.
pub(crate) fn gplc(source: &Path, executable: &Path) -> Result<Command, String> {
    let mut command = installed("gplc", "gprolog")?;
    command.arg("--no-top-level").arg(source).arg("-o").arg(executable);
    Ok(command)
}

/// Copies a classic program to a new folder under `scratch`, beside the `hook.pl` that fits it to a
/// system.
pub(crate) fn stage_classic(name: &str, hook: &str, scratch: &Path) -> Result<PathBuf, String> {
    let folder = scratch.join(format!("{name}-{hook}"));
    let program = format!("{name}.pl");
    let hook = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/programs/hooks/{hook}.pl"));
    fs::create_dir_all(&folder)
        .and_then(|()| fs::copy(hook, folder.join("hook.pl")))
        .map_err(|error| format!("cannot write in {}: {error}", folder.display()))?;
    for file in [&program, "common.pl"] {
        fs::copy(Path::new(CLASSIC_FOLDER).join(file), folder.join(file)).map_err(|error| {
            format!("{CLASSIC_FOLDER}/{file}: {error}: install it with `sudo apt-get install gprolog-doc`")
        })?;
    }
    Ok(folder.join(program))
}

/// Builds a classic program with GNU Prolog.
pub(crate) fn classic_by_gplc(name: &str, scratch: &Path) -> Result<PathBuf, String> {
    let source = stage_classic(name, "gplc", scratch)?;
    let executable = source.with_extension("");
    succeed(&mut gplc(&source, &executable)?)?;
    Ok(executable)
}

/// What a classic program printed, without the lines that report its own speed.
pub(crate) fn without_timings(output: &str) -> String {
    output.split_inclusive('\n').filter(|line| !line.contains(" msec")).collect()
}
