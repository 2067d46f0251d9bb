//! Calls of the predicates that a Rust host has defined.

use plc_ir::{Term, atom};

use super::builtins;
use crate::core::error::Result;
use crate::machine::Machine;
use crate::execution::hosting::Answer;

/// The number in a term that the library made, though a program could forge it.
fn index_below(m: &mut Machine, number: Term, count: usize) -> Result<usize> {
    let index = number.as_small().and_then(|index| usize::try_from(index).ok()).filter(|index| *index < count);
    index.ok_or_else(|| m.existence_error("foreign_predicate", number))
}

builtins! {
    /// (+Number, +Goal, -Outcome) Runs a Rust predicate. Outcome is true, or the number of a generator.
    lib Reentrant "$foreign_call" fn call(m, number, goal, outcome) {
        let index = index_below(m, number, m.hosting.predicates.len())?;
        let predicate = m.hosting.predicates[index].clone();
        let (outcome, goal) = (m.root(outcome), m.root(goal));
        m.hosting.foreign_depth += 1;
        let answer = predicate(m, goal);
        m.hosting.foreign_depth -= 1;
        let outcome = m.unroot(outcome);
        match answer? {
            Answer::Holds(holds) => Ok(holds && m.unify(outcome, atom!("true").into())),
            Answer::Solutions(generator) => {
                m.hosting.generators.push(Some(generator));
                Ok(m.database.unify(outcome, Term::small(m.hosting.generators.len() as i64 - 1)))
            }
        }
    }

    /// (+Generator, -Arguments) Fetches the next solution, and fails if there is none.
    lib Det "$foreign_next" fn next(m, generator, arguments) {
        let index = index_below(m, generator, m.hosting.generators.len())?;
        let Some(mut generator) = m.hosting.generators[index].take() else { return Ok(false) };
        let solution = generator(m);
        m.hosting.generators[index] = Some(generator);
        Ok(solution?.is_some_and(|solution| m.unify(arguments, solution)))
    }

    /// (+Generator) Drops a generator. They end in the reverse order of their starts.
    lib Det "$foreign_close" fn close(m, generator) {
        let index = index_below(m, generator, usize::MAX)?;
        m.hosting.generators.truncate(index);
        Ok(true)
    }
}
