% Directives of the program's own, portray_goal/1 and the flag print_write_options.
:- format_predicate(0'U, upper(_, _)).
:- format_predicate(v, version(_)).
:- format_predicate(0'P, pair(_, _, _)).

upper(_, Atom) :- upcase_atom(Atom, Upper), write(Upper).
version(Count) :- write(v-Count).
pair(_, A, B) :- format("~w=~U", [A, B]).

hex(N, _) :- integer(N), format("0x~16r", [N]).
kit:stars(Term, Options) :- atom(Term), memberchk(quoted(true), Options), write(***).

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
    numlist(1, 20, Readings),
    set_prolog_flag(print_write_options, [max_depth(4), quoted(true)]),
    print(Readings), nl,
    format("~p~n", [log('Tank A', Readings)]).
