//! Calls, returns, frames and polls, in both styles.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{
    Block, Inst, InstBuilder, MemFlagsData, StackSlotData, StackSlotKind, UserStackMapEntry, Value as Word,
};
use plc_ir::Tag;
use plc_ir::code_map::PlaceId;
use plc_ir::layout::{self, Status, WORD};
use plc_wam::code::{Call, CallTarget, Code, Label, Live, Op, Operand, Value};

use super::Lowering;
use super::choices::Popped;
use crate::native::data;
use crate::native::emitter::{Register, frame};
use crate::native::plan::{Source, returned_outputs};
use crate::native::stubs::Stub;

/// The entry of a larger procedure is not copied into its alternatives.
const MAX_REENTERED_BLOCKS: usize = 24;

/// Where the entry function begins, and where a last call of the same version jumps to.
#[derive(Clone, Copy)]
pub(crate) struct LoopTop {
    header: Block,
    poll: Option<Block>,
}

/// The rare ways out of a function, each built once.
#[derive(Default)]
pub(crate) struct SharedExits {
    throw: Option<Block>,
    /// These two take a word: the heap top, and the result of a direct call that did not succeed.
    overflow: Option<Block>,
    pass_on: Option<Block>,
}

impl Lowering<'_, '_> {
    pub(super) fn begin_procedure(&mut self) {
        let code = self.code();
        if self.is_direct() {
            let ops = code.blocks.iter().flat_map(|block| &block.ops);
            let slots =
                ops.filter_map(|op| if let Op::Allocate { slots } = op { Some(*slots) } else { None }).max();
            let data = |slots: u32| StackSlotData::new(StackSlotKind::ExplicitSlot, slots * WORD as u32, 3);
            self.native_frame = slots.map(|slots| self.builder.create_sized_stack_slot(data(slots)));
        }
        let top = LoopTop { header: self.block(), poll: code.polls_on_entry.then(|| self.cold_block()) };
        self.loop_top = Some(top);
        self.go_to_top(top);
        if let Some(poll) = top.poll {
            self.enter_loop(poll);
            self.poll(&Live { registers: code.term_params(), slots: None }, &code.untrailed_params);
            self.jump(top.header, &[]);
        }
        self.enter_loop(top.header);
    }

    /// Each way to the top tests for a poll itself. A loop then ends in that one branch, and all ways meet
    /// at one place, which spares moves.
    fn go_to_top(&mut self, LoopTop { header, poll }: LoopTop) {
        let Some(poll) = poll else { return self.jump(header, &[]) };
        let is_due = self.is_poll_due();
        self.branch(is_due, poll, header);
    }

    fn is_poll_due(&mut self) -> Word {
        let (top, limit) = (self.heap_top(), self.get(Register::POLL_LIMIT));
        self.compare(IntCC::UnsignedGreaterThanOrEqual, top, limit)
    }

    fn shared_exit(&mut self, is_cold: bool, takes_word: bool) -> Block {
        let block = if is_cold { self.cold_block() } else { self.block() };
        if takes_word {
            self.param(block);
        }
        block
    }

    fn overflow_if(&mut self, condition: IntCC, position: Word, limit: Word) {
        let block = self.exits.overflow.unwrap_or_else(|| self.shared_exit(true, true));
        self.exits.overflow = Some(block);
        let (overflows, heap) = (self.compare(condition, position, limit), self.heap_top());
        self.leave_if(overflows, block, &[heap]);
    }

    fn throw_exit(&mut self) -> Block {
        let block = self.exits.throw.unwrap_or_else(|| self.shared_exit(true, false));
        *self.exits.throw.insert(block)
    }

    /// Leaves the function if a built-in or helper that was called through a stub raised an exception.
    pub(super) fn throw_if_raised(&mut self, status: Word) {
        let block = self.throw_exit();
        let threw = self.equals(status, Status::Threw as u64);
        self.leave_if(threw, block, &[]);
    }

    pub(super) fn build_shared_exits(&mut self) {
        if let Some(block) = self.exits.throw {
            self.enter(block);
            let exit = self.int(layout::Exit::Throw as i64);
            self.give_up(exit);
        }
        if let Some(block) = self.exits.overflow {
            self.enter(block);
            let heap = self.builder.block_params(block)[0];
            self.name_predicate();
            self.mark(PlaceId::NONE, false);
            self.call(Source::Stub(Stub::Threw), &[]);
            let exit = self.offset(heap, layout::Exit::Overflow as i32);
            self.give_up(exit);
        }
        if let Some(block) = self.exits.pass_on {
            self.enter(block);
            let result = self.builder.block_params(block)[0];
            if !self.is_direct() {
                let heap = self.heap_if_failed(result);
                self.backtrack(heap.0);
                self.enter(heap.1);
            }
            self.give_up(result);
        }
    }

    /// Goes on, with the heap top, if a direct call failed; any other exit goes to the block returned.
    fn heap_if_failed(&mut self, result: Word) -> (Word, Block) {
        let (heap, other) = (self.offset(result, -(layout::Exit::Fail as i32)), self.cold_block());
        let is_other = self.lacks_tag(heap, Tag::Int);
        self.leave_if(is_other, other, &[]);
        (heap, other)
    }

    /// Returns an exit in place of the heap top.
    fn give_up(&mut self, exit: Word) {
        let results = vec![exit; 1 + returned_outputs(self.version)];
        self.ins().return_(&results);
    }

    /// Tells the runtime whom to blame if a limit is reached.
    fn name_predicate(&mut self) {
        let blamed = i64::from(self.version.blamed.0);
        let predicate = self.int(blamed);
        self.set(Register::CALLEE, predicate);
    }

    /// Takes `bytes` of the Prolog stack, and returns the end of them.
    pub(super) fn push(&mut self, current_frame: Word, newest_choice: Word, bytes: i32) -> Word {
        let (top, limit) = (self.ins().umax(current_frame, newest_choice), self.get(Register::STACK_LIMIT));
        self.overflow_if(IntCC::UnsignedGreaterThan, top, limit);
        self.offset(top, bytes)
    }

    pub(super) fn allocate(&mut self, slots: u32) {
        if self.is_direct() {
            return;
        }
        let [previous, choice, continuation] =
            [Register::FRAME, Register::CHOICE, Register::CONTINUATION].map(|register| self.get(register));
        let end = self.push(previous, choice, frame::SIZE + slots as i32 * WORD as i32);
        self.store(end, frame::PREVIOUS, previous);
        self.store(end, frame::CONTINUATION, continuation);
        self.set(Register::FRAME, end);
    }

    pub(super) fn deallocate(&mut self) {
        if self.is_direct() {
            return;
        }
        let end = self.get(Register::FRAME);
        let (previous, continuation) = (self.load(end, frame::PREVIOUS), self.load(end, frame::CONTINUATION));
        self.set(Register::FRAME, previous);
        self.set(Register::CONTINUATION, continuation);
    }

    fn slot_address(&mut self, slot: u32) -> (Word, i32) {
        match self.native_frame {
            Some(slots) => (self.ins().stack_addr(I64, slots, (slot as usize * WORD) as i32), 0),
            None => (self.get(Register::FRAME), frame::slot(slot)),
        }
    }

    pub(super) fn save(&mut self, value: Value, slot: u32) {
        let (word, (base, offset)) = (self.value(value), self.slot_address(slot));
        self.store(base, offset, word);
    }

    pub(super) fn restore(&mut self, slot: u32) -> Word {
        let (base, offset) = self.slot_address(slot);
        self.load(base, offset)
    }

    /// A native call during which the collector may run, and must find the live slots.
    fn call_with_roots(&mut self, source: Source, args: &[Word], slots: Option<&[u32]>) -> Inst {
        if let Some(slots) = slots.filter(|_| !self.is_direct()) {
            let site = data::Word::Data(self.data.site(None, 0, slots, false));
            let site = self.word(site);
            self.set(Register::CONTINUATION, site);
        }
        let call = self.call(source, args);
        if let Some(slot) = self.native_frame {
            for index in slots.unwrap_or_default() {
                let entry = UserStackMapEntry { ty: I64, slot, offset: index * WORD as u32 };
                self.builder.func.dfg.append_user_stack_map_entry(call, entry);
            }
        }
        call
    }

    pub(super) fn poll_if_due(&mut self, live: &Live) {
        let is_due = self.is_poll_due();
        self.poll_if(is_due, live);
    }

    pub(super) fn poll_if(&mut self, condition: Word, live: &Live) {
        let (poll, done) = (self.cold_block(), self.block());
        self.branch(condition, poll, done);
        self.enter(poll);
        self.poll(live, &[]);
        self.jump(done, &[]);
        self.enter(done);
    }

    /// The `untrailed` variables will be bound as if they were new, which a collection makes untrue.
    fn poll(&mut self, live: &Live, untrailed: &[Value]) {
        for (index, value) in live.registers.iter().enumerate() {
            let word = self.value(*value);
            self.set(Register::argument(index), word);
        }
        self.name_predicate();
        let count = self.int(live.registers.len() as i64);
        let call = self.sharing_heap(|this| {
            this.call_with_roots(Source::Stub(Stub::Poll), &[count], live.slots.as_deref())
        });
        let status = self.builder.inst_results(call)[0];
        self.throw_if_raised(status);
        self.receive(&live.registers, &[]);
        for var in untrailed {
            let var = self.value(*var);
            self.trail(var);
        }
    }

    pub(super) fn call_procedure(&mut self, call: &Call) {
        self.flow.popped = None;
        let CallTarget::Version(callee) = call.callee else { return self.call_with_continuation(call) };
        if !call.is_direct {
            return self.call_with_continuation(call);
        }
        if self.is_direct() && !std::mem::replace(&mut self.flow.has_checked_stack, true) {
            let (pointer, limit) =
                (self.ins().get_stack_pointer(I64), self.get(Register::NATIVE_STACK_LIMIT));
            self.overflow_if(IntCC::UnsignedLessThan, pointer, limit);
        }
        let args = self.operands(&call.args);
        let args = self.pass(&args);
        let instruction =
            self.call_with_roots(Source::Block(callee, Code::ENTRY), &args, call.slots.as_deref());
        let results = self.builder.inst_results(instruction).to_vec();
        let (has_exit, result) = (self.lacks_tag(results[0], Tag::Int), results[0]);
        if let Some(failure) = call.failure {
            let (stopped, succeeded) = (self.block(), self.block());
            self.branch(has_exit, stopped, succeeded);
            self.enter(stopped);
            let (heap, other) = self.heap_if_failed(result);
            self.set_heap_top(heap);
            self.go_to(failure);
            self.enter(other);
            self.give_up(result);
            self.enter(succeeded);
        } else {
            let block = self.exits.pass_on.unwrap_or_else(|| self.shared_exit(true, true));
            self.exits.pass_on = Some(block);
            self.leave_if(has_exit, block, &[result]);
        }
        self.set_heap_top(result);
        for (&output, &word) in call.outputs.iter().zip(&results[1..]) {
            let word =
                if output.is_unboxed() { self.ins().bitcast(F64, MemFlagsData::new(), word) } else { word };
            self.define(output, word);
        }
        self.go_to(call.next);
    }

    fn call_with_continuation(&mut self, call: &Call) {
        let site = self.plan.site(Source::Block(self.id, call.next));
        let site = self.word(site);
        self.set(Register::CONTINUATION, site);
        self.execute(call.callee, &call.args);
    }

    pub(super) fn execute(&mut self, callee: CallTarget, args: &[Operand]) {
        let args = self.operands(args);
        match (callee, self.loop_top) {
            (CallTarget::Version(id), Some(top)) if id == self.id => {
                self.receive(&self.code().params, &args);
                self.go_to_top(top);
            }
            (CallTarget::Version(id), None) if id == self.id && self.is_worth_reentering() => {
                self.reenter(&args)
            }
            (CallTarget::Version(id), _) => self.tail_call(Source::Block(id, Code::ENTRY), &args),
            (CallTarget::Runtime(predicate), _) => {
                self.store_arguments(&args);
                let predicate = self.int(i64::from(predicate.0));
                self.set(Register::CALLEE, predicate);
                let goal = self.plan.map.call(self.id, self.label);
                let goal = self.word(goal);
                self.set(Register::GOAL, goal);
                let heap = self.heap_top();
                let exit = self.offset(heap, layout::Exit::Call as i32);
                self.give_up(exit);
            }
        }
    }

    fn is_worth_reentering(&self) -> bool {
        self.flow.popped.is_some() && !self.has_reentered && self.code().blocks.len() <= MAX_REENTERED_BLOCKS
    }

    /// The recursive call of a generator such as `between/3` or `member/2`: with a copy of the
    /// entry here, the next solution reuses the choice point that this one has just removed.
    fn reenter(&mut self, args: &[Word]) {
        self.has_reentered = true;
        let (due, go_on) = (self.cold_block(), self.block());
        let is_due = self.is_poll_due();
        self.branch(is_due, due, go_on);
        self.enter(due);
        self.tail_call(Source::Block(self.id, Code::ENTRY), args);
        self.enter(go_on);
        self.receive(&self.code().params, args);
        self.flow.popped = self.flow.popped.map(Popped::with_other_terms);
        self.go_to(Code::ENTRY);
    }

    pub(super) fn store_arguments(&mut self, words: &[Word]) {
        words.iter().enumerate().for_each(|(index, word)| self.set(Register::argument(index), *word));
    }

    fn tail_call(&mut self, source: Source, words: &[Word]) {
        let (args, function) = (self.pass(words), self.function(source));
        self.ins().return_call(function, &args);
    }

    pub(super) fn go_to_function(&mut self, label: Label, params: &[Value]) {
        let words: Vec<Word> = params.iter().map(|param| self.value(*param)).collect();
        self.tail_call(Source::Block(self.id, label), &words);
    }

    pub(super) fn proceed(&mut self, outputs: &[Operand]) {
        let (outputs, heap) = (self.operands(outputs), self.heap_top());
        if self.is_direct() {
            // A float returns as its bits, so that every exit has one signature.
            let mut results = vec![heap];
            for word in outputs {
                results.push(if self.is_float(word) {
                    self.ins().bitcast(I64, MemFlagsData::new(), word)
                } else {
                    word
                });
            }
            self.ins().return_(&results);
        } else {
            let site = self.get(Register::CONTINUATION);
            self.resume(site, heap, &outputs);
        }
    }

    pub(super) fn fail(&mut self) {
        let heap = self.heap_top();
        if self.is_direct() {
            let exit = self.offset(heap, layout::Exit::Fail as i32);
            self.give_up(exit);
        } else {
            self.backtrack(heap);
        }
    }

    pub(super) fn builtin(&mut self, number: u32, args: &[Operand], is_rare: bool, yes: Block, no: Block) {
        let args = self.operands(args);
        self.store_arguments(&args);
        let status = self.sharing_heap(|this| {
            if !is_rare {
                return this.call_runtime(Register::BUILTINS, number as usize, &[]);
            }
            let function = this.runtime_function(Register::BUILTINS, number as usize);
            this.call(Source::Stub(Stub::Builtin), &[function]);
            this.get(Register::STATUS)
        });
        if is_rare {
            return self.branch_on_status(status, yes, no);
        }
        let (succeeded, threw) = (self.equals(status, Status::Succeeded as u64), self.cold_block());
        self.leave_if(succeeded, yes, &[]);
        let has_thrown = self.equals(status, Status::Threw as u64);
        self.branch(has_thrown, threw, no);
        self.enter(threw);
        self.call(Source::Stub(Stub::Threw), &[]);
        let exit = self.throw_exit();
        self.jump(exit, &[]);
    }

    pub(super) fn branch_on_status(&mut self, status: Word, yes: Block, no: Block) {
        let succeeded = self.equals(status, Status::Succeeded as u64);
        self.leave_if(succeeded, yes, &[]);
        self.throw_if_raised(status);
        self.jump(no, &[]);
    }
}
