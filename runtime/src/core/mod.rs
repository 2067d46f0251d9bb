//! The core layer: terms and the memory that they live in, text, arithmetic, flags and errors.
//!
//! `docs/architecture.md` has the rules for holding terms, which no type enforces.

mod args;
pub(crate) mod arithmetic;
pub(crate) mod clock;
mod code_maps;
mod described;
pub(crate) mod error;
pub(crate) mod flags;
pub(crate) mod inert_flags;
mod layer;
pub(crate) mod memory;
mod notices;
pub(crate) mod options;
mod program;
pub(crate) mod terms;
pub(crate) mod text;

use std::mem::offset_of;
use std::time::Duration;

use plc_ir::Heap;
use plc_ir::layout::{MachineHead, Registers};
use plc_store::Image;

use self::arithmetic::Random;
use self::flags::Flags;
pub(crate) use self::layer::{Layer, layer};
use self::memory::{Memory, Room, Stacks};
pub(crate) use self::notices::Notice;
pub(crate) use self::program::{Attached, ProgramState};

/// All but `program` belongs to one engine. It starts as [`MachineHead`] does.
#[repr(C)]
pub(crate) struct Core {
    pub heap: Heap,
    pub regs: Registers,
    pub program: ProgramState,
    pub memory: Memory,
    /// The stacks of the engines that are not running, by a number that each has.
    pub parked: Vec<Option<Box<Stacks>>>,
    spare_stacks: Option<Box<Stacks>>,
    pub flags: Flags,
    pub random: Random,
    /// When the engine was made, since the epoch.
    pub started: Duration,
    /// Gathered only while a program is being compiled.
    pub notices: Option<Vec<Notice>>,
    /// Lent out by [`Layer::with_buffer`].
    text_buffer: String,
    /// How many operations the expression being evaluated has had beyond the reach of recursion.
    deep_operations: usize,
}

impl Core {
    pub(crate) fn new(image: Image, room: Room) -> std::io::Result<Core> {
        let (heap, regs, memory) = Memory::reserve(room)?;
        Ok(Core {
            heap,
            regs,
            program: ProgramState::over(image),
            memory,
            parked: Vec::new(),
            spare_stacks: None,
            flags: Flags::new(false),
            random: Random::default(),
            started: clock::since_epoch(),
            notices: None,
            text_buffer: String::new(),
            deep_operations: 0,
        })
    }

    /// Whether the standard is followed strictly.
    #[inline]
    pub(crate) fn is_iso(&self) -> bool {
        self.flags.iso
    }

    /// Resets the flags and the operators to those of a dialect.
    pub(crate) fn set_dialect(&mut self, iso: bool) {
        self.flags = Flags::new(iso);
        self.program.ops = plc_frontend::ops::OpTable::new(iso).into();
    }
}

const _: () = assert!(offset_of!(Core, heap) == offset_of!(MachineHead, heap));
const _: () = assert!(offset_of!(Core, regs) == offset_of!(MachineHead, regs));
