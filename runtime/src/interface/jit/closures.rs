//! Units for predicates that pass closures.
//!
//! A loop over a closure cannot get that closure compiled in once it runs, and the calls that it makes are
//! not its caller's. So a predicate that passes one is compiled before its first call, for as long as that
//! costs little, and otherwise once it has had a few.

use std::time::Duration;

use plc_ir::Functor;
use plc_ir::program::PredId;
use plc_ir::pvm::{Clause, Instr, Procedure};
use plc_store::Kind;

use super::choice::{Order, SECOND_CALL, SPARE_WEIGHT, weight_within};
use crate::loading::ArgumentMode;
use crate::machine::Machine;

/// How long the program may be kept waiting for units: this, and one part in so many of its time.
const FIRST_WAIT: Duration = Duration::from_millis(30);
const WAITING_SHARE: u32 = 20;

/// These are no loops themselves, though a goal that they are given may hold one.
const CALLING_ONCE: [&str; 12] = [
    "call_cleanup",
    "call_with_time_limit",
    "catch",
    "catch_with_backtrace",
    "ignore",
    "not",
    "once",
    "phrase",
    "setup_call_catcher_cleanup",
    "setup_call_cleanup",
    "time",
    "with_output_to",
];

/// The position of an argument that is no variable, and its functor if it is a structure.
type Given = (usize, Option<Functor>);

impl Machine {
    /// Also says whether the program is to wait.
    pub(super) fn order_for_closure(&mut self, id: PredId) -> Option<(Order, bool)> {
        let predicate = self.program.store.predicate(id);
        if predicate.is_library || predicate.kind != Kind::Static {
            return None;
        }
        let (calls, generation) = (predicate.calls, predicate.generation());
        weight_within(predicate, SPARE_WEIGHT)?;
        let jit = self.jit();
        let may_wait =
            calls <= SECOND_CALL && jit.waited < FIRST_WAIT + jit.started?.elapsed() / WAITING_SHARE;
        // Only a hot loop of the library makes up for a unit that the calls have not paid for.
        let may_start =
            calls >= SECOND_CALL && jit.profile.has_hot_loop && jit.has_second_core && jit.running.is_empty();
        let is_new = !jit.profile.was_compiled(id)
            && !jit.profile.was_refused(id, generation)
            && (!jit.is_interactive || jit.profile.compiled_weight > 0);
        ((may_wait || may_start) && is_new && self.passes_closure(id))
            .then(|| (Order::of(id, SPARE_WEIGHT), may_wait))
    }

    /// Whether it gives what may be a loop something other than a variable to call.
    fn passes_closure(&mut self, id: PredId) -> bool {
        let clauses = self.program.store.predicate(id).clauses();
        let goals: Vec<_> = clauses.flat_map(|(_, block)| goals_with_values(block.clause())).collect();
        goals.into_iter().any(|(goal, given)| self.may_loop_over(goal, &given))
    }

    fn may_loop_over(&mut self, goal: Procedure, given: &[Given]) -> bool {
        let Some(id) = self.find_predicate(goal.module, goal.functor) else { return false };
        let callee = self.program.store.predicate(id);
        if callee.meta_args == 0 || callee.builtin().is_some() {
            return false;
        }
        let calls_once =
            callee.is_library && CALLING_ONCE.contains(&self.program.atoms.name(goal.functor.name()));
        let modes = self.argument_modes(id);
        given.iter().any(|&(position, functor)| {
            matches!(modes.get(position), Some(ArgumentMode::Closure(_) | ArgumentMode::Grammar))
                && (!calls_once
                    || functor.is_some_and(|functor| self.holds_goals(Procedure { functor, ..goal })))
        })
    }

    fn holds_goals(&mut self, goal: Procedure) -> bool {
        self.find_predicate(goal.module, goal.functor)
            .is_some_and(|id| self.program.store.predicate(id).meta_args != 0)
    }
}

/// The goals of a clause that have an argument which is no variable.
fn goals_with_values(clause: Clause) -> Vec<(Procedure, Vec<Given>)> {
    let (mut goals, mut given, mut position, mut unread) = (Vec::new(), Vec::new(), 0, 0);
    for (_, instr) in clause.instructions() {
        match instr {
            Instr::Call(goal) | Instr::Depart(goal) if !given.is_empty() => goals.push((goal, given.clone())),
            Instr::Var(_) | Instr::FirstVar(_) | Instr::Void if unread == 0 => position += 1,
            Instr::Var(_) | Instr::FirstVar(_) | Instr::Void => unread -= 1,
            _ if let Some(key) = instr.key() => {
                let functor = Functor::from_bits(key);
                if unread == 0 {
                    given.push((position, functor));
                    (position, unread) = (position + 1, 1);
                }
                unread = unread - 1 + functor.map_or(0, Functor::arity);
            }
            _ => {}
        }
        if matches!(instr, Instr::Call(_) | Instr::Depart(_) | Instr::Enter | Instr::Exit) {
            given.clear();
            (position, unread) = (0, 0);
        }
    }
    goals
}
