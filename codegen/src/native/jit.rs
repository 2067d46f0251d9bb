//! The driver that puts code straight into memory.

use std::ops::Range;

use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{DataId, FuncId};
use plc_ir::layout::{NativeProgram, WORD};

use super::link::{DATA, STACK_MAPS};
use super::{Compiled, Error, Result, target_isa};

/// Room for alignment, the stack maps and the gaps between segments.
const SPARE_BYTES: usize = 1 << 20;

/// A program in executable memory. Its code and its constants live as long as this does, and any
/// term that it has made may refer to those constants.
pub struct Jit {
    module: Option<JITModule>,
    program: *const NativeProgram,
    addresses: Range<usize>,
}

// SAFETY: the module is only kept to be freed, and what it has mapped never changes.
unsafe impl Send for Jit {}

impl Compiled {
    pub fn into_jit(self) -> Result<Jit> {
        let failed = |cause: &dyn std::fmt::Debug| Error::internal("memory", cause);
        // The code is position independent all the same: it refers only to what lies beside it.
        let mut builder = JITBuilder::with_isa(
            target_isa(&self.options, false)?,
            cranelift_module::default_libcall_names(),
        );
        let code_bytes: usize =
            self.functions.iter().map(|function| function.bytes.len() + function.alignment as usize).sum();
        let bytes = 4 * code_bytes + self.data.words.len() * WORD + SPARE_BYTES;
        builder
            .memory_provider(Box::new(ArenaMemoryProvider::new_with_size(bytes).map_err(|_| Error::Memory)?));
        let mut module = JITModule::new(builder);
        self.define(&mut module)
            .and_then(|()| module.finalize_definitions())
            .map_err(|cause| failed(&cause))?;
        let objects = [DATA, STACK_MAPS].map(|id| module.get_finalized_data(DataId::from_u32(id)));
        let code = self.functions.iter().zip(0..).map(|(function, index)| {
            (module.get_finalized_function(FuncId::from_u32(index)), function.bytes.len())
        });
        let spans = code.chain(objects).map(|(start, length)| start.addr()..start.addr() + length);
        let addresses =
            spans.reduce(|all, one| all.start.min(one.start)..all.end.max(one.end)).unwrap_or_default();
        let program = objects[0].0.wrapping_add(self.data.program).cast();
        Ok(Jit { module: Some(module), program, addresses })
    }
}

impl Jit {
    pub fn program(&self) -> &NativeProgram {
        // SAFETY: the plan laid a `NativeProgram` out there, and the module is still alive.
        unsafe { &*self.program }
    }

    /// Where all its code and constants lie.
    pub fn addresses(&self) -> Range<usize> {
        self.addresses.clone()
    }
}

impl Drop for Jit {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: whoever attached the program to an engine promised to stop using it first.
            unsafe { module.free_memory() };
        }
    }
}
