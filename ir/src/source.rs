//! A loaded program as a back end sees it when it writes source code, and so has no image to lean on.

use crate::atom::Atom;
use crate::program::{PredId, Program};
use crate::term::{Functor, Term};

/// Where a clause or a directive starts.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Line {
    pub file: Atom,
    /// Counted from one.
    pub number: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Undefined,
    Static,
    Dynamic,
    Builtin,
}

/// One of [`Program::start_goals`].
#[derive(Clone, Copy, Debug)]
pub struct Directive {
    pub module: Atom,
    pub goal: Term,
    pub line: Option<Line>,
    /// Whether it only repeats a declaration, so that it does not count as a goal of the program.
    pub is_setting: bool,
}

/// An operator, with its type as `op/3` spells it.
#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub name: Atom,
    pub priority: u16,
    pub kind: &'static str,
}

pub trait SourceProgram: Program {
    fn kind(&mut self, id: PredId) -> Kind;

    /// One for each of [`Program::clauses`].
    fn clause_lines(&mut self, id: PredId) -> Vec<Option<Line>>;

    fn directives(&mut self) -> Vec<Directive>;

    /// The operators in force once the program is loaded.
    fn operators(&mut self) -> Vec<Operator>;

    /// The value of the flag.
    fn double_quotes(&self) -> &'static str;

    fn is_evaluable(&self, functor: Functor) -> bool;

    /// Proves `module:name(input, Output)` once, and gives the output unless that fails or raises
    /// an error. Every term that the program gave before is then invalid.
    fn ask(&mut self, module: &str, name: &str, input: Term) -> Option<Term>;
}
