:- module(units, [main/0]).
:- use_module(library(plunit)).

:- dynamic trace/1.

double(X, Y) :- Y is 2 * X.

:- begin_tests(good, [setup(assertz(units:trace(up))), cleanup(assertz(units:trace(down)))]).
small(X) :- member(X, [2,1,2]).
test(plain) :- double(1, 2).
test(value, Y == 4) :- double(2, Y).
test(checks, [true(Y =:= 4.0), true(integer(Y))]) :- double(2, Y).
test(all, all(X == [2,1,2])) :- small(X).
test(set, set(X == [1,2])) :- small(X).
test(throws, throws(ball(_))) :- throw(ball(1)).
test(error, error(type_error(evaluable, a/0))) :- double(a, _).
test(fail, fail) :- double(1, 3).
test(nondet, nondet) :- small(2).
test(forall, [forall(small(X)), true(Y > X)]) :- double(X, Y).
test(fixture, [setup(X = 3), cleanup(assertz(units:trace(X)))]) :- X == 3.
test(condition, condition(fail)) :- fail.
test(blocked, blocked(later)) :- fail.
:- end_tests(good).

:- begin_tests(bad).
small(0).
test(body) :- small(1).
test(value, X == 1) :- small(X).
test(all, all(X == [])) :- small(X).
test(throws, throws(ball)) :- true.
test(raises) :- throw(ball).
test(fail, fail) :- true.
test(forall, forall(member(X, [0,5]))) :- small(X).
test(setup, setup(fail)) :- true.
test(choice) :- member(_, [1,2]).
:- end_tests(bad).

% Prints the report with no folder names.
report(Spec) :-
    stream_property(Terminal, alias(user_output)),
    with_output_to(string(Text),
                   (   current_output(Capture),
                       set_stream(Capture, alias(user_output)),
                       ( run_tests(Spec) -> Result = succeeds ; Result = fails ),
                       set_stream(Terminal, alias(user_output))
                   )),
    string_lines(Text, Lines),
    forall(member(Line, Lines),
           ( sub_string(Line, Start, _, _, "units.pl") -> sub_string(Line, Start, _, 0, Short), writeln(Short) ; writeln(Line) )),
    writeln(Result).

main :-
    maplist(report, [good, bad, [good:[plain,value], bad:body]]),
    findall(Event, trace(Event), Events),
    writeln(Events).
