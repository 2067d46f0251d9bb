//! The state of one engine.

use std::mem::offset_of;
use std::sync::Arc;

use plc_frontend::ops::OpTable;
use plc_frontend::pvm::Compiler;
use plc_ir::layout::{MachineHead, Registers};
use plc_ir::{AtomTable, Heap, Term};

use crate::flags::Flags;
use crate::host::Environment;
use crate::memory::Memory;
use crate::run::Control;
use crate::store::{Image, Store};
use crate::streams::Streams;

/// Starts as [`MachineHead`] does, so that generated code can reach the heap and registers.
#[repr(C)]
pub struct Machine {
    pub heap: Heap,
    pub regs: Registers,
    pub atoms: AtomTable,
    pub store: Store,
    pub loader: crate::load::Loader,
    pub compiler: Compiler,
    pub relations: Option<Box<dyn crate::relations::RelationStorage>>,
    pub control: Control,
    pub terminal: crate::console::Terminal,
    pub memory: Memory,
    pub tables: crate::tabling::Tables,
    pub agenda: crate::fd::Agenda,
    pub random: crate::arithmetic::Random,
    pub laps: crate::builtins::statistics::Laps,
    /// Addresses of terms that direct-style code holds across a poll.
    pub native_roots: Vec<*mut Term>,
    pub attached: Option<crate::native::Attached>,
    /// What [`Registers::outdated`] points to.
    pub outdated: Vec<u64>,
    pub tiering: crate::tiering::Tiering,
    pub hosting: crate::run::hosting::Hosting,
    pub flags: Flags,
    /// Those of `user`, as are the syntax flags in `flags`.
    pub ops: Arc<OpTable>,
    pub module_syntax: crate::text::ModuleSyntax,
    pub streams: Streams,
    pub environment: Environment,
    /// Lent out by [`Machine::with_buffer`].
    pub text_buffer: String,
}

impl Machine {
    /// A machine whose areas together may use `limit` bytes.
    pub fn new(image: Image, limit: usize) -> std::io::Result<Box<Machine>> {
        let (heap, mut regs, memory) = Memory::reserve(limit)?;
        regs.builtins = crate::builtins::lookup::ENTRIES.as_ptr().cast();
        Ok(Box::new(Machine {
            heap,
            regs,
            atoms: AtomTable::over(image.atoms()),
            store: Store::new(image),
            loader: Default::default(),
            compiler: Compiler::default(),
            relations: None,
            control: Control::default(),
            terminal: Default::default(),
            memory,
            tables: Default::default(),
            agenda: Default::default(),
            random: Default::default(),
            laps: Default::default(),
            native_roots: Vec::new(),
            attached: None,
            outdated: Vec::new(),
            hosting: Default::default(),
            tiering: Default::default(),
            flags: Flags::new(false),
            ops: OpTable::new(false).into(),
            module_syntax: Default::default(),
            streams: Streams::default(),
            environment: Environment::default(),
            text_buffer: String::new(),
        }))
    }

    /// Whether the standard is followed strictly.
    #[inline]
    pub fn is_iso(&self) -> bool {
        self.flags.iso
    }

    /// Resets the flags and the operators to those of a dialect.
    pub fn set_dialect(&mut self, iso: bool) {
        self.flags = Flags::new(iso);
        self.ops = OpTable::new(iso).into();
    }
}

const _: () = assert!(offset_of!(Machine, heap) == offset_of!(MachineHead, heap));
const _: () = assert!(offset_of!(Machine, regs) == offset_of!(MachineHead, regs));
