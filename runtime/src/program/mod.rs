//! The program layer: the store as an engine uses it, with built-ins, native code and Prolog's errors.
//!
//! Every change to a predicate goes through here.

mod add;
pub(crate) mod builtin_table;
mod declare;
mod erase;
pub(crate) mod image;
mod internals;
mod names;
mod native;
mod notes;
pub(crate) mod operators;
pub mod relations;
pub(crate) mod resources;
pub(crate) mod rules;
mod saved;
pub(crate) mod terms;

use plc_frontend::pvm::Compiler;

pub(crate) use self::add::Origin;
use self::builtin_table::BuiltinTable;
pub(crate) use self::declare::Declaration;
use self::relations::RelationStorage;
use crate::core::layer;
use crate::io::Io;

#[repr(C)]
pub(crate) struct Database {
    pub io: Io,
    pub compiler: Compiler,
    pub builtins: BuiltinTable,
    /// Set by the extension that keeps relations on disk.
    pub relations: Option<Box<dyn RelationStorage>>,
}

layer!(Database over io: Io);

impl Database {
    pub(crate) fn over(io: Io, builtins: BuiltinTable) -> Database {
        Database { io, compiler: Compiler::default(), builtins, relations: None }
    }
}
