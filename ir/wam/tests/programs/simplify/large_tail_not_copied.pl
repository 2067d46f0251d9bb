% The last goal is too large to copy into five branches, so they join before it.
main :-
    get_code(C),
    (C < 1 -> K = a ; C < 2 -> K = b ; C < 3 -> K = c ; C < 4 -> K = d ; K = e),
    write(row(K, C, K, C, K, C, K, C, K, C)).
