:- module(dwim, [dwim_match/2, dwim_match/3, dwim_predicate/2]).

% Names that differ by a slip of the keyboard.

:- built_ins([dwim_match/2, dwim_match/3, dwim_predicate/2]).
:- meta_predicate dwim_predicate(:, -).

%! dwim_match(+Name, +Other): The names differ by one typing mistake at most.
dwim_match(Name, Other) :-
    dwim_match(Name, Other, _).

%! dwim_match(+Name, +Other, -Difference): Difference is equal, mismatched_char, transposed_char, inserted_char, separated or transposed_word.
dwim_match(Name, Other, Difference) :-
    atom_codes(Name, Codes),
    atom_codes(Other, OtherCodes),
    differing(Codes, OtherCodes, Rest, OtherRest),
    (   ( slip(Rest, OtherRest, Found) ; words_differ(Name, Other, Found) )
    ->  Difference = Found
    ).

differing(Codes, Others, Rest, OtherRest) :-
    (   Codes = [Same|More], Others = [Same|MoreOthers]
    ->  differing(More, MoreOthers, Rest, OtherRest)
    ;   Rest-OtherRest = Codes-Others
    ).

slip([], [], equal).
slip([_|Rest], [_|Rest], mismatched_char).
slip([A, B|Rest], [B, A|Rest], transposed_char).
slip([_|Rest], Rest, inserted_char).
slip(Rest, [_|Rest], inserted_char).

words_differ(Name, Other, Difference) :-
    identifier_parts(Name, Words),
    identifier_parts(Other, OtherWords),
    (   atomic_list_concat(Words, Joined), atomic_list_concat(OtherWords, Joined)
    ->  Difference = separated
    ;   differing(Words, OtherWords, [A, B|Rest], [B, A|Rest]),
        Difference = transposed_word
    ).

%! dwim_predicate(:Head, -Meant): Meant is the most general goal of a predicate whose name is close to that of Head.
dwim_predicate(Qualified, Meant) :-
    strip_module(Qualified, Module, Head),
    functor(Head, Name, _),
    current_predicate(Module:Other/Arity),
    dwim_match(Name, Other),
    functor(Meant, Other, Arity).
