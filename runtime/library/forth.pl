:- module(forth, [startforth/0, forth_dialogue/1, forth_effects/3]).

% A model of Forth with a typed stack, after Dixon and Hemmendinger. It has four states: interpret,
% compile, docol, and analyze, which is forth_inference:paths/4.
%
% A machine is m(Input, Stack, System). Input is in(Tokens, Source): the rest of the line, and
% either terminal or the list of further lines. System is system(Words, Memory, Count), where Count
% numbers the routines that control structures compile to.

%! startforth: Runs the Forth model on the current input, until bye or the end of the input.
startforth :-
    session(terminal, _).

%! forth_dialogue(+Text): Runs the Forth model on the lines of Text, and shows each line before its answer.
forth_dialogue(Text) :-
    lines(Text, Lines),
    session(Lines, _).

%! forth_effects(+Text, +Word, -Effects): Effects has a pair of stacks Before-After for each path through Word, which Text defines.
forth_effects(Text, Word, Effects) :-
    lines(Text, Lines),
    with_output_to(string(_), forth:session(Lines, system(Words, _, _))),
    findall(Before-After, forth_inference:step(Word, Words, Before, After), Effects).

lines(Text, Lines) :- split_string(Text, "\n", "\r", Lines).

session(Source, System) :-
    empty_assoc(Empty),
    tokens("variable here : , here @ ! 1 here @ index here ! ;", Prelude),
    interpret(m(in(Prelude, Source), [], system(Empty, Empty, 0)), System).

% Input

next_line(terminal, Tokens, terminal) :-
    flush_output,
    read_line_to_string(user_input, Line),
    Line \== end_of_file,
    tokens(Line, Tokens).
next_line([Line|Lines], Tokens, Lines) :-
    format("~w~n", [Line]),
    tokens(Line, Tokens).

tokens(Line, Tokens) :-
    split_string(Line, " \t\r", "", Parts),
    foldl(token, Parts, Tokens, []).

token(Part, Tokens, Rest) :-
    string_codes(Part, Codes),
    (   Codes == [] -> Tokens = Rest
    ;   Codes = [0'(, Next|More] -> atom_codes(Name, [Next|More]), Tokens = ['(', Name|Rest]
    ;   integer_codes(Codes) -> number_codes(Number, Codes), Tokens = [n(Number)|Rest]
    ;   atom_codes(Name, Codes), Tokens = [Name|Rest]
    ).

integer_codes(Codes) :-
    ( Codes = [0'-|Digits] -> true ; Digits = Codes ),
    Digits \== [],
    forall(member(Digit, Digits), between(0'0, 0'9, Digit)).

take(Token, m(in([Token|Tokens], Source), Stack, System), m(in(Tokens, Source), Stack, System)).

% A definition may go on over several lines.
take_on(Token, M0, M) :-
    (   take(Token, M0, M)
    ->  true
    ;   M0 = m(in([], Source), Stack, System),
        ( next_line(Source, Tokens, Later) -> true ; throw(forth_end(System)) ),
        take_on(Token, m(in(Tokens, Later), Stack, System), M)
    ).

% The interpret state

interpret(m(in([], Source), Stack, System), Final) :-
    !,
    format("OK~n"),
    ( next_line(Source, Tokens, Later) -> interpret(m(in(Tokens, Later), Stack, System), Final) ; Final = System ).
interpret(m(in([bye|_], _), _, System), System) :- !.
interpret(M0, Final) :-
    catch(interpret_word(M0, M), Ball, true),
    (   var(Ball) -> interpret(M, Final)
    ;   Ball = forth_end(System) -> Final = System
    ;   Ball = forth_abandon(Source, Count)
    ->  M0 = m(_, Stack, system(Words, Memory, _)),
        interpret(m(in([], Source), Stack, system(Words, Memory, Count)), Final)
    ;   throw(Ball)
    ).

interpret_word(M0, M) :-
    M0 = m(in(Tokens, Source), Stack, System),
    take(Word, M0, M1),
    (   \+ known(Word, System)
    ->  format("unknown word here: ~w~n", [Tokens]),
        M = m(in([], Source), Stack, System)
    ;   run(Word, M1, M)
    ->  true
    ;   format("run-time error: restarting~n"),
        M = m(in([], Source), [], System)
    ).

known(Word, system(Words, _, _)) :-
    (   get_assoc(Word, Words, _) -> true
    ;   \+ \+ forth_inference:step(Word, Words, _, _) -> true
    ;   ( defining(Word) ; parsing(Word) ) -> true
    ).

defining(Word) :- memberchk(Word, [:, ':i', immediate, variable, create, constant, overload, decompile, '(']).

parsing(Word) :- memberchk(Word, ['\'', n, b, pfa, cfa]).

% The value that a parsing word makes of the token after it.
literal('\'', Word, System, cfa(Word)) :- atom(Word), known(Word, System).
literal(cfa, Word, System, Value) :- literal('\'', Word, System, Value).
literal(n, n(Number), _, n(Number)).
literal(b, Flag, _, b(Flag)) :- memberchk(Flag, [true, false]).
literal(pfa, Segment, _, pfa(Segment, 0, _)).

run(Word, M0, M) :-
    M0 = m(Input, Stack, System),
    System = system(Words, _, _),
    (   get_assoc(Word, Words, word(_, Code, _)) -> docol(Code, M0, M)
    ;   forth_inference:pure(Word, Stack, After) -> M = m(Input, After, System)
    ;   parsing(Word)
    ->  take(Token, M0, m(Rest, _, _)),
        literal(Word, Token, System, Value),
        M = m(Rest, [Value|Stack], System)
    ;   primitive(Word, M0, M)
    ).

primitive(@, m(Input, [pfa(Segment, Index, _)|Stack], System), m(Input, [Value|Stack], System)) :-
    System = system(_, Memory, _),
    get_assoc(Segment-Index, Memory, Value).
primitive(!, m(Input, [pfa(Segment, Index, _), Value|Stack], System), M) :-
    store(Segment-Index, Value, m(Input, Stack, System), M).
primitive('.', m(Input, [Value|Stack], System), m(Input, Stack, System)) :-
    ( Value = n(Number) -> write(Number) ; show(Value) ),
    write(' ').
primitive('.stack', M, M) :-
    M = m(_, Stack, _),
    write('stack: '), show(Stack), nl.
primitive(execute, m(Input, [cfa(Word)|Stack], System), M) :- run(Word, m(Input, Stack, System), M).
primitive('(', M0, M) :-
    take(Token, M0, M1),
    ( Token == ')' -> M = M1 ; primitive('(', M1, M) ).
primitive(:, M0, M) :- colon(normal, ;, M0, M).
primitive(':i', M0, M) :- colon(immediate, ';i', M0, M).
primitive(immediate, M0, M) :-
    entry(latest(word), Name, M0, _),
    entry(Name, word(_, Code, Effects), M0, _),
    set_entry(Name, word(immediate, Code, Effects), M0, M).
primitive(variable, M0, M) :- segment([], M0, M).
primitive(create, M0, M) :- segment([], M0, M).
primitive(create_r(Does), M0, M) :- segment([Does], M0, M).
primitive(constant, m(Input, [Value|Stack], System), M) :-
    new_name(Name, m(Input, Stack, System), M1),
    define(Name, normal, [Value, ';S'], _, _, M1, M).
primitive(overload, m(in([Other, onto, Word|Tokens], Source), Stack, System), M) :-
    M1 = m(in(Tokens, Source), Stack, System),
    ( entry(overloads(Word), Earlier, M1, _) -> true ; Earlier = [] ),
    append(Earlier, [Other], All),
    set_entry(overloads(Word), All, M1, M).
primitive(decompile, M0, M) :-
    take(Name, M0, M),
    entry(Name, word(_, Code, _), M, _),
    show(Code), nl.

segment(Does) -->
    new_name(Name),
    store(here-0, pfa(Name, 0, _)),
    { append([dovar(Name)|Does], [';S'], Code) },
    define(Name, normal, Code, _, _).

store(Place, Value, m(Input, Stack, system(Words, Old, Count)), m(Input, Stack, system(Words, New, Count))) :-
    put_assoc(Place, Old, Value, New).

entry(Key, Entry, M, M) :- M = m(_, _, system(Words, _, _)), get_assoc(Key, Words, Entry).

set_entry(Key, Entry, m(Input, Stack, system(Old, Memory, Count)), m(Input, Stack, system(New, Memory, Count))) :-
    put_assoc(Key, Old, Entry, New).

% The dictionary is flat: code names the words that it calls, so a name has one meaning for good.
new_name(Name, M0, M) :-
    take(Name, M0, M),
    M = m(_, _, System),
    ( known(Name, System) -> format("already defined: ~w~n", [Name]), abandon(M) ; true ).

abandon(m(in(_, Source), _, system(_, _, Count))) :- throw(forth_abandon(Source, Count)).

% The docol state

docol([';S'|_], M, M) :- !.
docol([if_r, Then, Else|Code], m(Input, Stack, System), M) :-
    !,
    Stack = [b(Flag)|Rest],
    ( Flag == true -> Next = Then ; Next = Else ),
    docol([Next|Code], m(Input, Rest, System), M).
docol([repeat_r, Body|Code], m(Input, Stack, System), M) :-
    !,
    Stack = [b(Flag)|Rest],
    ( Flag == true -> Next = [Body, repeat_r, Body|Code] ; Next = Code ),
    docol(Next, m(Input, Rest, System), M).
docol([Word|Code], M0, M) :-
    run(Word, M0, M1),
    !,
    docol(Code, M1, M).

% The compile state. While it lasts, sc is on the stack, and an immediate word must leave it on top.

colon(Timing, End, M0, M) :-
    new_name(Name, M0, m(Input, Stack, System)),
    routine(Name, Name, Timing, [End-[]], _, m(Input, [sc|Stack], System), M1),
    (   M1 = m(Rest, [sc|After], Extended)
    ->  set_entry(latest(word), Name, m(Rest, After, Extended), M)
    ;   M1 = m(_, Found, _),
        compile_error(End, Found, M1)
    ).

% Compiles Name, a part of the definition of Parent, as far as one of Ends. Each is a token paired
% with the code that it adds.
routine(Name, Parent, Timing, Ends, End) -->
    stack_comment(Before, After),
    { copy_term(Before, Simulated) },
    compile(unit(Parent, Ends, _), Simulated, Code, End),
    define(Name, Timing, Code, Before-After, Paths),
    { format("~w:~n", [Name]), forall(member(Path, Paths), show_path(Path)) }.

stack_comment(Before, After) -->
    (   take('(')
    ->  types(--, [], Before), types(')', [], After)
    ;   []
    ).

types(End, Deeper, Stack) -->
    take_on(Token),
    (   { Token == End } -> { Stack = Deeper }
    ;   { memberchk(Token-Value, [n-n(_), b-b(_), pfa-pfa(_, _, _), cfa-cfa(_)]) }
    ->  types(End, [Value|Deeper], Stack)
    ;   compile_error(Token, Deeper)
    ).

% Simulated is the stack so far, along the first path that works. It chooses among overloaded words.
compile(Unit, Simulated, Code, End) -->
    take_on(Token),
    { Unit = unit(Parent, Ends, Does) },
    (   { memberchk(Token-Last, Ends) }
    ->  { End = Token, append(Last, [';S'], Code) },
        ( { nonvar(Does) } -> define(Does, normal, [';S'], _, _) ; [] )
    ;   { Token == 'does>', nonvar(Does) }
    ->  routine(Does, Parent, normal, Ends, End),
        { Code = [';S'] }
    ;   compiled(Token, Unit, Added),
        simulate(Added, Simulated, Next)
    ->  { append(Added, Rest, Code) },
        compile(Unit, Next, Rest, End)
    ;   compile_error(Token, Simulated)
    ).

compiled(if, unit(Parent, _, _), [if_r, Then, Else]) -->
    !,
    part_name(Parent, Then), part_name(Parent, Else),
    routine(Then, Parent, normal, [else-[], then-[]], End),
    ( { End == then } -> put_back(then) ; [] ),
    routine(Else, Parent, normal, [then-[]], _).
compiled(begin, unit(Parent, _, _), [Test, repeat_r, Body]) -->
    !,
    part_name(Parent, Test), part_name(Parent, Body),
    routine(Test, Parent, normal, [while-[]], _),
    routine(Body, Parent, normal, [repeat-[Test]], _).
compiled(create, unit(Parent, _, Does), [create_r(Does)]) --> !, { var(Does) }, part_name(Parent, Does).
compiled('(', _, []) --> !, primitive('(').
compiled(Word, _, [Value], M0, M) :-
    parsing(Word),
    !,
    take(Token, M0, M),
    M = m(_, _, System),
    literal(Word, Token, System, Value).
compiled(Word, _, []) --> entry(Word, word(immediate, Code, _)), !, docol(Code).
compiled(Word, _, [Word]) --> [].
compiled(Word, _, [Other]) --> entry(overloads(Word), Others), { member(Other, Others) }.

put_back(Token, M0, M) :- take(Token, M, M0).

simulate([], Stack, Stack, M, M).
simulate([First|Code], Before, After, M, M) :-
    M = m(_, _, system(Words, _, _)),
    forth_inference:instruction([First|Code], Instruction, Rest),
    forth_inference:step(Instruction, Words, Before, Middle),
    simulate(Rest, Middle, After, M, M).

part_name(Parent, Name, m(Input, Stack, system(Words, Memory, Count)), M) :-
    Next is Count + 1,
    atom_concat(Parent, Next, Candidate),
    M1 = m(Input, Stack, system(Words, Memory, Next)),
    ( get_assoc(Candidate, Words, _) -> part_name(Parent, Name, M1, M) ; Name = Candidate, M = M1 ).

compile_error(Token, Stack, M, M) :- compile_error(Token, Stack, M).

compile_error(Token, Stack, M) :-
    M = m(in(Tokens, _), _, _),
    format("compile error here: ~w~nstack found: ", [[Token|Tokens]]),
    show(Stack), nl,
    abandon(M).

% The analyze state. A stack comment closes the stack, but callers may have more beneath it.

define(Name, Timing, Code, Before-After, Paths, M0, M) :-
    M0 = m(_, _, system(Words, _, _)),
    forth_inference:paths(Code, Before, Words, Found),
    maplist(declared(After), Found, Paths),
    convlist(opened, Paths, Effects),
    set_entry(Name, word(Timing, Code, Effects), M0, M).

declared(Declared, Path, Checked) :-
    (   Path = _-After, \+ copy_term(Declared, After)
    ->  Checked = stuck(';S', After)
    ;   Checked = Path
    ).

opened(Before-After, OpenBefore-OpenAfter) :-
    (   is_list(Before)
    ->  append(Before, Beneath, OpenBefore), append(After, Beneath, OpenAfter)
    ;   OpenBefore-OpenAfter = Before-After
    ).

show_path(Before-After) :-
    numbervars(Before-After, 0, _),
    format("~w=>~w~n", [Before, After]).
show_path(stuck(Word, Stack)) :-
    format("semantic error trying ~w~n", [Word]),
    show(Stack), nl.

show(Term) :- \+ \+ ( numbervars(Term, 0, _), write(Term) ).
