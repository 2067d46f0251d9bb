//! Relations on disk, in a [redb](https://www.redb.org) database.
//!
//! It is a crate of its own so that only programs with relations link it. `docs/database.md`
//! describes what Prolog sees, and the format of the file.
//!
//! ```
//! let mut engine = plc_runtime::Program::empty().engine()?;
//! plc_relations::enable(&mut engine);
//! # Ok::<(), plc_runtime::Error>(())
//! ```

mod bulk;
mod catalogue;
mod disk;
mod error;
mod file;
mod format;
mod rows;
mod search;
mod sorter;
mod storage;

use plc_runtime::{Engine, Extension};

/// Lets the engine's program use `createdb/1`, `loaddb/3` and the rest. No file is made until it does.
pub fn enable(engine: &mut Engine) {
    engine.set_relation_storage(Box::new(storage::Storage::default()));
}

/// What an executable that can reach relations refers to.
#[unsafe(export_name = "plc_extension_relations")]
static EXTENSION: Extension = plc_runtime::RELATIONS.with_storage(|| Box::new(storage::Storage::default()));
