//! The one gate between a program and the outside. It serves the sandbox, and the compiler.

use plc_ir::Term;
use plc_ir::effects::{Effect, Outside};

use crate::error::Result;
use crate::machine::Machine;

impl Machine {
    /// What every built-in does first. For most it compiles to nothing.
    #[inline(always)]
    pub fn pass_gate(&mut self, effects: &[Effect], culprit: Term) -> Result<()> {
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
    pub fn touch(&mut self, outside: Outside, culprit: Term) -> Result<()> {
        if self.flags.sandboxed || self.loader.is_compiling() {
            self.question(outside, culprit)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn question(&mut self, outside: Outside, culprit: Term) -> Result<()> {
        use Outside::{Changes, Environment, FileContents, FileNames};
        if self.flags.sandboxed && matches!(outside, FileNames | FileContents | Environment | Changes) {
            let error = self.permission_error("access", "host_resource", culprit);
            return Err(self.explained(error, "the engine is sandboxed"));
        }
        self.touch_ahead(outside)
    }
}
