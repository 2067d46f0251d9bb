//! `--with-jit`: an executable that is a copy of plc itself, carrying one program.
//!
//! The copy has the compiler and the whole runtime already. A runtime of its own with Cranelift in it would
//! add half again to the time that building plc takes. The program is a shared library in a section of the copy.

mod library;
mod sections;

use std::fs::{self, File};
use std::io;
use std::mem::ManuallyDrop;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use plc_runtime::{Engine, EngineOptions};

use crate::link::{self, Form};
use crate::report::{Result, failure, file_error};

/// By which the library exports the program.
pub(crate) const PROGRAM_NAME: &str = "carried";

const OWN_FILE: &str = "/proc/self/exe";
const PROGRAM_SECTION: &str = ".plc.program";
const MARK_SECTION: &str = ".plc.mark";

/// Set in the copy, which so knows what it is without opening a file.
#[used]
#[unsafe(link_section = ".plc.mark")]
static CARRIES_PROGRAM: u8 = 0;

/// `object` is the program, compiled as a library under [`PROGRAM_NAME`].
pub(crate) fn write(object: &[u8], output: &Path) -> Result<()> {
    link::link(object, Form::ProgramOnly, false, output)?;
    let library = fs::read(output).map_err(|error| file_error("read", output, &error))?;
    let own = Path::new(OWN_FILE);
    let copy = fs::read(own).and_then(|mut copy| {
        let mark = sections::find(&*copy, MARK_SECTION)?;
        copy[mark.start as usize] = 1;
        sections::append(&mut copy, PROGRAM_SECTION, &library)?;
        Ok(copy)
    });
    let copy = copy.map_err(|error| file_error("read", own, &error))?;
    let write = || {
        fs::write(output, copy)?;
        // Whoever may read it may run it, whatever mode the linker gives a library.
        let mode = fs::metadata(output)?.permissions().mode();
        if output.is_file() {
            fs::set_permissions(output, fs::Permissions::from_mode(mode | mode >> 2 & 0o111))
        } else {
            Ok(())
        }
    };
    write().map_err(|error| file_error("write", output, &error))
}

pub(crate) fn carries_program() -> bool {
    // SAFETY: it is a static. The read is volatile since the value in the file may not be the one compiled.
    unsafe { std::ptr::read_volatile(&raw const CARRIES_PROGRAM) != 0 }
}

/// Runs the program that this executable carries, and returns the exit status.
pub(crate) fn run() -> Result<i32> {
    let open = || -> io::Result<_> {
        let file = File::open(OWN_FILE)?;
        let place = sections::find(&object::ReadCache::new(&file), PROGRAM_SECTION)?;
        library::load(file, place)
    };
    let (image, native) =
        open().map_err(|error| failure("start", format!("cannot load the program: {error}")))?;
    let options = EngineOptions::default().with_environment().map_err(|error| failure("start", error))?;
    // SAFETY: the image is the snapshot that `write` was given.
    let engine = unsafe { Engine::from_image(image, options) };
    let mut engine = ManuallyDrop::new(engine.map_err(|error| failure("start", error))?);
    // SAFETY: the code was compiled from that snapshot, and the library is never unloaded.
    unsafe { engine.attach_native(native) };
    plc_relations::enable(&mut engine);
    plc_jit::enable_with(&mut engine, crate::allocator::jit_settings());
    Ok(engine.run_main(std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect()))
}
