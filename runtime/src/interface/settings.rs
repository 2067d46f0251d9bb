//! What an embedder decides about an engine's view of its host.

use std::io::{self, Read, Write};

use crate::interface::engine::Engine;

#[doc(hidden)]
impl Engine {
    /// Denies the program files, the shell and the environment. The standard streams stay.
    pub fn set_sandboxed(&mut self, is_sandboxed: bool) {
        self.machine.set_sandboxed(is_sandboxed);
    }

    /// Makes `user_input` read UTF-8 from `reader`.
    pub fn set_standard_input(&mut self, reader: impl Read + Send + 'static) {
        self.machine.streams.replace_standard_input(Box::new(reader));
    }

    /// Makes `user_output` write UTF-8 to `writer`. An error is from flushing what it wrote to before.
    pub fn set_standard_output(&mut self, writer: impl Write + Send + 'static) -> io::Result<()> {
        self.machine.streams.replace_standard_output(Box::new(writer))
    }

    /// As [`Engine::set_standard_output`], for `user_error`, which is not buffered.
    pub fn set_standard_error(&mut self, writer: impl Write + Send + 'static) -> io::Result<()> {
        self.machine.streams.replace_standard_error(Box::new(writer))
    }
}
