//! Turns predicates into procedures on demand.

use std::sync::Arc;

use plc_ir::program::{Definition, Features, MAX_FACTS, PredId, Predicate, Program};
use plc_ir::{Atom, Functor, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use super::checks::{Reliance, remove_checks};
use super::closures::Closures;
use super::goals::Builder;
use super::import::Clause;
use super::patterns::PatternParam;
use super::signatures::SELDOM_HOT;
use super::uses::ClosureParam;
use super::{Builtin, Expr, FlatStep, Places, Proc, ProcId, Signature};

/// Beyond this, the rules are a table too: the store's indexes find them as quickly, at no cost in compile time.
const MAX_RULES: usize = 10_000;
/// The most facts that are compiled for the sake of the rules among them.
const MAX_FACTS_AMONG_RULES: usize = 600;
/// Native code may try clauses that differ only inside a structure in turn. The store hashes such keys.
const MAX_ALIKE: usize = 600;

/// Every argument is live all through a head, so the cost of a clause grows with the square of its
/// arity. The interpreter matches a wide head about as quickly.
pub(super) const MAX_ARITY: usize = 100;
const MAX_COST_OF_FACTS: usize = MAX_FACTS * 16 * 16;

/// What a procedure is made from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Recipe {
    pub predicate: PredId,
    pub closures: Closures,
    pub body: Body,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Body {
    Clauses,
    /// [`Flattener::stretch`], which is from the clause of this number.
    Stretch(usize),
    /// Nothing but a checked call of the predicate from this module. See `checks.rs`.
    CheckedCall(Atom),
}

impl Recipe {
    pub(crate) fn plain(predicate: PredId) -> Recipe {
        Recipe { predicate, closures: Closures::default(), body: Body::Clauses }
    }
}

pub(super) struct Flattener<'a> {
    pub program: &'a mut dyn Program,
    pub specialises: bool,
    pub features: Features,
    /// Whether a copy of one of the program's predicates still calls a variable.
    pub calls_variables: bool,
    /// Whether some goal is only known at run time.
    pub has_open_goals: bool,
    pub procs: Vec<Proc>,
    pub checked: Vec<Proc>,
    pub places: Places,
    /// By procedure.
    pub reliances: Vec<FxHashSet<Reliance>>,
    /// By procedure, with the procedure that first asked for it.
    pub recipes: Vec<(Recipe, Option<ProcId>)>,
    pub by_recipe: FxHashMap<Recipe, ProcId>,
    pub closure_params: FxHashMap<PredId, Arc<[ClosureParam]>>,
    pub stretch: Arc<[Clause]>,
    pub pattern_params: FxHashMap<PredId, Arc<[PatternParam]>>,
    clauses: FxHashMap<PredId, Option<Arc<[Clause]>>>,
}

impl<'a> Flattener<'a> {
    pub(crate) fn new(program: &'a mut dyn Program, specialises: bool, features: Features) -> Flattener<'a> {
        Flattener {
            program,
            specialises,
            features,
            calls_variables: false,
            has_open_goals: false,
            procs: Vec::new(),
            checked: Vec::new(),
            places: Places::default(),
            reliances: Vec::new(),
            recipes: Vec::new(),
            by_recipe: FxHashMap::default(),
            closure_params: FxHashMap::default(),
            stretch: Arc::default(),
            pattern_params: FxHashMap::default(),
            clauses: FxHashMap::default(),
        }
    }

    pub(crate) fn resolve(&mut self, module: Atom, functor: Functor) -> (PredId, Predicate) {
        let id = self.program.resolve(module, functor);
        (id, self.program.predicate(id))
    }

    /// The clauses of a predicate that is worth compiling.
    pub(crate) fn clauses(&mut self, id: PredId) -> Option<Arc<[Clause]>> {
        if let Some(known) = self.clauses.get(&id) {
            return known.clone();
        }
        let clauses = self.import(id);
        self.clauses.insert(id, clauses.clone());
        clauses
    }

    fn import(&mut self, id: PredId) -> Option<Arc<[Clause]>> {
        let predicate = self.program.predicate(id);
        let limit = match predicate.rule_count {
            0 => MAX_FACTS,
            rules => MAX_RULES.min(2 * rules + MAX_FACTS_AMONG_RULES),
        };
        let is_cold =
            predicate.is_library && SELDOM_HOT.contains(&self.program.atoms().name(predicate.functor.name()));
        let arity = predicate.functor.arity();
        let is_wide = arity > MAX_ARITY
            || predicate.rule_count == 0 && predicate.clause_count * arity * arity > MAX_COST_OF_FACTS;
        if predicate.definition != Definition::Static || predicate.clause_count > limit || is_cold || is_wide
        {
            return None;
        }
        let clauses: Arc<[Clause]> =
            self.program.clauses(id).into_iter().map(Clause::import).collect::<Option<_>>()?;
        let is_refused =
            differ_only_inside(&clauses, arity) || self.has_uncopyable_frame(&predicate, &clauses);
        (!is_refused).then_some(clauses)
    }

    /// The procedure for a recipe. It is built by [`Self::build_pending`].
    pub(crate) fn request(&mut self, recipe: Recipe, parent: Option<ProcId>) -> ProcId {
        *self.by_recipe.entry(recipe).or_insert_with_key(|recipe| {
            self.recipes.push((recipe.clone(), parent));
            ProcId(self.recipes.len() - 1)
        })
    }

    /// How to call a predicate with no closure compiled into it.
    pub(crate) fn plain_call(&mut self, id: PredId, predicate: &Predicate) -> FlatStep {
        if self.clauses(id).is_some() {
            return FlatStep::Call(self.request(Recipe::plain(id), None));
        }
        self.has_open_goals |=
            !predicate.meta_args.is_empty() || predicate.rule_count > 0 && !predicate.is_library;
        match predicate.definition {
            Definition::Builtin(number) => {
                let name = self.program.atoms().name(predicate.functor.name());
                let signature = Signature::of(name, predicate.functor.arity(), predicate.effects);
                FlatStep::Builtin(Builtin { number, predicate: id, signature })
            }
            _ => FlatStep::Runtime(id),
        }
    }

    pub(crate) fn build_pending(&mut self) {
        while let Some((recipe, _)) = self.recipes.get(self.procs.len()).cloned() {
            let mut proc = Builder::procedure(self, ProcId(self.procs.len()), &recipe);
            if self.features.checks_calls() {
                self.checked.push(proc.clone());
                if !matches!(recipe.body, Body::CheckedCall(_)) {
                    remove_checks(&mut proc.body);
                }
            }
            self.procs.push(proc);
        }
    }

    /// `name/arity`, with the module unless that is `user` or `system`.
    pub(crate) fn display_name(&mut self, predicate: &Predicate) -> String {
        let atoms = self.program.atoms();
        let name = format!("{}/{}", atoms.name(predicate.functor.name()), predicate.functor.arity());
        let is_plain = [atom!("user"), atom!("system")].contains(&predicate.module);
        if is_plain { name } else { format!("{}:{name}", atoms.name(predicate.module)) }
    }
}

/// Whether too many heads have the same structure as an argument, and no other argument tells them apart.
fn differ_only_inside(clauses: &[Clause], arity: usize) -> bool {
    let most_alike = |argument: usize| {
        let mut counts: FxHashMap<Option<Functor>, usize> = FxHashMap::default();
        for clause in clauses {
            let part = &clause.head[argument];
            if matches!(part, Expr::Var(_)) || part.functor().is_some() {
                *counts.entry(part.functor()).or_default() += 1;
            }
        }
        counts.into_iter().max_by_key(|&(_, count)| count).filter(|&(_, count)| count > MAX_ALIKE)
    };
    clauses.len() > MAX_ALIKE
        && (0..arity)
            .map(most_alike)
            .collect::<Option<Vec<_>>>()
            .is_some_and(|groups| groups.iter().any(|(functor, _)| functor.is_some()))
}
