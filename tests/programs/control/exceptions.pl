% Which catch/3 is active, as goals exit, are retried and are cut.

n(1). n(2). n(3).

is_det(Goal, Det) :- call_cleanup(Goal, Done = true), ( Done == true -> Det = det ; Det = nondet ), !.

case(1, R) :- catch(throw(a), R, true).
case(2, R) :- catch(catch(throw(a), b, R = inner), a, R = outer).
case(3, R) :- catch(( X = bound, throw(f(X)) ), f(Y), true), ( var(X) -> R = undone-Y ; R = kept ).
case(4, R) :- catch(( catch(n(_), _, R = inner), throw(late) ), late, R = outer).
case(5, R) :- catch(( n(R), ( R =:= 3 -> throw(third) ; true ) ), third, R = caught).
case(6, R) :- catch(( n(X), once(catch(n(_), _, R = stale)), X > 1, throw(X) ), R, true).
case(7, R) :- catch(catch(throw(a), a, throw(b)), R, true).
case(8, R) :- catch(throw(a), a, n(R)).
case(9, R) :- catch(!, _, true), n(R).
case(10, R) :- catch(fail, _, true) ; R = failed.
case(11, R) :- catch(throw(_), error(R, _), true).
case(12, R) :- is_det(catch(true, _, true), R) ; is_det(catch(n(_), _, true), R) ; is_det(catch(throw(a), _, true), R).
case(13, R) :- catch(findall(X, ( n(X), X > 1, throw(X) ), _), R, true).
case(14, R) :- catch(catch(throw(f(X, X)), f(1, 2), true), f(A, B), true), ( A == B, var(A) -> R = shared ; R = A-B ).
case(15, R) :- catch(deep(100), bottom(R), true).
case(16, R) :- nest(30, R).
case(17, R) :- catch(( \+ throw(a) -> true ; true ), R, true).
case(18, R) :- catch(1, error(R, _), true).

deep(0) :- throw(bottom([x, 1.5, "s"])).
deep(N) :- M is N - 1, catch(deep(M), other, true), true.

nest(0, _) :- throw(0).
nest(N, R) :- N > 0, M is N - 1, catch(nest(M, _), K, ( L is K + 1, ( N < 30 -> throw(L) ; R = L ) )).

main :- forall(between(1, 18, N), ( findall(R, case(N, R), Rs), print(N-Rs), nl )).
