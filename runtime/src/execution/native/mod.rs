//! What the runtime does for generated code.

mod helpers;
mod stack_maps;

use plc_ir::layout::NativeProgram;

use crate::machine::Machine;

impl Machine {
    /// # Safety
    /// The code must have been compiled from this machine's program, and must outlive its use.
    pub(crate) unsafe fn attach_native(&mut self, native: &NativeProgram) {
        self.regs.helpers = helpers::TABLE.as_ptr().cast();
        self.control.enter_native = Some(native.enter);
        // SAFETY: the caller promises the same.
        unsafe { self.attach_entries(native) };
    }
}
