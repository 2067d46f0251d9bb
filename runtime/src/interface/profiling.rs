//! The profiler, as the `plc` command uses it.

use std::io;
use std::path::Path;

use super::engine::Engine;
use crate::extensions::profiler::FlameGraphPainter;

/// How many predicates the table of a whole run has.
const TOP: usize = 25;

#[doc(hidden)]
impl Engine {
    /// Lets the program write flame graphs as SVG.
    pub fn set_flame_graph_painter(&mut self, painter: FlameGraphPainter) {
        self.machine.set_flame_graph_painter(painter);
    }

    /// As [`Engine::run_main`], and then writes the table of its profile to `user_error`.
    pub fn profile_main(&mut self, argv: Vec<String>) -> io::Result<i32> {
        // SAFETY: this call has the engine until the profile is finished.
        let sampler = unsafe { self.machine.start_profile() }?;
        let status = self.run_program(argv);
        self.machine.finish_profile(sampler);
        let table = self.machine.table_of_profile(TOP, false);
        self.machine.report(&table);
        Ok(self.finish(status))
    }

    /// That of the latest profile.
    pub fn save_flame_graph(&mut self, path: &Path) -> io::Result<()> {
        self.machine.save_flame_graph(path)
    }
}
