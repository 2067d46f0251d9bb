% Errors in words, message hooks, and flags.
:- multifile prolog:message//1.
prolog:message(greeting(Name)) --> ['Hello, ~w'-[Name], nl, 'and welcome'].

message_hook(taken(What), Kind, _) :- writeln(hook(Kind, What)).

main :-
    set_stream(user_output, alias(user_error)),
    forall(faulty(Goal), catch(Goal, Error, print_message(error, Error))),
    print_message(warning, format("~d left", [3])),
    print_message(informational, greeting(you)),
    print_message(silent, greeting(nobody)),
    print_message(warning, taken(this)),
    print_message(error, strange(1)),
    create_prolog_flag(depth, 3, []), set_prolog_flag(depth, 4), create_prolog_flag(depth, 5, [keep(true)]),
    set_prolog_flag(shape, box([1, "two"])),
    forall(member(Flag, [depth, shape, bounded, double_quotes]), ( current_prolog_flag(Flag, Value), print(Value), nl )),
    \+ current_prolog_flag(no_such_flag, _),
    op(200, xfy, [++, --]), findall(P-T, current_op(P, T, ++), Found), print(Found), nl.

faulty(atom_length(_, _)).
faulty(atom_length(a, b)).
faulty(sub_atom(abc, -1, _, _, _)).
faulty(_ is foo + 1).
faulty(_ is 1 / 0).
faulty(call(Goal)) :- Goal =.. [no_such_predicate, 1].
faulty(open('no such file', read, _)).
faulty(open(file, read, bound)).
faulty(get_char(user_output, _)).
faulty(put_byte(user_output, 1)).
faulty(char_code(_, -1)).
faulty(term_to_atom(_, 'f(a b)')).
faulty(format("~w")).
faulty(format("~d", [1.5])).
faulty(op(200, xfx, ',')).
faulty(set_prolog_flag(bounded, true)).
faulty(set_prolog_flag(unknown, sometimes)).
faulty(thread_create(true, _)).
