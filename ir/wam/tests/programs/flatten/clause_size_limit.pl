% A head or a goal with more than 900 nodes is left to the runtime. A ground term counts as one node, so
% the other clause is compiled.
term_expansion(with_variables, (variables(L) :- nl)) :- length(L, 450).
term_expansion(with_numbers, (numbers(L) :- nl)) :- numlist(1, 450, L).

with_variables.
with_numbers.

main :- numbers(_), variables(_).
