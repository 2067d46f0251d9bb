:- module(record, [(record)/1, op(1150, fx, record)]).
:- declarations([(record)/1]).

%! record(+Spec): Declares Name(Field:Type=Default, ...) and defines default_Name/1, make_Name/2,3, is_Name/1, Name_Field/2, Name_data/3, set_Field_of_Name/2,3, nb_set_Field_of_Name/2 and set_Name_field(s).
record(Specs) :-
    comma_list(Specs, List),
    maplist(define, List).

define(Spec) :-
    must_be(compound, Spec),
    Spec =.. [Name|Declared],
    maplist(field, Declared, Fields),
    findall(Clause, record_clause(Name, Fields, Clause), Clauses),
    compile_aux_clauses(Clauses).

field(Declared, field(Name, Type, Default)) :-
    ( Declared = (Typed = Default) -> true ; Typed = Declared ),
    ( Typed = Name:Type -> true ; Name = Typed, Type = any ),
    must_be(atom, Name).

goal(Parts, Arguments, Goal) :-
    atomic_list_concat(Parts, '_', Name),
    Goal =.. [Name|Arguments].

% Old and New are records that differ only in the field Field, at Index.
differing(Name, Fields, Index, Field, Check, Old-OldValue, New-NewValue) :-
    nth1(Index, Fields, field(Field, Type, _), OtherFields),
    same_length(OtherFields, Others),
    nth1(Index, OldValues, OldValue, Others),
    nth1(Index, NewValues, NewValue, Others),
    Old =.. [Name|OldValues],
    New =.. [Name|NewValues],
    type_goal(must_be, Type, NewValue, Check).

% A type that is not one of must_be/2 is another record.
type_goal(Predicate, Type, Value, Goal) :-
    (   Type == any
    ->  Goal = true
    ;   is_of_type(type, Type)
    ->  Goal =.. [Predicate, Type, Value]
    ;   goal([is, Type], [Value], Test),
        ( Predicate == must_be -> Goal = (Test -> true ; type_error(Type, Value)) ; Goal = Test )
    ).

field_test(field(_, Type, _), Value, (var(Value) -> true ; Test)) :-
    type_goal(is_of_type, Type, Value, Test).

record_clause(Name, Fields, Head) :-
    maplist(arg(3), Fields, Defaults),
    Record =.. [Name|Defaults],
    goal([default, Name], [Record], Head).
record_clause(Name, Fields, (Head :- nonvar(Term), Term = Record, Body)) :-
    maplist(field_test, Fields, Values, Tests),
    Record =.. [Name|Values],
    comma_list(Body, Tests),
    goal([is, Name], [Term], Head).
record_clause(Name, Fields, Clause) :-
    member(Kind, [get, data, copy, setarg, nb_setarg, by_name]),
    differing(Name, Fields, Index, Field, Check, Old, New),
    access(Kind, Name, Index, Field, Check, Old, New, Clause).
record_clause(Name, _, (Head :- Default, Set)) :-
    member(Rest, [[], [_]]),
    goal([make, Name], [Options, Record|Rest], Head),
    goal([default, Name], [Initial], Default),
    goal([set, Name, fields], [Options, Initial, Record|Rest], Set).
record_clause(Name, _, (Head :- Set, ( Rest = [Odd|_] -> domain_error(field_of(Name), Odd) ; true ))) :-
    goal([set, Name, fields], [Options, Old, New], Head),
    goal([set, Name, fields], [Options, Old, New, Rest], Set).
record_clause(Name, _, Head) :-
    goal([set, Name, fields], [[], Record, Record, []], Head).
record_clause(Name, _, (Head :- ( Set -> Rest = More ; Next = Old, Rest = [Option|More] ), Later)) :-
    goal([set, Name, fields], [[Option|Options], Old, New, Rest], Head),
    goal([set, Name, field], [Option, Old, Next], Set),
    goal([set, Name, fields], [Options, Next, New, More], Later).

access(get, Name, _, Field, _, Record-Value, _, Head) :-
    goal([Name, Field], [Record, Value], Head).
access(data, Name, _, Field, _, Record-Value, _, Head) :-
    goal([Name, data], [Field, Record, Value], Head).
access(copy, Name, _, Field, Check, Old-_, New-Value, (Head :- Check)) :-
    goal([set, Field, of, Name], [Value, Old, New], Head).
access(setarg, Name, Index, Field, Check, _, _-Value, (Head :- Check, setarg(Index, Record, Value))) :-
    goal([set, Field, of, Name], [Value, Record], Head).
access(nb_setarg, Name, Index, Field, Check, _, _-Value, (Head :- Check, nb_setarg(Index, Record, Value))) :-
    goal([nb_set, Field, of, Name], [Value, Record], Head).
access(by_name, Name, _, Field, Check, Old-_, New-Value, (Head :- Check)) :-
    Option =.. [Field, Value],
    goal([set, Name, field], [Option, Old, New], Head).
