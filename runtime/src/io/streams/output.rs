//! The buffered, writing half of a stream.

use std::fs::File;
use std::io::{self, SeekFrom, Write};
use std::sync::Arc;

use super::{BUFFER_BYTES, Device, Encoding, Position};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Buffering {
    Full,
    Line,
    None,
}

pub(crate) struct Output {
    pub(super) device: Device,
    pub(super) encoding: Encoding,
    buffer: Vec<u8>,
    /// The buffer length from which a write must ask whether to flush.
    limit: usize,
    /// Decided at the first write, so that creating an engine makes no system call.
    buffering: Option<Buffering>,
    /// The position after `counted` bytes of the buffer. The rest is UTF-8, counted in bulk later.
    position: Position,
    counted: usize,
    /// The offset in the device of the start of the buffer.
    offset: u64,
    /// The last character that has left the buffer, or has gone in as something other than UTF-8.
    last_passed: Option<char>,
    /// Receives a copy of all that is flushed.
    pub transcript: Option<Arc<File>>,
    /// How much a memory stream may collect.
    pub capacity: usize,
}

impl Output {
    pub(crate) fn new(device: Device, encoding: Encoding) -> Output {
        Output {
            device,
            encoding,
            buffer: Vec::new(),
            limit: 0,
            buffering: None,
            position: Position::default(),
            counted: 0,
            offset: 0,
            last_passed: None,
            transcript: None,
            capacity: usize::MAX,
        }
    }

    pub(crate) fn buffering(&mut self) -> Buffering {
        let buffering = self
            .buffering
            .unwrap_or_else(|| if self.device.is_terminal() { Buffering::Line } else { Buffering::Full });
        self.set_buffering(buffering);
        buffering
    }

    pub(crate) fn set_buffering(&mut self, buffering: Buffering) {
        self.buffering = Some(buffering);
        self.limit = if buffering == Buffering::Full { BUFFER_BYTES } else { 0 };
    }

    /// Buffers `text`. A character that the encoding lacks is an `InvalidData` error.
    #[inline]
    pub(super) fn push_text(&mut self, text: &str) -> io::Result<()> {
        match (self.encoding, text.as_bytes()) {
            (Encoding::Utf8, &[byte]) => self.buffer.push(byte),
            (Encoding::Utf8, bytes) => self.buffer.extend_from_slice(bytes),
            _ => return self.push_encoded(text),
        }
        Ok(())
    }

    fn push_encoded(&mut self, text: &str) -> io::Result<()> {
        self.position();
        for character in text.chars() {
            if !self.encoding.encode(character, &mut self.buffer) {
                let cause =
                    format!("{character:?} cannot be written in the encoding {}", self.encoding.name());
                return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
            }
            self.position.advance(character);
            self.last_passed = Some(character);
            self.counted = self.buffer.len();
        }
        Ok(())
    }

    #[inline]
    pub(super) fn push_byte(&mut self, byte: u8) {
        self.position().advance(byte.into());
        self.buffer.push(byte);
        self.counted += 1;
    }

    pub(crate) fn push_byte_order_mark(&mut self) {
        self.position();
        self.buffer.extend(self.encoding.byte_order_mark());
        self.counted = self.buffer.len();
    }

    /// Whether the last write, which `ended_line` looks at, must be followed by a flush.
    #[inline]
    pub(super) fn is_due(&mut self, ended_line: impl FnOnce() -> bool) -> bool {
        self.buffer.len() >= self.limit
            && match self.buffering() {
                Buffering::Full => self.buffer.len() >= BUFFER_BYTES,
                Buffering::Line => self.buffer.len() >= BUFFER_BYTES || ended_line(),
                Buffering::None => true,
            }
    }

    /// What cannot be written stays in the buffer, so that closing reports the loss again.
    pub(super) fn flush(&mut self) -> io::Result<()> {
        if self.device.is_memory() {
            return if self.buffer.len() > self.capacity {
                Err(io::ErrorKind::OutOfMemory.into())
            } else {
                Ok(())
            };
        }
        self.position();
        self.last_passed = self.last_character();
        let copied = self.transcript.as_deref().map_or(Ok(()), |mut file| file.write_all(&self.buffer));
        self.transcript.take_if(|_| copied.is_err());
        let result = self.device.drain(&mut self.buffer).and(copied);
        self.offset += (self.counted - self.buffer.len()) as u64;
        self.counted = self.buffer.len();
        result
    }

    #[inline]
    pub(crate) fn position(&mut self) -> &mut Position {
        if self.counted < self.buffer.len() {
            self.position.advance_over(&self.buffer[self.counted..]);
            self.counted = self.buffer.len();
        }
        &mut self.position
    }

    pub(crate) fn last_character(&self) -> Option<char> {
        let end = &self.buffer[self.buffer.len().saturating_sub(char::MAX_LEN_UTF8)..];
        let buffered = end.utf8_chunks().last().and_then(|chunk| chunk.valid().chars().next_back());
        buffered.filter(|_| self.encoding == Encoding::Utf8).or(self.last_passed)
    }

    pub(crate) fn offset(&self) -> u64 {
        self.offset + self.buffer.len() as u64
    }

    pub(super) fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.flush()?;
        self.offset = self.device.seek(target)?;
        Ok(self.offset)
    }

    /// What a memory stream has collected.
    pub(crate) fn buffered(&self) -> &[u8] {
        &self.buffer
    }
}
