//! Between the protocol's URIs and paths.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use lsp_types::Uri;

/// `None` unless it is a file of this machine.
pub(super) fn path_of(uri: &Uri) -> Option<PathBuf> {
    let is_file = uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file"));
    let is_local = uri.authority().is_none_or(|host| matches!(host.as_str(), "" | "localhost"));
    let bytes = uri.path().as_estr().decode().into_bytes().into_owned();
    (is_file && is_local).then(|| OsString::from_vec(bytes).into())
}

/// The path must be absolute.
pub(super) fn uri_of(path: &Path) -> Option<Uri> {
    format!("file://{}", encoded(path.as_os_str().as_bytes(), b"/")).parse().ok()
}

pub(super) fn encoded(bytes: &[u8], kept: &[u8]) -> String {
    let encode =
        |&byte: &u8| match byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) || kept.contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
    bytes.iter().map(encode).collect()
}
