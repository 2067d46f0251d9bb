//! The reader and the writer, with the engine's operators and flags.

use plc_frontend::read::{self, ReadTerm, Reader, SyntaxError};
use plc_frontend::write::{WriteOptions, write_term};
use plc_ir::{Term, View, atom, functor};

use super::Syntax;
use crate::core::Core;
use crate::core::Notice;
use crate::core::error::{Exception, Result};
use crate::core::terms::try_for_each_subterm;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// As `write/1`.
    Plain,
    /// As `writeq/1`.
    Quoted,
    /// As `write_canonical/1`.
    Canonical,
    /// Quoted and abbreviated, for a message.
    Brief,
}

impl Core {
    /// `options`, in the engine's dialect.
    #[inline]
    pub(crate) fn write_options(&self, options: WriteOptions) -> WriteOptions {
        let (variable_base, max_bytes) = (self.heap.base() as usize, self.max_passing_bytes());
        let natural_rationals = self.flags.syntax.natural_rationals;
        WriteOptions { iso: self.flags.iso, natural_rationals, variable_base, max_bytes, ..options }
    }

    #[inline]
    pub(crate) fn push_term(&self, term: Term, style: Style, out: &mut String) {
        let options = match style {
            Style::Plain => WriteOptions::plain(),
            Style::Quoted => WriteOptions::quoted(),
            Style::Canonical => WriteOptions::canonical(),
            Style::Brief => WriteOptions { max_depth: 12, max_nodes: 1000, ..WriteOptions::quoted() },
        };
        write_term(out, term, &self.program.atoms, &self.program.ops, &self.write_options(options));
    }

    /// Whether `print/1` is `writeq/1`.
    pub(crate) fn prints_plainly(&mut self) -> bool {
        !self.flags.has_print_options && !self.has_portray()
    }

    pub(crate) fn has_portray(&mut self) -> bool {
        let (module, hook) = (atom!("user"), functor!("portray", 1));
        self.notify(Notice::SoughtHook(module, hook));
        self.program.store.find(module, hook, None).is_some()
    }

    pub(crate) fn term_text(&self, term: Term, style: Style) -> String {
        let mut text = String::new();
        self.push_term(term, style, &mut text);
        text
    }

    /// The text of `write_canonical/1`, which outside strict mode names variables `A`, `B` and `_`.
    pub(crate) fn push_canonical(&mut self, term: Term, widest_encoded: char, out: &mut String) {
        let mut options = WriteOptions {
            widest_encoded,
            unicode_escapes: false,
            ..self.write_options(WriteOptions::canonical())
        };
        if !self.flags.iso {
            options.widest_bare = '\u{ff}';
            let mut counts = rustc_hash::FxHashMap::<Term, usize>::default();
            _ = try_for_each_subterm::<()>(term, |subterm| {
                if let View::Var(variable) = subterm.view() {
                    *counts.entry(variable).or_default() += 1;
                }
                std::ops::ControlFlow::Continue(())
            });
            let mut names =
                (0..).map(|number: usize| match (char::from(b'A' + (number % 26) as u8), number / 26) {
                    (letter, 0) => letter.to_string(),
                    (letter, round) => format!("{letter}{round}"),
                });
            for variable in crate::core::terms::variables(term) {
                let name = (counts.get(&variable) != Some(&1)).then(|| names.next()).flatten();
                options
                    .variable_names
                    .push((variable, self.program.atoms.intern(name.as_deref().unwrap_or("_"))));
            }
        }
        write_term(out, term, &self.program.atoms, &self.program.ops, &options);
    }

    /// The number that `text` spells, perhaps after layout.
    #[inline]
    pub(crate) fn want_number_text(&mut self, text: &str) -> Result<Term> {
        if let Some(small) = plain_integer(text).filter(|_| !text.starts_with('+')) {
            return Ok(small);
        }
        read::parse_number(text, &mut self.heap, &mut self.program.atoms, self.flags.iso)
            .map_err(|error| self.error("syntax_error", &[error.kind.name()], &[]))
    }

    /// The number that `text` spells, with nothing before it.
    #[inline]
    pub(crate) fn exact_number(&mut self, text: &str) -> Option<Term> {
        plain_integer(text).or_else(|| {
            let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
            unsigned.starts_with(|first: char| first.is_ascii_digit()).then_some(())?;
            read::parse_number(text, &mut self.heap, &mut self.program.atoms, self.flags.iso).ok()
        })
    }

    /// The first term of `text`, or `None` if it holds none. `syntax` replaces that of `user`.
    pub(crate) fn parse_text(&mut self, text: &str, syntax: Option<&Syntax>) -> Result<Option<ReadTerm>> {
        self.parse_text_by(Reader::new(text, 0), text, syntax)
    }

    /// The same, with a reader of `text` that the caller has set up.
    pub(crate) fn parse_text_by(
        &mut self,
        reader: Reader,
        text: &str,
        syntax: Option<&Syntax>,
    ) -> Result<Option<ReadTerm>> {
        let (ops, flags) =
            syntax.map_or((&self.program.ops, &self.flags.syntax), |syntax| (&syntax.ops, &syntax.flags));
        reader.needing_no_full_stop().read(&mut self.heap, &mut self.program.atoms, ops, flags).map_err(
            |error| {
                let before = text.char_indices().take_while(|entry| entry.0 < error.span.start).count();
                let place = [self.heap.string(text), Term::small(before as i64)];
                let place = self.compound("string", &place);
                self.syntax_error(&error, place)
            },
        )
    }

    pub(crate) fn syntax_error(&mut self, error: &SyntaxError, place: Term) -> Exception {
        let cause = self.atom(error.kind.name());
        let formal = self.compound("syntax_error", &[cause]);
        Exception::Ball(self.compound("error", &[formal, place]))
    }
}

/// The common case of a short decimal integer, without the lexer.
#[inline]
fn plain_integer(text: &str) -> Option<Term> {
    Term::try_small(text.parse().ok()?)
}
