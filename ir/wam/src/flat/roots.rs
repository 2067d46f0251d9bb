//! Decides which predicates get a general entry.
//!
//! A predicate with no general entry is still there for a goal built at run time: the interpreter
//! runs it. So this choice affects speed alone.

use std::collections::BTreeSet;

use plc_ir::program::{Features, Openness, PredId, Program, StretchTerms, UnitPlan};
use plc_ir::{Atom, Functor, Term, View};
use rustc_hash::FxHashSet;

use super::features::Survey;
use super::flattener::{Body, Flattener, MAX_ARITY, Recipe};
use super::import::Clause;
use super::{Expr, Flat, ProcId, walk_steps};
use crate::Options;

const FLOAT_FUNCTIONS: [&str; 11] =
    ["float", "/", "**", "sqrt", "sin", "cos", "exp", "log", "pi", "random_float", "atan"];

/// The atoms and constants that occur as data.
#[derive(Default)]
pub(super) struct Mentions {
    pub names: FxHashSet<Atom>,
    pub structures: FxHashSet<Functor>,
    has_float: bool,
}

impl Mentions {
    pub(super) fn add(&mut self, expr: &Expr) {
        if let Expr::Struct(functor, args) = expr {
            self.add_structure(*functor);
            return args.iter().for_each(|arg| self.add(arg));
        }
        expr.any_node(&mut |node| {
            match node.map(Term::view) {
                Some(View::Atom(atom)) => self.names.extend([atom]),
                Some(View::Compound(compound)) => self.add_structure(compound.functor()),
                Some(View::Float(_)) => self.has_float = true,
                _ => {}
            }
            false
        });
    }

    fn add_structure(&mut self, functor: Functor) {
        self.names.insert(functor.name());
        self.structures.insert(functor);
    }
}

pub(crate) fn load_unit(program: &mut dyn Program, unit: &UnitPlan, specialises: bool) -> Flat {
    let mut flattener = Flattener::new(program, specialises, unit.features);
    let mut roots: Vec<ProcId> = unit.roots.iter().filter_map(|&id| flattener.root(id)).collect();
    if let Some(StretchTerms { predicate, number, clause }) = unit.stretch
        && let Some(clause) = Clause::import(clause).filter(|clause| clause.head.len() <= MAX_ARITY)
    {
        flattener.stretch = [clause].into();
        roots.push(
            flattener.request(Recipe { body: Body::Stretch(number), ..Recipe::plain(predicate) }, None),
        );
    }
    flattener.build_pending();
    let mut data = Mentions::default();
    for proc in &flattener.procs {
        walk_steps(&proc.body, &mut |_, args| args.iter().for_each(|arg| data.add(arg)));
    }
    Flat { mark: Some(unit.mark), ..flattener.finish(roots, &data) }
}

pub(crate) fn load_reachable(program: &mut dyn Program, options: &Options) -> Flat {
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
    let mut flattener = Flattener::new(program, options.level > 0, assumed);

    // Goals that the interpreter runs may call whatever they name.
    let (mut called, mut data) = (FxHashSet::default(), Mentions::default());
    for &(id, _) in &own {
        if flattener.clauses(id).is_none() || flattener.program.predicate(id).takes_context {
            let names =
                if flattener.program.predicate(id).rule_count > 0 { &mut called } else { &mut data.names };
            flattener.program.any_name(id, &mut |name| {
                names.insert(name);
                false
            });
        }
    }
    let mut interpreted = Mentions { names: called, ..Mentions::default() };
    for (_, goal) in start_goals {
        interpreted.add(&Expr::Const(goal));
    }

    let mut roots = BTreeSet::new();
    let mut add_root = |flattener: &mut Flattener, id: PredId| {
        if let Some(proc) = flattener.root(id) {
            roots.insert(proc);
            flattener.build_pending();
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
                if flattener.program.predicate(id).is_tabled {
                    let entry = flattener.tabling_entry();
                    add_root(&mut flattener, entry);
                }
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
    if options.level > 0 {
        let in_rules = flattener.mentions_in_rules(&own);
        let sources = if flattener.has_open_goals { &[&in_rules, &data][..] } else { &[&in_rules] };
        flattener.add_library_roots(sources, &mut roots);
    }
    let dependencies = flattener.dependencies();
    Ok(Flat { dependencies, ..flattener.finish(roots.into_iter().collect(), &data) })
}

impl Flattener<'_> {
    pub(super) fn root(&mut self, id: PredId) -> Option<ProcId> {
        self.clauses(id)?;
        Some(self.request(Recipe::plain(id), None))
    }

    fn finish(mut self, roots: Vec<ProcId>, data: &Mentions) -> Flat {
        self.shelter();
        self.mark_mutators();
        self.mark_suspenders();
        let Flattener { program, procs, checked, places, features, .. } = self;
        let is_mentioned = |name| program.atoms().lookup(name).is_some_and(|name| data.names.contains(&name));
        Flat {
            procs,
            checked,
            dependencies: Vec::new(),
            places,
            roots,
            uses_floats: data.has_float || FLOAT_FUNCTIONS.into_iter().any(is_mentioned),
            mutates: features.mutates,
            waking: features.waking,
            mark: None,
            suspends: features.suspends,
        }
    }
}
