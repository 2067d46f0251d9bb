//! The small routines that every program has once.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Signature, StackSlotData, StackSlotKind, Value};
use cranelift_codegen::isa::CallConv;
use plc_ir::layout::{Helper, REGISTER_ARGS, Status, WORD};
use plc_ir::{Functor, Tag};

use super::emitter::{Emitter, Register, arguments, cell, choice};
use super::link::STACK_MAPS;
use super::plan::{Source, prolog_signature, signature};

/// The helpers that are called with every register kept, and how many arguments each takes.
const PRESERVING: [(Helper, usize); 7] = [
    (Helper::Untrail, 1),
    (Helper::Unify, 3),
    (Helper::Bind, 3),
    (Helper::Order, 2),
    (Helper::Evaluate, 1),
    (Helper::Compare, 1),
    (Helper::Duplicate, 1),
];

/// How many structures the inline unifier can leave half done, and how many it opens in all
/// before it suspects a cycle. Beyond either, the runtime takes over.
const UNIFY_DEPTH: usize = 16;
const UNIFY_STRUCTURES: i64 = 4096;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Stub {
    /// `NativeProgram::enter`.
    Enter,
    /// Calls a helper, and leaves its result in the status register.
    Preserving(Helper),
    /// `(function)`: likewise for a built-in.
    Builtin,
    /// `(left, right, boundary)`, with the result in the status register.
    Unify { wakes_goals: bool },
    /// `(trail mark)`.
    Untrail,
    /// `(live arguments)`: tells the helper where the native frames begin.
    Poll,
    /// The alternative of a choice point that a soft cut could not remove.
    Disarmed,
    /// Has the runtime note the native frames, which an exception is about to leave.
    Threw,
}

fn argument_count(helper: Helper) -> usize {
    PRESERVING.iter().find(|(known, _)| *known == helper).map_or(0, |(_, count)| *count)
}

impl Stub {
    pub(crate) fn all(module: &plc_wam::code::Module) -> impl Iterator<Item = Stub> {
        let is_used =
            |wakes_goals: &bool| module.versions.iter().any(|version| version.wakes_goals == *wakes_goals);
        [Stub::Enter, Stub::Builtin, Stub::Untrail, Stub::Poll, Stub::Disarmed, Stub::Threw]
            .into_iter()
            .chain([false, true].into_iter().filter(is_used).map(|wakes_goals| Stub::Unify { wakes_goals }))
            .chain(PRESERVING.map(|(helper, _)| Stub::Preserving(helper)))
    }

    pub(crate) fn name(self) -> String {
        match self {
            Stub::Preserving(helper) => format!("plc.call_{helper:?}"),
            Stub::Unify { wakes_goals } => format!("plc.unify{}", if wakes_goals { "_waking" } else { "" }),
            _ => format!("plc.{self:?}"),
        }
        .to_lowercase()
    }

    pub(crate) fn signature(self, c_convention: CallConv) -> Signature {
        match self {
            Stub::Enter => signature(c_convention, 2, 1),
            Stub::Preserving(helper) => signature(CallConv::PreserveAll, argument_count(helper), 0),
            Stub::Unify { .. } => signature(CallConv::PreserveAll, 3, 0),
            Stub::Builtin | Stub::Untrail => signature(CallConv::PreserveAll, 1, 0),
            Stub::Poll => signature(CallConv::Tail, 1, 1),
            Stub::Disarmed => prolog_signature(0, 0),
            Stub::Threw => signature(CallConv::PreserveAll, 0, 0),
        }
    }

    pub(crate) fn build(self, emitter: &mut Emitter, params: &[Value]) {
        match self {
            Stub::Enter => enter(emitter, params[0], params[1]),
            Stub::Preserving(helper) => {
                let result = emitter.call_runtime(Register::HELPERS, helper as usize, params);
                emitter.set(Register::STATUS, result);
                note_if_threw(emitter, result);
                emitter.ins().return_(&[]);
            }
            Stub::Builtin => {
                let status = emitter.call_runtime_at(params[0], &[]);
                emitter.set(Register::STATUS, status);
                note_if_threw(emitter, status);
                emitter.ins().return_(&[]);
            }
            Stub::Unify { wakes_goals } => unify(emitter, params[0], params[1], params[2], wakes_goals),
            Stub::Untrail => {
                untrail(emitter, params[0]);
                emitter.ins().return_(&[]);
            }
            Stub::Poll => {
                let (frame, maps) =
                    (emitter.ins().get_frame_pointer(I64), emitter.data_address(STACK_MAPS, 0));
                let status =
                    emitter.call_runtime(Register::HELPERS, Helper::Poll as usize, &[params[0], frame, maps]);
                note_if_threw(emitter, status);
                emitter.ins().return_(&[status]);
            }
            Stub::Threw => {
                note_frames(emitter);
                emitter.ins().return_(&[]);
            }
            Stub::Disarmed => {
                let newest = emitter.get(Register::CHOICE);
                let previous = emitter.load(newest, choice::PREVIOUS);
                emitter.set(Register::CHOICE, previous);
                emitter.backtrack(params[0]);
            }
        }
    }
}

fn note_frames(emitter: &mut Emitter) {
    let frame = emitter.ins().get_frame_pointer(I64);
    emitter.call_runtime(Register::HELPERS, Helper::Threw as usize, &[frame]);
}

/// Doing this in the stub saves code at each of its calls.
fn note_if_threw(emitter: &mut Emitter, status: Value) {
    let (threw, done) = (emitter.cold_block(), emitter.block());
    let has_thrown = emitter.equals(status, Status::Threw as u64);
    emitter.branch(has_thrown, threw, done);
    emitter.enter(threw);
    note_frames(emitter);
    emitter.jump(done, &[]);
    emitter.enter(done);
}

fn enter(emitter: &mut Emitter, machine: Value, code: Value) {
    // Cranelift does not save the pinned register, though the C convention says to.
    let callers = emitter.ins().get_pinned_reg(I64);
    emitter.ins().set_pinned_reg(machine);
    let frame = emitter.ins().get_frame_pointer(I64);
    emitter.set(Register::NATIVE_ENTRY_FRAME, frame);
    let registers = [Register::HEAP_TOP].into_iter().chain((0..REGISTER_ARGS).map(Register::argument));
    let args: Vec<Value> = registers.map(|register| emitter.get(register)).collect();
    let result = emitter.call_address(prolog_signature(REGISTER_ARGS, 0), code, &args);
    emitter.ins().set_pinned_reg(callers);
    emitter.ins().return_(&[result]);
}

/// General unification. It is generated, not written in Rust, so that it saves only the few
/// registers that it uses and its callers save none.
fn unify(e: &mut Emitter, first_left: Value, first_right: Value, boundary: Value, wakes_goals: bool) {
    const WORD_BYTES: i32 = WORD as i32;
    const RECORD: i32 = 3 * WORD_BYTES;
    // The first three words hold the original terms and the count of structures; records follow.
    let bytes = (1 + UNIFY_DEPTH as u32) * RECORD as u32;
    let scratch =
        e.builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, bytes, 3));
    let [left_at, right_at, remaining, depth] = [(); 4].map(|()| e.builder.declare_var(I64));
    let (zero, budget) = (e.int(0), e.int(UNIFY_STRUCTURES));
    [left_at, right_at, remaining, depth].into_iter().for_each(|variable| e.builder.def_var(variable, zero));
    for (offset, value) in (0..).step_by(WORD).zip([first_left, first_right, budget]) {
        e.ins().stack_store(I64, value, scratch, offset);
    }
    let [pair, next, advance, open, failed] = [(); 5].map(|()| e.block());
    let in_runtime = e.cold_block();
    let (left, right) = (e.param(pair), e.param(pair));
    e.jump(pair, &[first_left, first_right]);

    e.enter_loop(pair);
    let [bind_left, bind_right, left_is_reference, right_is_reference] = [(); 4].map(|()| e.block());
    let is_value = e.lacks_tag(left, Tag::Ref);
    e.leave_unless(is_value, left_is_reference, &[]);
    let is_value = e.lacks_tag(right, Tag::Ref);
    e.leave_unless(is_value, right_is_reference, &[]);
    let is_same = e.compare(IntCC::Equal, left, right);
    e.leave_if(is_same, next, &[]);
    let differences = e.ins().bxor(left, right);
    let tags_differ = e.lacks_tag(differences, Tag::Int);
    e.leave_if(tags_differ, failed, &[]);
    let is_pointer = e.is_pointer(left);
    e.leave_unless(is_pointer, failed, &[]);
    let (is_other, two) = (e.lacks_tag(left, Tag::List), e.int(2));
    let [left_cells, right_cells] = [left, right].map(|term| e.offset(term, cell(Tag::List, 0)));
    e.leave_unless(is_other, open, &[left_cells, right_cells, two]);
    let is_boxed = e.lacks_tag(left, Tag::Struct);
    e.leave_if(is_boxed, in_runtime, &[]);
    let [functor, other] = [left, right].map(|term| e.load(term, cell(Tag::Struct, 0)));
    let functors_differ = e.compare(IntCC::NotEqual, functor, other);
    e.leave_if(functors_differ, failed, &[]);
    let arity = arity_of(e, functor);
    let [left_cells, right_cells] = [left, right].map(|term| e.offset(term, cell(Tag::Struct, 1)));
    e.jump(open, &[left_cells, right_cells, arity]);

    e.enter(left_is_reference);
    let contents = e.load(left, cell(Tag::Ref, 0));
    let is_bound = e.compare(IntCC::NotEqual, contents, left);
    e.leave_if(is_bound, pair, &[contents, right]);
    let is_value = e.lacks_tag(right, Tag::Ref);
    e.leave_if(is_value, bind_left, &[]);
    let contents = e.load(right, cell(Tag::Ref, 0));
    let is_bound = e.compare(IntCC::NotEqual, contents, right);
    e.leave_if(is_bound, pair, &[left, contents]);
    let is_same = e.compare(IntCC::Equal, left, right);
    e.leave_if(is_same, next, &[]);
    // The younger of two variables is the one to bind.
    let is_older = e.compare(IntCC::UnsignedLessThan, left, right);
    e.branch(is_older, bind_right, bind_left);

    e.enter(right_is_reference);
    let contents = e.load(right, cell(Tag::Ref, 0));
    let is_unbound = e.compare(IntCC::Equal, contents, right);
    e.ins().brif(is_unbound, bind_right, &[], pair, &arguments(&[left, contents]));

    for (block, var, value) in [(bind_left, left, right), (bind_right, right, left)] {
        e.enter(block);
        if wakes_goals {
            let may_have_attributes = has_attribute_mark(e, var);
            e.leave_if(may_have_attributes, in_runtime, &[]);
        }
        e.bind(var, value, boundary, next);
    }

    // Starts on the arguments of two structures. A last argument leaves no record.
    let opened = [(); 3].map(|()| e.param(open));
    e.enter(open);
    let budget = e.ins().stack_load(I64, I64, scratch, 2 * WORD_BYTES);
    e.leave_unless(budget, in_runtime, &[]);
    let budget = e.offset(budget, -1);
    e.ins().stack_store(I64, budget, scratch, 2 * WORD_BYTES);
    let start = e.block();
    let count = e.builder.use_var(remaining);
    e.leave_unless(count, start, &[]);
    let used = e.builder.use_var(depth);
    let is_full = e.equals(used, UNIFY_DEPTH as u64 * RECORD as u64);
    e.leave_if(is_full, in_runtime, &[]);
    let records = e.ins().stack_addr(I64, scratch, RECORD);
    let record = e.ins().iadd(records, used);
    for (offset, variable) in (0..).step_by(WORD).zip([left_at, right_at, remaining]) {
        let value = e.builder.use_var(variable);
        e.store(record, offset, value);
    }
    let used = e.offset(used, RECORD);
    e.builder.def_var(depth, used);
    e.jump(start, &[]);
    e.enter(start);
    [left_at, right_at, remaining]
        .into_iter()
        .zip(opened)
        .for_each(|(variable, value)| e.builder.def_var(variable, value));
    // A structure may have no arguments.
    e.jump(next, &[]);

    e.enter_loop(next);
    let count = e.builder.use_var(remaining);
    e.leave_if(count, advance, &[]);
    let (used, succeeded) = (e.builder.use_var(depth), e.block());
    e.leave_unless(used, succeeded, &[]);
    let used = e.offset(used, -RECORD);
    e.builder.def_var(depth, used);
    let records = e.ins().stack_addr(I64, scratch, RECORD);
    let record = e.ins().iadd(records, used);
    for (offset, variable) in (0..).step_by(WORD).zip([left_at, right_at, remaining]) {
        let value = e.load(record, offset);
        e.builder.def_var(variable, value);
    }
    e.jump(advance, &[]);

    e.enter(advance);
    let terms = [left_at, right_at].map(|variable| {
        let address = e.builder.use_var(variable);
        let (term, following) = (e.load(address, 0), e.offset(address, WORD_BYTES));
        e.builder.def_var(variable, following);
        term
    });
    let count = e.builder.use_var(remaining);
    let count = e.offset(count, -1);
    e.builder.def_var(remaining, count);
    e.jump(pair, &terms);

    for (block, status) in [(succeeded, Status::Succeeded), (failed, Status::Failed)] {
        e.enter(block);
        let status = e.int(status as i64);
        e.set(Register::STATUS, status);
        e.ins().return_(&[]);
    }

    // The bindings so far are right, so the runtime can simply start again.
    e.enter(in_runtime);
    let [left, right] = [0, WORD_BYTES].map(|offset| e.ins().stack_load(I64, I64, scratch, offset));
    e.call(Source::Stub(Stub::Preserving(Helper::Unify)), &[left, right, boundary]);
    e.ins().return_(&[]);
}

/// Resets the variables on the trail above `mark`.
pub(crate) fn untrail(e: &mut Emitter, mark: Value) {
    let (entry, unusual, done) = (e.block(), e.cold_block(), e.block());
    let top = e.get(Register::TRAIL);
    let is_empty = e.compare(IntCC::Equal, top, mark);
    e.ins().brif(is_empty, done, &[], entry, &arguments(&[top]));

    let top = e.param(entry);
    e.enter_loop(entry);
    let var = e.load(top, -(WORD as i32));
    let is_unusual = e.lacks_tag(var, Tag::Ref);
    e.leave_if(is_unusual, unusual, &[]);
    e.store(var, cell(Tag::Ref, 0), var);
    let below = e.offset(top, -(WORD as i32));
    let has_more = e.compare(IntCC::NotEqual, below, mark);
    e.leave_if(has_more, entry, &[below]);
    e.builder.seal_block(entry);
    e.set(Register::TRAIL, mark);
    e.jump(done, &[]);

    e.enter(unusual);
    e.set(Register::TRAIL, top);
    e.call_cold(Helper::Untrail, &[mark]);
    e.jump(done, &[]);
    e.enter(done);
}

/// The arity in a functor word, untagged.
pub(crate) fn arity_of(e: &mut Emitter, functor: Value) -> Value {
    let low_half = e.ins().band_imm_u(functor, (1i64 << Functor::NAME_SHIFT) - 1);
    e.ins().ushr_imm_u(low_half, i64::from(Functor::ARITY_SHIFT))
}

/// It may be a leftover above the heap top; the runtime sorts that out.
pub(crate) fn has_attribute_mark(e: &mut Emitter, var: Value) -> Value {
    let following = e.load(var, cell(Tag::Ref, 1));
    e.equals(following, plc_ir::layout::ATTRIBUTED_MARK)
}
