% Expansion hooks, conditional compilation and the order of directives.
:- dynamic seen/1.
:- discontiguous branch/1.

term_expansion(square_table(Max), Facts) :-
    findall(square(N, S), (between(1, Max, N), S is N*N), Facts).
term_expansion(named(_), names(Names, Line)) :-
    prolog_load_context(variable_names, Pairs),
    findall(Name, member(Name=_, Pairs), Names),
    source_location(_, Line).
term_expansion(dropped(_), []).
term_expansion(word(W), (word --> [W])).

goal_expansion(double(X, Y), add(X, X, Y)).
goal_expansion(add(X, Y, Z), Z is X+Y).

square_table(3).
named(f(Alpha, Beta, Alpha, Beta)).
dropped(1).
word(yes).

doubles(Ys) :- findall(Y, (member(X, [1, 2]), \+ double(X, 0), double(X, Y)), Ys).

:- if(square(2, 5)).
branch(first).
:- if(true).
branch(nested).
:- endif.
:- elif(square(2, 4)).
branch(second).
:- else.
branch(last) is not ( even syntax.
:- endif.

:- initialization(assertz(seen(initialization))).
:- assertz(seen(before)).
:- include(parts/included).
:- assertz(seen(after)).
:- initialization(main).

main :-
    findall(N-S, square(N, S), Squares), writeln(Squares),
    names(Names, Line), writeln(Names-Line),
    ( current_predicate(dropped/1) -> writeln(kept) ; writeln(dropped) ),
    phrase(word, Words), writeln(Words),
    doubles(Ys), writeln(Ys),
    findall(B, branch(B), Branches), writeln(Branches),
    findall(E, seen(E), Events), writeln(Events),
    expand_term(square_table(2), Expanded), writeln(Expanded),
    expand_goal((double(1, 2), true), Goal), writeln(Goal).
