:- include('cases.inc').
:- use_module(library(quintus)).

:- no_style_check(single_var).
:- no_style_check(discontiguous).

apart(Unused).
between_them.
apart(2).

case(G) :-
    member(G, [ abs(-1, _), sign(-2.0, _), floor(1 + 1.5, _), ceiling(1.5, _), round(2.5, _), sqrt(4, _),
                pow(2, 3, _), pow(2.0, -1, _), log(1, _), log10(1000, _), sin(0, _), cos(0, _), tan(0, _),
                asin(0, _), acos(1, _), atan(0, _), atan2(0, 1, _), atom_char(_, 97), atom_char(a, _),
                genarg(_, f(a, b), _), prolog_flag(bounded, _) ]),
    call(G).
case(L) :- findall(Middle-Rest, midstring(abc, Middle, Rest), L).
case(L) :- findall(Whole-B-N-A, midstring(Whole, b, ac, B, N, A), L).
case(L) :- findall(Middle-Rest, midstring(abc, Middle, Rest, 1), L).
case(L) :- findall(Middle-Rest, midstring(abc, Middle, Rest, _, _, 1), L).
case(Middle-Rest) :- midstring(123, Middle, Rest, 1, 1).
case(Middle) :- midstring(abc, Middle, ac).
case(L) :- findall(Whole, midstring(Whole, 1, 23), L).
case(R) :-
    member(G, [ sin(_, _), genarg(1, a, _), midstring(_, _, abc), midstring(_, b, _), midstring(abc, _, _, 5),
                unix(_), unix(unknown), unix(system('exit 0')), unix(shell('exit 1')),
                unix(access('.', 0)), unix(access('no such file', 0)), unix(cd('.')), prolog_flag(no_such_flag, _) ]),
    raises(G, R).
case(T) :- prolog_flag(version, Version), holds(atom(Version), T).
case(T) :- unix(args(Atoms)), unix(argv(Values)), holds(same_length(Atoms, Values), T).
case([A, B, C, D]) :-
    tmp_file(quintus, File),
    setup_call_cleanup(open(File, write, Out), format(Out, "one~ntwo~nlast", []), close(Out)),
    open(File, read, In),
    stream_position(In, Start, Start),
    skip_line(In),
    get_char(In, A),
    stream_position(In, _, Start),
    get_char(In, B),
    current_input(Before),
    setup_call_cleanup(set_input(In), ( skip_line, skip_line ), set_input(Before)),
    get_char(In, C),
    skip_line(In),
    get_char(In, D),
    close(In),
    delete_file(File).
case(X) :-
    tmp_file(quintus, File),
    setup_call_cleanup(open(File, write, Out), format(Out, "compiled(yes).~n", []), close(Out)),
    compile(File),
    delete_file(File),
    Goal =.. [compiled, X],
    call(Goal).
