//! The control constructs as predicates. Clauses have them inline; the run loop does the rest.

use super::Builtin;
use crate::program::builtin_table::{CallStyle, BuiltinSpec};

const fn construct(name: &'static str, arity: usize, help: &'static str) -> Builtin {
    let (origin, style) = (module_path!(), CallStyle::Control);
    let spec = BuiltinSpec { name, arity, origin, help, is_iso: true, is_internal: false, effects: &[], style };
    Builtin { spec, entry: None }
}

const fn call_with(extra: usize, help: &'static str) -> Builtin {
    construct("call", 1 + extra, help)
}

pub(crate) const BUILTINS: &[Builtin] = &[
    construct("true", 0, "() Succeeds."),
    construct("fail", 0, "() Fails."),
    construct("!", 0, "() Commits to the choices made since its predicate was called."),
    construct(",", 2, "(:First, :Second) Proves First and then Second."),
    construct(";", 2, "(:Either, :Or) Proves Either, and on backtracking Or."),
    construct("->", 2, "(:If, :Then) Proves Then for the first solution of If."),
    construct("*->", 2, "(:If, :Then) Proves Then for every solution of If."),
    construct("\\+", 1, "(:Goal) Goal has no solution."),
    construct(":", 2, "(+Module, +Goal) Proves Goal in Module."),
    call_with(0, "(:Goal) Proves Goal, keeping its cuts inside it."),
    call_with(1, "(:Closure, ?A) Calls Closure with one more argument."),
    call_with(2, "(:Closure, ?A, ?B) Calls Closure with two more arguments."),
    call_with(3, "(:Closure, ?A, ?B, ?C) Calls Closure with three more arguments."),
    call_with(4, "(:Closure, ?A, ?B, ?C, ?D) Calls Closure with four more arguments."),
    call_with(5, "(:Closure, ?A, ?B, ?C, ?D, ?E) Calls Closure with five more arguments."),
    call_with(6, "(:Closure, ?A, ?B, ?C, ?D, ?E, ?F) Calls Closure with six more arguments."),
    call_with(7, "(:Closure, ?A, ?B, ?C, ?D, ?E, ?F, ?G) Calls Closure with seven more arguments."),
    call_with(8, "(:Closure, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H) Calls Closure with eight more arguments."),
    call_with(9, "(:Closure, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H, ?I) Calls Closure with nine more arguments."),
    call_with(10, "(:Closure, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H, ?I, ?J) Calls Closure with ten more arguments."),
];
