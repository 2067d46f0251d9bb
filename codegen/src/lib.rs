//! The back ends: native code through Cranelift, and Forth source.

pub mod forth;
mod native;

pub use native::{Compiled, Entry, Error, Jit, Options, Result, TextForm, compile, compile_unit, emit_text};
