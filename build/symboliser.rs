//! Leaves out the reader of debugging information that Rust's panic handler brings with it.
//!
//! It serves only `RUST_BACKTRACE`, and is a twentieth of a small executable. Stable Rust cannot do without it, but all of it
//! hangs on one function that returns nothing, and that may find no name. With that function empty, a backtrace has addresses.

use std::collections::HashMap;

use object::{Architecture, Object, ObjectSection, ObjectSymbol, SymbolKind};

use crate::archive::{Archive, Place};

/// Parts of the mangled name of `std::backtrace_rs::symbolize::gimli::Cache::with_global`.
const NAME_PARTS: [&str; 3] = ["3std12backtrace_rs9symbolize5gimli", "5Cache11with_global", "7resolve"];

/// The sections that hold just that function, each with the code of an empty one. A Rust that names it otherwise keeps it.
pub(crate) fn replacements(archive: &Archive) -> HashMap<Place, &'static [u8]> {
    let mut found = HashMap::new();
    for (member, file) in archive.members.iter().enumerate() {
        let return_instruction: &[u8] = match file.architecture() {
            Architecture::X86_64 => &[0xc3],
            Architecture::Aarch64 => &[0xc0, 0x03, 0x5f, 0xd6],
            _ => continue,
        };
        for symbol in file.symbols().filter(|symbol| symbol.kind() == SymbolKind::Text) {
            if symbol.name().is_ok_and(is_entry)
                && let Some(index) = symbol.section_index()
                && file.section_by_index(index).is_ok_and(|section| section.size() == symbol.size())
            {
                found.insert((member, index), return_instruction);
            }
        }
    }
    found
}

/// The function itself, and not a closure in it or another function that has it among its generic arguments.
fn is_entry(name: &str) -> bool {
    name.starts_with("_RINvM") && NAME_PARTS.iter().all(|part| name.contains(part))
}
