//! The open streams of one engine.

mod access;
mod device;
mod encoding;
mod input;
mod output;
mod position;
mod stream;
mod terms;

use std::borrow::Cow;
use std::io::{self, Read, Write};

use rustc_hash::FxHashMap;

pub(crate) use access::{Unit, os_message};
pub(crate) use device::{Awaited, Device};
pub(crate) use encoding::Encoding;
pub(crate) use input::EofAction;
pub use input::{Input, Reader};
pub(crate) use output::{Buffering, Output};
pub(crate) use position::{Position, column_after};
pub(crate) use stream::{Mode, Port, Stream};
pub(crate) use terms::StreamTerm;

const BUFFER_BYTES: usize = 1 << 16;
const SLOT_BITS: u32 = 24;
const STANDARD_ALIASES: [&str; 3] = ["user_input", "user_output", "user_error"];

/// The slot of an open stream.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct StreamId(usize);

impl StreamId {
    pub(crate) const STDIN: StreamId = StreamId(0);
    pub(crate) const STDOUT: StreamId = StreamId(1);
    pub(crate) const STDERR: StreamId = StreamId(2);

    pub(crate) fn is_standard(self) -> bool {
        self.0 < STANDARD_ALIASES.len()
    }
}

struct Slot {
    /// How many streams this slot held before, so that the term of a closed one stays invalid.
    generation: i64,
    stream: Option<Stream>,
}

pub(crate) struct Streams {
    slots: Vec<Slot>,
    free: Vec<StreamId>,
    /// What `user_input`, `user_output` and `user_error` stand for.
    standard: [StreamId; 3],
    aliases: FxHashMap<Box<str>, StreamId>,
    pub current_input: StreamId,
    pub current_output: StreamId,
    /// Shown before a line is read from a terminal.
    pub prompt: Cow<'static, str>,
    /// Takes the place of the prompt, once.
    pub next_prompt: Option<String>,
}

impl Default for Streams {
    fn default() -> Streams {
        let streams = [
            standard_input(Device::standard(0)),
            Stream::writing(Device::standard(1)),
            standard_error(Device::standard(2)),
        ];
        Streams {
            slots: streams.map(|stream| Slot { generation: 0, stream: Some(stream) }).into(),
            free: Vec::new(),
            standard: [StreamId::STDIN, StreamId::STDOUT, StreamId::STDERR],
            aliases: FxHashMap::default(),
            current_input: StreamId::STDIN,
            current_output: StreamId::STDOUT,
            prompt: Cow::Borrowed("|: "),
            next_prompt: None,
        }
    }
}

fn standard_input(device: Device) -> Stream {
    Stream::new(Port::Input(Input::new(device, Encoding::Utf8, EofAction::Reset).awaiting_mark()), Mode::Read)
}

fn standard_error(device: Device) -> Stream {
    let mut output = Output::new(device, Encoding::Utf8);
    output.set_buffering(Buffering::None);
    Stream::new(Port::Output(output), Mode::Append)
}

impl Drop for Streams {
    /// Whoever can still report a failure has called `flush_all` before.
    fn drop(&mut self) {
        for stream in self.slots.drain(..).filter_map(|slot| slot.stream) {
            _ = stream.close();
        }
    }
}

impl Streams {
    pub(crate) fn replace_standard_input(&mut self, reader: Box<dyn Read + Send>) {
        *self.get(StreamId::STDIN) = standard_input(Device::Reader(reader));
    }

    /// Returns the outcome of flushing the stream that is replaced.
    pub(crate) fn replace_standard_output(&mut self, writer: Box<dyn Write + Send>) -> io::Result<()> {
        std::mem::replace(self.get(StreamId::STDOUT), Stream::writing(Device::Writer(writer))).close()
    }

    /// Returns the outcome of flushing the stream that is replaced.
    pub(crate) fn replace_standard_error(&mut self, writer: Box<dyn Write + Send>) -> io::Result<()> {
        std::mem::replace(self.get(StreamId::STDERR), standard_error(Device::Writer(writer))).close()
    }

    pub(crate) fn user_input(&self) -> StreamId {
        self.standard[0]
    }

    pub(crate) fn user_output(&self) -> StreamId {
        self.standard[1]
    }

    pub(crate) fn user_error(&self) -> StreamId {
        self.standard[2]
    }

    /// `None` if `allowed` streams are open already.
    fn add(&mut self, stream: Stream, allowed: usize) -> Option<StreamId> {
        if self.free.is_empty() && self.slots.len() >= allowed.min(1 << SLOT_BITS) {
            return None;
        }
        let id = self.free.pop().unwrap_or_else(|| {
            self.slots.push(Slot { generation: 0, stream: None });
            StreamId(self.slots.len() - 1)
        });
        self.slots[id.0].stream = Some(stream);
        Some(id)
    }

    #[inline]
    pub(crate) fn get(&mut self, id: StreamId) -> &mut Stream {
        self.slots[id.0].stream.as_mut().expect("a stream id is not kept after its stream is closed")
    }

    pub(crate) fn ids(&self) -> Vec<StreamId> {
        (0..self.slots.len()).filter(|&index| self.slots[index].stream.is_some()).map(StreamId).collect()
    }

    /// About what the open streams take.
    pub(crate) fn bytes(&self) -> usize {
        self.slots.iter().filter_map(|slot| slot.stream.as_ref()).map(Stream::bytes).sum::<usize>()
            + size_of_val(&*self.slots)
    }

    /// The number in the stream's term.
    pub(crate) fn serial(&self, id: StreamId) -> i64 {
        self.slots[id.0].generation << SLOT_BITS | id.0 as i64
    }

    #[inline]
    pub(crate) fn with_serial(&self, serial: i64) -> Option<StreamId> {
        let index = (serial & ((1 << SLOT_BITS) - 1)) as usize;
        let slot = self.slots.get(index)?;
        (slot.generation == serial >> SLOT_BITS && slot.stream.is_some()).then_some(StreamId(index))
    }

    /// Makes the input and output with these serials current, and returns the serials of those that were.
    pub(crate) fn replace_current(&mut self, serials: Option<[i64; 2]>) -> [i64; 2] {
        let replaced = [self.serial(self.current_input), self.serial(self.current_output)];
        if let Some([input, output]) = serials {
            self.current_input = self.with_serial(input).unwrap_or(self.user_input());
            self.current_output = self.with_serial(output).unwrap_or(self.user_output());
        }
        replaced
    }

    pub(crate) fn with_alias(&self, alias: &str) -> Option<StreamId> {
        match STANDARD_ALIASES.iter().position(|&standard| standard == alias) {
            Some(index) => Some(self.standard[index]),
            None => self.aliases.get(alias).copied(),
        }
    }

    /// Gives `alias` to the stream, taking it from any other.
    pub(crate) fn set_alias(&mut self, id: StreamId, alias: &str) {
        if let Some(index) = STANDARD_ALIASES.iter().position(|&standard| standard == alias) {
            self.standard[index] = id;
            return;
        }
        if let Some(previous) = self.aliases.insert(alias.into(), id) {
            self.get(previous).aliases.retain(|own| &**own != alias);
        }
        self.get(id).aliases.push(alias.into());
    }

    pub(crate) fn aliases_of(&mut self, id: StreamId) -> Vec<Box<str>> {
        let standard = STANDARD_ALIASES.into_iter().zip(self.standard).filter(|entry| entry.1 == id);
        standard.map(|entry| entry.0.into()).chain(self.get(id).aliases.iter().cloned()).collect()
    }

    /// Closes the stream even if flushing it fails. A standard stream is only flushed.
    pub(crate) fn close(&mut self, id: StreamId) -> io::Result<()> {
        if id.is_standard() {
            return self.flush(id);
        }
        for (index, holder) in self.standard.iter_mut().enumerate() {
            if *holder == id {
                *holder = StreamId(index);
            }
        }
        if self.current_input == id {
            self.current_input = self.user_input();
        }
        if self.current_output == id {
            self.current_output = self.user_output();
        }
        let slot = &mut self.slots[id.0];
        let Some(stream) = slot.stream.take() else { return Ok(()) };
        slot.generation += 1;
        self.free.push(id);
        for alias in &stream.aliases {
            self.aliases.remove(alias);
        }
        stream.close()
    }

    /// The reading half of `id`, unless it is an output stream.
    #[inline]
    pub(crate) fn reader(&mut self, id: StreamId) -> Option<Reader<'_>> {
        let (slot, later) = self.slots[id.0..].split_first_mut()?;
        let Port::Input(input) = &mut slot.stream.as_mut()?.port else { return None };
        let mut reader = Reader::new(input);
        if id == StreamId::STDIN
            && let Port::Output(stdout) = &mut later[0].stream.as_mut()?.port
        {
            reader.console = Some((stdout, &self.prompt, &mut self.next_prompt));
        }
        Some(reader)
    }

    #[inline]
    pub(crate) fn output(&mut self, id: StreamId) -> io::Result<&mut Output> {
        match &mut self.get(id).port {
            Port::Output(output) => Ok(output),
            Port::Input(_) => Err(io::ErrorKind::Unsupported.into()),
        }
    }

    /// Returns the number of bytes, as `put_byte` does.
    #[inline]
    pub(crate) fn put_text(&mut self, id: StreamId, text: &str) -> io::Result<usize> {
        let output = self.output(id)?;
        output.push_text(text)?;
        if output.is_due(|| text.contains('\n')) {
            self.flush(id)?;
        }
        Ok(text.len())
    }

    #[inline]
    pub(crate) fn put_byte(&mut self, id: StreamId, byte: u8) -> io::Result<usize> {
        let output = self.output(id)?;
        output.push_byte(byte);
        if output.is_due(|| byte == b'\n') {
            self.flush(id)?;
        }
        Ok(1)
    }

    pub(crate) fn flush(&mut self, id: StreamId) -> io::Result<()> {
        if id == StreamId::STDERR {
            // Keeps the two in order on one screen. A failure shows again at the next flush.
            _ = self.flush(StreamId::STDOUT);
        }
        self.output(id).map_or(Ok(()), Output::flush)
    }
}
