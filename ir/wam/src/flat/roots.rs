//! Decides which predicates get a general entry, and what the whole program may do to its terms.
//!
//! A predicate with no general entry is still there for a goal built at run time: the interpreter
//! runs it. So this choice affects speed alone.

use plc_ir::program::{Openness, PredId, Program};
use plc_ir::{Atom, AtomTable, Term, View};
use rustc_hash::{FxHashMap, FxHashSet};

use super::loader::{Features, Loader};
use super::signatures::{COROUTINING, MUTATORS, TERM_READERS};
use super::{Expr, Flat, Proc, ProcId, Step, count_steps, walk_steps};
use crate::Options;

/// These library modules only change terms that they made, and never hand out.
const PRIVATE_MUTATORS: [&str; 2] = ["system", "clpfd"];
/// These moreover make such terms only with `functor/3`, and read them only with `arg/3`. The optimiser
/// assumes nothing about a term like that, so the goals that are compiled into them keep their types.
const OPAQUE_MUTATORS: [&str; 2] = ["aggregate", "solution_sequences"];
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
    let openness = program.openness(options.is_open);
    let loads = openness == Openness::Loads;
    let mut assumed = Features { mutates: loads, wakes_goals: loads, openness };
    loop {
        let (mut flat, needed) = load(program, options, assumed);
        if needed == assumed {
            flat.procs.iter_mut().for_each(|proc| proc.mutates |= needed.mutates);
            flat.checked
                .iter_mut()
                .zip(&flat.procs)
                .for_each(|(checked, proc)| checked.mutates = proc.mutates);
            return flat;
        }
        assumed = needed;
    }
}

/// Loads the program as if it used only the `assumed` features, and tells which it does use.
fn load(program: &mut dyn Program, options: &Options, assumed: Features) -> (Flat, Features) {
    let own: Vec<(PredId, Atom)> =
        program.own_predicates().into_iter().map(|id| (id, program.predicate(id).functor.name())).collect();
    let start_goals = program.start_goals();
    let is_open = options.is_open || start_goals.is_empty() || assumed.openness == Openness::Loads;
    let mut loader = Loader::new(program, options.specialises(), assumed);

    // Goals that the interpreter runs may call whatever they name.
    let mut interpreted = Mentions::default();
    for (_, goal) in start_goals {
        interpreted.add(&Expr::Const(goal));
    }
    let mut data = Mentions::default();
    for &(id, _) in &own {
        if loader.clauses(id).is_none() {
            let names =
                if loader.program.predicate(id).has_rules { &mut interpreted.names } else { &mut data.names };
            loader.program.any_name(id, &mut |name| {
                names.insert(name);
                false
            });
        }
    }

    let mut roots = FxHashMap::default();
    let mut add_root = |loader: &mut Loader, id: PredId| {
        if !roots.contains_key(&id) && loader.clauses(id).is_some() {
            let predicate = loader.program.predicate(id);
            if let Step::Call(proc) = loader.plain_call(id, &predicate) {
                roots.insert(id, proc);
                loader.build_pending();
            }
        }
    };
    let mut scanned = 0;
    loop {
        for &(id, name) in &own {
            if is_open
                || interpreted.names.contains(&name)
                || loader.has_open_goals && data.names.contains(&name)
            {
                add_root(&mut loader, id);
            }
        }
        if scanned == loader.procs.len() && loader.has_open_goals {
            // Nothing names what is left, so it is there for names that are put together at run time.
            let used: FxHashSet<PredId> = loader.procs.iter().map(|proc| proc.origin).collect();
            own.iter().filter(|(id, _)| !used.contains(id)).for_each(|&(id, _)| add_root(&mut loader, id));
        }
        if scanned == loader.procs.len() {
            break;
        }
        for proc in &loader.procs[scanned..] {
            let mut in_library = Mentions::default();
            let is_own = !loader.program.predicate(proc.origin).is_library || !proc.notes.is_empty();
            let mentions = if is_own { &mut data } else { &mut in_library };
            walk_steps(&proc.body, &mut |_, args| args.iter().for_each(|arg| mentions.add(arg)));
        }
        scanned = loader.procs.len();
    }

    let dependencies = loader.dependencies();
    let Loader { mut procs, checked, has_open_goals, puts_attributes, reads_terms, calls_variables, .. } =
        loader;
    mark_mutators(&mut procs, program.atoms());
    // A goal of the program's own may have been compiled into a library procedure.
    let mutators: Vec<Atom> = MUTATORS.iter().filter_map(|name| program.atoms().lookup(name)).collect();
    let names_mutator = own.iter().any(|&(id, _)| program.any_name(id, &mut |name| mutators.contains(&name)));
    let atoms = program.atoms();
    let has_name = |mentions: &Mentions, names: &[&str]| {
        names.iter().filter_map(|name| atoms.lookup(name)).any(|name| mentions.names.contains(&name))
    };
    let may_call = |names: &[&str]| has_name(&interpreted, names) || has_open_goals && has_name(&data, names);
    let calls_anything = calls_variables && (reads_terms || may_call(&TERM_READERS));
    let is_public_mutator =
        |proc: &Proc| proc.mutates && !PRIVATE_MUTATORS.contains(&atoms.name(proc.module));
    let needed = Features {
        mutates: assumed.mutates
            || calls_anything
            || names_mutator
            || may_call(&MUTATORS)
            || procs.iter().any(is_public_mutator),
        wakes_goals: assumed.wakes_goals || calls_anything || puts_attributes || may_call(&COROUTINING),
        openness: assumed.openness.max(if calls_anything { Openness::Redefines } else { Openness::Closed }),
    };
    let uses_floats = data.has_float || has_name(&data, &FLOAT_FUNCTIONS);
    let mut roots: Vec<ProcId> = roots.into_values().collect();
    roots.sort();
    (Flat { procs, checked, dependencies, roots, uses_floats, wakes_goals: assumed.wakes_goals }, needed)
}

fn calls_mutator(proc: &Proc) -> bool {
    count_steps(&proc.body, |step| matches!(step, Step::Builtin(builtin) if builtin.signature.mutates())) > 0
}

/// Marks the procedures that change terms, by themselves or through others of their module.
fn mark_mutators(procs: &mut [Proc], atoms: &AtomTable) {
    let mut callers = vec![Vec::new(); procs.len()];
    for (index, proc) in procs.iter().enumerate() {
        walk_steps(&proc.body, &mut |step, _| match step {
            Step::Call(callee) if procs[callee.0].module == proc.module => callers[callee.0].push(index),
            _ => {}
        });
    }
    let mutates = |proc: &Proc| calls_mutator(proc) && !OPAQUE_MUTATORS.contains(&atoms.name(proc.module));
    let mut pending: Vec<usize> = (0..procs.len()).filter(|&index| mutates(&procs[index])).collect();
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut procs[index].mutates, true) {
            pending.extend(&callers[index]);
        }
    }
}
