:- module(help, [help/0, help/1, apropos/1]).

%! help: Says how to ask for help, and lists the topics.
help :-
    format("help(Name) or help(Name/Arity) describes a predicate, an arithmetic function or a flag.~n"),
    format("help(Topic) and help(library(Name)) describe all that belongs to one.~n"),
    format("apropos(Word) finds those whose name or description has Word.~n~nTopics:~n"),
    '$reference'(Entries),
    maplist(arg(1), Entries, Repeated),
    sort([functions|Repeated], Topics),
    foldl(print_cell, Topics, 0, _),
    format("~N").

print_cell(Topic, Column, Next) :-
    (   Column =:= 3
    ->  format("  ~w~n", [Topic])
    ;   End is 20 * (Column + 1),
        format("  ~w~t~*|", [Topic, End])
    ),
    Next is (Column + 1) mod 4.

%! help(+Subject): Describes the predicates, functions and flags with a Name, Name/Arity or Name//Arity, or all of a topic or a library(Name).
help(Subject) :-
    must_be(nonvar, Subject),
    '$reference'(Entries),
    (   member(Test, [is_named(Subject), is_in_topic(Subject), is_in_library(Subject)]),
        print_entries(Test, Entries)
    ->  true
    ;   format("There is no help on ~q. apropos/1 searches the descriptions.~n", [Subject])
    ).

is_named(Subject, entry(_, flags, Name, _, _, _)) :-
    !,
    Subject == Name.
is_named(Subject, entry(_, _, Name, Arity, _, _)) :-
    Visible is Arity - 2,
    \+ \+ memberchk(Subject, [Name, Name/Arity, Name//Visible]).

is_in_topic(Subject, entry(Topic, Kind, _, _, _, _)) :-
    ( Subject == Topic -> true ; Subject == Kind ).

is_in_library(Subject, entry(_, library(Library), _, _, _, _)) :-
    ( Subject = library(Name) -> true ; Name = Subject ),
    format(atom(Library), "~w", [Name]).

%! apropos(+Word): Describes the predicates, functions and flags whose name or description contains Word, in either case.
apropos(Word) :-
    downcase_atom(Word, Wanted),
    '$reference'(Entries),
    (   print_entries(mentions(Wanted), Entries)
    ->  true
    ;   format("No description has ~q.~n", [Word])
    ).

mentions(Wanted, entry(_, _, Name, _, _, Sentence)) :-
    member(Text, [Name, Sentence]),
    sub_atom_icasechk(Text, _, Wanted).

print_entries(Test, Entries) :-
    include(Test, Entries, Chosen),
    Chosen \== [],
    maplist(print_entry, Chosen).

print_entry(entry(_, Kind, _, _, Head, Sentence)) :-
    ( remark(Kind, Remark) -> true ; Remark = '' ),
    format("~w~w~n    ~w~n", [Head, Remark, Sentence]).

remark(functions, '  (an arithmetic function)').
remark(flags, '  (a flag)').
