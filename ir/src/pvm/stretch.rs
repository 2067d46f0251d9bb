//! A stretch of a clause's body as a clause of its own.

use super::{Clause, Instr, Op, Word};
use crate::atom::Atom;
use crate::term::Functor;

/// The goals from some place in a body, up to the first cut or the end of the construct that they stand in.
pub struct Stretch {
    /// A block with those goals for its body. It is only fit to be decompiled.
    pub block: Vec<u64>,
    /// The slots of the variables that it shares with the rest of the clause, each with whether it is set already.
    pub arguments: Vec<(usize, bool)>,
    /// Where the clause goes on, unless it ends with them.
    pub end: Option<usize>,
}

impl Clause<'_> {
    /// `start` is the position just behind a call, and `module` that of the clause.
    pub fn stretch_from(self, start: usize, module: Atom) -> Option<Stretch> {
        let (end, is_last) = self.end_of_stretch(start, module)?;
        let mentions = |from: usize, to: usize| {
            self.instructions().filter(move |(at, _)| (from..to).contains(at)).filter_map(|(_, instr)| {
                match instr {
                    Instr::Var(slot) => Some((slot, true)),
                    Instr::FirstVar(slot) | Instr::InitVar(slot) => Some((slot, false)),
                    _ => None,
                }
            })
        };
        let slots = self.sizes().slots as usize;
        let (mut is_read_later, mut is_seen) = (vec![false; slots], vec![false; slots]);
        mentions(end, usize::MAX).for_each(|(slot, is_read)| is_read_later[slot] |= is_read && !is_last);
        let is_shared = |&(slot, is_set): &(usize, bool)| {
            !std::mem::replace(&mut is_seen[slot], true) && (is_set || is_read_later[slot])
        };
        let arguments: Vec<(usize, bool)> = mentions(start, end).filter(is_shared).collect();

        let plain = |op| Word::new(op, 0, 0).0;
        let mut block =
            vec![Functor::new(self.functor().name(), arguments.len()).bits(), self.sizes().bits()];
        block.extend(arguments.iter().map(|&(slot, _)| Word::new(Op::FirstVar, 0, slot as u32).0));
        block.push(plain(Op::Enter));
        block.extend(&self.words()[start..end]);
        block.push(plain(Op::Stop));
        Some(Stretch { block, arguments, end: (!is_last).then_some(end) })
    }

    /// Also says whether the clause is left there.
    fn end_of_stretch(self, start: usize, module: Atom) -> Option<(usize, bool)> {
        // For each construct that has begun in the stretch: its level, and the module of its goals.
        let mut open: Vec<(Option<usize>, Atom)> = Vec::new();
        let (mut whole, mut leaves) = (None, false);
        for (at, instr) in self.instructions().skip_while(|&(at, _)| at < start) {
            let here = open.last().map_or(module, |&(_, module)| module);
            let ends_goal = match instr {
                Instr::Call(goal) | Instr::Depart(goal) if goal.module != here => break,
                Instr::Cut => break,
                Instr::LocalCut { level } if !open.iter().any(|&(own, _)| own == Some(level)) => break,
                Instr::If { level, .. } | Instr::SoftIf { level, .. } | Instr::Not { level, .. } => {
                    open.push((Some(level), here));
                    false
                }
                Instr::Or { .. } | Instr::Group => {
                    open.push((None, here));
                    false
                }
                Instr::Qualify(inner) => {
                    open.push((None, inner));
                    false
                }
                Instr::Then { .. } | Instr::SoftThen { .. } | Instr::Else { .. } | Instr::NoElse
                    if open.is_empty() =>
                {
                    break;
                }
                Instr::End | Instr::EndNot { .. } if open.pop().is_none() => break,
                Instr::Exit if whole.is_none() && open.is_empty() => break,
                Instr::Depart(_) | Instr::Exit => {
                    leaves = true;
                    true
                }
                Instr::Call(_) | Instr::True | Instr::Fail | Instr::End | Instr::EndNot { .. } => true,
                _ => false,
            };
            if ends_goal && open.is_empty() {
                whole = Some((at + Word(self.words()[at]).width(), leaves));
            }
        }
        whole
    }
}
