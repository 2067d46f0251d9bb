% An interpreter for a small imperative language. Its break, return and errors are exceptions.

main :-
    evaluate(call(survey, [12000]), [], Result),
    evaluate(call(fib, [23]), [], Fib),
    format("~d ~d~n", [Result, Fib]).

function(fib, [n],
    [ if(n < 2, [return(n)], []),
      return(call(fib, [n - 1]) + call(fib, [n - 2])) ]).
function(least_factor, [n],
    [ d := 2,
      while(d * d < n + 1, [if(n mod d = 0, [break], []), d := d + 1]),
      return(d) ]).
function(survey, [limit],
    [ total := 0, i := 2,
      while(i < limit,
            [ try([total := total + call(least_factor, [i]) / (i mod 5)], [total := total + 1]),
              i := i + 1 ]),
      return(total) ]).

run([], Env, Env).
run([Statement|Statements], Env0, Env) :-
    execute(Statement, Env0, Env1),
    run(Statements, Env1, Env).

execute(Name := Expression, Env0, Env) :-
    evaluate(Expression, Env0, Value),
    (   selectchk(Name-_, Env0, Others)
    ->  Env = [Name-Value|Others]
    ;   Env = [Name-Value|Env0]
    ).
execute(if(Test, Then, Else), Env0, Env) :-
    (   holds(Test, Env0)
    ->  run(Then, Env0, Env)
    ;   run(Else, Env0, Env)
    ).
execute(while(Test, Body), Env0, Env) :-
    catch(loop(Test, Body, Env0, Env), break(Env), true).
execute(try(Body, Handler), Env0, Env) :-
    catch(run(Body, Env0, Env), error(evaluation_error(_), _), run(Handler, Env0, Env)).
execute(break, Env, _) :-
    throw(break(Env)).
execute(return(Expression), Env, _) :-
    evaluate(Expression, Env, Value),
    throw(return(Value)).

loop(Test, Body, Env0, Env) :-
    (   holds(Test, Env0)
    ->  run(Body, Env0, Env1),
        loop(Test, Body, Env1, Env)
    ;   Env = Env0
    ).

holds(A < B, Env) :- evaluate(A, Env, X), evaluate(B, Env, Y), X < Y.
holds(A = B, Env) :- evaluate(A, Env, X), evaluate(B, Env, Y), X =:= Y.

evaluate(N, _, N) :- integer(N), !.
evaluate(Name, Env, Value) :- atom(Name), !, memberchk(Name-Value, Env).
evaluate(call(Name, Arguments), Env, Value) :-
    !,
    function(Name, Parameters, Body),
    maplist(bind(Env), Parameters, Arguments, Frame),
    catch(run(Body, Frame, _), return(Value), true).
evaluate(Operation, Env, Value) :-
    Operation =.. [Operator, A, B],
    evaluate(A, Env, X),
    evaluate(B, Env, Y),
    operate(Operator, X, Y, Value).

bind(Env, Name, Expression, Name-Value) :- evaluate(Expression, Env, Value).

operate(+, X, Y, Z) :- Z is X + Y.
operate(-, X, Y, Z) :- Z is X - Y.
operate(*, X, Y, Z) :- Z is X * Y.
operate(/, X, Y, Z) :- Z is X // Y.
operate(mod, X, Y, Z) :- Z is X mod Y.
