% The errors that the library raises come out as sentences.
opt_type(size, size, nonneg).

main :-
    forall(faulty(Goal),
           (   catch(( Goal, Sentence = nothing ), Error, message_to_string(unhandled_exception(Error), Sentence)),
               writeln(Sentence)
           )).

faulty(assertion(1 > 2)).
faulty(assertion(atom_length(a, b))).
faulty(assertion(throw(oops))).
faulty(atom_json_term(Text, _, [])) :-
    member(Text, [?, '{a:1}', '[1 2]', '{"a":1 2}', '"a', '"\\q"', '-', tru, '']).
faulty(json_write(current_output, f(x))).
faulty(phrase(csv(_), `a,b\nc\n`)).
faulty(phrase(csv(_), `a\nb;1,5\n`)).
faulty(csv_options(_, [decimal(dot)])).
faulty(base64(_, 'a?==')).
faulty(argv_options([Word], _, _, [on_error(error)])) :- member(Word, ['-x', '--size', '--size=big']).
faulty(term_to_atom(_, Text)) :- member(Text, ['f(,)', '[a|b,c]', '\'a', '/* a', 'a = b = c', '"\\z"']).
faulty(write_term(a, [quoted(yes)])).
faulty(must_be(Type, 1.5)) :- member(Type, [boolean, positive_integer, list(atom), char]).
faulty(list_to_assoc([a-1, a-2], _)).
faulty(stamp_date_time(1.0e30, _, 'UTC')).
faulty(stamp_date_time(0, _, mars)).
faulty(abort).
