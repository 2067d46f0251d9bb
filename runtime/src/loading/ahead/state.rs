//! Getting what directives and hooks have left into the snapshot, which holds only clauses and settings.

use std::ops::ControlFlow;

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::program::PredId;
use plc_ir::{Atom, Term, atom};
use plc_store::{ClauseRef, Position};
use rustc_hash::FxHashMap;

use super::plan::{Obstacle, Verdict};
use super::{StartGoal, Timing};
use crate::core::Core;
use crate::core::Layer;
use crate::core::error::Result;
use crate::core::terms::{is_acyclic, try_for_each_subterm, variables};
use crate::machine::Machine;
use crate::program::terms::{as_reference, reference_term};

/// Whether a term can stand in a clause.
pub(super) fn can_be_kept(m: &Machine, term: Term) -> bool {
    is_acyclic(term) && variables(term).into_iter().all(|variable| m.attributes(variable).is_none())
}

impl Machine {
    /// For the end of a load.
    pub(in crate::loading) fn keep_state(&mut self) -> Result<()> {
        self.keep_output()?;
        self.keep_repeats()?;
        self.keep_reversals()?;
        if self.ahead().has_run_goal {
            self.add_start_goal(StartGoal {
                timing: Timing::InPlace,
                module: atom!("user"),
                goal: atom!("true").into(),
                origin: None,
            })?;
        }
        let mut names: Vec<Atom> = self.memory.globals.names().collect();
        names.sort_unstable();
        names.into_iter().try_for_each(|name| self.keep_global(name))?;
        let mut keys: Vec<Term> = self.memory.globals.flags.keys().copied().collect();
        keys.sort_unstable_by_key(|key| key.bits());
        for key in keys {
            let Core { heap, memory, .. } = self.core();
            let value = memory.globals.flags[&key].load(heap);
            self.set_at_start("set_flag", key, value)?;
        }
        self.renumber_references();
        Ok(())
    }

    fn keep_global(&mut self, name: Atom) -> Result<()> {
        let value = self.memory.globals.get(name).expect("the variable has a value");
        if can_be_kept(self, value) && self.set_at_start("nb_setval", name.into(), value).is_ok() {
            return Ok(());
        }
        let ahead = self.ahead();
        match ahead.setters.remove(&name) {
            Some(key) => {
                ahead.plan.decide(key, Verdict::Waits { obstacle: Obstacle::Leaves, is_final: true })
            }
            None => {
                let message = format!(
                    "the global variable `{}` has no value when the program starts",
                    self.program.atoms.name(name)
                );
                self.complain(
                    Diagnostic::warning("outside", message).with_help(
                        "a hook has set it to a cyclic or constrained term, which cannot be saved",
                    ),
                );
            }
        }
        Ok(())
    }

    fn set_at_start(&mut self, setter: &str, key: Term, value: Term) -> Result<()> {
        let goal = self.compound(setter, &[key, value]);
        let note = self.start_note(StartGoal {
            timing: Timing::Setting,
            module: atom!("system"),
            goal,
            origin: None,
        });
        self.add_note_at(note, Position::First)
    }

    /// An image numbers the live clauses of a predicate afresh, so the references that are kept in
    /// clauses have to follow.
    fn renumber_references(&mut self) {
        let mut has_references = false;
        self.program.store.for_each_clause_atom(&mut |name| has_references |= name == atom!("$clause"));
        if !has_references {
            return;
        }
        let mentions_one = |&id: &PredId| {
            let (predicate, mut found) = (self.program.store.predicate(id), false);
            for (_, block) in predicate.clauses().filter(|(_, block)| block.is_owned()) {
                block.clause().for_each_atom(|name| found |= name == atom!("$clause"));
            }
            found
        };
        let mut pending: Vec<PredId> = self.program.store.predicate_ids().filter(mentions_one).collect();
        let (mut positions, mut rewritten) = (FxHashMap::default(), FxHashMap::default());
        while let Some(id) = pending.pop() {
            if rewritten.contains_key(&id) {
                continue;
            }
            let (module, mut clauses) = (self.program.store.predicate(id).module, Vec::new());
            for (slot, source) in self.clause_slots(id) {
                let clause = self.clause_at(id, slot);
                let mut references = Vec::new();
                for part in [clause.head, clause.body] {
                    _ = try_for_each_subterm::<()>(part, |term| {
                        references.extend(as_reference(term).zip(term.as_compound()));
                        ControlFlow::Continue(())
                    });
                }
                for (old, cells) in references {
                    let new = self.renumbered(old, &mut positions);
                    pending.extend((new.born != 0).then_some(new.pred));
                    let new =
                        reference_term(&mut self.heap, new).as_compound().expect("a reference is compound");
                    // SAFETY: both terms have three arguments, and nothing else refers to the decompiled one.
                    unsafe { cells.cells().copy_from_nonoverlapping(new.cells(), 3) };
                }
                let code =
                    self.compiler.clause(module, clause.head, clause.body).expect("it compiled before");
                clauses.push((code.to_vec(), source));
            }
            rewritten.insert(id, clauses);
        }
        rewritten.into_iter().for_each(|(id, clauses)| self.program.store.renumber(id, clauses));
    }

    /// A reference to an erased clause gets a generation in which none is born.
    fn renumbered(
        &self,
        old: ClauseRef,
        positions: &mut FxHashMap<PredId, FxHashMap<u32, u32>>,
    ) -> ClauseRef {
        if self.program.store.follow(old).is_none() {
            return ClauseRef { born: 0, ..old };
        }
        let by_slot =
            || self.program.store.predicate(old.pred).clauses().map(|(slot, _)| slot).zip(0..).collect();
        let slot = positions.entry(old.pred).or_insert_with(by_slot)[&old.slot];
        ClauseRef { slot, born: u64::from(slot) + 1, ..old }
    }
}
