//! The step count with which the library's loops end on cyclic terms (see `runtime/build/loops.rs`).

use plc_ir::atom;
use plc_ir::countdown::Countdown;

use super::goals::{Builder, IF, OR};
use super::signatures::LOOK_AHEAD;
use super::{Expr, FlatStep, Goal};
use crate::code::Relation;

impl Builder<'_, '_> {
    /// Compiles `( Count >= FlatStep -> Left is Count - FlatStep ; '$look_ahead'(Followed, Count, Left) )`, if
    /// that is what this is. A loop over a list that is known to end counts nothing.
    pub(crate) fn counted_step(&mut self, body: &Expr) -> Option<Goal> {
        let branches = body.args_of(OR)?;
        let (functor, look) = branches[1].callable()?;
        let ([followed, count, left], LOOK_AHEAD) =
            (&look[..], self.flattener.program.atoms().name(functor.name()))
        else {
            return None;
        };
        let arrow = branches[0].args_of(IF)?;
        let [(_, test), (_, subtraction), (mode, terms)] =
            [arrow[0].callable()?, arrow[1].callable()?, followed.callable()?];

        let is_known_to_end = match mode.name() {
            name if name == atom!("*") => Goal::step(FlatStep::AnyIsList, terms.to_vec()),
            name if name == atom!("+") => Goal::step(FlatStep::AllAreLists, terms.to_vec()),
            _ => Goal::fail(),
        };
        let wound_up = self.new_var(u32::MAX);
        let look = vec![
            self.system_call(LOOK_AHEAD, vec![followed.clone(), count.clone(), wound_up.clone()]),
            Goal::step(FlatStep::Evaluate, vec![left.clone(), wound_up]),
        ];
        Some(self.cases([
            // A constant takes no room in a choice point.
            (vec![is_known_to_end], vec![Goal::unify(left.clone(), Expr::Const(Countdown::START.to_term()))]),
            (
                vec![Goal::step(FlatStep::Compare(Relation::AtLeast), test.to_vec())],
                vec![Goal::step(FlatStep::Evaluate, subtraction.to_vec())],
            ),
            (vec![], look),
        ]))
    }
}
