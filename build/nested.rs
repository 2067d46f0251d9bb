//! Runs the second Cargo, which builds the runtime as a position-independent archive.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Result, sources, variable};

/// The profile that ships.
const FINAL_PROFILE: &str = "runtime";

/// The hot paths ask for inlining themselves. Elsewhere it adds a fifth to the code and no speed.
const LESS_INLINING: [&str; 3] = [
    "-Cllvm-args=-inline-threshold=40",
    "-Cllvm-args=-inlinehint-threshold=120",
    "-Cllvm-args=-unroll-runtime=false",
];

pub(crate) struct Settings {
    /// `runtime`, `quick` or `dev`.
    profile: String,
    /// What programs will run on. If plc itself runs on another, it is a cross compiler.
    pub target: String,
    /// A compiler for the runtime alone, where the usual one lacks that target's library.
    rustc: Option<String>,
}

impl Settings {
    pub(crate) fn from_environment() -> Result<Settings> {
        let profile = if env::var("PROFILE")? == "release" { FINAL_PROFILE } else { "dev" };
        Ok(Settings {
            profile: variable("PLC_RUNTIME_PROFILE").unwrap_or(profile.to_owned()),
            target: variable("PLC_RUNTIME_TARGET").unwrap_or(env::var("TARGET")?),
            rustc: variable("PLC_RUNTIME_RUSTC"),
        })
    }

    pub(crate) fn is_final(&self) -> bool {
        self.profile == FINAL_PROFILE
    }

    pub(crate) fn build_archive(&self, out_dir: &Path) -> Result<PathBuf> {
        let mut folder = out_dir.join(if self.rustc.is_some() { "other-target" } else { "target" });
        let mut cargo = Command::new(env::var("CARGO")?);
        cargo
            .args(["rustc", "--package", sources::ROOT, "--lib", "--crate-type=staticlib"])
            .args(["--profile", &self.profile])
            .env("CARGO_TARGET_DIR", &folder)
            .env("CARGO_BUILD_BUILD_DIR", &folder)
            .env_remove("CARGO_BUILD_TARGET")
            .stdout(std::io::stderr());
        sources::point_at(&mut cargo, out_dir)?;
        if let Some(rustc) = &self.rustc {
            cargo.env("RUSTC", rustc).arg("--ignore-rust-version");
        }
        // Naming the target keeps the flags below from build scripts and macros.
        if self.is_final() || self.target != env::var("HOST")? {
            cargo.args(["--target", &self.target]);
            folder.push(&self.target);
        }
        if self.is_final() {
            // These are for the runtime, which is a dependency of the crate that is named.
            let given = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
            let flags = given.split_terminator('\x1f').chain(LESS_INLINING);
            cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.collect::<Vec<_>>().join("\x1f"));
        }
        run(&mut cargo)?;

        folder.push(if self.profile == "dev" { "debug" } else { &self.profile });
        Ok(folder.join(format!("lib{}.a", sources::ROOT.replace('-', "_"))))
    }
}

fn run(command: &mut Command) -> Result<()> {
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{command:?} ended with {status}").into()),
        Err(error) => Err(format!("cannot run {command:?}: {error}").into()),
    }
}
