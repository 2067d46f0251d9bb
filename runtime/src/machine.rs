//! The state of one engine.

use std::mem::offset_of;

use plc_ir::layout::{MachineHead, Registers};
use plc_ir::{AtomTable, Heap};

/// Starts as [`MachineHead`] does, so that generated code can reach the heap and registers.
#[repr(C)]
pub struct Machine {
    pub heap: Heap,
    pub regs: Registers,
    pub atoms: AtomTable,
}

const _: () = assert!(offset_of!(Machine, heap) == offset_of!(MachineHead, heap));
const _: () = assert!(offset_of!(Machine, regs) == offset_of!(MachineHead, regs));
