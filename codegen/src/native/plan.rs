//! Numbers and names the native functions of a program before any is built.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{AbiParam, Function, Signature, UserFuncName};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use plc_ir::layout::REGISTER_ARGS;
use plc_wam::code::{Code, Label, Module, Start, Style, Version, VersionId};
use rustc_hash::FxHashMap;

use super::data::{Data, Word};
use super::emitter::Emitter;
use super::lower;
use super::map::Map;
use super::stubs::Stub;

const LARGE_PROGRAM_FUNCTIONS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    Stub(Stub),
    /// The block of a version at which a function begins.
    Block(VersionId, Label),
}

pub(crate) struct Planned {
    pub source: Source,
    /// The symbol, which profilers and debuggers show.
    pub name: String,
    pub signature: Signature,
    /// The offset of its `Site`, if it is a continuation or an alternative.
    pub site: Option<usize>,
}

pub(crate) struct Plan<'m> {
    pub module: &'m Module,
    pub functions: Vec<Planned>,
    pub c_convention: CallConv,
    /// Whether the program has so much code that less of it is worth more than a saved call.
    pub is_large: bool,
    pub map: Map,
    positions: FxHashMap<Source, usize>,
}

pub(crate) fn signature(convention: CallConv, params: usize, results: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(params), returns: words(results), call_conv: convention }
}

/// Every function of Prolog code takes the heap top and then as many terms as fit in registers; an
/// entry takes its unboxed floats after those.
/// It returns the heap top, with an `Exit` in the low bits unless it is direct and succeeds.
pub(crate) fn prolog_signature(values: usize, outputs: usize) -> Signature {
    signature(CallConv::Tail, 1 + values.min(REGISTER_ARGS), 1 + outputs)
}

pub(crate) fn returned_outputs(version: &Version) -> usize {
    if version.style == Style::Direct { version.output_count() } else { 0 }
}

impl<'m> Plan<'m> {
    pub(crate) fn new(module: &'m Module, c_convention: CallConv) -> (Plan<'m>, Data) {
        let mut data = Data::default();
        let mut functions = Vec::new();
        for stub in Stub::all(module) {
            let site = (stub == Stub::Disarmed).then(|| data.site(Some(functions.len()), 0, &[], false));
            functions.push(Planned {
                source: Source::Stub(stub),
                name: stub.name(),
                signature: stub.signature(c_convention),
                site,
            });
        }
        let mut title_uses: FxHashMap<String, usize> = FxHashMap::default();
        for (index, version) in module.versions.iter().enumerate() {
            // A symbol cannot hold a NUL, and tools read the others line by line.
            let mut title: String =
                version.title().chars().map(|c| if c.is_control() || c == '@' { '_' } else { c }).collect();
            let uses = title_uses.entry(title.clone()).or_default();
            *uses += 1;
            if *uses > 1 {
                title = format!("{title}#{uses}");
            }
            let code = &version.code;
            for (label, block) in code.labels().zip(&code.blocks) {
                let own = Some(functions.len());
                let (role, values, site) = match &block.start {
                    None if label == Code::ENTRY => ("", code.term_params().len(), None),
                    None => continue,
                    Some(Start::Continuation { slots, resumption: Some(resumption), .. }) => {
                        ("return", 0, Some(data.resumable_site(functions.len(), slots, resumption)))
                    }
                    Some(Start::Continuation { outputs, slots, .. }) => {
                        ("return", outputs.len(), Some(data.site(own, 0, slots, !version.wakes_goals)))
                    }
                    Some(Start::Alternative(live)) => {
                        let slots = live.slots.as_deref().unwrap_or_default();
                        ("retry", 0, Some(data.site(own, live.registers.len(), slots, !version.wakes_goals)))
                    }
                    Some(Start::Shared(params)) => ("part", params.len(), None),
                };
                let mut signature = prolog_signature(values, returned_outputs(version));
                if label == Code::ENTRY {
                    signature.params.extend(vec![AbiParam::new(F64); code.params.len() - values]);
                }
                functions.push(Planned {
                    source: Source::Block(VersionId(index), label),
                    name: if role.is_empty() { title.clone() } else { format!("{title}.{role}{}", label.0) },
                    signature,
                    site,
                });
            }
        }
        let positions =
            functions.iter().enumerate().map(|(index, function)| (function.source, index)).collect();
        let is_large = functions.len() > LARGE_PROGRAM_FUNCTIONS;
        let map = Map::new(module, &mut data);
        let plan = Plan { module, functions, c_convention, is_large, map, positions };

        let entry = |&(predicate, id): &(plc_ir::program::PredId, VersionId)| {
            [
                Word::Bits(u64::from(predicate.0)),
                Word::Function(plan.position(Source::Block(id, Code::ENTRY))),
            ]
        };
        let entries = data.append(module.entries.iter().flat_map(entry));
        let dependencies = data.append(module.dependencies.iter().flat_map(|dependency| {
            [u64::from(dependency.callee) | u64::from(dependency.caller) << 32, dependency.module]
                .map(Word::Bits)
        }));
        data.program = data.append([
            Word::Function(plan.position(Source::Stub(Stub::Enter))),
            Word::Data(entries),
            Word::Bits(module.entries.len() as u64),
            Word::Bits(
                module.waking as u64
                    | u64::from(module.checks_calls) << 8
                    | u64::from(module.allows_assignment) << 16
                    | u64::from(module.may_suspend) << 24,
            ),
            Word::Data(dependencies),
            Word::Bits(module.dependencies.len() as u64),
            Word::Data(plan.map.offset),
        ]);
        (plan, data)
    }

    pub(crate) fn position(&self, source: Source) -> usize {
        self.positions[&source]
    }

    pub(crate) fn site(&self, source: Source) -> Word {
        Word::Data(self.functions[self.position(source)].site.expect("execution can resume there"))
    }

    pub(crate) fn build(
        &self,
        index: usize,
        data: &mut Data,
        context: &mut FunctionBuilderContext,
        isa: &dyn TargetIsa,
    ) -> Function {
        let planned = &self.functions[index];
        let mut function =
            Function::with_name_signature(UserFuncName::user(0, index as u32), planned.signature.clone());
        let (mut emitter, params) = Emitter::new(FunctionBuilder::new(&mut function, context), self, data);
        match planned.source {
            Source::Stub(stub) => stub.build(&mut emitter, &params),
            Source::Block(id, label) => lower::function(&mut emitter, id, label, &params),
        }
        emitter.finish(isa);
        function
    }
}
