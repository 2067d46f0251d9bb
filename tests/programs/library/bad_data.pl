% A fault in a data file is reported with its line.
:- use_module(library(dcg/basics)).

read_as(csv, File) :- csv_read_file(File, _).
read_as(rows, File) :- forall(csv_read_file_row(File, _, []), true).
read_as(json, File) :- setup_call_cleanup(open(File, read, In), json_read(In, _), close(In)).
read_as(numbers, File) :- phrase_from_file(numbers, File).

numbers --> eos, !.
numbers --> ( integer(_) -> blanks, numbers ; syntax_error(number_expected) ).

sample(csv, "a,b\n\"c\nd\",e\nf\n").
sample(Format, "a,b\n\"c,d\n") :- member(Format, [csv, rows]).
sample(json, "[1,\n 2 3]").
sample(json, "\"\\ud800\"").
sample(numbers, "1 2\n3 x").

main :-
    tmp_file(bad, File),
    forall(sample(Format, Text),
           (   setup_call_cleanup(open(File, write, Out), write(Out, Text), close(Out)),
               catch(read_as(Format, File), error(Formal, file(_, Line, _, _)), true),
               format("~w, line ~w: ~q~n", [Format, Line, Formal])
           )),
    delete_file(File).
