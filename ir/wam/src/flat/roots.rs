//! Decides which predicates get a general entry.
//!
//! A predicate with no general entry is still there for a goal built at run time: the interpreter
//! runs it. So this choice affects speed alone.

use plc_ir::program::{Openness, PredId, Program};
use plc_ir::{Atom, Term, View};
use rustc_hash::{FxHashMap, FxHashSet};

use super::features::{Features, Survey};
use super::flattener::Flattener;
use super::{Expr, Flat, FlatStep, ProcId, walk_steps};
use crate::Options;

const FLOAT_FUNCTIONS: [&str; 11] =
    ["float", "/", "**", "sqrt", "sin", "cos", "exp", "log", "pi", "random_float", "atan"];

/// The atoms and constants that occur as data.
#[derive(Default)]
struct Mentions {
    names: FxHashSet<Atom>,
    has_float: bool,
}

impl Mentions {
    fn add(&mut self, expr: &Expr) {
        expr.any_node(&mut |node| {
            match node.map(Term::view) {
                Some(View::Atom(atom)) => self.names.extend([atom]),
                Some(View::Compound(compound)) => self.names.extend([compound.name()]),
                Some(View::Float(_)) => self.has_float = true,
                _ => {}
            }
            false
        });
    }
}

pub(super) fn load_reachable(program: &mut dyn Program, options: &Options) -> Flat {
    let mut survey = Survey::of(program, options.is_open);
    let mut assumed = survey.features();
    loop {
        match load(program, options, assumed, &mut survey) {
            Ok(flat) => return flat,
            Err(needed) => assumed = needed,
        }
    }
}

/// Loads the program as if it used only the `assumed` features. The error says which it does use.
fn load(
    program: &mut dyn Program,
    options: &Options,
    assumed: Features,
    survey: &mut Survey,
) -> Result<Flat, Features> {
    let own: Vec<(PredId, Atom)> =
        program.own_predicates().into_iter().map(|id| (id, program.predicate(id).functor.name())).collect();
    let start_goals = program.start_goals();
    let is_open = options.is_open || start_goals.is_empty() || assumed.openness == Openness::Loads;
    let mut flattener = Flattener::new(program, options.specialises(), assumed);

    // Goals that the interpreter runs may call whatever they name.
    let mut interpreted = Mentions::default();
    for (_, goal) in start_goals {
        interpreted.add(&Expr::Const(goal));
    }
    let mut data = Mentions::default();
    for &(id, _) in &own {
        if flattener.clauses(id).is_none() {
            let names = if flattener.program.predicate(id).has_rules {
                &mut interpreted.names
            } else {
                &mut data.names
            };
            flattener.program.any_name(id, &mut |name| {
                names.insert(name);
                false
            });
        }
    }

    let mut roots = FxHashMap::default();
    let mut add_root = |flattener: &mut Flattener, id: PredId| {
        if !roots.contains_key(&id) && flattener.clauses(id).is_some() {
            let predicate = flattener.program.predicate(id);
            if let FlatStep::Call(proc) = flattener.plain_call(id, &predicate) {
                roots.insert(id, proc);
                flattener.build_pending();
            }
        }
    };
    let mut scanned = 0;
    loop {
        for &(id, name) in &own {
            if is_open
                || interpreted.names.contains(&name)
                || flattener.has_open_goals && data.names.contains(&name)
            {
                add_root(&mut flattener, id);
            }
        }
        if scanned == flattener.procs.len() && flattener.has_open_goals {
            // Nothing names what is left, so it is there for names that are put together at run time.
            let used: FxHashSet<PredId> = flattener.procs.iter().map(|proc| proc.origin).collect();
            own.iter().filter(|(id, _)| !used.contains(id)).for_each(|&(id, _)| add_root(&mut flattener, id));
        }
        if scanned == flattener.procs.len() {
            break;
        }
        for proc in &flattener.procs[scanned..] {
            let mut in_library = Mentions::default();
            let is_own = !flattener.program.predicate(proc.origin).is_library || !proc.notes.is_empty();
            let mentions = if is_own { &mut data } else { &mut in_library };
            walk_steps(&proc.body, &mut |_, args| args.iter().for_each(|arg| mentions.add(arg)));
        }
        scanned = flattener.procs.len();
    }

    let needed = survey.refine(&mut flattener, &|name| interpreted.names.contains(&name), &|name| {
        data.names.contains(&name)
    });
    if needed != assumed {
        return Err(needed);
    }
    flattener.shelter();
    flattener.mark_mutators();
    let dependencies = flattener.dependencies();
    let Flattener { procs, checked, .. } = flattener;
    let is_mentioned = |name| program.atoms().lookup(name).is_some_and(|name| data.names.contains(&name));
    let uses_floats = data.has_float || FLOAT_FUNCTIONS.into_iter().any(is_mentioned);
    let mut roots: Vec<ProcId> = roots.into_values().collect();
    roots.sort();
    Ok(Flat {
        procs,
        checked,
        dependencies,
        roots,
        uses_floats,
        mutates: assumed.mutates,
        waking: assumed.waking,
    })
}
