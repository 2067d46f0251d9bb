//! The C header that goes with a library.

use std::fs;
use std::path::{Path, PathBuf};

use plc_frontend::diagnostic::Diagnostic;

use crate::output;
use crate::report::{Result, failure};

const FIRST_LINE: &str = "/* Written by plc, which replaces it at each build. */\n";

pub(crate) struct Header {
    path: PathBuf,
    program_name: String,
}

impl Header {
    /// For `libmy-rules.so.1`, the header is `my-rules.h` and the program `my_rules`.
    pub(crate) fn beside(library: &Path) -> Result<Header> {
        let file = library.file_name().unwrap_or_default().to_string_lossy();
        let stem = file.split('.').next().unwrap_or_default();
        let name = stem.strip_prefix("lib").filter(|name| !name.is_empty()).unwrap_or(stem);
        let path = library.with_file_name(format!("{name}.h"));
        if name.is_empty() || path == library {
            return Err(failure("output", format!("{} is no name for a library", library.display())));
        }
        if fs::read(&path).is_ok_and(|old| !old.starts_with(FIRST_LINE.trim_end().as_bytes())) {
            let message = format!("the header would overwrite {}, which plc did not write", path.display());
            return Err(Diagnostic::error("output", message).with_help("choose another name with -o").into());
        }
        let program_name = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        Ok(Header { path, program_name })
    }

    pub(crate) fn program_name(&self) -> &str {
        &self.program_name
    }

    pub(crate) fn write(&self) -> Result<()> {
        let (interface, name) = (plc_exports::HEADER, &self.program_name);
        let program =
            format!("/* The program in this library. */\nPLC_API const plc_program plc_program_{name};");
        output::write(&self.path, format!("{FIRST_LINE}\n{interface}\n{program}\n").as_bytes())
    }
}
