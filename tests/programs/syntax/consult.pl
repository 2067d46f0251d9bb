% Loading while the program runs.
load(Name, Text) :-
    setup_call_cleanup(open_string(Text, Stream), load_files(Name, [stream(Stream)]), close(Stream)).

all(Goal) :-
    catch(findall(Goal, Goal, Answers), error(existence_error(_, _), _), Answers = unknown),
    writeq(Answers), nl.

compiled(here).

main :-
    load(colours, ":- initialization(writeln(loaded)). colour(red). :- writeln(between). colour(blue). old(1)."),
    all(colour(_)),
    load(colours, "colour(X) :- compiled(X)."),
    all(colour(_)),
    all(old(_)),
    load(broken, "good(1). good(2) oops. :- fail. :- atom_length(_, _). good(3)."),
    all(good(_)),
    tmp_file(plc, Base),
    file_name_extension(Base, pl, File),
    setup_call_cleanup(open(File, write, Out), format(Out, ":- writeln(read).~nfact(1).~n", []), close(Out)),
    consult(Base),
    ensure_loaded(Base),
    [File],
    all(fact(_)),
    delete_file(File),
    catch(consult(no_such_file), error(Formal, _), (writeq(Formal), nl)).
