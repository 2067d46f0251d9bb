% A lone argument of format/2 keeps a left side that names no module.

main :- format("~w~n", localhost:80), format("~w~n", [user:a]), format("~w~n", user:b), format("~w~n", 1.5).
