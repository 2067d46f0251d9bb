% A predicate of 1,000 rules is compiled, though only the first can run. One of more than 10,000 is a
% table, and is left to the runtime's indexes.
term_expansion(rules(Head, N), Rules) :- findall((Head :- !), between(1, N, _), Rules).

rules(small, 1000).
rules(large, 10001).

main :- small, large.
