//! Asking about streams, changing their settings, and moving within them.

use std::io::SeekFrom;

use plc_ir::Term;
use plc_ir::effects::Outside;

use super::builtins;
use crate::core::options::{Verdict, name_among};
use super::streams::{BUFFERINGS, EOF_ACTIONS, MODES, TYPES};
use crate::core::error::Result;
use crate::machine::Machine;
use crate::io::streams::{Encoding, Port, Position, StreamId};
use crate::core::Layer;
use crate::io::Io;

const POSITION: &str = "$stream_position";

/// The properties that take an argument, `alias/1` apart.
const PROPERTIES: &[&str] = &[
    "file_name", "mode", "position", "end_of_stream", "eof_action", "reposition", "type", "encoding", "bom",
    "buffer", "file_no", "tty",
];

builtins! {
    /// (?Stream, ?Property, -Pairs) Pairs are the Stream-Property pairs that may match.
    lib Det "$stream_properties" fn stream_properties(m, stream, property, pairs) {
        let (ids, wanted) = m.on_behalf_of("stream_property", 2, |m| Ok((streams_for(m, stream)?, wanted_name(m, property)?)))?;
        let mut found = Vec::new();
        for id in ids {
            if stream.is_var() || !matches!(wanted.as_deref(), Some("input" | "output" | "mode" | "encoding" | "type")) {
                m.touch_stream(id)?;
            }
            let term = if stream.is_var() { m.stream_term(id) } else { stream };
            for each in properties(m, id, wanted.as_deref())? {
                if m.can_unify(property, each) {
                    found.push(m.compound("-", &[term, each]));
                }
            }
        }
        let list = m.heap.list(&found);
        Ok(m.unify(pairs, list))
    }

    /// (@Term) Term is an open stream or the alias of one.
    ext Det "is_stream" fn is_stream(m, term) {
        let is_open = m.halves_of(term).unwrap_or([term; 2]).iter().any(|&half| m.find_stream(half).is_some());
        if !is_open && term.as_atom().is_some() {
            m.touch(Outside::Process, term)?;
        }
        Ok(is_open)
    }

    /// () The current input has nothing left.
    iso Det "at_end_of_stream" fn at_end_of_stream(m) { is_at_end(m, m.streams.current_input) }

    /// (+Stream) Stream has nothing left.
    iso Det "at_end_of_stream" fn at_end_of(m, stream) {
        let id = m.want_stream(stream)?;
        is_at_end(m, id)
    }

    /// (+Stream, +Position) Moves Stream to a position that stream_property/2 gave.
    iso Det "set_stream_position" fn set_stream_position(m, stream, position) {
        if stream.is_var() || position.is_var() {
            return Err(m.instantiation_error());
        }
        let fields = m.program.atoms.lookup(POSITION).and_then(|name| position.args_of::<4>(name));
        let Some([Some(characters), Some(line), Some(column), Some(offset)]) =
            fields.map(|fields| fields.map(|field| u64::try_from(field.as_small()?).ok()))
        else {
            return Err(m.domain_error("stream_position", position));
        };
        let (id, _) = seek_stream(m, stream, SeekFrom::Start(offset))?;
        *m.streams.get(id).position() = Position { characters, line, column };
        Ok(true)
    }

    /// (+Stream, +Offset, +Origin, -Position) Moves Stream by Offset bytes from bof, current or eof.
    ext Det "seek" fn seek(m, stream, offset, origin, position) {
        let distance = m.want_int(offset)?;
        let target = match m.name_of(origin) {
            Some("bof") => SeekFrom::Start(m.want_natural(offset)? as u64),
            Some("current") => SeekFrom::Current(distance),
            Some("eof") => SeekFrom::End(distance),
            _ => return m.want_atom(origin).and_then(|_| Err(m.domain_error("seek_method", origin))),
        };
        let (id, reached) = seek_stream(m, stream, target)?;
        if reached == 0 {
            *m.streams.get(id).position() = Position::default();
        }
        let reached = m.heap.integer(reached as i64);
        Ok(m.unify(position, reached))
    }

    /// (+Stream, +Setting) Changes alias/1, type/1, encoding/1, eof_action/1, buffer/1, line_position/1 or file_name/1.
    ext Det "set_stream" [Changes(Streams, 0)] fn set_stream(m, stream, setting) {
        let id = m.want_stream(stream)?;
        m.touch_stream(id)?;
        let text = setting.as_compound().and_then(|setting| m.name_of(setting.arg(0)));
        let bytes = text.map_or(0, str::len);
        m.hold_more(bytes);
        let settings = m.heap.list(&[setting]);
        m.for_each_option(settings, "stream_property", |m, name, value| Ok(change(m, id, name, value))).map(|()| true)
    }

    /// (+Stream, -Line) Line is the number of the line that Stream is in, from 1.
    ext Det "line_count" fn line_count(m, stream, count) { unify_count(m, stream, count, |position| position.line) }

    /// (+Stream, -Column) Column is how far Stream is into its line, from 0.
    ext Det "line_position" fn line_position(m, stream, count) { unify_count(m, stream, count, |position| position.column) }

    /// (+Stream, -Count) Count is the number of characters that Stream has read or written.
    ext Det "character_count" fn character_count(m, stream, count) {
        unify_count(m, stream, count, |position| position.characters)
    }

    /// (+Stream, -Count) Count is the number of bytes that Stream has read or written.
    ext Det "byte_count" fn byte_count(m, stream, count) {
        let id = m.want_stream(stream)?;
        let offset = Term::small(m.streams.get(id).offset() as i64);
        Ok(m.unify(count, offset))
    }
}

pub(super) fn position_term(m: &mut Machine, position: Position, offset: u64) -> Term {
    let fields = [position.characters, position.line, position.column, offset];
    let fields = fields.map(|field| m.heap.integer(field as i64));
    m.compound(POSITION, &fields)
}

fn unify_count(m: &mut Machine, stream: Term, count: Term, field: fn(&Position) -> u64) -> Result<bool> {
    let id = m.want_stream(stream)?;
    m.touch_stream(id)?;
    let value = Term::small(field(m.streams.get(id).position()) as i64);
    Ok(m.unify(count, value))
}

fn is_at_end(m: &mut Machine, id: StreamId) -> Result<bool> {
    match &m.streams.get(id).port {
        Port::Input(input) if input.is_past_end => Ok(true),
        Port::Input(_) => m.look_at(id, |reader| Ok(reader.peek_byte()?.is_none())),
        Port::Output(_) => Ok(false),
    }
}

fn seek_stream(m: &mut Machine, stream: Term, target: SeekFrom) -> Result<(StreamId, u64)> {
    let id = m.want_stream(stream)?;
    if !m.streams.get(id).can_reposition {
        return Err(m.permission_error("reposition", "stream", stream));
    }
    let reached = m.streams.get(id).seek(target);
    reached.map(|offset| (id, offset)).map_err(|error| m.stream_error("seek", id, &error))
}

fn streams_for(m: &mut Machine, stream: Term) -> Result<Vec<StreamId>> {
    match m.find_stream(stream) {
        _ if stream.is_var() => Ok(m.streams.ids()),
        Some(id) if !m.flags.iso || m.is_stream_term(stream) => Ok(vec![id]),
        None if m.is_stream_term(stream) => Ok(Vec::new()),
        _ => Err(m.domain_error("stream", stream)),
    }
}

/// The name of the property that is asked for, or `None` for all of them.
fn wanted_name(m: &mut Machine, property: Term) -> Result<Option<String>> {
    match property.as_callable().map(|callable| (m.program.atoms.name(callable.name()), callable.arity())) {
        _ if property.is_var() => Ok(None),
        Some((name @ ("input" | "output"), 0) | (name @ "alias", 1)) => Ok(Some(name.into())),
        Some((name, 1)) if PROPERTIES.contains(&name) => Ok(Some(name.into())),
        _ => Err(m.domain_error("stream_property", property)),
    }
}

fn properties(m: &mut Machine, id: StreamId, wanted: Option<&str>) -> Result<Vec<Term>> {
    let direction = if matches!(m.streams.get(id).port, Port::Input(_)) { "input" } else { "output" };
    let mut found = vec![m.atom(direction)];
    for alias in m.streams.aliases_of(id) {
        let alias = m.atom(&alias);
        found.push(m.compound("alias", &[alias]));
    }
    for &name in PROPERTIES.iter().filter(|&&name| wanted.is_none_or(|wanted| wanted == name)) {
        found.extend(property_value(m, id, name)?.map(|value| m.compound(name, &[value])));
    }
    Ok(found)
}

fn property_value(m: &mut Machine, id: StreamId, name: &str) -> Result<Option<Term>> {
    let truth = |value: bool| if value { "true" } else { "false" };
    let Io { core, streams, .. } = &mut m.io;
    let stream = streams.get(id);
    let value = match (name, &mut stream.port) {
        ("file_name", _) => return Ok(stream.file_name.as_ref().map(|name| core.program.atoms.intern(name).into())),
        ("file_no", _) => return Ok(stream.device().descriptor().map(|number| Term::small(number.into()))),
        ("position", _) => {
            let (position, offset) = (*stream.position(), stream.offset());
            return Ok(Some(position_term(m, position, offset)));
        }
        ("mode", _) => name_among(stream.mode, MODES),
        ("end_of_stream", Port::Input(input)) => {
            // Only a file is asked: a terminal or a pipe would block.
            if input.is_past_end {
                "past"
            } else if input.is_known_to_be_at_end() || stream.can_reposition && is_at_end(m, id)? {
                "at"
            } else {
                "not"
            }
        }
        ("eof_action", Port::Input(input)) => name_among(input.eof_action, EOF_ACTIONS),
        ("eof_action", Port::Output(_)) => "reset",
        ("reposition", _) => truth(stream.can_reposition),
        ("type", _) => name_among(stream.is_binary, TYPES),
        ("encoding", _) => stream.encoding().name(),
        ("bom", _) => truth(stream.has_byte_order_mark),
        ("buffer", Port::Output(output)) => name_among(output.buffering(), BUFFERINGS),
        ("tty", _) => truth(stream.claims_terminal.unwrap_or_else(|| stream.device().is_terminal())),
        _ => return Ok(None),
    };
    Ok(Some(m.atom(value)))
}

fn change(m: &mut Machine, id: StreamId, name: &str, value: Term) -> Verdict {
    let (is_binary, action, buffering) =
        (m.choice_of(value, TYPES), m.choice_of(value, EOF_ACTIONS), m.choice_of(value, BUFFERINGS));
    let (text, truth) = (m.name_of(value).map(str::to_owned), m.boolean_of(value));
    let stream = m.streams.get(id);
    let outcome = match (name, &mut stream.port) {
        ("alias", _) => text.map(|alias| m.streams.set_alias(id, &alias)),
        ("file_name", _) => text.map(|name| stream.file_name = Some(name)),
        ("type", _) => is_binary.map(|is_binary| {
            stream.is_binary = is_binary;
            stream.set_encoding(if is_binary { Encoding::Octet } else { Encoding::Utf8 });
        }),
        ("encoding", _) => text.and_then(|name| Encoding::named(&name)).map(|encoding| stream.set_encoding(encoding)),
        ("eof_action", Port::Input(input)) => action.map(|action| input.eof_action = action),
        ("buffer", Port::Output(output)) => buffering.map(|buffering| output.set_buffering(buffering)),
        ("tty", _) => truth.map(|truth| stream.claims_terminal = Some(truth)),
        ("line_position", _) => {
            value.as_small().and_then(|column| column.try_into().ok()).map(|column| stream.position().column = column)
        }
        ("newline", _) => return Verdict::only_if(text.as_deref() == Some("posix")),
        ("representation_errors", _) => {
            return Verdict::only_if(text.as_deref() == Some("error") || stream.encoding().widest() == char::MAX);
        }
        ("write_errors", _) => return Verdict::only_if(text.as_deref() == Some("error")),
        ("close_on_exec", _) => return Verdict::only_if(truth == Some(true)),
        ("locale", _) => return Verdict::only_if(matches!(text.as_deref(), Some("default" | "current"))),
        ("timeout", _) => return Verdict::only_if(matches!(text.as_deref(), Some("inf" | "infinite"))),
        _ => return Verdict::Unknown,
    };
    outcome.map_or(Verdict::BadValue, |()| Verdict::Taken)
}
