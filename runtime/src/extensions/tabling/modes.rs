//! Tables with modes, which keep one answer for each binding of their ordinary arguments.
//!
//! The arguments with modes are the last terms of an answer.

use plc_ir::{Term, atom};
use smallvec::SmallVec;

use super::Tables;
use super::answers::{Answers, Truth, parts, row_terms};
use super::declarations::{Join, Modes};
use super::delays::Literal;
use super::rows::Rows;
use crate::core::Core;
use crate::core::error::Result;
use crate::core::terms::variant;

type Terms = SmallVec<[Term; 4]>;

#[derive(Default)]
pub(super) struct BestAnswers {
    keys: Rows,
    /// By key.
    best: Vec<usize>,
    /// The keys for which an undefined answer has been preferred to another.
    contested: rustc_hash::FxHashSet<usize>,
}

impl BestAnswers {
    pub(super) fn numbers(&self) -> &[usize] {
        &self.best
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &[u64]> {
        self.keys.iter()
    }

    /// Whether such an answer has turned out false, so that the right one is lost.
    pub(super) fn is_misled(&self, answers: &Answers) -> bool {
        self.contested.iter().any(|&key| answers.mark(self.best[key]).truth == Truth::False)
    }
}

fn are_variants(left: &[Term], right: &[Term]) -> bool {
    left.iter().zip(right).all(|(&left, &right)| left.deref() == right.deref() || variant(left, right))
}

impl Tables {
    /// Offers an answer to the running table. It gives `join(Modes, Olds, News, Answer)` if Prolog has to
    /// find the best values, and pass them to [`Tables::keep_best`].
    #[inline]
    pub(super) fn offer_answer(&mut self, m: &mut Core, answer: Term, modes: &Modes) -> Result<Option<Term>> {
        let count = modes.joins.len();
        let Some(key) = self.key_of(m, answer, count)? else {
            return self.store_best(m, answer, None, &last_parts(answer, count)).map(|()| None);
        };
        let (olds, truth) = self.best_values(m, key, answer, count);
        if let ([join], &[old], Some(new), Truth::True) =
            (&modes.joins[..], olds, parts(answer).next_back(), truth)
            && is_beaten(join, old, new)
        {
            return Ok(None);
        }
        let (olds, news) = (Terms::from_slice(olds), last_parts(answer, count));
        let mut bests = Terms::new();
        for ((join, &old), &new) in modes.joins.iter().zip(&olds).zip(&news) {
            let is_new_better = match join {
                Join::First => false,
                Join::Last => true,
                Join::Min => m.order().compare(new, old).is_lt(),
                Join::Max => m.order().compare(new, old).is_gt(),
                Join::InProlog => {
                    let task =
                        [modes.written.load(&mut m.heap), m.heap.list(&olds), m.heap.list(&news), answer];
                    return Ok(Some(m.heap.compound(atom!("join"), &task)));
                }
            };
            bests.push(if is_new_better { new } else { old });
        }
        self.settle(m, answer, key, &olds, &bests).map(|()| None)
    }

    pub(super) fn keep_best(&mut self, m: &mut Core, answer: Term, bests: &[Term]) -> Result<()> {
        let Some(key) = self.key_of(m, answer, bests.len())? else {
            return self.store_best(m, answer, None, bests);
        };
        let olds = Terms::from_slice(self.best_values(m, key, answer, bests.len()).0);
        self.settle(m, answer, key, &olds, bests)
    }

    /// The number of the key of `answer` in the running table. It leaves the key as the row.
    #[inline]
    fn key_of(&mut self, m: &mut Core, answer: Term, values: usize) -> Result<Option<usize>> {
        self.set_row(m, parts(answer).take(parts(answer).len() - values))?;
        let running = self.evaluation.running_mut();
        Ok(running.index.find(&running.best.get_or_insert_default().keys, &self.row))
    }

    /// What the running table has for the key of `answer`.
    #[inline]
    fn best_values(&mut self, m: &mut Core, key: usize, answer: Term, values: usize) -> (&[Term], Truth) {
        let (width, running) = (parts(answer).len(), self.evaluation.running_mut());
        let number = running.best.get_or_insert_default().best[key];
        let answers = &self.tables[running.id].answers;
        (&row_terms(m, answers.rows.get(number), width)[width - values..], answers.mark(number).truth)
    }

    #[inline]
    fn settle(
        &mut self,
        m: &mut Core,
        answer: Term,
        key: usize,
        olds: &[Term],
        bests: &[Term],
    ) -> Result<()> {
        if !are_variants(bests, olds) {
            return self.store_best(m, answer, Some(key), bests);
        }
        let running = self.evaluation.running_mut();
        let best = running.best.get_or_insert_default();
        let (id, number) = (running.id, best.best[key]);
        if self.tables[id].answers.mark(number).truth == Truth::Undefined {
            if are_own_values(answer, olds) {
                self.support(id, number, false, self.condition());
            } else {
                best.contested.insert(key);
            }
        }
        Ok(())
    }

    /// Makes `answer`, with these values, the one for its key. With no `key`, that is new, and is the row.
    fn store_best(&mut self, m: &mut Core, answer: Term, key: Option<usize>, values: &[Term]) -> Result<()> {
        let new_key = SmallVec::<[u64; 8]>::from_slice(if key.is_none() { &self.row } else { &[] });
        let keys = parts(answer).take(parts(answer).len() - values.len());
        let whole: SmallVec<[Term; 8]> = keys.chain(values.iter().copied()).collect();
        self.set_row(m, whole.iter().copied())?;
        let mut condition = if *self.delays == Term::NIL { Vec::new() } else { self.condition().into_vec() };
        let running = self.evaluation.running_mut();
        let (id, best) = (running.id, running.best.get_or_insert_default());
        let (handle, answers) = (self.tables[id].handle(id), &mut self.tables[id].answers);
        let number = answers.rows.len();
        answers.rows.push(&self.row);
        self.words += self.row.len() + 2;
        if let Some(key) = key {
            let old = std::mem::replace(&mut best.best[key], number);
            answers.mark_mut(old).is_replaced = true;
            if answers.mark(old).truth == Truth::Undefined && !are_own_values(answer, values) {
                condition.push(Literal::Answer(handle, old as u32));
            }
            best.contested.extend((!condition.is_empty()).then_some(key));
        } else {
            running.index.intern(&mut best.keys, &new_key);
            best.best.push(number);
        }
        self.support(id, number, true, condition.into());
        self.evaluation.note_new_answer();
        Ok(())
    }
}

/// Decides the commonest offer: an integer that is no better.
#[inline]
fn is_beaten(join: &Join, old: Term, new: Term) -> bool {
    match (join, old.deref().as_small().zip(new.deref().as_small())) {
        (Join::Min, Some((old, new))) => old <= new,
        (Join::Max, Some((old, new))) => old >= new,
        _ => false,
    }
}

fn last_parts(answer: Term, count: usize) -> Terms {
    parts(answer).skip(parts(answer).len() - count).collect()
}

fn are_own_values(answer: Term, values: &[Term]) -> bool {
    are_variants(&last_parts(answer, values.len()), values)
}
