% A limit strikes at each step in turn of every pair of a set-up and a clean-up in the library, and
% must leave the engine as it was.
% Too long for a forced collector.
:- initialization(main).
:- use_module(library(csv)).
:- use_module(library(json)).
:- dynamic row/1, held/0.
:- table path/2.

path(X, Y) :- path(X, Z), edge(Z, Y).
path(X, Y) :- edge(X, Y).
edge(X, Y) :- member(X-Y, [1-2, 2-3, 3-1]).

pair(commit, _, db_transaction((assertz(row(a)), work, assertz(row(b))))).
pair(roll_back, _, \+ db_transaction((assertz(row(a)), work, fail))).
pair(throw, _, catch(db_transaction((assertz(row(a)), work, throw(undo))), undo, true)).
pair(search, _, forall(row(_), work)).
pair(capture, _, with_output_to(string(_), (write(a), work))).
pair(redirect, _, with_output_to(user_error, work)).
pair(directive, _, format(atom(_), "~p~@", [a, work])).
pair(time_limit, _, call_with_time_limit(100, work)).
pair(exit, _, setup_call_cleanup(assertz(held), work, retract(held))).
pair(cut, _, once(setup_call_cleanup(assertz(held), (work ; work), retract(held)))).
pair(failure, _, \+ setup_call_cleanup(assertz(held), (work, fail), retract(held))).
pair(table, _, forall(path(1, _), work)).
pair(findall, _, findall(X, (edge(X, _), work), [1, 2, 3])).
pair(csv_write, File, csv_write_file(File, [row(a)])).
pair(csv_read, File, csv_read_file(File, _)).
pair(csv_rows, File, forall(csv_read_file_row(File, _, []), work)).
pair(read_file, File, read_file_to_string(File, _, [])).
pair(phrase, File, phrase_from_file(anything, File)).
pair(json, _, atom_json_term('[1]', _, [])).

work :- atom_length(abc, _).

anything --> [] ; [_], anything.

main :-
    tmp_file(rows, File), createdb(row/1),
    forall(between(1, 6, N), assertz(row(N))),
    forall(pair(Name, File, Goal),
           (   state(Before),
               strike(1, Goal, Before, Outcome),
               format("~w: ~q~n", [Name, Outcome])
           )).

strike(Limit, Goal, Before, Outcome) :-
    abolish_all_tables,
    findall(Result, once(call_with_inference_limit(Goal, Limit, Result)), [Result]),
    state(After),
    Next is Limit + 1,
    (   After \== Before
    ->  Outcome = at(Limit, After)
    ;   Result == inference_limit_exceeded
    ->  strike(Next, Goal, Before, Outcome)
    ;   Limit > 1
    ->  Outcome = intact
    ;   Outcome = never_struck
    ).

% Rows a and b come together or not at all, and a transaction can start only if none is open.
state(state(Output, Streams, Rows, Held, Reached)) :-
    current_output(Output),
    findall(Stream, stream_property(Stream, mode(_)), Streams),
    ( row(a), row(b) -> retractall(row(a)), retractall(row(b)) ; true ),
    catch(db_transaction(findall(Row, row(Row), Rows)), error(Rows, _), true),
    findall(held, held, Held),
    setof(To, path(1, To), Reached).
