% The options subterm_positions/1 and comments/1 of read_term/3.
:- op(200, xf, !).

main :-
    forall(member(Text, [ "f(a, b)", " -12.5 ", "- 1 - -(X) - (y)", "[ ]", "{a, b}", "[é, [B] | \"s\"]", "3! + `c`",
                          "a :- \\+ b, (c ; d)", "{}(x)", "t{b: 1, -2: [x]}", "g(_{}, h())",
                          "  %a\n%b\n\n%c\nf(x /* é */) %d\n %e\n. %f"
                        ]),
           ( term_string(_, Text, [subterm_positions(Positions), comments(Comments)]), print(Positions-Comments), nl )),
    open_string("a. %x\n  /* y */ b(c). ", Stream),
    read(Stream, _),
    read_term(Stream, _, [comments(Later), subterm_positions(Place)]),
    print(Place-Later), nl.
