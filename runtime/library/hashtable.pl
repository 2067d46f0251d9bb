:- module(hashtable,
          [ ht_new/1, ht_is_hashtable/1, ht_size/2, ht_get/3, ht_gen/3, ht_put/3, ht_put/5,
            ht_put_new/3, ht_update/4, ht_del/3, ht_pairs/2, ht_keys/2
          ]).

% Hash tables whose changes are undone on backtracking: ht(Size, Buckets), with a list of
% Key-Value in each bucket.

%! ht_new(-Table): Table is an empty hash table, changed in place and restored on backtracking.
ht_new(Table) :-
    empty_buckets(8, Buckets),
    Table =.. [ht, 0, Buckets].

empty_buckets(Count, Buckets) :-
    length(Lists, Count),
    maplist(=([]), Lists),
    Buckets =.. [buckets|Lists].

%! ht_is_hashtable(@Term): Term is a hash table.
ht_is_hashtable(Term) :-
    nonvar(Term),
    Term = ht(Size, Buckets),
    integer(Size),
    compound(Buckets).

%! ht_size(+Table, -Size): Table has Size entries.
ht_size(ht(Size, _), Size).

bucket(Buckets, Key, Index, Entries) :-
    term_hash(Key, Hash),
    functor(Buckets, _, Count),
    Index is (Hash /\ (Count - 1)) + 1,
    arg(Index, Buckets, Entries).

%! ht_get(+Table, +Key, -Value): The ground term Key has Value in Table.
ht_get(ht(_, Buckets), Key, Value) :-
    bucket(Buckets, Key, _, Entries),
    memberchk(Key-Found, Entries),
    Value = Found.

%! ht_gen(+Table, ?Key, ?Value): Enumerates the entries of Table.
ht_gen(ht(_, Buckets), Key, Value) :-
    arg(_, Buckets, Entries),
    member(Key-Value, Entries).

%! ht_put(+Table, +Key, +Value): Sets Key to Value.
ht_put(Table, Key, Value) :-
    ht_put(Table, Key, Value, _, _).

%! ht_put(+Table, +Key, +Value, +IfNew, -Old): Sets Key to Value; Old is its former value, or IfNew.
ht_put(Table, Key, Value, IfNew, Old) :-
    Table = ht(Size, Buckets),
    bucket(Buckets, Key, Index, Entries),
    (   selectchk(Key-Former, Entries, Others)
    ->  setarg(Index, Buckets, [Key-Value|Others]),
        Old = Former
    ;   setarg(Index, Buckets, [Key-Value|Entries]),
        Larger is Size + 1,
        setarg(1, Table, Larger),
        make_room(Table),
        Old = IfNew
    ).

make_room(Table) :-
    Table = ht(Size, Buckets),
    functor(Buckets, _, Count),
    (   Size > Count
    ->  More is Count * 4,
        empty_buckets(More, Grown),
        entries(Table, Entries),
        maplist(place(Grown), Entries),
        setarg(2, Table, Grown)
    ;   true
    ).

place(Buckets, Entry) :-
    Entry = Key-_,
    bucket(Buckets, Key, Index, Entries),
    setarg(Index, Buckets, [Entry|Entries]).

entries(ht(_, Buckets), Entries) :-
    Buckets =.. [_|Lists],
    append(Lists, Entries).

%! ht_put_new(+Table, +Key, +Value): As ht_put/3, but fails if Key is present.
ht_put_new(Table, Key, Value) :-
    \+ ht_get(Table, Key, _),
    ht_put(Table, Key, Value).

%! ht_update(+Table, +Key, ?Old, +New): Replaces the value Old of Key by New.
ht_update(Table, Key, Old, New) :-
    ht_get(Table, Key, Old),
    ht_put(Table, Key, New).

%! ht_del(+Table, +Key, -Value): Removes Key, which had Value.
ht_del(Table, Key, Value) :-
    Table = ht(Size, Buckets),
    bucket(Buckets, Key, Index, Entries),
    selectchk(Key-Value, Entries, Others),
    setarg(Index, Buckets, Others),
    Smaller is Size - 1,
    setarg(1, Table, Smaller).

%! ht_pairs(?Table, ?Pairs): Pairs has the entries of Table in order of key; makes Table if it is unbound.
ht_pairs(Table, Pairs) :-
    (   var(Table)
    ->  must_be(list(pair), Pairs),
        pairs_keys_values(Pairs, Keys, Values),
        ht_new(Table),
        maplist(ht_put(Table), Keys, Values)
    ;   entries(Table, Entries),
        keysort(Entries, Pairs)
    ).

%! ht_keys(+Table, -Keys): Keys is the ordered set of the keys of Table.
ht_keys(Table, Keys) :-
    ht_pairs(Table, Pairs),
    pairs_keys(Pairs, Keys).
