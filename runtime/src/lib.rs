//! The runtime of compiled programs: memory, the interpreter, built-ins and the Prolog library.

mod arithmetic;
mod builtins;
mod clock;
mod console;
mod database;
mod engine;
mod error;
mod flags;
mod format;
mod host;
mod image;
mod interpret;
mod load;
mod machine;
mod main_program;
mod memory;
mod messages;
mod native;
pub mod relations;
mod run;
mod saved;
mod store;
mod streams;
mod tabling;
mod terms;
mod text;
mod tiering;
mod vpi;

pub use console::{Console, Input, Prompted};
pub use engine::{Engine, EngineOptions, StartError, parse_size};
pub use load::{LoadOptions, LoadReport, Progress};
pub use main_program::run_program;
pub use run::Interrupter;
pub use tiering::{JitCompiler, NativeCode};
