//! The parts of the runtime that are linked only into programs that can reach them.
//!
//! An extension has built-ins, and may register more with the layers below: a syntax with the loader,
//! a storage with the program. It keeps its state as a [`Resident`](crate::execution::Resident).

mod checks;
mod continuations;
mod csv;
mod digests;
mod engines;
mod environments;
mod fd;
mod loader;
mod memory_files;
pub(crate) mod numbering;
mod processes;
pub(crate) mod profiler;
pub(crate) mod reference;
mod regex;
mod relations;
mod signals;
mod tabling;
mod transactions;
pub(crate) mod vpi;
mod wrappers;
mod xml;
mod yaml;

use crate::execution::builtin::Builtin;
use crate::machine::Machine;
use crate::program::relations::RelationStorage;

/// An executable refers to the ones that it needs by their symbols, `plc_extension_NAME`.
#[derive(Clone, Copy)]
pub struct Extension {
    pub(crate) name: &'static str,
    builtins: &'static [Builtin],
    first_number: usize,
    set_up: fn(&mut Machine),
    storage: Option<fn() -> Box<dyn RelationStorage>>,
}

impl Extension {
    /// The same extension, which also gives each engine somewhere to keep relations.
    pub const fn with_storage(self, storage: fn() -> Box<dyn RelationStorage>) -> Extension {
        Extension { storage: Some(storage), ..self }
    }

    pub(crate) fn has_builtin(&self, number: u32) -> bool {
        (self.first_number..self.first_number + self.builtins.len()).contains(&(number as usize))
    }

    pub(crate) fn install(&self, machine: &mut Machine) {
        machine.add_builtins(self.first_number, self.builtins);
        (self.set_up)(machine);
        if let Some(storage) = self.storage {
            machine.relations = Some(storage());
        }
    }
}

/// Each module has `BUILTINS` and `set_up`. One that is marked `here` is complete, and gets its symbol.
macro_rules! extensions {
    ($($constant:ident = $module:ident $($place:ident)?,)*) => {
        const DECLARED: &[&[Builtin]] = &[$($module::BUILTINS),*];

        #[allow(non_camel_case_types, reason = "they are the names of modules")]
        enum Position { $($module),* }

        $(
            #[allow(unreachable_pub, reason = "another crate completes some")]
            pub const $constant: Extension = Extension {
                name: stringify!($module),
                builtins: $module::BUILTINS,
                first_number: numbering::first_number(Position::$module as usize),
                set_up: $module::set_up,
                storage: None,
            };
            extensions!(@export $constant $module $($place)?);
        )*

        pub(crate) const ALL: &[&Extension] = &[$(&$constant),*];
    };
    (@export $constant:ident $module:ident here) => {
        const _: () = {
            #[unsafe(export_name = concat!("plc_extension_", stringify!($module)))]
            static EXPORTED: Extension = $constant;
        };
    };
    (@export $constant:ident $module:ident) => {};
}

extensions! {
    CONSTRAINTS = fd here,
    TABLING = tabling here,
    CONTINUATIONS = continuations here,
    ENGINES = engines here,
    PARENTHESISED_SYNTAX = vpi here,
    REFERENCE = reference here,
    CHECKS = checks here,
    SIGNALS = signals here,
    TRANSACTIONS = transactions here,
    LOADER = loader here,
    ENVIRONMENTS = environments here,
    CSV = csv here,
    DIGESTS = digests here,
    MEMORY_FILES = memory_files here,
    PROCESSES = processes here,
    PROFILER = profiler here,
    REGULAR_EXPRESSIONS = regex here,
    WRAPPERS = wrappers here,
    XML = xml here,
    YAML = yaml here,
    RELATIONS = relations,
}
