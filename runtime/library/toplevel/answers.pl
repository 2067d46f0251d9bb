:- module('$answers', ['$answer_query'/1, '$perform'/1, '$interrupted'/1, '$name_variables'/3]).

% The top level: one query, its answers, and what can go wrong on the way.

% Fails if the query could not be read or raised an error.
'$answer_query'(Prompt) :-
    reporting(read_and_answer(Prompt)).

% A query that the host asks, and whose answer is not shown.
'$perform'(Goal) :-
    reporting(( b_setval('$query', Goal-[]), ignore(user:Goal) )).

reporting(Goal) :-
    catch(Goal, Ball, '$caught_trace'(Trace)),
    '$keep_calls'(false),
    (   var(Ball)
    ->  true
    ;   b_setval('$backtrace', Ball-Trace),
        report(Ball),
        fail
    ).

read_and_answer(Prompt) :-
    '$debug_prefix'(Prefix),
    '$current_typein_module'(Module),
    ( Module == user -> atom_concat(Prefix, Prompt, Shown) ; format(atom(Shown), "~w~q: ~w", [Prefix, Module, Prompt]) ),
    '$read_query'(Shown, Module, Query, Names),
    (   Query == end_of_file
    ->  halt
    ;   nonvar(Query), ( Query = (?- Goal) ; Query = (:- Goal) )
    ->  answer(Goal, Names)
    ;   answer(Query, Names)
    ).

answer(Query, Names) :-
    '$recall_answers'(Query, Names, Goal, AllNames),
    run(Goal, AllNames).

run(Goal, Names) :-
    catch(\+ \+ answers(Goal, Names), '$rerun', run(Goal, Names)).

answers(Goal, Names) :-
    b_setval('$query', Goal-Names),
    '$current_typein_module'(Module),
    '$expand_goal_functions'(Module, Goal, Plain),
    (   '$choice_level'(Before),
        '$keep_calls'(true),
        '$debug_query'(Module:Plain),
        '$choice_level'(After),
        '$remember_answer'(Names),
        write_answer(Names, brief),
        ( Before == After -> true ; is_enough(Names) )
    ->  format(user_output, ".~n~n", [])
    ;   format(user_output, "~Nfalse.~n~n", [])
    ).

% Fails if another answer is wanted.
is_enough(Names) :-
    format(user_output, " ", []),
    '$read_key'('', ';nrwph?', Key),
    (   memberchk(Key, [;, ' ', n, r, '\t'])
    ->  format(user_output, ";~n", []),
        fail
    ;   memberchk(Key-Length, [w-full, p-brief])
    ->  write_answer(Names, Length),
        is_enough(Names)
    ;   memberchk(Key, [h, ?])
    ->  format(user_output, "~N; or space: next answer   w: write in full   p: abbreviate   enter: stop~n", []),
        is_enough(Names)
    ;   true
    ).

% Answers

write_answer(Names, Length) :-
    format(user_output, "~N", []),
    undefined_goals(Undefined),
    \+ \+ ( '$collected_residue'(Collected),
            copy_term(Names-Collected, Copy-Stored, Held),
            append([Held, Stored, Undefined], Constraints),
            write_lines(Copy, Constraints, Length)
          ).

% Shows the clauses that leave the answer undefined, if it is.
undefined_goals(Goals) :-
    (   '$table_delays'([])
    ->  Goals = []
    ;   wfs:current_residue(Goals, Clauses),
        ( Clauses == [] -> true ; format(user_output, "% WFS residual program~n", []) ),
        forall(member(Clause, Clauses), portray_clause(user_output, Clause, [indent(4)]))
    ).

write_lines(Names, Constraints, Length) :-
    bindings(Names, [], Named, Bindings),
    append(Bindings, Constraints, Lines),
    '$name_variables'(Lines, Named, AllNames),
    write_options(Length, Options),
    (   Lines == []
    ->  format(user_output, "true", [])
    ;   foldl(write_line([variable_names(AllNames)|Options]), Lines, '', _)
    ).

% An unbound variable goes by the first of its names, and is shown only if it has another.
bindings([], Named, Named, []).
bindings([Name = Value|Names], Named0, Named, Bindings) :-
    (   nonvar(Value)
    ->  ( sub_atom(Name, 0, _, _, '_') -> Bindings = Rest ; Bindings = ['$binding'(Name, Value)|Rest] ),
        Named1 = Named0
    ;   member(First = Variable, Named0), Variable == Value
    ->  Bindings = ['$alias'(First, Name)|Rest],
        Named1 = Named0
    ;   Bindings = Rest,
        Named1 = [Name = Value|Named0]
    ),
    bindings(Names, Named1, Named, Rest).

write_options(full, [quoted(true), spacing(next_argument)]).
write_options(brief, Options) :-
    (   current_prolog_flag(answer_write_options, Options)
    ->  true
    ;   write_options(full, Full),
        Options = [portray(true), max_depth(10)|Full]
    ).

write_line(Options, Line, Separator, ',\n') :-
    write(user_output, Separator),
    (   Line = '$binding'(Name, Value)
    ->  format(user_output, "~w = ", [Name]),
        write_term(user_output, Value, [priority(699)|Options])
    ;   Line = '$alias'(First, Second)
    ->  format(user_output, "~w = ~w", [First, Second])
    ;   ( ( Line = user:Goal ; Line = clpfd:Goal ) -> true ; Goal = Line ),
        write_term(user_output, Goal, [priority(999)|Options])
    ).

% Adds names for the other variables of Term: _ for those that occur once, and _A, _B and so on.
'$name_variables'(Term, Named, AllNames) :-
    term_variables(Named, Known),
    term_variables(Known-Term, Variables),
    append(Known, Others, Variables),
    ( acyclic_term(Term) -> term_singletons(Known-Known-Term, Singletons) ; Singletons = [] ),
    other_names(Others, Singletons, 0, Named, OtherNames),
    append(Named, OtherNames, AllNames).

other_names([], _, _, _, []).
other_names([Variable|Variables], Singletons, Number, Named, Names) :-
    (   Singletons = [Single|Later], Single == Variable
    ->  Names = ['_' = Variable|Rest],
        other_names(Variables, Later, Number, Named, Rest)
    ;   format(atom(Name), "_~p", ['$VAR'(Number)]),
        Next is Number + 1,
        (   memberchk(Name = _, Named)
        ->  other_names([Variable|Variables], Singletons, Next, Named, Names)
        ;   Names = [Name = Variable|Rest],
            other_names(Variables, Singletons, Next, Named, Rest)
        )
    ).

% Errors and interrupts

report('$aborted') :-
    !,
    format(user_output, "~N", []),
    format(user_error, "% Execution aborted~n", []).
report(Ball) :-
    format(user_output, "~N", []),
    print_message(error, unhandled_exception(Ball)),
    (   Ball = error(existence_error(procedure, Indicator), _),
        catch(suggestion(Indicator, Text), error(_, _), fail)
    ->  format(user_error, "  help: ~w~n", [Text])
    ;   true
    ).

% A poll calls this after an interrupt. Code is native or interpreted.
'$interrupted'(Code) :-
    (   nb_current('$query', _-_)
    ->  '$read_key'('Interrupted: (c)ontinue, (d)ebug, (r)erun in the debugger, (a)bort or (e)xit? ', cdrae, Key),
        nl(user_output),
        on_interrupt(Key, Code)
    ;   abort
    ).

on_interrupt(c, _) :- !.
on_interrupt(d, Code) :-
    !,
    (   Code == native
    ->  format(user_error, "% Native code goes on untraced. To trace it, interrupt again and choose r.~n", [])
    ;   true
    ),
    trace.
on_interrupt(r, _) :- !, trace, throw('$rerun').
on_interrupt(e, _) :- !, halt(1).
on_interrupt(Key, _) :- memberchk(Key, [a, end_of_file]), !, abort.
on_interrupt(_, Code) :- '$interrupted'(Code).

suggestion(Indicator, Text) :- '$suggestion'(Indicator, Text).
