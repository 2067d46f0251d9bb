% Joining, splitting and searching text, in every mode.
main :- forall(case(Goal), show(Goal)).

show(Goal) :-
    catch(findall(Goal, Goal, Answers), error(Formal, _), Answers = Formal),
    \+ \+ ( numbervars(Answers, 0, _), print(Answers), nl ).

case(atom_concat(ab, 12, _)).
case(atom_concat(é, _, éa)).
case(atom_concat(_, b, 'éb')).
case(atom_concat(_, c, ab)).
case(atom_concat(_, _, 'aé')).
case(atom_concat(X, X, abab)).
case(atom_concat(a, _, _)).
case(atom_concat(f(x), a, _)).
case(string_concat(a, 1.5, _)).
case(string_concat(_, _, ab)).
case(string_concat("a", _, ab)).
case(sub_atom('é€a', _, _, _, _)).
case(sub_atom(abcde, 1, _, _, _)).
case(sub_atom(abcde, _, 2, _, _)).
case(sub_atom(abcde, _, _, 3, _)).
case(sub_atom(abcde, 1, _, 1, _)).
case(sub_atom(abcde, _, 2, 0, _)).
case(sub_atom(abcde, 4, 2, _, _)).
case(sub_atom(abcde, 4, _, 4, _)).
case(sub_atom(abcde, X, _, X, _)).
case(sub_atom(abcde, X, X, _, _)).
case(sub_atom('éaaéaa', _, _, _, a)).
case(sub_atom(aaa, _, _, _, aa)).
case(sub_atom(ab, _, _, _, '')).
case(sub_atom(ab, _, 2, _, a)).
case(sub_atom('file.pl', _, _, 0, '.pl')).
case(sub_atom('file.pl', 0, _, _, fil)).
case(sub_atom(a, 0, _, _, abc)).
case(sub_atom(abc, -1, _, _, _)).
case(sub_string("hello world", 6, 5, _, _)).
case(sub_string(12345, _, _, _, "3")).
case(sub_atom_icasechk('xABC', _, bc)).
case(atomic_list_concat([a, "b", 1, 2.5], _)).
case(atomic_list_concat([], _)).
case(atomic_list_concat([a, b], ', ', _)).
case(atomic_list_concat(_, ', ', 'a, b, , 1')).
case(atomic_list_concat(_, é, 'éaé')).
case(atomic_list_concat(_, ',', '')).
case(atomic_list_concat([a, _], -, 'a-b')).
case(atomic_list_concat(_, '', abc)).
case(atomic_list_concat([a, _], _)).
case(atomic_list_concat([a, f(x)], _)).
case(split_string("/home//jan/", "/", "", _)).
case(split_string("//a//b//", "/", "/", _)).
case(split_string(" a , b;c ", ",;", " ", _)).
case(split_string("a, ,b", ",", " ", _)).
case(split_string("", "", "", _)).
case(split_string("  x ", "", " ", _)).
case(split_string("aébéc", "é", "", _)).
case(long_text('aé€', _)).
case(long_text(abc, _)).

% Long text is indexed, and must give the same characters as its list.
long_text(Unit, Size) :-
    findall(Unit, between(1, 150, _), Units),
    atomic_list_concat(Units, Atom),
    atom_string(Atom, String),
    atom_codes(Atom, Codes),
    string_length(String, Size),
    findall(Code, ( sub_atom(Atom, _, 1, _, Char), char_code(Char, Code) ), Codes),
    findall(Code, ( between(1, Size, Index), string_code(Index, String, Code) ), Codes),
    sub_string(String, 3, _, 0, Rest),
    string_concat(Unit, Rest, Again),
    Again == String.
