//! Compiles Prolog from a Cargo build script, and links it into the crate.
//!
//! ```no_run
//! // In `main` of build.rs:
//! plc::Build::new().file("src/rules.pl").compile("rules");
//! ```
//!
//! The crate then depends on `plc-runtime`, and reaches the program as
//! `plc_runtime::program!("rules")`. `docs/embedding.md` in the repository is the guide.

#![warn(missing_docs)]

mod build_script;

pub use build_script::{Build, Error};
