//! Divides continuation-style code into native functions.
//!
//! The entry, each continuation and each alternative begins one. A block that several of them reach
//! is repeated in each if little follows it, and otherwise begins a function of its own.

use smallvec::SmallVec;

use super::order::forward_order;
use crate::code::{Code, Exit, Label, Op, Start, Value};

/// How many instructions may be repeated in all, to save a jump between functions.
const MAX_REPEATED: usize = 14;

/// `registers` has, for each block that several others lead to, the values that it expects.
pub(crate) fn split(code: &mut Code, registers: &[Vec<Value>]) {
    let mut owners: Vec<SmallVec<[Label; 2]>> = vec![SmallVec::new(); code.blocks.len()];
    for label in forward_order(code) {
        let mut own = std::mem::take(&mut owners[label.0 as usize]);
        own.sort();
        own.dedup();
        if let Some(params) = registers.get(label.0 as usize)
            && own.len() > 1
            && !is_within(code, label, MAX_REPEATED / (own.len() - 1))
        {
            code[label].start = Some(Start::Shared(params.clone()));
        }
        if label == Code::ENTRY || code[label].start.is_some() {
            own = [label].into_iter().collect();
        }
        for next in code[label].exit.successors() {
            if code[next].start.is_none() {
                owners[next.0 as usize].extend(own.iter().copied());
            }
        }
    }
}

/// Whether at most `limit` instructions follow `label` before its function ends.
fn is_within(code: &Code, label: Label, limit: usize) -> bool {
    let mut seen = vec![label];
    let mut weight = 0;
    let mut index = 0;
    while let Some(&label) = seen.get(index) {
        index += 1;
        let block = &code[label];
        if block.is_rare() {
            continue;
        }
        weight += block.ops.iter().map(|op| if let Op::Evaluate { .. } = op { 3 } else { 1 }).sum::<usize>();
        weight += match block.exit {
            Exit::Fail | Exit::Jump(_) => 0,
            Exit::Proceed(_) | Exit::Execute { .. } => 1,
            _ => 3,
        };
        if weight > limit {
            return false;
        }
        for next in block.exit.successors() {
            if code[next].start.is_none() && !seen.contains(&next) {
                seen.push(next);
            }
        }
    }
    true
}
