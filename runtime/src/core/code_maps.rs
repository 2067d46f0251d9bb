//! The code maps of all native code that may be running, in which addresses are looked up.

use plc_ir::code_map::{Call, CodeMap, Mark};
use plc_ir::layout::NativeProgram;

#[derive(Default)]
pub(crate) struct CodeMaps(Vec<&'static CodeMap>);

impl CodeMaps {
    /// # Safety
    /// The code must last until it is [removed](CodeMaps::remove), or as long as the engine.
    pub(crate) unsafe fn add(&mut self, native: &NativeProgram) {
        // SAFETY: the map lies in the data of the code.
        self.0.push(unsafe { &*native.map });
    }

    pub(crate) fn remove(&mut self, native: &NativeProgram) {
        self.0.retain(|&map| !std::ptr::eq(map, native.map));
    }

    /// See [`CodeMap::instruction_at`].
    pub(crate) fn instruction_at(&self, address: usize) -> Option<(&CodeMap, u32, Mark)> {
        self.0.iter().find_map(|&map| map.instruction_at(address).map(|(version, mark)| (map, version, mark)))
    }

    /// See [`CodeMap::call_at`].
    pub(crate) fn call_at(&self, address: usize) -> Option<(&CodeMap, Call)> {
        self.0.iter().find_map(|&map| Some((map, map.call_at(address)?)))
    }
}
