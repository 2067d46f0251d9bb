//! The layer of input and output: streams, formatted text, messages, and the program's host.

pub mod csv;
pub(crate) mod descriptors;
pub(crate) mod format;
pub(crate) mod host;
mod messages;
pub(crate) mod streams;
pub(crate) mod terminal;
pub(crate) mod termination;

use self::format::Locale;
use self::host::Environment;
use self::streams::Streams;
use self::terminal::Terminal;
use crate::core::memory::Holder;
use crate::core::{Core, layer};

#[repr(C)]
pub(crate) struct Io {
    pub core: Core,
    pub streams: Streams,
    pub environment: Environment,
    pub terminal: Terminal,
    pub locale: Locale,
}

layer!(Io over core: Core);

impl Io {
    pub(crate) fn over(core: Core) -> Io {
        Io {
            core,
            streams: Streams::default(),
            environment: Environment::default(),
            terminal: Terminal::default(),
            locale: Locale::default(),
        }
    }
}

impl Holder for Streams {
    fn held_bytes(&self) -> usize {
        self.bytes()
    }
}
