% The top level that the Forth word PROLOG starts.

% Goals typed at the top level can call these, as well as all of this library.
'$top_level_offers'([append, member, memberchk, reverse, nth0, nth1, last, select, permutation,
                     sum_list, numlist, maplist, not, once, ignore, forall, repeat, false]).

'$top_level' :-
    set_prolog_flag(double_quotes, codes),
    repeat,
    ( '$tracing' -> '$trace_depth'(_, 1) ; true ),
    '$fresh_line',
    '$put'('?- '),
    '$attempt'('$query'),
    fail.

'$fresh_line' :- ( '$column'(0) -> true ; nl ).

'$attempt'(Goal) :- catch(Goal, Ball, '$complain'(Ball)).

'$complain'(Ball) :-
    '$fresh_line',
    ( Ball = error(Formal, _) -> '$put'('error: '), writeq(Formal) ; '$put'('uncaught: '), writeq(Ball) ),
    nl.

'$query' :-
    '$read'(Goal, Names),
    '$skip_blank_rest',
    (   Goal == end_of_file
    ->  nl, halt
    ;   '$call'(user, Goal), '$accepted'(Names)
    ->  '$fresh_line', '$put'(yes), nl
    ;   '$fresh_line', '$put'(no), nl
    ).

'$skip_blank_rest' :-
    (   \+ '$line_is_read', peek_code(Code), '$class'(Code, blank)
    ->  get_code(_), '$skip_blank_rest'
    ;   true
    ).

% Fails if the user asks for another answer. A line with anything else on it is the next query.
'$accepted'(Names) :-
    '$shown'(Names, Shown),
    (   Shown == []
    ->  true
    ;   '$fresh_line',
        \+ \+ ( '$name_unbound'(Names), '$name_fresh'(Shown), '$show_bindings'(Shown) ),
        '$put'(' '),
        peek_code(_),
        '$skip_blank_rest',
        ( \+ '$line_is_read', peek_code(0';) -> skip(10), fail ; true )
    ).

'$shown'([], []).
'$shown'([Name=Value|Names], Shown) :-
    (   ( '$codes'(Name, [0'_|_]) ; var(Value), \+ ( member(_=Later, Names), Later == Value ) )
    ->  Shown = Rest
    ;   Shown = [Name=Value|Rest]
    ),
    '$shown'(Names, Rest).

'$name_unbound'([]).
'$name_unbound'([Name=Value|Names]) :-
    '$name_unbound'(Names),
    ( var(Value) -> Value = '$VAR'(Name) ; true ).

'$show_bindings'([Name=Value|Bindings]) :-
    '$put'(Name), '$put'(' = '),
    '$write'(Value, 699, style(true, false, true, false)),
    ( Bindings == [] -> true ; '$put'(',\n'), '$show_bindings'(Bindings) ).

% Adding clauses

user :-
    repeat,
    '$attempt'(( read(Term), ( Term == stop -> true ; Term == end_of_file -> true ; '$add'(Term), fail ) )),
    ( Term == stop ; Term == end_of_file ),
    !.

consult(First, Last) :-
    with_output_to(atom(Text), forall(between(First, Last, Screen), '$put_screen'(Screen))),
    '$reading'(Text, user).

'$add'(Term) :-
    (   nonvar(Term), ( Term = (:- Goal) ; Term = (?- Goal) )
    ->  ( call(Goal) -> true ; '$fresh_line', '$put'('warning: a directive failed\n') )
    ;   assertz(Term)
    ).
