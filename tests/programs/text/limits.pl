% plc: --stack-limit 16m
% Endless and cyclic text raises an error that the program can catch.
main :-
    Codes = [0'a|Codes],
    forall(member(Goal, [ double_atom(a), double_string("a"), capture_forever, format("~*c", [1000000000000, 0'a]),
                          tab(10**12), atom_codes(_, Codes), atomic_list_concat(Codes, _), write_term(a, Codes) ]),
           ( catch(Goal, error(Formal, _), true), functor(Formal, Name, _), writeln(Name) )).

double_atom(Atom) :- atom_concat(Atom, Atom, Twice), double_atom(Twice).
double_string(String) :- string_concat(String, String, Twice), double_string(Twice).
capture_forever :- with_output_to(string(_), ( repeat, format("~100000c", [0'a]), fail )).
