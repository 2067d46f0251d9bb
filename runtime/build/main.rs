//! Compiles the Prolog library to the image that every engine starts from.

mod library;
mod loops;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

use library::Library;

const ROOT: &str = "library";

fn main() -> io::Result<ExitCode> {
    println!("cargo::rerun-if-changed={ROOT}");
    let mut library = Library::default();
    for path in source_files(Path::new(ROOT))? {
        let parts = path.with_extension("");
        let name: Vec<_> = parts.iter().skip(1).map(|part| part.to_string_lossy()).collect();
        library.load(&name.join("/"), &fs::read_to_string(&path)?);
    }
    let (image, help) = match library.finish() {
        Ok(products) => products,
        Err(errors) => {
            errors.iter().for_each(|error| println!("cargo::error={error}"));
            return Ok(ExitCode::FAILURE);
        }
    };
    let mut fingerprint = DefaultHasher::new();
    (env!("CARGO_PKG_VERSION"), &image).hash(&mut fingerprint);

    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(out.join("library.image"), image)?;
    fs::write(out.join("library.help"), help)?;
    fs::write(out.join("library.fingerprint"), format!("{}", fingerprint.finish()))?;
    Ok(ExitCode::SUCCESS)
}

/// Sorted, so that the image is the same on every machine.
fn source_files(directory: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(source_files(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "pl") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
