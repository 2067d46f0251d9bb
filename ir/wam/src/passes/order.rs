//! Orders blocks so that every jump goes forwards, and drops the empty and the unreachable.

use crate::code::{Code, Exit, Label};

/// The blocks in an order in which each follows all that lead to it.
pub(crate) fn forward_order(code: &Code) -> Vec<Label> {
    let mut order = Vec::new();
    let mut is_seen = vec![false; code.blocks.len()];
    let mut pending = vec![(Code::ENTRY, code[Code::ENTRY].exit.successors())];
    while let Some((label, successors)) = pending.last_mut() {
        match successors.pop() {
            Some(next) if !std::mem::replace(&mut is_seen[next.0 as usize], true) => {
                pending.push((next, code[next].exit.successors()))
            }
            Some(_) => {}
            None => {
                order.push(*label);
                pending.pop();
            }
        }
    }
    order.reverse();
    order
}

pub(crate) fn sort_blocks(code: &mut Code) {
    skip_empty_blocks(code);
    let order = forward_order(code);
    let mut numbers = vec![Code::ENTRY; code.blocks.len()];
    for (number, label) in order.iter().enumerate() {
        numbers[label.0 as usize] = Label(number as u32);
    }
    let mut blocks: Vec<_> = std::mem::take(&mut code.blocks).into_iter().map(Some).collect();
    code.blocks = order.iter().filter_map(|label| blocks[label.0 as usize].take()).collect();
    code.blocks.iter_mut().for_each(|block| block.exit.retarget(|label| numbers[label.0 as usize]));
}

fn skip_empty_blocks(code: &mut Code) {
    let mut targets: Vec<Label> = code.labels().collect();
    for label in forward_order(code).into_iter().rev() {
        let block = &mut code[label];
        // What follows a call or a choice point keeps its own block.
        if !matches!(block.exit, Exit::Call(_) | Exit::Try { .. }) {
            block.exit.retarget(|next| targets[next.0 as usize]);
        }
        if let Exit::Jump(next) = block.exit
            && block.ops.is_empty()
            && block.start.is_none()
        {
            targets[label.0 as usize] = next;
        }
    }
}
