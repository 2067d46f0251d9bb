//! Calls and exits: how arguments are passed, and where outputs go.

use plc_ir::{Tag, Term};

use super::path::Path;
use super::{Flow, Generator};
use crate::analysis::Effect;
use crate::code::{Call, CallTarget, Exit, Label, MAX_OUTPUTS, Mode, Op, Operand, Style, Test, Value};
use crate::flat::{Builtin, Expr, FlatStep, Goal, ProcId, Role, Var, walk_steps};
use crate::types::Type;

/// What the caller may assume about one call.
struct Contract {
    callee: CallTarget,
    modes: Vec<Mode>,
    style: Style,
    can_fail: bool,
    effect: Effect,
    may_suspend: bool,
    success_types: Option<Vec<Type>>,
}

impl Generator<'_, '_> {
    pub(super) fn builtin(&mut self, path: &mut Path, builtin: Builtin, args: &[Expr]) -> Flow {
        let signature = builtin.signature;
        let hidden = signature.is_rare.then(|| without_new_variables(path, args));
        let args = hidden.as_deref().unwrap_or(args);
        let types: Vec<Type> = args.iter().map(|arg| path.type_of(arg)).collect();
        // A result may share variables with an input, so unifying it can bind those too.
        let unifies =
            (0..args.len()).any(|index| signature.may_bind(index) && path.fresh(&args[index]).is_none());
        let binds = unifies && args.iter().any(|arg| path.exposes_variables(arg));
        let effect = match signature.role {
            Role::Copies if types[0].ground => return self.unify(path, &args[1], &args[0]),
            Role::Leaves => Effect::None,
            Role::Plain | Role::Copies if binds => Effect::Binds,
            Role::Plain | Role::Copies => Effect::None,
            Role::SeesChoices => {
                self.require_continuation_style()?;
                self.make_real(path, path.levels.len());
                path.has_called = true;
                Effect::Any
            }
            Role::Mutates | Role::Unknown => Effect::Any,
        };
        self.note_effect(effect);
        if effect != Effect::None {
            self.protect(path);
            path.forget_volatile();
            path.has_bound = true;
            path.has_aged = true;
        }
        let operands = args.iter().map(|arg| self.operand(path, arg)).collect();
        let Builtin { number, predicate, .. } = builtin;
        let test = Test::Builtin { number, predicate, args: operands, is_rare: signature.is_rare };
        if signature.role == Role::Leaves {
            self.continue_after(path, |unreached| Exit::Branch { test, yes: unreached, no: unreached });
            return None;
        }
        self.require(path, test);
        args.iter().enumerate().for_each(|(index, arg)| path.narrow(arg, signature.success(index, &types)));
        Some(())
    }

    /// `later` is absent for a last call, and otherwise has the rest of the goal's own sequence.
    pub(super) fn call(
        &mut self,
        path: &mut Path,
        step: FlatStep,
        args: &[Expr],
        later: Option<&[Goal]>,
    ) -> Flow {
        let is_last = later.is_none();
        if is_last {
            self.build_homes(path, step, args);
        } else {
            self.build_if_mutable(path);
        }
        let proc = if let FlatStep::Call(proc) = step { Some(proc) } else { None };
        let own_proc = self.analysis.versions[self.id.0].proc;
        let closes_loop = is_last && self.analysis.last_calls.closes_loop(own_proc, proc);
        let own_outputs = if is_last { self.passable_outputs(path) } else { Vec::new() };
        let contract = match step {
            FlatStep::Call(proc) => self.contract(path, proc, args, closes_loop.then_some(&own_outputs[..])),
            FlatStep::Runtime(predicate) => Contract {
                callee: CallTarget::Runtime(predicate),
                modes: vec![Mode::Unknown; args.len()],
                style: Style::Continuation,
                can_fail: true,
                effect: Effect::Any,
                may_suspend: self.proc.may_suspend,
                success_types: Some(vec![Type::ANY; args.len()]),
            },
            _ => unreachable!("it is a call"),
        };
        let outputs: Vec<Option<Var>> =
            with_mode(args, &contract.modes, Mode::Output).map(|arg| path.fresh(arg)).collect();
        let passes_outputs = is_last && own_outputs.iter().map(|(_, var)| *var).eq(outputs.iter().copied());
        if closes_loop && !passes_outputs {
            // Only a real tail call keeps a loop in constant space, so these cannot be returned.
            let is_blocked = |var: &Option<Var>| !outputs.contains(var);
            let any_blocked = own_outputs.iter().any(|(_, var)| is_blocked(var));
            for (position, _) in own_outputs.iter().filter(|(_, var)| is_blocked(var) || !any_blocked) {
                self.analysis.forbid_output(own_proc, *position);
            }
            return None;
        }

        let exposes = args.iter().any(|arg| path.exposes_variables(arg));
        let effect =
            if contract.effect == Effect::Binds && !exposes { Effect::None } else { contract.effect };
        self.note_effect(effect);
        if contract.style == Style::Continuation {
            self.require_continuation_style()?;
            self.make_real(path, path.levels.len());
            path.has_called = true;
        } else if effect != Effect::None || path.has_marks() {
            self.protect(path);
        }
        // A direct callee that fails may have to come back to an open alternative.
        if passes_outputs && !path.levels.iter().any(|level| level.is_open()) || closes_loop {
            return self.last_call(path, &contract, args);
        }
        if contract.may_suspend {
            self.build_structures(path);
        }
        self.inner_call(path, &contract, args, later.unwrap_or_default())?;
        if is_last { self.leave(path) } else { Some(()) }
    }

    /// Each output position, with its variable if that is still fresh and needed for nothing else.
    fn passable_outputs(&self, path: &Path) -> Vec<(usize, Option<Var>)> {
        let stored: Vec<Expr> = self.destinations.iter().map(|(var, _)| Expr::Var(*var)).collect();
        let needed = path.fresh_within(&stored);
        let positions = (0..self.modes.len()).filter(|&position| self.modes[position] == Mode::Output);
        positions
            .map(|position| (position, path.fresh(&param(position)).filter(|var| !needed.contains(var))))
            .collect()
    }

    /// `loop_outputs` is given for a call that has to be a tail call: it can return only those.
    fn contract(
        &mut self,
        path: &Path,
        proc: ProcId,
        args: &[Expr],
        loop_outputs: Option<&[(usize, Option<Var>)]>,
    ) -> Contract {
        let fresh: Vec<Option<Var>> = args.iter().map(|arg| path.fresh(arg)).collect();
        let nested = path.fresh_within(args.iter().filter(|arg| path.fresh(arg).is_none()));
        let types: Vec<Type> = args.iter().map(|arg| path.type_of(arg)).collect();
        let mut output_count = 0;
        let may_suspend = self.analysis.flat.procs[proc.0].may_suspend;
        let mode = |position: usize| match fresh[position] {
            Some(var)
                if !may_suspend
                    && !nested.contains(&var)
                    && fresh.iter().filter(|other| **other == Some(var)).count() == 1 =>
            {
                let is_returnable = output_count < MAX_OUTPUTS
                    && self.analysis.can_return(proc, position)
                    && loop_outputs.is_none_or(|outputs| outputs.iter().any(|(_, own)| *own == Some(var)));
                output_count += usize::from(is_returnable);
                if is_returnable { Mode::Output } else { Mode::Free }
            }
            _ if types[position].may_be_var() => Mode::Unknown,
            _ => Mode::Bound,
        };
        let modes = self.analysis.grant(proc, (0..args.len()).map(mode).collect());
        let id = self.analysis.call(self.id, proc, &modes, &types);
        let summary = &self.analysis.versions[id.0];
        let (style, can_fail, effect) = (summary.style, summary.can_fail, summary.effect);
        let may_suspend = may_suspend && style == Style::Continuation;
        let anything = || Some(vec![Type::ANY; args.len()]);
        Contract {
            callee: CallTarget::Version(id),
            modes,
            style,
            can_fail,
            effect,
            may_suspend,
            success_types: if may_suspend { anything() } else { summary.success_types.clone() },
        }
    }

    fn pass_arguments(&mut self, path: &mut Path, contract: &Contract, args: &[Expr]) -> Vec<Operand> {
        let passed = args.iter().zip(&contract.modes).filter(|(_, mode)| **mode != Mode::Output);
        let operands = passed.map(|(arg, _)| self.operand(path, arg)).collect();
        path.forget_volatile();
        operands
    }

    /// Ends the block with a call that returns, and gives its outputs.
    fn emit_call(&mut self, path: &mut Path, contract: &Contract, args: Vec<Operand>) -> Vec<Value> {
        let outputs: Vec<Value> =
            contract.modes.iter().filter(|mode| **mode == Mode::Output).map(|_| self.new_value()).collect();
        path.has_aged = true;
        let is_direct = contract.style == Style::Direct;
        let failure = if is_direct && contract.can_fail { self.call_failure(path) } else { None };
        let Contract { callee, may_suspend, .. } = *contract;
        if may_suspend {
            path.forget_terms();
        }
        self.continue_after(path, |next| {
            Exit::Call(Call {
                callee,
                is_direct,
                may_suspend,
                args,
                outputs: outputs.clone(),
                next,
                failure,
                slots: None,
            })
        });
        outputs
    }

    /// Later passes put code on the way out of a call, so it gets a block of its own.
    fn call_failure(&mut self, path: &Path) -> Option<Label> {
        let target = self.failure(path);
        (Some(target) != self.fail_block).then(|| self.outcome.code.add_block(Vec::new(), Exit::Jump(target)))
    }

    fn inner_call(&mut self, path: &mut Path, contract: &Contract, args: &[Expr], later: &[Goal]) -> Flow {
        let vars: Vec<Option<Var>> = args.iter().map(|arg| path.fresh(arg)).collect();
        let operands = self.pass_arguments(path, contract, args);
        let mut outputs = self.emit_call(path, contract, operands).into_iter();
        if contract.success_types.is_none() {
            self.keep_results(path, contract, &vars, later);
        }
        for (position, &ty) in contract.success_types.as_ref()?.iter().enumerate() {
            match (contract.modes[position], vars[position]) {
                (Mode::Output, Some(var)) => path.hold(var, outputs.next()?, ty),
                (Mode::Free, Some(var)) => {
                    let to = self.new_value();
                    self.emit(path, Op::Load { to, from: path.held(var).value, tag: Tag::Ref, index: 0 });
                    path.hold(var, to, ty);
                }
                _ => path.narrow(&args[position], ty),
            }
        }
        Some(())
    }

    /// After a call that never succeeds, keeps alive what it builds for later goals. A recursion that
    /// lacks its base case then fills the memory and is reported, where it would spin for ever.
    fn keep_results(&mut self, path: &Path, contract: &Contract, vars: &[Option<Var>], later: &[Goal]) {
        let passed = vars.iter().zip(&contract.modes).filter(|(_, mode)| **mode != Mode::Output);
        let is_used = |var: &Var| self.occurrences.get(var).is_some_and(|count| *count > 1);
        let mut kept: Vec<Var> = passed.filter_map(|(var, _)| var.filter(is_used)).collect();
        walk_steps(later, &mut |_, args| {
            path.for_each_leaf(args, &mut |var, held| {
                kept.extend(held.is_some_and(|held| held.ty.may_be_var()).then_some(var))
            });
        });
        kept.sort();
        kept.dedup();
        for var in kept {
            self.emit(path, Op::Fill { var: path.held(var).value, value: Operand::Const(Term::NIL) });
        }
    }

    fn last_call(&mut self, path: &mut Path, contract: &Contract, args: &[Expr]) -> Flow {
        self.leave_levels(path, 0)?;
        let vars: Vec<Option<Var>> = args.iter().map(|arg| path.fresh(arg)).collect();
        let mut stored = self.store_destinations(path);
        let operands = self.pass_arguments(path, contract, args);
        let is_destination =
            |var: Var| self.destinations.iter().any(|(_, cell)| *cell == path.held(var).value);
        let mut free =
            vars.iter().zip(&contract.modes).filter_map(|(var, mode)| var.filter(|_| *mode == Mode::Free));
        if let CallTarget::Version(callee) = contract.callee
            && !self.has_new_destinations(path)
            && free.any(is_destination)
        {
            self.analysis.pass_old_variable(callee);
        }
        if contract.style == self.style {
            self.outcome.can_fail |= contract.can_fail;
            self.end(path, Exit::Execute { callee: contract.callee, args: operands });
        } else {
            let outputs = self.emit_call(path, contract, operands);
            self.end(path, Exit::Proceed(outputs.into_iter().map(Operand::Value).collect()));
        }
        // No more code is generated: the rest only works out the types on success.
        for (position, &ty) in contract.success_types.as_ref()?.iter().enumerate() {
            match (contract.modes[position], vars[position]) {
                (Mode::Output, Some(var)) => path.hold(var, Value(u32::MAX), ty),
                (Mode::Free, Some(var)) => {
                    path.narrow(&args[position], ty);
                    if let Some(index) =
                        self.destinations.iter().position(|(_, cell)| *cell == path.held(var).value)
                    {
                        stored[index] = ty.dereferenced;
                    }
                }
                _ => path.narrow(&args[position], ty),
            }
        }
        self.record_success(path, &stored);
        None
    }

    fn has_new_destinations(&self, path: &Path) -> bool {
        !path.has_aged && self.analysis.versions[self.id.0].gets_new_variables
    }

    /// Stores the `Free` arguments. Tells for each whether its cell now holds the term itself.
    fn store_destinations(&mut self, path: &mut Path) -> Vec<bool> {
        let mut to_store = Vec::new();
        for (index, (var, cell)) in self.destinations.clone().into_iter().enumerate() {
            match path.fresh(&Expr::Var(var)) {
                Some(fresh) => path.hold(fresh, cell, Type::ANY),
                None => to_store.push((index, Expr::Var(var), cell)),
            }
        }
        let mut holds_term = vec![false; self.destinations.len()];
        for (index, term, cell) in to_store {
            let value = self.operand(path, &term);
            let is_new = self.has_new_destinations(path);
            self.emit(
                path,
                if is_new {
                    Op::Fill { var: cell, value }
                } else {
                    Op::Bind { var: cell, value, boundary: None }
                },
            );
            holds_term[index] = path.type_of(&term).dereferenced;
        }
        holds_term
    }

    /// Succeeds.
    pub(super) fn leave(&mut self, path: &mut Path) -> Flow {
        self.build_if_mutable(path);
        self.leave_levels(path, 0)?;
        let stored = self.store_destinations(path);
        let params: Vec<Expr> = (0..self.modes.len()).map(param).collect();
        let outputs: Vec<&Expr> = with_mode(&params, &self.modes, Mode::Output).collect();
        let outputs = outputs.into_iter().map(|output| self.operand(path, output)).collect();
        self.end(path, Exit::Proceed(outputs));
        self.record_success(path, &stored);
        None
    }

    fn record_success(&mut self, path: &Path, stored: &[bool]) {
        let known = self.outcome.success_types.get_or_insert_with(|| vec![Type::NONE; self.modes.len()]);
        let mut stored = stored.iter();
        for (position, known) in known.iter_mut().enumerate() {
            let ty = path.type_of(&param(position));
            *known = known.join(match self.modes[position] {
                Mode::Output => ty,
                Mode::Free => ty.with_dereferenced(stored.next() == Some(&true)),
                _ => ty.with_dereferenced(false),
            });
        }
    }
}

/// The arguments of `'$look_ahead'/3`, without the lists that the loop has yet to build. Those can
/// then still be built in place.
fn without_new_variables(path: &Path, args: &[Expr]) -> Vec<Expr> {
    let mut args = args.to_vec();
    args[0] = args[0].substitute(&mut |var| match path.fresh(&Expr::Var(var)) {
        Some(_) => Expr::Const(Term::NIL),
        None => Expr::Var(var),
    });
    args
}

fn param(position: usize) -> Expr {
    Expr::Var(Var(position as u32))
}

fn with_mode<'e>(args: &'e [Expr], modes: &[Mode], wanted: Mode) -> impl Iterator<Item = &'e Expr> + use<'e> {
    let chosen: Vec<&Expr> =
        args.iter().zip(modes).filter(|(_, mode)| **mode == wanted).map(|(arg, _)| arg).collect();
    chosen.into_iter()
}
