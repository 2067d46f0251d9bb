:- module(backcomp,
          [ checklist/2, sublist/3, concat/3, atomic_concat/3, merge/3, proper_list/1, flush/0,
            write_ln/1, sformat/3, on_exception/3, raise_exception/1, simple/1, set_prolog_stack/2,
            'C'/3, convert_time/2, convert_time/8, current_module/2, export_list/2, displayq/1,
            displayq/2, feature/2, set_feature/2, free_variables/2, hash_term/2, merge_set/3,
            read_clause/1, read_clause/2, read_variables/2, read_variables/3, read_pending_input/3,
            setup_and_call_cleanup/3, setup_and_call_cleanup/4, sformat/2, substring/4
          ]).

% Names that older programs and textbooks still use.

:- built_ins([atomic_concat/3, set_prolog_stack/2]).
:- meta_predicate
    checklist(1, +), sublist(1, +, -), on_exception(?, 0, 0), setup_and_call_cleanup(0, 0, 0),
    setup_and_call_cleanup(0, 0, ?, 0).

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

%! C(?List, ?First, ?Rest): List is [First|Rest]. Older translations of grammar rules call it.
'C'([First|Rest], First, Rest).

%! convert_time(+Stamp, -String): String is the local time at Stamp, as in "Thu Jan  1 00:00:00 1970".
convert_time(Stamp, String) :- format_time(string(String), '%+', Stamp).

%! convert_time(+Stamp, -Year, -Month, -Day, -Hour, -Minute, -Second, -Milliseconds): The local time at Stamp, in integers.
convert_time(Stamp, Year, Month, Day, Hour, Minute, Second, Milliseconds) :-
    stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Seconds, _, _, _), local),
    Second is truncate(Seconds),
    Milliseconds is min(999, round(1000 * (Seconds - Second))).

%! current_module(?Module, ?File): Module was loaded from File.
current_module(Module, File) :- module_property(Module, file(File)).

%! export_list(+Module, -Indicators): Module exports Indicators.
export_list(Module, Indicators) :- module_property(Module, exports(Indicators)).

%! displayq(@Term): Writes Term quoted and without operators.
displayq(Term) :- write_term(Term, [ignore_ops(true), quoted(true)]).

%! displayq(+Stream, @Term): As displayq/1, to Stream.
displayq(Stream, Term) :- write_term(Stream, Term, [ignore_ops(true), quoted(true)]).

%! feature(?Flag, ?Value): An older name for current_prolog_flag/2.
feature(Flag, Value) :- current_prolog_flag(Flag, Value).

%! set_feature(+Flag, +Value): An older name for set_prolog_flag/2.
set_feature(Flag, Value) :- set_prolog_flag(Flag, Value).

%! free_variables(@Term, -Variables): An older name for term_variables/2.
free_variables(Term, Variables) :- term_variables(Term, Variables).

%! hash_term(@Term, -Hash): An older name for term_hash/2.
hash_term(Term, Hash) :- term_hash(Term, Hash).

%! merge_set(+Set1, +Set2, -Union): An older name for ord_union/3.
merge_set(Set1, Set2, Union) :- ord_union(Set1, Set2, Union).

%! read_clause(-Term): As read_clause/3, from the current input.
read_clause(Term) :-
    current_input(Stream),
    read_clause(Stream, Term).

%! read_clause(+Stream, -Term): As read_clause/3, without options.
read_clause(Stream, Term) :- read_clause(Stream, Term, []).

%! read_variables(-Term, -Bindings): Reads Term, with Name=Variable for each of its variables.
read_variables(Term, Bindings) :- read_term(Term, [variable_names(Bindings)]).

%! read_variables(+Stream, -Term, -Bindings): As read_variables/2, from Stream.
read_variables(Stream, Term, Bindings) :- read_term(Stream, Term, [variable_names(Bindings)]).

%! read_pending_input(+Stream, -Codes, ?Tail): An older name for read_pending_codes/3.
read_pending_input(Stream, Codes, Tail) :- read_pending_codes(Stream, Codes, Tail).

%! setup_and_call_cleanup(:Setup, :Goal, :Cleanup): An older name for setup_call_cleanup/3.
setup_and_call_cleanup(Setup, Goal, Cleanup) :- setup_call_cleanup(Setup, Goal, Cleanup).

%! setup_and_call_cleanup(:Setup, :Goal, ?Catcher, :Cleanup): An older name for setup_call_catcher_cleanup/4.
setup_and_call_cleanup(Setup, Goal, Catcher, Cleanup) :-
    setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup).

%! sformat(-String, +Format): String is what format/1 would write.
sformat(String, Format) :- sformat(String, Format, []).

%! substring(+Text, +Start, +Length, -String): String has Length characters of Text from Start, counted from 1.
substring(Text, Start, Length, String) :-
    Before is Start - 1,
    sub_string(Text, Before, Length, _, String).
