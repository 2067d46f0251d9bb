:- multifile reach/1.
:- table reach/1.
reach(1).
main :-
    open_string(":- multifile reach/1. reach(2).", Stream),
    load_files(more, [stream(Stream)]),
    setof(X, reach(X), Xs),
    print(Xs), nl.
