//! Calls of built-in and library predicates that random programs make.

use super::values::Kind::{self, Any, Integer, List};

/// The text, the kinds of its inputs, and those of its outputs, which come later in the text. Each
/// `$` is the same new variable name.
type Call = (&'static str, &'static [Kind], &'static [Kind]);

pub(crate) const CALLS: &[Call] = &[
    ("show(#)", &[Any], &[]),
    ("between(1, 3, #)", &[], &[Integer]),
    ("$ is # mod 4, between(1, $, #)", &[Integer], &[Integer]),
    ("member(#, [a, 1, f(_)])", &[], &[Any]),
    ("$ = #, is_list($), member(#, $)", &[List], &[Integer]),
    ("$ = #, is_list($), length($, #)", &[List], &[Integer]),
    ("$ = #, is_list($), reverse($, #)", &[List], &[List]),
    ("$ = #, is_list($), select(#, $, #)", &[List], &[Integer, List]),
    ("$ = #, is_list($), append(#, #, $)", &[List], &[List, List]),
    ("$ = #, is_list($), foldl([$x, $a, $b]>>($b is $a + $x), $, 0, #)", &[List], &[Integer]),
    ("$ = #, is_list($), include(<(1), $, #)", &[List], &[List]),
    ("$ = #, ground($), is_list($), sort($, #)", &[List], &[List]),
    ("memberchk(#, [1, 2, f(#)|_])", &[Any, Any], &[]),
    ("[#, #] = [#|#]", &[Integer, Integer], &[Integer, List]),
    ("append([#, #], #, #)", &[Integer, Integer, List], &[List]),
    ("functor(#, _, #)", &[Any], &[Integer]),
    ("functor(#, g, 2)", &[], &[Any]),
    ("arg(1, g(#, #), #)", &[Any, Any], &[Any]),
    ("$ is # mod 4, arg($, g(#, #), #)", &[Integer, Any, Any], &[Any]),
    ("f(#, #) =.. [_|#]", &[Integer, Integer], &[List]),
    ("copy_term(#, #)", &[Any], &[Any]),
    ("term_variables(#, #)", &[Any], &[List]),
    ("msort([#, 2, a], #)", &[Any], &[List]),
    ("compare($, #, 2), # = $", &[Any], &[Any]),
    ("succ(#, #)", &[Integer], &[Integer]),
    ("atom_length(#, #)", &[Integer], &[Integer]),
    ("b_setval(global, #), b_getval(global, #)", &[Any], &[Any]),
    ("assertz(note(#))", &[Any], &[]),
    ("(note(#) ; true)", &[], &[Any]),
];
