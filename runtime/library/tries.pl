:- module(tries,
          [ trie_new/1, is_trie/1, current_trie/1, trie_destroy/1, trie_insert/2, trie_insert/3,
            trie_update/3, trie_lookup/3, trie_delete/3, trie_gen/2, trie_gen/3, trie_property/2
          ]).

% Tables whose keys are terms, of which variants count as one. They are facts, found by a hash.

:- built_ins([trie_new/1, is_trie/1, current_trie/1, trie_destroy/1, trie_insert/2, trie_insert/3,
              trie_update/3, trie_lookup/3, trie_delete/3, trie_gen/2, trie_gen/3, trie_property/2]).

:- dynamic live/1, entry/4.

%! trie_new(-Trie): Trie is a new, empty table. It takes memory until trie_destroy/1.
trie_new('$trie'(Number)) :-
    flag('$trie', Number, Number + 1),
    assertz(live(Number)).

%! is_trie(@Term): Term is a table that has not been destroyed.
is_trie(Term) :-
    ground(Term),
    current_trie(Term).

%! current_trie(?Trie): Enumerates the tables.
current_trie('$trie'(Number)) :- live(Number).

number_of(Trie, Number) :-
    must_be(ground, Trie),
    (   Trie = '$trie'(Number)
    ->  ( live(Number) -> true ; existence_error(trie, Trie) )
    ;   type_error(trie, Trie)
    ).

%! trie_destroy(+Trie): Frees Trie.
trie_destroy(Trie) :-
    number_of(Trie, Number),
    retractall(entry(_, Number, _, _)),
    retractall(live(Number)).

% Found is Reference-Value, or none.
search(Trie, Key, entry(Hash, Number, Key, _), Found) :-
    number_of(Trie, Number),
    must_be(acyclic, Key),
    ( term_attvars(Key, []) -> true ; type_error(free_of_attvar, Key) ),
    variant_hash(Number-Key, Hash),
    (   clause(entry(Hash, Number, Stored, Value), true, Reference),
        Stored =@= Key
    ->  Found = Reference-Value
    ;   Found = none
    ).

store(Entry, Value) :-
    must_be(nonvar, Value),
    arg(4, Entry, Value),
    assertz(Entry).

%! trie_insert(+Trie, +Key): Adds Key without a value, or fails if it is there.
trie_insert(Trie, Key) :-
    trie_insert(Trie, Key, []).

%! trie_insert(+Trie, +Key, +Value): Adds Key with Value. Fails if it has that value already, and raises an error if it has another.
trie_insert(Trie, Key, Value) :-
    search(Trie, Key, Entry, Found),
    (   Found = _-Old
    ->  Old \=@= Value,
        permission_error(modify, trie_key, Key)
    ;   store(Entry, Value)
    ).

%! trie_update(+Trie, +Key, +Value): Gives Key the Value, whether or not it has one.
trie_update(Trie, Key, Value) :-
    search(Trie, Key, Entry, Found),
    store(Entry, Value),
    ( Found = Reference-_ -> erase(Reference) ; true ).

%! trie_lookup(+Trie, +Key, -Value): A variant of Key has Value.
trie_lookup(Trie, Key, Value) :-
    search(Trie, Key, _, _-Value).

%! trie_delete(+Trie, +Key, ?Value): Removes the variant of Key, which has Value.
trie_delete(Trie, Key, Value) :-
    search(Trie, Key, _, Reference-Value),
    erase(Reference).

%! trie_gen(+Trie, ?Key): Enumerates the keys that unify with Key.
trie_gen(Trie, Key) :-
    trie_gen(Trie, Key, _).

%! trie_gen(+Trie, ?Key, ?Value): Enumerates the keys that unify with Key, with their values.
trie_gen(Trie, Key, Value) :-
    number_of(Trie, Number),
    entry(_, Number, Key, Value).

%! trie_property(?Trie, ?Property): Property is value_count(Count).
trie_property(Trie, value_count(Count)) :-
    ( var(Trie) -> current_trie(Trie) ; true ),
    aggregate_all(count, trie_gen(Trie, _), Count).
