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
    print({|string||one line|}), nl,
    forall(member(Source, ["f({|words(X)||a. b|}, X, {|words({|words||in|})||out|})", "{|absent||a|}", "{|words||open"]),
           (   read_back(term_string(Read, Source), Read),
               read_back(term_string(Term, Source, [quasi_quotations(List)]), Term-List)
           )),
    open_string("{|words||x. y|}. next.", Stream),
    read_back(( read_term(Stream, First, [subterm_positions(_)]), read(Stream, Second) ), First-Second).

read_back(Goal, Result) :-
    catch(( Goal, Shown = Result ), error(Shown, _), true),
    \+ \+ ( numbervars(Shown, 0, _), print(Shown), nl ).
