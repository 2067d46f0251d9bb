//! Flat procedures: the program after names are resolved and control is reduced to one construct.
//!
//! Clauses, `;`, `->`, `*->` and `\+` all become a [`Choice`] of alternatives with cuts, so that
//! indexing, shallow backtracking and inlining are each written once.

mod builtins;
mod checks;
mod closures;
mod expr;
mod features;
mod flattener;
mod goals;
mod graph;
mod import;
mod inline;
mod loops;
mod named;
mod parts;
mod patterns;
mod places;
mod roots;
mod shelter;
mod signatures;
mod simplify;
mod suspension;
mod uses;

use plc_ir::code_map::PlaceId;
use plc_ir::layout::{Dependency, Waking};
use plc_ir::program::PredId;
use rustc_hash::FxHashMap;

pub(crate) use expr::{Expr, Var};
pub(crate) use features::Survey;
pub(crate) use graph::LastCalls;
pub(crate) use places::Places;
pub(crate) use roots::{load_reachable, load_unit};
pub(crate) use signatures::{Role, Signature};

use crate::code::{Relation, Style};
use crate::types::Kinds;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub(crate) struct ProcId(pub usize);

/// Names a [`Choice`] within its procedure.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Level(pub u32);

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub level: Level,
    pub alternatives: Vec<Vec<Goal>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Goal {
    /// A goal that neither cuts nor branches, with its arguments and its place in the program.
    Step(FlatStep, Vec<Expr>, PlaceId),
    Choice(Choice),
    /// Discards the other alternatives of a choice, and every choice made since.
    Cut(Level),
    /// Discards only the other alternatives of a choice.
    SoftCut(Level),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum FlatStep {
    /// It keeps the call before it from being a last call, so that runaway recursion still ends.
    True,
    Fail,
    Unify,
    /// A type test.
    Is(Kinds),
    /// These two hold only where the types prove them, and so cost nothing.
    AnyIsList,
    AllAreLists,
    /// The standard order of terms, `==` included.
    Order(Relation),
    /// An arithmetic comparison.
    Compare(Relation),
    /// `is/2`.
    Evaluate,
    /// Computes its last argument from the others, which have passed their type tests.
    Derive(Derived),
    Builtin(Builtin),
    /// A call of a predicate that only the runtime can run.
    Runtime(PredId),
    Call(ProcId),
    /// Whether a binding has woken goals that have yet to run.
    HasWoken,
    /// Whether no variable has had an attribute so far.
    IsPlain,
    /// Whether the native code of a predicate, and all that it calls, still matches the program.
    IsCurrent(PredId),
    /// Whether no other code can have run since the procedure was entered. It is decided while compiling.
    HasHadNoTurn,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Derived {
    /// Of a term that is not a variable.
    Name,
    Arity,
    /// Of a small index and a compound term. It fails when the index is out of range.
    Argument,
    /// Of a key and a structure: the value. It fails in every case but a small dict with that very word for a key.
    Entry,
    /// Of a name and an arity. It fails in every case but a small structure.
    Skeleton,
    /// Of two terms: `<`, `=` or `>`.
    Order,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Builtin {
    pub number: u32,
    pub predicate: PredId,
    pub signature: Signature,
}

/// A predicate, or a copy of one for known closure arguments. Its parameters are the first variables.
#[derive(Clone, Debug)]
pub(crate) struct Proc {
    pub name: String,
    pub origin: PredId,
    /// Whom a limit is blamed on: for a library predicate with a closure compiled in, its caller.
    pub blamed: PredId,
    pub arity: usize,
    pub body: Vec<Goal>,
    pub var_count: u32,
    pub level_count: u32,
    /// Whether it may replace arguments of terms, by itself or through what it calls.
    pub mutates: bool,
    /// Whether it may meet attributed variables.
    pub wakes_goals: bool,
    /// Whether some clause may have to be divided.
    pub is_large: bool,
    /// Whether it is entered in the middle of a clause, where other code may have had a turn.
    pub is_part: bool,
    /// Whether its frame may be copied into a continuation during one of its calls.
    pub may_suspend: bool,
    /// The closures compiled into it and the procedures inlined, for the text form.
    pub notes: Vec<String>,
}

pub(crate) struct Flat {
    pub procs: Vec<Proc>,
    /// In a program that may change: the same procedures with a check before each call.
    pub checked: Vec<Proc>,
    pub dependencies: Vec<Dependency>,
    pub places: Places,
    /// The procedures that the runtime may call.
    pub roots: Vec<ProcId>,
    pub uses_floats: bool,
    /// Whether any code may replace arguments of terms.
    pub mutates: bool,
    pub waking: Waking,
    pub mark: Option<u32>,
    pub suspends: bool,
}

impl Flat {
    pub(crate) fn rewrite(&mut self, inlines: bool) {
        for procs in [&mut self.procs, &mut self.checked] {
            procs.iter_mut().for_each(|proc| simplify::simplify(&mut proc.body));
            if inlines && !procs.is_empty() {
                inline::inline_small_procedures(procs, &self.roots, &mut self.places);
            }
        }
        let count = self.procs.len();
        let mut parts = parts::divide_large(&mut self.procs, count);
        parts.extend(parts::divide_large(&mut self.checked, count + parts.len()));
        if !self.checked.is_empty() {
            self.checked.extend_from_slice(&parts);
        }
        self.procs.extend(parts);
    }

    /// Direct-style code never leaves for the runtime, so nothing can change while it runs.
    pub(crate) fn proc_for(&self, id: ProcId, style: Style) -> &Proc {
        self.checked.get(id.0).filter(|_| style == Style::Continuation).unwrap_or(&self.procs[id.0])
    }
}

impl Goal {
    /// A step that gets its place from the goal that it is a part of.
    pub(crate) fn step(step: FlatStep, args: Vec<Expr>) -> Goal {
        Goal::Step(step, args, PlaceId::NONE)
    }

    pub(crate) fn unify(left: Expr, right: Expr) -> Goal {
        Goal::step(FlatStep::Unify, vec![left, right])
    }

    pub(crate) fn is_kind(kinds: Kinds, term: &Expr) -> Goal {
        Goal::step(FlatStep::Is(kinds), vec![term.clone()])
    }

    pub(crate) fn fail() -> Goal {
        Goal::step(FlatStep::Fail, Vec::new())
    }
}

impl FlatStep {
    /// Whether it runs Prolog code, as opposed to inline code or a built-in.
    pub(crate) fn is_call(self) -> bool {
        matches!(self, FlatStep::Call(_) | FlatStep::Runtime(_))
    }
}

/// Visits every goal, those inside choices too.
pub(crate) fn walk<'a>(goals: &'a [Goal], visit: &mut impl FnMut(&'a Goal)) {
    for goal in goals {
        visit(goal);
        if let Goal::Choice(choice) = goal {
            choice.alternatives.iter().for_each(|alternative| walk(alternative, visit));
        }
    }
}

pub(crate) fn walk_steps<'a>(goals: &'a [Goal], visit: &mut impl FnMut(FlatStep, &'a [Expr])) {
    walk(goals, &mut |goal| {
        if let Goal::Step(step, args, _) = goal {
            visit(*step, args);
        }
    });
}

pub(crate) fn count_steps(goals: &[Goal], accept: impl Fn(FlatStep) -> bool) -> usize {
    let mut count = 0;
    walk_steps(goals, &mut |step, _| count += usize::from(accept(step)));
    count
}

pub(crate) fn count_occurrences(goals: &[Goal]) -> FxHashMap<Var, usize> {
    let mut counts = FxHashMap::default();
    walk_steps(goals, &mut |_, args| {
        args.iter().for_each(|arg| arg.for_each_var(&mut |var| *counts.entry(var).or_default() += 1));
    });
    counts
}

/// A rough measure of the code that the goals need.
pub(crate) fn size(goals: &[Goal]) -> usize {
    let mut size = 0;
    walk_steps(goals, &mut |_, args| size += 1 + args.iter().map(|arg| arg.size() - 1).sum::<usize>());
    size
}
