% Limits on time, inferences and depth.

n(1). n(2).
spin :- spin.
count(0) :- !.
count(N) :- M is N - 1, count(M).
down(z).
down(s(N)) :- down(N).

show(Template, Goal) :- catch(findall(Template, Goal, Results), Results, true), print(Results), nl.

main :-
    show(x, call_with_time_limit(0.02, spin)),
    show(x, call_with_time_limit(0.02, ( repeat, fail ))),
    show(x, call_with_time_limit(0.02, sleep(100))),
    show(X, call_with_time_limit(100, n(X))),
    show(x, call_with_time_limit(100, catch(call_with_time_limit(0.02, spin), time_limit_exceeded, true))),
    show(x, call_with_time_limit(0.02, call_with_time_limit(100, spin))),
    show(x, call_with_time_limit(0.01, setup_call_cleanup(( sleep(0.03), write('set up, ') ), spin, write('cleaned, ')))),
    show(R, call_with_inference_limit(spin, 1000, R)),
    show(R, call_with_inference_limit(count(10), 1000, R)),
    show(R, call_with_inference_limit(count(5000), 1000, R)),
    show(X-R, call_with_inference_limit(n(X), 1000, R)),
    show(R, call_with_inference_limit(fail, 1000, R)),
    show(R, call_with_inference_limit(throw(ball), 1000, R)),
    show(R, call_with_inference_limit(call_with_inference_limit(spin, 100000, _), 1000, R)),
    show(R-S, call_with_inference_limit(call_with_inference_limit(spin, 100, S), 10000, R)),
    aggregate_all(count, call_with_inference_limit(between(1, 200, _), 100, _), Count), print(Count), nl,
    show(R, call_with_depth_limit(spin, 10, R)),
    show(R, call_with_depth_limit(down(s(s(z))), 10, R)),
    show(R, call_with_depth_limit(down(s(s(z))), 2, R)),
    show(R, call_with_depth_limit(down(a), 10, R)),
    show(R, call_with_depth_limit(true, 10, R)).
