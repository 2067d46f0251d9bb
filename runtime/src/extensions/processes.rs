//! Other programs as child processes, for `library(process)`. No shell is involved.

use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use plc_ir::{Term, View, atom};
use rustc_hash::FxHashMap;

use crate::core::error::{Exception, Result};
use crate::core::memory::Holder;
use crate::execution::Resident;
use crate::execution::builtin::builtins;
use crate::io::descriptors::above_standard;
use crate::io::streams::{
    Awaited, Device, Encoding, EofAction, Input, Mode, Output, Port, Stream, os_message,
};
use crate::machine::Machine;

pub(super) fn set_up(_: &mut Machine) {}

/// Waiting looks at the child this often at the least, and at the engine's limits in between.
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// Those that have not been waited for.
#[derive(Default)]
struct Children(FxHashMap<i64, Child>);

impl Resident for Children {}
impl Holder for Children {}

builtins! {
    /// (+Program, +Arguments, +Setting, +Streams, +Keep, -Pid) Starts Program.
    ///
    /// Setting is setting(Directory, Inherits, Variables, Detached). Each of the three Streams is `std`,
    /// `null`, stream(Stream), pipe(Stream) or, for errors, `output`. Without Keep, closing the last pipe waits.
    lib Det "$start_process" [Touches(Outside::Changes)] fn start(m, program, arguments, setting, streams, keeps, pid) {
        let name = m.text_of(program)?;
        let mut command = m.command(&name)?;
        for argument in m.want_list(arguments)? {
            command.arg(m.text_of(argument)?);
        }
        configure(m, &mut command, setting)?;
        let ends = connect(m, &mut command, streams)?;
        // The child may read what was written. A failure shows again at the next flush.
        _ = m.flush_all();
        let child = command.spawn().map_err(|error| m.file_error("execute", "source_sink", program, &error))?;
        drop(command);
        let number = i64::from(child.id());
        let mut awaited = None;
        if m.boolean_of(keeps) == Some(true) {
            m.resident::<Children>().0.0.insert(number, child);
        } else {
            awaited = Some(Arc::new(Awaited { child, checked_program: Some(name) }));
        }
        for (target, mode, file) in ends {
            let device = match &awaited {
                Some(awaited) => Device::Pipe(file, awaited.clone()),
                None => Device::File(file),
            };
            let port = match mode {
                Mode::Read => Port::Input(Input::new(device, Encoding::Utf8, EofAction::EofCode)),
                _ => Port::Output(Output::new(device, Encoding::Utf8)),
            };
            let id = m.add_stream(Stream::new(port, mode))?;
            let stream = m.stream_term(id);
            if !m.unify(target, stream) {
                return Ok(false);
            }
        }
        Ok(m.unify(pid, Term::small(number)))
    }

    /// (+Pid, +Seconds, -Status) Status is exit(Code), killed(Signal), or `timeout` after Seconds, a float.
    lib Det "$await_process" [Touches(Outside::Changes)] fn wait(m, pid, seconds, status) {
        let number = m.want_int(pid)?;
        let View::Float(seconds) = seconds.view() else { return Err(m.expected("float", seconds)) };
        let started = Instant::now();
        let outcome = loop {
            let children = &mut m.resident::<Children>().0.0;
            let Some(child) = children.get_mut(&number) else { return Err(system_error(m, "No child processes")) };
            match child.try_wait() {
                Ok(Some(ended)) => {
                    children.remove(&number);
                    break m.exit_status(ended);
                }
                Ok(None) if started.elapsed().as_secs_f64() >= seconds => break m.atom("timeout"),
                Ok(None) => std::thread::sleep((started.elapsed() / 8).min(LONGEST_PAUSE)),
                Err(error) => return Err(system_error(m, &os_message(&error))),
            }
            m.heed_limits()?;
        };
        Ok(m.unify(status, outcome))
    }

    /// (+Pid, +Signal) Sends the signal with this number to a process, or to the group -Pid.
    lib Det "$signal_process" [Touches(Outside::Changes)] fn signal(m, pid, signal) {
        // 0 and -1 would reach whole sets of processes that the program never named.
        let target = i32::try_from(m.want_int(pid)?).ok().filter(|number| !matches!(number, 0 | -1));
        let target = target.ok_or_else(|| m.domain_error("process_handle", pid))?;
        let number = i32::try_from(m.want_int(signal)?).unwrap_or(-1);
        // SAFETY: `kill` takes only numbers.
        if unsafe { libc::kill(target, number) } == 0 {
            return Ok(true);
        }
        Err(match io::Error::last_os_error().raw_os_error() {
            Some(libc::ESRCH) => m.existence_error("process", pid),
            Some(libc::EINVAL) => m.domain_error("signal", signal),
            _ => m.permission_error("kill", "process", pid),
        })
    }
}

fn configure(m: &mut Machine, command: &mut Command, setting: Term) -> Result<()> {
    let name = m.program.atoms.lookup("setting");
    let parts = name.and_then(|name| setting.args_of(name));
    let [directory, inherits, variables, is_detached] =
        parts.ok_or_else(|| m.expected("setting", setting))?;
    command.current_dir(m.text_of(directory.deref())?);
    if m.boolean_of(inherits.deref()) == Some(false) {
        command.env_clear();
    }
    for variable in m.want_list(variables)? {
        let [name, value] =
            variable.args_of(atom!("=")).ok_or_else(|| m.expected("env_variable", variable))?;
        command.env(m.text_of(name.deref())?, m.text_of(value.deref())?);
    }
    if m.boolean_of(is_detached.deref()) == Some(true) {
        // SAFETY: `setsid` is safe to call between `fork` and `exec`.
        unsafe {
            command.pre_exec(|| if libc::setsid() < 0 { Err(io::Error::last_os_error()) } else { Ok(()) })
        };
    }
    Ok(())
}

/// Gives the command its standard descriptors, and returns the near end of each pipe with its variable.
fn connect(m: &mut Machine, command: &mut Command, streams: Term) -> Result<Vec<(Term, Mode, File)>> {
    let (mut ends, mut far_ends) = (Vec::new(), Vec::<Option<File>>::new());
    for stream in m.want_list(streams)? {
        let given = m.want_callable(stream)?;
        let (kind, argument) = (m.program.atoms.name(given.functor().name()).to_owned(), given.args().next());
        let far_end = match (kind.as_str(), argument.map(Term::deref)) {
            ("null", None) => Some(File::options().read(true).write(true).open("/dev/null")),
            ("output", None) => far_ends.last().and_then(Option::as_ref).map(File::try_clone),
            ("stream", Some(own)) => {
                let id = m.want_stream(own)?;
                let file = m.streams.get(id).device().file().map(File::try_clone);
                Some(file.ok_or_else(|| m.domain_error("file_stream", own))?)
            }
            ("pipe", Some(target)) => Some(pipe().map(|(reader, writer)| {
                let (mode, near, far) = if far_ends.is_empty() {
                    (Mode::Write, writer, reader)
                } else {
                    (Mode::Read, reader, writer)
                };
                ends.push((target, mode, near));
                far
            })),
            _ => None,
        };
        far_ends.push(far_end.transpose().map_err(|error| m.file_error("create", "pipe", stream, &error))?);
    }
    let mut far_ends = far_ends.into_iter();
    let mut next = || far_ends.next().flatten().map_or_else(Stdio::inherit, Stdio::from);
    command.stdin(next()).stdout(next()).stderr(next());
    Ok(ends)
}

fn pipe() -> io::Result<(File, File)> {
    let (reader, writer) = io::pipe()?;
    Ok((above_standard(OwnedFd::from(reader).into())?, above_standard(OwnedFd::from(writer).into())?))
}

fn system_error(m: &mut Machine, cause: &str) -> Exception {
    let error = m.error("system_error", &[], &[]);
    m.explained(error, cause)
}
