//! Why a predicate runs in the interpreter, for the profiler to say.

use plc_ir::layout::Waking;
use plc_ir::program::{MAX_FACTS, PredId};
use plc_store::Kind;

use crate::machine::Machine;

impl Machine {
    /// The first reason that applies.
    pub(crate) fn why_interpreted(&self, id: PredId) -> &'static str {
        let (predicate, attached) = (self.program.store.predicate(id), self.program.attached);
        let (is_dynamic, has_jit) = (predicate.kind == Kind::Dynamic, self.control.tiers.is_some());
        let reasons = [
            (is_dynamic && !has_jit, "it is dynamic"),
            (
                is_dynamic && predicate.rule_count() == 0,
                "it is a dynamic table of facts, which indexes serve better",
            ),
            (
                predicate.rule_count() == 0 && predicate.clause_count() > MAX_FACTS,
                "it is a large table of facts, which indexes serve better",
            ),
            (self.control.watch.is_on(), "every call is watched, for --debug, the debugger or a limit"),
            (self.flags.need_interpreter(), "a flag is set that native code does not look at"),
            (predicate.takes_context(), "it is module_transparent, and another module calls it"),
            (self.is_sought(predicate.functor), "prolog_frame_attribute/3 looks for its calls"),
            (self.starts_debugger(predicate), "it starts the debugger"),
            (
                self.program.store.native(id).is_some(),
                "it began to run before it was compiled, or ran under a limit on inferences or depth",
            ),
            (is_dynamic, "it is dynamic, and has not stayed unchanged for long enough"),
            (has_jit, "it has had too few calls for its size, or it is too large to compile"),
            (
                attached.is_none(),
                "no native code is made, for --interpret or for a flag that the program may set",
            ),
            (
                self.has_attributes()
                    && attached.is_some_and(|attached| attached.waking != Waking::Everywhere),
                "attributed variables came in, which the native code was not compiled for",
            ),
            (
                attached.is_some_and(|attached| attached.entries.is_empty()),
                "the program may set a flag that native code does not look at",
            ),
            (!predicate.is_sealed, "it was loaded or changed after the program was compiled"),
        ];
        let otherwise = "it is too large to compile, or a goal that the compiler did not see calls it";
        reasons.into_iter().find(|&(applies, _)| applies).map_or(otherwise, |(_, reason)| reason)
    }
}
