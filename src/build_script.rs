//! The interface for build scripts.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::{env, fmt, fs};

use ar_archive_writer::{ArchiveKind, DEFAULT_OBJECT_READER, NewArchiveMember, write_archive_to_stream};
use plc_codegen::{Entry, Options};
use plc_frontend::diagnostic::Diagnostic;
use plc_runtime::{Engine, EngineOptions, LoadOptions, SwiHome};

/// The sources and settings of one Prolog program.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let rules = folder.path().join("rules.pl");
/// # std::fs::write(&rules, "likes(ann, tea).")?;
/// let mut build = plc::Build::new();
/// build.file(&rules).include("vendor").iso(true).opt_level(1).target("aarch64-unknown-linux-gnu");
/// build.out_dir(folder.path()).try_compile("rules")?;
/// assert!(folder.path().join("libplc_rules.a").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Build {
    files: Vec<PathBuf>,
    search_directories: Vec<PathBuf>,
    /// The inner `None` stands for the home of `swipl`.
    swi_home: Option<Option<PathBuf>>,
    iso: bool,
    opt_level: u8,
    target: Option<String>,
    out_dir: Option<PathBuf>,
}

/// Why a program was not built. It displays every error, as the `plc` command would.
///
/// ```
/// let error = plc::Build::new().file("no such file.pl").out_dir(".").try_compile("rules").unwrap_err();
/// assert!(error.to_string().contains("no such file.pl"));
/// ```
#[derive(Debug)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

fn error(cause: impl fmt::Display) -> Error {
    Error(cause.to_string())
}

impl Default for Build {
    fn default() -> Build {
        Build::new()
    }
}

impl Build {
    /// No files yet, in the default dialect, fully optimised whatever Cargo's profile.
    pub fn new() -> Build {
        Build {
            files: Vec::new(),
            search_directories: Vec::new(),
            swi_home: None,
            iso: false,
            opt_level: 2,
            target: None,
            out_dir: None,
        }
    }

    /// Adds a source file. Those that it includes or uses are found from it.
    pub fn file(&mut self, path: impl AsRef<Path>) -> &mut Build {
        self.files.push(path.as_ref().into());
        self
    }

    /// Also looks for included files, modules and libraries in `directory`.
    pub fn include(&mut self, directory: impl AsRef<Path>) -> &mut Build {
        self.search_directories.push(directory.as_ref().into());
        self
    }

    /// Takes the libraries that plc lacks from the SWI-Prolog that `swipl` belongs to, as `--with-swi` does.
    pub fn with_swi(&mut self) -> &mut Build {
        self.swi_home = Some(None);
        self
    }

    /// As [`Build::with_swi`], from the SWI-Prolog whose home folder is `directory`.
    ///
    /// ```
    /// let error = plc::Build::new().file("a.pl").with_swi_at("/").out_dir(".").try_compile("a").unwrap_err();
    /// assert!(error.to_string().contains("no SWI-Prolog home"));
    /// ```
    pub fn with_swi_at(&mut self, directory: impl AsRef<Path>) -> &mut Build {
        self.swi_home = Some(Some(directory.as_ref().into()));
        self
    }

    /// Follows the ISO standard strictly.
    pub fn iso(&mut self, is_strict: bool) -> &mut Build {
        self.iso = is_strict;
        self
    }

    /// How hard to optimise: 0, 1 or 2.
    pub fn opt_level(&mut self, level: u8) -> &mut Build {
        self.opt_level = level.min(2);
        self
    }

    /// The target triple, in place of Cargo's `TARGET`.
    pub fn target(&mut self, triple: &str) -> &mut Build {
        self.target = Some(triple.into());
        self
    }

    /// Where to write, in place of Cargo's `OUT_DIR`.
    pub fn out_dir(&mut self, directory: impl AsRef<Path>) -> &mut Build {
        self.out_dir = Some(directory.as_ref().into());
        self
    }

    /// Compiles the program under `name`, and tells Cargo to link it and to watch its sources.
    /// Errors and warnings appear as Cargo's own, and an error fails the build.
    pub fn compile(&self, name: &str) {
        if let Err(error) = self.try_compile(name) {
            tell_cargo("error", &error.0);
        }
    }

    /// As [`Build::compile`], but returns the errors.
    pub fn try_compile(&self, name: &str) -> Result<(), Error> {
        if name.is_empty()
            || !name.chars().all(|character| character.is_alphanumeric() || "_-".contains(character))
        {
            return Err(error(format!(
                "the program name {name:?} may hold only letters, digits, `_` and `-`"
            )));
        }
        if self.files.is_empty() {
            return Err(error(format!("the program {name:?} has no files")));
        }
        let out_dir = self.out_dir.clone().or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let out_dir =
            out_dir.ok_or_else(|| error("OUT_DIR is not set: outside a build script, call `out_dir`"))?;

        let mut engine = self.load()?;
        let target = self.target.clone().or_else(|| env::var("TARGET").ok());
        let compiled = plc_codegen::compile(
            engine.program(),
            &Options { opt_level: self.opt_level, target, is_open: true },
        );
        let object = compiled
            .and_then(|code| code.into_object(&engine.snapshot(), Entry::Library(name)))
            .map_err(error)?;

        // An archive, unlike a linker argument, also reaches the crates that depend on this one.
        let mut archive = Cursor::new(Vec::new());
        let members = [NewArchiveMember::new(object, &DEFAULT_OBJECT_READER, format!("{name}.o"))];
        let path = out_dir.join(format!("libplc_{name}.a"));
        let written = write_archive_to_stream(&mut archive, &members, ArchiveKind::Gnu, false, None)
            .and_then(|()| fs::write(&path, archive.get_ref()));
        written.map_err(|cause| error(format!("cannot write {}: {cause}", path.display())))?;
        tell_cargo("rustc-link-search", &format!("native={}", out_dir.display()));
        tell_cargo("rustc-link-lib", &format!("static=plc_{name}"));
        Ok(())
    }

    fn load(&self) -> Result<Engine, Error> {
        let mut engine =
            Engine::new(EngineOptions { iso: self.iso, ..EngineOptions::default() }).map_err(error)?;
        if self.iso && self.swi_home.is_some() {
            return Err(error("SWI-Prolog's libraries cannot be read as strict ISO Prolog"));
        }
        let swi_home = self.swi_home.as_ref().map(|folder| SwiHome::find(folder.as_deref()));
        let options = LoadOptions {
            search_directories: self.search_directories.clone(),
            swi_home: swi_home.transpose().map_err(error)?,
            is_shipped: true,
            ..LoadOptions::default()
        };
        let report = engine.compile_files(&self.files, options);
        for file in &report.files {
            tell_cargo("rerun-if-changed", &file.to_string_lossy());
        }
        let (errors, warnings): (Vec<&Diagnostic>, Vec<_>) =
            report.diagnostics.iter().partition(|problem| problem.is_error());
        // Cargo puts the severity in front itself.
        let text = |problem: &&Diagnostic| {
            problem.to_text(false).split_once(": ").map(|(_, rest)| rest.to_owned()).unwrap_or_default()
        };
        warnings.iter().for_each(|warning| tell_cargo("warning", &text(warning)));
        if errors.is_empty() { Ok(engine) } else { Err(Error(errors.iter().map(text).collect())) }
    }
}

/// Each line is an instruction of its own, so no text can start another.
fn tell_cargo(key: &str, text: &str) {
    text.lines().for_each(|line| println!("cargo::{key}={line}"));
}
