//! Which reader a file gets.

use plc_frontend::read::{ReadResult, Reader};
use plc_frontend::syntax::Span;
use plc_ir::{Atom, Functor};

use super::vpi::VpiReader;
use crate::machine::Machine;

/// Reads the clauses and directives of a text.
pub(super) trait TermReader {
    fn next_term(&mut self, machine: &mut Machine) -> ReadResult;

    /// How many bytes lie before the next term.
    fn position(&self) -> usize;

    /// Makes the next term start at a byte offset.
    fn resume_at(&mut self, offset: usize);

    /// Reads the next term only to list the goals that it may hold, each with its place.
    fn occurrences(self: Box<Self>, machine: &mut Machine, module: Atom) -> Vec<(Functor, Span)>;
}

pub(super) struct Syntax {
    /// The file endings, in the order in which they are tried on a name that has none.
    pub endings: &'static [&'static str],
    open: for<'a> fn(&'a str) -> Box<dyn TermReader + 'a>,
}

/// The first is also the syntax of any other ending.
pub(super) const SYNTAXES: &[Syntax] = &[
    Syntax {
        endings: &["pl", "prolog", "pro"],
        open: |text| Box::new(Reader::new(text, 0).dropping_empty_brackets()),
    },
    Syntax { endings: &["hc"], open: |text| Box::new(VpiReader::new(text)) },
];

pub(super) fn open<'a>(file_name: &str, text: &'a str) -> Box<dyn TermReader + 'a> {
    let ending = file_name.rsplit_once('.').map_or("", |(_, ending)| ending);
    let syntax = SYNTAXES
        .iter()
        .find(|syntax| syntax.endings.iter().any(|known| known.eq_ignore_ascii_case(ending)))
        .unwrap_or(&SYNTAXES[0]);
    (syntax.open)(text)
}

impl TermReader for Reader<'_> {
    fn next_term(&mut self, machine: &mut Machine) -> ReadResult {
        let syntax = machine.source_syntax();
        self.read(&mut machine.heap, &mut machine.atoms, &syntax.ops, &syntax.flags)
    }

    fn position(&self) -> usize {
        self.offset()
    }

    fn resume_at(&mut self, offset: usize) {
        self.seek(offset);
    }

    fn occurrences(self: Box<Self>, machine: &mut Machine, module: Atom) -> Vec<(Functor, Span)> {
        let syntax = machine.syntax_of(module);
        Reader::occurrences(*self, &mut machine.heap, &mut machine.atoms, &syntax.ops, &syntax.flags)
    }
}
