//! The flags as a module sees them, and their values as terms.

use plc_frontend::syntax::SyntaxFlags;
use plc_ir::{Atom, Term};

use crate::core::error::Result;
use crate::core::flags::{FlagValue, TEMPORARY_FOLDER};
use crate::core::text::Syntax;
use crate::machine::Machine;

impl Machine {
    /// The value of a flag as `module` sees it.
    pub(crate) fn flag_in(&mut self, module: Atom, name: &str) -> Option<FlagValue> {
        let limit = (name == "stack_limit").then(|| FlagValue::Integer(self.memory.limit() as i64));
        let value = self.module_flag(module, name).or(limit).or_else(|| self.flags.get(name));
        value.or_else(|| {
            (name == TEMPORARY_FOLDER).then(|| FlagValue::Atom(self.environment.temporary_parent().into()))
        })
    }

    pub(crate) fn flag_term(&mut self, value: FlagValue) -> Result<Option<Term>> {
        Ok(Some(match value {
            FlagValue::Atom(name) => self.atom(&name),
            FlagValue::Integer(integer) => self.heap.integer(integer),
            FlagValue::Float(float) => self.heap.float(float),
            FlagValue::Atoms(names) => self.atom_list(&names),
            // Whatever the flags that steer the reader are now.
            FlagValue::Term(text) => {
                let syntax = Syntax { ops: self.program.ops.clone(), flags: SyntaxFlags::new(false) };
                return Ok(self.parse_text(&text, Some(&syntax))?.map(|read| read.term));
            }
        }))
    }
}
