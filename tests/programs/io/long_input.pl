% Grammars over a file that is larger than the stacks, pairs of streams, locks, and options that are refused.
% Too long for a forced collector.
:- use_module(library(dcg/basics)).

lines(Count, Count) --> eos, !.
lines(Before, Count) --> string_without(`\n`, _), "\n", { Next is Before + 1 }, lines(Next, Count).

upto(Word) --> Word, !.
upto(Word) --> [_], upto(Word).

fill(File, Count) :-
    Line = "a line of text that is just long enough to fill a file soon",
    setup_call_cleanup(open(File, write, Out),
                       ( forall(between(1, Count, N), format(Out, "~d ~w~n", [N, Line])), write(Out, 'the end\n') ),
                       close(Out)).

try(Goal) :- catch(( Goal -> writeln(yes) ; writeln(no) ), error(Formal, _), ( print(Formal), nl )).

grammars :-
    fill(short, 400),
    phrase_from_file((upto(`300 a`), lazy_list_location(Place), remainder(Rest)), short),
    length(Rest, Left), print(Place-Left), nl,
    catch(phrase_from_file((upto(`the `), syntax_error(here)), short), Error, ( print(Error), nl )),
    phrase_from_file(( upto(`absent`) ; upto(`399 `), string(Word), " ", !, remainder(_) ), short),
    format("~s~n", [Word]),
    fill(long, 1200),
    set_prolog_flag(stack_limit, 1000000),
    phrase_from_file(lines(0, Count), long), print(Count), nl.

pairs :-
    open_string("term. ", In), open(written, write, Out),
    stream_pair(Pair, In, Out),
    read(Pair, Term), print(Pair, Term),
    try(stream_pair(Pair, In, Out)),
    close(Pair),
    try(( is_stream(In) ; is_stream(Out) ; is_stream(Pair) )),
    read_file_to_string(written, Text, []), writeln(Text).

options :-
    open(written, append, Holder, [lock(write)]),
    try(open(written, read, _, [lock(read), wait(false)])),
    close(Holder),
    try(open(written, read, _, [lock(read), wait(false)])),
    try(open(written, write, _, [newline(dos)])),
    try(write_term([a], [no_lists(true)])),
    try(term_string(_, "a", [var_prefix(true)])),
    try(set_prolog_flag(allow_dot_in_atom, true)).

main :- pairs, options, grammars.
