//! Compiled programs, and the engines made from them.

use std::time::Duration;

use plc_ir::layout::{EmbeddedProgram, NativeProgram};

use super::{Error, Result};
use crate::interface::engine::{Engine, EngineOptions};

/// The [`Program`] that `plc::Build::compile`, or `plc --emit obj`, gave this name.
///
/// It takes a build script to link one, so this example is not run here; those under `examples/` are.
///
/// ```text
/// let mut engine = plc_runtime::program!("rules").engine()?;
/// ```
#[macro_export]
macro_rules! program {
    ($name:literal) => {{
        unsafe extern "C" {
            #[link_name = concat!("plc_program_", $name)]
            static PROGRAM: u8;
        }
        // SAFETY: only plc defines symbols of this form.
        unsafe { $crate::Program::from_symbol(&raw const PROGRAM) }
    }};
}

/// Compiled Prolog. It never changes, and any number of engines on any threads share it.
///
/// ```
/// use plc_runtime::Program;
///
/// let program = Program::empty();
/// let worker = std::thread::spawn(move || program.engine()?.holds("memberchk", (2, [1, 2])));
/// assert_eq!(worker.join().unwrap(), Ok(true));
/// ```
#[derive(Clone, Copy)]
pub struct Program(Option<(&'static [u8], *const NativeProgram)>);

// SAFETY: the pointer is to code and data that nothing changes.
unsafe impl Send for Program {}
// SAFETY: as above.
unsafe impl Sync for Program {}

impl Program {
    /// The library and nothing else, for engines that consult all their rules. Those are interpreted.
    pub fn empty() -> Program {
        Program(None)
    }

    /// # Safety
    /// `symbol` must point to an `EmbeddedProgram` whose parts are never freed.
    #[doc(hidden)]
    pub unsafe fn from_symbol(symbol: *const u8) -> Program {
        // SAFETY: the caller vouches for it. This much of the layout is the same in every version.
        let embedded = unsafe { &*symbol.cast::<EmbeddedProgram>() };
        // SAFETY: likewise.
        Program(Some((
            unsafe { std::slice::from_raw_parts(embedded.image, embedded.image_len) },
            embedded.native,
        )))
    }

    /// An engine with the default settings. See [`Builder::build`].
    pub fn engine(self) -> Result<Engine> {
        self.builder().build()
    }

    /// Starts on an engine with other settings.
    pub fn builder<'a>(self) -> Builder<'a> {
        Builder {
            program: self,
            options: EngineOptions { is_hosted: true, ..EngineOptions::default() },
            time_limit: None,
            is_sandboxed: false,
            captures_output: false,
            preparations: Vec::new(),
        }
    }
}

type Preparation<'a> = Box<dyn FnOnce(&mut Engine) -> Result<()> + 'a>;

/// The settings of an engine that is about to be made.
///
/// ```
/// use std::time::Duration;
/// use plc_runtime::{Error, Program};
///
/// let builder = Program::empty().builder().memory_limit(8 << 20).time_limit(Duration::from_millis(50));
/// let mut engine = builder.sandboxed().capture_output().build()?;
/// engine.consult("spin :- write(started), repeat, fail.")?;
/// assert_eq!(engine.holds("spin", ()), Err(Error::OutOfTime));
/// assert_eq!(engine.take_output(), "started");
/// assert!(engine.holds("shell", ("true",)).is_err());
/// # Ok::<(), Error>(())
/// ```
#[must_use]
pub struct Builder<'a> {
    program: Program,
    options: EngineOptions,
    time_limit: Option<Duration>,
    is_sandboxed: bool,
    captures_output: bool,
    preparations: Vec<Preparation<'a>>,
}

impl<'a> Builder<'a> {
    /// The bytes that terms, stacks and tables may take together. The default is 1 GiB.
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.options.stack_limit = Some(bytes);
        self
    }

    /// How long each query may run. See [`Engine::set_time_limit`].
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Denies files, the shell, the environment and standard input, however a goal is made.
    pub fn sandboxed(mut self) -> Self {
        self.is_sandboxed = true;
        self
    }

    /// Keeps what goes to `user_output` and `user_error` for [`Engine::take_output`].
    pub fn capture_output(mut self) -> Self {
        self.captures_output = true;
        self
    }

    /// Runs `prepare` before the program's directives, for instance to define predicates that they call.
    ///
    /// ```
    /// let builder = plc_runtime::Program::empty().builder();
    /// let mut engine = builder.prepare(|engine| engine.assert("limit", (3,))).build()?;
    /// assert!(engine.holds("limit", (3,))?);
    /// # Ok::<(), plc_runtime::Error>(())
    /// ```
    pub fn prepare(mut self, prepare: impl FnOnce(&mut Engine) -> Result<()> + 'a) -> Self {
        self.preparations.push(Box::new(prepare));
        self
    }

    /// Makes the engine, and runs the program's directives and `initialization/1` goals, but not
    /// its main goal. A program that was compiled for another version of this crate is refused.
    pub fn build(self) -> Result<Engine> {
        let engine = match self.program.0 {
            // SAFETY: whoever made the program vouched for it.
            Some((image, _)) => unsafe { Engine::from_image(image, self.options) },
            None => Engine::new(self.options),
        };
        let mut engine = engine.map_err(|cause| Error::Start(cause.to_string()))?;
        if let Some((_, native)) = self.program.0 {
            // SAFETY: the code came with the image, whose fingerprint has just been checked.
            unsafe { engine.attach_native(&*native) };
        }
        engine.set_time_limit(self.time_limit);
        if self.is_sandboxed {
            engine.set_sandboxed(true);
            engine.set_standard_input(std::io::empty());
        }
        if self.captures_output {
            engine.capture_output()?;
        }
        self.preparations.into_iter().try_for_each(|prepare| prepare(&mut engine))?;
        engine.run_directives()?;
        Ok(engine)
    }
}
