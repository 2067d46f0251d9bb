//! Builds the runtime that `plc` carries inside itself and links into every executable and library.
//!
//! Stable Cargo cannot depend on a static library, so a second Cargo builds it. The archive is then
//! reduced to one object that holds only what programs can reach, which makes each later link quick.

mod archive;
mod commit;
mod frames;
mod nested;
mod reduce;
mod sources;
mod symboliser;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=build");
    if env::var_os("CARGO_FEATURE_CLI").is_none() {
        // Cargo itself links the runtime into a Rust program.
        return Ok(());
    }
    let commit = commit::find().unwrap_or_else(|| "unknown commit".to_owned());
    println!("cargo::rustc-env=PLC_VERSION={} ({commit})", env::var("CARGO_PKG_VERSION")?);
    let settings = nested::Settings::from_environment()?;
    println!("cargo::rustc-env=PLC_TARGET={}", settings.target);

    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    let object = out_dir.join("runtime.o");
    if variable("CLIPPY_ARGS").is_some() {
        // Clippy makes no executable, and has an output folder of its own.
        return Ok(fs::write(object, [])?);
    }
    let archive = settings.build_archive(&out_dir)?;

    // A new commit alone runs this script too, and leaves nothing to reduce.
    let made = |path| fs::metadata(path).and_then(|file| file.modified());
    let origin = format!("{archive:?} {:?} {:?}", made(archive.clone())?, made(env::current_exe()?)?);
    let record = out_dir.join("runtime.origin");
    if !fs::read_to_string(&record).is_ok_and(|old| old == origin) {
        fs::write(&record, "")?;
        fs::write(object, reduce::reduce(&fs::read(archive)?, settings.is_final())?)?;
        fs::write(record, origin)?;
    }
    Ok(())
}

/// A variable of the environment, which Cargo is told to watch.
fn variable(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok()
}
