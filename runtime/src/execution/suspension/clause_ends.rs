//! The rest of an interpreted clause, as code that can run without the clause and its choice points.

use plc_ir::pvm::{Op, Operand, Shortcut, Word};
use plc_ir::{Atom, Functor, atom};
use rustc_hash::FxHashSet;

use crate::core::memory::LiveSlots;

/// What the frame of a library clause is still to do for the machine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Duty {
    None,
    /// To leave the goal of `catch/3`.
    Catch,
    /// To run a clean-up handler if its goal has left no choice point.
    Cleanup,
    /// To lift a limit.
    Limit,
    /// To note the end of a call that is kept for backtraces. A copy would hold the goals of all its callers.
    Note,
}

pub(super) struct ClauseEnd {
    /// A cut in here goes to the frame's own level, even if it ends a condition that began earlier.
    pub code: Box<[u64]>,
    pub live_slots: Box<[usize]>,
    pub slot_count: usize,
    pub has_cut: bool,
    pub duty: Duty,
}

/// The words from `code` to the end of its clause.
///
/// # Safety
/// `code` must start an instruction of a rule, which must outlive the result.
pub(super) unsafe fn rest_of_clause<'a>(code: *const u64) -> &'a [u64] {
    let mut length = 0;
    loop {
        // SAFETY: every rule ends with `Stop`.
        let word = Word(unsafe { *code.add(length) });
        length += word.width();
        if word.op() == Op::Stop {
            // SAFETY: these words have just been passed.
            return unsafe { std::slice::from_raw_parts(code, length) };
        }
    }
}

/// Each instruction, as its words.
fn instructions(mut code: &[u64]) -> impl Iterator<Item = &[u64]> {
    std::iter::from_fn(move || code.split_off(..Word(*code.first()?).width()))
}

impl ClauseEnd {
    pub(super) fn new(original: &[u64]) -> ClauseEnd {
        let bare = |op| Word::new(op, 0, 0).0;
        let (mut code, mut conditions) = (Vec::new(), FxHashSet::default());
        for words in instructions(original) {
            let word = Word(words[0]);
            match word.op() {
                Op::If | Op::SoftIf | Op::Not => {
                    conditions.insert(word.short());
                    code.push(word.0);
                }
                Op::LocalCut if !conditions.contains(&word.short()) => code.push(bare(Op::Cut)),
                Op::Then if !conditions.remove(&word.short()) => code.push(bare(Op::Cut)),
                Op::SoftThen if !conditions.remove(&word.short()) => code.push(bare(Op::True)),
                Op::EndNot if !conditions.remove(&word.short()) => {
                    // Only the choice point of the negation leads further.
                    code.extend([Op::Cut, Op::Fail, Op::Stop].map(bare));
                    break;
                }
                _ => code.extend(words),
            }
        }
        let has_cut = instructions(&code).any(|words| Word(words[0]).op() == Op::Cut);
        ClauseEnd {
            live_slots: LiveSlots::of(&code).into(),
            slot_count: instructions(&code).map(|words| slots_needed(Word(words[0]))).max().unwrap_or(0),
            has_cut,
            duty: instructions(original).find_map(duty_of).unwrap_or(Duty::None),
            code: code.into(),
        }
    }
}

pub(super) fn for_each_atom(code: &[u64], visit: &mut dyn FnMut(Atom)) {
    for words in instructions(code) {
        words[..Word(words[0]).op().named_words()].iter().for_each(|&word| visit(Word(word).name()));
    }
}

fn slots_needed(word: Word) -> usize {
    let step = Shortcut(word.0);
    1 + match word.op() {
        Op::Var | Op::FirstVar | Op::FirstVarArg | Op::InitVar => word.long(),
        Op::If | Op::SoftIf | Op::Not => word.short(),
        Op::LoadInt | Op::LoadAtom => step.target(),
        // The target of a test is no slot, and then only makes the frame larger.
        op if op.is_shortcut() => match step.right() {
            Operand::Slot(slot) => step.target().max(step.left()).max(slot as usize),
            Operand::Int(_) => step.target().max(step.left()),
        },
        _ => return 0,
    }
}

/// Those of the table are the built-ins with the effect `ClosesScope`.
fn duty_of(words: &[u64]) -> Option<Duty> {
    const DUTIES: [(Atom, Duty); 3] = [
        (atom!("$catch_exit"), Duty::Catch),
        (atom!("$choice_release"), Duty::Cleanup),
        (atom!("$watch_restore"), Duty::Limit),
    ];
    let is_call = matches!(Word(words[0]).op(), Op::Call | Op::Depart);
    let name = Functor::from_bits(*words.get(1).filter(|_| is_call)?)?.name();
    if name == atom!("$leave_call") && Word(words[0]).name() == atom!("system") {
        return Some(Duty::Note);
    }
    DUTIES.iter().find(|(closer, _)| *closer == name).map(|&(_, duty)| duty)
}
