//! Which reader a file gets.

use plc_frontend::read::{ReadResult, Reader};
use plc_frontend::source::Source;
use plc_frontend::syntax::Span;
use plc_ir::{Atom, Functor, atom};

use super::{Loader, Unit};
use crate::core::Core;
use crate::core::Layer;
use crate::core::error::Result;
use crate::core::text::Syntax;
use crate::machine::Machine;

/// Reads the clauses and directives of a text.
pub(crate) trait TermReader {
    fn next_term(&mut self, machine: &mut Machine) -> ReadResult;

    /// How many bytes lie before the next term.
    fn position(&self) -> usize;

    /// Makes the next term start at a byte offset.
    fn resume_at(&mut self, offset: usize);

    /// Reads the next term only to list the goals that it may hold, each with its place.
    fn occurrences(self: Box<Self>, machine: &mut Machine, module: Atom) -> Vec<(Functor, Span)>;
}

pub(crate) struct FileSyntax {
    /// The file endings, in the order in which they are tried on a name that has none.
    pub endings: &'static [&'static str],
    pub open: for<'a> fn(&'a str) -> Box<dyn TermReader + 'a>,
}

/// Also the syntax of any ending that no other has.
static PROLOG: FileSyntax = FileSyntax {
    endings: &["pl", "prolog", "pro"],
    open: |text| Box::new(Reader::new(text, 0).taking_quasi_quotations()),
};

impl Loader {
    pub(super) fn endings(&self) -> Vec<&'static str> {
        [&PROLOG].iter().chain(&self.syntaxes).flat_map(|syntax| syntax.endings).copied().collect()
    }

    pub(super) fn reader<'a>(&self, file_name: &str, text: &'a str) -> Box<dyn TermReader + 'a> {
        (self.added_syntax(file_name).unwrap_or(&PROLOG).open)(text)
    }

    pub(super) fn is_in_prolog(&self, file_name: &str) -> bool {
        self.added_syntax(file_name).is_none()
    }

    fn added_syntax(&self, file_name: &str) -> Option<&'static FileSyntax> {
        let ending = file_name.rsplit_once('.').map_or("", |(_, ending)| ending);
        let has_ending =
            |syntax: &&FileSyntax| syntax.endings.iter().any(|known| known.eq_ignore_ascii_case(ending));
        self.syntaxes.iter().copied().find(has_ending)
    }
}

impl Machine {
    /// That of the module into which a file is being loaded, and otherwise that of `user`.
    pub(crate) fn source_syntax(&mut self) -> Syntax {
        self.database.syntax_of(self.loader.source_module())
    }

    /// Takes `text` as if typed at a prompt, in the syntax that `name` shows. Says whether it was free of errors.
    pub(crate) fn load_typed_text(&mut self, name: &str, text: String) -> Result<bool> {
        let errors = self.loader.error_count;
        let (user, source) = (atom!("user"), Source::from_text(name, text));
        self.load_source(Unit::new(user, user, source, Default::default()))?;
        Ok(self.loader.error_count == errors)
    }
}

impl TermReader for Reader<'_> {
    fn next_term(&mut self, machine: &mut Machine) -> ReadResult {
        let syntax = machine.source_syntax();
        let Core { heap, program, .. } = machine.core();
        self.read(heap, &mut program.atoms, &syntax.ops, &syntax.flags)
    }

    fn position(&self) -> usize {
        self.offset()
    }

    fn resume_at(&mut self, offset: usize) {
        self.seek(offset);
    }

    fn occurrences(self: Box<Self>, machine: &mut Machine, module: Atom) -> Vec<(Functor, Span)> {
        let syntax = machine.syntax_of(module);
        let Core { heap, program, .. } = machine.core();
        Reader::occurrences(*self, heap, &mut program.atoms, &syntax.ops, &syntax.flags)
    }
}
