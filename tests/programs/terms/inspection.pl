% Taking terms apart, comparing, sorting and collecting them.

show(Goal) :-
    catch(( Goal -> Result = Goal ; Result = failed(Goal) ), error(Formal, _), Result = error(Formal)),
    \+ \+ ( numbervars(Result, 0, _), print(Result), nl ).

likes(ann, tea). likes(bob, coffee). likes(cy, tea). likes(ann, milk).

main :-
    forall(member(Goal, [
        functor(_, f, 2), functor(g(a), _, 1), functor(_, 1.5, 0), functor(_, f(a), 1), functor(_, f, -1),
        arg(2, f(a, b), _), arg(_, f(a, b), b), arg(3, f(a), _), arg(a, f(a), _), arg(1, a, _),
        _ =.. [f, X, X], g(1, "s") =.. _, _ =.. [f|_], _ =.. [1, 2], _ =.. [],
        compound_name_arguments(_, f, [1]), compound_name_arity(f(a, b), _, _),
        copy_term(f(X, Y, X, g(1.5)), _), term_variables(f(X, g(Y, X), _), _), term_singletons(f(X, Y, X), _),
        unify_with_occurs_check(X, f(X)), unify_with_occurs_check(f(X, Y), f(Y, a)),
        subsumes_term(f(_), f(a)), subsumes_term(f(X, X), f(_, _)), subsumes_term(X, f(X)),
        f(X, Y) =@= f(Y, X), f(X, X) =@= f(X, Y), ?=(a, b), ?=(X, a), f(X, b) \= f(a, X),
        compare(_, 1, 1.0), compare(_, f(b), g(a)), compare(_, f(a, a), g(a)), compare(less, 1, 2),
        msort([b, f(x), 2, "s", 1.5, _, a, 100000000000000000000, 1r2, b], _),
        sort([pear, long_name_b, long_name_a, fig, '', z, y, x, w, v, u, t, s, r, q, p, fig, long_name], _),
        sort([c, a, b, a], _), sort([a|_], _), keysort([b-1, a-2, b-0, a-1], _), keysort([a], _),
        sort(0, @>=, [1, 3, 2, 3], _), sort(1, @>, [f(1, a), f(2, b), f(1, c)], _), sort(2, @<, [f(a)], _),
        length([a, b], _), length([a|_], 3), length(_, -1), length([a|b], _), length(X, X),
        between(1, inf, 7), between(1, a, _), succ(_, 0), succ(_, 4), succ(_, _), plus(2, _, 5),
        findall(X-Y, ( between(1, 3, X), between(X, 2, Y) ), _), findall(X, member(X, [1, 2]), _, [end]),
        findall(X, ( member(X, [1, 2]), catch(findall(Y, ( Y = 1 ; throw(out) ), _), out, true) ), _),
        findall(Y-Xs, bagof(X, likes(X, Y), Xs), _), setof(X, Y^likes(X, Y), _), bagof(X, fail, _),
        findall(Xs, bagof(X, member(X-Y, [1-f(_), 2-g, 3-g]), Xs), _)
    ]), show(Goal)).
