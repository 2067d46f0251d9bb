% Terms that are deep, cyclic, or exponentially larger than their memory.

check(Name, Goal) :- ( \+ \+ Goal -> Result = yes ; Result = no ), format("~w: ~w~n", [Name, Result]).

nest(0, Term, Term) :- !.
nest(Depth, Inner, Term) :- Less is Depth - 1, nest(Less, Inner + 1, Term).

double(0, Term, Term) :- !.
double(Depth, Inner, Term) :- Less is Depth - 1, double(Less, f(Inner, Inner), Term).

main :-
    nest(3000, X, Deep), nest(3000, 0, Sum),
    check(deep_copy, ( copy_term(Deep, Copy), Copy =@= Deep, Copy \== Deep )),
    check(deep_order, Deep @< Sum),
    check(deep_sum, ( Deep = Sum, 3000 is Deep )),

    double(200, X, Wide), double(200, Y, Other),
    check(shared_unify, ( Wide = Other, X == Y, Wide == Other )),
    check(shared_copy, ( findall(Wide, true, [Found]), Found =@= Wide )),
    check(shared_variables, ( term_variables(Wide, [Only]), Only == X )),
    check(shared_is_finite, acyclic_term(Wide)),
    check(shared_occurs, unify_with_occurs_check(X, Wide)),

    Loop = [a, X|Loop], Longer = [a, X, a, X|Longer],
    check(cyclic_identical, Loop == Longer),
    check(cyclic_detected, cyclic_term(Loop)),
    check(cyclic_list, is_list(Loop)),
    check(cyclic_ground, ground(Loop)),
    check(cyclic_copy, ( copy_term(Loop, [_, b|Rest]), Rest = [a, B|_], B == b, var(X) )),
    check(cyclic_sort, sort([Loop, Longer], [_])),
    check(cyclic_length, catch(( length(Loop, _), fail ), error(type_error(list, _), _), true)),
    Endless = Endless + 1,
    check(cyclic_sum, catch(( _ is Endless, fail ), error(type_error(_, _), _), true)).
