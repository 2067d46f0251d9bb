//! Leaves a float unboxed when nothing but further arithmetic reads it.

use rustc_hash::FxHashSet;

use crate::code::{Code, Exit, Op, Start, Test, Value};
use crate::types::Kinds;

pub fn unbox(code: &mut Code) {
    let mut floats = Vec::new();
    let mut boxed: FxHashSet<Value> = FxHashSet::default();
    for block in &code.blocks {
        if let Some(Start::Shared(params)) = &block.start {
            boxed.extend(params);
        }
        for op in &block.ops {
            match op {
                Op::Evaluate { to, expression } if expression.kinds() == Kinds::FLOAT => floats.push(*to),
                Op::Evaluate { .. } => {}
                _ => boxed.extend(op.reads()),
            }
        }
        if !matches!(block.exit, Exit::Branch { test: Test::Compare { .. }, .. }) {
            boxed.extend(block.exit.reads());
        }
    }
    floats.retain(|value| !boxed.contains(value));
    code.unboxed_floats = floats;
}
