% What each predicate of library(clpfd) concludes, and what it rejects.

:- use_module(library(clpfd)).

main :- forall(case(Shown, Goal), show(Shown, Goal)).

show(Shown, Goal) :-
    catch(findall(Text, ( Goal, described(Shown, Text) ), Texts), error(Formal, _), described(Formal, Texts)),
    print(Texts), nl.

% A variable is shown as its domain.
described(Term, Text) :-
    (   var(Term)
    ->  fd_dom(Term, Text)
    ;   compound(Term)
    ->  Term =.. [Name|Arguments],
        maplist(described, Arguments, Texts),
        Text =.. [Name|Texts]
    ;   Text = Term
    ).

factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).

halved(X, Y) :- Y #= 12 // X.

% Domains and reflection
case(X, X #> 3).
case(X, ( X in 1..5 \/ 9 \/ 7..8 \/ 200..sup, X #\= 3, X #\= 300 )).
case(X, X in 3..1).
case([I, S, N], ( X in -5..100, X #\= 7, fd_inf(X, I), fd_sup(X, S), fd_size(X, N) )).
case([I, S, N, D], ( fd_inf(_, I), fd_sup(_, S), fd_size(_, N), fd_dom(3, D) )).
case(D, ( X #\= _, fd_var(X), \+ fd_var(_), \+ fd_var(1), fd_degree(X, D) )).
% Arithmetic
case(X, 3 #= X + 2).
case(X, X * X #= 144).
case(X-Y, ( X in 1..3 \/ 7, Y #= X + 2 )).
case(X-Y, ( [X, Y] ins 0..sup, X + Y #= 30, 4 * X + 2 * Y #= 74 )).
case(X, 2 ^ X #= 1024).
case(X, X ^ 3 #= -27).
case(X, abs(X) #= 4).
case(Y, Y #= _ mod 3).
case([A, B, C, D], ( A #= -7 // 2, B #= -7 div 2, C #= -7 mod 2, D #= -7 rem 2 )).
case(X, X #= 2 ^ -1).
case(Y, ( member(X, [0, 5]), halved(X, Y) )).
case(done, ( X #> Y, Y #> X, X #> 0 )).
% Large integers
case(F, factorial(30, F)).
case(N, factorial(N, 120)).
case(X, ( X #= Y * Y + 1, Y = 100000000000000000000 )).
case(X, 3 * X #= 3 ^ 80).
case(X, ( X #\= Y, X #= 2 ^ 70, Y #= 2 ^ 70 )).
case(X, ( X #> 2 ^ 70, member(X, [5, 1180591620717411303424, 1180591620717411303425]) )).
% Reification
case(B, ( X #= Y #<==> B, X in 0..3, Y in 4..5 )).
case(B, ( X #= Y #<==> B, X = Y )).
case(X, #\ X in 1..3).
case(B, _ #= 1 // 0 #<==> B).
case(X-Y, ( [X, Y] ins 0..9, X #> 5 #==> Y #= 0, Y #> 0 )).
case(X, ( X in 0..4, X #< 1 #\/ X #> 3, indomain(X) )).
% Unification and coroutines
case(X, ( X in 1..5, Y in 4..9, X = Y )).
case(X, ( X #\= Y, X = Y )).
case([X, Y], ( X #< Y, [X, Y] = [2, 1] )).
case(X, ( X in 1..3, dif(X, 2), label([X]) )).
case(Y, ( freeze(X, Y = woken), X in 1..2, X #> 1 )).
case(Y, ( freeze(Z, Y = woken), X in 1..2, X = Z, Z #> 1 )).
case(Z, ( when(ground(X-Y), Z is X * Y), X + Y #= 5, X = 2 )).
case(X, ( X in 1..9, catch(( X #> 5, throw(out) ), out, true) )).
case(X-Y, ( X in 1..9, copy_term(X, Y), Y #> 5 )).
case(R, ( X in 1..3, ( X = 4 -> R = yes ; R = no ) )).
% Global constraints
case(Z, ( [X, Y] ins 1..2, Z in 1..3, all_distinct([X, Y, Z]) )).
case(Z, ( [X, Y] ins 1..2, Z in 1..3, all_different([X, Y, Z]) )).
case(I-V, ( element(I, [10, 20, 50], V), V #> 10 )).
case(Y, ( tuples_in([[X, Y]], [[1, 2], [1, 5], [4, 0], [4, 3]]), X = 4 )).
case(Vs, ( Vs = [_, _, _], global_cardinality(Vs, [1-2, 3-_]), label(Vs) )).
case(Vs-C, ( Vs = [_, _], global_cardinality(Vs, [1-1, 2-1], [cost(C, [[1, 5], [3, 9]])]), label(Vs) )).
case(Vs, ( length(Vs, 4), circuit(Vs), label(Vs) )).
case(Ss, ( Ss = [A, B, C], Ss ins 0..10,
           cumulative([task(A, 3, _, 1, _), task(B, 2, _, 1, _), task(C, 2, _, 1, _)], [limit(2)]), once(label(Ss)) )).
case(Ss, ( Ss = [_, _], Ss ins 0..2, serialized(Ss, [2, 1]), label(Ss) )).
case(X, ( X in 0..4, disjoint2([r(X, 2, 0, 2), r(2, 1, 1, 1)]), label([X]) )).
case(Vs, ( length(Vs, 3), automaton(Vs, [source(a), sink(b)], [arc(a, 0, a), arc(a, 1, b), arc(b, 1, b)]), label(Vs) )).
case(Vs, ( Vs = [_, _, _], Vs ins 1..4, chain(Vs, #<) )).
case(Vs, ( Vs = [_, _], Vs ins 0..2, lex_chain([[1, 1], Vs, [2, 0]]), label(Vs) )).
case(Vs, ( Vs = [_, _, _], Vs ins 0..sup, sum(Vs, #=, 7) )).
case(Vs, ( Vs = [_, _], Vs ins 0..9, scalar_product([3, 5], Vs, #=, 30), label(Vs) )).
case(O, ( zcompare(O, X, 3), X #> 5 )).
case(X, ( zcompare(O, X, 3), O = (<) )).
case(T, transpose([[1, 2, 3], [4, 5, 6]], T)).
case(T, transpose([[1], [2, 3]], T)).
% Labeling
case(X-Y, ( member(Options, [[ff], [min], [max, down], [ff, bisect, down], [enum, min]]),
            X in 0..2, Y in 1..2, labeling(Options, [X, Y]) )).
case(X-Y, ( [X, Y] ins 0..2, labeling([max(X + Y)], [X, Y]) )).
case(X-Y, ( [X, Y] ins 0..2, X #\= Y, labeling([min(abs(X - Y)), max(Y)], [X, Y]) )).
% Errors
case(_, _ #= a).
case(_, _ #= 1.0).
case(_, _ in a).
case(_, _ in 1.._).
case(_, a in 1..2).
case(_, ( X in 1..2, X = a )).
case(_, ( X #> 0, label([X]) )).
case(_, label([a])).
case(_, labeling([foo], [])).
case(_, labeling([ff, ff], [])).
case(_, labeling([ff, min], [])).
case(_, ( X in 1..3, labeling([min(_)], [X]) )).
case(_, _ #<==> 2).
case(_, sum([_], foo, 1)).
case(_, chain([_, _], #\=)).
case(_, all_different([a])).
case(_, all_different(_)).
