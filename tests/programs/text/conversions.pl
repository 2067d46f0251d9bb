% Conversions between atoms, numbers, strings and lists, in every mode.
main :- forall(case(Goal), show(Goal)).

show(Goal) :-
    catch(findall(Goal, Goal, Answers), error(Formal, _), Answers = Formal),
    \+ \+ ( numbervars(Answers, 0, _), print(Answers), nl ).

case(atom_length('héllo wörld', _)).
case(atom_length(12.5, _)).
case(atom_length("abc", 3)).
case(atom_length(_, _)).
case(atom_length(a, a)).
case(atom_chars(_, [a, '€'])).
case(atom_chars(123, ['1'|_])).
case(atom_chars(_, foo)).
case(atom_chars(_, [a|_])).
case(atom_codes(_, "text")).
case(atom_codes(abc, "abc")).
case(atom_codes('', _)).
case(atom_codes(_, [])).
case(char_code(_, 0x1F600)).
case(char_code(é, _)).
case(char_code(_, _)).
case(number_codes(_, " 0x1F")).
case(number_codes(_, "-123456789012345678901234567890")).
case(number_codes(_, "1152921504606846976")).
case(number_codes(_, "4x")).
case(number_chars(1.5e10, _)).
case(number_chars(_, ['0', '''', a])).
case(atom_number('0x1A', _)).
case(atom_number('+1', _)).
case(atom_number('- 1', _)).
case(atom_number(abc, _)).
case(atom_number('1r3', _)).
case(atom_number(_, 1.5)).
case(number_string(_, "-42")).
case(number_string(_, "4 2")).
case(name(_, `1.5`)).
case(name(_, `1.5x`)).
case(name(ab, _)).
case(atom_string(_, 42)).
case(atom_string(1.5, _)).
case(string_chars(_, [a, b])).
case(string_codes(12, _)).
case(string_length("", _)).
case(string_to_atom("ab", _)).
case(text_to_string([h, i], _)).
case(text_to_string([], _)).
case(string_code(2, "aéb", _)).
case(string_code(4, "aéb", _)).
case(upcase_atom('straße é', _)).
case(downcase_atom('ÀB', _)).
case(string_upper(abc, _)).
case(string_lower("ABC", _)).
case(term_to_atom(f('A', "s", [1, 2], a+b), _)).
case(term_to_atom(_, 'f(X, Y, X)')).
case(term_to_atom(f(_), 'f(a)')).
case(term_string(_, "a. b.")).
case(atom_to_term('p(X, _Y, _, X)', _, _)).
case(term_string(_, "foo(X, Y)", [variable_names(_)])).
case(read_term_from_atom('"ab"', _, [double_quotes(codes)])).
case(normalize_space(atom(_), "  a \n  b ")).
