:- module(dialect_test, [main/0]).
:- include('cases.inc').
:- op(700, xfx, ===>).

:- meta_predicate home(:, -).
home(Module:_, Module).

goal_expansion(first(Goal), (Goal -> true)).

empty() :- true.

greeting, name --> [hello].
name --> [world].

case(yes) :- empty().
case(X) :- ( first(member(X, [1,2])) ; X = 3 ).
case(Parts) :- term_string(T, "a ===> b", [module(dialect_test)]), T =.. Parts.
case(S) :- format(string(S), "~W", [a ===> b, [module(dialect_test)]]).
case(M) :- @(home(x, M), other).
case(Scopes) :- findall(M, default_module(dialect_test, M), Scopes).
case(Rest) :- phrase(greeting, [hello], Rest).
case(N) :- N = 0b1010 1010.
case(T) :- dif(X, Y), frozen(X-Y, First), frozen(X-Y, Second), holds(First == Second, T).
case(Ts) :- maplist(holds, [is_most_general_term(f(_,_)), is_most_general_term(f(X,X))], Ts).
case(Text) :-
    tmp_file(narrow, File),
    open(File, write, Out, [encoding(ascii)]),
    writeq(Out, '\u03B1'),
    close(Out),
    read_file_to_string(File, Text, []),
    delete_file(File).
case(term) :- numlist(1000000000, 1000000007, L), print_term(f(L, g(a,"s")), []), nl.
