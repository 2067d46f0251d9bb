//! The readable form of a clause.

use std::fmt::Write;

use super::{Clause, Instr, Op, Operand, Shortcut, Word};
use crate::atom::{Atom, AtomTable};
use crate::heap::Heap;
use crate::term::{BoxHeader, Functor, View};

/// Deeper nesting is not indented further, so that the text stays linear in the code.
const MAX_INDENT: usize = 16;

/// Appends one line for each instruction: its position, and its name indented by nesting.
pub fn write_clause(out: &mut String, clause: Clause, atoms: &AtomTable) {
    let mut depth = 0usize;
    for (at, instr) in clause.instructions() {
        use Instr::*;
        let continues = matches!(instr, Then { .. } | SoftThen { .. } | Else { .. });
        depth -= usize::from(continues || matches!(instr, Pop | End | EndNot { .. }));
        let indent = 2 * depth.min(MAX_INDENT);
        writeln!(out, "{at:6}  {:indent$}{}", "", describe(at, instr, atoms)).expect("writing to a string");
        let branches = matches!(instr, Or { .. } | If { .. } | SoftIf { .. } | Not { .. });
        depth +=
            usize::from(continues || branches || matches!(instr, Functor(_) | List | Group | Qualify(_)));
    }
}

fn describe(at: usize, instr: Instr, atoms: &AtomTable) -> String {
    let indicator = |functor: Functor| format!("{}/{}", quoted(functor.name(), atoms), functor.arity());
    match instr {
        Instr::Const(atom) => format!("const {}", quoted(atom, atoms)),
        Instr::Immediate(value) => format!("immediate {value}"),
        Instr::Boxed(words) => format!("const {}", boxed(words)),
        Instr::Var(slot) => format!("var v{slot}"),
        Instr::FirstVar(slot) => format!("firstvar v{slot}"),
        Instr::InitVar(slot) => format!("initvar v{slot}"),
        Instr::Functor(functor) => format!("functor {}", indicator(functor)),
        Instr::LastFunctor(functor) => format!("lastfunctor {}", indicator(functor)),
        Instr::Call(procedure) => format!("call {}", indicator(procedure.functor)),
        Instr::Depart(procedure) => format!("depart {}", indicator(procedure.functor)),
        Instr::LocalCut { level } => format!("localcut v{level}"),
        Instr::Or { otherwise } => format!("or @{otherwise}"),
        Instr::If { level, otherwise } => format!("if v{level} @{otherwise}"),
        Instr::SoftIf { level, otherwise } => format!("softif v{level} @{otherwise}"),
        Instr::Not { level, otherwise } => format!("not v{level} @{otherwise}"),
        Instr::Then { level } => format!("then v{level}"),
        Instr::SoftThen { level } => format!("softthen v{level}"),
        Instr::EndNot { level } => format!("endnot v{level}"),
        Instr::Else { end } => format!("else @{end}"),
        Instr::Qualify(module) => format!("qualify {}", quoted(module, atoms)),
        Instr::Shortcut(step) => shortcut(at, step, atoms),
        plain => format!("{plain:?}").to_lowercase(),
    }
}

fn shortcut(at: usize, step: Shortcut, atoms: &AtomTable) -> String {
    let op = Word(step.0).op();
    let name = format!("{op:?}").to_lowercase();
    let (target, left) = (step.target(), step.left());
    let right = match step.right() {
        Operand::Slot(slot) => format!("v{slot}"),
        Operand::Int(value) => value.to_string(),
    };
    let action = match op {
        Op::LoadInt => format!("v{target} = {}", step.0 as i64 >> 32),
        Op::LoadAtom => format!("v{target} = {}", quoted(Word(step.0).name(), atoms)),
        _ if (op as u8) < Op::Unify as u8 => format!("v{target} = {name} v{left} {right}"),
        _ => format!("{name} v{left} {right}"),
    };
    if step.next() == 1 {
        format!("shortcut {action}")
    } else {
        format!("shortcut {action} @{}", at + step.next())
    }
}

fn quoted(atom: Atom, atoms: &AtomTable) -> String {
    let name = atoms.name(atom);
    let is_word =
        name.starts_with(char::is_lowercase) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let is_symbol = !name.is_empty() && name.chars().all(|c| "+-*/\\^<>=~:.?@#&$".contains(c));
    if is_word || is_symbol { name.to_owned() } else { format!("'{}'", name.escape_debug()) }
}

fn boxed(words: &[u64]) -> String {
    let header = BoxHeader::from_bits(words[0]).expect("a box starts with its header");
    let mut heap = Heap::with_capacity(words.len());
    match heap.boxed(header, &words[1..]).view() {
        View::Float(value) => format!("{value:?}"),
        View::Str(text) => format!("{:?}", text.as_str()),
        View::Rational(value) => value.to_rational().to_string().replace('/', "r"),
        View::Big(value) => value.to_integer().to_string(),
        other => unreachable!("{other:?} is not boxed"),
    }
}
