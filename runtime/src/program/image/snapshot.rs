//! A loaded engine as an image.

use plc_ir::{Functor, functor};
use plc_store::Stamp;

use crate::program::Database;

const SETTING: Functor = functor!("$setting", 1);

impl Database {
    /// Atoms, modules, clauses, operators, flags, start goals and the stack limit.
    pub(crate) fn snapshot(&mut self, fingerprint: u64) -> Vec<u8> {
        for setting in self.settings() {
            self.add_setting(setting).expect("a setting is a plain fact");
        }
        let (stack_limit, is_iso) = (self.memory.requested_limit as u64, self.flags.syntax.iso.into());
        let stamp = Stamp { fingerprint, stack_limit, is_iso };
        let image = self.with_module_settings(|m| m.program.store.freeze(&m.program.atoms, stamp));
        self.clear_notes(SETTING);
        image
    }

    /// Has the next snapshot carry a setting.
    pub(crate) fn add_setting(&mut self, setting: plc_ir::Term) -> crate::core::error::Result<()> {
        let note = self.heap.compound(SETTING.name(), &[setting]);
        self.add_note(note)
    }

    /// Sets the operators and flags that the engine's image was made with.
    pub(crate) fn restore_settings(&mut self) {
        for note in self.take_notes(SETTING) {
            note.args_of(SETTING.name()).and_then(|[setting]| self.apply_setting(setting));
        }
        self.restore_module_settings();
    }
}
