% Directives of format/2 that the program defines. system/format.pl runs them.

:- module(format_predicates, [format_predicate/2, current_format_predicate/2]).

:- meta_predicate format_predicate(+, :), current_format_predicate(?, :).

%! format_predicate(+Character, :Head): Makes ~Character call Head's predicate, with the number before it or default, and then arguments.
format_predicate(Character, Qualified) :-
    (   integer(Character)
    ->  char_code(Letter, Character),
        Code = Character
    ;   Letter = Character,
        char_code(Letter, Code)
    ),
    strip_module(Qualified, Module, Head),
    must_be(callable, Head),
    ( Head = Name/Arity, atom(Name), integer(Arity) -> true ; functor(Head, Name, Arity) ),
    ( Arity > 0 -> true ; domain_error(format_predicate, Head) ),
    (   sub_atom('~nNt|+acdDefgiIkpqrRswW@`*:0123456789', _, 1, _, Letter)
    ->  permission_error(redefine, format_directive, Letter)
    ;   retractall(system:'$format_predicate'(Code, _, _)),
        assertz(system:'$format_predicate'(Code, Module:Name, Arity))
    ).

%! current_format_predicate(?Code, :Head): The directive with the character Code calls the predicate of Head.
current_format_predicate(Code, Qualified) :-
    '$format_predicate'(Code, Module:Name, Arity),
    functor(Head, Name, Arity),
    '$relative_head'(Qualified, Module, Head).
