//! Control: exceptions, choice points, clean-up handlers and limits.
//!
//! These are the primitives of `library/system/control.pl`.

use std::time::Duration;

use plc_ir::{Term, View, atom};

use super::builtins;
use crate::core::error::Exception;
use crate::core::terms::is_acyclic;

/// So many module names on one term are worth a check for a cycle.
const LONG_CHAIN: usize = 64;

builtins! {
    /// (+Ball) Passes a copy of Ball to the nearest catch/3 whose catcher unifies with it.
    iso Det "throw" [Leaves] fn throw(m, ball) {
        Err(if ball.is_var() { m.instantiation_error() } else { Exception::Ball(ball) })
    }

    /// () Ends the program with status 0.
    iso Det "halt" [Leaves] fn halt(_m) {
        Err(Exception::Halt(0))
    }

    /// (+Status) Ends the program with an exit status.
    iso Det "halt" [Leaves] fn halt_with(m, status) {
        Err(Exception::Halt(m.want_int(status)? as i32))
    }

    /// (:Term, -Module, -Plain) Plain is Term without the module names before it, and Module the innermost of those.
    ext Det "strip_module" fn strip_module(m, term, module, plain) {
        let (mut name, mut inner) = (Term::from(atom!("user")), term);
        let mut steps = 0usize;
        while let Some([qualifier, rest]) = inner.args_of(atom!(":")).filter(|[name, _]| name.as_atom().is_some()) {
            (name, inner, steps) = (qualifier, rest, steps + 1);
            if steps == LONG_CHAIN && !is_acyclic(term) {
                return Err(m.type_error("acyclic_term", term));
            }
        }
        Ok(m.unify(module, name) && m.unify(plain, inner))
    }

    /// (-Outer) Makes the newest choice point the handler of exceptions.
    lib Det "$catch_enter" [SeesChoices] fn catch_enter(m, outer) {
        let handler = m.enter_catch();
        Ok(m.unify(outer, handler))
    }

    /// (+Outer) Leaves the goal of catch/3.
    lib Det "$catch_exit" [SeesChoices, ClosesScope] fn catch_exit(m, outer) {
        m.want_int(outer)?;
        m.exit_catch(outer);
        Ok(true)
    }

    /// (?Catcher) An exception has arrived, and unifies with Catcher.
    lib Det "$catch_ball" [SeesChoices] fn catch_ball(m, catcher) {
        m.catch_ball(catcher)
    }

    /// (-Level) Level stands for the newest choice point.
    lib Det "$choice_level" [SeesChoices] fn choice_level(m, level) {
        let newest = m.choice_level();
        Ok(m.unify(level, newest))
    }

    /// (+Level) Removes the choice points that are newer than Level, within the running query.
    lib Reentrant "$choice_cut" [SeesChoices] fn choice_cut(m, level) {
        m.want_int(level)?;
        m.cut_for_library(level);
        m.poll(0).map(|()| true)
    }

    /// (-Choice) Choice stands for the newest choice point.
    ext Det "prolog_current_choice" [SeesChoices] fn prolog_current_choice(m, choice) {
        choice_level(m, choice)
    }

    /// (+Choice) Takes away the alternatives that have come since prolog_current_choice/1 gave Choice.
    ext Reentrant "prolog_cut_to" [SeesChoices] fn prolog_cut_to(m, choice) {
        m.disarm_to(choice).map(|()| true)
    }

    /// (+Handler, -Level) Ties a clean-up handler to the newest choice point.
    lib Det "$choice_guard" [SeesChoices] fn choice_guard(m, handler, level) {
        m.push_cleanup(handler);
        let newest = m.choice_level();
        Ok(m.unify(level, newest))
    }

    /// (+Level, -Released) Removes the guarded choice point and its handler, if it is the newest.
    lib Det "$choice_release" [SeesChoices, ClosesScope] fn choice_release(m, level, released) {
        let is_newest = m.release_guard(level);
        Ok(m.unify(released, if is_newest { atom!("true") } else { atom!("false") }.into()))
    }

    /// () Drops the handler of the choice point that failure has just removed.
    lib Det "$choice_unguard" [SeesChoices] fn choice_unguard(m) {
        Ok(m.take_due_cleanup().is_some())
    }

    /// (+Boolean, -Earlier) Holds back interrupts and limits, or lets them through again.
    lib Det "$hold_signals" fn hold_signals(m, state, earlier) {
        let state = m.want_atom(state)?;
        let before = m.hold_signals(state);
        Ok(m.unify(earlier, before.into()))
    }

    /// () Makes the directive that calls it wait for the start of the program.
    lib Det "$at_run_time" [Touches(Outside::Process)] fn at_run_time(_m) {
        Ok(true)
    }

    /// (+Seconds) Starts a time limit.
    lib Det "$time_limit_push" [Touches(Outside::Clock)] fn time_limit_push(m, seconds) {
        let seconds = match seconds.view() {
            View::Int(whole) => whole as f64,
            View::Float(seconds) => seconds,
            _ => return Err(m.expected("number", seconds)),
        };
        m.push_time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)).map(|()| true)
    }

    /// () Ends the newest time limit.
    lib Det "$time_limit_pop" fn time_limit_pop(m) {
        m.pop_time_limit();
        Ok(true)
    }

    /// (+Count, -Earlier, -Start) Allows Count more calls than the Start that have been counted.
    lib Det "$limit_inferences" fn limit_inferences(m, count, earlier, start) {
        let count = m.want_natural(count)?;
        let state = m.limit_inferences(count);
        let counted = Term::small(*m.inference_count());
        Ok(m.unify(earlier, state) && m.unify(start, counted))
    }

    /// (+Start) Sets the count of calls back.
    lib Det "$renew_inferences" fn renew_inferences(m, start) {
        *m.inference_count() = m.want_int(start)?.clamp(1, 1 << 56);
        Ok(true)
    }

    /// () The limit on inferences that is in force has been passed.
    lib Det "$out_of_inferences" fn out_of_inferences(m) {
        Ok(m.is_out_of_inferences())
    }

    /// (+Limit, -Outer, -Scope) Scope is a new value for the global variable '$depth', which now has Outer.
    lib Det "$depth_scope" fn depth_scope(m, limit, outer, scope) {
        let old = m.memory.globals.get(atom!("$depth")).unwrap_or(Term::NIL);
        let new = m.new_depth_limit(limit.as_small().unwrap_or(1 << 56));
        Ok(m.unify(outer, old) && m.unify(scope, new))
    }

    /// (+Scope, -Deepest) The optimiser must not take an argument of Scope for fixed.
    lib Det "$deepest" fn deepest(m, scope, deepest) {
        Ok(scope.args_of(atom!("$depth")).is_some_and(|[_, _, reached]| m.unify(deepest, reached)))
    }

    /// (+Level) A call that was made at Level has succeeded.
    lib Det "$depth_level" fn depth_level(m, level) {
        let level = m.want_int(level)?;
        m.set_depth_level(level.clamp(0, 1 << 56));
        Ok(true)
    }

    /// (-Earlier) Has the depth of calls followed.
    lib Det "$watch_depth" fn watch_depth(m, earlier) {
        let state = m.watch_depth();
        Ok(m.unify(earlier, state))
    }

    /// (+Earlier) Watches calls as before.
    lib Det "$watch_restore" [ClosesScope] fn watch_restore(m, earlier) {
        m.want_int(earlier)?;
        m.set_watch(earlier);
        Ok(true)
    }
}
