//! The primitives of `library(prolog_wrap)`.

use plc_ir::atom;
use plc_store::{Kind, Wrapping};

use crate::execution::builtin::builtins;
use crate::machine::Machine;

pub(super) fn set_up(_: &mut Machine) {}

builtins! {
    /// (:Indicator, +Boolean) Says whether the calls of a predicate go to '$wrapped_call'/1.
    lib Det "$set_wrapped" [Redefines] fn set_wrapped(m, indicator, is_wrapped) {
        let (module, functor) = m.want_indicator(atom!("user"), indicator)?;
        let id = m.resolve(module, functor);
        let predicate = m.program.store.predicate(id);
        let cause = match predicate.wrapping {
            _ if predicate.is_library || matches!(predicate.kind, Kind::Builtin(_)) => "it is one of plc's own",
            _ if !predicate.is_defined() => "it is not defined",
            _ if predicate.takes_context() => "it is module_transparent",
            Wrapping::Tabled | Wrapping::Incremental => "it is tabled or incremental",
            Wrapping::None | Wrapping::ByProgram => {
                let wrapping = if m.boolean_of(is_wrapped) == Some(true) { Wrapping::ByProgram } else { Wrapping::None };
                m.unseal(id)?;
                m.program.store.wrap(id, wrapping);
                return Ok(true);
            }
        };
        let error = m.predicate_error("wrap", "procedure", id);
        Err(m.explained(error, cause))
    }

    /// (:Goal) Runs the clauses of Goal, although its predicate has wrappers.
    lib Reentrant "$call_clauses" fn call_clauses(m, goal) {
        m.call_unwrapped(goal).map(|()| true)
    }
}
