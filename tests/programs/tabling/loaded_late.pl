% The first table arrives after code has been compiled that expects none.

main :-
    open_string(":- table p/0, q/0, n/1.
                 p :- tnot(q).
                 q :- tnot(p).
                 n(0).
                 n(N) :- n(M), M < 3, N is M + 1.
                 show :- call_delays(q, Delays), setof(N, n(N), Numbers), print(Delays-Numbers), nl.
                 :- initialization(show).", Stream),
    load_files(late, [stream(Stream)]).
