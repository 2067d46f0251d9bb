% Writing, reading and taking apart terms and text.

:- op(700, xfx, likes), op(200, xf, squared), op(300, fy, very).

show(Template, Goal) :- findall(Template, Goal, Answers), \+ \+ ( numbervars(Answers, 0, _), print(Answers), nl ).

round_trip(Term) :-
    term_to_atom(Term, Text), term_to_atom(Back, Text),
    ( Back == Term -> writeln(Text) ; writeln(changed(Text, Back)) ).

main :-
    maplist(round_trip,
            [1 - (2 - 3), (1 - 2) - 3, - 1, -(1), -(-(1)), 1 - -1, - a, -(-a), -(1 + 2), \+ a, \+ (a, b), 2 ** -1, -(2) ^ 2,
             (a :- b, c ; d -> e), f((a, b)), f(:-, +), [-], - (-), (+) = (+), a likes b, 3 squared, very very big,
             1 is 2 mod 3, [a, b|c], {x, y}, 'A'(b), 'it''s', "str\"ing", [], {}, a:b:c, f(;), (a = b) = c]),
    write_canonical([X, Y, X, 'a b', 1 + 2]), nl, display(1 + 2 * a), nl, print(['$VAR'(1), '$VAR'(27)]), nl,
    show(T-Names, atom_to_term('f(X, /* c */ 0\'a, 0x1F, "s", Y, X, \'\\x41\\\') % end', T, Names)),
    show(E, catch(term_to_atom(_, 'f(a'), error(syntax_error(_), _), E = syntax)),
    format("~w ~q ~a ~d ~2d ~D ~s ~c~c ~8r ~*c~~~i~n", ['a b', 'a b', ab, -5, 1234, 1234567, `xy`, 0'o, 0'k, 64, 3, 0'., no]),
    format("~w~t~10|~w~t~6+~t~w~6+|~n~`-t~20|~n~t~w~t~9||~n", [left, mid, right, mid]),
    format(atom(Atom), "~w-~w", [a, b]), with_output_to(string(String), ( write(in), tab(2), write(side) )),
    print(Atom-String), nl,
    show(A+B, atom_concat(A, B, ab)), show(A, atom_concat(A, c, abc)), show(B, string_concat("a", B, abc)),
    show(B-A, sub_atom(abab, B, _, A, ab)), show(S, sub_atom(abc, _, 2, _, S)), show(S, sub_string(abc, 1, _, 0, S)),
    show(Parts, atomic_list_concat(Parts, ',', 'a,,b')), show(A, atomic_list_concat([a, 1, "s"], -, A)),
    show(Parts, split_string(" a, b ,c", ",", " ", Parts)),
    show(N, ( member(Text, ['12', '-3', '0b11', x, '1 ']), atom_number(Text, N) )),
    show(N, ( name(N, `42`) ; name(N, `ab`) ; number_codes(N, ` 7`) ; atom_chars(N, [a, b]) ; atom_chars(12, N) )),
    show(U-W, ( upcase_atom('mixed 1', U), char_type('7', digit(W)) )),
    show(T, ( T =.. [f, a, Y] ; functor(T, g, 2) ; f(a, b) =.. T ; arg(T, f(a, b), _) ; copy_term(f(X, Y, X), T) )),
    show(Vs, term_variables(f(X, g(Y, X), _), Vs)),
    show(L, ( sort([c, a, b, a], L) ; keysort([b-1, a-2, b-0], L) ; sort(1, @>=, [f(1), f(3), f(1)], L) ; length(L, 2) )).
