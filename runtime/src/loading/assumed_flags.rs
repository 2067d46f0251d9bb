//! Whether a program may set a flag that native code does not look at, and so has to be interpreted.

use std::ops::ControlFlow;

use plc_ir::effects::State;
use plc_ir::program::{MAX_FACTS, PredId, Program};
use plc_ir::{Atom, Term};

use super::footprint::{Footprint, Part};
use crate::core::flags::ASSUMED;
use crate::core::terms::try_for_each_subterm;
use crate::machine::Machine;

impl Machine {
    /// `code` is the footprint of the program's predicates and of its `goals`.
    pub(super) fn may_set_assumed_flag(&mut self, code: &Footprint, goals: &[Term]) -> bool {
        let may_be_data = code.calls_unknown && code.changes.may_have(State::Flag);
        // A way to set it that the goals do not show counts only if the program itself has its name.
        let is_set_unseen = |m: &mut Machine, flag: Atom| {
            let part = Part { name: Some(flag), ..Part::any(State::Flag) };
            let find = |term: Term| {
                if term.as_atom() == Some(flag) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            (code.changes.covers(part) || may_be_data && !code.changes.names(part))
                && (goals.iter().any(|&goal| try_for_each_subterm(goal, find).is_break())
                    || !m.mentioning(&[flag]).is_empty())
        };
        code.needs_interpreter || self.assumed_flags().into_iter().any(|flag| is_set_unseen(self, flag))
    }

    /// The same for a running program, from just the predicates that name such a flag.
    pub(crate) fn may_rule_out_native_code(&mut self) -> bool {
        let setters = self.mentioning(&self.assumed_flags());
        if setters.is_empty() {
            return false;
        }
        self.loader.forget_calls();
        let (_, footprint, _) = self.follow(&setters, &[]);
        self.loader.forget_calls();
        self.may_set_assumed_flag(&footprint, &[])
    }

    fn assumed_flags(&self) -> Vec<Atom> {
        ASSUMED.iter().filter_map(|(flag, _)| self.program.atoms.lookup(flag)).collect()
    }

    /// Tables of facts are data, of which there may be very much.
    fn mentioning(&mut self, names: &[Atom]) -> Vec<PredId> {
        let store = &self.program.store;
        let is_code = |&id: &PredId| {
            let predicate = store.predicate(id);
            self.is_own(id)
                && (predicate.rule_count() > 0
                    || predicate.is_fixed() && predicate.clause_count() <= MAX_FACTS)
        };
        let mut code: Vec<PredId> = store.predicate_ids().filter(is_code).collect();
        code.retain(|&id| self.any_name(id, &mut |name| names.contains(&name)));
        code
    }
}
