//! What an analysis has found in a program, as plain data.

use std::path::{Path, PathBuf};

use lsp_types::Position;
use serde::{Deserialize, Serialize};

use super::positions::Extent;
use crate::statement::indicator;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Index {
    pub files: Vec<File>,
    pub symbols: Vec<Symbol>,
    pub modules: Vec<Module>,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct File {
    pub path: PathBuf,
    /// Whether it is a library of SWI-Prolog.
    pub is_borrowed: bool,
    pub problems: Vec<Problem>,
    /// In the order of the text.
    pub uses: Vec<Use>,
    pub items: Vec<Item>,
    /// From which line on the text belongs to which of [`Index::modules`].
    pub modules: Vec<(u32, usize)>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Problem {
    pub extent: Extent,
    pub is_error: bool,
    pub code: String,
    pub message: String,
    pub related: Vec<(PathBuf, Extent, String)>,
}

/// A name in the text, and what it stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Use(pub Extent, pub Target, pub Role);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Target {
    Symbol(usize),
    File(usize),
    /// By the offset of its first occurrence. Only open files have them.
    Variable(usize),
}

/// The first three say where something is defined, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Role {
    /// The head of a clause, or the first occurrence of a variable.
    Head,
    /// In `dynamic/1` and the like.
    Declaration,
    /// In `assertz/1` and the like.
    Change,
    Call,
    /// In a list of exports or imports.
    Listed,
    /// Data that has the name of a predicate, and may or may not mean it.
    Mention,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Symbol {
    pub kind: Kind,
    pub module: String,
    pub name: String,
    pub arity: usize,
    pub is_grammar: bool,
    pub is_dynamic: bool,
    pub is_exported: bool,
    pub clause_count: usize,
    /// Where it starts in each file that defines it.
    pub definitions: Vec<(usize, Extent)>,
    /// From its comment, or else from its first clause.
    pub heads: Vec<String>,
    pub comment: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Kind {
    Own,
    Library,
    Undefined,
    Function,
    Flag,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Module {
    pub name: String,
    /// Those in which its goals are looked for, itself first.
    pub scopes: Vec<String>,
    /// The names that it has for predicates of the program, each with its symbol.
    pub names: Vec<(String, usize)>,
}

/// An entry in the outline of a file.
#[derive(Serialize, Deserialize)]
pub(super) struct Item {
    pub kind: ItemKind,
    pub whole: Extent,
    pub name: Extent,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) enum ItemKind {
    Module(String),
    /// A run of its clauses.
    Predicate(usize),
    Test(String),
}

impl Index {
    pub(super) fn file(&self, path: &Path) -> Option<&File> {
        self.files.iter().find(|file| file.path == path)
    }

    /// Whether a symbol here and one of another program are the same. A file may be in
    /// different modules in the two, and two scripts each have a `user` of their own.
    pub(super) fn is_same(&self, own: &Symbol, other_index: &Index, other: &Symbol) -> bool {
        if own.arity != other.arity || own.name != other.name {
            return false;
        }
        if own.definitions.is_empty() || other.definitions.is_empty() {
            let is_supplied = |symbol: &Symbol| !matches!(symbol.kind, Kind::Own | Kind::Undefined);
            let is_alike = own.kind == other.kind || !is_supplied(own) && !is_supplied(other);
            return is_alike && own.module == other.module;
        }
        own.definitions.iter().any(|&(file, extent)| {
            let is_there = |&(other_file, other_extent): &(usize, Extent)| {
                other_extent == extent && other_index.files[other_file].path == self.files[file].path
            };
            other.definitions.iter().any(is_there)
        })
    }
}

impl File {
    /// Between two names that touch, the cursor is on the second.
    pub(super) fn use_at(&self, at: Position) -> Option<Use> {
        self.uses.iter().filter(|each| each.0.touches(at)).max_by_key(|each| each.0.0).copied()
    }
}

impl Symbol {
    pub(super) fn indicator(&self) -> String {
        indicator(&self.name, self.arity, self.is_grammar)
    }
}
