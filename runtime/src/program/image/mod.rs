//! The images that an engine starts from: the library's, or the snapshot of a program.

mod libraries;
mod settings;
mod snapshot;

use plc_store::Image;

#[repr(C, align(8))]
struct Aligned<Bytes: ?Sized>(Bytes);

static LIBRARY: &Aligned<[u8]> = &Aligned(*include_bytes!(concat!(env!("OUT_DIR"), "/library.image")));

/// Covers the version, the known atoms, the library and the encoding of its clauses.
pub(crate) const LIBRARY_FINGERPRINT: u64 = include!(concat!(env!("OUT_DIR"), "/library.fingerprint"));

/// One line for each documented library predicate: its file, a tab, and its line of reference.
pub(crate) const LIBRARY_HELP: &str = include_str!(concat!(env!("OUT_DIR"), "/library.help"));

pub(crate) fn library() -> Image {
    // SAFETY: the build script froze a store into these bytes.
    unsafe { Image::read(&LIBRARY.0, 0) }.expect("the image is aligned and whole")
}
