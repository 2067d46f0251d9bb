% An interpreter for a small language, with a lexer, a parser and closures.
:- use_module(minilang/syntax).
:- ensure_loaded(minilang/eval).

program("let fact = fn n => if n < 2 then 1 else n * fact(n - 1) in fact(25)").
program("let twice = fn f => fn x => f(f(x)) in twice(fn s => s ++ \"!\")(\"hi\")").
program("7 / 2 + 2 ^ 10 / 4").
program("1 / (3 - 3)").
program("try missing(1) catch \"recovered\"").
program("let x = in 3").
program("1 + \"a\"").

main :-
    forall(program(Source),
           catch(( parse(Source, Tree), run(Tree, Value), format("~p~n", [Value]) ),
                 Error,
                 explain(Error))),
    flag(calls, Calls, Calls),
    format("~D calls~n", [Calls]),
    parse("fn a => a + 1", Tree),
    term_to_atom(Tree, Atom), term_to_atom(Copy, Atom),
    ( Copy =@= Tree -> writeq(Atom) ; write(different) ), nl,
    listing(failure/1).

:- dynamic failure/1.

explain(error(Formal, _)) => assertz(failure(Formal)), format("error: ~q~n", [Formal]).
explain(Ball) => throw(Ball).
