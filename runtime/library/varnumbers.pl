:- module(varnumbers,
          [numbervars/1, varnumbers/2, varnumbers/3, varnumbers_names/3, max_var_number/3]).

%! numbervars(?Term): Binds the variables of Term to '$VAR'(0), '$VAR'(1) and so on.
numbervars(Term) :-
    numbervars(Term, 0, _).

%! varnumbers(+Term, -Copy): Copy has a fresh variable for each '$VAR'(Number) of Term.
varnumbers(Term, Copy) :-
    varnumbers(Term, 0, Copy).

%! varnumbers(+Term, +Start, -Copy): As varnumbers/2, for the numbers from Start up.
varnumbers(Term, Start, Copy) :-
    unfreeze(is_of_type(between(Start, infinite)), Term, Copy, _).

%! varnumbers_names(+Term, -Copy, -Bindings): Copy has a variable for each '$VAR'(Name), and Bindings lists Name=Variable.
varnumbers_names(Term, Copy, Bindings) :-
    unfreeze(atomic, Term, Copy, Variables),
    assoc_to_list(Variables, Pairs),
    maplist(binding, Pairs, Bindings).

binding(Name-Variable, Name = Variable).

unfreeze(Accept, Term, Copy, Variables) :-
    must_be(acyclic, Term),
    empty_assoc(None),
    foldsubterms(variable(Accept), Term, Copy, None, Variables).

variable(Accept, '$VAR'(Name), Variable, Known0, Known) :-
    call(Accept, Name),
    (   get_assoc(Name, Known0, Variable)
    ->  Known = Known0
    ;   put_assoc(Name, Known0, Variable, Known)
    ).

%! max_var_number(+Term, +Start, -Max): Max is the largest of Start and each '$VAR'(Number) of Term.
max_var_number(Term, Start, Max) :-
    must_be(acyclic, Term),
    foldsubterms(higher, Term, Start, Max).

higher('$VAR'(Number), SoFar, Max) :-
    integer(Number),
    Max is max(SoFar, Number).
