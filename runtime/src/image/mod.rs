//! The images that an engine starts from: the library's, or the snapshot of a program.

mod settings;
mod snapshot;

use plc_ir::layout;

use crate::builtins::lookup;
pub use crate::store::{Image, ImageError};

#[repr(C, align(8))]
struct Aligned<Bytes: ?Sized>(Bytes);

static LIBRARY: &Aligned<[u8]> = &Aligned(*include_bytes!(concat!(env!("OUT_DIR"), "/library.image")));

/// Covers the version, the known atoms, the library and the encoding of its clauses.
const LIBRARY_FINGERPRINT: u64 = include!(concat!(env!("OUT_DIR"), "/library.fingerprint"));

const FINGERPRINT: u64 = LIBRARY_FINGERPRINT ^ lookup::FINGERPRINT ^ layout::FINGERPRINT;

/// One line for each documented library predicate: its file, a tab, and its line of reference.
pub const LIBRARY_HELP: &str = include_str!(concat!(env!("OUT_DIR"), "/library.help"));

impl Image {
    pub fn library() -> Image {
        Image::read(&LIBRARY.0, 0).expect("the build script wrote this image")
    }

    /// A snapshot, which must be aligned to eight bytes.
    pub fn open(bytes: &'static [u8]) -> Result<Image, ImageError> {
        Image::read(bytes, FINGERPRINT)
    }
}
