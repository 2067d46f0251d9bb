//! Whole-program inference of modes, types and determinism.
//!
//! The code generator is the abstract interpreter: generating a version tells how it calls others
//! and how it succeeds. Every summary starts at its most hopeful and only ever widens, and a
//! version is generated again when one that it relied on changes. At the fixed point the code last
//! generated is therefore right, and analysis and code cannot disagree.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::{Call, CallTarget, Code, Exit, Mode, Module, Operand, Style, Version, VersionId};
use crate::flat::{Flat, LastCalls, ProcId, size};
use crate::generate::{Outcome, generate};
use crate::types::Type;

/// How much code the versions of one procedure may take together before calls start to share.
const SIZE_FOR_VERSIONS: usize = 200;
const MAX_VERSIONS: usize = 6;

/// What a call may leave behind that failure would have to undo.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum Effect {
    None,
    /// It may bind variables that it reaches through its arguments.
    Binds,
    Any,
}

pub(crate) struct Summary {
    pub proc: ProcId,
    pub modes: Vec<Mode>,
    pub call_types: Vec<Type>,
    pub success_types: Option<Vec<Type>>,
    pub style: Style,
    pub can_fail: bool,
    pub effect: Effect,
    /// Whether every `Free` argument is newer than all choice points, or is trailed already.
    pub gets_new_variables: bool,
    code: Code,
    /// The blocks that have been generated for it in all.
    cost: usize,
    is_root: bool,
    is_stale: bool,
    callers: FxHashSet<VersionId>,
    callees: Vec<VersionId>,
}

impl Summary {
    fn is_used(&self, id: VersionId) -> bool {
        self.is_root || self.callers.iter().any(|caller| *caller != id)
    }
}

pub(crate) struct Analysis<'a> {
    pub flat: &'a Flat,
    pub last_calls: &'a LastCalls,
    level: u8,
    pub versions: Vec<Summary>,
    by_proc: Vec<Vec<VersionId>>,
    version_limits: Vec<usize>,
    /// The arguments that a loop of last calls does not hand on as they are, and so cannot return.
    unreturnable: FxHashSet<(ProcId, usize)>,
    /// What has cost least so far goes first, so that a large version sees many changes at once. Of equals
    /// it is the newest, so that callees settle before their callers go on.
    worklist: BTreeSet<(Reverse<usize>, VersionId)>,
}

/// Returns the module, and for each of its versions the procedure unless it is a mere entry.
pub(crate) fn analyse(flat: &Flat, last_calls: &LastCalls, level: u8) -> (Module, Vec<Option<ProcId>>) {
    let version_limits =
        flat.procs.iter().map(|proc| (SIZE_FOR_VERSIONS / (1 + size(&proc.body))).clamp(2, MAX_VERSIONS));
    let mut analysis = Analysis {
        flat,
        last_calls,
        level,
        versions: Vec::new(),
        by_proc: vec![Vec::new(); flat.procs.len()],
        version_limits: version_limits.collect(),
        unreturnable: FxHashSet::default(),
        worklist: BTreeSet::new(),
    };
    let mut roots = Vec::new();
    for &proc in &flat.roots {
        let arity = flat.procs[proc.0].arity;
        let id = analysis.version(proc, &vec![Mode::Unknown; arity], &vec![Type::ANY; arity]);
        analysis.versions[id.0].is_root = true;
        roots.push(id);
    }
    while let Some((_, id)) = analysis.worklist.pop_last() {
        if analysis.versions[id.0].is_stale && analysis.versions[id.0].is_used(id) {
            analysis.regenerate(id);
        }
    }
    analysis.into_module(&roots)
}

impl Analysis<'_> {
    pub(crate) fn can_return(&self, proc: ProcId, position: usize) -> bool {
        !self.unreturnable.contains(&(proc, position))
    }

    /// Makes callers pass a variable for this argument, in place of expecting a value back.
    pub(crate) fn forbid_output(&mut self, proc: ProcId, position: usize) {
        if self.unreturnable.insert((proc, position)) {
            for id in self.by_proc[proc.0].clone() {
                if self.versions[id.0].modes[position] == Mode::Output {
                    self.invalidate_callers(id);
                }
            }
        }
    }

    pub(crate) fn pass_old_variable(&mut self, id: VersionId) {
        if std::mem::take(&mut self.versions[id.0].gets_new_variables) {
            self.schedule(id);
        }
    }

    /// The modes to call with: those wanted, or weaker ones once a procedure has enough versions.
    pub(crate) fn grant(&self, proc: ProcId, wanted: Vec<Mode>) -> Vec<Mode> {
        let general = vec![Mode::Unknown; wanted.len()];
        if self.level < 2 {
            return general;
        }
        let used = || self.by_proc[proc.0].iter().filter(|id| self.versions[id.0].is_used(**id));
        let limit = self.version_limits[proc.0];
        if used().count() < limit || self.find(proc, &wanted).is_some() {
            return wanted;
        }
        let plain: Vec<Mode> =
            wanted.iter().map(|&mode| if mode == Mode::Bound { Mode::Unknown } else { mode }).collect();
        let serves = |modes: &&Vec<Mode>| {
            modes
                .iter()
                .zip(wanted.iter().zip(&plain))
                .all(|(mode, (wanted, plain))| mode == wanted || mode == plain)
        };
        let bound_count = |modes: &&Vec<Mode>| modes.iter().filter(|mode| **mode == Mode::Bound).count();
        match used().map(|id| &self.versions[id.0].modes).filter(serves).max_by_key(bound_count) {
            Some(modes) => modes.clone(),
            None if used().count() < 2 * limit || self.find(proc, &plain).is_some() => plain,
            None => general,
        }
    }

    /// Records a call, and returns the version that it reaches.
    pub(crate) fn call(
        &mut self,
        caller: VersionId,
        proc: ProcId,
        modes: &[Mode],
        types: &[Type],
    ) -> VersionId {
        let id = self.version(proc, modes, types);
        if self.versions[id.0].callers.insert(caller) {
            self.versions[caller.0].callees.push(id);
        }
        id
    }

    fn find(&self, proc: ProcId, modes: &[Mode]) -> Option<VersionId> {
        self.by_proc[proc.0].iter().copied().find(|id| self.versions[id.0].modes == modes)
    }

    fn version(&mut self, proc: ProcId, modes: &[Mode], types: &[Type]) -> VersionId {
        let id = self.find(proc, modes).unwrap_or_else(|| {
            self.by_proc[proc.0].push(VersionId(self.versions.len()));
            self.versions.push(Summary {
                proc,
                modes: modes.to_vec(),
                call_types: vec![if self.level == 0 { Type::ANY } else { Type::NONE }; modes.len()],
                success_types: None,
                style: if self.level == 0 { Style::Continuation } else { Style::Direct },
                can_fail: false,
                effect: Effect::None,
                gets_new_variables: true,
                code: Code::default(),
                cost: 0,
                is_root: false,
                is_stale: true,
                callers: FxHashSet::default(),
                callees: Vec::new(),
            });
            VersionId(self.versions.len() - 1)
        });
        let summary = &mut self.versions[id.0];
        summary.is_stale |= widen(&mut summary.call_types, types);
        if summary.is_stale {
            self.schedule(id);
        }
        id
    }

    fn schedule(&mut self, id: VersionId) {
        self.versions[id.0].is_stale = true;
        self.worklist.insert((Reverse(self.versions[id.0].cost), id));
    }

    fn invalidate_callers(&mut self, id: VersionId) {
        for caller in self.versions[id.0].callers.clone() {
            self.schedule(caller);
        }
    }

    fn regenerate(&mut self, id: VersionId) {
        self.versions[id.0].is_stale = false;
        let previous_callees = std::mem::take(&mut self.versions[id.0].callees);
        for callee in previous_callees {
            self.versions[callee.0].callers.remove(&id);
        }
        let Outcome { code, mut success_types, can_fail, effect, needs_choice_point } = generate(self, id);
        if self.level == 0 {
            success_types = Some(vec![Type::ANY; self.versions[id.0].modes.len()]);
        }
        let summary = &mut self.versions[id.0];
        let before = (summary.style, summary.can_fail, summary.effect);
        summary.cost += code.blocks.len();
        summary.code = code;
        summary.can_fail |= can_fail;
        summary.effect = summary.effect.max(effect);
        if needs_choice_point {
            summary.style = Style::Continuation;
        }
        let widened = match (&mut summary.success_types, success_types) {
            (_, None) => false,
            (Some(known), Some(types)) => widen(known, &types),
            (unknown, types) => {
                *unknown = types;
                true
            }
        };
        if widened || before != (summary.style, summary.can_fail, summary.effect) {
            self.invalidate_callers(id);
        }
        if needs_choice_point {
            self.schedule(id);
        }
    }

    /// Keeps the versions that the roots reach, and gives each root an entry in continuation style.
    fn into_module(mut self, roots: &[VersionId]) -> (Module, Vec<Option<ProcId>>) {
        let mut order = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut pending: Vec<VersionId> = roots.iter().rev().copied().collect();
        while let Some(id) = pending.pop() {
            numbers.entry(id).or_insert_with(|| {
                pending.extend(self.versions[id.0].callees.iter().rev());
                order.push(id);
                VersionId(order.len() - 1)
            });
        }
        let mut procs = Vec::new();
        let mut versions = Vec::new();
        for id in order {
            let summary = &mut self.versions[id.0];
            debug_assert!(!summary.is_stale);
            let proc = self.flat.proc_for(summary.proc, summary.style);
            let mut code = std::mem::take(&mut summary.code);
            for block in &mut code.blocks {
                if let Exit::Call(Call { callee: CallTarget::Version(callee), .. })
                | Exit::Execute { callee: CallTarget::Version(callee), .. } = &mut block.exit
                {
                    *callee = numbers[callee];
                }
            }
            procs.push(Some(summary.proc));
            versions.push(Version {
                name: proc.name.clone(),
                origin: proc.origin,
                blamed: proc.blamed,
                notes: proc.notes.clone(),
                modes: summary.modes.clone(),
                call_types: summary.call_types.clone(),
                success_types: summary.success_types.clone(),
                style: summary.style,
                wakes_goals: proc.wakes_goals,
                code,
            });
        }
        let mut entries = Vec::new();
        for root in roots {
            let mut id = numbers[root];
            if versions[id.0].style == Style::Direct {
                versions.push(general_entry(id, &versions[id.0]));
                procs.push(None);
                id = VersionId(versions.len() - 1);
            }
            entries.push((versions[id.0].origin, id));
        }
        (
            Module {
                versions,
                entries,
                expects_floats: self.flat.uses_floats,
                waking: self.flat.waking,
                allows_assignment: self.flat.mutates,
                may_suspend: self.flat.suspends,
                checks_calls: !self.flat.checked.is_empty(),
                mark: self.flat.mark,
                dependencies: self.flat.dependencies.clone(),
                places: self.flat.places.0.clone(),
            },
            procs,
        )
    }
}

fn widen(known: &mut [Type], seen: &[Type]) -> bool {
    let mut changed = false;
    for (known, seen) in known.iter_mut().zip(seen) {
        let joined = known.join(*seen);
        changed |= std::mem::replace(known, joined) != joined;
    }
    changed
}

/// Continuation-style code that calls a direct-style version.
fn general_entry(id: VersionId, direct: &Version) -> Version {
    let mut code = Code::default();
    code.params = direct.modes.iter().map(|_| code.new_value()).collect();
    let entry = code.add_block(Vec::new(), Exit::Fail);
    let next = code.add_block(Vec::new(), Exit::Proceed(Vec::new()));
    let args = code.params.iter().map(|param| Operand::Value(*param)).collect();
    let callee = CallTarget::Version(id);
    code[entry].exit = Exit::Call(Call {
        callee,
        is_direct: true,
        may_suspend: false,
        args,
        outputs: Vec::new(),
        next,
        failure: None,
        slots: None,
    });
    Version { notes: vec!["the general entry".into()], style: Style::Continuation, code, ..direct.clone() }
}
