//! The small routines that every program has once.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Signature, Value};
use cranelift_codegen::isa::CallConv;
use plc_ir::layout::{Helper, REGISTER_ARGS, Status, WORD};
use plc_ir::{Functor, Tag};

use super::emitter::{Emitter, Register, arguments, cell, choice};
use super::link::STACK_MAPS;
use super::pairs::{self, Pairing};
use super::plan::{prolog_signature, signature};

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
    /// The same for any terms, by a walk over both.
    Walk(Pairing),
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
            .chain([false, true].into_iter().filter(is_used).flat_map(|wakes_goals| {
                [Stub::Unify { wakes_goals }, Stub::Walk(Pairing::Unify { wakes_goals })]
            }))
            .chain([Stub::Walk(Pairing::Identical)])
            .chain(PRESERVING.map(|(helper, _)| Stub::Preserving(helper)))
    }

    pub(crate) fn name(self) -> String {
        match self {
            Stub::Preserving(helper) => format!("plc.call_{helper:?}"),
            Stub::Unify { wakes_goals } => format!("plc.unify{}", if wakes_goals { "_waking" } else { "" }),
            Stub::Walk(Pairing::Unify { wakes_goals }) => Stub::Unify { wakes_goals }.name() + "_structures",
            Stub::Walk(Pairing::Identical) => "plc.identical".to_owned(),
            _ => format!("plc.{self:?}"),
        }
        .to_lowercase()
    }

    pub(crate) fn signature(self, c_convention: CallConv) -> Signature {
        match self {
            Stub::Enter => signature(c_convention, 2, 1),
            Stub::Preserving(helper) => signature(CallConv::PreserveAll, argument_count(helper), 0),
            Stub::Walk(Pairing::Identical) => signature(CallConv::PreserveAll, 2, 0),
            Stub::Unify { .. } | Stub::Walk(_) => signature(CallConv::PreserveAll, 3, 0),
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
            Stub::Unify { wakes_goals } => {
                pairs::unify(emitter, params[0], params[1], params[2], wakes_goals)
            }
            Stub::Walk(pairing) => pairs::walk(emitter, pairing, params),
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
