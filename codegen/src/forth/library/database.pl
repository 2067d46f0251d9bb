% Dynamic predicates, and the state that is kept in them: flags, operators and global variables.
% All modules share one set of dynamic predicates.

assert(Clause) :- assertz(Clause).

asserta(Clause) :- '$storable'(Clause, Stored), '$asserta'(Stored).

assertz(Clause) :- '$storable'(Clause, Stored), '$assertz'(Stored).

'$storable'(Clause, (Head :- Body)) :-
    '$head_and_body'(Clause, Module, Head, Goals),
    ( nonvar(Head), Head = (_ => _) -> '$raise'(representation_error(matching_rule)) ; true ),
    '$body'(Goals, Goals, Plain),
    ( ( Module == user ; Plain == true ) -> Body = Plain ; Body = Module:Plain ).

'$head_and_body'(Term, Module, Head, Body) :-
    strip_module(Term, Module, Clause),
    ( nonvar(Clause), Clause = (Qualified :- Goals) -> Body = Goals ; Qualified = Clause, Body = true ),
    strip_module(Qualified, _, Head).

clause(Qualified, Body) :-
    strip_module(Qualified, _, Head),
    ( var(Body) -> true ; '$want_callable'(Body) ),
    '$want_open'(Head, access, private_procedure),
    '$clause'(Head, Body, _).

retract(Clause) :-
    '$head_and_body'(Clause, _, Head, Body),
    '$want_open'(Head, access, private_procedure),
    '$clause'(Head, Body, Reference),
    '$erase'(Reference).

retractall(Qualified) :-
    strip_module(Qualified, _, Head),
    '$dynamic'(Head),
    ( '$clause'(Head, _, Reference), '$erase'(Reference), fail ; true ).

'$want_open'(Head, Action, Kind) :-
    '$definition'(Head, Definition),
    (   ( Definition == dynamic ; Definition == undefined )
    ->  true
    ;   functor(Head, Name, Arity),
        '$raise'(permission_error(Action, Kind, Name/Arity))
    ).

dynamic(Qualified) :-
    strip_module(Qualified, _, Spec),
    (   var(Spec) -> '$raise'(instantiation_error)
    ;   Spec == [] -> true
    ;   ( Spec = [A|B] ; Spec = (A, B) ) -> dynamic(A), dynamic(B)
    ;   Spec = Name/Arity -> functor(Head, Name, Arity), '$dynamic'(Head)
    ;   '$raise'(type_error(predicate_indicator, Spec))
    ).

listing :- listing(_).

listing(Qualified) :-
    strip_module(Qualified, _, Spec),
    (   is_list(Spec)
    ->  forall(member(One, Spec), listing(One))
    ;   ( compound(Spec) -> Spec = Name/Arity ; Name = Spec ),
        '$dynamic_predicates'(Indicators),
        sort(Indicators, Sorted),
        forall(( member(Name/Arity, Sorted), \+ '$codes'(Name, [0'$|_]) ), '$list_predicate'(Name, Arity))
    ).

'$list_predicate'(Name, Arity) :-
    '$put'(':- dynamic '), writeq(Name/Arity), '$put'('.\n\n'),
    functor(Head, Name, Arity),
    forall('$clause'(Head, Body, _), portray_clause((Head :- Body))),
    nl.

% Global variables

nb_setval(Name, Value) :-
    '$want_atom'(Name),
    retractall('$global'(Name, _)),
    '$assertz'(('$global'(Name, Value) :- true)).

nb_getval(Name, Value) :-
    '$want_atom'(Name),
    ( '$global'(Name, Stored) -> Value = Stored ; '$raise'(existence_error(variable, Name)) ).

nb_current(Name, Value) :- '$global'(Name, Value).

get_flag(Key, Value) :- ( '$counter'(Key, Stored) -> Value = Stored ; Value = 0 ).

set_flag(Key, New) :-
    ( atom(New) -> Value = New ; Value is New ),
    retractall('$counter'(Key, _)),
    '$assertz'(('$counter'(Key, Value) :- true)).

% Flags

current_prolog_flag(Name, Value) :-
    ( nonvar(Name) -> '$flag_value'(Name, Found), !, Value = Found ; '$flag_value'(Name, Value) ).

'$flag_value'(bounded, true).
'$flag_value'(max_integer, Max) :- '$max_integer'(Max).
'$flag_value'(min_integer, Min) :- '$max_integer'(Max), Min is -Max - 1.
'$flag_value'(argv, Arguments) :- '$command_arguments'(1, Arguments).
'$flag_value'(Name, Value) :- '$flag'(Name, Value).

'$command_arguments'(Position, Arguments) :-
    (   '$command_argument'(Position, Argument)
    ->  Arguments = [Argument|Rest],
        Next is Position + 1,
        '$command_arguments'(Next, Rest)
    ;   Arguments = []
    ).

set_prolog_flag(Name, Value) :-
    '$want_atom'(Name),
    '$want_bound'(Value),
    retractall('$flag'(Name, _)),
    '$assertz'(('$flag'(Name, Value) :- true)).

statistics(Key, Value) :-
    '$want_bound'(Key),
    ( memberchk(Key, [runtime, process_cputime]) -> true ; '$raise'(domain_error(statistics_key, Key)) ),
    '$milliseconds'(Now),
    flag('$last_runtime', Before, Now),
    Since is Now - Before,
    Value = [Now, Since].

% Operators: '$op'(Name, Fixity, Priority, Type).

op(Priority, Type, Names) :-
    '$want_integer'(Priority),
    '$want_atom'(Type),
    ( between(0, 1200, Priority) -> true ; '$raise'(domain_error(operator_priority, Priority)) ),
    ( '$op_type'(Type, Fixity, _, _) -> true ; '$raise'(domain_error(operator_specifier, Type)) ),
    strip_module(Names, _, Plain),
    ( atom(Plain), Plain \== [] -> List = [Plain] ; '$want_list'(Plain), List = Plain ),
    forall(member(Name, List), '$want_atom'(Name)),
    forall(member(Name, List), '$set_op'(Name, Fixity, Priority, Type)).

'$set_op'(Name, Fixity, Priority, Type) :-
    ( Name == (',') -> '$raise'(permission_error(modify, operator, Name)) ; true ),
    retractall('$op'(Name, Fixity, _, _)),
    ( Priority =:= 0 -> true ; '$assertz'(('$op'(Name, Fixity, Priority, Type) :- true)) ).

current_op(Priority, Type, Qualified) :-
    strip_module(Qualified, _, Name),
    '$op'(Name, _, Priority, Type).

% The last two say how far below the operator's priority its left and right operands must be.
'$op_type'(xfx, infix, 1, 1).
'$op_type'(xfy, infix, 1, 0).
'$op_type'(yfx, infix, 0, 1).
'$op_type'(fx, prefix, 0, 1).
'$op_type'(fy, prefix, 0, 0).
'$op_type'(xf, postfix, 1, 0).
'$op_type'(yf, postfix, 0, 0).

'$operator'(Name, Fixity, Priority, Left, Right) :-
    '$clause'('$op'(Name, Fixity, Priority, Type), _, _),
    !,
    '$op_type'(Type, _, LeftGap, RightGap),
    Left is Priority - LeftGap,
    Right is Priority - RightGap.
