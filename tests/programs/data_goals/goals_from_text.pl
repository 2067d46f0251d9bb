% No coroutine, constraint or assignment is named here, except inside text.
main :- forall(member(Test, [1, 2, 3, 4, 5, 6]), ( test(Test, Result) -> writeq(Result), nl ; writeln(failed) )).

run(Text, Arguments) :- term_string(Arguments-Goal, Text), call(Goal).

colour(red).
colour(green).
colour(blue).
all_red([]).
all_red([red|Rest]) :- all_red(Rest).
new_counter(counter(0)).
same_shape(f(X), f(X)).
count(counter(N), N).
count(counter(N), again(N)).

% The caller was under way when the first attribute came.
test(1, Pairs) :- findall(X-Y, ( colour(X), run("[X, Y]-dif(X, Y)", [X, Y]), colour(Y) ), Pairs).
test(2, Answer) :- run("[X]-dif(X, red)", [X]), ( all_red([_, X]) -> Answer = ignored ; Answer = respected ).
test(3, Y) :- run("[X]-(dif(X, red), nb_setval(kept, X))", [_]), nb_getval(kept, Y), colour(Y).
% Each call gives a term of its own.
test(4, A-B) :- new_counter(A), new_counter(B), run("[C]-setarg(1, C, 1)", [A]).
test(5, A-B) :- A = f(0), same_shape(A, B), run("[C]-setarg(1, C, 1)", [B]).
% The second clause sees what was assigned after the first.
test(6, Ns) :- new_counter(C), findall(N, ( count(C, N), run("[C]-nb_setarg(1, C, 7)", [C]) ), Ns).
