//! A program from its start goals to its exit status.

use std::ffi::{CStr, c_char, c_int};

use plc_ir::layout::NativeProgram;

use super::prompt::Prompted;
use crate::core::error::Exception;
use crate::extensions::Extension;
use crate::interface::engine::{Engine, EngineOptions};
use crate::io::{descriptors, host, termination};
use crate::loading::Started;

const ERROR_STATUS: i32 = 2;

#[doc(hidden)]
impl Engine {
    /// Runs the start goals, or else a top level, and returns the exit status. `argv` starts with
    /// the name of the program.
    pub fn run_main(&mut self, argv: Vec<String>) -> i32 {
        let status = self.run_program(argv);
        self.finish(status)
    }

    pub(super) fn run_program(&mut self, argv: Vec<String>) -> i32 {
        self.machine.flags.argv = argv;
        self.machine.flags.started_as = host::started_as();
        self.flush_on_signals();
        match self.machine.run_start_goals() {
            Ok(Started::Finished(status)) | Err(Exception::Halt(status)) => status,
            Ok(Started::TopLevel) => loop {
                if let Prompted::Halted(status) = self.answer_query("?- ") {
                    break status;
                }
            },
            Err(_) => ERROR_STATUS,
        }
    }

    /// For the one engine of a process: a signal that ends the process flushes the output first.
    pub fn flush_on_signals(&mut self) {
        self.watch.get_or_insert_with(|| termination::Watch::start(&mut self.machine));
    }

    /// Runs the `at_halt/1` goals and flushes all output. Returns `status`, unless one of those
    /// halts with another, or output has been lost.
    pub fn finish(&mut self, mut status: i32) -> i32 {
        let machine = &mut *self.machine;
        let hooks = machine.atom("$run_halt_hooks");
        while let Err(Exception::Halt(other)) = machine.solve_once(hooks) {
            status = other;
        }
        if let Err(cause) = machine.flush_all() {
            machine.report(&format!("error: {cause}\n"));
            status = if status == 0 { ERROR_STATUS } else { status };
        }
        machine.end_if_requested();
        machine.environment.remove_temporary_files();
        status
    }
}

/// What the `main` of a compiled program calls.
///
/// # Safety
/// The first two arguments must be those of `main`. The image, aligned to eight bytes, and the
/// native program, which may be null, must come from one compilation and never be freed.
/// `extensions` must point to that many.
#[unsafe(no_mangle)]
pub(crate) unsafe extern "C" fn plc_main(
    argc: c_int,
    argv: *const *const c_char,
    image: *const u8,
    image_len: usize,
    native: *const NativeProgram,
    extensions: *const &'static Extension,
    extension_count: usize,
) -> c_int {
    // SAFETY: the caller vouches for every pointer.
    let (argv, image, native, extensions) = unsafe {
        let argument = |index| CStr::from_ptr(*argv.add(index)).to_string_lossy().into_owned();
        (
            (0..argc as usize).map(argument).collect(),
            std::slice::from_raw_parts(image, image_len),
            native.as_ref(),
            std::slice::from_raw_parts(extensions, extension_count),
        )
    };
    // This `main` is not Rust's, which would have seen to them.
    descriptors::fill_standard();
    termination::own_process();
    // SAFETY: the caller vouches for the image.
    let start = |options| unsafe { Engine::with_extensions(image, options, extensions) };
    match EngineOptions::default().with_environment().and_then(start) {
        Ok(engine) => {
            // The process is about to end, which frees everything sooner than dropping would.
            let mut engine = std::mem::ManuallyDrop::new(engine);
            if let Some(native) = native {
                // SAFETY: the caller vouches that the code belongs to the image.
                unsafe { engine.attach_native(native) };
            }
            engine.run_main(argv)
        }
        Err(error) => {
            eprintln!("error: {error}");
            ERROR_STATUS
        }
    }
}
