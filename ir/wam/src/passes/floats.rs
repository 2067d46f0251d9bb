//! Keeps floats unboxed: from one sum to the next, and into the parameters of direct-style code.
//!
//! An unboxed float has a register of its own kind, which the later passes and the collector never
//! see. Wherever the term is wanted instead, it is boxed on the spot.

use rustc_hash::{FxHashMap, FxHashSet};

use super::liveness::live_in;
use crate::code::{
    Arith, Call, CallTarget, Code, Exit, Mode, Module, Op, Operand, Style, Test, Value, Version,
};
use crate::types::Kinds;

/// As many as travel in registers on every target.
const MAX_UNBOXED_PARAMS: usize = 8;

/// The blocks must be sorted.
pub(crate) fn unbox(module: &mut Module) {
    let unboxed_params: Vec<Vec<bool>> = module.versions.iter().map(unboxed_params).collect();
    for (version, own) in module.versions.iter_mut().zip(&unboxed_params) {
        let mut floats = unboxed_results(&version.code, version.style, &unboxed_params);
        for (param, _) in version.code.params.iter_mut().zip(own).filter(|(_, is_unboxed)| **is_unboxed) {
            floats.insert(*param);
            *param = param.unboxed();
        }
        rewrite(&mut version.code, &floats, &unboxed_params);
    }
}

fn expressions<'c>(ops: &'c mut [Op], exit: &'c mut Exit) -> impl Iterator<Item = &'c mut Arith> {
    let evaluated = ops
        .iter_mut()
        .filter_map(|op| if let Op::Evaluate { expression, .. } = op { Some(expression) } else { None });
    let compared = match exit {
        Exit::Branch { test: Test::Compare { left, right, .. }, .. } => Some([left, right]),
        _ => None,
    };
    evaluated.chain(compared.into_iter().flatten())
}

/// For each parameter, whether it is always a float and arithmetic reads it.
fn unboxed_params(version: &Version) -> Vec<bool> {
    let mut operands = FxHashSet::default();
    for block in &version.code.blocks {
        operands.extend(block.ops.iter().filter(|op| matches!(op, Op::Evaluate { .. })).flat_map(Op::reads));
        if let Exit::Branch { test: Test::Compare { .. }, .. } = block.exit {
            operands.extend(block.exit.reads());
        }
    }
    let types = version.call_types.iter().zip(&version.modes).filter(|(_, mode)| **mode != Mode::Output);
    let mut count = 0;
    let is_unboxed = |((ty, _), param): ((&crate::types::Type, _), &Value)| {
        let fits = version.style == Style::Direct
            && ty.kinds == Kinds::FLOAT
            && ty.dereferenced
            && operands.contains(param);
        count += usize::from(fits);
        fits && count <= MAX_UNBOXED_PARAMS
    };
    types.zip(&version.code.params).map(is_unboxed).collect()
}

/// The arguments of a call that the callee takes unboxed.
fn unboxed_args<'e>(exit: &'e mut Exit, unboxed_params: &[Vec<bool>]) -> Vec<&'e mut Operand> {
    match exit {
        Exit::Call(Call { callee: CallTarget::Version(id), args, .. })
        | Exit::Execute { callee: CallTarget::Version(id), args } => args
            .iter_mut()
            .zip(&unboxed_params[id.0])
            .filter_map(|(arg, is_unboxed)| is_unboxed.then_some(arg))
            .collect(),
        _ => Vec::new(),
    }
}

/// The results that are floats, are wanted as terms at most once, and stay within one native function.
fn unboxed_results(code: &Code, style: Style, unboxed_params: &[Vec<bool>]) -> FxHashSet<Value> {
    let is_float = |op: &Op| match op {
        Op::Evaluate { to, expression, .. } if expression.kinds() == Kinds::FLOAT => Some((*to, 0)),
        _ => None,
    };
    let mut term_uses: FxHashMap<Value, isize> =
        code.blocks.iter().flat_map(|block| &block.ops).filter_map(is_float).collect();
    if term_uses.is_empty() {
        return FxHashSet::default();
    }
    let mut count = |value: Value, step: isize| _ = term_uses.entry(value).and_modify(|uses| *uses += step);
    let mut ways_in = vec![0; code.blocks.len()];
    for block in &code.blocks {
        block
            .ops
            .iter()
            .filter(|op| !matches!(op, Op::Evaluate { .. }))
            .flat_map(Op::reads)
            .for_each(|value| count(value, 1));
        if !matches!(block.exit, Exit::Branch { test: Test::Compare { .. }, .. }) {
            block.exit.reads().into_iter().for_each(|value| count(value, 1));
        }
        for arg in unboxed_args(&mut block.exit.clone(), unboxed_params) {
            if let Operand::Value(value) = *arg {
                count(value, -1);
            }
        }
        let begins_function =
            matches!(&block.exit, Exit::Try { .. } | Exit::Call(Call { is_direct: false, .. }));
        block
            .exit
            .successors()
            .iter()
            .for_each(|next| ways_in[next.0 as usize] += if begins_function { 2 } else { 1 });
    }
    if style == Style::Continuation {
        let crossing = live_in(code).into_iter().zip(ways_in).filter(|(_, ways)| *ways > 1);
        crossing.flat_map(|(live, _)| live).for_each(|value| _ = term_uses.remove(&value));
    }
    term_uses.into_iter().filter(|(_, uses)| *uses <= 1).map(|(value, _)| value).collect()
}

fn rename_leaves(expression: &mut Arith, floats: &FxHashSet<Value>) {
    match expression {
        Arith::Leaf(Operand::Value(value), kinds) if floats.contains(value) => {
            (*value, *kinds) = (value.unboxed(), Kinds::FLOAT)
        }
        Arith::Leaf(..) => {}
        Arith::Apply { args, .. } => args.iter_mut().for_each(|arg| rename_leaves(arg, floats)),
    }
}

fn rewrite(code: &mut Code, floats: &FxHashSet<Value>, unboxed_params: &[Vec<bool>]) {
    let boxes = |read: crate::code::Values| {
        read.into_iter()
            .filter(|value| floats.contains(value))
            .map(|to| Op::BoxFloat { to, from: to.unboxed() })
    };
    for label in code.labels() {
        let (mut old_ops, mut exit) =
            (std::mem::take(&mut code[label].ops), std::mem::replace(&mut code[label].exit, Exit::Fail));
        expressions(&mut old_ops, &mut exit).for_each(|expression| rename_leaves(expression, floats));
        let mut ops = Vec::new();
        for mut op in old_ops {
            ops.extend(boxes(op.reads()));
            if let Op::Evaluate { to, .. } = &mut op
                && floats.contains(to)
            {
                *to = to.unboxed();
            }
            ops.push(op);
        }
        for arg in unboxed_args(&mut exit, unboxed_params) {
            *arg = Operand::Value(match *arg {
                Operand::Value(value) if floats.contains(&value) => value.unboxed(),
                from => {
                    let to = code.new_value().unboxed();
                    ops.push(Op::UnboxFloat { to, from });
                    to
                }
            });
        }
        ops.extend(boxes(exit.reads()));
        (code[label].ops, code[label].exit) = (ops, exit);
    }
}
