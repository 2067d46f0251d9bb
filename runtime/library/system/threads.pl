% A program has one thread. Asking for another is an error, and locking is not needed.

:- meta_predicate
    with_mutex(+, 0), concurrent_maplist(1, +), concurrent_maplist(2, +, +),
    concurrent_maplist(3, +, +, +), concurrent_forall(0, 0).

%! thread_create(:Goal, -Id): Raises an error, since threads are out of scope.
thread_create(_, _) :- '$no_threads'(thread_create/2).

%! thread_create(:Goal, -Id, +Options): Raises an error, since threads are out of scope.
thread_create(_, _, _) :- '$no_threads'(thread_create/3).

%! thread_join(+Id): Raises an error, since threads are out of scope.
thread_join(_) :- '$no_threads'(thread_join/1).

%! thread_join(+Id, -Status): Raises an error, since threads are out of scope.
thread_join(_, _) :- '$no_threads'(thread_join/2).

%! thread_send_message(+Queue, +Message): Raises an error, since threads are out of scope.
thread_send_message(_, _) :- '$no_threads'(thread_send_message/2).

%! thread_get_message(?Message): Raises an error, since threads are out of scope.
thread_get_message(_) :- '$no_threads'(thread_get_message/1).

%! thread_get_message(+Queue, ?Message): Raises an error, since threads are out of scope.
thread_get_message(_, _) :- '$no_threads'(thread_get_message/2).

%! message_queue_create(-Queue): Raises an error, since threads are out of scope.
message_queue_create(_) :- '$no_threads'(message_queue_create/1).

'$no_threads'(Culprit) :-
    throw(error(out_of_scope(threads), context(Culprit, _))).

%! thread_self(?Id): Id is main, the only thread.
thread_self(main).

%! with_mutex(+Mutex, :Goal): Runs Goal once; with one thread there is nothing to lock.
with_mutex(_, Goal) :-
    once(Goal).

%! concurrent_maplist(:Goal, +As): The first solution of maplist/2, in the one thread.
concurrent_maplist(Goal, As) :-
    once(maplist(Goal, As)).

%! concurrent_maplist(:Goal, ?As, ?Bs): The first solution of maplist/3, in the one thread.
concurrent_maplist(Goal, As, Bs) :-
    once(maplist(Goal, As, Bs)).

%! concurrent_maplist(:Goal, ?As, ?Bs, ?Cs): The first solution of maplist/4, in the one thread.
concurrent_maplist(Goal, As, Bs, Cs) :-
    once(maplist(Goal, As, Bs, Cs)).

%! concurrent_forall(:Condition, :Action): The same as forall/2, in the one thread.
concurrent_forall(Condition, Action) :-
    forall(Condition, Action).
