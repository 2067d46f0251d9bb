//! One open stream.

use std::io::{self, SeekFrom};

use super::{Device, Encoding, Input, Output, Position};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Mode {
    Read,
    Write,
    Append,
    /// Writes over a file without truncating it.
    Update,
}

pub(crate) enum Port {
    Input(Input),
    Output(Output),
}

pub(crate) struct Stream {
    pub port: Port,
    pub mode: Mode,
    pub is_binary: bool,
    pub can_reposition: bool,
    pub has_byte_order_mark: bool,
    /// Whether the program has declared it to be a terminal, or not to be one.
    pub claims_terminal: Option<bool>,
    pub file_name: Option<String>,
    /// Whether it is the loader's, and reads the text that is being loaded.
    pub is_source: bool,
    /// The name under which `see/1` or `tell/1` opened it.
    pub edinburgh_name: Option<String>,
    pub aliases: Vec<Box<str>>,
    /// What the CSV records that have been read from it have shown.
    pub sheet: Option<Box<crate::io::csv::Sheet>>,
}

impl Stream {
    /// About what it takes beyond its own size.
    pub(crate) fn bytes(&self) -> usize {
        // An alias is here and in the table of all aliases.
        const PER_ALIAS: usize = 128;
        let buffer = match &self.port {
            Port::Input(input) => input.buffer_bytes(),
            Port::Output(output) => output.buffered().len(),
        };
        buffer
            + self.file_name.as_ref().map_or(0, String::len)
            + self.aliases.iter().map(|alias| 2 * alias.len() + PER_ALIAS).sum::<usize>()
            + self.sheet.as_ref().map_or(0, |sheet| sheet.bytes())
    }

    pub(crate) fn new(port: Port, mode: Mode) -> Stream {
        Stream {
            port,
            mode,
            is_binary: false,
            can_reposition: false,
            has_byte_order_mark: false,
            claims_terminal: None,
            file_name: None,
            is_source: false,
            edinburgh_name: None,
            aliases: Vec::new(),
            sheet: None,
        }
    }

    /// A stream that reads `text`.
    pub(crate) fn from_text(text: String) -> Stream {
        Stream { can_reposition: true, ..Stream::new(Port::Input(Input::from_text(text)), Mode::Read) }
    }

    /// A stream that writes UTF-8 to `device`.
    pub(crate) fn writing(device: Device) -> Stream {
        Stream::new(Port::Output(Output::new(device, Encoding::Utf8)), Mode::Append)
    }

    pub(crate) fn device(&self) -> &Device {
        match &self.port {
            Port::Input(input) => &input.device,
            Port::Output(output) => &output.device,
        }
    }

    pub(crate) fn encoding(&self) -> Encoding {
        match &self.port {
            Port::Input(input) => input.encoding,
            Port::Output(output) => output.encoding,
        }
    }

    pub(crate) fn set_encoding(&mut self, encoding: Encoding) {
        match &mut self.port {
            Port::Input(input) => input.encoding = encoding,
            Port::Output(output) => output.encoding = encoding,
        }
    }

    pub(crate) fn position(&mut self) -> &mut Position {
        match &mut self.port {
            Port::Input(input) => &mut input.position,
            Port::Output(output) => output.position(),
        }
    }

    /// The position in bytes.
    pub(crate) fn offset(&self) -> u64 {
        match &self.port {
            Port::Input(input) => input.offset(),
            Port::Output(output) => output.offset(),
        }
    }

    pub(crate) fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        match &mut self.port {
            Port::Input(input) => input.seek(target),
            Port::Output(output) => output.seek(target),
        }
    }

    pub(super) fn close(self) -> io::Result<()> {
        match self.port {
            Port::Input(input) => input.device.close(),
            Port::Output(mut output) => output.flush().and(output.device.close()),
        }
    }
}
