//! Building, binding, unifying and taking apart terms.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value as Word};
use plc_ir::layout::{Helper, WORD};
use plc_ir::term::TAG_BITS;
use plc_ir::{Atom, Functor, Tag, Term, atom, dict};
use plc_wam::code::{Cell, Operand, Value};

use super::Lowering;
use crate::native::emitter::{Register, arguments, cell, choice};
use crate::native::pairs::Pairing;
use crate::native::plan::Source;
use crate::native::stubs::{Stub, arity_of, has_attribute_mark};

/// `functor/3` makes structures up to this arity inline.
const MAX_INLINE_ARITY: i64 = 32;

impl Lowering<'_, '_> {
    fn atom(&mut self, atom: Atom) -> Word {
        self.int(Term::atom(atom).bits() as i64)
    }

    pub(super) fn build(&mut self, cells: &[Cell], results: &[(Value, Tag, usize)]) {
        // Cranelift's optimiser is off, so nothing else folds the offsets or shares the pointers.
        let top = self.heap_top();
        let (base, start) =
            self.built.filter(|built| built.0 == top).map_or((top, 0), |built| (built.1, built.2));
        let at = |offset: usize| start + (offset * WORD) as i32;
        let mut kept = Vec::new();
        for (index, contents) in cells.iter().enumerate() {
            let word = match *contents {
                Cell::Operand(operand) => self.operand(operand),
                Cell::Functor(functor) => self.int(functor.bits() as i64),
                Cell::Pointer(tag, offset) => {
                    let word = self.offset(base, at(offset) + tag as i32);
                    kept.extend((index + 2 >= cells.len()).then_some(((tag, offset), word)));
                    word
                }
            };
            self.store(base, at(index), word);
        }
        for &(value, tag, offset) in results {
            let known = kept.iter().find(|(pointer, _)| *pointer == (tag, offset)).map(|&(_, word)| word);
            let word = known.unwrap_or_else(|| self.offset(base, at(offset) + tag as i32));
            self.define(value, word);
        }
        let top = self.offset(base, at(cells.len()));
        self.built = Some((top, base, at(cells.len())));
        self.set_heap_top(top);
    }

    pub(super) fn duplicate(&mut self, term: Term) -> Word {
        let constant = self.operand(Operand::Const(term));
        let status = self.sharing_heap(|this| this.call_cold(Helper::Duplicate, &[constant]));
        self.throw_if_raised(status);
        self.get(Register::argument(0))
    }

    fn trail_boundary(&mut self, boundary: Option<Value>) -> Word {
        match boundary {
            Some(boundary) => self.value(boundary),
            None => {
                let newest = self.get(Register::CHOICE);
                self.load(newest, choice::HEAP_TOP)
            }
        }
    }

    pub(super) fn bind_variable(&mut self, var: Value, value: Operand, boundary: Option<Value>) {
        let (var, value, boundary) = (self.value(var), self.operand(value), self.trail_boundary(boundary));
        let done = self.block();
        if self.version.wakes_goals {
            let (attributed, plain) = (self.cold_block(), self.block());
            let has_mark = has_attribute_mark(self, var);
            self.branch(has_mark, attributed, plain);
            self.enter(attributed);
            let status = self.sharing_heap(|this| this.call_cold(Helper::Bind, &[var, value, boundary]));
            self.throw_if_raised(status);
            self.jump(done, &[]);
            self.enter(plain);
        }
        self.bind(var, value, boundary, done);
        self.enter(done);
    }

    /// The quick case of unifying with a term that is not a variable. Otherwise goes on.
    pub(super) fn bind_if_unbound(
        &mut self,
        var: Operand,
        value: Operand,
        boundary: Option<Value>,
        yes: Block,
    ) {
        let (var, other) = (self.operand(var), self.block());
        let is_value = self.lacks_tag(var, Tag::Ref);
        self.leave_if(is_value, other, &[]);
        let contents = self.load(var, cell(Tag::Ref, 0));
        let is_bound = self.compare(IntCC::NotEqual, contents, var);
        self.leave_if(is_bound, other, &[]);
        if self.version.wakes_goals {
            let has_mark = has_attribute_mark(self, var);
            self.leave_if(has_mark, other, &[]);
        }
        let (value, boundary) = (self.operand(value), self.trail_boundary(boundary));
        self.bind(var, value, boundary, yes);
        self.enter(other);
    }

    pub(super) fn same_word(&mut self, left: Operand, right: Operand, yes: Block, no: Block) {
        let (left, right) = (self.operand(left), self.operand(right));
        let is_same = self.compare(IntCC::Equal, left, right);
        self.branch(is_same, yes, no);
    }

    /// Settles the comparison of two terms that are the same word, or are both immediate.
    fn compare_words(&mut self, left: Operand, right: Operand, yes: Block, no: Block) -> (Word, Word) {
        let (left, right) = (self.operand(left), self.operand(right));
        let is_same = self.compare(IntCC::Equal, left, right);
        self.leave_if(is_same, yes, &[]);
        let both = self.ins().bor(left, right);
        let has_pointer = self.is_pointer(both);
        self.leave_unless(has_pointer, no, &[]);
        (left, right)
    }

    pub(super) fn unify(
        &mut self,
        left: Operand,
        right: Operand,
        boundary: Option<Value>,
        yes: Block,
        no: Block,
    ) {
        let (left, right) = self.compare_words(left, right, yes, no);
        let args = [left, right, self.trail_boundary(boundary)];
        let wakes_goals = self.version.wakes_goals;
        let call = |this: &mut Self| {
            this.call(Source::Stub(Stub::Unify { wakes_goals }), &args);
            this.get(Register::STATUS)
        };
        if self.version.wakes_goals {
            let status = self.sharing_heap(call);
            self.branch_on_status(status, yes, no);
        } else {
            let status = call(self);
            self.branch(status, yes, no);
        }
    }

    pub(super) fn identical(&mut self, left: Operand, right: Operand, yes: Block, no: Block) {
        let (left, right) = self.compare_words(left, right, yes, no);
        let differences = self.ins().bxor(left, right);
        let tags_differ = self.lacks_tag(differences, Tag::Int);
        self.leave_if(tags_differ, no, &[]);
        let is_bound = self.lacks_tag(left, Tag::Ref);
        self.leave_unless(is_bound, no, &[]);
        self.call(Source::Stub(Stub::Walk(Pairing::Identical)), &[left, right]);
        let status = self.get(Register::STATUS);
        self.branch(status, yes, no);
    }

    pub(super) fn order_of(&mut self, left: Operand, right: Operand) -> Word {
        let (left, right) = (self.operand(left), self.operand(right));
        let (general, compared) = (self.cold_block(), self.block());
        let both = self.ins().bor(left, right);
        let has_other = self.lacks_tag(both, Tag::Int);
        self.ins().brif(has_other, general, &[], compared, &arguments(&[left, right]));
        self.enter(general);
        let (order, zero) = (self.call_cold(Helper::Order, &[left, right]), self.int(0));
        self.jump(compared, &[order, zero]);

        let (left, right) = (self.param(compared), self.param(compared));
        self.enter(compared);
        let [less, equal, greater] = [atom!("<"), atom!("="), atom!(">")].map(|name| self.atom(name));
        let (is_less, is_greater) = (
            self.compare(IntCC::SignedLessThan, left, right),
            self.compare(IntCC::SignedGreaterThan, left, right),
        );
        let at_most = self.ins().select(is_less, less, equal);
        self.ins().select(is_greater, greater, at_most)
    }

    /// One of three words, as the term is a structure, a list cell or atomic.
    fn by_principal_functor(
        &mut self,
        term: Word,
        of_functor: fn(&mut Self, Word) -> Word,
        of_list: Word,
        of_atomic: Word,
    ) -> Word {
        let (other, done) = (self.block(), self.block());
        let is_other = self.lacks_tag(term, Tag::Struct);
        self.leave_if(is_other, other, &[]);
        let functor = self.load(term, cell(Tag::Struct, 0));
        let result = of_functor(self, functor);
        self.jump(done, &[result]);
        self.enter(other);
        let is_atomic = self.lacks_tag(term, Tag::List);
        let result = self.ins().select(is_atomic, of_atomic, of_list);
        self.jump(done, &[result]);
        let result = self.param(done);
        self.enter(done);
        result
    }

    pub(super) fn name_of(&mut self, term: Value) -> Word {
        let (term, dot) = (self.value(term), self.atom(Functor::LIST.name()));
        let name = |this: &mut Self, functor: Word| {
            let index = this.ins().ushr_imm_u(functor, i64::from(Functor::NAME_SHIFT));
            let shifted = this.ins().ishl_imm_u(index, i64::from(TAG_BITS));
            this.offset(shifted, Tag::Atom as i32)
        };
        self.by_principal_functor(term, name, dot, term)
    }

    fn tagged_arity(&mut self, functor: Word) -> Word {
        let arity = arity_of(self, functor);
        self.ins().ishl_imm_u(arity, i64::from(TAG_BITS))
    }

    pub(super) fn arity_of(&mut self, term: Value) -> Word {
        let [two, zero] = [2, 0].map(|arity| self.int(Term::small(arity).bits() as i64));
        let term = self.value(term);
        self.by_principal_functor(term, Self::tagged_arity, two, zero)
    }

    /// A tagged index is also the offset of its argument from the functor word.
    pub(super) fn argument(&mut self, to: Value, index: Operand, term: Value, yes: Block, no: Block) {
        let (index, term, list) = (self.operand(index), self.value(term), self.block());
        let (offset, address) = (self.offset(index, -(WORD as i32)), self.ins().iadd(term, index));
        let fetch = |this: &mut Self, limit: Word, first: i32| {
            let is_in_range = this.compare(IntCC::UnsignedLessThan, offset, limit);
            this.leave_unless(is_in_range, no, &[]);
            let argument = this.load(address, first - WORD as i32);
            this.define(to, argument);
            this.jump(yes, &[]);
        };
        let is_list = self.lacks_tag(term, Tag::Struct);
        self.leave_if(is_list, list, &[]);
        let functor = self.load(term, cell(Tag::Struct, 0));
        let limit = self.tagged_arity(functor);
        fetch(self, limit, cell(Tag::Struct, 1));
        self.enter(list);
        let limit = self.int(2 * WORD as i64);
        fetch(self, limit, cell(Tag::List, 0));
    }

    pub(super) fn entry_of(&mut self, to: Value, key: Operand, term: Value, yes: Block, no: Block) {
        const ENTRY_BYTES: i32 = 2 * WORD as i32;
        let (key, term) = (self.operand(key), self.value(term));
        // The functor of a dict exceeds that of the empty one by an even arity, and in nothing else.
        let (functor, empty) = (self.load(term, cell(Tag::Struct, 0)), Functor::new(dict::NAME, 1));
        let empty = self.int(empty.bits() as i64);
        let excess = self.ins().isub(functor, empty);
        let size = self.ins().rotr_imm_u(excess, i64::from(Functor::ARITY_SHIFT + 1));
        let less_one = self.offset(size, -1);
        let is_small = self.ins().icmp_imm_u(IntCC::UnsignedLessThan, less_one, dict::FEW_KEYS as i64);
        self.leave_unless(is_small, no, &[]);
        let bytes = self.ins().ishl_imm_u(size, i64::from(ENTRY_BYTES.ilog2()));
        let (end, search, found) = (self.ins().iadd(term, bytes), self.block(), self.block());
        self.jump(search, &[term]);
        let entry = self.param(search);
        self.enter_loop(search);
        let own = self.load(entry, cell(Tag::Struct, 3));
        let is_wanted = self.compare(IntCC::Equal, own, key);
        self.leave_if(is_wanted, found, &[]);
        let next = self.offset(entry, ENTRY_BYTES);
        let has_more = self.compare(IntCC::NotEqual, next, end);
        self.leave_if(has_more, search, &[next]);
        self.builder.seal_block(search);
        self.jump(no, &[]);
        self.enter(found);
        let value = self.load(entry, cell(Tag::Struct, 2));
        self.define(to, value);
        self.jump(yes, &[]);
    }

    pub(super) fn skeleton(&mut self, to: Value, name: Operand, arity: Operand, yes: Block, no: Block) {
        let (name, bytes) = (self.operand(name), self.operand(arity));
        let (is_other, is_big) = (self.lacks_tag(name, Tag::Atom), self.lacks_tag(bytes, Tag::Int));
        let is_unusual = self.ins().bor(is_other, is_big);
        self.leave_if(is_unusual, no, &[]);
        let less_one = self.offset(bytes, -(WORD as i32));
        let is_small =
            self.ins().icmp_imm_u(IntCC::UnsignedLessThan, less_one, MAX_INLINE_ARITY * WORD as i64);
        self.leave_unless(is_small, no, &[]);
        let is_dot = self.equals(name, Term::atom(Functor::LIST.name()).bits());
        self.leave_if(is_dot, no, &[]);

        let index = self.ins().ushr_imm_u(name, i64::from(TAG_BITS));
        let high = self.ins().ishl_imm_u(index, i64::from(Functor::NAME_SHIFT));
        let low = self.ins().ishl_imm_u(bytes, i64::from(Functor::ARITY_SHIFT - TAG_BITS));
        let fields = self.ins().bor(high, low);
        let (functor, start) = (self.offset(fields, Tag::Header as i32), self.heap_top());
        self.store(start, 0, functor);
        let (last, fill) = (self.ins().iadd(start, bytes), self.block());
        self.jump(fill, &[last]);
        let position = self.param(fill);
        self.enter_loop(fill);
        let var = self.offset(position, Tag::Ref as i32);
        self.store(position, 0, var);
        let previous = self.offset(position, -(WORD as i32));
        let has_more = self.compare(IntCC::NotEqual, previous, start);
        self.leave_if(has_more, fill, &[previous]);
        self.builder.seal_block(fill);
        let (term, top) = (self.offset(start, Tag::Struct as i32), self.offset(last, WORD as i32));
        self.define(to, term);
        self.set_heap_top(top);
        self.jump(yes, &[]);
    }
}
