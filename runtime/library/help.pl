:- module(help, [help/0, help/1, apropos/1]).

%! help: Says how to ask for help, and lists the topics.
help :-
    format("help(Name), help(Name/Arity) or help(Topic) describes predicates.~n"),
    format("apropos(Word) finds those whose name or description has Word.~n~nTopics:~n"),
    '$reference'(Entries),
    maplist(arg(1), Entries, Repeated),
    sort(Repeated, Topics),
    foldl(print_cell, Topics, 0, _),
    format("~N").

print_cell(Topic, Column, Next) :-
    (   Column =:= 3
    ->  format("  ~w~n", [Topic])
    ;   End is 20 * (Column + 1),
        format("  ~w~t~*|", [Topic, End])
    ),
    Next is (Column + 1) mod 4.

%! help(+Subject): Describes the predicates with a Name, a Name/Arity or a Name//Arity, or all those of a topic.
help(Subject) :-
    must_be(nonvar, Subject),
    (   print_entries(is_named(Subject))
    ->  true
    ;   print_entries(is_in_topic(Subject))
    ->  true
    ;   format("There is no help on ~q. apropos/1 searches the descriptions.~n", [Subject])
    ).

is_named(Subject, entry(_, Name, Arity, _, _)) :-
    Visible is Arity - 2,
    \+ \+ memberchk(Subject, [Name, Name/Arity, Name//Visible]).

is_in_topic(Subject, entry(Topic, _, _, _, _)) :-
    ( Subject = library(Name) -> true ; Name = Subject ),
    format(atom(Topic), "~w", [Name]).

%! apropos(+Word): Describes the predicates whose name or description contains Word, in either case.
apropos(Word) :-
    downcase_atom(Word, Wanted),
    (   print_entries(mentions(Wanted))
    ->  true
    ;   format("No description has ~q.~n", [Word])
    ).

mentions(Wanted, entry(_, Name, _, _, Sentence)) :-
    member(Text, [Name, Sentence]),
    sub_atom_icasechk(Text, _, Wanted).

print_entries(Test) :-
    '$reference'(Entries),
    include(Test, Entries, Chosen),
    Chosen \== [],
    forall(member(entry(_, _, _, Head, Sentence), Chosen), format("~w~n    ~w~n", [Head, Sentence])).
