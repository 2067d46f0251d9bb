% The arguments of format/2 are module-sensitive, so a lone pair loses its left side and one in a list does not.

:- meta_predicate say(+, :).

say(Format, Arguments) :- format(Format, Arguments).

main :-
    format("~w~n", [localhost:80]), format("~w~n", localhost:80), format("~w~n", a:b:c), format("~w~n", 1:2),
    say("~w~n", alone), say("~w~n", [user:a]).
