% A predicate of 600 rules is compiled, though only the first can run. One of 601 is left to the
% runtime, to keep compile time linear.
term_expansion(rules(Head, N), Rules) :- findall((Head :- !), between(1, N, _), Rules).

rules(small, 600).
rules(large, 601).

main :- small, large.
