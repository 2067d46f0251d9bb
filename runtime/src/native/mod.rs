//! What the runtime does for generated code.

mod helpers;
mod stack_maps;

use plc_ir::layout::{NativeEntry, NativeProgram};
use plc_ir::program::PredId;

use crate::machine::Machine;

/// The compiled program whose entries are in use.
#[derive(Clone, Copy)]
pub struct Attached {
    entries: &'static [NativeEntry],
    wakes_goals: bool,
}

impl Machine {
    /// # Safety
    /// The code must have been compiled from this machine's program, and must outlive its use.
    pub unsafe fn attach_native(&mut self, native: &NativeProgram) {
        self.detach_native();
        // SAFETY: the caller vouches for the table.
        let entries = unsafe { std::slice::from_raw_parts(native.entries, native.entry_count) };
        self.regs.helpers = helpers::TABLE.as_ptr().cast();
        self.control.enter_native = Some(native.enter);
        self.attached = Some(Attached { entries, wakes_goals: native.wakes_goals });
        for entry in entries {
            self.store.set_native(PredId(entry.predicate as u32), entry.code);
        }
    }

    /// Leaves every call from now on to the interpreter. Code that is running goes on.
    pub fn detach_native(&mut self) {
        for entry in self.attached.take().map_or(&[][..], |attached| attached.entries) {
            self.store.set_native(PredId(entry.predicate as u32), std::ptr::null());
        }
    }

    /// Code that was compiled for a program without attributed variables must not meet one. That
    /// can only come about through a goal from outside the program, such as a top level's.
    pub fn prepare_for_attributes(&mut self) {
        if self.attached.is_some_and(|attached| !attached.wakes_goals) {
            self.detach_native();
        }
    }
}
