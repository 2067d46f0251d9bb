:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1]).

:- dynamic issued/2.

%! gensym(+Base, -Atom): Atom is Base followed by the next number for that Base, starting at 1.
gensym(Base, Atom) :-
    must_be(atomic, Base),
    (   retract(issued(Base, Last))
    ->  Number is Last + 1
    ;   Number = 1
    ),
    assertz(issued(Base, Number)),
    atom_concat(Base, Number, Atom).

%! reset_gensym: Restarts the numbering for every base.
reset_gensym :-
    retractall(issued(_, _)).

%! reset_gensym(+Base): Restarts the numbering for Base.
reset_gensym(Base) :-
    retractall(issued(Base, _)).
