:- module(backcomp,
          [ checklist/2, sublist/3, concat/3, atomic_concat/3, merge/3, proper_list/1, flush/0,
            write_ln/1, sformat/3, on_exception/3, raise_exception/1, simple/1, set_prolog_stack/2
          ]).

% Names that older programs and textbooks still use.

:- built_ins([atomic_concat/3, set_prolog_stack/2]).
:- meta_predicate checklist(1, +), sublist(1, +, -), on_exception(?, 0, 0).

%! checklist(:Goal, +List): An older name for maplist/2.
checklist(Goal, List) :- maplist(Goal, List).

%! sublist(:Test, +List, -Kept): An older name for include/3.
sublist(Test, List, Kept) :- include(Test, List, Kept).

%! concat(?Front, ?Back, ?Whole): An older name for atom_concat/3.
concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).

%! atomic_concat(+Front, +Back, -Atom): Atom is the text of Front followed by that of Back.
atomic_concat(Front, Back, Atom) :- atomic_list_concat([Front, Back], Atom).

%! merge(+Sorted1, +Sorted2, -Merged): Merged has the elements of both sorted lists, duplicates included.
merge(Sorted1, Sorted2, Merged) :-
    append(Sorted1, Sorted2, Both),
    msort(Both, Merged).

%! proper_list(@Term): An older name for is_list/1.
proper_list(Term) :- is_list(Term).

%! flush: An older name for flush_output/0.
flush :- flush_output.

%! write_ln(@Term): An older name for writeln/1.
write_ln(Term) :- writeln(Term).

%! sformat(-String, +Format, +Arguments): String is what format/2 would write.
sformat(String, Format, Arguments) :- format(string(String), Format, Arguments).

%! on_exception(?Catcher, :Goal, :Recovery): An older form of catch/3.
on_exception(Catcher, Goal, Recovery) :- catch(Goal, Catcher, Recovery).

%! raise_exception(+Ball): An older name for throw/1.
raise_exception(Ball) :- throw(Ball).

%! simple(@Term): Term is not compound.
simple(Term) :- \+ compound(Term).

%! set_prolog_stack(+Stack, +Setting): Has no effect, since the stacks size themselves.
set_prolog_stack(_, _).
