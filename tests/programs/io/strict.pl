% plc: --iso
% The standard's errors for streams, text, operators and flags, where the default dialect is lenient.
main :- case(Goal), outcome(Goal, Outcome), show(Goal-Outcome), fail.
main.

outcome(Goal, Outcome) :-
    catch(( call(Goal) -> Outcome = true ; Outcome = false ), error(Formal, Context), Outcome = Formal/Context).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), writeq(Term), nl ).

case(atom_length(1, _)).
case(atom_length(a, -1)).
case(atom_chars(_, [a|b])).
case(atom_chars(a, [1])).
case(atom_codes(_, [a])).
case(atom_concat(a, 1, _)).
case(sub_atom(a, b, _, _, _)).
case(number_codes(_, "+1")).
case(number_codes(_, "- 1")).
case(number_chars(_, ['1', ' '])).
case(number_chars(1, [_, []])).
case(open(_, read, _)).
case(open("f", read, _)).
case(open(f, update, _)).
case(open(f, read, _, [type(_)])).
case(open(f, read, _, [colour(red)])).
case(open(f, read, _, [alias(user_input)])).
case(close(gone, [force(true)])).
case(current_input(user_input)).
case(stream_property(_, colour(_))).
case(set_stream_position(user_input, 1)).
case(write(user, a)).
case(put_char(65)).
case(put_byte(user_output, 1)).
case(get_char(user_input, 1)).
case(get_code(user_input, -2)).
case(read_term(_, [colour(_)])).
case(write_term(a, [quoted(maybe)])).
case(write_term(a, [variable_names([a = _|_])])).
case(op(1201, xfx, a)).
case(op(200, xfx, [])).
case(op(200, xf, =)).
case(op(1000, xfy, '|')).
case(current_op(_, 1, _)).
case(char_conversion(ab, c)).
case(set_prolog_flag(colour, red)).
case(set_prolog_flag(debug, true)).
case(current_prolog_flag(colour, _)).
case(findall(_, true, [a|b])).
case(call((fail, \+ 3))).
case(\+ (fail, 3)).
case(_^true).
