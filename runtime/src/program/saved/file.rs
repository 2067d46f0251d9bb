//! The envelope of a saved environment, and writing it so that the earlier file is never harmed.

use std::fmt;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::Path;

use plc_ir::codec::{Input, Malformed};

/// The line ending shows whether a transfer has treated the file as text.
const MAGIC: [u8; 8] = *b"PLCENV\r\n";
const VERSION: u32 = 1;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Defect {
    NotAnEnvironment,
    Newer(u32),
    Truncated,
    Checksum,
    Malformed,
}

impl From<Malformed> for Defect {
    fn from(_: Malformed) -> Defect {
        Defect::Malformed
    }
}

impl fmt::Display for Defect {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Defect::NotAnEnvironment => write!(out, "the file is not a saved environment"),
            Defect::Newer(version) => {
                write!(out, "a newer plc saved it in format {version}, and this one reads format {VERSION}")
            }
            Defect::Truncated => write!(out, "the file is damaged: it is incomplete"),
            Defect::Checksum => write!(out, "the file is damaged: its checksum does not match"),
            Defect::Malformed => write!(out, "the file is damaged: a record is malformed"),
        }
    }
}

/// Checks the header and the checksum.
pub(super) fn body(bytes: &[u8]) -> Result<&[u8], Defect> {
    let mut input = Input(bytes.strip_prefix(&MAGIC).ok_or(Defect::NotAnEnvironment)?);
    let version = u32::from_le_bytes(input.array().or(Err(Defect::Truncated))?);
    if version > VERSION {
        return Err(Defect::Newer(version));
    }
    let checksum = u32::from_le_bytes(input.array().or(Err(Defect::Truncated))?);
    let length = u64::from_le_bytes(input.array().or(Err(Defect::Truncated))?);
    let Input(body) = input;
    if (body.len() as u64) < length {
        return Err(Defect::Truncated);
    }
    let is_intact = version == VERSION && body.len() as u64 == length && crc32fast::hash(body) == checksum;
    if is_intact { Ok(body) } else { Err(Defect::Checksum) }
}

/// Writes beside `path`, waits for the disk, and renames.
pub(super) fn write(path: &Path, body: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let draft = path.with_added_extension(format!("{:x}.part", RandomState::new().hash_one(0)));
    let mut file = File::create_new(&draft).and_then(crate::io::descriptors::above_standard)?;
    let (checksum, length) = (crc32fast::hash(body), body.len() as u64);
    let header =
        [&MAGIC[..], &VERSION.to_le_bytes(), &checksum.to_le_bytes(), &length.to_le_bytes()].concat();
    let written = fs::metadata(&path)
        .map_or(Ok(()), |earlier| file.set_permissions(earlier.permissions()))
        .and_then(|()| file.write_all(&header))
        .and_then(|()| file.write_all(body))
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::rename(&draft, &path));
    if written.is_err() {
        _ = fs::remove_file(&draft);
        return written;
    }
    let directory = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Some file systems cannot sync a directory, and the file is whole either way.
    _ = File::open(directory).and_then(|directory| directory.sync_all());
    Ok(())
}
