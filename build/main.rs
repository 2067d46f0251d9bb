//! Builds the runtime that `plc` carries inside itself and links into every executable.
//!
//! Stable Cargo cannot depend on a static library, so a second Cargo builds it. The archive is then
//! reduced to one object that holds only what programs can reach, which makes each later link quick.

mod archive;
mod frames;
mod reduce;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Names the Cargo profile of the embedded runtime: `runtime`, `quick` or `dev`.
const PROFILE_VARIABLE: &str = "PLC_RUNTIME_PROFILE";

/// The one that ships. It alone drops the runtime's own symbols, a tenth of a small executable.
const FINAL_PROFILE: &str = "runtime";

/// Executables are linked at a fixed address.
const FIXED_ADDRESS: &str = "-Crelocation-model=static";

/// The hot paths ask for inlining themselves. Elsewhere it adds a fifth to the code and no speed.
const LESS_INLINING: [&str; 3] = [
    "-Cllvm-args=-inline-threshold=40",
    "-Cllvm-args=-inlinehint-threshold=120",
    "-Cllvm-args=-unroll-runtime=false",
];

fn main() -> Result<()> {
    if env::var_os("CARGO_FEATURE_CLI").is_none() {
        // Cargo itself links the runtime into a Rust program.
        println!("cargo::rerun-if-changed=build");
        return Ok(());
    }
    for package in ["ir", "frontend", "store", "runtime", "relations"] {
        println!("cargo::rerun-if-changed={package}/src\ncargo::rerun-if-changed={package}/Cargo.toml");
    }
    for source in ["runtime/library", "runtime/build", "Cargo.toml", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={source}");
    }
    for variable in [PROFILE_VARIABLE, "CLIPPY_ARGS"] {
        println!("cargo::rerun-if-env-changed={variable}");
    }
    println!("cargo::rustc-env=PLC_HOST={}", env::var("TARGET")?);

    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    let object = out_dir.join("runtime.o");
    if env::var_os("CLIPPY_ARGS").is_some() {
        // Clippy makes no executable, and has an output folder of its own.
        return Ok(fs::write(object, [])?);
    }
    let archive = fs::read(build_archive(&out_dir.join("target"))?)?;
    Ok(fs::write(object, reduce::reduce(&archive, profile() != FINAL_PROFILE)?)?)
}

fn profile() -> String {
    let is_release = env::var("PROFILE").is_ok_and(|profile| profile == "release");
    env::var(PROFILE_VARIABLE).unwrap_or_else(|_| if is_release { FINAL_PROFILE } else { "dev" }.to_owned())
}

fn build_archive(target_dir: &Path) -> Result<PathBuf> {
    let profile = profile();
    let is_final = profile == FINAL_PROFILE;

    // With the lock file complete and its crates fetched by the outer build, this needs no network.
    let mut cargo = Command::new(env::var("CARGO")?);
    cargo
        .args(["rustc", "--locked", "--package=plc-relations", "--lib", "--crate-type=staticlib"])
        .args(["--no-default-features", "--profile", &profile])
        .env("CARGO_TARGET_DIR", target_dir)
        .env("CARGO_BUILD_BUILD_DIR", target_dir)
        .env_remove("CARGO_BUILD_TARGET")
        .stdout(std::io::stderr());
    let mut folder = target_dir.to_owned();
    let target = env::var("TARGET")?;
    // Naming the target keeps the flags below from build scripts and macros.
    if is_final || target != env::var("HOST")? {
        cargo.args(["--target", &target]);
        folder.push(target);
    }
    if is_final {
        // These are for the runtime, which is a dependency of the crate that is named.
        let given = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
        let flags = given.split_terminator('\x1f').chain([FIXED_ADDRESS]).chain(LESS_INLINING);
        cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.collect::<Vec<_>>().join("\x1f"));
    } else {
        cargo.args(["--", FIXED_ADDRESS]);
    }
    run(&mut cargo)?;

    folder.push(if profile == "dev" { "debug" } else { &profile });
    Ok(folder.join("libplc_relations.a"))
}

fn run(command: &mut Command) -> Result<()> {
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{command:?} ended with {status}").into()),
        Err(error) => Err(format!("cannot run {command:?}: {error}").into()),
    }
}
