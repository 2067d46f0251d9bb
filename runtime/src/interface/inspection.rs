//! What the language server and the report of coverage ask about a program.

use plc_frontend::read::Outline;
use plc_ir::{Atom, AtomTable, Functor, atom};
use plc_store::Kind;

use super::engine::Engine;
use crate::execution::ClauseCount;
use crate::extensions::reference::{self, ReferenceLine};
use crate::loading::{ArgumentMode, Reading, Trace};

/// A predicate.
pub struct Described {
    /// Where it is defined, and under which name.
    pub module: Atom,
    pub functor: Functor,
    pub is_defined: bool,
    /// Whether plc supplies it.
    pub is_library: bool,
    pub is_dynamic: bool,
    pub is_exported: bool,
    /// Empty unless it is a meta-predicate.
    pub modes: Vec<ArgumentMode>,
    /// The file and the line of each clause that has those.
    pub clauses: Vec<(Atom, usize)>,
}

#[doc(hidden)]
impl Engine {
    /// What the load has read, if its options asked for that.
    pub fn take_trace(&mut self) -> Trace {
        self.machine.loader.trace.take().unwrap_or_default()
    }

    pub fn outline(&mut self, reading: &Reading) -> Outline {
        self.machine.outline(reading)
    }

    pub fn atoms(&mut self) -> &mut AtomTable {
        &mut self.machine.program.atoms
    }

    /// What a goal in `module` calls.
    pub fn describe(&mut self, module: Atom, functor: Functor) -> Described {
        let m = &mut *self.machine;
        let id = m.resolve(module, functor);
        let (modes, is_library) = (m.argument_modes(id), !m.is_own(id));
        let predicate = m.program.store.predicate(id);
        let sources = predicate.clauses().take_while(|_| !is_library).filter_map(|(_, block)| block.source());
        let home = m.program.store.module(predicate.module);
        Described {
            module: predicate.module,
            functor: predicate.functor,
            is_defined: predicate.is_defined(),
            is_library,
            is_dynamic: predicate.kind == Kind::Dynamic,
            is_exported: home.is_some_and(|home| home.exports.contains(&predicate.functor)),
            modes,
            clauses: sources.map(|source| (source.file, source.line as usize)).collect(),
        }
    }

    /// Each module that a file has declared, with that file.
    pub fn module_files(&self) -> Vec<(Atom, Atom)> {
        let store = &self.machine.program.store;
        store.module_names().into_iter().filter_map(|name| Some((name, store.module(name)?.file?))).collect()
    }

    /// Each module's names for predicates of the program, its own and imported ones.
    pub fn own_names(&mut self) -> Vec<(Atom, Functor)> {
        let m = &*self.machine;
        let names = m.program.store.names(|_, _| true).into_iter();
        names.filter(|&(_, _, id)| m.is_own(id)).map(|(module, functor, _)| (module, functor)).collect()
    }

    /// The modules in which a goal of `module` is looked for, in order.
    pub fn scopes(&self, module: Atom) -> Vec<Atom> {
        self.machine.program.store.scopes(module).filter(|&scope| scope != atom!("system")).collect()
    }

    /// The lines of `docs/reference.md`.
    pub fn reference(&self) -> Vec<ReferenceLine> {
        reference::lines(&self.machine)
    }

    /// From now on, counts how often the interpreter enters each clause that is loaded.
    pub fn start_counting(&mut self) {
        self.machine.start_counting();
    }

    pub fn stop_counting(&mut self) -> Vec<ClauseCount> {
        self.machine.stop_counting()
    }
}
