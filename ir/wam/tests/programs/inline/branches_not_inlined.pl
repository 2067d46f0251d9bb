% Neither predicate is inlined into its only caller: one has too many branches, and the other has
% a branch with a call.
digit(0, zero). digit(1, one). digit(2, two). digit(3, three). digit(4, four).

report(C) :- (C < 5 -> digit(C, Name), write(Name) ; nl).

main :- get_code(C), report(C).
