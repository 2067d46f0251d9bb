//! Counts how often the interpreter enters each clause of the program.
//!
//! The counting has a copy of the run loop to itself, so the usual one does nothing for it.

use plc_ir::atom;
use plc_ir::layout::Status;
use plc_ir::program::PredId;
use plc_store::{Block, Source};
use rustc_hash::FxHashMap;

use super::{Position, Step};
use crate::machine::Machine;

/// How often the head of a clause matched a goal.
pub struct ClauseCount {
    /// The full name of its file.
    pub file: String,
    pub line: usize,
    pub name: String,
    pub arity: usize,
    pub entries: u64,
}

pub(super) struct Coverage {
    /// Only a caller of [`Machine::start_counting`] has the second loop linked.
    pub run_steps: fn(&mut Machine, Step, *mut u64) -> Status,
    predicates: Vec<Counted>,
    /// For the code of each clause: its source, its predicate and its turn there.
    clauses: FxHashMap<*const u64, (Source, usize, usize)>,
}

struct Counted {
    clauses: Vec<ClauseCount>,
    /// Whether they are `=>` rules, and then the clause for a goal that matches none.
    is_matching: bool,
}

impl Machine {
    /// Counts for the clauses that files have given so far. Native code counts nothing.
    pub(crate) fn start_counting(&mut self) {
        let mut coverage = Coverage {
            run_steps: Machine::run_steps::<true, false>,
            predicates: Vec::new(),
            clauses: Default::default(),
        };
        for id in self.program.store.predicate_ids().filter(|&id| self.is_own(id)) {
            coverage.add(self, id);
        }
        self.control.coverage = Some(Box::new(coverage));
    }

    /// The clauses of a predicate are in their order.
    pub(crate) fn stop_counting(&mut self) -> Vec<ClauseCount> {
        let predicates = self.control.coverage.take().map_or(Vec::new(), |coverage| coverage.predicates);
        predicates.into_iter().flat_map(Counted::into_clauses).collect()
    }

    pub(super) fn try_counted_clause(&mut self, at: &mut Position) -> Step {
        // SAFETY: the clause that is about to be tried is one of the store.
        let (code, source) = (at.code, unsafe { Block::of_code(at.code) }.source());
        let step = self.try_clause(at);
        let Some(coverage) = self.control.coverage.as_mut().filter(|_| step != Step::Fail) else {
            return step;
        };
        // The memory of a clause that has been retracted may serve another.
        if let Some(&(_, predicate, turn)) =
            coverage.clauses.get(&code).filter(|known| Some(known.0) == source)
        {
            coverage.predicates[predicate].clauses[turn].entries += 1;
        }
        step
    }
}

impl Coverage {
    fn add(&mut self, m: &Machine, id: PredId) {
        let (predicate, atoms) = (m.program.store.predicate(id), &m.program.atoms);
        let mut counted = Counted { clauses: Vec::new(), is_matching: false };
        for (_, block) in predicate.clauses() {
            let Some(source) = block.source() else { continue };
            self.clauses
                .insert(block.words().as_ptr(), (source, self.predicates.len(), counted.clauses.len()));
            counted.is_matching = raises_no_match(block);
            counted.clauses.push(ClauseCount {
                file: atoms.name(source.file).to_owned(),
                line: source.line as usize,
                name: atoms.name(predicate.functor.name()).to_owned(),
                arity: predicate.functor.arity(),
                entries: 0,
            });
        }
        self.predicates.push(counted);
    }
}

fn raises_no_match(block: Block) -> bool {
    let mut raises = false;
    block.clause().for_each_atom(|name| raises |= name == atom!("$no_matching_rule"));
    raises
}

impl Counted {
    /// The clause of a `=>` rule takes every goal, and passes those that the rule does not match on to the next.
    fn into_clauses(mut self) -> Vec<ClauseCount> {
        if self.is_matching {
            for turn in 1..self.clauses.len() {
                let passed_on = self.clauses[turn].entries;
                self.clauses[turn - 1].entries = self.clauses[turn - 1].entries.saturating_sub(passed_on);
            }
            self.clauses.pop();
        }
        self.clauses
    }
}
