//! Which registers are read later.

use std::collections::BTreeSet;

use crate::code::{Code, Exit, Op, Value};

pub(crate) type ValueSet = BTreeSet<Value>;

/// What is live after the last instruction of a block, given what is live into the later blocks.
pub(crate) fn before_exit(exit: &Exit, live_in: &[ValueSet]) -> ValueSet {
    let mut live = after_exit(exit, live_in);
    live.extend(exit.reads());
    live
}

/// What must survive the exit itself.
pub(crate) fn after_exit(exit: &Exit, live_in: &[ValueSet]) -> ValueSet {
    let mut live: ValueSet =
        exit.successors().iter().flat_map(|next| &live_in[next.0 as usize]).copied().collect();
    exit.writes().iter().for_each(|value| _ = live.remove(value));
    live
}

pub(crate) fn step_back(op: &Op, live: &mut ValueSet) {
    op.writes().iter().for_each(|value| _ = live.remove(value));
    live.extend(op.reads());
}

/// By block. The blocks must be sorted.
pub(crate) fn live_in(code: &Code) -> Vec<ValueSet> {
    let mut live_in = vec![ValueSet::new(); code.blocks.len()];
    for (index, block) in code.blocks.iter().enumerate().rev() {
        let mut live = before_exit(&block.exit, &live_in);
        block.ops.iter().rev().for_each(|op| step_back(op, &mut live));
        live_in[index] = live;
    }
    live_in
}
