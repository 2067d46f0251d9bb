//! Finds the sources of a project.

use std::io;
use std::path::{Path, PathBuf};

const ENDINGS: [&str; 5] = ["pl", "plt", "prolog", "pro", "hc"];

pub(crate) fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ENDINGS.iter().any(|known| ending == *known))
}

/// A source followed by its `.plt` file, whichever of them is given.
pub(crate) fn with_companion(file: PathBuf) -> Vec<PathBuf> {
    let (source, tests) = (file.with_extension("pl"), file.with_extension("plt"));
    let is_either = file == source || file == tests || file.extension().is_none();
    if is_either && source.is_file() && tests.is_file() { vec![source, tests] } else { vec![file] }
}

/// Every file in a folder and below it, the nearest first. A folder that cannot be read is given with its error.
///
/// It passes over hidden names and the folders that tools fill, and follows no link to a folder.
pub(crate) fn files_under(top: &Path) -> impl Iterator<Item = Result<PathBuf, (PathBuf, io::Error)>> + use<> {
    let mut folders = std::collections::VecDeque::from([top.to_owned()]);
    let next_folder = move || {
        let folder = folders.pop_front()?;
        Some(match entries(&folder) {
            Ok((files, inner)) => {
                let is_generated = |folder: &PathBuf| {
                    folder.ends_with("node_modules") || folder.join("CACHEDIR.TAG").exists()
                };
                folders.extend(inner.into_iter().filter(|folder| !is_generated(folder)));
                files.into_iter().map(Ok).collect()
            }
            Err(error) => vec![Err((folder, error))],
        })
    };
    std::iter::from_fn(next_folder).flatten()
}

/// The files and the folders that are not hidden, by name.
pub(crate) fn entries(folder: &Path) -> io::Result<(Vec<PathBuf>, Vec<PathBuf>)> {
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    for entry in folder.read_dir()? {
        let entry = entry?;
        let (path, kind) = (entry.path(), entry.file_type()?);
        match () {
            () if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
            () if kind.is_dir() => folders.push(path),
            () if kind.is_file() || path.is_file() => files.push(path),
            () => {}
        }
    }
    files.sort_unstable();
    folders.sort_unstable();
    Ok((files, folders))
}
