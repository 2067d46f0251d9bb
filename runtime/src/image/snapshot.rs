//! A loaded engine as an image, and as a program for the back ends.

use plc_ir::program::Program;
use plc_ir::{Functor, functor};

use super::FINGERPRINT;
use crate::engine::Engine;
use crate::machine::Machine;
use crate::store::Stamp;

const SETTING: Functor = functor!("$setting", 1);

#[doc(hidden)]
impl Engine {
    /// The loaded program, for a back end to compile.
    pub fn program(&mut self) -> &mut dyn Program {
        &mut *self.machine
    }

    /// Everything that [`Engine::from_image`] needs to go on from here: atoms, modules, clauses,
    /// operators, flags, start goals and the stack limit.
    ///
    /// Take it after compiling, since a back end gives numbers to the predicates that it calls.
    pub fn snapshot(&mut self) -> Vec<u8> {
        let m = &mut *self.machine;
        for setting in m.settings() {
            m.add_setting(setting).expect("a setting is a plain fact");
        }
        let (stack_limit, is_iso) = (m.memory.requested_limit as u64, m.flags.syntax.iso.into());
        let stamp = Stamp { fingerprint: FINGERPRINT, stack_limit, is_iso };
        let image = m.with_module_settings(|m| m.store.freeze(&m.atoms, stamp));
        m.clear_notes(SETTING);
        image
    }
}

impl Machine {
    /// Has the next snapshot carry a setting.
    pub fn add_setting(&mut self, setting: plc_ir::Term) -> crate::error::Result<()> {
        let note = self.heap.compound(SETTING.name(), &[setting]);
        self.add_note(note)
    }

    /// Sets the operators and flags that the engine's image was made with.
    pub fn restore_settings(&mut self) {
        for note in self.take_notes(SETTING) {
            note.args_of(SETTING.name()).and_then(|[setting]| self.apply_setting(setting));
        }
        self.restore_module_settings();
    }
}
