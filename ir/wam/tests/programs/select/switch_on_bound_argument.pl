% The switch is on the second argument, since that is the one that is bound. No choice point is left.
name(zero, 0). name(one, 1). name(two, 2). name(three, 3). name(four, 4).

main :- get_code(C), name(Name, C), write(Name).
