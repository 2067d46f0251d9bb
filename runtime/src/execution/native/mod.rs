//! What the runtime does for generated code.

mod helpers;
mod stack_maps;

use plc_ir::layout::NativeProgram;

use crate::machine::Machine;

impl Machine {
    /// Any program or unit can be entered through the stub of any other.
    pub(crate) fn enter_native_by(&mut self, native: Option<&NativeProgram>) {
        self.regs.helpers = helpers::TABLE.as_ptr().cast();
        self.control.enter_native = native.map(|native| native.enter);
    }

    /// # Safety
    /// The code must have been compiled from this machine's program, and must outlive its use.
    pub(crate) unsafe fn attach_native(&mut self, native: &NativeProgram) {
        self.enter_native_by(Some(native));
        // SAFETY: the caller promises the same.
        unsafe {
            self.program.code_maps.add(native);
            self.attach_entries(native);
        }
    }
}
