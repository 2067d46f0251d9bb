//! One predicate: what it is, what was declared about it, and its clauses.

use plc_ir::program::PredId;
use plc_ir::{Atom, Functor};

use super::block::{Block, Source};
use super::image::Span;
use super::table::{Position, Table};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    /// Only a name so far. A call should resolve it again, since another module may now define it.
    Undefined,
    Static,
    Dynamic,
    /// By its number in the table of built-ins.
    Builtin(u32),
}

/// What a call meets before the clauses.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Wrapping {
    None,
    Tabled,
    /// Incremental tables note the call.
    Incremental,
    /// The wrappers of `wrap_predicate/4`.
    ByProgram,
}

pub struct Predicate {
    pub module: Atom,
    pub functor: Functor,
    pub kind: Kind,
    /// One bit for each module-sensitive argument, the first argument lowest.
    pub meta_args: u64,
    /// The file that it belongs to: the one that gave it its first clause, or declared it dynamic.
    pub file: Option<Atom>,
    /// Whether plc supplies it, rather than the program.
    pub is_library: bool,
    /// Whether the standard defines it, so that a program cannot replace it.
    pub is_iso: bool,
    /// Whether it counts as a built-in although a library holds it.
    pub is_built_in: bool,
    /// Whether only the library's own clauses may call it.
    pub is_internal: bool,
    pub is_multifile: bool,
    pub is_discontiguous: bool,
    /// Whether it was declared `module_transparent`.
    pub is_transparent: bool,
    /// Whether it is transparent, and has been given a rule in another module.
    pub has_foreign_rule: bool,
    /// Whether a directive that calls it takes effect while compiling. A built-in says so itself.
    pub is_declaration: bool,
    /// Whether native code may depend on its clauses, and so must be told before they change.
    pub is_sealed: bool,
    /// The relation on disk that holds its facts. Its one clause here then only asks for them.
    pub relation: Option<u32>,
    /// Whether it is dynamic apart from that relation, and so stays defined when the relation goes.
    pub stays_dynamic: bool,
    /// About how often the interpreter has been asked for it since its rules changed. It wraps.
    pub calls: u32,
    /// Whether a unit of native code may have its clauses.
    pub is_assumed: bool,
    /// How often a change to its clauses has dropped a unit.
    pub drops: u8,
    /// Change it through [`Store::wrap`](super::Store::wrap).
    pub wrapping: Wrapping,
    /// Whether the store logs the changes to its clauses.
    pub is_observed: bool,
    pub(super) table: Table,
    /// What the table points into, if the image holds it packed. It never changes.
    pub(super) unpacked: Vec<u64>,
    /// That as it is in the image, with the spans of the slots and the indexes.
    pub(super) packed: (&'static [u8], [Span; 2]),
}

/// The flags that an image keeps, as the bits of a word. The wrapping takes its upper half.
macro_rules! kept_flags {
    ($($flag:ident),*) => {
        impl Predicate {
            pub(super) fn flag_bits(&self) -> u64 {
                let flags = [$(self.$flag),*].into_iter().rfold(0, |bits, flag| bits << 1 | u64::from(flag));
                flags | (self.wrapping as u64) << 32
            }

            pub(super) fn set_flag_bits(&mut self, bits: u64) {
                [$(self.$flag),*] = std::array::from_fn(|position| bits >> position & 1 == 1);
                self.wrapping = [Wrapping::None, Wrapping::Tabled, Wrapping::Incremental, Wrapping::ByProgram][(bits >> 32) as usize];
            }
        }
    };
}

kept_flags! {
    is_library, is_iso, is_built_in, is_internal, is_multifile, is_discontiguous, is_transparent, is_declaration,
    has_foreign_rule
}

impl Predicate {
    pub(super) fn new(module: Atom, functor: Functor) -> Predicate {
        Predicate {
            module,
            functor,
            kind: Kind::Undefined,
            meta_args: 0,
            file: None,
            is_library: false,
            is_iso: false,
            is_built_in: false,
            is_internal: false,
            is_multifile: false,
            is_discontiguous: false,
            is_transparent: false,
            has_foreign_rule: false,
            is_declaration: false,
            is_sealed: false,
            relation: None,
            stays_dynamic: false,
            calls: 0,
            is_assumed: false,
            drops: 0,
            wrapping: Wrapping::None,
            is_observed: false,
            table: Table::default(),
            unpacked: Vec::new(),
            packed: Default::default(),
        }
    }

    /// Returns the slot.
    #[inline]
    pub(super) fn add(&mut self, code: &[u64], source: Option<Source>, position: Position) -> u32 {
        self.file = self.file.or(source.map(|source| source.file));
        self.table.add(code, source, position)
    }

    pub fn is_defined(&self) -> bool {
        self.kind != Kind::Undefined
    }

    /// Its number, if it is a built-in.
    pub fn builtin(&self) -> Option<u32> {
        if let Kind::Builtin(number) = self.kind { Some(number) } else { None }
    }

    pub fn is_system(&self) -> bool {
        self.is_built_in || self.is_library && self.module == plc_ir::atom!("system")
    }

    /// Whether a compiled program may rely on the clauses. The library's hooks stay open.
    pub fn is_fixed(&self) -> bool {
        self.kind == Kind::Static && !(self.is_multifile && self.is_library)
    }

    /// Whether its goals pass on the module of its caller. A meta-predicate gets that with its arguments.
    pub fn takes_context(&self) -> bool {
        self.is_transparent && self.meta_args == 0 && self.relation.is_none()
    }

    /// Whether its clauses, as they stand, are wrong for a call from `context`.
    pub fn needs_copy_for(&self, context: Atom) -> bool {
        self.takes_context() && (context != self.module || self.has_foreign_rule)
    }

    pub fn clause_count(&self) -> usize {
        self.table.live as usize
    }

    pub fn rule_count(&self) -> usize {
        self.table.rules as usize
    }

    /// Changes whenever a clause is added or erased.
    pub fn generation(&self) -> u64 {
        self.table.generation
    }

    /// The clauses that a call would see now, in order, with their slots.
    pub fn clauses(&self) -> impl Iterator<Item = (u32, Block<'_>)> {
        self.table.live_slots().map(|slot| (slot, self.table.block(slot)))
    }

    pub fn clauses_from_last(&self) -> impl Iterator<Item = (u32, Block<'_>)> {
        self.table.live_slots_from_last().map(|slot| (slot, self.table.block(slot)))
    }
}

/// Names one clause for good: once that is erased, the reference leads nowhere.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct ClauseRef {
    pub pred: PredId,
    pub slot: u32,
    pub born: u64,
}
