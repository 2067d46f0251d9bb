% Writes clauses to a file, and consults that.
plug(Name, Clauses) :-
    setup_call_cleanup(open(Name, write, Out), forall(member(Clause, Clauses), portray_clause(Out, Clause)), close(Out)),
    consult(Name),
    delete_file(Name).
