//! Where formatted text goes: a stream, or a term such as `atom(A)`.

use plc_ir::Term;

use crate::core::Notice;
use crate::core::error::Result;
use crate::core::text::TextKind;
use crate::io::Io;
use crate::io::streams::{StreamId, Unit};

#[derive(Clone, Copy)]
pub(crate) enum Sink {
    Stream(StreamId),
    Term { kind: TextKind, target: Term, tail: Term },
}

impl Sink {
    #[inline]
    pub(crate) fn want(m: &mut Io, sink: Term) -> Result<Sink> {
        let Some(compound) = sink.as_compound().filter(|_| !m.is_stream_term(sink)) else {
            return m.want_output(Some(sink), Unit::Character).map(Sink::Stream);
        };
        let kind = match (m.program.atoms.name(compound.name()), compound.arity()) {
            ("atom", 1) => TextKind::Atom,
            ("string", 1) => TextKind::String,
            ("codes", 1 | 2) => TextKind::Codes,
            ("chars", 1 | 2) => TextKind::Chars,
            _ => return Err(m.type_error("output", sink)),
        };
        Ok(Sink::Term { kind, target: compound.arg(0), tail: compound.args().nth(1).unwrap_or(Term::NIL) })
    }

    /// The column in which the text will start.
    pub(crate) fn column(self, m: &mut Io) -> u64 {
        let Sink::Stream(id) = self else { return 0 };
        if id.is_standard() {
            m.notify(Notice::ReadColumn);
        }
        m.streams.get(id).position().column
    }

    #[inline]
    pub(crate) fn deliver(self, m: &mut Io, text: &str) -> Result<bool> {
        let (target, made) = match self {
            Sink::Stream(id) => return m.put_text(id, text).map(|()| true),
            Sink::Term { kind: kind @ (TextKind::Atom | TextKind::String), target, .. } => {
                (target, m.make_text(kind, text))
            }
            Sink::Term { kind, target, tail } => (target, m.make_text_list(kind, text, tail)),
        };
        Ok(m.unify(target, made))
    }
}
