//! The buffered, reading half of a stream.

use std::fs::File;
use std::io::{self, SeekFrom};

use super::encoding::Decoded;
use super::{BUFFER_BYTES, Device, Encoding, Output, Position};

/// What reading does once the end of the stream has been read.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum EofAction {
    Error,
    EofCode,
    Reset,
}

pub struct Input {
    pub(super) device: Device,
    pub(super) encoding: Encoding,
    /// The bytes from `next` to `end` are still to be read.
    buffer: Vec<u8>,
    next: usize,
    end: usize,
    /// The offset in the device of the start of the buffer.
    offset: u64,
    /// A terminal reports its end only once, so it is remembered.
    device_ended: bool,
    /// Whether a byte order mark is to be looked for once the program reads. Looking sooner could block.
    awaits_mark: bool,
    pub position: Position,
    pub eof_action: EofAction,
    pub is_past_end: bool,
}

impl Input {
    pub(super) fn buffer_bytes(&self) -> usize {
        self.buffer.capacity()
            + if let Device::Bytes(bytes) = &self.device { bytes.get_ref().capacity() } else { 0 }
    }

    pub fn new(device: Device, encoding: Encoding, eof_action: EofAction) -> Input {
        Input {
            device,
            encoding,
            buffer: Vec::new(),
            next: 0,
            end: 0,
            offset: 0,
            device_ended: false,
            awaits_mark: false,
            position: Position::default(),
            eof_action,
            is_past_end: false,
        }
    }

    pub fn from_text(text: String) -> Input {
        Input::from_bytes(text.into_bytes(), Encoding::Utf8)
    }

    pub(crate) fn from_bytes(bytes: Vec<u8>, encoding: Encoding) -> Input {
        let empty = Input::new(Device::Memory, encoding, EofAction::EofCode);
        Input { end: bytes.len(), buffer: bytes, device_ended: true, ..empty }
    }

    pub fn from_file(file: File) -> Input {
        Input::new(Device::File(file), Encoding::Utf8, EofAction::EofCode).awaiting_mark()
    }

    /// Lets a byte order mark select the encoding, unless the program has left UTF-8 by its first read.
    pub fn awaiting_mark(self) -> Input {
        Input { awaits_mark: true, ..self }
    }

    pub fn offset(&self) -> u64 {
        self.offset + self.next as u64
    }

    /// Lets reading try the device again after its end.
    pub fn forget_end(&mut self) {
        self.is_past_end = false;
        self.device_ended = self.device.is_memory();
    }

    /// Whether the end has been seen, without asking a device that may block.
    pub fn is_known_to_be_at_end(&self) -> bool {
        self.device_ended && self.next == self.end
    }

    pub(super) fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let offset = match target {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(delta) => self.offset().checked_add_signed(delta),
            SeekFrom::End(delta) if self.device.is_memory() => (self.end as u64).checked_add_signed(delta),
            SeekFrom::End(_) => {
                let offset = self.device.seek(target)?;
                (self.offset, self.next, self.end) = (offset, 0, 0);
                Some(offset)
            }
        };
        let offset = offset.ok_or(io::ErrorKind::InvalidInput)?;
        if (self.offset..=self.offset + self.end as u64).contains(&offset) {
            self.next = (offset - self.offset) as usize;
        } else {
            self.offset = self.device.seek(SeekFrom::Start(offset))?;
            (self.next, self.end) = (0, 0);
        }
        self.forget_end();
        Ok(offset)
    }

    #[inline]
    fn unread(&self) -> &[u8] {
        &self.buffer[self.next..self.end]
    }
}

/// An input stream while it is being read.
pub struct Reader<'a> {
    pub input: &'a mut Input,
    /// For standard input: the output to flush before waiting, the prompt for a terminal, and one to show
    /// in its place the next time.
    pub(super) console: Option<(&'a mut Output, &'a str, &'a mut Option<String>)>,
}

impl<'a> Reader<'a> {
    pub fn new(input: &'a mut Input) -> Reader<'a> {
        Reader { input, console: None }
    }

    /// Buffers more bytes, or returns false at the end of the device.
    #[cold]
    fn fill(&mut self) -> io::Result<bool> {
        if std::mem::take(&mut self.input.awaits_mark) && self.input.encoding == Encoding::Utf8 {
            self.detect_byte_order_mark()?;
            if !self.input.unread().is_empty() {
                return Ok(true);
            }
        }
        let input = &mut *self.input;
        if input.device_ended {
            return Ok(false);
        }
        if let Some((output, prompt, next_prompt)) = &mut self.console {
            let next_prompt = next_prompt.take();
            let is_prompting = input.device.is_terminal();
            // A failure here shows again at the next write, where the program expects it.
            if is_prompting && output.position().column == 0 {
                _ = output.push_text(next_prompt.as_deref().unwrap_or(prompt));
            }
            _ = output.flush();
            if is_prompting {
                // The terminal echoes the newline that ends the user's answer.
                output.position().column = 0;
            }
        }
        if input.next > 0 {
            input.buffer.copy_within(input.next..input.end, 0);
        }
        input.offset += input.next as u64;
        (input.next, input.end) = (0, input.end - input.next);
        // Small files are common, so the buffer only grows as the stream proves long.
        let room = (input.offset as usize).clamp(4096, BUFFER_BYTES);
        input.buffer.resize(input.buffer.len().max(input.end + room), 0);
        let count = input.device.read(&mut input.buffer[input.end..])?;
        input.end += count;
        input.device_ended = count == 0;
        Ok(count > 0)
    }

    /// Skips a byte order mark and adopts its encoding. Returns whether there was one.
    pub fn detect_byte_order_mark(&mut self) -> io::Result<bool> {
        for encoding in [Encoding::Utf8, Encoding::Utf16Be, Encoding::Utf16Le] {
            let mark = encoding.byte_order_mark();
            while self.input.unread().len() < mark.len() && mark.starts_with(self.input.unread()) {
                if !self.fill()? {
                    break;
                }
            }
            if self.input.unread().starts_with(mark) {
                self.input.next += mark.len();
                self.input.encoding = encoding;
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    pub fn peek_byte(&mut self) -> io::Result<Option<u8>> {
        if self.input.next == self.input.end {
            self.fill()?;
        }
        Ok(self.input.unread().first().copied())
    }

    #[inline]
    pub fn get_byte(&mut self) -> io::Result<Option<u8>> {
        let byte = self.peek_byte()?;
        self.consume(byte.map(|byte| (byte.into(), 1)));
        Ok(byte)
    }

    /// The character that starts `skip` bytes ahead.
    #[inline]
    fn decode(&mut self, skip: usize) -> io::Result<Option<Decoded>> {
        match self.input.unread().get(skip) {
            Some(&byte) if byte.is_ascii() && self.input.encoding.extends_ascii() => {
                Ok(Some((byte.into(), 1)))
            }
            _ => self.decode_slowly(skip),
        }
    }

    fn decode_slowly(&mut self, skip: usize) -> io::Result<Option<Decoded>> {
        loop {
            if let Some(decoded) = self.input.encoding.decode(&self.input.unread()[skip..]) {
                return Ok(Some(decoded));
            }
            if !self.fill()? {
                return Ok(self.input.encoding.decode_truncated(&self.input.unread()[skip..]));
            }
        }
    }

    #[inline]
    fn consume(&mut self, decoded: Option<Decoded>) {
        match decoded {
            Some((character, width)) => {
                self.input.next += width;
                self.input.position.advance(character);
            }
            None => self.input.is_past_end = true,
        }
    }

    #[inline]
    pub fn peek_char(&mut self) -> io::Result<Option<char>> {
        Ok(self.decode(0)?.map(|decoded| decoded.0))
    }

    #[inline]
    pub fn get_char(&mut self) -> io::Result<Option<char>> {
        let decoded = self.decode(0)?;
        self.consume(decoded);
        Ok(decoded.map(|decoded| decoded.0))
    }

    /// Takes the ASCII characters that are buffered, up to `stop`.
    pub(super) fn take_ascii_before(&mut self, stop: u8) -> &str {
        let input = &mut *self.input;
        let unread = if input.encoding.extends_ascii() { &input.buffer[input.next..input.end] } else { &[] };
        let run = &unread
            [..unread.iter().position(|&byte| byte == stop || !byte.is_ascii()).unwrap_or(unread.len())];
        input.position.advance_over(run);
        input.next += run.len();
        str::from_utf8(run).expect("ASCII is UTF-8")
    }

    /// Whether the next character stands in for a byte that is not valid UTF-8.
    pub fn is_at_invalid_byte(&mut self) -> io::Result<bool> {
        let is_stand_in = self.decode(0)?.is_some_and(|(character, width)| character.len_utf8() != width);
        Ok(is_stand_in && self.input.encoding == Encoding::Utf8)
    }

    /// Appends the next `count` characters to `text` without consuming them.
    pub fn peek_text(&mut self, count: usize, text: &mut String, max_bytes: usize) -> io::Result<()> {
        let mut skip = 0;
        for _ in 0..count {
            if skip > max_bytes {
                return Err(io::ErrorKind::OutOfMemory.into());
            }
            let Some((character, width)) = self.decode(skip)? else { break };
            text.push(character);
            skip += width;
        }
        Ok(())
    }

    /// Appends what is buffered to `text`: at least one character, unless the stream has ended.
    pub fn read_buffered(&mut self, text: &mut String) -> io::Result<()> {
        self.peek_byte()?;
        self.read_span(self.input.unread().len(), text)
    }

    /// Appends the rest of the line to `text`, with its newline if it has one.
    pub fn read_line(&mut self, text: &mut String, max_bytes: usize) -> io::Result<()> {
        self.read_through(b'\n', text, max_bytes)
    }

    /// As `read_line`, for data that any system may have saved: a lone carriage return ends a line too.
    pub fn read_saved_line(&mut self, text: &mut String, max_bytes: usize) -> io::Result<()> {
        let start = text.len();
        self.read_through(b'\r', text, max_bytes)?;
        if text[start..].ends_with('\r') {
            match self.peek_char()? {
                Some('\n') => text.extend(self.get_char()?),
                _ => self.input.position.line += 1,
            }
        }
        Ok(())
    }

    /// Appends characters up to and including a newline or `ending`.
    #[inline]
    fn read_through(&mut self, ending: u8, text: &mut String, max_bytes: usize) -> io::Result<()> {
        while self.peek_byte()?.is_some() {
            if text.len() > max_bytes {
                return Err(io::ErrorKind::OutOfMemory.into());
            }
            let unread = self.input.unread();
            let bytes = match self.input.encoding.extends_ascii() {
                true => memchr::memchr2(b'\n', ending, unread).map_or(unread.len(), |end| end + 1),
                false => 1,
            };
            self.read_span(bytes, text)?;
            if text.ends_with(['\n', ending.into()]) {
                break;
            }
        }
        Ok(())
    }

    /// Appends the characters that start within the next `bytes`, which are buffered.
    fn read_span(&mut self, bytes: usize, text: &mut String) -> io::Result<()> {
        let input = &mut *self.input;
        let end = input.offset() + bytes as u64;
        if input.encoding == Encoding::Utf8 {
            let span = &input.buffer[input.next..][..bytes];
            let valid = str::from_utf8(span)
                .unwrap_or_else(|_| span.utf8_chunks().next().map_or("", |chunk| chunk.valid()));
            text.push_str(valid);
            input.position.advance_over(valid.as_bytes());
            input.next += valid.len();
        }
        while self.input.offset() < end {
            let Some(character) = self.get_char()? else { break };
            text.push(character);
        }
        Ok(())
    }
}
