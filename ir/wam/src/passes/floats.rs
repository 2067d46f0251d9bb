//! Keeps floats unboxed: from one sum to the next, and into and out of direct-style code.
//!
//! An unboxed float has a register of its own kind, which the later passes and the collector never
//! see. Wherever the term is wanted instead, it is boxed on the spot.

use rustc_hash::{FxHashMap, FxHashSet};

use super::liveness::live_in;
use super::order::sort_blocks;
use crate::code::{
    Arith, Call, CallTarget, Code, Exit, Label, MAX_OUTPUTS, Mode, Module, Op, Operand, Style, Test, Value,
    Version,
};
use crate::types::{Kinds, Type};

/// As many as travel in registers on every target.
const MAX_UNBOXED_PARAMS: usize = 8;

/// Which of its parameters and outputs a version has unboxed.
struct Convention {
    params: Vec<bool>,
    outputs: [bool; MAX_OUTPUTS],
}

/// The blocks must be sorted.
pub(crate) fn unbox(module: &mut Module) {
    let conventions: Vec<Convention> = (module.versions.iter().zip(unboxed_outputs(&module.versions)))
        .map(|(version, outputs)| Convention { params: unboxed_params(version), outputs })
        .collect();
    for (version, own) in module.versions.iter_mut().zip(&conventions) {
        let code = &mut version.code;
        let mut floats = unboxed_results(code, version.style, own, &conventions);
        for param in chosen(&mut code.params, &own.params) {
            floats.insert(*param);
            *param = param.unboxed();
        }
        rewrite(code, &floats, own, &conventions);
        receive_outputs(code, &floats, &conventions);
    }
}

fn chosen<'i, T>(items: &'i mut [T], choices: &[bool]) -> Vec<&'i mut T> {
    items.iter_mut().zip(choices).filter_map(|(item, is_chosen)| is_chosen.then_some(item)).collect()
}

fn is_float(ty: &Type) -> bool {
    ty.kinds == Kinds::FLOAT && ty.dereferenced
}

/// For each version, the outputs that are always floats, if it computes any. Those that return to one
/// caller through last calls have to agree.
fn unboxed_outputs(versions: &[Version]) -> Vec<[bool; MAX_OUTPUTS]> {
    let own = |version: &Version| {
        let types = version.success_types.iter().flatten().zip(&version.modes);
        let mut floats = types.filter(|(_, mode)| **mode == Mode::Output).map(|(ty, _)| is_float(ty));
        std::array::from_fn(|_| floats.next() == Some(true) && version.style == Style::Direct)
    };
    let mut outputs: Vec<[bool; MAX_OUTPUTS]> = versions.iter().map(own).collect();
    let mut partners = vec![Vec::new(); versions.len()];
    for (caller, version) in versions.iter().enumerate() {
        for block in &version.code.blocks {
            if let Exit::Execute { callee: CallTarget::Version(callee), .. } = block.exit {
                partners[caller].push(callee.0);
                partners[callee.0].push(caller);
            }
        }
    }
    let mut is_seen = vec![false; versions.len()];
    for first in 0..versions.len() {
        let (mut group, mut pending) = (Vec::new(), vec![first]);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_seen[id], true) {
                group.push(id);
                pending.extend(&partners[id]);
            }
        }
        let mut ops = group.iter().flat_map(|&id| &versions[id].code.blocks).flat_map(|block| &block.ops);
        let computes = ops.any(|op| matches!(op, Op::Evaluate { .. }));
        let agreed = std::array::from_fn(|index| computes && group.iter().all(|&id| outputs[id][index]));
        group.iter().for_each(|&id| outputs[id] = agreed);
    }
    outputs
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
    let is_unboxed = |((ty, _), param): ((&Type, _), &Value)| {
        let fits = version.style == Style::Direct && is_float(ty) && operands.contains(param);
        count += usize::from(fits);
        fits && count <= MAX_UNBOXED_PARAMS
    };
    types.zip(&version.code.params).map(is_unboxed).collect()
}

/// What an exit passes or returns unboxed.
fn unboxed_args<'e>(exit: &'e mut Exit, own: &Convention, all: &[Convention]) -> Vec<&'e mut Operand> {
    match exit {
        Exit::Call(Call { callee: CallTarget::Version(id), args, .. })
        | Exit::Execute { callee: CallTarget::Version(id), args } => chosen(args, &all[id.0].params),
        Exit::Proceed(outputs) => chosen(outputs, &own.outputs),
        _ => Vec::new(),
    }
}

/// The results that are floats, are wanted as terms at most once, and stay within one native function.
fn unboxed_results(code: &Code, style: Style, own: &Convention, all: &[Convention]) -> FxHashSet<Value> {
    let computed = |op: &Op| match op {
        Op::Evaluate { to, expression, .. } if expression.kinds() == Kinds::FLOAT => Some((*to, 0)),
        _ => None,
    };
    let mut term_uses: FxHashMap<Value, isize> =
        code.blocks.iter().flat_map(|block| &block.ops).filter_map(computed).collect();
    for block in &code.blocks {
        if let Exit::Call(Call { callee: CallTarget::Version(id), outputs, .. }) = &block.exit {
            let returned = outputs.iter().zip(all[id.0].outputs).filter(|(_, is_unboxed)| *is_unboxed);
            term_uses.extend(returned.map(|(output, _)| (*output, 0)));
        }
    }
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
        for arg in unboxed_args(&mut block.exit.clone(), own, all) {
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

fn rewrite(code: &mut Code, floats: &FxHashSet<Value>, own: &Convention, all: &[Convention]) {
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
        for arg in unboxed_args(&mut exit, own, all) {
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

/// A returned float that is not to stay unboxed gets its box straight after the call.
fn receive_outputs(code: &mut Code, floats: &FxHashSet<Value>, all: &[Convention]) {
    let sorted = code.blocks.len();
    for label in code.labels() {
        let (added, place) = (Label(code.blocks.len() as u32), code[label].place);
        let Exit::Call(Call { callee: CallTarget::Version(id), outputs, next, .. }) = &mut code[label].exit
        else {
            continue;
        };
        let mut boxes = Vec::new();
        for output in chosen(outputs, &all[id.0].outputs) {
            boxes.extend(
                (!floats.contains(output)).then(|| Op::BoxFloat { to: *output, from: output.unboxed() }),
            );
            *output = output.unboxed();
        }
        if !boxes.is_empty() {
            let exit = Exit::Jump(std::mem::replace(next, added));
            code.add_block(boxes, exit);
            code[added].place = place;
        }
    }
    if code.blocks.len() > sorted {
        sort_blocks(code);
    }
}
