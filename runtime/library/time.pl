% Alarms: goals that run at a given time, between two goals of the program.

:- module(time,
          [ alarm/3, alarm/4, alarm_at/3, alarm_at/4, remove_alarm/1, install_alarm/1, install_alarm/2,
            uninstall_alarm/1, current_alarm/4, '$alarms_due'/0
          ]).

:- meta_predicate alarm(+, 0, -), alarm(+, 0, -, +), alarm_at(+, 0, -), alarm_at(+, 0, -, +), current_alarm(?, :, ?, ?).

% known(Number, Goal, IsRemovedWhenDone) and state(Number, Time, Status).
:- dynamic known/3, state/3.

%! alarm(+Seconds, :Goal, -Id): Runs a copy of Goal after Seconds. What it throws interrupts the program.
alarm(Seconds, Goal, Id) :-
    alarm(Seconds, Goal, Id, []).

%! alarm(+Seconds, :Goal, -Id, +Options): As alarm/3; remove(true) forgets the alarm when it has run, and install(false) only makes it.
alarm(Seconds, Goal, Id, Options) :-
    after(Seconds, Time),
    alarm_at(Time, Goal, Id, Options).

%! alarm_at(+Time, :Goal, -Id): As alarm/3, at a time as get_time/1 gives it.
alarm_at(Time, Goal, Id) :-
    alarm_at(Time, Goal, Id, []).

%! alarm_at(+Time, :Goal, -Id, +Options): As alarm/4, at a time as get_time/1 gives it.
alarm_at(Time, Goal, Id, Options) :-
    must_be(number, Time),
    must_be(var, Id),
    option(remove(Removes), Options, false),
    option(install(Installs), Options, true),
    must_be(boolean, Removes),
    must_be(boolean, Installs),
    ( Installs == true -> Status = scheduled ; Status = inactive ),
    flag('$alarm', Number, Number + 1),
    assertz(known(Number, Goal, Removes)),
    Id = '$alarm'(Number),
    change(Number, Time, Status).

%! remove_alarm(+Id): Forgets an alarm, whether or not it has run.
remove_alarm(Id) :-
    want_alarm(Id, Number, _, _),
    forget(Number).

%! install_alarm(+Id): Sets an alarm that is not set, for the time that it had.
install_alarm(Id) :-
    want_alarm(Id, _, Time, _),
    install_at(Id, Time).

%! install_alarm(+Id, +Seconds): Sets an alarm that is not set, to run after Seconds.
install_alarm(Id, Seconds) :-
    after(Seconds, Time),
    install_at(Id, Time).

install_at(Id, Time) :-
    want_alarm(Id, Number, _, Status),
    ( Status == scheduled -> permission_error(install, alarm, Id) ; change(Number, Time, scheduled) ).

%! uninstall_alarm(+Id): Keeps an alarm from running until it is installed again.
uninstall_alarm(Id) :-
    want_alarm(Id, Number, Time, _),
    change(Number, Time, inactive).

%! current_alarm(?Time, :Goal, ?Id, ?Status): The alarm Id for Goal at Time is scheduled, done or inactive.
current_alarm(Time, Qualified, '$alarm'(Number), Status) :-
    state(Number, Time, Status),
    known(Number, Stored, _),
    strip_module(Stored, Module, Goal),
    strip_module(Qualified, Context, Wanted),
    ( Context == Module -> Wanted = Goal ; Wanted = Module:Goal ).

after(Seconds, Time) :-
    must_be(number, Seconds),
    get_time(Now),
    Time is Now + Seconds.

want_alarm(Id, Number, Time, Status) :-
    must_be(ground, Id),
    (   Id = '$alarm'(Number)
    ->  ( state(Number, Time, Status) -> true ; domain_error(alarm, Id) )
    ;   type_error(alarm, Id)
    ).

forget(Number) :-
    retractall(state(Number, _, _)),
    retractall(known(Number, _, _)).

change(Number, Time, Status) :-
    retractall(state(Number, _, _)),
    assertz(state(Number, Time, Status)),
    set_timer.

set_timer :-
    (   earliest(Time, _)
    ->  get_time(Now),
        Delay is Time - Now,
        '$alarm_after'(Delay)
    ;   true
    ).

earliest(Time, Number) :-
    findall(At-Alarm, state(Alarm, At, scheduled), Alarms),
    msort(Alarms, [Time-Number|_]).

% One alarm runs at a time. The timer is set for the next before that, since a goal may throw.
'$alarms_due' :-
    '$hold_signals'(true, Held),
    (   earliest(Time, Number),
        get_time(Now),
        Time =< Now,
        known(Number, Goal, Removes)
    ->  ( Removes == true -> forget(Number), set_timer ; change(Number, Time, done) )
    ;   set_timer,
        Goal = true
    ),
    ignore(\+ Goal),
    '$hold_signals'(Held, _).
