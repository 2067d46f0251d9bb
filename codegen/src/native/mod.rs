//! WAM to machine code. One lowering feeds two drivers: an object file, and memory for the JIT.

#![expect(clippy::result_large_err, reason = "the error is Cranelift's, and arises once at most")]

mod data;
mod emitter;
mod jit;
mod link;
mod lower;
mod map;
mod object;
mod pairs;
mod plan;
mod stubs;

use std::fmt::Write;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_module::{FuncId, ModuleReloc};
use plc_ir::code_map::{Mark, Range};
use plc_ir::program::Program;

pub use jit::Jit;
pub use object::Entry;

use data::Data;
use plan::Plan;

#[derive(Clone, Debug)]
pub struct Options {
    /// 0, 1 or 2.
    pub opt_level: u8,
    /// A target triple, or none for this machine.
    pub target: Option<String>,
    /// Whether goals that the program does not contain may call any of its predicates, as a top
    /// level or a Rust host does.
    pub is_open: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { opt_level: 2, target: None, is_open: false }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TextForm {
    Wam,
    Clif,
    Asm,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("plc cannot generate code for `{0}`; it knows x86_64 and aarch64 Linux")]
    Target(String),
    #[error("there is no memory for the code")]
    Memory,
    #[error("internal error in the code for {name}: {cause}")]
    Internal { name: String, cause: String },
}

impl Error {
    fn internal(name: &str, cause: impl std::fmt::Debug) -> Error {
        Error::Internal { name: name.into(), cause: format!("{cause:?}") }
    }
}

pub type Result<T> = std::result::Result<T, Error>;

/// A program as machine code that is not yet placed anywhere.
pub struct Compiled {
    options: Options,
    functions: Vec<MachineCode>,
    data: Data,
}

struct MachineCode {
    name: String,
    signature: cranelift_codegen::ir::Signature,
    bytes: Vec<u8>,
    alignment: u64,
    relocations: Vec<ModuleReloc>,
    /// For each call that has terms in the native frame: its return offset, and their offsets.
    stack_maps: Vec<(u32, Vec<u32>)>,
    ranges: Vec<Range>,
    listing: Option<String>,
}

/// The layout of terms needs 64-bit pointers, with the low byte first.
fn is_supported(triple: &target_lexicon::Triple) -> bool {
    use target_lexicon::{Aarch64Architecture, Architecture, BinaryFormat, Environment, OperatingSystem};
    matches!(triple.architecture, Architecture::X86_64 | Architecture::Aarch64(Aarch64Architecture::Aarch64))
        && matches!(triple.environment, Environment::Gnu | Environment::Musl | Environment::Unknown)
        && (triple.operating_system, triple.binary_format) == (OperatingSystem::Linux, BinaryFormat::Elf)
}

fn target_isa(options: &Options, is_pic: bool) -> Result<OwnedTargetIsa> {
    let name = options.target.clone().unwrap_or_else(|| target_lexicon::HOST.to_string());
    let triple = name.parse::<target_lexicon::Triple>().ok().filter(is_supported);
    // No optional processor features: an executable runs on every machine of its target.
    let builder =
        triple.and_then(|triple| isa::lookup(triple).ok()).ok_or_else(|| Error::Target(name.clone()))?;
    let mut flags = settings::builder();
    for (flag, value) in [
        // The lowering does its own folding. Cranelift's hoists the constants of cold paths out of
        // loops, into registers that every call must then save.
        ("opt_level", "none"),
        ("enable_pinned_reg", "true"),
        // Tail calls need them, and the collector walks them.
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("is_pic", if is_pic { "true" } else { "false" }),
    ] {
        flags.set(flag, value).map_err(|cause| Error::internal(flag, cause))?;
    }
    builder.finish(settings::Flags::new(flags)).map_err(|_| Error::Target(name))
}

fn optimise(program: &mut dyn Program, options: &Options) -> plc_wam::code::Module {
    plc_wam::compile(program, &plc_wam::Options { level: options.opt_level, is_open: options.is_open })
}

/// Compiles what the program can reach.
pub fn compile(program: &mut dyn Program, options: &Options) -> Result<Compiled> {
    generate(&optimise(program, options), options, None)
}

/// Compiles a unit for this machine. It needs no program, and so can run on any thread.
pub fn compile_unit(unit: plc_wam::Prepared) -> Result<Jit> {
    generate(&unit.optimise(), &Options::default(), None)?.into_jit()
}

/// One stage of the compilation, for people to read.
pub fn emit_text(program: &mut dyn Program, options: &Options, form: TextForm) -> Result<String> {
    if form == TextForm::Wam {
        let module = optimise(program, options);
        return Ok(plc_wam::code::write_module(&module, program));
    }
    let mut text = String::new();
    for function in generate(&optimise(program, options), options, Some(form))?.functions {
        _ = writeln!(text, "; {}\n{}", function.name, function.listing.unwrap_or_default());
    }
    Ok(text)
}

fn generate(module: &plc_wam::code::Module, options: &Options, form: Option<TextForm>) -> Result<Compiled> {
    // Every symbol is near, so the code is position independent without going through a table.
    let isa = target_isa(options, false)?;
    let (plan, mut data) = Plan::new(module, isa.default_call_conv());
    let mut context = cranelift_frontend::FunctionBuilderContext::new();
    // Lowering shares the data, so the workers take turns at it; it is a small part of the work.
    let lowered =
        (0..plan.functions.len()).map(|index| (index, plan.build(index, &mut data, &mut context, &*isa)));
    let functions = plc_wam::parallel::map(lowered, |(index, function), context: &mut Option<Context>| {
        let context = context.get_or_insert_with(Context::new);
        assemble(&plan.functions[index].name, index, function, context, &*isa, form)
    });
    let functions: Vec<_> = functions.into_iter().collect::<Result<_>>()?;
    plan.map.finish(&plan.functions, &functions, &mut data);
    Ok(Compiled { options: options.clone(), functions, data })
}

fn assemble(
    name: &str,
    index: usize,
    function: Function,
    context: &mut Context,
    isa: &dyn isa::TargetIsa,
    form: Option<TextForm>,
) -> Result<MachineCode> {
    context.clear();
    let clif = (form == Some(TextForm::Clif)).then(|| function.display().to_string());
    context.func = function;
    context.set_disasm(form == Some(TextForm::Asm));
    context.compile(isa, &mut ControlPlane::default()).map_err(|error| Error::internal(name, error.inner))?;
    let code = context.compiled_code().expect("it was just compiled");
    let relocation =
        |relocation| ModuleReloc::from_mach_reloc(relocation, &context.func, FuncId::from_u32(index as u32));
    let maps = code.buffer.user_stack_maps().iter();
    let marked = code.buffer.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default());
    let mut ranges: Vec<_> =
        marked.map(|range| Range { offset: range.start, mark: Mark(range.loc.bits()) }).collect();
    ranges.dedup_by_key(|range| range.mark);
    Ok(MachineCode {
        ranges,
        name: name.into(),
        signature: context.func.signature.clone(),
        bytes: code.code_buffer().to_vec(),
        alignment: u64::from(code.buffer.alignment.max(isa.function_alignment().preferred)),
        relocations: code.buffer.relocs().iter().map(relocation).collect(),
        stack_maps: maps
            .map(|(offset, _, map)| (*offset, map.entries().map(|(_, slot)| slot).collect()))
            .collect(),
        listing: clif.or_else(|| code.vcode.clone()),
    })
}
