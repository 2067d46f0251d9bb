//! The one gate between a program and the outside. It serves the sandbox, and the compiler.

use plc_ir::Term;
use plc_ir::effects::{Effect, Outside};

use crate::core::error::{Exception, Result};
use crate::io::host::with_variables;
use crate::io::streams::StreamId;
use crate::machine::Machine;

impl Machine {
    /// What every built-in does first. For most it compiles to nothing.
    #[inline(always)]
    pub(crate) fn pass_gate(&mut self, effects: &[Effect], culprit: Term) -> Result<()> {
        for effect in effects {
            match *effect {
                Effect::Touches(outside) => self.touch(outside, culprit)?,
                Effect::Constrains if !self.has_attributes() => self.prepare_for_attributes()?,
                Effect::Mutates => self.prepare_for_assignment()?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Asks for leave to use the outside. A built-in that does so only for some arguments calls this itself.
    #[inline]
    pub(crate) fn touch(&mut self, outside: Outside, culprit: Term) -> Result<()> {
        if self.flags.sandboxed || self.control.watch.overseer.is_some() {
            self.question(outside, culprit)
        } else {
            Ok(())
        }
    }

    /// Passes the gate for the settings of a stream, if it is one of the process's own.
    pub(crate) fn touch_stream(&mut self, id: StreamId) -> Result<()> {
        if id.is_standard() { self.touch(Outside::Process, Term::NIL) } else { Ok(()) }
    }

    #[cold]
    fn question(&mut self, outside: Outside, culprit: Term) -> Result<()> {
        use Outside::{Changes, Environment, FileContents, FileNames};
        match (self.control.watch.overseer, outside) {
            // A compiler has to find sources, so it keeps a sandbox itself.
            (Some(overseer), _) => (overseer.touch)(self, outside),
            (None, FileNames | FileContents | Environment | Changes) => Err(self.sandbox_error(culprit)),
            (None, _) => Ok(()),
        }
    }

    pub(crate) fn sandbox_error(&mut self, culprit: Term) -> Exception {
        let error = self.permission_error("access", "host_resource", culprit);
        self.explained(error, "the engine is sandboxed")
    }

    /// The name of a file, with its variables filled in if the flag `file_name_variables` says so.
    pub(crate) fn want_path(&mut self, name: Term) -> Result<String> {
        let path = self.text_of(name)?;
        if !path.contains(['$', '~']) || !self.flags.is_on("file_name_variables") {
            return Ok(path);
        }
        self.touch(Outside::Environment, name)?;
        Ok(with_variables(&path, &self.environment))
    }
}
