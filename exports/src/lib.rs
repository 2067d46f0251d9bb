//! All that `plc` links into executables and libraries: its build script makes an archive of this crate.
//!
//! The runtime brings `plc_main` and the extensions. The C interface is here, and `docs/c.md` is its guide.

#[cfg(feature = "code")]
mod c;

/// The declarations of the C interface.
pub const HEADER: &str = include_str!("c/plc.h");
