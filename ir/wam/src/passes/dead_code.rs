//! Removes instructions whose results nothing reads.

use super::liveness::{ValueSet, before_exit, step_back};
use crate::code::{Code, Op};

pub(crate) fn remove(code: &mut Code) {
    let mut live_in = vec![ValueSet::new(); code.blocks.len()];
    for (index, block) in code.blocks.iter_mut().enumerate().rev() {
        let mut live = before_exit(&block.exit, &live_in);
        block.ops.reverse();
        block.ops.retain_mut(|op| {
            if let Op::Build { results, .. } = op {
                results.retain(|result| live.contains(&result.0));
                if results.is_empty() {
                    return false;
                }
            }
            let is_needed = !op.is_removable() || op.writes().iter().any(|value| live.contains(value));
            if is_needed {
                step_back(op, &mut live);
            }
            is_needed
        });
        block.ops.reverse();
        live_in[index] = live;
    }
}
