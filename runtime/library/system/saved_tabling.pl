% What the tabled predicates of older saved environments call.
%
% Those were saved as rewritten clauses: a worker with an extra argument, and a predicate for the goals after
% each tabled call. These definitions give that code the same answers, by one ordinary tabled call.

:- dynamic '$table_helper_count'/1, '$tabled'/4.
:- tabled(['$saved_solution'/1, '$saved_best'/3]).

'$table_call'(Module, Worker, Module:Worker, _).
'$table_reader'(_, _, _) :- fail.
'$table_check_read'(_, _, _).
'$table_read'(_, _).
'$table_await'(_, _, _).
'$table_add'(_).
'$table_best'(_, _) :- fail.
'$table_replace'(_, _).

% The arguments with modes are the last of a worker.
'$table_answers'(Module:Worker, _, _, _) :-
    Worker =.. [WorkerName|Arguments],
    atom_concat(Name, ' tabled', WorkerName),
    length(Arguments, Arity),
    once('$tabled'(Name, Arity, Module, Written)),
    findall(Mode, ( member(Given, Written), Given \== index, '$table_mode'(Module, Given, Mode) ), Modes),
    (   Modes == []
    ->  '$saved_solution'(Module:Worker)
    ;   same_length(Modes, Values),
        once(append(Keys, Values, Arguments)),
        '$saved_best'(Module:WorkerName/Modes, Keys, _-Values)
    ).

'$saved_solution'(Worker) :- call(Worker, _).

'$tabled'('$saved_best', 3, system, [index, index, lattice(system:'$saved_join')]).

'$saved_best'(Module:Name/Modes, Keys, Modes-Values) :-
    same_length(Modes, Values),
    append(Keys, Values, Arguments),
    Worker =.. [Name|Arguments],
    call(Module:Worker, _).

'$saved_join'(Modes-Olds, _-News, Modes-Bests) :- '$table_joins'(Modes, Olds, News, Bests).
