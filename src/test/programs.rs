//! Which programs `plc test` runs for the files and folders that it is given.

use std::fs;
use std::path::{Path, PathBuf};

use plc_frontend::diagnostic::Diagnostic;
use plc_frontend::source::Source;

use crate::folders::{files_under, is_source, with_companion};
use crate::report::{Result, file_error};

/// The files that are named make one program. In a folder, each file with tests makes one of its own.
pub(super) fn programs(given: &[PathBuf]) -> Result<Vec<Vec<PathBuf>>> {
    let (folders, files): (Vec<_>, Vec<_>) = given.iter().partition(|path| is_folder(path));
    let named: Vec<PathBuf> = files.into_iter().cloned().flat_map(with_companion).collect();
    let mut taken: Vec<PathBuf> = named.iter().map(|file| plc_runtime::real_path(file)).collect();
    let mut programs = Vec::from_iter((!named.is_empty()).then_some(named));
    for folder in folders {
        let found = files_with_tests(folder)?;
        if found.is_empty() {
            let error = Diagnostic::error("no-tests", format!("there are no tests in {}", folder.display()));
            return Err(error
                .with_help("tests stand in .plt files, or after `:- begin_tests(Name).`")
                .into());
        }
        for file in found {
            if !taken.contains(&plc_runtime::real_path(&file)) {
                let program = with_companion(file.strip_prefix(".").unwrap_or(&file).to_owned());
                taken.extend(program.iter().map(|file| plc_runtime::real_path(file)));
                programs.push(program);
            }
        }
    }
    Ok(programs)
}

/// `name` means `name.pl` if there is one, and `name/` the folder.
fn is_folder(path: &Path) -> bool {
    let has_source = |ending| path.with_added_extension(ending).is_file();
    let is_certain = path.as_os_str().as_encoded_bytes().ends_with(b"/") || path.file_name().is_none();
    path.is_dir() && (is_certain || !["pl", "prolog", "pro", "hc"].into_iter().any(has_source))
}

fn files_with_tests(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for file in files_under(folder) {
        let file = file.map_err(|(folder, error)| file_error("read", &folder, &error))?;
        if is_source(&file) {
            let bytes = fs::read(&file).map_err(|error| file_error("read", &file, &error))?;
            if file.extension().is_some_and(|ending| ending == "plt") || begins_tests(bytes) {
                found.push(file);
            }
        }
    }
    found.sort_unstable();
    Ok(found)
}

fn begins_tests(bytes: Vec<u8>) -> bool {
    let source = Source::from_bytes("", bytes);
    source.text().match_indices("begin_tests(").any(|(offset, _)| {
        let before = source.text()[..offset].trim_end_matches("plunit:").trim_end();
        let line = before.rsplit('\n').next().unwrap_or(before);
        (line.ends_with(":-") || line.ends_with("?-")) && !line.contains('%')
    })
}
