//! Places the checks that start the collector and serve interrupts.
//!
//! Every procedure that loops, searches or calls more than once polls on entry. Elsewhere a poll goes at an entry or after a call, and only if the
//! code from there allocates without going on into a loop.

use crate::code::{Block, Call, CallTarget, Code, Exit, Live, Op, Test};

fn allocates(block: &Block) -> bool {
    let builds = |op: &Op| {
        matches!(op, Op::Build { .. } | Op::BoxFloat { .. } | Op::Duplicate { .. } | Op::Evaluate { .. })
    };
    block.ops.iter().any(builds)
        || matches!(block.exit, Exit::Branch { test: Test::Builtin { .. } | Test::Skeleton { .. }, .. })
}

pub(crate) fn insert(code: &mut Code, is_in_loop: bool, loops: &[bool]) {
    // By block: whether it can get to a call or exit that does not poll, and whether it can
    // allocate on the way.
    let mut escapes = vec![false; code.blocks.len()];
    let mut needs_poll = escapes.clone();
    for (index, block) in code.blocks.iter().enumerate().rev() {
        match &block.exit {
            Exit::Call(Call { callee, .. }) | Exit::Execute { callee, .. } => {
                escapes[index] = matches!(callee, CallTarget::Version(id) if !loops[id.0]);
            }
            Exit::Proceed(_) | Exit::Fail => escapes[index] = true,
            exit => {
                for next in exit.successors() {
                    escapes[index] |= escapes[next.0 as usize];
                    needs_poll[index] |= needs_poll[next.0 as usize];
                }
            }
        }
        needs_poll[index] |= escapes[index] && allocates(block);
    }
    // Search and tree recursion can run as long as any loop.
    let count = |accept: fn(&Exit) -> bool| code.blocks.iter().filter(|block| accept(&block.exit)).count();
    let branches =
        count(|exit| matches!(exit, Exit::Try { .. })) > 0 || count(|exit| matches!(exit, Exit::Call(_))) > 1;
    code.polls_on_entry = is_in_loop || branches || needs_poll[0];
    for label in code.labels() {
        if let Exit::Call(_) = code[label].exit {
            for next in code[label].exit.successors().into_iter().filter(|next| needs_poll[next.0 as usize]) {
                code[next].ops.insert(0, Op::Poll(Live::default()));
            }
        }
    }
}
