//! Runs Prolog inside a Rust program. It is also the runtime of every executable that `plc` makes.
//!
//! A build script compiles the Prolog with `plc::Build`, and [`program!`] names the result.
//! `docs/embedding.md` in the repository is the guide. This example consults its rules instead, so
//! that it needs no build script:
//!
//! ```
//! use plc_runtime::{Out, Program};
//!
//! let mut engine = Program::empty().engine()?;
//! engine.consult("grandparent(A, C) :- parent(A, B), parent(B, C).")?;
//! engine.assert("parent", ("ann", "bob"))?;
//! engine.assert("parent", ("bob", "cy"))?;
//! for grandchild in engine.query::<String>("grandparent", ("ann", Out)) {
//!     assert_eq!(grandchild?, "cy");
//! }
//! # Ok::<(), plc_runtime::Error>(())
//! ```
//!
//! Items that this documentation hides serve the `plc` command, and may change in any release.

mod arithmetic;
mod builtins;
mod clock;
mod console;
#[doc(hidden)]
pub mod csv;
mod database;
mod descriptors;
#[cfg(feature = "embed")]
mod embed;
mod engine;
mod error;
mod fd;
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
#[doc(hidden)]
pub mod relations;
mod run;
mod saved;
mod store;
mod streams;
mod tabling;
mod termination;
mod terms;
mod text;
mod tiering;
mod vpi;

#[doc(hidden)]
pub use console::{Console, Input, Prompted};
#[doc(hidden)]
pub use descriptors::above_standard;
#[cfg(feature = "embed")]
pub use embed::{Arguments, Builder, Call, Canceller, Error, Out, Program, Query, Result, Slice, Value};
pub use engine::Engine;
#[doc(hidden)]
pub use engine::{EngineOptions, StartError, parse_size};
#[doc(hidden)]
pub use load::{LoadOptions, LoadReport, Progress};
#[doc(hidden)]
pub use main_program::run_program;
#[doc(hidden)]
pub use run::Interrupter;
#[doc(hidden)]
pub use termination::own_process;
#[doc(hidden)]
pub use tiering::{JitCompiler, NativeCode};
