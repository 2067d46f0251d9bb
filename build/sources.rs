//! Where the second Cargo finds the runtime's crates: in the workspace, or as packages.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::Result;

/// The crate that depends on all that programs link.
pub(crate) const ROOT: &str = "plc-exports";

/// Its folder in the workspace, and those of the crates that it depends on.
const FOLDERS: [&str; 6] = ["exports", "ir", "frontend", "store", "runtime", "relations"];

pub(crate) fn point_at(cargo: &mut Command, out_dir: &Path) -> Result<()> {
    if Path::new(FOLDERS[0]).is_dir() {
        for folder in FOLDERS {
            println!("cargo::rerun-if-changed={folder}/src\ncargo::rerun-if-changed={folder}/Cargo.toml");
        }
        for source in ["runtime/library", "runtime/build", "Cargo.toml", "Cargo.lock"] {
            println!("cargo::rerun-if-changed={source}");
        }
        cargo.arg("--locked");
    } else {
        // A package has no workspace around it, and its own folder must stay as it is.
        let workspace = out_dir.join("workspace");
        fs::create_dir_all(&workspace)?;
        let lock = fs::read_to_string("Cargo.lock")?;
        fs::write(workspace.join("Cargo.toml"), manifest(&lock)?)?;
        fs::write(workspace.join("Cargo.lock"), lock)?;
        fs::write(workspace.join("lib.rs"), "")?;
        cargo.arg("--manifest-path").arg(workspace.join("Cargo.toml"));
    }
    Ok(())
}

/// A workspace that depends on [`ROOT`], and has this package's profiles.
fn manifest(lock: &str) -> Result<String> {
    let version = env::var("CARGO_PKG_VERSION")?;
    let mut text = format!(
        "[workspace]\n[package]\nname = \"carried\"\nedition = \"2024\"\n[lib]\npath = \"lib.rs\"\n\
         [dependencies]\n{ROOT} = \"={version}\"\n"
    );
    for table in fs::read_to_string("Cargo.toml")?.split("\n[").filter(|table| table.starts_with("profile")) {
        writeln!(text, "[{table}")?;
    }
    // Cargo unpacks packages side by side, those that no registry has yet included.
    text.push_str("[patch.crates-io]\n");
    let here = env::current_dir()?;
    let names = lock.lines().filter_map(|line| line.strip_prefix("name = \"")?.strip_suffix('"'));
    for name in names.filter(|name| name.starts_with("plc-")) {
        let folders =
            [format!("{name}-{version}"), name.to_owned()].map(|folder| here.with_file_name(folder));
        if let Some(folder) = folders.iter().find(|folder| folder.join("Cargo.toml").is_file()) {
            let folder = folder.to_str().ok_or("the path of the packages is not UTF-8")?;
            writeln!(text, "{name}.path = \"{}\"", folder.replace('\\', "\\\\").replace('"', "\\\""))?;
        }
    }
    Ok(text)
}
