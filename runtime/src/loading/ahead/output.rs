//! The standard streams of the compiling engine. What is printed there is printed again at the start.

use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use plc_ir::atom;

use super::{StartGoal, Timing};
use crate::core::error::Result;
use crate::io::streams::{StreamId, Streams};
use crate::machine::Machine;

/// Runs of bytes, each with the alias of its stream.
#[derive(Clone, Default)]
pub(super) struct Transcript(Arc<Mutex<Vec<Run>>>);

type Run = (&'static str, Vec<u8>);

struct Recorder(Transcript, &'static str);

/// The error leads to the gate.
struct NoInput;

/// The streams that the program has open, then its current input and output.
pub(super) struct StreamState(Vec<StreamId>, StreamId, StreamId);

impl Transcript {
    pub(crate) fn streams(&self) -> Streams {
        let mut streams = Streams::default();
        streams.replace_standard_input(Box::new(NoInput));
        _ = streams.replace_standard_output(Box::new(Recorder(self.clone(), "user_output")));
        _ = streams.replace_standard_error(Box::new(Recorder(self.clone(), "user_error")));
        streams
    }

    fn runs(&self) -> MutexGuard<'_, Vec<Run>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Recorder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut runs = self.0.runs();
        match runs.last_mut() {
            Some((alias, run)) if *alias == self.1 => run.extend(bytes),
            _ => runs.push((self.1, bytes.to_vec())),
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for NoInput {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

impl Machine {
    pub(super) fn printed_bytes(&mut self) -> u64 {
        self.streams.get(StreamId::STDOUT).offset() + self.streams.get(StreamId::STDERR).offset()
    }

    /// Turns what has been printed into start goals.
    pub(super) fn keep_output(&mut self) -> Result<()> {
        _ = self.streams.flush(StreamId::STDERR);
        let runs = std::mem::take(&mut *self.ahead().transcript.runs());
        for (alias, bytes) in runs.into_iter().filter(|_| !self.ahead().is_spoiled()).collect::<Vec<_>>() {
            let text = self.atom(&String::from_utf8_lossy(&bytes));
            let arguments = [self.atom(alias), self.atom("~a"), self.heap.list(&[text])];
            let goal = self.compound("format", &arguments);
            let note = self.start_note(StartGoal {
                timing: Timing::Setting,
                module: atom!("system"),
                goal,
                origin: None,
            });
            self.add_note(note)?;
        }
        Ok(())
    }

    pub(super) fn stream_state(&mut self) -> StreamState {
        let open = self.streams.ids().into_iter().filter(|&id| !self.streams.get(id).is_source).collect();
        StreamState(open, self.streams.current_input, self.streams.current_output)
    }

    /// Goes back to the current streams of an earlier moment, and says whether anything had changed since.
    pub(super) fn restore_streams(&mut self, StreamState(open, input, output): StreamState) -> bool {
        let now = self.stream_state();
        if [input, output].iter().all(|id| now.0.contains(id)) {
            (self.streams.current_input, self.streams.current_output) = (input, output);
        }
        (now.0, now.1, now.2) != (open, input, output)
    }
}
