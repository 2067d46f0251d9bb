//! The interface layer: an engine as a Rust host, an executable and the `plc` command see it.

mod compiling;
#[cfg(feature = "embed")]
pub(crate) mod embed;
pub(crate) mod engine;
pub(crate) mod inspection;
pub(crate) mod jit;
mod main_program;
mod profiling;
pub(crate) mod prompt;
mod settings;
