//! Procedures whose frames may be copied into a continuation, and calls of tabled predicates.
//!
//! A continuation is a term, so a program can change it and run it twice. Code that may be resumed from
//! one therefore assumes nothing about its slots, and expects nothing back from the call that it was in.

use plc_ir::effects::Effect;
use plc_ir::program::{Definition, PredId, Predicate};
use plc_ir::{Atom, atom, functor};

use super::closures::Closures;
use super::flattener::{Flattener, Recipe};
use super::goals::{AND, Builder, IF, IN_MODULE, OR};
use super::import::Clause;
use super::{Expr, FlatStep, Goal, Var};

impl Flattener<'_> {
    pub(super) fn mark_suspenders(&mut self) {
        let suspenders = if self.features.suspends { self.giving_turn_or(|_| false) } else { Vec::new() };
        for procs in [&mut self.procs, &mut self.checked] {
            procs.iter_mut().zip(&suspenders).for_each(|(proc, &suspends)| proc.may_suspend = suspends);
        }
    }

    /// The runtime has to recognise a frame that closes a scope, as that of `catch/3`, which it can only in the
    /// interpreter. Code that is not ready for continuations must not start what they will be taken from.
    pub(super) fn has_uncopyable_frame(&mut self, predicate: &Predicate, clauses: &[Clause]) -> bool {
        if !predicate.is_library {
            return false;
        }
        let obstacle = if self.features.suspends { Effect::ClosesScope } else { Effect::Suspends };
        let mut goals: Vec<Expr> = clauses.iter().map(|clause| clause.body.clone()).collect();
        while let Some(goal) = goals.pop() {
            match goal.callable() {
                Some((AND | OR | IF, parts)) => goals.extend(parts.iter().cloned()),
                Some((functor, _))
                    if self.resolve(predicate.module, functor).1.effects.contains(&obstacle) =>
                {
                    return true;
                }
                _ => {}
            }
        }
        false
    }

    pub(super) fn tabling_entry(&mut self) -> PredId {
        self.program.resolve(atom!("system"), functor!("$tabled_call", 2))
    }
}

impl Builder<'_, '_> {
    /// The copy of `'$tabled_call'/2` that has the predicate's clauses compiled in. It rewrites `args` for that.
    pub(super) fn tabled_call(
        &mut self,
        id: PredId,
        predicate: &Predicate,
        args: &mut Vec<Expr>,
    ) -> FlatStep {
        let entry = self.flattener.tabling_entry();
        let is_compiled =
            predicate.definition == Definition::Static && self.flattener.clauses(entry).is_some();
        if !is_compiled || !self.flattener.specialises {
            self.flattener.has_open_goals = true;
            return FlatStep::Runtime(id);
        }
        let goal = |args| {
            let head = Expr::apply(predicate.functor.name(), args);
            Expr::Struct(IN_MODULE, [Expr::atom(predicate.module), head].into())
        };
        let parameters = (0..args.len() as u32).map(|index| Expr::Var(Var(index))).collect();
        let clauses = Expr::apply(atom!("$unwrapped"), vec![goal(parameters)]);
        let recipe = Recipe { closures: Closures::single(1, clauses, args.len()), ..Recipe::plain(entry) };
        args.insert(0, goal(args.clone()));
        FlatStep::Call(self.flattener.request(recipe, Some(self.id)))
    }

    /// Compiles `'$unwrapped'(goal)` to a call of the clauses, if those are compiled.
    pub(super) fn unwrapped_call(&mut self, goal: &Expr, module: Atom, out: &mut Vec<Goal>) -> bool {
        let Some((functor, args)) = goal.callable() else { return false };
        if functor == IN_MODULE {
            return args[0].as_atom().is_some_and(|inner| self.unwrapped_call(&args[1], inner, out));
        }
        let (id, predicate) = self.flattener.resolve(module, functor);
        let is_plain = predicate.is_tabled && predicate.meta_args.is_empty();
        if !is_plain || predicate.is_multifile || self.flattener.clauses(id).is_none() {
            return false;
        }
        out.push(Goal::step(self.flattener.plain_call(id, &predicate), args.to_vec()));
        true
    }
}
