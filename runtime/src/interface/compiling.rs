//! What the `plc` command and build scripts ask of the engine that holds the program being compiled.

use std::path::PathBuf;

use plc_frontend::diagnostic::Location;
use plc_ir::effects::Effect;
use plc_ir::program::Program;
use plc_ir::source::{Line, SourceProgram};

use super::engine::{Engine, FINGERPRINT};
use crate::extensions;
use crate::loading::{LoadOptions, LoadReport, SwiHome};

#[doc(hidden)]
impl Engine {
    /// Loads a program into this new engine in order to compile it.
    pub fn compile_files(&mut self, files: &[PathBuf], options: LoadOptions) -> LoadReport {
        let settings = self.options;
        let fresh = || Engine::new(settings).map(|engine| engine.machine).map_err(|cause| cause.to_string());
        self.machine.compile_files(files, options, fresh)
    }

    /// For a prompt, which takes the libraries that plc lacks from `home` when they are called.
    pub fn borrow_from(&mut self, home: SwiHome) -> Result<(), String> {
        self.machine.start_borrowing(home).map_err(|_| "there is no room for SWI-Prolog's folders".to_owned())
    }

    /// The loaded program, for a back end to compile.
    pub fn program(&mut self) -> &mut dyn Program {
        &mut *self.machine
    }

    /// The same, with its source lines and declarations.
    pub fn source_program(&mut self) -> &mut dyn SourceProgram {
        &mut *self.machine
    }

    /// For a target whose calls cannot be bound again.
    pub fn claim_asserted_names(&mut self) {
        self.machine.claim_asserted_names();
    }

    /// The place of `text` in the clause that starts on `line`, or else the start of that clause.
    pub fn locate(&mut self, line: Line, text: &str) -> Option<Location> {
        self.machine.locate(line, text)
    }

    /// For an executable: drops the libraries that the program cannot reach, and names the
    /// extensions that it can.
    pub fn keep_reachable(&mut self) -> Vec<&'static str> {
        let machine = &mut *self.machine;
        let mut extensions = extensions::ALL.to_vec();
        if let Some(reached) = machine.reachable_predicates() {
            let builtins =
                reached.into_iter().filter(|&id| !machine.effects(id).contains(&Effect::Continues));
            let builtins: Vec<u32> =
                builtins.filter_map(|id| machine.program.store.predicate(id).builtin()).collect();
            extensions.retain(|extension| builtins.iter().any(|&number| extension.has_builtin(number)));
            // Asking about a predicate needs no call of it.
            if !machine.powers_of_data().makes_goals {
                machine.drop_unnamed_libraries();
            }
        }
        extensions.into_iter().map(|extension| extension.name).collect()
    }

    /// Everything that [`Engine::from_image`] needs to go on from here.
    ///
    /// Take it after compiling, since a back end gives numbers to the predicates that it calls.
    pub fn snapshot(&mut self) -> Vec<u8> {
        self.machine.snapshot(FINGERPRINT)
    }
}
