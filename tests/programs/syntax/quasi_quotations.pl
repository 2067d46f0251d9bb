:- use_module(library(quasi_quotations)).
:- use_module(library(strings)).

:- quasi_quotation_syntax(words).

words(Content, Arguments, _Names, Arguments-Words) :-
    with_quasi_quotation_input(Content, Stream, read_string(Stream, _, Text)),
    split_string(Text, " ", "", Words).

greeting(Name, Text) :-
    Text = {|string(Name)||
           | Dear {Name},
           |   it's 100% "plain". |}.

main :-
    print({|words(1, f(x))||a | b} /* c|}), nl,
    greeting(ann, Text), print(Text), nl,
    print({|string||one line|}), nl.
