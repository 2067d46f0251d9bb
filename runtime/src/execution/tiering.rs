//! Native code for a program that keeps changing, as at a prompt.
//!
//! Everything starts in the interpreter. A query that runs for a while without changing the program
//! has it compiled. Any change sends calls back to the interpreter, and code that may still be
//! running is kept until the query ends.

use std::time::{Duration, Instant};

use plc_ir::Atom;
use plc_ir::layout::NativeProgram;

use crate::core::Layer;
use crate::core::memory::Holder;
use crate::machine::Machine;

/// How often a running query is looked at. Two looks without a change start the compiler.
const LOOK_INTERVAL: Duration = Duration::from_millis(15);

/// The compiler runs on the engine's native stack, which is small under a small stack limit.
const COMPILER_STACK_BYTES: usize = 4 << 20;

/// Compiled code, which is freed by dropping it.
pub type NativeCode = Box<dyn AsRef<NativeProgram>>;

/// Compiles the machine's program, or gives up.
pub(crate) type Compile = Box<dyn FnMut(&mut Machine) -> Option<NativeCode> + Send>;

#[derive(Default)]
pub(crate) struct Tiering {
    compiler: Option<Compile>,
    pub next_look: Option<Instant>,
    /// The versions of the program at the last look, and at the last compilation.
    seen: Option<u64>,
    compiled: Option<u64>,
    /// The newest is last.
    code: Vec<NativeCode>,
    /// Every atom that the code may hold.
    atoms: Vec<Atom>,
}

impl Holder for Tiering {
    fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.atoms.iter().copied().for_each(visit);
    }
}

impl Machine {
    /// # Safety
    /// What `compiler` returns must be the compiled form of the machine's program.
    pub(crate) unsafe fn start_tiering(&mut self, compiler: Compile) {
        let stack = self.memory.native_stack();
        if stack.end - stack.start >= COMPILER_STACK_BYTES && self.start_timer().is_ok() {
            self.program.store.drop_native_on_change();
            self.tiering.compiler = Some(compiler);
        }
    }

    pub(crate) fn begin_query(&mut self) {
        self.clear_interrupt();
        if self.tiering.compiler.is_some() {
            self.tiering.seen = None;
            self.tiering.next_look = Some(Instant::now() + LOOK_INTERVAL);
            self.set_alarm();
        }
    }

    /// Frees the code that is out of date. No Prolog may be running.
    pub(crate) fn end_query(&mut self) {
        self.tiering.next_look = None;
        let is_current = self.tiering.compiled == Some(self.program.store.code_version());
        let outdated = self.tiering.code.len().saturating_sub(is_current.into());
        if outdated > 0 {
            self.copy_globals();
            if !is_current {
                self.detach_native();
                self.program.attached = None;
                self.tiering.atoms = Vec::new();
            }
            self.tiering.code.drain(..outdated);
        }
    }

    /// `nb_linkval/2` can leave a constant of compiled code in a global variable.
    fn copy_globals(&mut self) {
        for name in self.memory.globals.names().collect::<Vec<_>>() {
            if let Some(value) = self.memory.globals.get(name) {
                let copy = self.lasting_copy(value);
                self.memory.globals.set_for_good(name, copy);
            }
        }
    }

    /// Called from a poll, when an alarm has gone off.
    pub(crate) fn consider_compiling(&mut self, now: Instant) {
        if self.tiering.next_look.is_none_or(|time| now < time) {
            return;
        }
        let version = Some(self.program.store.code_version());
        if std::mem::replace(&mut self.tiering.seen, version) == version && self.tiering.compiled != version {
            self.compile_program_now();
            self.tiering.compiled = Some(self.program.store.code_version());
        }
        self.tiering.next_look = Some(Instant::now() + LOOK_INTERVAL);
    }

    fn compile_program_now(&mut self) {
        let Some(mut compiler) = self.tiering.compiler.take() else { return };
        // SAFETY: compiled code has its own copy of every term that it needs.
        let code = unsafe { self.with_scratch_heap(&mut compiler) };
        self.tiering.compiler = Some(compiler);
        if let Some(code) = code {
            // SAFETY: the compiler's supplier vouched for it, and it is detached before it is freed.
            unsafe { self.attach_native((*code).as_ref()) };
            self.tiering.code.push(code);
            self.tiering.atoms = self.program.atoms.iter().collect();
        }
    }
}
