//! The compiler's warnings about calls, for a program that has been loaded at the prompt.

use crate::execution::builtin::builtins;
use crate::machine::Machine;

pub(super) fn set_up(_: &mut Machine) {}

builtins! {
    /// () Warns of the undefined predicates, and the templates that do not fit, in all that is loaded.
    lib Reentrant "$warn_of_calls" [Touches(Outside::Process)] fn warn_of_calls(m) {
        m.check_loaded_program();
        Ok(true)
    }
}
