% Directives of the program's own, portray_goal/1, and the flags for printing and reading.
:- format_predicate(0'U, upper(_, _)).
:- format_predicate(v, version(_)).
:- format_predicate(0'P, pair(_, _, _)).

upper(_, Atom) :- upcase_atom(Atom, Upper), write(Upper).
version(Count) :- write(v-Count).
pair(_, A, B) :- format("~w=~U", [A, B]).

hex(N, _) :- integer(N), format("0x~16r", [N]).
kit:stars(Term, Options) :- atom(Term), memberchk(quoted(true), Options), write(***).
kit:ticket(Number) :- write(no-Number).

main :-
    format("~U!~n", [abc]),
    format("~v ~3v~n"),
    format("~w ~P~t~12|~@ ~U~n", [a, b, c, write(d), e]),
    format(atom(Atom), "~U", [inside]), writeln(Atom),
    catch(format("~U", []), error(Few, _), ( print(Few), nl )),
    catch(format("~Z", []), error(_, _), writeln(unknown)),
    current_format_predicate(0'U, Head), functor(Head, Name, Arity), print(Name/Arity), nl,
    write_term(f(255, a, [16]), [portray_goal(hex)]), nl,
    kit:write_term(f(a, 'B', "c"), [portray_goal(stars), quoted(true)]), nl,
    kit:format("~@~n", [ticket(7)]),
    set_prolog_flag(rational_syntax, natural),
    set_prolog_flag(allow_variable_name_as_functor, true),
    term_to_atom(Share, 'Share(2/6)'), print(Share), nl,
    numlist(1, 20, Readings),
    set_prolog_flag(print_write_options, [max_depth(4), quoted(true)]),
    print(Readings), nl,
    format("~p~n", [log('Tank A', Readings)]).
