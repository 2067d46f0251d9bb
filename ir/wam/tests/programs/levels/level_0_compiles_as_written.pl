% plc: -O 0
% Each predicate is compiled once, in continuation style, with no inlining, closures or types.
run(Goal) :- call(Goal).

main :- run(nl), nl.
