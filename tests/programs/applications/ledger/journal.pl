:- module(journal, [parse_journal/2, op(700, xfx, :=)]).
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(error)).

parse_journal(Text, Entries) :-
    must_be(text, Text),
    string_codes(Text, Codes),
    (   phrase(sequence(entry, Entries), Codes)
    ->  true
    ;   domain_error(journal, Text)
    ).

entry(entry(date(Y,M,D), Title, Postings)) -->
    integer(Y), "-", integer(M), "-", integer(D), whites,
    string_without("\n", Codes), "\n",
    { string_codes(Title, Codes) },
    sequence(posting, Postings), !,
    { fill_in(Postings) }.

posting(Account := Cents) -->
    "  ", nonblanks(Codes), whites, optional(amount(Cents), []), eol,
    { atom_codes(Name, Codes), atomic_list_concat(Account, :, Name) }.

amount(Cents) -->
    nonblanks([C|Cs]),
    { exclude(==(0',), [C|Cs], Plain), number_codes(N, Plain), Cents is round(N * 100) }.

fill_in(Postings) :-
    select(_ := Open, Postings, Others), var(Open), !,
    foldl([_ := A, S0, S]>>(S is S0 - A), Others, 0, Open).
fill_in(_).
