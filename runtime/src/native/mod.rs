//! What the runtime does for generated code.

mod changes;
mod helpers;
mod shelter;
mod stack_maps;

use plc_ir::layout::{Dependency, NativeEntry, NativeProgram, Waking};
use plc_ir::program::PredId;

use crate::machine::Machine;

/// The compiled program whose entries are in use.
#[derive(Clone, Copy)]
pub struct Attached {
    entries: &'static [NativeEntry],
    dependencies: &'static [Dependency],
    waking: Waking,
    checks_calls: bool,
    allows_assignment: bool,
}

impl Machine {
    /// # Safety
    /// The code must have been compiled from this machine's program, and must outlive its use.
    pub unsafe fn attach_native(&mut self, native: &NativeProgram) {
        self.detach_native();
        self.loader.forget_calls();
        // SAFETY: the caller vouches for the tables.
        let (entries, dependencies) = unsafe {
            (
                std::slice::from_raw_parts(native.entries, native.entry_count),
                std::slice::from_raw_parts(native.dependencies, native.dependency_count),
            )
        };
        let NativeProgram { waking, checks_calls, allows_assignment, .. } = *native;
        if checks_calls {
            self.outdated.resize(self.store.predicate_ids().count(), 0);
            self.regs.outdated = self.outdated.as_ptr();
        }
        self.regs.helpers = helpers::TABLE.as_ptr().cast();
        self.control.enter_native = Some(native.enter);
        self.attached = Some(Attached { entries, dependencies, waking, checks_calls, allows_assignment });
        for entry in entries {
            self.store.set_native(PredId(entry.predicate as u32), entry.code);
        }
    }

    /// Leaves every call from now on to the interpreter. Code that is running goes on.
    pub fn detach_native(&mut self) {
        for entry in self.attached.as_mut().map_or(&[][..], |attached| std::mem::take(&mut attached.entries))
        {
            self.store.set_native(PredId(entry.predicate as u32), std::ptr::null());
        }
    }
}
