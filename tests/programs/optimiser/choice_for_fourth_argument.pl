:- initialization(main).
% The interpreter looks at later arguments too, however large the earlier ones are. Among many clauses
% it looks far into a constant. The .out is what it prints.
probe(G) :- call_cleanup(G, Done = true), ( Done == true -> writeln(det) ; writeln(nondet) ).
p(0, 0, 0, _).
p(0, 0, 0, a).

deep([a, b, c, d, e, f, g, h|_], one).
deep([a, b, c, d, e, f, g, h|_], two).

wide(f(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25), one).
wide(f(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25), two).

word(`prefixed_a`). word(`prefixed_b`). word(`prefixed_c`). word(`prefixed_d`). word(`prefixed_e`).
word(`prefixed_f`). word(`prefixed_g`). word(`prefixed_h`). word(`prefixed_i`). word(`prefixed_j`).

main :- atom_concat(p, '', Name), G =.. [Name, 0, 0, 0, 0], probe(G),
    atom_concat(o, ne, One), length(List, 9), probe(deep(List, One)), probe(wide(_, One)),
    atom_codes(prefixed_b, Codes), probe(word(Codes)),
    append(Front, [_], Codes), append(Front, [_], Open), !, findall(x, word(Open), All), length(All, N), writeln(N).
