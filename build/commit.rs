//! The commit that plc is built from.

use std::fs;
use std::path::Path;
use std::process::Command;

const DIGITS: usize = 9;

pub(crate) fn find() -> Option<String> {
    Some(of_package().or_else(of_checkout)?.get(..DIGITS)?.to_owned())
}

/// `cargo package` records it as `"sha1": "DIGITS"`.
fn of_package() -> Option<String> {
    let record = fs::read_to_string(".cargo_vcs_info.json").ok()?;
    Some(record.split('"').skip_while(|part| *part != "sha1").nth(2)?.to_owned())
}

fn of_checkout() -> Option<String> {
    // Without this, git would answer for any repository that the sources were unpacked in.
    fs::metadata(".git").ok()?;
    // The log changes wherever the branch is stored.
    let branch = git(&["symbolic-ref", "HEAD"]);
    for name in ["HEAD", "logs/HEAD"].into_iter().chain(branch.as_deref()) {
        if let Some(path) = git(&["rev-parse", "--git-path", name]).filter(|path| Path::new(path).exists()) {
            println!("cargo::rerun-if-changed={path}");
        }
    }
    git(&["rev-parse", "HEAD"])
}

fn git(arguments: &[&str]) -> Option<String> {
    let output =
        Command::new("git").args(arguments).output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8(output.stdout).ok()?.trim_end().to_owned())
}
