% Writing terms. A style is style(Quoted, IgnoreOps, NumberVars, Spaced), each true or false.

write(Term) :- '$write'(Term, 1200, style(false, false, true, false)).
writeq(Term) :- '$write'(Term, 1200, style(true, false, true, false)).
print(Term) :- writeq(Term).
writeln(Term) :- write(Term), nl.

write_canonical(Term) :- \+ \+ ( '$name_variables'(Term), '$write'(Term, 1200, style(true, true, true, false)) ).

write_term(Term, Options) :-
    '$want_list'(Options),
    forall(member(Option, Options), '$write_option'(Option)),
    '$option'(quoted(Quoted), Options, false),
    '$option'(ignore_ops(IgnoreOps), Options, false),
    '$option'(numbervars(NumberVars), Options, false),
    '$option'(priority(Priority), Options, 1200),
    '$write'(Term, Priority, style(Quoted, IgnoreOps, NumberVars, false)).

'$write_option'(Option) :-
    (   \+ ground(Option)
    ->  '$raise'(instantiation_error)
    ;   memberchk(Option, [quoted(_), ignore_ops(_), numbervars(_), priority(_)])
    ->  true
    ;   '$raise'(domain_error(write_option, Option))
    ).

'$option'(Option, Options, Default) :- ( memberchk(Option, Options) -> true ; arg(1, Option, Default) ).

put_char(Char) :- '$want_bound'(Char), char_code(Char, Code), put_code(Code).

put(Char) :- ( atom(Char) -> put_char(Char) ; Code is Char, put_code(Code) ).

tab(Expression) :- Count is Expression, '$put_times'(Count, 32).

'$put_times'(Count, Code) :- ( Count > 0 -> put_code(Code), Left is Count - 1, '$put_times'(Left, Code) ; true ).

% Copying first turns a cyclic term into an error, where writing would never end.
'$write'(Term, Priority, Style) :-
    '$start_tokens',
    \+ \+ ( ( compound(Term) -> copy_term(Term, _) ; true ), '$write_term'(Term, Priority, Style) ).

'$write_term'(Term, Priority, Style) :-
    (   var(Term) -> '$variable_number'(Term, Number), '$token'('_'), '$put'(Number)
    ;   integer(Term) -> '$token'(Term)
    ;   atomic(Term) -> '$write_name'(Term, Style)
    ;   '$write_compound'(Term, Priority, Style)
    ).

'$write_compound'([Head|Tail], _, Style) :-
    !,
    '$put'('['), '$write_term'(Head, 999, Style), '$write_tail'(Tail, Style).
'$write_compound'({Term}, _, Style) :-
    Style = style(_, false, _, _),
    !,
    '$put'('{'), '$write_term'(Term, 1200, Style), '$put'('}').
'$write_compound'('$VAR'(Name), _, style(_, _, true, _)) :-
    '$write_variable'(Name),
    !.
'$write_compound'(Term, Limit, Style) :-
    Style = style(_, false, _, _),
    '$operation'(Term, Name, Fixity, Priority, Left, Right),
    !,
    (   Priority > Limit
    ->  '$put'('('), '$write_operation'(Fixity, Term, Name, Priority, Left, Right, Style), '$put'(')')
    ;   '$write_operation'(Fixity, Term, Name, Priority, Left, Right, Style)
    ).
'$write_compound'(Term, _, Style) :-
    Term =.. [Name, First|Rest],
    '$write_name'(Name, Style),
    '$put'('('), '$write_term'(First, 999, Style), '$write_arguments'(Rest, Style).

'$write_variable'(Name) :-
    (   integer(Name)
    ->  Name >= 0,
        Code is 0'A + Name mod 26, char_code(Letter, Code), '$token'(Letter),
        ( Name < 26 -> true ; Suffix is Name // 26, '$put'(Suffix) )
    ;   atom(Name), '$codes'(Name, [First|Rest]), '$class'(First, upper), '$all_alphanumeric'(Rest),
        '$token'(Name)
    ).

'$write_arguments'([], _) :- '$put'(')').
'$write_arguments'([Term|Terms], Style) :-
    '$write_comma'(Style), '$write_term'(Term, 999, Style), '$write_arguments'(Terms, Style).

'$write_tail'(Tail, Style) :-
    (   Tail == []
    ->  '$put'(']')
    ;   nonvar(Tail), Tail = [Head|Rest]
    ->  '$write_comma'(Style), '$write_term'(Head, 999, Style), '$write_tail'(Rest, Style)
    ;   '$put'('|'), '$write_term'(Tail, 999, Style), '$put'(']')
    ).

'$write_comma'(style(_, _, _, Spaced)) :- ( Spaced == true -> '$put'(', ') ; '$put'(',') ).

% Operators

'$operation'(Term, Name, Fixity, Priority, Left, Right) :-
    compound(Term),
    functor(Term, Name, Arity),
    ( Arity =:= 2 -> Fixity = infix ; Arity =:= 1, ( Fixity = postfix ; Fixity = prefix ) ),
    '$operator'(Name, Fixity, Priority, Left, Right),
    !.

'$write_operation'(infix, Term, Name, Priority, Left, Right, Style) :-
    '$write_left'(Term, Priority, Left, Style),
    (   Name == (',') -> '$write_comma'(Style)
    ;   Name == '|' -> '$put'(Name)
    ;   '$runs_on'(Name) -> '$write_name'(Name, Style), '$put'(' ')
    ;   '$write_name'(Name, Style)
    ),
    arg(2, Term, Operand),
    '$write_operand'(Operand, Right, Style).
'$write_operation'(postfix, Term, Name, Priority, Left, _, Style) :-
    '$write_left'(Term, Priority, Left, Style),
    '$write_name'(Name, Style).
'$write_operation'(prefix, Term, Name, _, _, Right, Style) :-
    '$write_name'(Name, Style),
    arg(1, Term, Operand),
    '$opening'(Operand, Right, Opening),
    ( ( Opening == bracket ; Opening == digit, Name == (-) ) -> '$put'(' ') ; true ),
    '$write_operand'(Operand, Right, Style).

'$write_left'(Term, Priority, Left, Style) :-
    arg(1, Term, Operand),
    '$left_limit'(Operand, Priority, Left, Limit),
    '$write_operand'(Operand, Limit, Style).

% A left operand whose own right operand would swallow the operator needs brackets.
'$left_limit'(Operand, Priority, Left, Limit) :-
    (   '$operation'(Operand, _, Fixity, _, _, Right), Fixity \== postfix, Right >= Priority
    ->  Limit = 0
    ;   Limit = Left
    ).

'$write_operand'(Term, Priority, Style) :-
    (   '$is_operator'(Term)
    ->  '$put'('('), '$write_name'(Term, Style), '$put'(')')
    ;   '$write_term'(Term, Priority, Style)
    ).

'$is_operator'(Term) :- atom(Term), '$operator'(Term, _, _, _, _).

% What an operand starts with.
'$opening'(Term, Limit, Opening) :-
    (   integer(Term), Term >= 0 -> Opening = digit
    ;   ( '$is_operator'(Term) ; Term == {} ; nonvar(Term), Term = {_} ) -> Opening = bracket
    ;   '$operation'(Term, _, Fixity, Priority, Left, _)
    ->  (   Priority > Limit -> Opening = bracket
        ;   Fixity == prefix -> Opening = other
        ;   arg(1, Term, First), '$left_limit'(First, Priority, Left, Inner), '$opening'(First, Inner, Opening)
        )
    ;   Opening = other
    ).

% Atoms and strings

'$write_name'(Name, style(Quoted, _, _, _)) :-
    (   Quoted == false
    ->  '$token'(Name)
    ;   '$codes'(Name, Codes),
        (   string(Name) -> '$put'('"'), '$write_quoted'(Codes, 0'")
        ;   '$bare_name'(Codes, Name) -> '$token'(Name)
        ;   '$token'('\''), '$write_quoted'(Codes, 0'\')
        )
    ).

'$bare_name'([First|Rest], Name) :-
    '$class'(First, Class),
    (   Class == lower -> '$all_alphanumeric'(Rest)
    ;   Class == symbol
    ->  Name \== '.', [First|Rest] \= [0'/, 0'*|_], \+ ( member(Code, Rest), \+ '$symbol'(Code) )
    ;   memberchk(Name, [[], {}, !, ;])
    ).

'$all_alphanumeric'([]).
'$all_alphanumeric'([Code|Codes]) :- '$alphanumeric'(Code), '$all_alphanumeric'(Codes).

'$write_quoted'([], Quote) :- put_code(Quote).
'$write_quoted'([Code|Codes], Quote) :-
    (   ( Code =:= Quote ; Code =:= 0'\\ ) -> '$put'(\), put_code(Code)
    ;   '$escape'(Letter, Code) -> '$put'(\), put_code(Letter)
    ;   ( Code < 32 ; Code =:= 127 ) -> '$put'('\\x'), '$put_radix'(Code, 16, 0'A), '$put'(\)
    ;   put_code(Code)
    ),
    '$write_quoted'(Codes, Quote).

'$escape'(0'a, 7). '$escape'(0'b, 8). '$escape'(0't, 9). '$escape'(0'n, 10).
'$escape'(0'v, 11). '$escape'(0'f, 12). '$escape'(0'r, 13).

'$put_radix'(Number, Base, Ten) :-
    High is Number // Base,
    Low is abs(Number rem Base),
    ( High =\= 0 -> '$put_radix'(High, Base, Ten) ; Number < 0 -> '$put'(-) ; true ),
    ( Low < 10 -> Code is 0'0 + Low ; Code is Ten + Low - 10 ),
    put_code(Code).

% Clauses

portray_clause(Clause) :-
    \+ \+ ( '$name_variables'(Clause), '$portray'(Clause), '$put'('.\n') ).

'$portray'((Head :- Body)) :-
    !,
    '$portray_term'(Head, 1199),
    ( Body == true -> true ; '$put'(' :-'), '$new_line'(4), '$portray_body'(Body, 4) ).
'$portray'(Fact) :- '$portray_term'(Fact, 1200).

'$portray_term'(Term, Priority) :- '$write'(Term, Priority, style(true, false, true, true)).

'$new_line'(Indent) :- nl, tab(Indent).

'$portray_body'((A, B), Indent) :-
    !,
    '$portray_body'(A, Indent), '$put'(','), '$new_line'(Indent), '$portray_body'(B, Indent).
'$portray_body'(Goal, Indent) :-
    '$branching'(Goal, _, _, _),
    !,
    '$put'('(   '), '$portray_branches'(Goal, Indent), '$new_line'(Indent), '$put'(')').
'$portray_body'(\+ Goal, _) :- !, '$put'('\\+ '), '$portray_term'(Goal, 900).
'$portray_body'(Goal, _) :- '$portray_term'(Goal, 999).

'$branching'((A ; B), A, ';   ', B).
'$branching'((A -> B), A, '->  ', B).
'$branching'((A *-> B), A, '*-> ', B).

'$portray_branches'(Goal, Indent) :-
    Inner is Indent + 4,
    (   '$branching'(Goal, A, Sign, B)
    ->  ( Goal = (_ ; _), A \= (_ ; _) -> '$portray_branches'(A, Indent) ; '$portray_body'(A, Inner) ),
        '$new_line'(Indent), '$put'(Sign),
        ( Goal = (_ ; _) -> '$portray_branches'(B, Indent) ; '$portray_body'(B, Inner) )
    ;   '$portray_body'(Goal, Inner)
    ).

% Binds a variable that occurs once to _, and the others to letters.
'$name_variables'(Term) :-
    term_variables(Term, Variables),
    copy_term(Variables-Term, Marks-Copy),
    '$mark_repeats'([Copy], Marks),
    '$name_singletons'(Marks, Variables),
    numbervars(Variables, 0, _).

% Every occurrence of a variable is met as '$seen'(Once, Again), after the variables are bound so.
'$mark_repeats'(Terms, Marks) :- '$seen_marks'(Marks, Secret), '$note_occurrences'(Terms, Secret).

'$seen_marks'([], _).
'$seen_marks'(['$seen'(Secret, _, _)|Marks], Secret) :- '$seen_marks'(Marks, Secret).

'$note_occurrences'([], _).
'$note_occurrences'([Term|Terms], Secret) :-
    (   Term = '$seen'(Key, Once, Again), Key == Secret
    ->  ( var(Once) -> Once = true ; Again = true )
    ;   Term =.. [_|Arguments],
        '$note_occurrences'(Arguments, Secret)
    ),
    '$note_occurrences'(Terms, Secret).

'$name_singletons'([], []).
'$name_singletons'(['$seen'(_, _, Again)|Marks], [Variable|Variables]) :-
    ( var(Again) -> Variable = '$VAR'('_') ; true ),
    '$name_singletons'(Marks, Variables).
