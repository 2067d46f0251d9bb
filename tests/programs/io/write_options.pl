% Options of write_term/2 beyond the standard's, and flags that a program saves and restores.

show(Term, Options) :- catch(write_term(Term, Options), error(Formal, _), ( functor(Formal, Name, _), write(Name) )), nl.

joined(Terms) :- forall(member(Term, Terms), write_term(Term, [partial(true), quoted(true), priority(200)])), nl.

main :-
    joined([a, b, +, -, (a:-b), 1, -1, 'A', 'B']),
    write(é), flush_output, joined([x]),
    show({a}+b, [ignore_ops(true)]),
    show({a}+b, [brace_terms(false)]),
    show([a, b|c], [dotlists(true)]),
    show('it''s\na \\', [quoted(true), character_escapes(false)]),
    show("a`b", [quoted(true), back_quotes(string)]),
    Cycle = f(Cycle),
    show(Cycle, [cycles(false)]),
    forall(member(Flag, [answer_write_options, on_error, verbose_load]),
           ( current_prolog_flag(Flag, Old), set_prolog_flag(Flag, Old), print(Flag=Old), nl )),
    absolute_file_name('.', Here),
    set_prolog_flag(tmp_dir, Here),
    tmp_file(name, File),
    ( sub_atom(File, 0, _, _, Here) -> writeln(inside) ; writeln(File) ).
