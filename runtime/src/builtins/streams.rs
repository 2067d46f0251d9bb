//! Opening, selecting, flushing and closing streams.

use std::fs::OpenOptions;
use std::io::{self, Seek, SeekFrom};
use std::process::Stdio;

use plc_ir::Term;
use plc_ir::effects::Outside;

use super::builtins;
use crate::core::options::Verdict;
use crate::core::error::{Exception, Result};
use crate::core::flags::FlagValue;
use crate::io::format::Sink;
use crate::machine::Machine;
use crate::io::streams::{Buffering, Device, Encoding, EofAction, Input, Mode, Output, Port, Reader, Stream, StreamId, Unit};
use crate::core::Layer;

pub(super) const MODES: &[(&str, Mode)] =
    &[("read", Mode::Read), ("write", Mode::Write), ("append", Mode::Append), ("update", Mode::Update)];
pub(super) const TYPES: &[(&str, bool)] = &[("text", false), ("binary", true)];
pub(super) const EOF_ACTIONS: &[(&str, EofAction)] =
    &[("error", EofAction::Error), ("eof_code", EofAction::EofCode), ("reset", EofAction::Reset)];
pub(super) const BUFFERINGS: &[(&str, Buffering)] =
    &[("full", Buffering::Full), ("line", Buffering::Line), ("false", Buffering::None)];

builtins! {
    /// (+File, +Mode, -Stream) Opens File to read, write or append.
    iso Det "open" [OpensFile] fn open(m, file, mode, stream) { open_with(m, file, mode, stream, Term::NIL) }

    /// (+File, +Mode, -Stream, +Options) Opens File or pipe(Command), with type/1, alias/1, eof_action/1, encoding/1 and more.
    iso Det "open" [OpensFile] fn open_with(m, file, mode, stream, options) {
        if file.is_var() {
            return Err(m.instantiation_error());
        }
        m.want_atom(mode)?;
        let settings = Settings::parse(m, options)?;
        if !stream.is_var() {
            return Err(m.uninstantiation_error(stream));
        }
        let known = m.choice_of(mode, MODES).filter(|&known| !(m.flags.iso && known == Mode::Update));
        let mode = known.ok_or_else(|| m.domain_error("io_mode", mode))?;
        let id = open_stream(m, file, mode, &settings)?;
        Ok(unify_stream(m, stream, id))
    }

    /// (+Text, -Stream) Opens a stream that reads Text.
    ext Det "open_string" fn open_string(m, text, stream) {
        let text = m.text_of(text)?;
        let id = m.add_stream(Stream::from_text(text))?;
        Ok(unify_stream(m, stream, id))
    }

    /// (-Stream) Opens a stream that discards what is written to it.
    ext Det "open_null_stream" fn open_null_stream(m, stream) {
        let id = m.add_stream(Stream::writing(Device::Writer(Box::new(io::sink()))))?;
        Ok(unify_stream(m, stream, id))
    }

    /// (+Stream) Flushes and closes Stream.
    iso Det "close" fn close(m, stream) { close_with(m, stream, Term::NIL) }

    /// (+Stream, +Options) Closes Stream; force(true) ignores every error.
    iso Det "close" fn close_with(m, stream, options) {
        if stream.is_var() {
            return Err(m.instantiation_error());
        }
        let mut is_forced = false;
        m.for_each_option(options, "close_option", |m, name, value| {
            Ok(if name == "force" { Verdict::store(&mut is_forced, m.boolean_of(value)) } else { Verdict::Unknown })
        })?;
        if let Some(halves) = m.halves_of(stream) {
            let open: Vec<Term> = halves.into_iter().rev().filter(|&half| m.find_stream(half).is_some()).collect();
            let outcomes: Vec<_> = open.into_iter().map(|half| close_with(m, half, options)).collect();
            return outcomes.into_iter().find(Result::is_err).unwrap_or(Ok(true));
        }
        let could_be_stream = stream.as_atom().is_some() || m.is_stream_term(stream);
        match m.want_stream(stream).and_then(|id| m.close_stream(id)) {
            Err(Exception::Error(_) | Exception::Ball(_)) if is_forced && could_be_stream => Ok(true),
            outcome => outcome.map(|()| true),
        }
    }

    /// (?Stream) Stream is the current input.
    iso Det "current_input" [Reads(Streams, 0)] fn current_input(m, stream) { unify_current(m, stream, m.streams.current_input) }

    /// (?Stream) Stream is the current output.
    iso Det "current_output" [Reads(Streams, 0)] fn current_output(m, stream) { unify_current(m, stream, m.streams.current_output) }

    /// (+Stream) Makes Stream the current input.
    iso Det "set_input" [Changes(Streams, 0)] fn set_input(m, stream) {
        m.streams.current_input = m.want_input(Some(stream), Unit::Any)?;
        Ok(true)
    }

    /// (+Stream) Makes Stream the current output.
    iso Det "set_output" [Changes(Streams, 0)] fn set_output(m, stream) {
        m.streams.current_output = m.want_output(Some(stream), Unit::Any)?;
        Ok(true)
    }

    /// () Sends on what is buffered for the current output.
    iso Det "flush_output" fn flush_output(m) {
        let id = m.streams.current_output;
        m.flush_stream(id).map(|()| true)
    }

    /// (+Stream) Sends on what is buffered for Stream.
    iso Det "flush_output" fn flush_output_of(m, stream) {
        let id = m.want_output(Some(stream), Unit::Any)?;
        m.flush_stream(id).map(|()| true)
    }

    /// () Sends on what is buffered for user_output.
    ext Det "ttyflush" fn ttyflush(m) {
        let id = m.streams.user_output();
        m.flush_stream(id).map(|()| true)
    }

    /// (+Source) Makes Source the current input: `user`, a stream, or a file, which is opened once.
    ext Det "see" [Changes(Streams, 0)] fn see(m, source) {
        m.streams.current_input = select(m, source, Mode::Read)?;
        Ok(true)
    }

    /// (+Sink) Makes Sink the current output: `user`, a stream, or a file, which is opened once.
    ext Det "tell" [Changes(Streams, 0), OpensFile] fn tell(m, sink) {
        m.streams.current_output = select(m, sink, Mode::Write)?;
        Ok(true)
    }

    /// (+File) As tell/1, but writing goes on at the end of File.
    ext Det "append" [Changes(Streams, 0), OpensFile] fn append(m, sink) {
        m.streams.current_output = select(m, sink, Mode::Append)?;
        Ok(true)
    }

    /// (?Source) Source is the current input, as see/1 takes it.
    ext Det "seeing" [Reads(Streams, 0)] fn seeing(m, source) { Ok(unify_selected(m, source, m.streams.current_input)) }

    /// (?Sink) Sink is the current output, as tell/1 takes it.
    ext Det "telling" [Reads(Streams, 0)] fn telling(m, sink) { Ok(unify_selected(m, sink, m.streams.current_output)) }

    /// () Closes the current input.
    ext Det "seen" [Changes(Streams, 0)] fn seen(m) {
        let id = m.streams.current_input;
        m.close_stream(id).map(|()| true)
    }

    /// () Closes the current output.
    ext Det "told" [Changes(Streams, 0)] fn told(m) {
        let id = m.streams.current_output;
        m.close_stream(id).map(|()| true)
    }

    /// (+Prompt) Shows Prompt, in place of the usual one, before the next line is read from a terminal.
    ext Det "prompt1" [Touches(Outside::Process)] fn prompt1(m, prompt) {
        m.streams.next_prompt = Some(m.text_of(prompt)?);
        Ok(true)
    }

    /// (-Old, +New) Replaces the prompt that is shown before a line is read from a terminal.
    ext Det "prompt" [Touches(Outside::Process)] fn prompt(m, old, new) {
        let earlier = m.streams.prompt.clone();
        if !m.unify_atom(old, &earlier) {
            return Ok(false);
        }
        m.streams.prompt = m.text_of(new)?.into();
        Ok(true)
    }

    /// (+Sink, -Previous, -Stream) Makes a new memory stream the current output, in place of Previous.
    lib Det "$begin_capture" fn begin_capture(m, sink, previous, stream) {
        m.on_behalf_of("with_output_to", 2, |m| Sink::want(m, sink))?;
        let mut output = Output::new(Device::Memory, Encoding::Utf8);
        output.capacity = m.max_text_bytes();
        let memory = m.add_stream(Stream::new(Port::Output(output), Mode::Write))?;
        let replaced = std::mem::replace(&mut m.streams.current_output, memory);
        Ok(unify_stream(m, previous, replaced) && unify_stream(m, stream, memory))
    }

    /// (+Previous, +Stream, +Sink) Closes the memory stream, goes back to Previous, and unless Sink is [], gives it the text.
    lib Det "$end_capture" [FillsSink(2)] fn end_capture(m, previous, stream, sink) {
        m.streams.current_output = m.find_stream(previous).unwrap_or(m.streams.user_output());
        m.with_buffer(|m, text| {
            if let Some(id) = m.find_stream(stream) {
                text.push_str(&String::from_utf8_lossy(m.streams.output(id).map_or(&[], |output| output.buffered())));
                m.close_stream(id)?;
            }
            if sink.is_nil() { Ok(true) } else { Sink::want(m, sink)?.deliver(m, text) }
        })
    }
}

pub(crate) fn unify_stream(m: &mut Machine, target: Term, id: StreamId) -> bool {
    let term = m.stream_term(id);
    m.unify(target, term)
}

fn unify_current(m: &mut Machine, target: Term, id: StreamId) -> Result<bool> {
    match m.find_stream(target) {
        _ if target.is_var() => Ok(unify_stream(m, target, id)),
        Some(given) if !m.flags.iso || m.is_stream_term(target) => Ok(given == id),
        None if !m.flags.iso && (target.as_atom().is_some() || m.is_stream_term(target)) => {
            Err(m.existence_error("stream", target))
        }
        _ => Err(m.domain_error("stream", target)),
    }
}

fn unify_selected(m: &mut Machine, target: Term, id: StreamId) -> bool {
    if id == m.streams.user_input() || id == m.streams.user_output() {
        return m.unify_atom(target, "user");
    }
    match m.streams.get(id).edinburgh_name.clone() {
        Some(name) => m.unify_atom(target, &name),
        None => unify_stream(m, target, id),
    }
}

/// The stream that `see/1`, `tell/1` or `append/1` means by `name`.
fn select(m: &mut Machine, name: Term, mode: Mode) -> Result<StreamId> {
    if m.name_of(name) == Some("user") {
        return Ok(if mode == Mode::Read { m.streams.user_input() } else { m.streams.user_output() });
    }
    if name.is_var() || m.is_stream_term(name) || m.find_stream(name).is_some() {
        return if mode == Mode::Read { m.want_input(Some(name), Unit::Any) } else { m.want_output(Some(name), Unit::Any) };
    }
    let text = m.try_text(name).map(|text| text.as_str(&m.program.atoms).to_owned());
    let earlier = m.streams.ids().into_iter().find(|&id| {
        let stream = m.streams.get(id);
        text.is_some() && stream.edinburgh_name == text && (stream.mode == Mode::Read) == (mode == Mode::Read)
    });
    let id = earlier.map_or_else(|| open_stream(m, name, mode, &Settings::default()), Ok)?;
    m.streams.get(id).edinburgh_name = text;
    Ok(id)
}

/// The options of `open/4`.
#[derive(Default)]
struct Settings {
    is_binary: bool,
    aliases: Vec<String>,
    eof_action: Option<EofAction>,
    reposition: Option<bool>,
    encoding: Option<Encoding>,
    byte_order_mark: Option<bool>,
    buffering: Option<Buffering>,
    /// Whether the lock, if there is to be one, is exclusive.
    lock: Option<bool>,
    is_impatient: bool,
}

const LOCKS: &[(&str, Option<bool>)] =
    &[("none", None), ("read", Some(false)), ("shared", Some(false)), ("write", Some(true)), ("exclusive", Some(true))];

impl Settings {
    fn parse(m: &mut Machine, options: Term) -> Result<Settings> {
        let mut settings = Settings::default();
        m.for_each_option(options, "stream_option", |m, name, value| {
            Ok(match name {
                "type" => Verdict::store(&mut settings.is_binary, m.choice_of(value, TYPES)),
                "alias" => m.name_of(value).map_or(Verdict::BadValue, |alias| {
                    settings.aliases.push(alias.to_owned());
                    Verdict::Taken
                }),
                "eof_action" => Verdict::store(&mut settings.eof_action, m.choice_of(value, EOF_ACTIONS).map(Some)),
                "reposition" => Verdict::store(&mut settings.reposition, m.boolean_of(value).map(Some)),
                "encoding" => Verdict::store(&mut settings.encoding, m.name_of(value).and_then(Encoding::named).map(Some)),
                "bom" => Verdict::store(&mut settings.byte_order_mark, m.boolean_of(value).map(Some)),
                "buffer" => Verdict::store(&mut settings.buffering, m.choice_of(value, BUFFERINGS).map(Some)),
                "lock" if !m.flags.iso => Verdict::store(&mut settings.lock, m.choice_of(value, LOCKS)),
                "wait" if !m.flags.iso => Verdict::store(&mut settings.is_impatient, m.boolean_of(value).map(|waits| !waits)),
                "newline" => Verdict::only_if(m.name_of(value) == Some("posix")),
                "locale" => Verdict::only_if(matches!(m.name_of(value), Some("default" | "current"))),
                "create" => {
                    let is_usual = |item| matches!(m.name_of(item), Some("default"));
                    Verdict::only_if(value.as_cons().is_some_and(|(first, rest)| is_usual(first) && rest.is_nil()))
                }
                _ => Verdict::Unknown,
            })
        })?;
        Ok(settings)
    }

    fn encoding(&self, m: &Machine) -> Encoding {
        let default = match m.flags.get("encoding") {
            _ if self.is_binary => return Encoding::Octet,
            Some(FlagValue::Atom(name)) => Encoding::named(&name),
            _ => None,
        };
        self.encoding.or(default).unwrap_or(Encoding::Utf8)
    }
}

fn open_stream(m: &mut Machine, source: Term, mode: Mode, settings: &Settings) -> Result<StreamId> {
    let command = m.program.atoms.lookup("pipe").and_then(|pipe| source.args_of::<1>(pipe)).filter(|_| !m.flags.iso);
    let is_name = source.as_atom().is_some() || !m.flags.iso && m.try_text(source).is_some();
    if command.is_none() && !is_name {
        return Err(m.domain_error("source_sink", source));
    }
    if let Some(alias) = settings.aliases.iter().find(|alias| m.streams.with_alias(alias).is_some()) {
        let alias = m.atom(alias);
        let culprit = m.compound("alias", &[alias]);
        return Err(m.permission_error("open", "source_sink", culprit));
    }
    let resource = m.try_text(source).map(|name| name.as_str(&m.program.atoms).to_owned());
    let resource = resource.filter(|_| mode == Mode::Read).and_then(|name| Some((m.resource(&name)?, name)));
    let (device, file_name) = match (command, resource) {
        (Some([command]), _) => (open_pipe(m, command, mode)?, None),
        (_, Some((resource, name))) => {
            m.hold_more(resource.size);
            (Ok(Device::Bytes(io::Cursor::new(m.resource_bytes(resource)))), Some(name))
        }
        _ => {
            m.touch(if mode == Mode::Read { Outside::FileContents } else { Outside::Changes }, source)?;
            let name = m.want_path(source)?;
            let file = open_file(&name, mode);
            let file = file.and_then(|file| settings.lock.map_or(Ok(()), |lock| lock_file(&file, lock, settings)).map(|()| file));
            if file.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock) {
                return Err(m.permission_error("lock", "source_sink", source));
            }
            (file.map(Device::File), Some(name))
        }
    };
    let stream = device.and_then(|device| new_stream(m, device, mode, settings));
    let stream = stream.map_err(|error| m.file_error("open", "source_sink", source, &error))?;
    if settings.reposition == Some(true) && !stream.can_reposition {
        let culprit = m.atom("true");
        let culprit = m.compound("reposition", &[culprit]);
        return Err(m.permission_error("open", "source_sink", culprit));
    }
    let id = m.add_stream(Stream { file_name, ..stream })?;
    settings.aliases.iter().for_each(|alias| m.streams.set_alias(id, alias));
    Ok(id)
}

fn open_file(name: &str, mode: Mode) -> io::Result<std::fs::File> {
    let mut options = OpenOptions::new();
    match mode {
        Mode::Read => options.read(true),
        Mode::Write | Mode::Update => options.write(true).create(true).truncate(mode == Mode::Write),
        Mode::Append => options.append(true).create(true),
    };
    options.open(name).and_then(crate::io::descriptors::above_standard)
}

fn lock_file(file: &std::fs::File, is_exclusive: bool, settings: &Settings) -> io::Result<()> {
    match (is_exclusive, settings.is_impatient) {
        (true, false) => file.lock(),
        (false, false) => file.lock_shared(),
        (true, true) => Ok(file.try_lock()?),
        (false, true) => Ok(file.try_lock_shared()?),
    }
}

fn open_pipe(m: &mut Machine, command: Term, mode: Mode) -> Result<io::Result<Device>> {
    let line = m.text_of(command)?;
    m.touch(plc_ir::effects::Outside::Changes, command)?;
    let mut command = m.shell_command(&line)?;
    let piped = if mode == Mode::Read { command.stdout(Stdio::piped()) } else { command.stdin(Stdio::piped()) };
    Ok(piped.spawn().and_then(Device::pipe))
}

fn new_stream(m: &Machine, device: Device, mode: Mode, settings: &Settings) -> io::Result<Stream> {
    let file_type = device.file().map(|file| file.metadata()).transpose()?.map(|metadata| metadata.file_type());
    if file_type.is_some_and(|file_type| file_type.is_dir()) {
        return Err(io::Error::from_raw_os_error(libc::EISDIR));
    }
    let is_regular = matches!(device, Device::Bytes(_)) || file_type.is_some_and(|file_type| file_type.is_file());
    let encoding = settings.encoding(m);
    // Looking for a mark would block on a terminal or a pipe, so there it waits for the first read.
    let expects_mark = mode == Mode::Read && is_regular && !encoding.byte_order_mark().is_empty();
    let mut has_byte_order_mark = !settings.is_binary && settings.byte_order_mark.unwrap_or(expects_mark);
    let port = if mode == Mode::Read {
        let default_action = if m.flags.iso { EofAction::Error } else { EofAction::EofCode };
        let mut input = Input::new(device, encoding, settings.eof_action.unwrap_or(default_action));
        has_byte_order_mark = has_byte_order_mark && Reader::new(&mut input).detect_byte_order_mark()?;
        Port::Input(if is_regular || settings.byte_order_mark.is_some() { input } else { input.awaiting_mark() })
    } else {
        let end = device.file().filter(|_| is_regular && mode == Mode::Append).map(|mut file| file.seek(SeekFrom::End(0)));
        let mut output = Output::new(device, encoding);
        if has_byte_order_mark && end.transpose()?.unwrap_or(0) == 0 {
            output.push_byte_order_mark();
        }
        settings.buffering.into_iter().for_each(|buffering| output.set_buffering(buffering));
        Port::Output(output)
    };
    let can_reposition = is_regular && mode != Mode::Append && settings.reposition != Some(false);
    Ok(Stream { is_binary: settings.is_binary, can_reposition, has_byte_order_mark, ..Stream::new(port, mode) })
}
