//! Delimited continuations: frames become terms, and terms become frames again.
//!
//! A continuation is a list, the innermost part first. A part is `'$cont'(Point, Term...)`, which is a
//! frame with the live terms of its clause, or `call(Goal)`. It holds no address, and each frame runs
//! soundly on any terms, so a program can do with one whatever it can do with any other term.

mod capture;
mod clause_ends;
mod points;
mod resume;

use plc_ir::pvm::Procedure;
use plc_ir::{Term, atom, functor};

pub(crate) use self::capture::Captured;
use super::Step;
use super::services::Service;
use crate::core::error::Result;
use crate::machine::Machine;

/// Below the goal of `reset/3`. It has the ball, the continuation, and how many bags were open.
static RESET: Service<3> = Service::new(leave_reset, false);

fn leave_reset(m: &mut Machine) -> Step {
    let [_, continuation, _] = RESET.pop(m);
    if m.unify(continuation, Term::small(0)) { Step::Proceed } else { Step::Fail }
}

impl Machine {
    /// For a built-in, which then succeeds.
    pub(crate) fn reset(&mut self, goal: Term, ball: Term, continuation: Term) -> Result<()> {
        self.prepare_for_suspension();
        let bags = Term::small(self.open_bags() as i64);
        RESET.push(self, [ball, continuation, bags])?;
        let step = self.call_goal(goal);
        self.end_with(step);
        Ok(())
    }

    fn call_goal(&mut self, goal: Term) -> Step {
        self.regs.args[0] = goal;
        self.meta_call(Procedure { module: atom!("user"), functor: functor!("call", 1) })
    }
}
