//! Where formatted text goes: a stream, or a term such as `atom(A)`.

use plc_ir::Term;

use crate::error::Result;
use crate::machine::Machine;
use crate::streams::{StreamId, Unit};
use crate::text::TextKind;

#[derive(Clone, Copy)]
pub enum Sink {
    Stream(StreamId),
    Term { kind: TextKind, target: Term, tail: Term },
}

impl Sink {
    #[inline]
    pub fn want(m: &mut Machine, sink: Term) -> Result<Sink> {
        let Some(compound) = sink.as_compound().filter(|_| !m.is_stream_term(sink)) else {
            return m.want_output(Some(sink), Unit::Character).map(Sink::Stream);
        };
        let kind = match (m.atoms.name(compound.name()), compound.arity()) {
            ("atom", 1) => TextKind::Atom,
            ("string", 1) => TextKind::String,
            ("codes", 1 | 2) => TextKind::Codes,
            ("chars", 1 | 2) => TextKind::Chars,
            _ => return Err(m.type_error("output", sink)),
        };
        Ok(Sink::Term { kind, target: compound.arg(0), tail: compound.args().nth(1).unwrap_or(Term::NIL) })
    }

    /// The column in which the text will start.
    pub fn column(self, m: &mut Machine) -> u64 {
        let Sink::Stream(id) = self else { return 0 };
        if id.is_standard() && m.loader.is_compiling() {
            m.look_at_column_ahead();
        }
        m.streams.get(id).position().column
    }

    #[inline]
    pub fn deliver(self, m: &mut Machine, text: &str) -> Result<bool> {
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
