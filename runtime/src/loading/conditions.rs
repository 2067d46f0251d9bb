//! Conditional compilation: `if/1`, `elif/1`, `else/0` and `endif/0`.

use plc_frontend::diagnostic::Diagnostic;
use plc_frontend::syntax::Span;
use plc_ir::{Functor, Term, atom, functor};

use crate::core::error::Result;
use crate::machine::Machine;

const IF: Functor = functor!("if", 1);
const ELIF: Functor = functor!("elif", 1);
const ELSE: Functor = functor!("else", 0);
const ENDIF: Functor = functor!("endif", 0);

pub(super) struct Condition {
    state: State,
    opened: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// No branch has been taken yet.
    Waiting,
    Taking,
    Finished,
}

impl Machine {
    /// Carries out `term` if it is one of the four directives, and says whether it was.
    pub(super) fn conditional_directive(&mut self, term: Term) -> Result<bool> {
        let goal = term.args_of(atom!(":-")).and_then(|[goal]| goal.as_callable());
        let Some(goal) = goal.filter(|goal| matches!(goal.functor(), IF | ELIF | ELSE | ENDIF)) else {
            return Ok(false);
        };
        if goal.functor() == IF {
            let state = if self.is_skipping() { State::Finished } else { State::Waiting };
            let input = self.loader.input();
            input.conditions.push(Condition { state, opened: input.span });
        }
        let conditions = &mut self.loader.input().conditions;
        match (goal.functor(), conditions.last_mut()) {
            (_, None) => {
                let message = format!("`:- {}` without `:- if`", self.program.atoms.name(goal.name()));
                self.complain(Diagnostic::error("conditional", message));
            }
            (ENDIF, _) => drop(conditions.pop()),
            (_, Some(condition)) if condition.state != State::Waiting => condition.state = State::Finished,
            (ELSE, Some(condition)) => condition.state = State::Taking,
            _ => {
                let module = self.loader.unit().module;
                if self.run_condition(module, goal.arg(0))?
                    && let Some(condition) = self.loader.input().conditions.last_mut()
                {
                    condition.state = State::Taking;
                }
            }
        }
        Ok(true)
    }

    pub(super) fn is_skipping(&mut self) -> bool {
        self.loader.input().conditions.last().is_some_and(|condition| condition.state != State::Taking)
    }

    pub(super) fn check_conditions_closed(&mut self) {
        for condition in std::mem::take(&mut self.loader.input().conditions) {
            let place = self.loader.input().source.locate(condition.opened);
            self.complain(Diagnostic::error("conditional", "`:- if` without `:- endif`").at(place));
        }
    }
}
