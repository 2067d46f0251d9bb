% Live terms, choice points and bindings that backtracking must undo, all among much garbage.

churn(0) :- !.
churn(N) :- pick(X), X > 1, !, length(_, 3), Next is N - 1, churn(Next).

pick(1). pick(2). pick(3).

tree(0, leaf(_)) :- !.
tree(Depth, node(Left, Depth, Right)) :- Below is Depth - 1, tree(Below, Left), churn(5), tree(Below, Right).

weight(leaf(_), 1).
weight(node(Left, Depth, Right), Weight) :- weight(Left, A), weight(Right, B), Weight is A + B + Depth.

left_deep(0, Term, Term) :- !.
left_deep(N, Inner, Term) :- Next is N - 1, left_deep(Next, f(Inner, N), Term).

main :-
    tree(7, Tree),
    Holder = holder(Old, Shared, Shared),
    (   pick(N), churn(300), Old = bound(N, [Young]), churn(300), Young = N, Shared = N, churn(300),
        print(Holder), nl, fail
    ;   var(Old), var(Shared)
    ),
    catch(( Old = lost, churn(300), throw(ball(Tree)) ), ball(Copy), true),
    churn(300), weight(Tree, Weight), weight(Copy, Weight), print(Weight), nl,
    findall(N-L, ( pick(N), churn(100), numlist(1, N, L) ), Lists), print(Lists), nl,
    left_deep(1000, Hole, Deep), left_deep(1000, end, Other), churn(300), Deep = Other, print(Hole), nl,
    ( var(Old) -> writeln(undone) ; writeln(Old) ).
