% Calling grammar rules.

:- meta_predicate phrase(//, ?), phrase(//, ?, ?), call_dcg(//, ?, ?).

%! phrase(:Body, ?List): The grammar body Body describes List.
phrase(Body, List) :-
    '$phrase_list'(List),
    call_dcg(Body, List, []).

%! phrase(:Body, ?List, ?Rest): The grammar body Body describes the part of List before Rest.
phrase(Body, List, Rest) :-
    '$phrase_list'(List),
    '$phrase_list'(Rest),
    call_dcg(Body, List, Rest).

%! call_dcg(:Body, ?State0, ?State): As phrase/3, for states that need not be lists.
call_dcg(Body, State0, State) :-
    (   '$non_terminal'(Body)
    ->  call(Body, State0, State)
    ;   '$dcg_body'(Body, State0, State, Goal),
        call(Goal)
    ).

'$phrase_list'(List) :-
    (   var(List)
    ->  true
    ;   List == []
    ->  true
    ;   List = [_|_]
    ->  true
    ;   throw(error(type_error(list, List), _))
    ).

% A body that needs no translation.
'$non_terminal'(Body) :-
    callable(Body),
    (   Body = _:Plain
    ->  callable(Plain),
        \+ '$grammar_construct'(Plain)
    ;   \+ '$grammar_construct'(Body)
    ).

'$grammar_construct'([]).
'$grammar_construct'([_|_]).
'$grammar_construct'((_, _)).
'$grammar_construct'((_ ; _)).
'$grammar_construct'((_ | _)).
'$grammar_construct'((_ -> _)).
'$grammar_construct'((_ *-> _)).
'$grammar_construct'(\+ _).
'$grammar_construct'({}).
'$grammar_construct'({_}).
'$grammar_construct'(!).
'$grammar_construct'(_:_).
