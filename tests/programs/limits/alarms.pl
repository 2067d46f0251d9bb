% Alarms and handlers of signals run between two goals of the program.
:- use_module(library(time)).
:- dynamic seen/1.

spin(N) :- Next is N + 1, spin(Next).

await(What) :- ( seen(What) -> true ; sleep(0.01), await(What) ).

note(What) :- assertz(seen(What)).

send(Signal) :- current_prolog_flag(pid, Pid), format(atom(Command), "kill -~w ~w", [Signal, Pid]), shell(Command).

main :-
    catch(( alarm(0.02, throw(rang), _, [remove(true)]), spin(0) ), rang, writeln(rang)),
    alarm(0, note(first), _, [remove(true)]),
    alarm(0.03, note(second), Second),
    alarm(0.01, note(never), Never, [install(false)]),
    await(second),
    findall(What, seen(What), Seen), print(Seen), nl,
    findall(Status, ( member(Id, [Second, Never]), current_alarm(_, _, Id, Status) ), States), print(States), nl,
    install_alarm(Never, 0), await(never),
    remove_alarm(Second), remove_alarm(Never),
    \+ current_alarm(_, _, _, _),
    on_signal(usr1, Old, note), send('USR1'), await(usr1),
    on_signal(usr1, Handler, Old), print(Old-Handler), nl,
    on_signal(term, _, throw),
    catch(( send('TERM'), spin(0) ), error(Formal, _), ( print(Formal), nl )),
    catch(on_signal(nothing, _, throw), error(Bad, _), ( print(Bad), nl )).
