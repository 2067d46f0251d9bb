//! Lowers one native function's worth of WAM blocks to Cranelift.

mod arithmetic;
mod calls;
mod choices;
mod floats;
mod switch;
mod terms;

use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, SourceLoc, StackSlot, Value as Word};
use cranelift_frontend::Variable;
use plc_ir::Tag;
use plc_ir::code_map::PlaceId;
use plc_ir::layout::REGISTER_ARGS;
use plc_wam::code::{Code, Exit, Label, Live, Op, Operand, Start, Style, Test, Value, Version, VersionId};
use rustc_hash::FxHashMap;

use super::emitter::{Emitter, Register, cell};
use choices::Popped;

/// What holds on every way to a point of the function.
#[derive(Clone, Copy, Default)]
struct Flow {
    /// The choice point that the function began by removing, while its memory is as it was.
    popped: Option<Popped>,
    has_checked_stack: bool,
}

struct Lowering<'e, 'a> {
    emitter: &'e mut Emitter<'a>,
    id: VersionId,
    version: &'a Version,
    heap: Variable,
    variables: FxHashMap<Value, Variable>,
    /// The blocks that are jumped to and not yet lowered. Jumps go forwards, so the first is ready.
    pending: BTreeMap<Label, (Block, Flow)>,
    /// What the choice point held that this function began by removing.
    restored: Option<&'a Live>,
    flow: Flow,
    loop_top: Option<calls::LoopTop>,
    /// The heap top as the last build left it, and that as an address and an offset.
    built: Option<(Word, Word, i32)>,
    /// Whether this alternative has gone on into a copy of the entry.
    has_reentered: bool,
    /// In direct style: the slots of the frame.
    native_frame: Option<StackSlot>,
    exits: calls::SharedExits,
    /// The block that is being lowered.
    label: Label,
}

impl<'a> Deref for Lowering<'_, 'a> {
    type Target = Emitter<'a>;
    fn deref(&self) -> &Emitter<'a> {
        self.emitter
    }
}

impl DerefMut for Lowering<'_, '_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.emitter
    }
}

/// Builds the function that begins at `first`.
pub(crate) fn function(emitter: &mut Emitter, id: VersionId, first: Label, params: &[Word]) {
    let version = &emitter.plan.module.versions[id.0];
    let heap = emitter.builder.declare_var(I64);
    emitter.builder.def_var(heap, params[0]);
    let (variables, pending, exits) = Default::default();
    let mut lowering = Lowering {
        emitter,
        id,
        version,
        heap,
        variables,
        pending,
        restored: None,
        flow: Flow::default(),
        loop_top: None,
        built: None,
        has_reentered: false,
        native_frame: None,
        exits,
        label: first,
    };
    lowering.mark(version.code[first].place, version.code[first].has_frame);
    match &version.code[first].start {
        None => {
            let (terms, floats): (Vec<Word>, Vec<Word>) =
                params[1..].iter().partition(|word| !lowering.is_float(**word));
            lowering.receive(&version.code.term_params(), &terms);
            let unboxed: Vec<Value> =
                version.code.params.iter().copied().filter(|param| param.is_unboxed()).collect();
            lowering.receive(&unboxed, &floats);
            lowering.begin_procedure();
        }
        Some(Start::Continuation { outputs: values, .. } | Start::Shared(values)) => {
            lowering.receive(values, &params[1..])
        }
        Some(Start::Alternative(saved)) => lowering.retry(saved),
    }
    lowering.body(first);
    while let Some((label, (block, flow))) = lowering.pending.pop_first() {
        lowering.enter(block);
        lowering.flow = flow;
        match &version.code[label].start {
            Some(Start::Shared(params)) => lowering.go_to_function(label, params),
            _ => lowering.body(label),
        }
    }
    lowering.build_shared_exits();
}

impl<'a> Lowering<'_, 'a> {
    fn code(&self) -> &'a Code {
        &self.version.code
    }

    fn is_direct(&self) -> bool {
        self.version.style == Style::Direct
    }

    fn define(&mut self, value: Value, word: Word) {
        let ty = if value.is_unboxed() { F64 } else { I64 };
        let variable = *self.variables.entry(value).or_insert_with(|| self.emitter.builder.declare_var(ty));
        self.builder.def_var(variable, word);
    }

    fn value(&mut self, value: Value) -> Word {
        let variable = self.variables[&value];
        self.builder.use_var(variable)
    }

    fn operand(&mut self, operand: Operand) -> Word {
        match operand {
            Operand::Value(value) => self.value(value),
            Operand::Const(term) => {
                let word = self.data.constant(term);
                self.word(word)
            }
        }
    }

    fn operands(&mut self, operands: &[Operand]) -> Vec<Word> {
        operands.iter().map(|operand| self.operand(*operand)).collect()
    }

    fn heap_top(&mut self) -> Word {
        let heap = self.heap;
        self.builder.use_var(heap)
    }

    fn set_heap_top(&mut self, top: Word) {
        let heap = self.heap;
        self.builder.def_var(heap, top);
    }

    /// Runs runtime code that may allocate.
    fn sharing_heap<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let top = self.heap_top();
        self.set(Register::HEAP_TOP, top);
        let result = run(self);
        let top = self.get(Register::HEAP_TOP);
        self.set_heap_top(top);
        result
    }

    fn receive(&mut self, values: &[Value], in_registers: &[Word]) {
        for (index, &value) in values.iter().enumerate() {
            let word =
                in_registers.get(index).copied().unwrap_or_else(|| self.get(Register::argument(index)));
            self.define(value, word);
        }
    }

    fn is_float(&self, word: Word) -> bool {
        self.builder.func.dfg.value_type(word) == F64
    }

    /// The parameters for a function of Prolog code.
    fn pass(&mut self, words: &[Word]) -> Vec<Word> {
        let (floats, words): (Vec<Word>, Vec<Word>) = words.iter().partition(|word| self.is_float(**word));
        for (index, word) in words.iter().enumerate().skip(REGISTER_ARGS) {
            self.set(Register::argument(index), *word);
        }
        [self.heap_top()].into_iter().chain(words.into_iter().take(REGISTER_ARGS)).chain(floats).collect()
    }

    /// The Cranelift block for a label, to be jumped to from here.
    fn target(&mut self, label: Label) -> Block {
        let new_block = if self.code()[label].is_rare() { Emitter::cold_block } else { Emitter::block };
        let (block, flow) = self.pending.entry(label).or_insert_with(|| (new_block(self.emitter), self.flow));
        flow.popped = Popped::common(flow.popped, self.flow.popped);
        flow.has_checked_stack &= self.flow.has_checked_stack;
        *block
    }

    fn go_to(&mut self, label: Label) {
        let block = self.target(label);
        self.jump(block, &[]);
    }

    /// Has the code map say that the instructions from here on belong to `place`.
    fn mark(&mut self, place: PlaceId, has_frame: bool) {
        let mark = self.plan.map.mark(place, has_frame && !self.is_direct());
        self.builder.set_srcloc(SourceLoc::new(mark.0));
    }

    fn body(&mut self, label: Label) {
        let block = &self.code()[label];
        self.built = None;
        let mut has_frame = block.has_frame;
        self.label = label;
        for op in &block.ops {
            self.mark(if let Op::Evaluate { place, .. } = *op { place } else { block.place }, has_frame);
            self.flow.popped = self.flow.popped.and_then(|popped| popped.after(op));
            self.op(op);
            has_frame = matches!(op, Op::Allocate { .. }) || has_frame && !matches!(op, Op::Deallocate);
        }
        self.mark(block.place, has_frame);
        match &block.exit {
            Exit::Jump(next) => self.go_to(*next),
            Exit::Branch { test, yes, no } => {
                self.flow.popped = self.flow.popped.and_then(|popped| popped.after_test(test));
                let (yes, no) = (self.target(*yes), self.target(*no));
                self.test(test, yes, no);
            }
            Exit::Switch(switch) => self.switch(switch),
            Exit::Try { next, resume, mark, saved } => {
                self.try_alternative(*resume, *mark, saved);
                self.go_to(*next);
            }
            Exit::Call(call) => self.call_procedure(call),
            Exit::Execute { callee, args } => self.execute(*callee, args),
            Exit::Proceed(outputs) => self.proceed(outputs),
            Exit::Fail => self.fail(),
        }
    }

    fn op(&mut self, op: &Op) {
        let (to, word) = match *op {
            Op::Move { to, from } => (to, self.operand(from)),
            Op::Deref { to, from, is_bound } => {
                let word = self.value(from);
                (to, self.dereference(word, is_bound))
            }
            Op::Load { to, from, tag, index } => {
                let pointer = self.value(from);
                (to, self.load(pointer, cell(tag, index)))
            }
            Op::Duplicate { to, term } => (to, self.duplicate(term)),
            Op::Evaluate { to, ref expression, .. } => (to, self.evaluate(expression, to.is_unboxed())),
            Op::BoxFloat { to, from } => {
                let float = self.value(from);
                (to, self.box_float(float))
            }
            Op::UnboxFloat { to, from } => {
                let term = self.operand(from);
                (to, self.unbox_float(term))
            }
            Op::NameOf { to, term } => (to, self.name_of(term)),
            Op::ArityOf { to, term } => (to, self.arity_of(term)),
            Op::OrderOf { to, left, right } => (to, self.order_of(left, right)),
            Op::GetLevel { to } => (to, self.get(Register::CHOICE)),
            Op::Restore { value, slot } => (value, self.restore(slot)),
            Op::Build { ref cells, ref results } => return self.build(cells, results),
            Op::Bind { var, value, boundary } => return self.bind_variable(var, value, boundary),
            Op::Fill { var, value } => {
                let (var, value) = (self.value(var), self.operand(value));
                return self.store(var, cell(Tag::Ref, 0), value);
            }
            Op::SetMark(mark) => return self.set_mark(mark),
            Op::Undo(mark) => return self.undo(mark),
            Op::PushBarrier { mark } => return self.push_barrier(mark),
            Op::PopBarrier { undoes } => return self.pop_barrier(undoes),
            Op::Cut { level, ref cleanup } => return self.cut(level, cleanup.as_ref()),
            Op::SoftCut { choice } => return self.soft_cut(choice),
            Op::Poll(ref live) => return self.poll_if_due(live),
            Op::Allocate { slots } => return self.allocate(slots),
            Op::Deallocate => return self.deallocate(),
            Op::Save { value, slot } => return self.save(value, slot),
        };
        self.define(to, word);
    }

    fn test(&mut self, test: &Test, yes: Block, no: Block) {
        match *test {
            Test::Kind { value, kinds, possible } => self.test_kind(value, kinds, possible, yes, no),
            Test::SameWord(left, right) => self.same_word(left, right, yes, no),
            Test::Unify { left, right, boundary, expects_variable } => {
                if expects_variable {
                    self.bind_if_unbound(left, right, boundary, yes);
                }
                self.unify(left, right, boundary, yes, no);
            }
            Test::Identical(left, right) => self.identical(left, right, yes, no),
            Test::Compare { relation, ref left, ref right } => {
                self.compare_numbers(relation, left, right, yes, no)
            }
            Test::Builtin { number, ref args, is_rare, .. } => self.builtin(number, args, is_rare, yes, no),
            Test::Argument { to, index, term } => self.argument(to, index, term, yes, no),
            Test::Entry { to, key, term } => self.entry_of(to, key, term, yes, no),
            Test::Skeleton { to, name, arity } => self.skeleton(to, name, arity, yes, no),
            Test::HasWoken => {
                let woken = self.get(Register::WOKEN);
                let has_none = self.equals(woken, plc_ir::Term::NIL.bits());
                self.branch(has_none, no, yes);
            }
            Test::IsPlain => {
                let has_attributes = self.get(Register::HAS_ATTRIBUTES);
                let has_none = self.equals(has_attributes, 0);
                self.branch(has_none, yes, no);
            }
            Test::IsCurrent(predicate) => {
                let marks = self.get(Register::OUTDATED);
                let number = self.plan.module.mark.unwrap_or(predicate.0);
                let mark = self.load(marks, number as i32 * plc_ir::layout::WORD as i32);
                let is_clear = self.equals(mark, 0);
                self.branch(is_clear, yes, no);
            }
        }
    }
}
