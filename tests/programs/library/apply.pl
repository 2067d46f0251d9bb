:- include('cases.inc').

small(X) :- X < 3.
add(X, Y, Z) :- Z is X + Y.
by_length(Order, A, B) :- atom_length(A, M), atom_length(B, N), compare(Order, M, N).

case(L) :- maplist(succ, L, [1,2,3]).
case(L) :- maplist(member, L, [[a,b],[c,d]]).
case(L) :- maplist(add, [1,2], [10,20], L).
case(L) :- maplist([A,B,C,A-B-C]>>true, [1], [2], [3], L).
case(I-E-Y-N) :- include(small, [1,5,2], I), exclude(small, [1,5,2], E), partition(small, [4,1], Y, N).
case(L-E-G) :- partition([X,O]>>compare(O, X, 2), [3,2,1,2], L, E, G).
case(L) :- convlist([X,Y]>>(integer(X), Y is X * X), [2,a,3], L).
case(S-L) :- foldl(add, [1,2,3], 0, S), scanl(add, [1,2,3], 0, L).
case(S) :- foldl([X,Y,A,B]>>(B is A + X * Y), [1,2], [3,4], 0, S).
case(L) :- N = 10, maplist({N}/[X,Y]>>(Y is X + N), [1,2], L).
case(S) :- maplist({S}/[X]>>(X = S), [a,a]).
case(Z) :- Lambda = ([X]>>add(X)), call(Lambda, 1, 2, Z).
case(Free) :- Lambda = ([X]>>(X = Free)), call(Lambda, 1), call(Lambda, 2).
case(L) :- setof(X, {X}/member(X-_, [b-1,a-2]), L).
case(T) :- member(G, [[_]>>true, a>>true, f(x)]), holds(is_lambda(G), T).
case(G) :- lambda_calls([X]>>foo(X), [a,b], G).
case(E) :- member(L, [a>>true, _/[]>>true]), raises(L, E).
case(L) :- predsort(by_length, [ccc,a,bb,dd,eeee], L).
case(L) :- predsort([O,A,B]>>compare(O, B, A), [2,3,1,3], L).
