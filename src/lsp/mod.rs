//! `plc lsp`: the language server. This file is its loop.
//!
//! Messages are handled in order. Nothing is analysed ahead of need: whatever lacks a current
//! index names the program that it wants, and is tried again when a worker has brought that.

mod analysis;
mod answers;
mod diagnostics;
mod handshake;
mod index;
mod notifications;
mod positions;
mod programs;
mod uris;
mod worker;
mod workspace;

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Request, Response};
use lsp_types::notification::{Cancel, DidChangeTextDocument, Exit, Notification};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use serde_json::Value;

use crate::arguments::Lsp;
use crate::report::{Result, failure};
use answers::Unanswered;
use index::Index;
use programs::{Programs, Wanted};
use workspace::Workspace;

/// Diagnostics wait for a pause in the typing.
const PAUSE: Duration = Duration::from_millis(100);
/// For so long may a request hold up a later change of the text.
const PATIENCE: Duration = Duration::from_secs(5);

enum Event {
    Message(Message),
    /// From the worker with this number.
    Analysed(u64, Option<Index>),
    InputEnded,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

struct Server {
    options: Lsp,
    phase: Phase,
    client: handshake::Client,
    workspace: Workspace,
    programs: Programs,
    published: diagnostics::Published,
    reference: answers::Reference,
    events: Sender<Event>,
    /// The messages that have not been handled, each with the time at which it came.
    queue: VecDeque<(Message, Instant)>,
    last_change: Option<Instant>,
}

pub(crate) fn serve(options: Lsp) -> Result<i32> {
    if options.worker {
        return worker::work(&options);
    }
    crate::load::swi_home(&options.settings)?;
    let (events, received) = mpsc::channel();
    let from_editor = events.clone();
    thread::spawn(move || read_messages(&from_editor));
    let mut server = Server {
        options,
        phase: Phase::Starting,
        client: Default::default(),
        workspace: Workspace::default(),
        programs: Programs::default(),
        published: Default::default(),
        reference: answers::Reference::new()?,
        events,
        queue: VecDeque::new(),
        last_change: None,
    };
    let mut has_ended = false;
    loop {
        if server.handle_queue()? || has_ended && server.queue.is_empty() {
            return Ok(i32::from(server.phase != Phase::ShutDown));
        }
        // While a request waits, time alone may let it be answered, or given up.
        let is_timed = server.refresh()? || !server.queue.is_empty();
        let first = if is_timed { received.recv_timeout(PAUSE).ok() } else { received.recv().ok() };
        for event in first.into_iter().chain(received.try_iter()) {
            match event {
                Event::Message(message) => server.receive(message)?,
                Event::Analysed(number, index) => {
                    server.programs.finish(number, index, server.options.time_limit, &mut server.workspace);
                }
                Event::InputEnded => has_ended = true,
            }
        }
    }
}

fn read_messages(events: &Sender<Event>) {
    let mut input = io::stdin().lock();
    loop {
        match Message::read(&mut input) {
            Ok(Some(message)) => _ = events.send(Event::Message(message)),
            Err(error) if error.kind() == ErrorKind::InvalidData => eprintln!("warning: {error}"),
            Ok(None) | Err(_) => break,
        }
    }
    _ = events.send(Event::InputEnded);
}

fn send(message: impl Into<Message>) -> Result<()> {
    message
        .into()
        .write(&mut io::stdout().lock())
        .map_err(|error| failure("lsp", format!("cannot write: {error}")))
}

fn refuse(request: Request, code: ErrorCode, message: &str) -> Result<()> {
    send(Response::new_err(request.id, code as i32, message.to_owned()))
}

impl Server {
    fn receive(&mut self, message: Message) -> Result<()> {
        self.workspace.forget_findings();
        match message {
            Message::Notification(note) if note.method == Cancel::METHOD => {
                let id = serde_json::from_value(note.params["id"].clone()).ok();
                let is_meant = |(message, _): &(Message, _)| matches!(message, Message::Request(request) if Some(&request.id) == id.as_ref());
                match self.queue.iter().position(is_meant).and_then(|at| self.queue.remove(at)) {
                    Some((Message::Request(request), _)) => {
                        refuse(request, ErrorCode::RequestCanceled, "cancelled")
                    }
                    _ => Ok(()),
                }
            }
            message => {
                self.queue.push_back((message, Instant::now()));
                Ok(())
            }
        }
    }

    /// Goes on until a request has to wait. Says whether the server is to exit.
    fn handle_queue(&mut self) -> Result<bool> {
        while let Some((message, since)) = self.queue.pop_front() {
            match message {
                Message::Notification(note) if note.method == Exit::METHOD => return Ok(true),
                Message::Notification(note) if self.phase == Phase::Running => self.heed(note),
                Message::Request(request) => {
                    if let Some(request) = self.respond(request, since)? {
                        self.queue.push_front((request.into(), since));
                        return Ok(false);
                    }
                }
                _ => {}
            }
            self.programs.tidy(&self.workspace);
        }
        Ok(false)
    }

    /// Gives the request back if it has to wait.
    fn respond(&mut self, request: Request, since: Instant) -> Result<Option<Request>> {
        let outcome = match (self.phase, request.method.as_str()) {
            (Phase::Starting, Initialize::METHOD) => self.initialize(&request),
            (Phase::Starting, _) => {
                Err(Unanswered::Refused(ErrorCode::ServerNotInitialized, "not initialized".into()))
            }
            (Phase::ShutDown, _) | (_, Initialize::METHOD) => {
                Err(Unanswered::Refused(ErrorCode::InvalidRequest, "not allowed at this point".into()))
            }
            (_, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ => self.answer(&request, since.elapsed()),
        };
        match outcome {
            Ok(value) => {
                // The editor hears of the problems in a text before it gets answers about it.
                self.publish()?;
                send(Response::new_ok(request.id, value))?;
            }
            Err(Unanswered::Refused(code, message)) => refuse(request, code, &message)?,
            Err(Unanswered::Waits(_)) if self.holds_up_change() => {
                refuse(request, ErrorCode::ContentModified, "the text has changed")?;
            }
            Err(Unanswered::Waits(Wanted(roots))) => {
                if !(self.programs.is_busy(&mut self.workspace) && self.programs.is_working_on(&roots)) {
                    self.analyse(roots);
                }
                return Ok(Some(request));
            }
        }
        Ok(None)
    }

    fn holds_up_change(&self) -> bool {
        self.queue.iter().any(|(message, since)| {
            matches!(message, Message::Notification(note) if note.method == DidChangeTextDocument::METHOD)
                && since.elapsed() > PATIENCE
        })
    }

    fn analyse(&mut self, roots: programs::Roots) -> bool {
        let events = self.events.clone();
        let done = move |number, index| _ = events.send(Event::Analysed(number, index));
        self.programs.start(roots, &mut self.workspace, done)
    }

    /// Brings the diagnostics up to date, as far as can be done now. Says whether to come back after a pause.
    fn refresh(&mut self) -> Result<bool> {
        let Some(Wanted(roots)) = self.publish()? else { return Ok(false) };
        if self.programs.is_busy(&mut self.workspace) || !self.queue.is_empty() {
            return Ok(false);
        }
        Ok(self.last_change.is_some_and(|time| time.elapsed() < PAUSE) || !self.analyse(roots))
    }
}
