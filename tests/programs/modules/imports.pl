% What modules export, import, hide and re-export.
:- use_module(parts/shapes).
:- use_module(parts/counter, [next/1 as tick, each/2]).
:- use_module(library(lists), [append/3]).
:- ensure_loaded(parts/shapes).

:- multifile shapes:sides/2.
shapes:sides(hexagon, 6).

helper(user).
show(X) :- helper(Owner), writeln(Owner-X).

visible(Goal) :-
    catch((Goal, Verdict = visible), error(existence_error(procedure, _), _), Verdict = hidden),
    functor(Goal, Name, _),
    writeln(Name-Verdict).

main :-
    area(2 by 3, Area), writeq(2 by 3-Area), nl,
    ( current_op(_, _, squared) -> writeln(leaked) ; writeq(squared(2)), nl ),
    owner(Owner), shapes:helper(Inner), helper(Outer), writeln([Owner, Inner, Outer]),
    findall(S, shapes:sides(S, _), Shapes), writeln(Shapes),
    tick(A), tick(B), writeln(A-B),
    each([1, 2], show),
    label(Codes), writeq(Codes-"ab"), nl,
    forall(member(Goal, [metre(_), inch(_), next(_), count(_)]), visible(Goal)).
:- initialization(main).
