//! Streams as Prolog names them, and the errors of using them wrongly.

use std::io;

use plc_ir::effects::Outside;
use plc_ir::{Term, atom};

use super::{Encoding, EofAction, Port, Position, Reader, Stream, StreamId};
use crate::core::Notice;
use crate::core::error::{Exception, Result};
use crate::io::Io;

/// What a shell reports for a program that a closed pipe has ended.
const CLOSED_PIPE_STATUS: i32 = 128 + libc::SIGPIPE;

/// What an operation moves through a stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Character,
    Byte,
    /// It works on text and binary streams alike.
    Any,
}

impl Unit {
    #[inline]
    fn suits(self, stream: &Stream, is_strict: bool) -> bool {
        match self {
            Unit::Character => !(stream.is_binary && is_strict),
            Unit::Byte if stream.is_binary => true,
            Unit::Byte => !is_strict && matches!(stream.encoding(), Encoding::Octet | Encoding::Latin1),
            Unit::Any => true,
        }
    }
}

impl Io {
    pub(crate) fn stream_term(&mut self, id: StreamId) -> Term {
        self.core.heap.compound(atom!("$stream"), &[Term::small(self.streams.serial(id))])
    }

    /// Whether `term` is the term of a stream, open or closed.
    pub(crate) fn is_stream_term(&self, term: Term) -> bool {
        serial_of(term).is_some()
    }

    /// The open stream that `term` names, as a stream term or an alias.
    #[inline]
    pub(crate) fn find_stream(&self, term: Term) -> Option<StreamId> {
        match term.as_atom() {
            Some(alias) if alias == atom!("user_output") => Some(self.streams.user_output()),
            Some(alias) => self.streams.with_alias(self.program.atoms.name(alias)).or(
                match self.program.atoms.name(alias) {
                    _ if self.flags.iso => None,
                    "current_output" => Some(self.streams.current_output),
                    "current_input" => Some(self.streams.current_input),
                    _ => None,
                },
            ),
            None => self.streams.with_serial(serial_of(term)?),
        }
    }

    #[inline]
    pub(crate) fn want_stream(&mut self, term: Term) -> Result<StreamId> {
        self.want_side(term, 0)
    }

    /// A pair of streams stands for its input on `side` 0, and for its output on `side` 1.
    #[inline]
    fn want_side(&mut self, term: Term, side: usize) -> Result<StreamId> {
        self.find_stream(term).map_or_else(|| self.want_half(term, side), Ok)
    }

    #[cold]
    fn want_half(&mut self, term: Term, side: usize) -> Result<StreamId> {
        let half = self.halves_of(term).map_or(term, |halves| halves[side]);
        self.find_stream(half).ok_or_else(|| self.no_such_stream(half))
    }

    /// The input and the output of a term that `stream_pair/3` has made.
    pub(crate) fn halves_of(&self, term: Term) -> Option<[Term; 2]> {
        term.args_of(self.program.atoms.lookup("$stream_pair")?).map(|halves| halves.map(Term::deref))
    }

    #[cold]
    fn no_such_stream(&mut self, term: Term) -> Exception {
        if term.is_var() {
            self.instantiation_error()
        } else if term.as_atom().is_some() || self.is_stream_term(term) {
            // A directive that waits for the start may yet open it.
            self.notify(Notice::Touched(Outside::Process));
            self.existence_error("stream", term)
        } else {
            self.domain_error("stream_or_alias", term)
        }
    }

    /// The input stream that `term` names, or with `None` the current one.
    #[inline]
    pub(crate) fn want_input(&mut self, term: Option<Term>, unit: Unit) -> Result<StreamId> {
        let id = match term {
            None => self.streams.current_input,
            Some(term) if self.is_user(term) => self.streams.user_input(),
            Some(term) => self.want_stream(term)?,
        };
        let stream = self.streams.get(id);
        let is_input = matches!(stream.port, Port::Input(_));
        if is_input && unit.suits(stream, self.core.flags.iso) {
            Ok(id)
        } else {
            Err(self.unsuitable_stream("input", is_input, id, term))
        }
    }

    /// The output stream that `term` names, or with `None` the current one.
    #[inline]
    pub(crate) fn want_output(&mut self, term: Option<Term>, unit: Unit) -> Result<StreamId> {
        let id = match term {
            None => self.streams.current_output,
            Some(term) if self.is_user(term) => self.streams.user_output(),
            Some(term) => self.want_side(term, 1)?,
        };
        let stream = self.streams.get(id);
        let is_output = matches!(stream.port, Port::Output(_));
        if is_output && unit.suits(stream, self.core.flags.iso) {
            Ok(id)
        } else {
            Err(self.unsuitable_stream("output", is_output, id, term))
        }
    }

    /// Edinburgh's name for the terminal, in either direction.
    #[inline]
    fn is_user(&self, term: Term) -> bool {
        term.as_atom() == Some(atom!("user")) && !self.flags.iso && self.streams.with_alias("user").is_none()
    }

    #[cold]
    fn unsuitable_stream(
        &mut self,
        action: &str,
        has_direction: bool,
        id: StreamId,
        term: Option<Term>,
    ) -> Exception {
        let kind = match (has_direction, self.streams.get(id).is_binary) {
            (false, _) => "stream",
            (true, true) => "binary_stream",
            (true, false) => "text_stream",
        };
        let culprit = term.unwrap_or_else(|| self.stream_term(id));
        self.permission_error(action, kind, culprit)
    }

    /// Applies the stream's end-of-stream action, if its end has been read.
    #[inline]
    pub(crate) fn prepare_to_read(&mut self, id: StreamId) -> Result<()> {
        match &mut self.streams.get(id).port {
            Port::Input(input) if input.is_past_end => match input.eof_action {
                EofAction::Error => {
                    let stream = self.stream_term(id);
                    return Err(self.permission_error("input", "past_end_of_stream", stream));
                }
                EofAction::Reset => input.forget_end(),
                EofAction::EofCode => {}
            },
            _ => {}
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn read_from<T>(
        &mut self,
        id: StreamId,
        read: impl FnOnce(&mut Reader) -> io::Result<T>,
    ) -> Result<T> {
        self.prepare_to_read(id)?;
        self.look_at(id, read)
    }

    /// As `read_from`, whatever the end-of-stream action.
    #[inline]
    pub(crate) fn look_at<T>(
        &mut self,
        id: StreamId,
        read: impl FnOnce(&mut Reader) -> io::Result<T>,
    ) -> Result<T> {
        let result = match self.streams.reader(id) {
            Some(mut reader) => read(&mut reader),
            None => Err(io::ErrorKind::Unsupported.into()),
        };
        result.map_err(|error| self.stream_error("read", id, &error))
    }

    #[inline]
    pub(crate) fn put_text(&mut self, id: StreamId, text: &str) -> Result<()> {
        let result = self.streams.put_text(id, text);
        self.check_written(id, result)
    }

    /// Ends every write, given the number of its bytes, which a memory stream goes on holding.
    #[inline]
    pub(crate) fn check_written(&mut self, id: StreamId, result: io::Result<usize>) -> Result<()> {
        let bytes = result.map_err(|error| self.stream_error("write", id, &error))?;
        if self.flags.sandboxed && !id.is_standard() {
            self.hold_more(bytes);
        }
        Ok(())
    }

    pub(crate) fn flush_stream(&mut self, id: StreamId) -> Result<()> {
        self.streams.flush(id).map_err(|error| self.stream_error("write", id, &error))
    }

    pub(crate) fn add_stream(&mut self, stream: Stream) -> Result<StreamId> {
        const BYTES_PER_STREAM: usize = 4096;
        let allowed = self.memory.outside_limit() / BYTES_PER_STREAM;
        self.hold_more(size_of::<Stream>() + stream.bytes());
        self.streams.add(stream, allowed).ok_or(Exception::Resource("streams"))
    }

    /// Closes the stream, also when it returns the error of a last write.
    pub(crate) fn close_stream(&mut self, id: StreamId) -> Result<()> {
        let flushed = self.flush_stream(id);
        let stream = self.stream_term(id);
        let closed = self.streams.close(id);
        // Closing a pipe waits for its command.
        self.end_if_requested();
        flushed?;
        closed.map_err(|error| match error.downcast() {
            Ok(super::device::ProgramFailure(program, status)) => {
                let culprits = [self.atom(&program), self.exit_status(status)];
                self.error("process_error", &[], &culprits)
            }
            Err(error) => self.io_error("write", stream, &os_message(&error)),
        })
    }

    /// Flushes every stream before an exit. The error says in words what could not be written.
    pub(crate) fn flush_all(&mut self) -> std::result::Result<(), String> {
        let mut outcome = Ok(());
        for id in self.streams.ids() {
            match self.streams.flush(id) {
                Err(error) if outcome.is_ok() && !self.is_closed_standard_pipe(id, &error) => {
                    outcome =
                        Err(format!("could not write to {}: {}", self.stream_name(id), os_message(&error)));
                }
                _ => {}
            }
        }
        outcome
    }

    /// Writes to `user_error`. There is nowhere to report a failure of that.
    pub(crate) fn report(&mut self, text: &str) {
        _ = self.streams.put_text(self.streams.user_error(), text);
    }

    /// The context of an error in what a stream holds.
    pub(crate) fn stream_place(&mut self, id: StreamId, position: Position) -> Term {
        let (kind, origin) = match self.streams.get(id).file_name.clone() {
            Some(name) => ("file", self.atom(&name)),
            None => ("stream", self.stream_term(id)),
        };
        let Position { characters, line, column } = position;
        let [line, column, characters] = [line, column, characters].map(|count| Term::small(count as i64));
        self.compound(kind, &[origin, line, column, characters])
    }

    /// What to call the stream in a message.
    pub(crate) fn stream_name(&mut self, id: StreamId) -> String {
        match id {
            StreamId::STDIN => "standard input".into(),
            StreamId::STDOUT => "standard output".into(),
            StreamId::STDERR => "standard error".into(),
            _ => self.streams.get(id).file_name.clone().unwrap_or_else(|| "a stream".into()),
        }
    }

    #[cold]
    pub(crate) fn stream_error(&mut self, action: &str, id: StreamId, error: &io::Error) -> Exception {
        self.end_if_requested();
        if id == StreamId::STDIN {
            self.notify(Notice::Touched(Outside::Input));
        }
        if self.is_closed_standard_pipe(id, error) {
            return Exception::Halt(CLOSED_PIPE_STATUS);
        }
        if error.kind() == io::ErrorKind::OutOfMemory {
            return Exception::Resource("stack");
        }
        let message = format!("{}: {}", self.stream_name(id), os_message(error));
        let stream = self.stream_term(id);
        self.io_error(action, stream, &message)
    }

    fn is_closed_standard_pipe(&mut self, id: StreamId, error: &io::Error) -> bool {
        let name = self.streams.get(id).file_name.as_deref();
        let is_standard = id.is_standard() || matches!(name, Some("/dev/stdout" | "/dev/stderr"));
        is_standard && error.kind() == io::ErrorKind::BrokenPipe
    }

    fn io_error(&mut self, action: &str, stream: Term, message: &str) -> Exception {
        let error = if self.flags.iso {
            self.error("system_error", &[], &[])
        } else {
            self.error("io_error", &[action], &[stream])
        };
        self.explained(error, message)
    }
}

#[inline]
fn serial_of(term: Term) -> Option<i64> {
    term.args_of(atom!("$stream")).and_then(|[serial]| serial.as_small())
}

/// The operating system's words for `error`, without its number.
pub(crate) fn os_message(error: &io::Error) -> String {
    let mut message = error.to_string();
    message.truncate(message.find(" (os error").unwrap_or(message.len()));
    message
}
