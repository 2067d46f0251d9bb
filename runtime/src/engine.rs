//! An engine as its host sees it, and the entry point of compiled programs.

use std::fmt;

use plc_ir::layout::NativeProgram;

use crate::image::{Image, ImageError};
use crate::machine::Machine;
use crate::memory::DEFAULT_LIMIT;
use crate::run::Interrupter;

/// One Prolog machine, with its own facts, stacks, streams and flags.
///
/// It can move between threads, and shares nothing that changes with any other engine.
pub struct Engine {
    /// It refers to the machine, and so must be dropped first.
    pub(crate) watch: Option<crate::termination::Watch>,
    pub(crate) machine: Box<Machine>,
    /// For a compiler that has to start its load again.
    pub(crate) options: EngineOptions,
    #[cfg(feature = "embed")]
    pub(crate) session: crate::embed::Session,
}

// SAFETY: a machine's pointers lead only into memory that it owns, or to immutable code and data,
// and a host's closures and iterators are `Send`.
unsafe impl Send for Engine {}

#[derive(Clone, Copy, Default, Debug)]
pub struct EngineOptions {
    /// Follow the standard strictly. An image brings its own setting.
    pub iso: bool,
    /// The bytes that the stacks may use together; by default the image's limit, or 1 GiB.
    pub stack_limit: Option<usize>,
    /// Collect garbage at every chance, which tests that all roots are known.
    pub stress_collector: bool,
}

impl EngineOptions {
    /// These options, overridden by `PLC_STACK_LIMIT` and `PLC_GC_STRESS`.
    pub fn with_environment(mut self) -> Result<EngineOptions, StartError> {
        if let Some(text) = std::env::var_os("PLC_STACK_LIMIT") {
            self.stack_limit = Some(parse_size(&text.to_string_lossy()).map_err(StartError::StackLimit)?);
        }
        self.stress_collector |= std::env::var_os("PLC_GC_STRESS").is_some_and(|value| value == "1");
        Ok(self)
    }
}

/// Why an engine could not be made.
#[derive(Debug)]
pub enum StartError {
    Memory(std::io::Error),
    Image(ImageError),
    /// What is wrong with `PLC_STACK_LIMIT`.
    StackLimit(String),
}

impl fmt::Display for StartError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            StartError::Memory(cause) => write!(out, "cannot reserve memory for the stacks: {cause}"),
            StartError::Image(cause) => write!(out, "{cause}"),
            StartError::StackLimit(cause) => write!(out, "PLC_STACK_LIMIT: {cause}"),
        }
    }
}

impl std::error::Error for StartError {}

/// A number of bytes, such as `4096`, `64M` or `2GiB`. The suffixes are powers of 1024.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let suffix = text.trim().trim_start_matches(|c: char| c.is_ascii_digit());
    let number = text.trim().strip_suffix(suffix).and_then(|digits| digits.parse::<usize>().ok());
    let unit: Option<usize> = match suffix.trim_start().to_ascii_lowercase().as_str() {
        "" | "b" => Some(1),
        "k" | "kb" | "kib" => Some(1 << 10),
        "m" | "mb" | "mib" => Some(1 << 20),
        "g" | "gb" | "gib" => Some(1 << 30),
        _ => None,
    };
    let size = number.zip(unit).and_then(|(number, unit)| number.checked_mul(unit));
    size.filter(|&size| size > 0).ok_or_else(|| format!("`{text}` is not a size such as 512M or 4G"))
}

#[doc(hidden)]
impl Engine {
    /// An engine with the library and no program.
    pub fn new(options: EngineOptions) -> Result<Engine, StartError> {
        let mut engine = Engine::over(Image::library(), options)?;
        engine.machine.set_dialect(options.iso);
        Ok(engine)
    }

    /// An engine with the program of a snapshot, which must be aligned to eight bytes. The program
    /// is interpreted until [`Engine::attach_native`] gives it code.
    pub fn from_image(bytes: &'static [u8], options: EngineOptions) -> Result<Engine, StartError> {
        let image = Image::open(bytes).map_err(StartError::Image)?;
        let mut engine = Engine::over(image, options)?;
        engine.machine.set_dialect(image.is_iso());
        engine.machine.restore_settings();
        Ok(engine)
    }

    fn over(image: Image, options: EngineOptions) -> Result<Engine, StartError> {
        let limit = options.stack_limit.or(image.stack_limit()).unwrap_or(DEFAULT_LIMIT);
        let mut machine = Machine::new(image, limit).map_err(StartError::Memory)?;
        if options.stress_collector {
            machine.stress_collector();
        }
        Ok(Engine {
            watch: None,
            machine,
            options,
            #[cfg(feature = "embed")]
            session: Default::default(),
        })
    }

    /// Makes the predicates that `native` has entries for run natively from their next call on.
    ///
    /// # Safety
    /// The code must have been compiled from this engine's program, and must outlive the engine.
    pub unsafe fn attach_native(&mut self, native: &NativeProgram) {
        // SAFETY: the caller promises the same.
        unsafe { self.machine.attach_native(native) };
    }

    /// Leaves every call from now on to the interpreter.
    pub fn detach_native(&mut self) {
        self.machine.detach_native();
    }

    /// A handle with which another thread can stop this engine.
    pub fn interrupter(&mut self) -> Interrupter {
        self.machine.interrupter()
    }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_have_binary_suffixes() {
        assert_eq!(["4096", "64m", " 2 GiB"].map(parse_size), [Ok(4096), Ok(64 << 20), Ok(2 << 30)]);
        for bad in ["", "0", "-1", "1.5G", "M", "12 cows", "99999999999999G"] {
            assert!(parse_size(bad).is_err(), "{bad}");
        }
    }
}
