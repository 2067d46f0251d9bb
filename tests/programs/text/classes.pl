% Classes of characters.
main :- forall(case(Goal), show(Goal)).

show(Goal) :-
    catch(findall(Goal, Goal, Answers), error(Formal, _), Answers = Formal),
    \+ \+ ( numbervars(Answers, 0, _), print(Answers), nl ).

case(classes(Char, _)) :- member(Char, [a, 'A', '7', ' ', '_', '(', '\n', é, '.']).
case(char_type(_, digit(5))).
case(code_type(_, xdigit(11))).
case(code_type(0'F, xdigit(_))).
case(char_type(_, upper(a))).
case(char_type('É', upper(_))).
case(char_type(a, lower(_))).
case(code_type(0'a, lower(_))).
case(char_type(_, to_lower('A'))).
case(char_type(_, to_upper(a))).
case(char_type(a, to_lower(_))).
case(char_type('A', to_upper(_))).
case(code_type(_, end_of_line)).
case(code_type(-1, end_of_file)).
case(code_type(-1, alpha)).
case(char_type(ab, alpha)).
case(char_type(a, colour)).

classes(Char, Types) :-
    Known = [alnum, alpha, csym, csymf, ascii, white, cntrl, digit, space, graph, lower, upper, punct, period],
    findall(Type, ( member(Type, Known), char_type(Char, Type) ), Types).
