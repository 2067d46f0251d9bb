% A closure of more than 400 nodes gets no copy, and is left to call/1.
term_expansion(with_list(L, Clause), Clause) :- numlist(1, 200, L).

run(Goal) :- call(Goal).

with_list(L, (main :- run(write(L)))).
