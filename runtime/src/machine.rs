//! Assembles the layers into the state of one engine.

use plc_store::Image;

use crate::builtins::TOPICS;
use crate::core::memory::{Holders, Room};
use crate::core::{Core, layer};
use crate::execution::hosting::Hosting;
use crate::execution::{Control, Residents};
use crate::extensions::numbering;
use crate::io::Io;
use crate::loading::Loader;
use crate::program::Database;
use crate::program::builtin_table::BuiltinTable;

/// It starts with the core, so that generated code can reach the heap and the registers.
#[repr(C)]
pub(crate) struct Machine {
    pub database: Database,
    pub control: Control,
    pub hosting: Hosting,
    pub residents: Residents,
    pub loader: Loader,
}

layer!(Machine over database: Database);

impl Machine {
    /// A machine with no extension.
    pub(crate) fn new(image: Image, room: Room) -> std::io::Result<Box<Machine>> {
        let builtins = BuiltinTable::new(numbering::COUNT, &numbering::BY_NAME);
        let mut machine = Box::new(Machine {
            database: Database::over(Io::over(Core::new(image, room)?), builtins),
            control: Control::default(),
            hosting: Hosting::default(),
            residents: Residents::default(),
            loader: Loader::default(),
        });
        machine.add_builtins(0, TOPICS.iter().copied().flatten());
        Ok(machine)
    }

    /// Hands the collector all that the layers above the core hold.
    pub(crate) fn with_holders<T>(&mut self, work: impl FnOnce(&mut Core, &mut Holders) -> T) -> T {
        let Machine { database, control, hosting: _, residents, loader } = self;
        let Io { core, streams, .. } = &mut database.io;
        work(core, &mut [streams, control, residents, loader])
    }
}
