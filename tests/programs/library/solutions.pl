:- include('cases.inc').

sale(ann, tea, 3).
sale(bob, tea, 5).
sale(ann, jam, 5).
sale(cyd, jam, 1).

case(R) :-
    member(Spec, [count, sum(N), max(N), min(N * 2), max(N, Who), min(N, Who), bag(Who), set(Who),
                  r(count, max(N))]),
    aggregate_all(Spec, sale(Who, _, N), R).
case(Who-S) :- aggregate(sum(N), What^sale(Who, What, N), S).
case(C) :- aggregate_all(count, Who, sale(Who, _, _), C).
case(C-S-T) :- aggregate_all(count, fail, C), aggregate_all(sum(_), fail, S), holds(aggregate_all(max(_), fail, _), T).
case(S) :- aggregate_all(sum(X), member(X, [0.5, 10000000000000000000000, 1]), S).
case(M) :- member(Spec, [max(X), min(X)]), aggregate_all(Spec, member(X, [1, 1.0, 1]), M).
case(E) :- raises(aggregate_all(odd, true, _), E).
case(L) :- once(foreach(between(1, 3, X), member(X, L))).
case(X) :- limit(2, offset(3, between(1, inf, X))).
case(N-X) :- call_nth(member(X, [a,b]), N).
case(Who) :- distinct(Who, sale(Who, _, _)).
case(N-Who) :- order_by([desc(N), asc(Who)], sale(Who, _, N)).
case(What-Bag) :- group_by(What, Who, sale(Who, What, _), Bag).
case(C) :- leaves_choice(limit(1, member(_, [a,b])), C).
case(in_range(T)) :-
    holds(forall(between(1, 20, _),
                 (   random_between(2, 4, N), between(2, 4, N), random(F), F > 0, F < 1,
                     random_member(M, [a,b]), memberchk(M, [a,b]),
                     random_permutation([1,2,3], P), msort(P, [1,2,3]),
                     randseq(4, 5, S), sort(S, [Low,_,_,High]), Low >= 1, High =< 5
                 )), T).
case([A,B,C]) :- gensym(n, A), gensym(n, B), reset_gensym(n), gensym(n, C).
