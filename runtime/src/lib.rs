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

// The layers, from the lowest. Each uses only those before it, which `tests/layers.rs` checks.
mod core;

mod io;

mod program;

mod execution;

mod loading;

mod builtins;

mod extensions;

mod interface;

mod machine;

#[doc(hidden)]
pub use core::memory::is_address_space_limited;
#[doc(hidden)]
pub use execution::{ClauseCount, Interrupter};
#[doc(hidden)]
pub use extensions::{
    Extension, RELATIONS,
    reference::{Kind as ReferenceKind, ReferenceLine},
};
#[cfg(feature = "embed")]
pub use interface::embed::{
    Arguments, Builder, Call, Canceller, Error, Out, Place, Program, Query, Result, Slice, Value,
};
pub use interface::engine::Engine;
#[doc(hidden)]
pub use interface::{
    engine::{EngineOptions, StartError, parse_size},
    inspection::Described,
    jit::{JitOptions, UnitCode, UnitCompiler, UnitJob},
    prompt::Prompted,
};
#[doc(hidden)]
pub use io::{
    csv,
    descriptors::above_standard,
    terminal::{Console, Input},
    termination::own_process,
};
#[doc(hidden)]
pub use loading::{
    ArgumentMode, Link, LoadOptions, LoadReport, Progress, Reading, Sandbox, SwiHome, Trace, real_path,
};
#[doc(hidden)]
pub use program::relations;
