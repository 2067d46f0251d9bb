:- module(forth_interface, [forth/1, builtin/1, forth_predicate/2, forth_top_level/0]).

% The Forth back end gives these their meaning. The compiler refuses them on any other target, so
% these clauses are reached only by a goal that is built at run time.

%! forth(+Text): On the Forth target, runs Text as Forth; as a directive, Text may define words.
forth(_) :- needs_forth(forth/1).

%! builtin(+Word): On the Forth target, runs Word, which can read the head of the clause and fail.
builtin(_) :- needs_forth(builtin/1).

%! forth_predicate(+Word, +Head): A directive: Head, whose arguments are + or -, calls the Forth word Word.
forth_predicate(_, _) :- needs_forth(forth_predicate/2).

%! forth_top_level: A directive: the Forth file gets the word PROLOG, which starts a top level.
forth_top_level :- needs_forth(forth_top_level/0).

needs_forth(Indicator) :-
    '$at_run_time',
    throw(error(existence_error(procedure, Indicator), context(Indicator, 'it needs --emit forth'))).
