% Routes between towns, for a host to ask about. The host supplies the roads, and may close some.
:- dynamic road/3, closed/1.

route(From, To, Towns, Length) :- route(From, To, [From], Towns, Length).

route(Town, Town, _, [Town], 0).
route(From, To, Seen, [From|Towns], Length) :-
    From \== To,
    ( road(From, Next, First) ; road(Next, From, First) ),
    \+ memberchk(Next, Seen),
    \+ closed(Next),
    route(Next, To, [Next|Seen], Towns, Rest),
    Length is First + Rest.
