:- module(statistics, [call_time/2, call_time/3]).

:- meta_predicate call_time(0, -), call_time(0, -, -).

%! call_time(:Goal, -Time): Proves Goal. The dict Time has the seconds that each answer took, at cpu and wall, and 0 at inferences.
call_time(Goal, Time) :-
    call_time(Goal, Time, true).

%! call_time(:Goal, -Time, -Result): As call_time/2, with the Result true. If Goal has no answer, Result is false.
call_time(Goal, Time, Result) :-
    functor(Start, start, 2),
    '$restart_clock'(Start),
    (   call_cleanup(Goal, IsLast = true)
    *-> time_since(Start, Found),
        ( IsLast == true -> true ; ( true ; '$restart_clock'(Start), fail ) ),
        Result = true
    ;   time_since(Start, Found),
        Result = false
    ),
    Time = Found.

time_since(start(CpuBefore, WallBefore), time{cpu:Cpu, inferences:0, wall:Wall}) :-
    Cpu is cputime - CpuBefore,
    get_time(Now),
    Wall is Now - WallBefore.
