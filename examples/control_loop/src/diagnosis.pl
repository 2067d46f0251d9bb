% Diagnoses a cooling loop: finds the fewest faults that explain every sensor.
% The host defines sensor/2.

:- dynamic sensor/2.

diagnosis(Faults) :-
    findall(Name-Level, (sensor(Name, Value), level(Name, Value, Level)), Observed),
    Parts = [pump, valve, fan],
    length(Parts, Most),
    between(0, Most, Count),
    length(Faults, Count),
    sublist(Faults, Parts),
    forall(member(Name-Level, Observed), predicts(Faults, Name, Level)),
    !.

level(Name, Value, Level) :-
    normal_range(Name, Low, High),
    (   Value < Low -> Level = low
    ;   Value > High -> Level = high
    ;   Level = normal
    ).

normal_range(pressure, 1.5, 2.5).
normal_range(flow, 8.0, 12.0).
normal_range(temperature, 20.0, 70.0).

predicts(Faults, pressure, Level) :-
    (   memberchk(pump, Faults) -> Level = low
    ;   memberchk(valve, Faults) -> Level = high
    ;   Level = normal
    ).
predicts(Faults, flow, Level) :-
    ( subset(Faults, [fan]) -> Level = normal ; Level = low ).
% The temperature takes a while to follow a fault.
predicts(_, temperature, normal).
predicts([_|_], temperature, high).

sublist([], _).
sublist([Item|Items], [Item|Rest]) :- sublist(Items, Rest).
sublist([Item|Items], [_|Rest]) :- sublist([Item|Items], Rest).
