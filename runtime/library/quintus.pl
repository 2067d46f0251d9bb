:- module(quintus,
          [ abs/2, sign/2, floor/2, ceiling/2, round/2, sqrt/2, pow/3, log/2, log10/2,
            sin/2, cos/2, tan/2, asin/2, acos/2, atan/2, atan2/3,
            genarg/3, atom_char/2, midstring/3, midstring/4, midstring/5, midstring/6,
            skip_line/0, skip_line/1, stream_position/3,
            compile/1, no_style_check/1, prolog_flag/2, unix/1
          ]).

% Names from Quintus Prolog.

:- meta_predicate compile(:).
:- declarations([compile/1, no_style_check/1]).

%! abs(+X, -Value): Value is the absolute value of X.
abs(X, Value) :- Value is abs(X).

%! sign(+X, -Value): Value is -1, 0 or 1, with the sign and the type of X.
sign(X, Value) :- Value is sign(X).

%! floor(+X, -Integer): Integer is X rounded down.
floor(X, Integer) :- Integer is floor(X).

%! ceiling(+X, -Integer): Integer is X rounded up.
ceiling(X, Integer) :- Integer is ceiling(X).

%! round(+X, -Integer): Integer is the integer nearest to X.
round(X, Integer) :- Integer is round(X).

%! sqrt(+X, -Value): Value is the square root of X.
sqrt(X, Value) :- Value is sqrt(X).

%! pow(+X, +Y, -Value): Value is X to the power Y.
pow(X, Y, Value) :- Value is X ** Y.

%! log(+X, -Value): Value is the natural logarithm of X.
log(X, Value) :- Value is log(X).

%! log10(+X, -Value): Value is the logarithm of X to the base 10.
log10(X, Value) :- Value is log10(X).

%! sin(+Angle, -Value): Value is the sine of Angle.
sin(Angle, Value) :- Value is sin(Angle).

%! cos(+Angle, -Value): Value is the cosine of Angle.
cos(Angle, Value) :- Value is cos(Angle).

%! tan(+Angle, -Value): Value is the tangent of Angle.
tan(Angle, Value) :- Value is tan(Angle).

%! asin(+X, -Angle): Angle is the arc sine of X.
asin(X, Angle) :- Angle is asin(X).

%! acos(+X, -Angle): Angle is the arc cosine of X.
acos(X, Angle) :- Angle is acos(X).

%! atan(+X, -Angle): Angle is the arc tangent of X.
atan(X, Angle) :- Angle is atan(X).

%! atan2(+Y, +X, -Angle): Angle is the direction of the point (X, Y).
atan2(Y, X, Angle) :- Angle is atan2(Y, X).

%! genarg(?Index, +Term, ?Argument): An older name for arg/3.
genarg(Index, Term, Argument) :- arg(Index, Term, Argument).

%! atom_char(?Char, ?Code): An older name for char_code/2.
atom_char(Char, Code) :- char_code(Char, Code).

%! midstring(?Whole, ?Middle, ?Rest): Taking Middle out of the atom Whole leaves Rest.
midstring(Whole, Middle, Rest) :-
    midstring(Whole, Middle, Rest, _, _, _).

%! midstring(?Whole, ?Middle, ?Rest, ?Before): As midstring/3, with Before characters in front of Middle.
midstring(Whole, Middle, Rest, Before) :-
    midstring(Whole, Middle, Rest, Before, _, _).

%! midstring(?Whole, ?Middle, ?Rest, ?Before, ?Length): As midstring/4, where Middle has Length characters.
midstring(Whole, Middle, Rest, Before, Length) :-
    midstring(Whole, Middle, Rest, Before, Length, _).

%! midstring(?Whole, ?Middle, ?Rest, ?Before, ?Length, ?After): As midstring/5, with After characters behind Middle.
midstring(Whole, Middle, Rest, Before, Length, After) :-
    (   var(Whole)
    ->  atom_length(Middle, Length),
        sub_atom(Rest, Before, 0, After, _),
        ends(Rest, Before, After, Front, Back),
        atomic_list_concat([Front, Middle, Back], Whole)
    ;   sub_atom(Whole, Before, Length, After, Middle),
        ends(Whole, Before, After, Front, Back),
        atom_concat(Front, Back, Rest)
    ).

ends(Text, Before, After, Front, Back) :-
    sub_atom(Text, 0, Before, _, Front),
    sub_atom(Text, _, After, 0, Back).

%! skip_line: Reads the current input up to and including the next newline.
skip_line :-
    current_input(Stream),
    skip_line(Stream).

%! skip_line(+Stream): Reads Stream up to and including the next newline.
skip_line(Stream) :- skip(Stream, 0'\n).

%! stream_position(+Stream, -Old, +New): Moves Stream from the position Old to New.
stream_position(Stream, Old, New) :-
    must_be(nonvar, Stream),
    stream_property(Stream, position(Old)),
    (   New == Old
    ->  true
    ;   set_stream_position(Stream, New)
    ).

%! compile(:Files): The same as consult/1.
compile(Files) :- consult(Files).

%! no_style_check(+Kind): Turns off the warnings single_var, discontiguous, multiple or all for the rest of the file.
no_style_check(Kind) :-
    must_be(atom, Kind),
    (   style_names(Kind, Names)
    ->  forall(member(Name, Names), style_check(-Name))
    ;   style_check(-Kind)
    ).

style_names(single_var, [singleton]).
style_names(multiple, []).
style_names(all, [singleton, discontiguous]).

%! prolog_flag(?Flag, ?Value): An older name for current_prolog_flag/2, except that the version is an atom.
prolog_flag(Flag, Value) :-
    (   Flag == version
    ->  current_prolog_flag(version_data, plc(Major, Minor, Patch, _)),
        atomic_list_concat(['plc ', Major, '.', Minor, '.', Patch], Value)
    ;   current_prolog_flag(Flag, Value)
    ).

%! unix(+Request): Carries out system(Command), shell(Command), shell, cd(Folder), cd, access(File, 0), args(Atoms) or argv(Values).
unix(Request) :-
    must_be(nonvar, Request),
    request(Request).

request(system(Command)) :- shell(Command).
request(shell(Command)) :- shell(Command).
request(shell) :- shell('exec "${SHELL:-sh}"').
request(cd(Folder)) :- working_directory(_, Folder).
request(cd) :-
    getenv('HOME', Home),
    working_directory(_, Home).
request(access(File, 0)) :- access_file(File, read).
request(args(Atoms)) :- current_prolog_flag(os_argv, Atoms).
request(argv(Values)) :-
    current_prolog_flag(os_argv, Atoms),
    maplist(argument_value, Atoms, Values).

argument_value(Atom, Value) :-
    (   atom_number(Atom, Number)
    ->  Value = Number
    ;   Value = Atom
    ).
