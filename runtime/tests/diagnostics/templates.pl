wrong(X) :-
    format("~w~n", [X]),
    format("~w and ~w~n", [X]),
    format(atom(_), 'none', [X]),
    format("~w", [X, X|_]),
    format("~a~z", [X]),
    format("50~"),
    forall(X, debug(topic, "~d items", many)),
    format("~*c", [two, 0'x]),
    format("~a", [f(X)]).

right(X, Template, Arguments) -->
    { format("~~ ~`-t~20| ~*c ~W ~:d ~2f~n", [3, 0'x, X, [], 1 + X, pi]),
      format("~w", X), format("~w", f(X)), format("~s", ["text"]), format("~w", localhost:80),
      format(Template, [X]), format("~w ~w", Arguments), format("~w ~w", [X|Arguments])
    }.
