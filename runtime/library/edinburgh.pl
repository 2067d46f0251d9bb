:- module(edinburgh, [unknown/2, fileerrors/2]).

% Settings of DEC-10 Prolog.

:- declarations([unknown/2]).

%! unknown(-Old, +New): A call of an unknown procedure did as Old says, and now does as New says: trace raises an error, and fail fails.
unknown(Old, New) :-
    current_prolog_flag(unknown, Action),
    ( Action == error -> Old = trace ; Old = Action ),
    ( New == trace -> set_prolog_flag(unknown, error) ; set_prolog_flag(unknown, New) ).

%! fileerrors(-Old, +New): Old is true, since a file that cannot be opened always raises an error. New must be true too.
fileerrors(true, New) :-
    must_be(boolean, New),
    ( New == true -> true ; permission_error(modify, flag, fileerrors) ).
