//! Makes the hot predicates of an engine native while it runs, whenever they were loaded or asserted.
//!
//! It is a crate of its own so that only hosts that ask for it link Cranelift.
//!
//! ```
//! let mut engine = plc_runtime::Program::empty().engine()?;
//! plc_jit::enable(&mut engine);
//! # Ok::<(), plc_runtime::Error>(())
//! ```

use std::ops::Range;
use std::sync::Arc;

use plc_codegen::{Error, Jit, compile_unit};
use plc_ir::layout::NativeProgram;
use plc_ir::program::{Features, Program, UnitPlan};
use plc_runtime::{Engine, JitOptions, UnitCode, UnitJob};

const STRESS_VARIABLE: &str = "PLC_JIT_STRESS";

/// Has the engine compile what gets hot from now on, on a thread of its own where there is a second core.
pub fn enable(engine: &mut Engine) {
    enable_with(engine, Settings::default());
}

#[doc(hidden)]
pub struct Settings {
    pub opt_level: u8,
    pub features: Features,
    pub is_interactive: bool,
    /// Runs on the thread that has just compiled a unit.
    pub tidy_up: fn(),
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { opt_level: 2, features: Features::ANY, is_interactive: false, tidy_up: || {} }
    }
}

/// What the units of a loaded program have to be ready for. An open one may be entered anywhere.
#[doc(hidden)]
pub use plc_wam::features;

#[doc(hidden)]
pub fn enable_with(engine: &mut Engine, settings: Settings) {
    let Settings { opt_level, features, is_interactive, tidy_up } = settings;
    let compiler = Arc::new(move |program: &mut dyn Program, plan: &UnitPlan| -> Option<UnitJob> {
        let unit = Some(plc_wam::prepare_unit(program, plan, opt_level)).filter(|unit| !unit.is_empty())?;
        Some(Box::new(move || {
            let compiled = compile_unit(unit);
            tidy_up();
            match compiled {
                Ok(code) => Some(Box::new(Code(code))),
                Err(Error::Memory) => None,
                Err(error) => {
                    eprintln!("warning: {error}; the interpreter goes on");
                    None
                }
            }
        }))
    });
    let stress = std::env::var(STRESS_VARIABLE).ok().and_then(|seed| seed.parse().ok());
    // SAFETY: the compiler returns the code of the unit that it is given.
    unsafe { engine.start_jit(JitOptions { compiler, features, is_interactive, stress }) };
}

struct Code(Jit);

impl UnitCode for Code {
    fn program(&self) -> &NativeProgram {
        self.0.program()
    }

    fn addresses(&self) -> Range<usize> {
        self.0.addresses()
    }
}
