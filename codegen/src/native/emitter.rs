//! The vocabulary in which code is written: words, tags, machine registers and control flow.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    Block, BlockArg, ExtFuncData, ExternalName, FuncRef, GlobalValueData, Inst, InstBuilder, MemFlagsData,
    Signature, UserExternalName, Value,
};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder};
use plc_ir::Tag;
use plc_ir::layout::{Choice, Frame, HEAP_TOP_OFFSET, Helper, MachineHead, Registers, WORD};
use plc_ir::term::TAG_MASK;
use rustc_hash::FxHashMap;

use super::data::{Data, Word};
use super::link::{DATA, DATA_NAMESPACE, FUNCTION_NAMESPACE};
use super::plan::{Plan, Source, signature};
use super::stubs::Stub;

/// A word of the machine, by its offset.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Register(usize);

macro_rules! registers {
    ($($name:ident = $field:ident;)*) => {
        impl Register {
            $(pub(crate) const $name: Register = Register(offset_of!(MachineHead, regs) + offset_of!(Registers, $field));)*
        }
    };
}

registers! {
    POLL_LIMIT = poll_limit;
    FRAME = frame;
    CONTINUATION = continuation;
    CHOICE = choice;
    TRAIL = trail;
    STACK_LIMIT = stack_limit;
    NATIVE_STACK_LIMIT = native_stack_limit;
    NATIVE_ENTRY_FRAME = native_entry_frame;
    CLEANUP_CHOICE = cleanup_choice;
    CALLEE = callee;
    GOAL = goal;
    STATUS = status;
    HELPERS = helpers;
    BUILTINS = builtins;
    WOKEN = woken;
    OUTDATED = outdated;
    HAS_ATTRIBUTES = has_attributes;
    ARGS = args;
}

impl Register {
    pub(crate) const HEAP_TOP: Register = Register(HEAP_TOP_OFFSET);

    pub(crate) fn argument(index: usize) -> Register {
        assert!(index < plc_ir::layout::MAX_ARGS, "the limit on the size of a clause bounds this");
        Register(Register::ARGS.0 + index * WORD)
    }
}

/// Offsets from the end of a choice point.
pub(crate) mod choice {
    use super::{Choice, WORD, offset_of};

    pub(crate) const SIZE: i32 = size_of::<Choice>() as i32;
    pub(crate) const PREVIOUS: i32 = offset_of!(Choice, previous) as i32 - SIZE;
    pub(crate) const ALTERNATIVE: i32 = offset_of!(Choice, alternative) as i32 - SIZE;
    pub(crate) const HEAP_TOP: i32 = offset_of!(Choice, heap_top) as i32 - SIZE;
    pub(crate) const TRAIL: i32 = offset_of!(Choice, trail) as i32 - SIZE;
    pub(crate) const FRAME: i32 = offset_of!(Choice, frame) as i32 - SIZE;
    pub(crate) const CONTINUATION: i32 = offset_of!(Choice, continuation) as i32 - SIZE;

    pub(crate) fn saved(index: usize) -> i32 {
        -SIZE - ((index + 1) * WORD) as i32
    }
}

/// Offsets from the end of a frame.
pub(crate) mod frame {
    use super::{Frame, WORD, offset_of};

    pub(crate) const SIZE: i32 = size_of::<Frame>() as i32;
    pub(crate) const PREVIOUS: i32 = offset_of!(Frame, previous) as i32 - SIZE;
    pub(crate) const CONTINUATION: i32 = offset_of!(Frame, continuation) as i32 - SIZE;

    pub(crate) fn slot(index: u32) -> i32 {
        -SIZE - (index as i32 + 1) * WORD as i32
    }
}

/// The offset of word `index` from a pointer with the given tag.
pub(crate) fn cell(tag: Tag, index: usize) -> i32 {
    (index * WORD) as i32 - tag as i32
}

/// What straight-line code has already fetched. Forgetting it at every join keeps it from
/// occupying registers for long.
#[derive(Clone, Default)]
struct Known {
    /// Cranelift copies the pinned register in order to use it.
    machine: Option<Value>,
    frame: Option<Value>,
    choice: Option<Value>,
}

impl Known {
    fn of(&mut self, register: Register) -> Option<&mut Option<Value>> {
        match register {
            Register::FRAME => Some(&mut self.frame),
            Register::CHOICE => Some(&mut self.choice),
            _ => None,
        }
    }
}

pub(crate) struct Emitter<'a> {
    pub builder: FunctionBuilder<'a>,
    pub plan: &'a Plan<'a>,
    pub data: &'a mut Data,
    known: Known,
    imports: FxHashMap<usize, FuncRef>,
}

pub(crate) fn arguments(values: &[Value]) -> Vec<BlockArg> {
    values.iter().map(|value| BlockArg::Value(*value)).collect()
}

impl<'a> Emitter<'a> {
    /// Starts the function, and returns its parameters.
    pub(crate) fn new(
        mut builder: FunctionBuilder<'a>,
        plan: &'a Plan<'a>,
        data: &'a mut Data,
    ) -> (Emitter<'a>, Vec<Value>) {
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        let params = builder.block_params(entry).to_vec();

        let mut emitter =
            Emitter { builder, plan, data, known: Known::default(), imports: FxHashMap::default() };
        emitter.enter(entry);
        (emitter, params)
    }

    pub(crate) fn finish(mut self, isa: &dyn TargetIsa) {
        self.builder.seal_all_blocks();
        self.builder.finalize(isa.frontend_config());
    }

    pub(crate) fn ins(&mut self) -> FuncInstBuilder<'_, 'a> {
        self.builder.ins()
    }

    pub(crate) fn block(&mut self) -> Block {
        self.builder.create_block()
    }

    pub(crate) fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.builder.set_cold_block(block);
        block
    }

    /// A block that is cold if the current one is.
    pub(crate) fn like_block(&mut self) -> Block {
        let is_cold =
            self.builder.current_block().is_some_and(|block| self.builder.func.layout.is_cold(block));
        if is_cold { self.cold_block() } else { self.block() }
    }

    pub(crate) fn param(&mut self, block: Block) -> Value {
        self.builder.append_block_param(block, I64)
    }

    /// Goes on in a block that nothing more will jump to.
    pub(crate) fn enter(&mut self, block: Block) {
        self.builder.seal_block(block);
        self.enter_loop(block);
    }

    pub(crate) fn enter_loop(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.known = Known::default();
    }

    pub(crate) fn jump(&mut self, block: Block, values: &[Value]) {
        self.ins().jump(block, &arguments(values));
    }

    /// Goes to `block` if the condition is not zero, and otherwise on.
    pub(crate) fn leave_if(&mut self, condition: Value, block: Block, values: &[Value]) {
        let next = self.like_block();
        self.ins().brif(condition, block, &arguments(values), next, &[]);
        self.fall_into(next);
    }

    pub(crate) fn leave_unless(&mut self, condition: Value, block: Block, values: &[Value]) {
        let next = self.like_block();
        self.ins().brif(condition, next, &[], block, &arguments(values));
        self.fall_into(next);
    }

    /// Goes on in a block that only the current one leads to.
    pub(crate) fn fall_into(&mut self, block: Block) {
        self.builder.seal_block(block);
        self.builder.switch_to_block(block);
    }

    pub(crate) fn branch(&mut self, condition: Value, yes: Block, no: Block) {
        self.ins().brif(condition, yes, &[], no, &[]);
    }

    pub(crate) fn int(&mut self, bits: i64) -> Value {
        self.ins().iconst(I64, bits)
    }

    pub(crate) fn word(&mut self, word: Word) -> Value {
        match word {
            Word::Bits(bits) => self.int(bits as i64),
            Word::Data(offset) => self.data_address(DATA, offset),
            Word::Function(_) => unreachable!("code refers to functions through sites"),
        }
    }

    pub(crate) fn data_address(&mut self, object: u32, offset: usize) -> Value {
        let name = self.external_name(DATA_NAMESPACE, object);
        let symbol =
            GlobalValueData::Symbol { name, offset: (offset as i64).into(), colocated: true, tls: false };
        let symbol = self.builder.create_global_value(symbol);
        self.ins().symbol_value(I64, symbol)
    }

    fn external_name(&mut self, namespace: u32, index: u32) -> ExternalName {
        ExternalName::user(
            self.builder.func.declare_imported_user_function(UserExternalName { namespace, index }),
        )
    }

    pub(crate) fn offset(&mut self, value: Value, bytes: i32) -> Value {
        if bytes == 0 { value } else { self.ins().iadd_imm_s(value, i64::from(bytes)) }
    }

    pub(crate) fn compare(&mut self, condition: IntCC, left: Value, right: Value) -> Value {
        self.ins().icmp(condition, left, right)
    }

    pub(crate) fn equals(&mut self, value: Value, bits: u64) -> Value {
        self.ins().icmp_imm_s(IntCC::Equal, value, bits as i64)
    }

    /// Zero if and only if the word has the tag.
    pub(crate) fn lacks_tag(&mut self, value: Value, tag: Tag) -> Value {
        let untagged = self.offset(value, -(tag as i32));
        self.ins().band_imm_u(untagged, TAG_MASK as i64)
    }

    /// Zero if and only if the word is a small integer or an atom.
    pub(crate) fn is_pointer(&mut self, value: Value) -> Value {
        const _: () = assert!(Tag::Int as u64 == 0 && Tag::Atom as u64 == 2);
        self.ins().band_imm_u(value, 0b101)
    }

    pub(crate) fn load(&mut self, address: Value, offset: i32) -> Value {
        self.ins().load(I64, MemFlagsData::trusted(), address, offset)
    }

    pub(crate) fn store(&mut self, address: Value, offset: i32, value: Value) {
        self.ins().store(MemFlagsData::trusted(), value, address, offset);
    }

    pub(crate) fn machine(&mut self) -> Value {
        *self.known.machine.get_or_insert_with(|| self.builder.ins().get_pinned_reg(I64))
    }

    pub(crate) fn get(&mut self, register: Register) -> Value {
        if let Some(Some(value)) = self.known.of(register) {
            return *value;
        }
        let machine = self.machine();
        let value = self.load(machine, register.0 as i32);
        self.remember(register, value);
        value
    }

    fn remember(&mut self, register: Register, value: Value) {
        if let Some(known) = self.known.of(register) {
            *known = Some(value);
        }
    }

    pub(crate) fn set(&mut self, register: Register, value: Value) {
        let machine = self.machine();
        self.store(machine, register.0 as i32, value);
        self.remember(register, value);
    }

    pub(crate) fn function(&mut self, source: Source) -> FuncRef {
        let index = self.plan.position(source);
        if let Some(known) = self.imports.get(&index) {
            return *known;
        }
        let name = self.external_name(FUNCTION_NAMESPACE, index as u32);
        let signature = self.builder.import_signature(self.plan.functions[index].signature.clone());
        let function =
            self.builder.import_function(ExtFuncData { name, signature, colocated: true, patchable: false });
        self.imports.insert(index, function);
        function
    }

    pub(crate) fn call(&mut self, source: Source, args: &[Value]) -> Inst {
        let function = self.function(source);
        self.known = Known::default();
        self.ins().call(function, args)
    }

    pub(crate) fn call_address(&mut self, signature: Signature, address: Value, args: &[Value]) -> Value {
        let signature = self.builder.import_signature(signature);
        self.known = Known::default();
        let call = self.ins().call_indirect(signature, address, args);
        self.builder.inst_results(call)[0]
    }

    /// Calls entry `index` of a table of C functions, with the machine and `args`.
    pub(crate) fn call_runtime(&mut self, table: Register, index: usize, args: &[Value]) -> Value {
        let address = self.runtime_function(table, index);
        self.call_runtime_at(address, args)
    }

    pub(crate) fn runtime_function(&mut self, table: Register, index: usize) -> Value {
        let table = self.get(table);
        self.load(table, (index * WORD) as i32)
    }

    pub(crate) fn call_runtime_at(&mut self, address: Value, args: &[Value]) -> Value {
        let args = [&[self.machine()], args].concat();
        self.call_address(signature(self.plan.c_convention, args.len(), 1), address, &args)
    }

    /// Calls a helper with every register kept, so that a rare call costs the common path nothing.
    pub(crate) fn call_cold(&mut self, helper: Helper, args: &[Value]) -> Value {
        self.call(Source::Stub(Stub::Preserving(helper)), args);
        self.get(Register::STATUS)
    }

    /// Jumps to the code of a site.
    pub(crate) fn resume(&mut self, site: Value, heap: Value, values: &[Value]) {
        let code = self.load(site, 0);
        let signature = self.builder.import_signature(super::plan::prolog_signature(values.len(), 0));
        self.ins().return_call_indirect(signature, code, &[&[heap], values].concat());
    }

    pub(crate) fn backtrack(&mut self, heap: Value) {
        let newest = self.get(Register::CHOICE);
        let site = self.load(newest, choice::ALTERNATIVE);
        self.resume(site, heap, &[]);
    }

    /// Follows references. With `is_bound` the chain is known not to end in a variable.
    pub(crate) fn dereference(&mut self, value: Value, is_bound: bool) -> Value {
        let known = self.known.clone();
        let (test, done) = (self.like_block(), self.like_block());
        let follow = if is_bound { self.cold_block() } else { self.like_block() };
        self.jump(test, &[value]);
        let term = self.param(test);
        self.enter_loop(test);
        let is_value = self.lacks_tag(term, Tag::Ref);
        self.branch(is_value, done, follow);
        self.enter(follow);
        let next = self.load(term, cell(Tag::Ref, 0));
        if is_bound {
            self.jump(test, &[next]);
        } else {
            let is_unbound = self.compare(IntCC::Equal, next, term);
            self.ins().brif(is_unbound, done, &[], test, &arguments(&[next]));
        }
        self.builder.seal_block(test);
        self.enter(done);
        self.known = known;
        term
    }

    /// Binds an unbound variable, trails it if it lies below `boundary`, and goes to `done`.
    pub(crate) fn bind(&mut self, var: Value, value: Value, boundary: Value, done: Block) {
        self.store(var, cell(Tag::Ref, 0), value);
        let is_old = self.compare(IntCC::UnsignedLessThan, var, boundary);
        self.leave_unless(is_old, done, &[]);
        self.trail(var);
        self.jump(done, &[]);
    }

    pub(crate) fn trail(&mut self, var: Value) {
        let top = self.get(Register::TRAIL);
        self.store(top, 0, var);
        let top = self.offset(top, WORD as i32);
        self.set(Register::TRAIL, top);
    }
}
