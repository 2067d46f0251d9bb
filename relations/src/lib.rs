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

use std::ffi::{c_char, c_int};

use plc_ir::layout::NativeProgram;
use plc_runtime::Engine;

/// Lets the engine's program use `createdb/1`, `loaddb/3` and the rest. No file is made until it does.
pub fn enable(engine: &mut Engine) {
    engine.set_relation_storage(Box::new(storage::Storage::default()));
}

/// Takes the place of `plc_main` in a compiled program that uses relations.
///
/// # Safety
/// As for [`plc_runtime::run_program`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn __wrap_plc_main(
    argc: c_int,
    argv: *const *const c_char,
    image: *const u8,
    image_len: usize,
    native: *const NativeProgram,
) -> c_int {
    // SAFETY: the caller makes the same promises.
    unsafe { plc_runtime::run_program(argc, argv, image, image_len, native, enable) }
}
