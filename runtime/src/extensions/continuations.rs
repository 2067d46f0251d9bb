//! Delimited continuations.

use crate::execution::builtin::builtins;

pub(super) fn set_up(_: &mut crate::machine::Machine) {}

builtins! {
    /// (:Goal, ?Ball, -Continuation) As reset/3.
    lib Reentrant "$reset" [Suspends] fn reset(m, goal, ball, continuation) {
        m.reset(goal, ball, continuation).map(|()| true)
    }

    /// (+Ball) Returns from the nearest reset/3 whose ball unifies with Ball, which gets the goals that were still to run.
    ext Reentrant "shift" fn shift(m, ball) {
        m.shift(ball)
    }

    /// (+Ball) The same as shift/1, whose continuation can always be copied.
    ext Reentrant "shift_for_copy" fn shift_for_copy(m, ball) {
        m.shift(ball)
    }

    /// (+Parts) Runs the goals that shift/1 has captured. reset/3 gives them as a goal of this predicate.
    ext Reentrant "call_continuation" fn call_continuation(m, parts) {
        m.call_continuation(parts).map(|()| true)
    }
}
