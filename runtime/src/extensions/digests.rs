//! Message digests, for `library(sha)` and `library(md5)`.

use plc_ir::Term;
use sha2::Digest;
use sha2::digest::common::hazmat::SerializableState;

use crate::core::error::Result;
use crate::core::text::TextKind;
use crate::execution::builtin::builtins;
use crate::machine::Machine;

pub(super) fn set_up(_: &mut Machine) {}

/// From an earlier state, or none, and more bytes: the next state and the digest so far.
type Algorithm = fn(&[u8], &[u8]) -> Option<[Vec<u8>; 2]>;

const ALGORITHMS: &[(&str, Algorithm)] = &[
    ("md5", advance::<md5::Md5>),
    ("sha1", advance::<sha1::Sha1>),
    ("sha224", advance::<sha2::Sha224>),
    ("sha256", advance::<sha2::Sha256>),
    ("sha384", advance::<sha2::Sha384>),
    ("sha512", advance::<sha2::Sha512>),
];

fn advance<D: Digest + SerializableState>(state: &[u8], bytes: &[u8]) -> Option<[Vec<u8>; 2]> {
    let mut digest = if state.is_empty() { D::new() } else { D::deserialize(state.try_into().ok()?).ok()? };
    digest.update(bytes);
    Some([digest.serialize().to_vec(), digest.finalize().to_vec()])
}

builtins! {
    /// (+Algorithm, +Encoding, +State0, +Data, -State, -Bytes) Bytes is the digest after Data. A new State0 is "".
    lib Det "$digest" fn digest(m, algorithm, encoding, earlier, data, later, bytes) {
        let advance = m.choice_of(algorithm, ALGORITHMS).ok_or_else(|| m.domain_error("algorithm", algorithm))?;
        let text = m.text_of(data)?;
        let data = if m.name_of(encoding) == Some("utf8") { text.into_bytes() } else { octets(m, &text)? };
        let state = m.text_of(earlier)?;
        let [state, digest] =
            advance(&octets(m, &state)?, &data).ok_or_else(|| m.type_error("sha_context", earlier))?;
        let digest = m.heap.mapped_list(&digest, |byte| Term::small(byte.into()), Term::NIL);
        let state: String = state.into_iter().map(char::from).collect();
        Ok(m.unify_text(later, TextKind::String, &state) && m.unify(bytes, digest))
    }
}

fn octets(m: &mut Machine, text: &str) -> Result<Vec<u8>> {
    let bytes: Option<_> = text.chars().map(|character| u8::try_from(character).ok()).collect();
    bytes.ok_or_else(|| m.representation_error("encoding"))
}
