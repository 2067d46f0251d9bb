//! The sampling profiler: the primitives of `library/prolog_profile.pl`, and `plc run --profile`.

mod profile;
mod sampler;
mod samples;

use std::io;
use std::path::Path;

use plc_ir::effects::Outside;

use crate::core::memory::Holder;
use crate::execution::Resident;
use crate::execution::backtrace::Keeping;
use crate::execution::builtin::builtins;
use crate::machine::Machine;
use profile::Profile;
use sampler::Sampler;

/// Draws folded stacks as SVG.
pub(crate) type FlameGraphPainter = fn(&str) -> io::Result<Vec<u8>>;

#[derive(Default)]
struct Profiler {
    is_running: bool,
    latest: Profile,
    painter: Option<FlameGraphPainter>,
}

impl Holder for Profiler {}
impl Resident for Profiler {}

pub(super) fn set_up(_: &mut Machine) {}

builtins! {
    /// (:Goal) Proves Goal once, and takes samples meanwhile.
    lib Reentrant "$profile" [Touches(Outside::Clock), Touches(Outside::Process)] fn profile(m, goal) {
        let refusal = match () {
            _ if m.flags.sandboxed => Some("the engine is sandboxed"),
            _ if m.hosting.pause.is_some() => Some("the query runs in slices"),
            _ if m.profiler().is_running => Some("the profiler is running already"),
            _ => None,
        };
        // SAFETY: only a query that runs in slices can leave its thread.
        let started = refusal.map_or_else(|| unsafe { m.start_profile() }, |cause| Err(io::Error::other(cause)));
        let sampler = started.map_err(|cause| {
            let culprit = m.atom("profiler");
            let error = m.permission_error("start", "feature", culprit);
            m.explained(error, &cause.to_string())
        })?;
        let outcome = m.solve_once(goal);
        m.finish_profile(sampler);
        outcome
    }

    /// (+Top, +IsCumulative, -Text) Text is the table of the latest profile.
    lib Det "$profile_table" [Touches(Outside::Process)] fn profile_table(m, top, is_cumulative, text) {
        let (top, is_cumulative) = (m.want_natural(top)?, m.boolean_of(is_cumulative) == Some(true));
        let table = m.table_of_profile(top, is_cumulative);
        let table = m.heap.string(&table);
        Ok(m.unify(text, table))
    }

    /// (+File) A flame graph can be written in the form that the ending of File asks for.
    lib Det "$check_flame_graph" fn check_flame_graph(m, file) {
        if !is_svg(Path::new(&m.want_path(file)?)) || m.profiler().painter.is_some() {
            return Ok(true);
        }
        let error = m.permission_error("draw", "flame_graph", file);
        Err(m.explained(error, "only the plc command draws SVG; another ending gives stacks for inferno-flamegraph"))
    }

    /// (+File) Writes the flame graph of the latest profile.
    lib Det "$write_flame_graph" fn write_flame_graph(m, file) {
        m.touch(Outside::Changes, file)?;
        let path = m.want_path(file)?;
        m.save_flame_graph(Path::new(&path)).map_err(|error| m.file_error("open", "source_sink", file, &error))?;
        Ok(true)
    }
}

fn is_svg(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg"))
}

impl Machine {
    fn profiler(&mut self) -> &mut Profiler {
        self.resident::<Profiler>().0
    }

    pub(crate) fn set_flame_graph_painter(&mut self, painter: FlameGraphPainter) {
        self.profiler().painter = Some(painter);
    }

    /// # Safety
    /// As for [`Sampler::start`].
    pub(crate) unsafe fn start_profile(&mut self) -> io::Result<Sampler> {
        // SAFETY: the caller promises the same.
        let sampler = unsafe { Sampler::start(self) }?;
        self.keep_calls(Keeping::NoMore);
        self.note_what_runs(true);
        self.profiler().is_running = true;
        Ok(sampler)
    }

    /// Makes it the latest.
    pub(crate) fn finish_profile(&mut self, sampler: Sampler) {
        let (samples, time) = sampler.stop();
        self.note_what_runs(false);
        let latest = Profile::new(self, &samples, time);
        let profiler = self.profiler();
        (profiler.is_running, profiler.latest) = (false, latest);
    }

    pub(crate) fn table_of_profile(&mut self, top: usize, is_cumulative: bool) -> String {
        self.profiler().latest.table(top, is_cumulative)
    }

    /// As SVG if the file has that ending, and otherwise as folded stacks.
    pub(crate) fn save_flame_graph(&mut self, path: &Path) -> io::Result<()> {
        let Profiler { latest, painter, .. } = self.profiler();
        let stacks = latest.folded_stacks();
        let drawn = painter.filter(|_| is_svg(path)).map(|paint| paint(&stacks)).transpose()?;
        std::fs::write(path, drawn.unwrap_or_else(|| stacks.into_bytes()))
    }
}
