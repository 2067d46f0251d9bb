% Rewriting tabled predicates as they are loaded.
%
% The clauses of p/N become those of a worker, which adds each solution to the running table. The
% goals after a tabled call become a predicate of their own, so that they can wait for answers.

% '$tabled'(Name, Arity, Module, Modes), where Modes has index or a mode for each argument.
:- dynamic '$tabled'/4.

:- meta_predicate table(:).
:- declarations([(table)/1]).

% Declarations

%! table(:Predicates): Declares that predicates remember their answers: Name/Arity, Name//Arity, or a head with modes.
table(Spec) :-
    must_be(acyclic, Spec),
    strip_module(Spec, Module, Plain),
    '$table_declare'(Plain, Module, Clauses, []),
    compile_aux_clauses(Clauses),
    retractall(system:'$table_may_read'(_, _)),
    abolish_all_tables.

'$table_declare'(Spec, _, _, _) :-
    var(Spec), !,
    instantiation_error(Spec).
'$table_declare'([], _, Clauses, Clauses) :- !.
'$table_declare'([First|Rest], Module, Clauses, Tail) :- !,
    '$table_declare'((First, Rest), Module, Clauses, Tail).
'$table_declare'((First, Rest), Module, Clauses, Tail) :- !,
    '$table_declare'(First, Module, Clauses, Middle),
    '$table_declare'(Rest, Module, Middle, Tail).
'$table_declare'(Module:Spec, _, Clauses, Tail) :- !,
    must_be(atom, Module),
    '$table_declare'(Spec, Module, Clauses, Tail).
'$table_declare'(as(Spec, Options), Module, Clauses, Tail) :- !,
    '$table_check_options'(Options),
    '$table_declare'(Spec, Module, Clauses, Tail).
'$table_declare'(Spec, Module, Clauses, Tail) :-
    '$table_modes'(Spec, Name, Modes),
    length(Modes, Arity),
    (   functor(Head, Name, Arity),
        \+ ( current_predicate(Module:Name/Arity), predicate_property(Module:Head, number_of_clauses(Count)), Count > 0 )
    ->  '$table_wrap'(Name, Arity, Module, Modes, Clauses, Tail)
    ;   '$tabled'(Name, Arity, Module, Modes)
    ->  Clauses = Tail
    ;   throw(error(permission_error(table, procedure, Name/Arity),
                    context((table)/1, 'the declaration must come before its clauses')))
    ).

'$table_wrap'(Name, Arity, Module, Modes, Clauses, Tail) :-
    retractall(system:'$tabled'(Name, Arity, Module, _)),
    assertz(system:'$tabled'(Name, Arity, Module, Modes)),
    functor(Head, Name, Arity),
    '$table_goal'(Head, Module, Call, Table, Answer, Results),
    Check = ( '$table_reader'(Table, Reader, Read) -> '$table_check_read'(Reader, Read, Name/Arity) ; true ),
    Wrapper = (Head :- Call, Check, '$table_read'(Table, Last), '$table_answers'(Table, 0, Last, Answer), Results),
    '$table_worker'(Head, Modes, Worker, _, _),
    '$table_extend'(Worker, [_], WorkerHead),
    % The failing clause lets a tabled predicate have no clauses of its own.
    '$table_qualify'([Wrapper, (WorkerHead :- fail)], Module, Clauses, Tail).

'$table_qualify'([], _, Tail, Tail).
'$table_qualify'([Clause|Clauses], Module, [Module:Clause|More], Tail) :-
    '$table_qualify'(Clauses, Module, More, Tail).

'$table_check_options'(Options) :-
    must_be(callable, Options),
    (   Options = (First, Rest)
    ->  '$table_check_options'(First),
        '$table_check_options'(Rest)
    ;   memberchk(Options, [variant, subsumptive, private, shared])
    ->  true
    ;   throw(error(domain_error(table_option, Options), context((table)/1, 'this kind of tabling is not supported')))
    ).

'$table_modes'(Name//Count, Name, Modes) :- !,
    must_be(nonneg, Count),
    Arity is Count + 2,
    '$table_modes'(Name/Arity, Name, Modes).
'$table_modes'(Name/Arity, Name, Modes) :- !,
    must_be(atom, Name),
    must_be(nonneg, Arity),
    findall(index, between(1, Arity, _), Modes).
'$table_modes'(Head, Name, Modes) :-
    must_be(callable, Head),
    Head =.. [Name|Given],
    maplist(system:'$table_mode', Given, Modes).

'$table_mode'(Given, Mode) :-
    (   ( var(Given) ; Given == index ; Given == (+) )
    ->  Mode = index
    ;   Given == (-)
    ->  Mode = first
    ;   memberchk(Given, [first, last, min, max])
    ->  Mode = Given
    ;   Given =.. [Kind, Spec], memberchk(Kind, [lattice, po])
    ->  '$table_closure'(Spec, Closure),
        Mode =.. [Kind, Closure]
    ;   domain_error(tabled_mode, Given)
    ).

'$table_closure'(Spec, Closure) :-
    must_be(callable, Spec),
    (   Spec = Module:Inner
    ->  '$table_closure'(Inner, Name),
        Closure = Module:Name
    ;   Spec = Name/_
    ->  '$table_closure'(Name, Closure)
    ;   functor(Spec, Closure, _)
    ).

% Calls

% Call evaluates the table of Goal. Results passes on the arguments with modes, once Answer is bound.
'$table_goal'(Goal, Module, '$table_call'(Module, Worker, Table, Answer), Table, Answer, Results) :-
    functor(Goal, Name, Arity),
    '$tabled'(Name, Arity, Module, Modes),
    '$table_worker'(Goal, Modes, Worker, Given, Found),
    '$table_equations'(Given, Found, Results).

'$table_equations'([], [], true).
'$table_equations'([Left|Lefts], [Right|Rights], (Left = Right, More)) :-
    '$table_equations'(Lefts, Rights, More).

% Worker has the ordinary arguments of Goal, and then the variables Found for those with modes, Given.
'$table_worker'(Goal, Modes, Worker, Given, Found) :-
    Goal =.. [Name|Arguments],
    '$table_split'(Modes, Arguments, Keys, Given),
    same_length(Given, Found),
    append(Keys, Found, Ordered),
    atom_concat(Name, ' tabled', WorkerName),
    Worker =.. [WorkerName|Ordered].

'$table_split'([], [], [], []).
'$table_split'([Mode|Modes], [Argument|Arguments], Keys, Values) :-
    (   Mode == index
    ->  Keys = [Argument|MoreKeys], Values = MoreValues
    ;   Keys = MoreKeys, Values = [Argument|MoreValues]
    ),
    '$table_split'(Modes, Arguments, MoreKeys, MoreValues).

'$table_extend'(Closure, Extra, Goal) :-
    Closure =.. Parts,
    append(Parts, Extra, AllParts),
    Goal =.. AllParts.

% Clauses

% The loader calls this for each clause. It fails unless that is for a tabled predicate, and is
% not the wrapper that the declaration made.
'$table_clauses'(Module, (Left => _), _) :- !,
    ( nonvar(Left), Left = (Head, _) -> true ; Head = Left ),
    '$table_mentioned'(Head, Module-_),
    throw(error(permission_error(table, rule, Head), context((table)/1, 'tabled => rules are not supported'))).
'$table_clauses'(Source, Clause, Clauses) :-
    ( Clause = (Left :- Goals) -> true ; Left = Clause, Goals = true ),
    \+ subsumes_term(('$table_call'(_, _, _, _), _), Goals),
    strip_module(Source:Left, Module, Head),
    callable(Head),
    functor(Head, Name, Arity),
    '$tabled'(Name, Arity, Module, Modes),
    ( Module == Source -> Body = Goals ; Body = Source:Goals ),
    '$table_worker'(Head, Modes, Worker, Values, Values),
    '$table_extend'(Worker, [Answer], WorkerHead),
    (   predicate_property(Module:Head, multifile)
    ->  functor(WorkerHead, WorkerName, WorkerArity),
        multifile(Module:WorkerName/WorkerArity)
    ;   true
    ),
    exclude(==(index), Modes, ValueModes),
    '$table_record'(ValueModes, Values, Answer, Record),
    '$table_body'(Body, Record, WorkerHead, Module-Name, WorkerBody, Helpers, []),
    '$table_qualify'([(WorkerHead :- WorkerBody)|Helpers], Module, Clauses, []).

% Record is the goal that puts a solution into the running table.
'$table_record'([], [], Answer, '$table_add'(Answer)) :- !.
'$table_record'(Modes, Values, Answer, Record) :-
    '$table_joins'(Modes, Olds, Values, Bests, Join),
    Old =.. [values|Olds],
    New =.. [values|Values],
    Best =.. [values|Bests],
    (   Olds = [OnlyOld], Bests = [OnlyBest]
    ->  Changed = (OnlyBest \=@= OnlyOld)
    ;   Changed = (Best \=@= Old)
    ),
    Record = (   '$table_best'(Answer, Old)
             ->  Join, Changed, '$table_replace'(Answer, Best)
             ;   '$table_replace'(Answer, New)
             ).

'$table_joins'([], [], [], [], true).
'$table_joins'([Mode|Modes], [Old|Olds], [New|News], [Best|Bests], (Join, More)) :-
    '$table_join'(Mode, Old, New, Best, Join),
    '$table_joins'(Modes, Olds, News, Bests, More).

'$table_join'(first, Old, _, Old, true).
'$table_join'(last, _, New, New, true).
'$table_join'(min, Old, New, Best, ( New @< Old -> Best = New ; Best = Old )).
'$table_join'(max, Old, New, Best, ( New @> Old -> Best = New ; Best = Old )).
'$table_join'(lattice(Join), Old, New, Best, once(call(Join, Old, New, Best))).
'$table_join'(po(Better), Old, New, Best, ( call(Better, Old, New) -> Best = Old ; Best = New )).

% '$table_body'(+Goal, +Next, +Before, +Owner, -Body)// makes a Body that proves Goal and then
% Next, and lists the clauses that it needs. Before has the variables that may be bound by then.
'$table_body'(Goal, Next, _, Owner, (Goal, Next)) -->
    { \+ '$table_mentioned'(Goal, Owner) }, !.
'$table_body'((First, Second), Next, Before, Owner, Body) --> !,
    '$table_body'(Second, Next, Before-First, Owner, Rest),
    (   % A cut could not reach back from a goal that was resumed later.
        { '$table_cuts'(Second) }
    ->  { Body = (First, Rest) }
    ;   '$table_body'(First, Rest, Before, Owner, Body)
    ).
'$table_body'((Left ; Right), Next, Before, Owner, (LeftBody ; RightBody)) --> !,
    '$table_helper'(Next, Before-Left-Right, Owner, Shared),
    '$table_branch'(Left, Shared, Before, Owner, LeftBody),
    '$table_body'(Right, Shared, Before, Owner, RightBranch),
    { RightBody = (true, RightBranch) }.
'$table_body'(\+ Goal, Next, _, _, (tnot(Goal), Next)) --> !.
'$table_body'(Goal, Next, Before, Owner, Body) -->
    { Owner = Module-_, '$table_goal'(Goal, Module, Call, Table, Answer, Results) }, !,
    { Resumed = ('$table_answers'(Table, First, Last, Answer), Results, Next),
      '$table_helper_head'(Resumed, Before-Goal-Call, Owner, Closure),
      '$table_extend'(Closure, [First, Last], Head),
      '$table_extend'(Closure, [0, Known], Now),
      Body = (Call, '$table_await'(Table, Module:Closure, Known), Now)
    },
    [(Head :- Resumed)].
'$table_body'(Goal, Next, Before, Owner, Body) -->
    '$table_branch'(Goal, Next, Before, Owner, Body).

'$table_branch'(Goal, Next, Before, Owner, Body) -->
    (   { nonvar(Goal), Goal =.. [Arrow, Condition, Then], memberchk(Arrow, [->, *->]) }
    ->  '$table_body'(Then, Next, Before-Condition, Owner, ThenBody),
        { '$table_condition'(Condition, Owner, Test),
          Body =.. [Arrow, Test, ThenBody]
        }
    ;   '$table_body'(Goal, Next, Before, Owner, Body)
    ).

'$table_condition'(Condition, Owner, Test) :-
    (   nonvar(Condition), Condition = (\+ Goal), '$table_mentioned'(Goal, Owner)
    ->  Test = tnot(Goal)
    ;   Test = Condition
    ).

% Call is a single goal for Goal, so that branches can share it.
'$table_helper'(Goal, _, _, Goal) -->
    { \+ '$table_control'(Goal, _) }, !.
'$table_helper'(Goal, Before, Owner, Call) -->
    { '$table_helper_head'(Goal, Before, Owner, Call) },
    [(Call :- Goal)].

'$table_helper_head'(Goal, Before, _-Name, Head) :-
    term_variables(Goal, Used),
    term_variables(Before, Known),
    term_variables(Known-Used, All),
    append(Known, Local, All),
    term_variables(Local-Used, Reordered),
    append(Local, Shared, Reordered),
    '$table_helper_name'(Name, HelperName),
    Head =.. [HelperName|Shared].

:- dynamic '$table_helper_count'/1.

% The count is a clause, so that a compiled program goes on from where the compiler stopped.
'$table_helper_name'(Name, HelperName) :-
    ( retract(system:'$table_helper_count'(Previous)) -> Count is Previous + 1 ; Count = 1 ),
    assertz(system:'$table_helper_count'(Count)),
    atomic_list_concat([Name, tabled, Count], ' ', HelperName).

'$table_control'((First, Second), [First, Second]).
'$table_control'((Left ; Right), [Left, Right]).
'$table_control'((Condition -> Then), [Condition, Then]).
'$table_control'((Condition *-> Then), [Condition, Then]).
'$table_control'(\+ Goal, [Goal]).

% Goal calls a tabled predicate, other than through call/N or another predicate.
'$table_mentioned'(Goal, Owner) :-
    callable(Goal),
    (   '$table_control'(Goal, Parts)
    ->  member(Part, Parts),
        '$table_mentioned'(Part, Owner)
    ;   Owner = Module-_,
        functor(Goal, Name, Arity),
        '$tabled'(Name, Arity, Module, _)
    ),
    !.

'$table_cuts'(Goal) :-
    nonvar(Goal),
    (   Goal == !
    ->  true
    ;   '$table_control'(Goal, Parts),
        member(Part, Parts),
        '$table_cuts'(Part)
    ),
    !.
