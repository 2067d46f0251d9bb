:- module(mutexes,
          [ mutex_create/1, mutex_create/2, mutex_destroy/1, mutex_lock/1, mutex_trylock/1, mutex_unlock/1,
            mutex_unlock_all/0, mutex_property/2, is_thread/1
          ]).

% With one thread a mutex is never waited for, so it only counts how often it is held.

:- built_ins([mutex_create/1, mutex_create/2, mutex_destroy/1, mutex_lock/1, mutex_trylock/1, mutex_unlock/1,
              mutex_unlock_all/0, mutex_property/2, is_thread/1]).
:- dynamic held/2.

%! mutex_create(?Mutex): Makes the mutex with the name Mutex, or one with a new name.
mutex_create(Mutex) :-
    (   var(Mutex)
    ->  flag('$mutex', Number, Number + 1),
        Mutex = '$mutex'(Number)
    ;   held(Mutex, _)
    ->  permission_error(create, mutex, Mutex)
    ;   must_be(atom, Mutex)
    ),
    assertz(held(Mutex, 0)).

%! mutex_create(-Mutex, +Options): As mutex_create/1, with alias(Name).
mutex_create(Mutex, Options) :-
    option(alias(Name), Options, _),
    mutex_create(Name),
    Mutex = Name.

%! mutex_destroy(+Mutex): Removes Mutex.
mutex_destroy(Mutex) :-
    count(Mutex, _),
    retractall(held(Mutex, _)).

%! mutex_lock(+Mutex): Holds Mutex once more. A name that is not yet a mutex becomes one.
mutex_lock(Mutex) :-
    ( atom(Mutex), \+ held(Mutex, _) -> Count = 0 ; count(Mutex, Count) ),
    set_count(Mutex, Count + 1).

%! mutex_trylock(+Mutex): The same as mutex_lock/1, since no other thread can hold it.
mutex_trylock(Mutex) :-
    mutex_lock(Mutex).

%! mutex_unlock(+Mutex): Undoes one mutex_lock/1.
mutex_unlock(Mutex) :-
    count(Mutex, Count),
    ( Count > 0 -> set_count(Mutex, Count - 1) ; permission_error(unlock, mutex, Mutex) ).

%! mutex_unlock_all: Undoes every mutex_lock/1.
mutex_unlock_all :-
    forall(held(Mutex, _), set_count(Mutex, 0)).

%! mutex_property(?Mutex, ?Property): Property is status(unlocked) or status(locked(main, Count)).
mutex_property(Mutex, status(Status)) :-
    ( var(Mutex) -> held(Mutex, Count) ; count(Mutex, Count) ),
    ( Count =:= 0 -> Status = unlocked ; Status = locked(main, Count) ).

%! is_thread(@Term): Term is main, the only thread.
is_thread(Term) :-
    Term == main.

count(Mutex, Count) :-
    must_be(ground, Mutex),
    ( held(Mutex, Found) -> Count = Found ; existence_error(mutex, Mutex) ).

set_count(Mutex, Expression) :-
    Count is Expression,
    retractall(held(Mutex, _)),
    assertz(held(Mutex, Count)).
