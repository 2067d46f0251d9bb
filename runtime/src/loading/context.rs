//! What a program can learn of the text that is being loaded, beyond its file and line.

use std::io::SeekFrom;

use crate::core::error::Result;
use crate::io::streams::{Position, Stream, StreamId};
use crate::machine::Machine;

impl Machine {
    /// Where the term being loaded starts, and at which byte.
    pub(crate) fn term_position(&self) -> Option<(Position, u64)> {
        let line = self.loader.context()?.line as u64;
        let Some(place) = self.loader.place().filter(|_| self.loader.displaced().is_none()) else {
            return Some((Position { line, ..Position::default() }, 0));
        };
        Some((position_in(place.source.text(), place.span.start, line), place.span.start as u64))
    }

    pub(crate) fn is_reloading(&self) -> bool {
        self.loader.units.last().is_some_and(|unit| unit.is_reloading)
    }

    /// A stream that reads on from the term being loaded. The loader goes on where that is left.
    pub(crate) fn source_stream(&mut self) -> Result<Option<StreamId>> {
        let Some(place) = self.loader.place().filter(|_| self.loader.displaced().is_none()) else {
            return Ok(None);
        };
        let id = match self.open_source_stream() {
            Some((id, true)) => return Ok(Some(id)),
            Some((id, false)) => id,
            None => {
                let file = self.loader.input().file;
                let file_name = Some(self.program.atoms.name(file).to_owned());
                self.add_stream(Stream {
                    file_name,
                    is_source: true,
                    ..Stream::from_text(place.source.text().to_owned())
                })?
            }
        };
        let (stream, end) = (self.streams.get(id), place.span.end);
        _ = stream.seek(SeekFrom::Start(end as u64));
        *stream.position() = position_in(place.source.text(), end, place.source.line(end) as u64);
        self.loader.input().stream = Some((id, true));
        Ok(Some(id))
    }

    /// How far the program has read, if it asked for the stream at this term.
    pub(super) fn source_stream_offset(&mut self) -> Option<usize> {
        let (id, _) = self.open_source_stream().filter(|&(_, is_in_use)| is_in_use)?;
        let offset = self.streams.get(id).offset() as usize;
        let input = self.loader.input();
        input.stream = Some((id, false));
        Some(input.source.text().ceil_char_boundary(offset.max(input.span.end)))
    }

    pub(super) fn close_source_stream(&mut self) {
        if let Some((id, _)) = self.open_source_stream() {
            _ = self.streams.close(id);
        }
    }

    /// The program may have closed it.
    fn open_source_stream(&mut self) -> Option<(StreamId, bool)> {
        self.loader
            .input()
            .stream
            .filter(|&(id, _)| self.streams.ids().contains(&id) && self.streams.get(id).is_source)
    }
}

fn position_in(text: &str, offset: usize, line: u64) -> Position {
    let before = &text[..text.floor_char_boundary(offset)];
    let column = before.rsplit('\n').next().map_or(0, |line| line.chars().count() as u64);
    Position { characters: before.chars().count() as u64, line, column }
}
