% The options of load_files/2, and what is remembered of a file.
:- include('parts/plugins.inc').
:- multifile link/1.
link(front).
:- consult(parts/twice).
link(back).
:- consult(parts/twice), ensure_loaded(parts/twice), load_files(parts/twice, [if(changed)]).
:- load_files(parts/absent, [if(exists)]).
:- load_files(parts/shapes, [imports([area/2]), must_be_module(true), silent(true)]).
:- if(true).
:- endif.
:- initialization(main).
property(Base, Property) :- source_file(File), file_base_name(File, Base), source_file_property(File, Property), !.
main :-
    findall(Link, link(Link), Links), print(Links), nl,
    property('twice.pl', load_count(Count)), property('shapes.pl', module(Module)),
    property('shapes.pl', load_context(From, _:Line, _)), property('load_options.pl', includes(Part, _)),
    file_base_name(Part, Base), source_file_property(Part, included_in(_, At)), print([Count, Module, From, Line, Base, At]), nl,
    area(by(2, 3), Area), ( current_op(_, _, by) -> true ; print(Area), nl ),
    open_string("fact(1).", In), load_files(facts, [stream(In), modified(5)]), source_file_property(facts, modified(Time)), print(Time), nl,
    open('plain.pl', write, Out, [encoding(iso_latin_1)]), format(Out, "word('\xe9\').~n", []), close(Out),
    catch(load_files(store:plain, [must_be_module(true)]), error(domain_error(Kind, _), _), ( print(Kind), nl )),
    load_files(store:plain, [encoding(iso_latin_1), register(false)]), Goal = store:word(Word), call(Goal), atom_length(Word, Length), print(Length), nl,
    delete_file('plain.pl').
