% What a directive or a hook can learn of the load.
term_expansion(where, at(Line, Names)) :-
    prolog_load_context(term_position, Position), stream_position_data(line_count, Position, Line),
    prolog_load_context(variable_names, Names).
term_expansion(verbatim, text(Line)) :-
    prolog_load_context(stream, In), read_line_to_string(In, _), read_line_to_string(In, Line).
term_expansion(last, [[kept(1), '$source_location'(elsewhere, 1):kept(2)], end_of_file, kept(3)]).
where.
verbatim.
This isn't Prolog.
:- prolog_load_context(stream, In), read(In, Term), print(Term), nl.
taken(by, the, directive).
:- include(parts/context).
:- forall(member(Key, [module, dialect, script, reloading]), ( prolog_load_context(Key, Value) -> print(Key-Value), nl ; true )).
:- initialization(main).
main :- at(Line, Names), text(Text), print([Line, Names, Text]), nl, \+ current_predicate(taken/3).
:- initialization(( findall(N, kept(N), Ns), print(Ns), nl )).
last.
kept(4).
