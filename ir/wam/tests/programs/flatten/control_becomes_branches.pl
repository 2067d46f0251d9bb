% If-then-else, negation, once/1 and call/N of a known goal become plain branches, with no call
% and no choice point.
main :-
    get_code(C),
    (   \+ C = 10, once(C > 64)
    ->  call(write, letter)
    ;   ignore(C = 32)
    ).
