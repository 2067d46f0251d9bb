//! Saving and restoring the whole program.

use crate::execution::builtin::builtins;
use crate::machine::Machine;

pub(super) fn set_up(_: &mut Machine) {}

builtins! {
    /// (+Name) Names the current environment, so that saveenv/0 and leaving the top level save it.
    ext Det "setenv" [Touches(Outside::Process)] fn name_environment(m, name) {
        let name = m.text_of(name)?;
        m.set_environment_name(&name).map(|()| true)
    }

    /// Saves the environment under its name, and leaves it without one.
    ext Det "saveenv" [Touches(Outside::Changes)] fn save_current(m) {
        let Some(name) = m.environment_name() else {
            let culprit = m.atom("");
            let error = m.existence_error("environment", culprit);
            return Err(m.explained(error, "name it with setenv/1, or use saveenv/1"));
        };
        save(m, name.into())?;
        m.set_environment_name("").map(|()| true)
    }

    /// (+Name) Saves the clauses, modules, operators and flags in the file Name.env.
    ext Det "saveenv" [Touches(Outside::Changes)] fn save(m, name) {
        let name = m.want_path(name)?;
        m.save_environment(&name).map(|()| true)
    }

    /// (+Name) Replaces the program by the one saved in Name.env, which becomes the current environment.
    ext Det "loadenv" [Loads, Touches(Outside::Changes)] fn load(m, name) {
        let name = m.want_path(name)?;
        m.load_environment(&name).map(|()| true)
    }

    /// Removes every predicate of the program that is not compiled, and the environment's name.
    ext Det "clearenv" [Touches(Outside::Process), Redefines] fn clear(m) {
        m.clear_environment().map(|()| true)
    }
}
