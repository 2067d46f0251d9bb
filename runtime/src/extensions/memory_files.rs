//! Files that live in memory, for `library(memfile)`.

use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use plc_ir::Term;
use rustc_hash::FxHashMap;

use crate::core::error::{Exception, Result};
use crate::core::memory::Holder;
use crate::core::text::TextKind;
use crate::execution::Resident;
use crate::execution::builtin::builtins;
use crate::io::streams::{Device, Encoding, Input, Mode, Output, Port, Stream, StreamId};
use crate::machine::Machine;

pub(super) fn set_up(_: &mut Machine) {}

const HANDLE: &str = "$memory_file";

#[derive(Default)]
struct MemoryFiles {
    files: FxHashMap<i64, MemoryFile>,
    made: i64,
    /// The length of all contents.
    total: Arc<AtomicUsize>,
}

#[derive(Clone)]
struct MemoryFile {
    contents: Arc<Contents>,
    encoding: Encoding,
    is_read_only: bool,
    /// The serial number of the stream that opened it last.
    stream: Option<i64>,
}

struct Contents {
    bytes: Mutex<Vec<u8>>,
    total: Arc<AtomicUsize>,
}

impl Contents {
    /// Only for looking: [`Contents::change`] keeps the total.
    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.bytes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change(&self, change: impl FnOnce(&mut Vec<u8>)) {
        let mut bytes = self.bytes();
        self.total.fetch_sub(bytes.len(), Ordering::Relaxed);
        change(&mut bytes);
        self.total.fetch_add(bytes.len(), Ordering::Relaxed);
    }
}

impl Drop for Contents {
    fn drop(&mut self) {
        self.change(Vec::clear);
    }
}

impl Resident for MemoryFiles {}

impl Holder for MemoryFiles {
    fn stored_bytes(&self) -> usize {
        self.files.len() * (2 * size_of::<MemoryFile>() + size_of::<Contents>())
            + self.total.load(Ordering::Relaxed)
    }
}

struct Writer {
    contents: Arc<Contents>,
    position: usize,
    inserts: bool,
    capacity: usize,
}

impl Write for Writer {
    fn write(&mut self, new: &[u8]) -> io::Result<usize> {
        let length = self.contents.bytes().len();
        if length + new.len() > self.capacity {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        let end = if self.inserts { self.position } else { length.min(self.position + new.len()) };
        self.contents.change(|bytes| drop(bytes.splice(self.position..end, new.iter().copied())));
        self.position += new.len();
        Ok(new.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

builtins! {
    /// (+Text, +Encoding, +ReadOnly, -Handle) Makes a memory file that holds Text.
    lib Det "$new_memory_file" fn new_file(m, text, encoding, is_read_only, handle) {
        let encoding = want_encoding(m, encoding, Encoding::Utf8)?;
        let is_read_only = m.boolean_of(is_read_only) == Some(true);
        let contents = Arc::new(Contents { bytes: Mutex::default(), total: m.resident::<MemoryFiles>().0.total.clone() });
        let file = MemoryFile { contents, encoding, is_read_only, stream: None };
        fill(m, &file, text)?;
        let (all, _) = m.resident::<MemoryFiles>();
        all.made += 1;
        let number = all.made;
        all.files.insert(number, file);
        let made = m.compound(HANDLE, &[Term::small(number)]);
        Ok(m.unify(handle, made))
    }

    /// (+Handle) Closes any stream on the memory file, and frees it.
    lib Det "$free_memory_file" fn free_file(m, handle) {
        let (number, file) = want_file(m, handle)?;
        m.resident::<MemoryFiles>().0.files.remove(&number);
        open_stream(m, &file).map_or(Ok(()), |id| m.close_stream(id))?;
        Ok(true)
    }

    /// (+Handle, +Mode, ?Encoding, +FreeOnClose, -Stream) Opens the memory file.
    lib Det "$open_memory_file" fn open_file(m, handle, mode, encoding, frees, stream) {
        let (number, mut file) = want_closed(m, handle, "open")?;
        let encoding = want_encoding(m, encoding, file.encoding)?;
        let length = file.contents.bytes().len();
        let (kind, position, inserts) = match m.name_of(mode) {
            Some("read") => (Mode::Read, 0, false),
            Some("write") => (Mode::Write, 0, false),
            Some("append") => (Mode::Append, length, false),
            Some("update") => (Mode::Update, 0, false),
            Some("insert") => (Mode::Update, 0, true),
            _ => return Err(m.domain_error("io_mode", mode)),
        };
        let port = match kind {
            Mode::Read => Port::Input(Input::from_bytes(file.contents.bytes().clone(), encoding)),
            _ if file.is_read_only => return Err(refusal(m, "modify", handle, "read only")),
            Mode::Append | Mode::Update if length > 0 && encoding != file.encoding => {
                return Err(refusal(m, "append", handle, "inconsistent encoding"));
            }
            _ => {
                file.contents.change(|bytes| bytes.truncate(if kind == Mode::Write { 0 } else { length }));
                file.encoding = encoding;
                let writer = Writer { contents: file.contents.clone(), position, inserts, capacity: m.max_text_bytes() };
                Port::Output(Output::new(Device::Writer(Box::new(writer)), encoding))
            }
        };
        let is_binary = encoding == Encoding::Octet;
        let id = m.add_stream(Stream { is_binary, can_reposition: kind == Mode::Read, ..Stream::new(port, kind) })?;
        let opened = m.stream_term(id);
        file.stream = Some(m.streams.serial(id));
        // The stream has all that it needs, so the handle can go at once.
        let frees = m.boolean_of(frees) == Some(true);
        let files = &mut m.resident::<MemoryFiles>().0.files;
        _ = if frees { files.remove(&number) } else { files.insert(number, file) };
        Ok(m.unify(stream, opened))
    }

    /// (+Handle, +Action, ?Encoding, -String) String is what the closed memory file holds.
    lib Det "$memory_file_text" fn file_text(m, handle, action, encoding, string) {
        let action = m.text_of(action)?;
        let (_, file) = want_closed(m, handle, &action)?;
        let encoding = want_encoding(m, encoding, file.encoding)?;
        let text = encoding.decode_all(&file.contents.bytes());
        Ok(m.unify_text(string, TextKind::String, &text))
    }

    /// (+Handle, +Text) Replaces what the closed memory file holds.
    lib Det "$fill_memory_file" fn fill_file(m, handle, text) {
        let (_, file) = want_closed(m, handle, "modify")?;
        if file.is_read_only {
            return Err(refusal(m, "modify", handle, "read only"));
        }
        fill(m, &file, text).map(|()| true)
    }
}

fn fill(m: &mut Machine, file: &MemoryFile, text: Term) -> Result<()> {
    let mut bytes = Vec::new();
    if !m.text_of(text)?.chars().all(|character| file.encoding.encode(character, &mut bytes)) {
        return Err(m.representation_error("encoding"));
    }
    m.hold_more(size_of::<MemoryFile>() + bytes.len());
    file.contents.change(|old| *old = bytes);
    Ok(())
}

fn want_encoding(m: &mut Machine, name: Term, default: Encoding) -> Result<Encoding> {
    let encoding = if name.is_var() { Some(default) } else { m.name_of(name).and_then(Encoding::named) };
    encoding.ok_or_else(|| m.domain_error("encoding", name))
}

fn want_file(m: &mut Machine, handle: Term) -> Result<(i64, MemoryFile)> {
    let arguments = m.program.atoms.lookup(HANDLE).and_then(|name| handle.args_of(name));
    let number = arguments.and_then(|[number]| number.as_small());
    let number = number.ok_or_else(|| m.expected("memory_file", handle))?;
    let file = m.resident::<MemoryFiles>().0.files.get(&number).cloned();
    Ok((number, file.ok_or_else(|| m.permission_error("access", "freed_memory_file", handle))?))
}

fn want_closed(m: &mut Machine, handle: Term, action: &str) -> Result<(i64, MemoryFile)> {
    let (number, file) = want_file(m, handle)?;
    if open_stream(m, &file).is_some() {
        Err(refusal(m, action, handle, "already open"))
    } else {
        Ok((number, file))
    }
}

fn open_stream(m: &Machine, file: &MemoryFile) -> Option<StreamId> {
    m.streams.with_serial(file.stream?)
}

fn refusal(m: &mut Machine, action: &str, handle: Term, cause: &str) -> Exception {
    let error = m.permission_error(action, "memory_file", handle);
    m.explained(error, cause)
}
