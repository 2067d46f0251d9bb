//! Files and directories, the environment and the shell.

use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::path::{Component, Path, PathBuf};

use plc_ir::Term;
use plc_ir::effects::Outside;

use super::builtins;
use crate::core::flags::{FlagValue, TEMPORARY_FOLDER};
use crate::core::error::Result;
use crate::io::host::{entries_of, expand_pattern, matches_pattern};
use crate::machine::Machine;
use crate::program::resources::SCHEME;
use crate::core::text::TextKind;
use crate::core::Layer;
use crate::io::host::is_accessible;

builtins! {
    /// (+File) File exists and is a regular file.
    ext Det "exists_file" [Touches(Outside::FileNames)] fn exists_file(m, file) {
        let path = m.want_path(file)?;
        Ok(m.resource(&path).is_some() || Path::new(&path).is_file())
    }

    /// (+Address, -Atom) A file with this address has been compiled in.
    lib Det "$compiled_resource" fn compiled_resource(m, address, atom) {
        let address = m.text_of(address)?;
        Ok(m.resource(&address).is_some_and(|found| m.unify(atom, found.address.into())))
    }

    /// (+Directory) Directory exists and is a directory.
    ext Det "exists_directory" [Touches(Outside::FileNames)] fn exists_directory(m, directory) { Ok(Path::new(&m.want_path(directory)?).is_dir()) }

    /// (+File, +Mode) File could be used to read, write, append or execute; `exist` and `none` ask less.
    ext Det "access_file" [Touches(Outside::FileNames)] fn access_file(m, file, mode) {
        let path = m.want_path(file)?;
        m.want_atom(mode)?;
        let is_resource = m.resource(&path).is_some();
        Ok(match m.name_of(mode).unwrap_or_default() {
            "exist" | "exists" | "read" if is_resource => true,
            "none" => true,
            "exist" | "exists" => is_accessible(&path, libc::F_OK),
            "read" => is_accessible(&path, libc::R_OK),
            "execute" | "search" => is_accessible(&path, libc::X_OK),
            "write" | "append" if is_accessible(&path, libc::F_OK) => is_accessible(&path, libc::W_OK),
            "write" | "append" => is_accessible(directory_of(&path), libc::W_OK),
            _ => return Err(m.domain_error("io_mode", mode)),
        })
    }

    /// (+File) Removes File.
    ext Det "delete_file" [Touches(Outside::Changes)] fn delete_file(m, file) {
        on_path(m, "delete", "file", file, |path| fs::remove_file(path)).map(|()| true)
    }

    /// (+Old, +New) Renames the file Old, replacing any file New.
    ext Det "rename_file" [Changes(File, 1), Touches(Outside::Changes)] fn rename_file(m, old, new) {
        let new = m.want_path(new)?;
        on_path(m, "rename", "file", old, |old| fs::rename(old, new)).map(|()| true)
    }

    /// (+From, +To) Copies the file From to the file To, or into the directory To.
    ext Det "copy_file" [Changes(File, 1), Touches(Outside::Changes)] fn copy_file(m, from, to) {
        let mut to = PathBuf::from(m.want_path(to)?);
        on_path(m, "copy", "file", from, |from| {
            to.extend(to.is_dir().then(|| base_of(from)));
            // Copying a file onto itself would empty it.
            if is_same_file(Path::new(from), &to) { Ok(true) } else { fs::copy(from, to).map(|_| true) }
        })
    }

    /// (+File, +Other) Both names lead to the same file.
    ext Det "same_file" [Touches(Outside::FileNames)] fn same_file(m, file, other) {
        let (file, other) = (m.want_path(file)?, m.want_path(other)?);
        Ok(file == other || is_same_file(Path::new(&file), Path::new(&other)))
    }

    /// (+File, -Bytes) Bytes is the size of File.
    ext Det "size_file" [Touches(Outside::FileContents)] fn size_file(m, file, bytes) {
        let path = m.want_path(file)?;
        let size = match m.resource(&path) {
            Some(resource) => resource.size as u64,
            None => on_path(m, "size", "file", file, |path| fs::metadata(path))?.len(),
        };
        let size = m.heap.integer(size as i64);
        Ok(m.unify(bytes, size))
    }

    /// (+File, -Stamp) Stamp is when File was last changed.
    ext Det "time_file" [Touches(Outside::FileContents)] fn time_file(m, file, stamp) {
        let metadata = on_path(m, "time", "file", file, |path| fs::metadata(path))?;
        let time = m.heap.float(metadata.mtime() as f64 + metadata.mtime_nsec() as f64 / 1e9);
        Ok(m.unify(stamp, time))
    }

    /// (+Directory) Creates Directory.
    ext Det "make_directory" [Touches(Outside::Changes)] fn make_directory(m, directory) {
        on_path(m, "create", "directory", directory, |path| fs::create_dir(path)).map(|()| true)
    }

    /// (+Directory) Creates Directory and the directories above it, where they are missing.
    ext Det "make_directory_path" [Touches(Outside::Changes)] fn make_directory_path(m, directory) {
        on_path(m, "create", "directory", directory, |path| fs::create_dir_all(path)).map(|()| true)
    }

    /// (+Directory) Removes the empty Directory.
    ext Det "delete_directory" [Touches(Outside::Changes)] fn delete_directory(m, directory) {
        on_path(m, "delete", "directory", directory, |path| fs::remove_dir(path)).map(|()| true)
    }

    /// (+Directory) Removes Directory with everything in it. Links are removed, not followed.
    ext Det "delete_directory_and_contents" [Touches(Outside::Changes)] fn delete_directory_and_contents(m, directory) {
        on_path(m, "delete", "directory", directory, |path| fs::remove_dir_all(path)).map(|()| true)
    }

    /// (+Directory, -Names) Names are the entries of Directory, sorted, with `.` and `..` first.
    ext Det "directory_files" [Touches(Outside::FileNames), MakesNames] fn directory_files(m, directory, names) {
        let entries = on_path(m, "read", "directory", directory, entries_of)?;
        let list = m.atom_list(&[&[".".into(), "..".into()], &entries[..]].concat());
        Ok(m.unify(names, list))
    }

    /// (-Old, +New) Old is the working directory, which becomes New for the whole process.
    ext Det "working_directory" [Changes(File, 1), Touches(Outside::Environment)] fn working_directory(m, old, new) {
        let mut current = current_directory(m, old)?.to_string_lossy().into_owned();
        current.extend((!current.ends_with('/')).then_some('/'));
        if !m.unify_text(old, TextKind::Atom, &current) {
            return Ok(false);
        }
        if ["", &current].contains(&&*m.text_of(new)?) {
            return Ok(true);
        }
        m.touch(Outside::Changes, new)?;
        on_path(m, "change", "directory", new, |path| std::env::set_current_dir(path)).map(|()| true)
    }

    /// (+Pattern, -Files) Files, sorted, match Pattern with its `*`, `?`, `[...]`, `{...}`, `~` and `$NAME`.
    ext Det "expand_file_name" [Touches(Outside::FileNames), MakesNames] fn expand_file_name(m, pattern, files) {
        let pattern = m.want_path(pattern)?;
        let names = expand_pattern(&pattern, &m.environment);
        let list = m.atom_list(&names);
        Ok(m.unify(files, list))
    }

    /// (+Pattern, +Text) Text matches Pattern with its `*`, `?`, `[...]` and `{...}`.
    ext Det "wildcard_match" fn wildcard_match(m, pattern, text) {
        let (pattern, text) = (m.text_of(pattern)?, m.text_of(text)?);
        matches_pattern(&pattern, &text, false, || m.heed_limits())
    }

    /// (+Path, -Name) Name is the last part of Path.
    ext Det "file_base_name" [MakesNames] fn file_base_name(m, path, name) {
        let path = m.text_of(path)?;
        Ok(m.unify_text(name, TextKind::Atom, base_of(&path)))
    }

    /// (+Path, -Directory) Directory is Path without its last part.
    ext Det "file_directory_name" [MakesNames] fn file_directory_name(m, path, directory) {
        let path = m.text_of(path)?;
        Ok(m.unify_text(directory, TextKind::Atom, directory_of(&path)))
    }

    /// (@Path) Path is text that starts at the root or at a home directory.
    ext Det "is_absolute_file_name" fn is_absolute_file_name(m, path) {
        Ok(m.try_text(path).is_some_and(|path| path.as_str(&m.program.atoms).starts_with(['/', '~'])))
    }

    /// (?Path, ?Native) Both are the same path, since Unix spells paths as Prolog does.
    ext Det "prolog_to_os_filename" [MakesNames] fn prolog_to_os_filename(m, path, native) {
        let (given, wanted) = if path.is_var() { (native, path) } else { (path, native) };
        let text = m.text_of(given)?;
        Ok(m.unify_text(wanted, TextKind::Atom, &text))
    }

    /// (+Name, -Base, -Extension) Splits Name at the last full stop of its last part.
    lib Det "$split_extension" [MakesNames] fn split_extension(m, name, base, extension) {
        let name = m.on_behalf_of("file_name_extension", 3, |m| m.text_of(name))?;
        let (front, back) = name.rsplit_once('.').filter(|split| !split.1.contains('/')).unwrap_or((&name, ""));
        Ok(m.unify_text(base, TextKind::Atom, front) && m.unify_text(extension, TextKind::Atom, back))
    }

    /// (+Base, +Path, -Absolute) Absolute is Path, seen from the directory Base, in normal form.
    lib Det "$absolute_path" fn absolute_path(m, base, path, absolute) {
        let name = m.want_path(path)?;
        if name.starts_with(SCHEME) {
            return Ok(m.unify_atom(absolute, &name));
        }
        let mut joined = Path::new(&m.text_of(base)?).join(name);
        if joined.is_relative() {
            joined = current_directory(m, path)?.join(joined);
        }
        let mut normal = PathBuf::new();
        for component in joined.components() {
            if component == Component::ParentDir { _ = normal.pop() } else { normal.push(component) }
        }
        Ok(m.unify_atom(absolute, &normal.to_string_lossy()))
    }

    /// (+Base, +Suffix, -File) File is a new name in the engine's temporary directory.
    lib Det "$temporary_name" [Touches(Outside::Changes)] fn temporary_name(m, base, suffix, file) {
        let (name, suffix) = (m.want_path(base)?, m.text_of(suffix)?);
        let parent = match m.flags.get(TEMPORARY_FOLDER) {
            Some(FlagValue::Atom(folder)) => folder.into_owned(),
            _ => m.environment.temporary_parent(),
        };
        match m.environment.temporary_name(&parent, base_of(&name), &suffix) {
            Ok(path) => Ok(m.unify_atom(file, &path.to_string_lossy())),
            Err(error) => Err(m.file_error("create", "temporary_file", base, &error)),
        }
    }

    /// (+Name, -Value) Value is that of the environment variable Name; fails if it is not set.
    ext Det "getenv" [Reads(Variable, 0), Touches(Outside::Environment), MakesNames] fn getenv(m, name, value) {
        let name = want_variable(m, name)?;
        Ok(m.environment.get(&name).is_some_and(|found| m.unify_text(value, TextKind::Atom, &found)))
    }

    /// (+Name, +Value) Sets an environment variable, for this engine and the commands it runs.
    ext Det "setenv" [Changes(Variable, 0), Touches(Outside::Environment)] fn setenv(m, name, value) {
        let (name, value) = (want_variable(m, name)?, m.text_of(value)?);
        m.environment.set(name, Some(value));
        Ok(true)
    }

    /// (+Name) Removes an environment variable, for this engine and the commands it runs.
    ext Det "unsetenv" [Changes(Variable, 0), Touches(Outside::Environment)] fn unsetenv(m, name) {
        let name = want_variable(m, name)?;
        m.environment.set(name, None);
        Ok(true)
    }

    /// (+Command, -Status) Runs Command in the shell. Death by a signal gives 128 plus its number.
    ext Det "shell" [Touches(Outside::Changes)] fn shell(m, command, status) {
        // The command may read what was written, and a signal may come while it runs. A failure shows
        // again at the next flush.
        _ = m.flush_all();
        let line = m.text_of(command)?;
        let outcome = m.shell_command(&line)?.status();
        m.end_if_requested();
        let outcome = outcome.map_err(|error| m.file_error("execute", "shell_command", command, &error))?;
        let code = outcome.code().or(outcome.signal().map(|signal| 128 + signal));
        Ok(code.is_some_and(|code| m.unify(status, Term::small(code.into()))))
    }
}

pub(super) fn on_path<T>(
    m: &mut Machine,
    action: &str,
    kind: &str,
    name: Term,
    operation: impl FnOnce(&str) -> io::Result<T>,
) -> Result<T> {
    operation(&m.want_path(name)?).map_err(|error| m.file_error(action, kind, name, &error))
}

fn current_directory(m: &mut Machine, culprit: Term) -> Result<PathBuf> {
    m.touch(Outside::FileNames, culprit)?;
    std::env::current_dir().map_err(|error| m.file_error("read", "directory", culprit, &error))
}

fn want_variable(m: &mut Machine, name: Term) -> Result<String> {
    let text = m.text_of(name)?;
    if text.is_empty() || text.contains(['=', '\0']) { Err(m.domain_error("variable_name", name)) } else { Ok(text) }
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    let identity = |path: &Path| path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()));
    identity(one).is_some_and(|one| Some(one) == identity(other))
}

fn base_of(path: &str) -> &str {
    path.trim_end_matches('/').rsplit('/').next().filter(|base| !base.is_empty()).unwrap_or(path)
}

fn directory_of(path: &str) -> &str {
    match path.trim_end_matches('/').rsplit_once('/').map(|split| split.0.trim_end_matches('/')) {
        Some(directory) if !directory.is_empty() => directory,
        _ if path.starts_with('/') => "/",
        _ => ".",
    }
}
