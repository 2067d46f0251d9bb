//! Leaving out of a snapshot the libraries that nothing in it names.

use plc_ir::program::PredId;
use plc_ir::pvm::Instr;
use plc_ir::{Atom, AtomTable, Functor, atom, functor};
use plc_store::{Block, Kind, Predicate};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::Database;

/// The most that `call/N` adds.
const MAX_EXTRA_ARGUMENTS: usize = 10;

/// Whether a predicate goes with its library. The runtime itself calls those of `system` and of the
/// modules named with a `$`, and a hook serves others.
fn is_optional(predicate: &Predicate, atoms: &AtomTable) -> bool {
    predicate.is_library
        && predicate.kind == Kind::Static
        && !predicate.is_multifile
        && ![atom!("system"), atom!("user")].contains(&predicate.module)
        && !atoms.name(predicate.module).starts_with('$')
}

/// The library modules, and the names that may lead into each.
#[derive(Default)]
struct Libraries {
    /// Those that are not known to be needed.
    unneeded: FxHashMap<Atom, Vec<PredId>>,
    by_name: FxHashMap<Atom, Vec<Atom>>,
    /// The predicates whose clauses have yet to be read.
    pending: Vec<PredId>,
}

impl Libraries {
    fn need(&mut self, module: Atom) {
        self.pending.extend(self.unneeded.remove(&module).unwrap_or_default());
    }

    fn mention(&mut self, name: Atom) {
        self.by_name.remove(&name).into_iter().flatten().for_each(|module| self.need(module));
    }
}

impl Database {
    /// For a program that cannot make up the name of a predicate.
    pub(crate) fn drop_unnamed_libraries(&mut self) {
        let store = &self.program.store;
        let mut libraries = Libraries::default();
        for id in store.predicate_ids() {
            match store.predicate(id) {
                optional if is_optional(optional, &self.program.atoms) => {
                    libraries.unneeded.entry(optional.module).or_default().push(id)
                }
                kept if kept.is_library => libraries.pending.push(id),
                _ => {}
            }
        }
        for &module in libraries.unneeded.keys() {
            let exports = store.module(module).into_iter().flat_map(|module| module.exports.iter());
            for name in exports.map(|functor| functor.name()).chain([module]).collect::<FxHashSet<_>>() {
                libraries.by_name.entry(name).or_default().push(module);
            }
        }
        store.for_each_clause_atom(&mut |name| libraries.mention(name));
        while let Some(id) = libraries.pending.pop() {
            // Dynamic facts only describe the library.
            let is_static = store.predicate(id).kind == Kind::Static;
            let clauses =
                store.predicate(id).clauses().filter(|(_, block)| is_static || !block.clause().is_fact());
            clauses.for_each(|(_, block)| self.follow_clause(block, &mut libraries));
        }
        self.program.store.discard(&libraries.unneeded.into_values().flatten().collect());
    }

    fn follow_clause(&self, block: Block, libraries: &mut Libraries) {
        let store = &self.program.store;
        let code: Vec<Instr> = block.clause().instructions().map(|(_, instr)| instr).collect();
        for (position, instr) in code.iter().enumerate() {
            let (module, functor) = match (*instr, &code[..position]) {
                (Instr::Call(goal) | Instr::Depart(goal), _) => (goal.module, goal.functor),
                (_, [.., colon, Instr::Const(module)]) if functor_in(colon) == Some(functor!(":", 2)) => {
                    functor_in(instr).into_iter().for_each(|_| libraries.need(*module));
                    continue;
                }
                _ => match functor_in(instr) {
                    Some(functor) => (atom!("system"), functor),
                    None => continue,
                },
            };
            // Data may be a closure, and get more arguments.
            let extra = if functor_in(instr).is_some() { 0..=MAX_EXTRA_ARGUMENTS } else { 0..=0 };
            for functor in extra.map(|extra| Functor::new(functor.name(), functor.arity() + extra)) {
                if let Some(id) = store.scopes(module).find_map(|scope| store.lookup(scope, functor)) {
                    libraries.need(store.predicate(id).module);
                }
            }
        }
    }
}

/// That of the atom or the structure that an instruction starts.
fn functor_in(instr: &Instr) -> Option<Functor> {
    match *instr {
        Instr::Functor(functor) | Instr::LastFunctor(functor) => Some(functor),
        Instr::Const(name) => Some(Functor::new(name, 0)),
        _ => None,
    }
}
