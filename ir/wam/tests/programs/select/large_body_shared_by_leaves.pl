% Three leaves of the switch reach the last clause. Its body is too large to repeat, so it is
% generated once.
act(1, a) :- !.
act(2, b) :- !.
act(C, K) :- !, write(one), write(two), write(C-K).

main :- get_code(C), get_char(K), act(C, K).
