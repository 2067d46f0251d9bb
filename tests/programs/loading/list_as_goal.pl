% A list that turns out to be a goal consults, so the loader is linked although no goal names it.

run(Goal) :- call(Goal).

main :-
    setup_call_cleanup(open('late.pl', write, Out), format(Out, ":- writeln(loaded).~n", []), close(Out)),
    findall(Name, member(Name, [late]), Files),
    run(Files).
