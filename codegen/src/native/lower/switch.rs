//! Dispatch on the tag and the principal functor of a term.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value as Word};
use plc_ir::term::{BoxKind, TAG_BITS, TAG_MASK};
use plc_ir::{Functor, Tag};
use plc_wam::code::{Key, Switch, Value};
use plc_wam::types::Kinds;

use super::Lowering;
use crate::native::emitter::{arguments, cell};

/// More words than this are hashed into a jump table.
const MAX_COMPARED: usize = 5;

/// The kinds of term behind each tag.
const TAGS: [(Tag, Kinds); 7] = [
    (Tag::Int, Kinds::SMALL),
    (Tag::Ref, Kinds::VAR),
    (Tag::Atom, Kinds::ATOM),
    (Tag::List, Kinds::CONS),
    (Tag::Struct, Kinds::STRUCT),
    (Tag::Float, Kinds::FLOAT),
    (Tag::Boxed, Kinds::BOXED),
];

fn kinds_in_box(kind: BoxKind) -> Kinds {
    match kind {
        BoxKind::Float => Kinds::FLOAT,
        BoxKind::PositiveBig | BoxKind::NegativeBig => Kinds::BIG,
        BoxKind::Rational => Kinds::RATIONAL,
        BoxKind::Str | BoxKind::IndexedStr => Kinds::STRING,
    }
}

impl Lowering<'_, '_> {
    /// Tests for what is expected first, and dereferences only when none of that matches.
    pub(super) fn switch(&mut self, switch: &Switch) {
        let (mut list, mut functors, mut immediates) = (None, Vec::new(), Vec::new());
        for &(key, label) in &switch.cases {
            let block = self.target(label);
            match key {
                Key::Compound(Functor::LIST) => list = Some(block),
                Key::Compound(functor) => functors.push((functor.bits(), block)),
                Key::Immediate(term) => immediates.push((term.bits(), block)),
            }
        }
        let otherwise = switch.otherwise.map(|label| self.target(label));
        let unbound = switch.unbound.map(|label| self.target(label));

        let mut term = self.value(switch.value);
        let retry = (!switch.ty.dereferenced).then(|| self.block());
        if let Some(retry) = retry {
            self.jump(retry, &[term]);
            term = self.param(retry);
            self.enter_loop(retry);
        }
        self.define(switch.dereferenced, term);

        // The type may show that the last test cannot fail.
        let mut fallback = otherwise;
        if fallback.is_none() && retry.is_none() {
            fallback = immediates.pop().map(|case| case.1).or_else(|| list.take());
        }
        if let Some(block) = list {
            let is_other = self.lacks_tag(term, Tag::List);
            self.leave_unless(is_other, block, &[]);
        }
        if let Some(otherwise) = otherwise.filter(|_| !functors.is_empty()) {
            let (is_other, others) = (self.lacks_tag(term, Tag::Struct), self.block());
            self.leave_if(is_other, others, &[]);
            let functor = self.load(term, cell(Tag::Struct, 0));
            self.dispatch(functor, Functor::NAME_SHIFT, &functors);
            self.jump(otherwise, &[]);
            self.enter(others);
        }
        self.dispatch(term, TAG_BITS, &immediates);

        let Some(retry) = retry else { return self.jump(fallback.expect("a switch has a case"), &[]) };
        let follow = if unbound.is_some() { self.block() } else { self.cold_block() };
        match fallback {
            Some(fallback) => {
                let is_value = self.lacks_tag(term, Tag::Ref);
                self.branch(is_value, fallback, follow);
            }
            None => self.jump(follow, &[]),
        }
        self.enter(follow);
        let next = self.load(term, cell(Tag::Ref, 0));
        match unbound {
            Some(unbound) => {
                let is_unbound = self.compare(IntCC::Equal, next, term);
                self.ins().brif(is_unbound, unbound, &[], retry, &arguments(&[next]));
            }
            None => self.jump(retry, &[next]),
        }
        self.builder.seal_block(retry);
    }

    /// Goes to the block for `word`, or on if there is none. The words differ from bit `low_bit` up.
    fn dispatch(&mut self, word: Word, low_bit: u32, cases: &[(u64, Block)]) {
        if cases.len() <= MAX_COMPARED {
            for &(bits, block) in cases {
                let matches = self.equals(word, bits);
                self.leave_if(matches, block, &[]);
            }
            return;
        }
        let size = (cases.len() * 3 / 2).next_power_of_two();
        let buckets = |shift: u32| {
            let mut buckets = vec![Vec::new(); size];
            cases.iter().for_each(|case| buckets[(case.0 >> shift) as usize & (size - 1)].push(*case));
            buckets
        };
        let cost = |shift: &u32| buckets(*shift).iter().map(|bucket| bucket.len().pow(2)).sum::<usize>();
        let shift = (low_bit..low_bit + 24).min_by_key(cost).unwrap_or(low_bit);
        let (buckets, missed) = (buckets(shift), self.block());
        let blocks: Vec<Block> =
            buckets.iter().map(|bucket| if bucket.is_empty() { missed } else { self.block() }).collect();

        let index = self.ins().ushr_imm_u(word, i64::from(shift));
        let index = self.ins().ireduce(I32, index);
        let index = self.ins().band_imm_u(index, size as i64 - 1);
        let dfg = &mut self.builder.func.dfg;
        let calls: Vec<_> = blocks.iter().map(|block| dfg.block_call(*block, &[])).collect();
        let table = JumpTableData::new(dfg.block_call(missed, &[]), &calls);
        let table = self.builder.create_jump_table(table);
        self.ins().br_table(index, table);
        for (bucket, block) in buckets.iter().zip(blocks).filter(|(bucket, _)| !bucket.is_empty()) {
            self.enter(block);
            let mut search = cranelift_frontend::Switch::new();
            bucket.iter().for_each(|&(bits, block)| search.set_entry(u128::from(bits), block));
            search.emit(&mut self.builder, word, missed);
        }
        self.enter(missed);
    }

    /// `possible` narrows down what has to be told apart.
    pub(super) fn test_kind(&mut self, value: Value, kinds: Kinds, possible: Kinds, yes: Block, no: Block) {
        let term = self.value(value);
        let (wanted, unwanted) = (possible & kinds, possible - kinds);
        let tags_of = |kinds: Kinds| -> Vec<Tag> {
            TAGS.iter().filter(|(_, behind)| behind.meets(kinds)).map(|(tag, _)| *tag).collect()
        };
        let (mut accepted, rejected) = (tags_of(wanted), tags_of(unwanted));
        if !(wanted.meets(Kinds::BOXED) && unwanted.meets(Kinds::BOXED)) {
            return match rejected[..] {
                [only] => self.branch_on_tags(term, &[only], no, yes),
                _ => self.branch_on_tags(term, &accepted, yes, no),
            };
        }
        accepted.retain(|tag| *tag != Tag::Boxed);
        let rest = self.block();
        self.branch_on_tags(term, &accepted, yes, rest);
        self.enter(rest);
        let is_other = self.lacks_tag(term, Tag::Boxed);
        self.leave_if(is_other, no, &[]);
        let boxes = BoxKind::ALL.into_iter().filter(|kind| kinds_in_box(*kind).meets(wanted));
        let set = boxes.fold(0, |set, kind| set | 1 << kind as u32);
        let header = self.load(term, cell(Tag::Boxed, 0));
        let kind = self.ins().ushr_imm_u(header, i64::from(plc_ir::term::BoxHeader::KIND_SHIFT));
        let kind = self.ins().band_imm_u(kind, 15);
        self.branch_on_member(kind, set, yes, no);
    }

    fn branch_on_tags(&mut self, term: Word, tags: &[Tag], yes: Block, no: Block) {
        match tags {
            [] => self.jump(no, &[]),
            [only] => {
                let is_other = self.lacks_tag(term, *only);
                self.branch(is_other, no, yes);
            }
            _ => {
                let tag = self.ins().band_imm_u(term, TAG_MASK as i64);
                self.branch_on_member(tag, tags.iter().fold(0, |set, tag| set | 1 << *tag as u32), yes, no);
            }
        }
    }

    fn branch_on_member(&mut self, number: Word, set: i64, yes: Block, no: Block) {
        let set = self.int(set);
        let shifted = self.ins().ushr(set, number);
        let is_member = self.ins().band_imm_u(shifted, 1);
        self.branch(is_member, yes, no);
    }
}
