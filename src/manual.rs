//! `plc completions` and `plc man`: the command line, as shells and `man` read it.

use std::io::{self, Write};

use clap_complete::Shell;
use clap_mangen::Man;

use crate::arguments;
use crate::output::print;
use crate::report::{Result, failure};

const CLOSING_SECTIONS: &str = include_str!("manual.roff");

pub(crate) fn completions(shell: Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut arguments::description(), "plc", &mut script);
    print(&script)
}

pub(crate) fn man() -> Result<()> {
    print(&page().map_err(|error| failure("output", error))?)
}

/// One page, with a section for each command.
fn page() -> io::Result<Vec<u8>> {
    let (mut command, mut page) = (arguments::description(), Vec::new());
    command.build();
    let whole = Man::new(command.clone()).title("PLC");
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    writeln!(page, ".SH SYNOPSIS\n{}", usage(&command))?;
    whole.render_description_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    for inner in command.get_subcommands() {
        let (part, mut text) = (Man::new(inner.clone()), Vec::new());
        part.render_description_section(&mut text)?;
        part.render_options_section(&mut text)?;
        writeln!(page, ".SH \"PLC {}\"\n{}", inner.get_name().to_uppercase(), usage(inner))?;
        for line in String::from_utf8_lossy(&text).lines() {
            writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    page.write_all(CLOSING_SECTIONS.as_bytes())?;
    Ok(page)
}

/// As `--help` shows it. The generated synopsis lists each option without what it takes.
fn usage(command: &clap::Command) -> String {
    let text = command.clone().render_usage().to_string();
    let lines: Vec<&str> = text.trim_start_matches("Usage:").lines().map(str::trim).collect();
    format!(".nf\n{}\n.fi", lines.join("\n"))
}
