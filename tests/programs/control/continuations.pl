% reset/3 and shift/1: generators, handlers, cuts, catch/3, copies, and continuations that have been tampered with.

:- dynamic kept/1, asserted/1.

walk(leaf).
walk(node(Left, Value, Right)) :- walk(Left), shift(yield(Value)), walk(Right).

tree(Low, High, Tree) :-
    (   Low > High
    ->  Tree = leaf
    ;   Middle is (Low + High) // 2, Below is Middle - 1, Above is Middle + 1,
        Tree = node(Left, Middle, Right), tree(Low, Below, Left), tree(Above, High, Right)
    ).

yielded(Goal, Values) :-
    reset(Goal, yield(Value), Rest),
    ( Rest == 0 -> Values = [] ; Values = [Value|More], yielded(Rest, More) ).

with_state(Goal, State0, State) :-
    reset(Goal, Request, Rest),
    (   Rest == 0 -> State = State0
    ;   Request = get(State0) -> with_state(Rest, State0, State)
    ;   Request = put(New) -> with_state(Rest, New, State)
    ;   shift(Request), with_state(Rest, State0, State)
    ).

numbered([], []).
numbered([X|Xs], [N-X|Pairs]) :- shift(get(N)), Next is N + 1, shift(put(Next)), numbered(Xs, Pairs).

running_sums([]).
running_sums([X|Xs]) :- shift(get(Sum0)), Sum is Sum0 + X * 1.5, shift(put(Sum)), shift(yield(Sum)), running_sums(Xs).

cutting(X) :- shift(pause), member(X, [1, 2, 3]), !.
cutting(other).
testing(R) :- ( shift(ask(X)), X > 0 -> R = positive(X) ; R = otherwise ).
softly(R) :- ( shift(pause), member(R, [a, b]) *-> true ; R = none ).
negating :- \+ ( shift(ask(X)), X > 0 ).
guarded(R) :- catch(( shift(ask(X)), R is 1 / X ), error(evaluation_error(R), _), true).
nested(Log) :- reset(( shift(outer), shift(inner), Log = [done] ), inner, Rest), call(Rest).
shared(X) :- choose(Y), X = f(Y).
choose(Y) :- shift(pause), flag(chosen, Y, Y + 1).
sizes([_|List], Size) :- length(List, Before), functor(Term, f, Before), shift(pause), arg(1, Term, List), Size is Before + 1.

show(Name, Template, Goal) :-
    catch(findall(Template, Goal, Found), error(Formal, _), functor(Formal, Found, _)),
    format("~w: ~q~n", [Name, Found]).

% Whatever is done to its terms, a frame fails, succeeds or raises an error.
tampered(call_continuation([Frame|Frames]), call_continuation([Other|Frames])) :-
    Frame =.. [Name, Point|Terms],
    member(Junk, [_, 7, -1, a, 2.5, "s", [], [x|_], f(_), 100000000000000000000]),
    nth0(Index, Terms, _, Others), nth0(Index, Changed, Junk, Others),
    Other =.. [Name, Point|Changed].

main :-
    tree(1, 12, Tree),
    show(generator, Vs, yielded(walk(Tree), Vs)),
    show(state, Ps-S, with_state(numbered([a, b, c], Ps), 1, S)),
    show(layers, Vs, yielded(with_state(running_sums([1, 2, 3]), 0, _), Vs)),
    show(no_shift, K, reset(true, _, K)),
    show(backtracking, X-B, ( reset(( member(X, [1, 2]), shift(X) ), B, K), call(K) )),
    show(closure, Vs, yielded(maplist([X]>>shift(yield(X)), [p, q]), Vs)),
    assertz((asserted(X) :- shift(yield(X)), shift(yield(again(X))))),
    show(erased, Vs, ( reset(asserted(1), _, K), retractall(asserted(_)), garbage_collect, yielded(K, Vs) )),
    show(cut, Y-X, ( reset(cutting(X), pause, K), K \== 0, member(Y, [u, v]), call(K) )),
    show(condition, R, ( once(reset(testing(R), ask(N), K)), member(N, [1, 0, 2]), call(K) )),
    show(soft_cut, R, ( once(reset(softly(R), pause, K)), call(K) )),
    show(negation, N, ( once(reset(negating, ask(N), K)), member(N, [0, 1]), call(K) )),
    show(catch, R, ( once(reset(guarded(R), ask(N), K)), member(N, [0, 1]), call(K) )),
    show(catch_left, B, catch(( reset(catch(shift(x), _, fail), x, _), throw(outside) ), B, true)),
    show(nested, L, ( reset(nested(L), outer, K), call(K) )),
    show(cleanup, K, ( once(reset(setup_call_cleanup(true, shift(x), writeln(cleaned)), x, C)), call(C), K = resumed )),
    show(copied, Y, ( reset(( shift_for_copy(X), Z is X * 2 ), X, K), member(N, [1, 2]), copy_term(X-Z-K, N-Y-C), call(C) )),
    show(asserted, Vs, ( reset(walk(Tree), _, K), assertz(kept(K)), fail ; kept(K), yielded(K, Vs) )),
    show(twice, X, ( reset(shared(X), pause, K), call(K), \+ call(K) )),
    show(no_reset, x, shift(x)),
    show(other_ball, x, reset(shift(x), y, _)),
    show(findall, x, reset(findall(_, shift(x), _), x, _)),
    show(redirection, x, reset(with_output_to(atom(_), shift(x)), x, _)),
    forall(member(Parts, [[a], ['$cont'(0)], ['$cont'(1, 2, 3)], [_], foo]), show(forged, x, call_continuation(Parts))),
    show(tampered, ok, ( member(Goal, [sizes([a, b, c], _), running_sums([1, 2]), walk(Tree)]), once(reset(Goal, _, K)),
                         forall(tampered(K, Bad), catch(ignore(reset(Bad, _, _)), error(_, _), true)) )).
