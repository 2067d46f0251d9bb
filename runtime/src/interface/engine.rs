//! An engine as its host sees it.

use std::fmt;

use plc_ir::layout::{self, NativeProgram};
use plc_store::{Image, ImageError};

use crate::core::memory::{DEFAULT_LIMIT, HOST_STACK, PROCESS_CEILING, Room};
use crate::execution::Interrupter;
use crate::extensions::{self, Extension, numbering};
use crate::machine::Machine;
use crate::program::image;
use crate::program::relations::RelationStorage;

/// Differs between any two runtimes that cannot run each other's programs.
pub(super) const FINGERPRINT: u64 = image::LIBRARY_FINGERPRINT ^ numbering::FINGERPRINT ^ layout::FINGERPRINT;

/// One Prolog machine, with its own facts, stacks, streams and flags.
///
/// It can move between threads, and shares nothing that changes with any other engine.
pub struct Engine {
    /// It refers to the machine, and so must be dropped first.
    pub(crate) watch: Option<crate::io::termination::Watch>,
    pub(crate) machine: Box<Machine>,
    /// For a compiler that has to start its load again.
    pub(crate) options: EngineOptions,
    #[cfg(feature = "embed")]
    pub(crate) session: crate::interface::embed::Session,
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
    /// Whether the program may raise that limit. It takes much address space, so it suits one engine in a process.
    pub limit_may_rise: bool,
    /// Whether a host may define predicates, which need stack of their own.
    pub is_hosted: bool,
    /// Collect garbage at every chance, which tests that all roots are known.
    pub stress_collector: bool,
}

impl EngineOptions {
    /// These options for the one engine of a process, overridden by `PLC_STACK_LIMIT` and `PLC_GC_STRESS`.
    pub fn with_environment(mut self) -> Result<EngineOptions, StartError> {
        let imposed = std::env::var_os("PLC_STACK_LIMIT");
        self.limit_may_rise = imposed.is_none();
        if let Some(text) = imposed {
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
        let mut engine = Engine::over(image::library(), options, extensions::ALL)?;
        engine.machine.set_dialect(options.iso);
        Ok(engine)
    }

    /// An engine with the program of a snapshot, which must be aligned to eight bytes. The program
    /// is interpreted until [`Engine::attach_native`] gives it code.
    ///
    /// # Safety
    /// Only the header is checked. If that is right, the bytes must be those of [`Engine::snapshot`].
    pub unsafe fn from_image(bytes: &'static [u8], options: EngineOptions) -> Result<Engine, StartError> {
        // SAFETY: the caller promises the same.
        unsafe { Engine::with_extensions(bytes, options, extensions::ALL) }
    }

    /// # Safety
    /// As for [`Engine::from_image`].
    pub(super) unsafe fn with_extensions(
        bytes: &'static [u8],
        options: EngineOptions,
        extensions: &[&Extension],
    ) -> Result<Engine, StartError> {
        // SAFETY: the caller vouches for the bytes.
        let image = unsafe { Image::read(bytes, FINGERPRINT) }.map_err(StartError::Image)?;
        let mut engine = Engine::over(image, options, extensions)?;
        engine.machine.set_dialect(image.is_iso());
        engine.machine.restore_settings();
        Ok(engine)
    }

    fn over(image: Image, options: EngineOptions, extensions: &[&Extension]) -> Result<Engine, StartError> {
        let limit = options.stack_limit.or(image.stack_limit()).unwrap_or(DEFAULT_LIMIT);
        let ceiling = if options.limit_may_rise { PROCESS_CEILING } else { limit };
        let room = Room { limit, ceiling, host_stack: if options.is_hosted { HOST_STACK } else { 0 } };
        let mut machine = Machine::new(image, room).map_err(StartError::Memory)?;
        extensions.iter().for_each(|extension| extension.install(&mut machine));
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
        self.machine.loader.forget_calls();
        // SAFETY: the caller promises the same.
        unsafe { self.machine.attach_native(native) };
    }

    /// Leaves every call from now on to the interpreter.
    pub fn detach_native(&mut self) {
        self.machine.detach_native();
    }

    /// Gives the engine somewhere to keep relations.
    pub fn set_relation_storage(&mut self, storage: Box<dyn RelationStorage>) {
        self.machine.relations = Some(storage);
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
