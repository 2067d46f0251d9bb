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

%! help(+Subject): Describes, from the program's own comments or else from this reference, what has a Name, Name/Arity or Name//Arity, or all of a topic or a library(Name).
help(Subject) :-
    must_be(nonvar, Subject),
    '$reference'(Entries),
    own_entries(Own),
    (   print_entries(is_own_named(Subject), Own)
    ->  true
    ;   member(Test, [is_named(Subject), is_in_topic(Subject), is_in_library(Subject)]),
        print_entries(Test, Entries)
    ->  true
    ;   format("There is no help on ~q. apropos/1 searches the descriptions.~n", [Subject])
    ).

% What the comments in the program's own files say.
own_entries(Entries) :-
    findall(entry(Module, own(File), Name, Arity, Head, Text),
            (   ( '$source_file'(Owner, _), File = Owner ; '$included'(Owner, File, _) ),
                catch(documented(File, Documented), error(_, _), fail),
                ( module_property(Declared, file(Owner)) -> Module = Declared ; Module = user ),
                member(documented(Name, Arity, Head, Text), Documented)
            ),
            Entries).

documented(File, Documented) :- is_absolute_file_name(File), '$documentation'(File, Documented).

is_own_named(Subject, Entry) :-
    ( Subject = Module:Plain -> arg(1, Entry, Module) ; Plain = Subject ),
    is_named(Plain, Entry).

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
    '$reference'(Supplied),
    own_entries(Own),
    append(Own, Supplied, Entries),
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

remark(own(File), Remark) :- file_base_name(File, Base), format(atom(Remark), "  (~w)", [Base]).
remark(functions, '  (an arithmetic function)').
remark(flags, '  (a flag)').
