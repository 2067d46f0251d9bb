//! What costs speed, and so is provided for only in programs that may use it.
//!
//! A program gets what the effects of its goals call for. If it calls its data, it also gets what
//! the names in that call for, and if it can make names, it has to be ready for anything.

use plc_ir::Atom;
use plc_ir::layout::Waking;
use plc_ir::program::{Definition, Features, Openness, Powers, PredId, Program};
use rustc_hash::{FxHashMap, FxHashSet};

use super::flattener::Flattener;
use super::{FlatStep, ProcId, Signature, walk_steps};

/// What has been found out about a program.
pub(crate) struct Survey {
    whole: Powers,
    openness: Openness,
    /// Whether goals come from a host, a top level or a file.
    is_open: bool,
    runs_data: bool,
    /// Whether it is likely to make attributed variables, where `whole` says that it may.
    constrains: bool,
}

impl Survey {
    pub(crate) fn of(program: &mut dyn Program, has_host: bool) -> Survey {
        let (own, goals) = (program.own_predicates(), program.start_goals());
        let (whole, openness) = (program.powers(&own, &goals), program.openness(has_host));
        let is_open = has_host || goals.is_empty() || openness == Openness::Loads;
        let runs_data = is_open || whole.runs_data || whole.calls_unknown;
        let constrains = whole.constrains && program.powers(&[], &goals).constrains;
        let mut survey = Survey { whole, openness, is_open, runs_data: false, constrains };
        if runs_data {
            survey.add_data(program);
        }
        survey
    }

    fn add_data(&mut self, program: &mut dyn Program) {
        let data = program.data_powers();
        let runs_anything = self.is_open || data.makes_goals;
        self.runs_data = true;
        self.constrains |= self.whole.constrains || data.expects_attributes;
        self.whole.constrains |= runs_anything || data.constrains;
        self.whole.mutates |= runs_anything || data.mutates;
        // Where it comes unforeseen, the runtime leaves native code.
        self.whole.suspends |= data.suspends;
    }

    pub(crate) fn features(&self) -> Features {
        let waking = match (self.constrains, self.whole.constrains) {
            (true, _) => Waking::Everywhere,
            (_, true) => Waking::Guarded,
            _ => Waking::Nowhere,
        };
        let Powers { mutates, suspends, .. } = self.whole;
        Features { mutates, suspends, waking, openness: self.openness, compiles_dynamic: false }
    }

    /// The features where no procedures will tell more: any variable goal and any name may be called.
    pub(crate) fn without_procedures(mut self, program: &mut dyn Program) -> Features {
        if !self.runs_data && !self.whole.open_callers.is_empty() {
            self.add_data(program);
        } else if !self.runs_data {
            let closures = program.data_powers();
            self.whole.constrains |= closures.constrains;
            self.whole.mutates |= closures.mutates;
            self.whole.suspends |= closures.suspends;
        }
        self.features()
    }

    /// Takes in what the procedures show, now that their closures are known. The other two tell
    /// whether a name occurs in interpreted code, and as data in compiled code.
    pub(super) fn refine(
        &mut self,
        flattener: &mut Flattener,
        is_interpreted: &dyn Fn(Atom) -> bool,
        is_data: &dyn Fn(Atom) -> bool,
    ) -> Features {
        let plain = (0..flattener.procs.len()).map(ProcId).filter(|&proc| !flattener.is_copy(proc));
        let plain: FxHashSet<PredId> = plain.map(|proc| flattener.procs[proc.0].origin).collect();
        let copied: FxHashSet<PredId> = flattener.procs.iter().map(|proc| proc.origin).collect();
        // A predicate that calls its argument runs nothing unknown if it only runs with that compiled in.
        // One that no goal calls may be a hook.
        let mut is_open = |&id: &PredId| {
            let name = flattener.program.predicate(id).functor.name();
            plain.contains(&id)
                || !copied.contains(&id)
                || flattener.clauses(id).is_none()
                || is_interpreted(name)
                || flattener.has_open_goals && is_data(name)
        };
        let is_open = self.whole.open_callers.iter().any(&mut is_open);
        if !self.runs_data && (is_open || flattener.calls_variables) {
            self.add_data(flattener.program);
        }
        // A closure may name what no goal does.
        let mut left_to_runtime = Vec::new();
        for proc in &flattener.procs {
            walk_steps(&proc.body, &mut |step, _| match step {
                FlatStep::Builtin(builtin) => {
                    self.constrains |= builtin.signature.constrains;
                    self.whole.mutates |= builtin.signature.mutates();
                }
                FlatStep::Runtime(id) => left_to_runtime.push(id),
                _ => {}
            });
        }
        let rest = flattener.program.powers(&left_to_runtime, &[]);
        self.whole.mutates |= rest.mutates;
        self.whole.suspends |= rest.suspends;
        self.whole.constrains |= rest.constrains;
        self.features()
    }
}

impl Flattener<'_> {
    /// For each procedure, whether it has a step that `is_wanted`, or calls one that has.
    fn reaching(&self, mut is_wanted: impl FnMut(FlatStep) -> bool) -> Vec<bool> {
        let (mut callers, mut pending) = (vec![Vec::new(); self.procs.len()], Vec::new());
        for (index, proc) in self.procs.iter().enumerate() {
            walk_steps(&proc.body, &mut |step, _| match step {
                FlatStep::Call(callee) => callers[callee.0].push(index),
                step => pending.extend(is_wanted(step).then_some(index)),
            });
        }
        let mut reaches = vec![false; self.procs.len()];
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut reaches[index], true) {
                pending.extend(&callers[index]);
            }
        }
        reaches
    }

    /// For each procedure, whether it may run code that is not known, or reach a built-in that `is_wanted`.
    pub(crate) fn giving_turn_or(&mut self, is_wanted: impl Fn(Signature) -> bool) -> Vec<bool> {
        let mut gives_turn = FxHashMap::default();
        for proc in &self.procs {
            walk_steps(&proc.body, &mut |step, _| {
                let FlatStep::Runtime(id) = step else { return };
                gives_turn.entry(id).or_insert_with(|| {
                    let predicate = self.program.predicate(id);
                    let is_fixed = predicate.definition == Definition::Static && !predicate.is_multifile;
                    !is_fixed || predicate.rule_count > 0 && self.program.powers(&[id], &[]).gives_turn
                });
            });
        }
        self.reaching(|step| match step {
            FlatStep::Runtime(id) => gives_turn[&id],
            FlatStep::Builtin(builtin) => is_wanted(builtin.signature),
            _ => false,
        })
    }

    pub(crate) fn mark_mutators(&mut self) {
        let mutators =
            if self.features.mutates { self.giving_turn_or(Signature::mutates) } else { Vec::new() };
        for procs in [&mut self.procs, &mut self.checked] {
            procs.iter_mut().zip(&mutators).for_each(|(proc, &mutates)| proc.mutates = mutates);
        }
    }
}
