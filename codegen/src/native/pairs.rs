//! The stubs that unify two terms, or find whether they are identical.
//!
//! They are generated, not written in Rust, so that each saves only the few registers that it uses and its callers save none.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, StackSlotData, StackSlotKind, Value};
use plc_ir::Tag;
use plc_ir::layout::{Helper, Status, WORD};

use super::emitter::{Emitter, Register, arguments, cell};
use super::plan::Source;
use super::stubs::{Stub, arity_of, has_attribute_mark};

/// How many structures a walk can leave half done, and how many it opens in all
/// before it suspects a cycle. Beyond either, the runtime takes over.
const UNIFY_DEPTH: usize = 16;
const UNIFY_STRUCTURES: i64 = 4096;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Pairing {
    Unify { wakes_goals: bool },
    Identical,
}

/// Where the look at two words leads.
struct Outcomes {
    same: Block,
    failed: Block,
    /// For a variable that may have attributes.
    in_runtime: Block,
}

/// Deals with the two words that are the parameters of `pair`, unless they are pointers with one tag. With those it goes on.
fn pair_words(
    e: &mut Emitter,
    pair: Block,
    pairing: Pairing,
    boundary: Option<Value>,
    to: &Outcomes,
) -> [Value; 2] {
    let (left, right) = (e.param(pair), e.param(pair));
    e.enter_loop(pair);
    let [left_is_reference, right_is_reference, pointers] = [(); 3].map(|()| e.block());
    let [bind_left, bind_right] = [(); 2].map(|()| if boundary.is_some() { e.block() } else { to.failed });
    let is_value = e.lacks_tag(left, Tag::Ref);
    e.leave_unless(is_value, left_is_reference, &[]);
    let is_value = e.lacks_tag(right, Tag::Ref);
    e.leave_unless(is_value, right_is_reference, &[]);
    let is_same = e.compare(IntCC::Equal, left, right);
    e.leave_if(is_same, to.same, &[]);
    let differences = e.ins().bxor(left, right);
    let tags_differ = e.lacks_tag(differences, Tag::Int);
    e.leave_if(tags_differ, to.failed, &[]);
    let is_pointer = e.is_pointer(left);
    e.branch(is_pointer, pointers, to.failed);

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
    e.leave_if(is_same, to.same, &[]);
    // The younger of two variables is the one to bind.
    let is_older = e.compare(IntCC::UnsignedLessThan, left, right);
    e.branch(is_older, bind_right, bind_left);

    e.enter(right_is_reference);
    let contents = e.load(right, cell(Tag::Ref, 0));
    let is_unbound = e.compare(IntCC::Equal, contents, right);
    e.ins().brif(is_unbound, bind_right, &[], pair, &arguments(&[left, contents]));

    if let (Pairing::Unify { wakes_goals }, Some(boundary)) = (pairing, boundary) {
        for (block, var, value) in [(bind_left, left, right), (bind_right, right, left)] {
            e.enter(block);
            if wakes_goals {
                let may_have_attributes = has_attribute_mark(e, var);
                e.leave_if(may_have_attributes, to.in_runtime, &[]);
            }
            e.bind(var, value, boundary, to.same);
        }
    }
    e.enter(pointers);
    [left, right]
}

fn report(e: &mut Emitter, succeeded: Block, failed: Block) {
    for (block, status) in [(succeeded, Status::Succeeded), (failed, Status::Failed)] {
        e.enter(block);
        let status = e.int(status as i64);
        e.set(Register::STATUS, status);
        e.ins().return_(&[]);
    }
}

/// Most unifications bind a variable. This does those with hardly a register to save, and hands on the rest.
pub(crate) fn unify(e: &mut Emitter, left: Value, right: Value, boundary: Value, wakes_goals: bool) {
    let (pair, pairing) = (e.block(), Pairing::Unify { wakes_goals });
    let to = Outcomes { same: e.block(), failed: e.block(), in_runtime: e.block() };
    e.jump(pair, &[left, right]);
    let [left, right] = pair_words(e, pair, pairing, Some(boundary), &to);
    let is_other = e.lacks_tag(left, Tag::Struct);
    e.leave_if(is_other, to.in_runtime, &[]);
    let [functor, other] = [left, right].map(|term| e.load(term, cell(Tag::Struct, 0)));
    let functors_differ = e.compare(IntCC::NotEqual, functor, other);
    e.branch(functors_differ, to.failed, to.in_runtime);
    e.enter(to.in_runtime);
    e.call(Source::Stub(Stub::Walk(pairing)), &[left, right, boundary]);
    e.ins().return_(&[]);
    report(e, to.same, to.failed);
}

/// The parameters are the two terms and, if it unifies, the boundary.
pub(crate) fn walk(e: &mut Emitter, pairing: Pairing, params: &[Value]) {
    let (first_left, first_right, boundary) = (params[0], params[1], params.get(2).copied());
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
    e.jump(pair, &[first_left, first_right]);

    let [left, right] = pair_words(e, pair, pairing, boundary, &Outcomes { same: next, failed, in_runtime });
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

    report(e, succeeded, failed);

    // The bindings so far are right, so the runtime can simply start again.
    e.enter(in_runtime);
    let [left, right] = [0, WORD_BYTES].map(|offset| e.ins().stack_load(I64, I64, scratch, offset));
    if let Some(boundary) = boundary {
        e.call(Source::Stub(Stub::Preserving(Helper::Unify)), &[left, right, boundary]);
    } else {
        let order = e.call_cold(Helper::Order, &[left, right]);
        let is_equal = e.equals(order, 0);
        let status = e.ins().uextend(I64, is_equal);
        e.set(Register::STATUS, status);
    }
    e.ins().return_(&[]);
}
