:- module(dicts,
          [ '.'/3, get_dict/3, get_dict/5, del_dict/4, dict_keys/2, dict_size/2, dicts_same_tag/2,
            dicts_same_keys/2, dicts_to_same_keys/3, dict_fill/4, dict_no_fill/3, dicts_join/3, dicts_join/4,
            dicts_slice/3, dicts_to_compounds/4
          ]).

% What dicts do beyond their built-ins: enumeration, functions, and lists of dicts.

:- built_ins(['.'/3, get_dict/3, get_dict/5, del_dict/4]).
:- meta_predicate dicts_to_same_keys(+, 3, -), dicts_to_compounds(?, ?, 3, ?).

%! get_dict(?Key, +Dict, -Value): Dict has Value at Key. An unbound Key takes each key in turn.
get_dict(Key, Dict, Value) :-
    (   var(Key)
    ->  must_be(dict, Dict),
        dict_pairs(Dict, _, Pairs),
        member(Key-Value, Pairs)
    ;   '$get_dict'(Key, Dict, Value)
    ).

%! get_dict(+Key, +Dict, -Value, -NewDict, ?NewValue): Dict has Value at Key, where NewDict has NewValue.
get_dict(Key, Given, Value, NewDict, NewValue) :-
    as_dict(Given, Dict),
    '$get_dict'(Key, Dict, Value),
    put_dict(Key, Dict, NewValue, NewDict).

%! del_dict(?Key, +Dict, ?Value, -Rest): Rest is Dict without Value at Key.
del_dict(Key, Given, Value, Rest) :-
    as_dict(Given, Dict),
    get_dict(Key, Dict, Value),
    '$del_dict'(Key, Dict, Rest).

as_dict(Given, Dict) :-
    (   is_dict(Given)
    ->  Dict = Given
    ;   is_list(Given)
    ->  dict_create(Dict, _, Given)
    ;   must_be(dict, Given)
    ).

%! .(+Dict, ?Function, -Value): Value is Dict.Function: a key, get(Path), get(Path, Default), put(New), put(Path, Value), or a function of the module that the tag names.
'.'(Dict, Function, Value) :-
    (   atomic(Function)
    ->  '$dict_value'(Dict, Function, Value)
    ;   evaluate(Dict, Function, Value)
    ).

evaluate(Given, Function, Value) :-
    as_dict(Given, Dict),
    (   var(Function)
    ->  get_dict(Function, Dict, Value)
    ;   Function = get(Path)
    ->  at_path(Path, Dict, Value)
    ;   Function = get(Path, Default)
    ->  ( at_path(Path, Dict, Found) -> Value = Found ; Value = Default )
    ;   Function = put(New)
    ->  put_dict(New, Dict, Value)
    ;   Function = put(Path, New)
    ->  path_keys(Path, Keys, []),
        put_keys(Keys, Dict, New, Value)
    ;   is_dict(Dict, Tag),
        must_be(atom, Tag),
        compound_name_arguments(Function, Name, Arguments),
        Closure =.. [Name|Arguments],
        call(Tag:Closure, Dict, Value)
    ).

at_path(Path, Dict, Value) :-
    (   nonvar(Path),
        Path = Outer/Key
    ->  at_path(Outer, Dict, Inner),
        at_path(Key, Inner, Value)
    ;   get_dict(Path, Dict, Value)
    ).

path_keys(Path, Keys, Rest) :-
    (   nonvar(Path),
        Path = Outer/Inner
    ->  path_keys(Outer, Keys, Middle),
        path_keys(Inner, Middle, Rest)
    ;   Keys = [Path|Rest]
    ).

put_keys([], _, Value, Value).
put_keys([Key|Keys], Dict, Value, New) :-
    (   Keys \== [],
        '$get_dict'(Key, Dict, Found),
        is_dict(Found)
    ->  Inner = Found
    ;   Inner = _{}
    ),
    put_keys(Keys, Inner, Value, Changed),
    put_dict(Key, Dict, Changed, New).

%! dict_keys(+Dict, -Keys): Keys are those of Dict, in order.
dict_keys(Dict, Keys) :-
    must_be(dict, Dict),
    dict_pairs(Dict, _, Pairs),
    pairs_keys(Pairs, Keys).

%! dict_size(+Dict, -Count): Dict has Count keys.
dict_size(Dict, Count) :-
    must_be(dict, Dict),
    functor(Dict, _, Arity),
    Count is Arity // 2.

%! dicts_same_tag(+Dicts, ?Tag): Each of Dicts has Tag.
dicts_same_tag(Dicts, Tag) :-
    maplist(has_tag(Tag), Dicts).

has_tag(Tag, Dict) :-
    is_dict(Dict, Tag).

%! dicts_same_keys(+Dicts, -Keys): Each of Dicts has just Keys.
dicts_same_keys(Dicts, Keys) :-
    maplist(has_keys(Keys), Dicts).

has_keys(Keys, Dict) :-
    dict_keys(Dict, Keys).

%! dicts_to_same_keys(+Dicts, :OnEmpty, -Filled): Gives each of Dicts the keys of the others, with the values that call(OnEmpty, Key, Dict, Value) finds.
dicts_to_same_keys(Dicts, OnEmpty, Filled) :-
    all_keys(Dicts, Keys),
    maplist(filled(Keys, OnEmpty), Dicts, Filled).

all_keys(Dicts, Keys) :-
    maplist(dict_keys, Dicts, Sets),
    ord_union(Sets, Keys).

filled(Keys, OnEmpty, Dict, Filled) :-
    convlist(key_value(OnEmpty, Dict), Keys, Pairs),
    put_dict(Pairs, Dict, Filled).

key_value(OnEmpty, Dict, Key, Key-Value) :-
    (   get_dict(Key, Dict, Found)
    ->  Value = Found
    ;   call(OnEmpty, Key, Dict, Value)
    ).

%! dict_fill(+Default, +Key, +Dict, -Value): Value is a copy of Default; an OnEmpty for dicts_to_same_keys/3.
dict_fill(Default, _, _, Value) :-
    copy_term(Default, Value).

%! dict_no_fill(+Key, +Dict, -Value): Fails; an OnEmpty that leaves the key out.
dict_no_fill(_, _, _) :-
    fail.

%! dicts_join(+Key, +Dicts, -Joined): Joins those of Dicts that have the same value at Key and agree on the rest.
dicts_join(Key, Dicts, Joined) :-
    (   Dicts = [First|Others]
    ->  foldl(join_with(Key), Others, First-Apart, Whole-[]),
        Joined = [Whole|More],
        dicts_join(Key, Apart, More)
    ;   Joined = []
    ).

join_with(Key, Dict, Before-Apart, After-Rest) :-
    (   get_dict(Key, Before, Value),
        get_dict(Key, Dict, Value),
        Before >:< Dict
    ->  put_dict(Before, Dict, After),
        Apart = Rest
    ;   After = Before,
        Apart = [Dict|Rest]
    ).

%! dicts_join(+Key, +Dicts1, +Dicts2, -Joined): Merges two lists in the order of their values at Key, joining the dicts that have the same one.
dicts_join(Key, Dicts1, Dicts2, Joined) :-
    sort(Key, @<, Dicts1, Sorted1),
    sort(Key, @<, Dicts2, Sorted2),
    merge_on(Sorted1, Sorted2, Key, Joined).

merge_on(Lefts, Rights, Key, Joined) :-
    (   Lefts = [Left|MoreLefts],
        Rights = [Right|MoreRights]
    ->  get_dict(Key, Left, LeftValue),
        get_dict(Key, Right, RightValue),
        Joined = [First|More],
        (   LeftValue @< RightValue
        ->  First = Left,
            merge_on(MoreLefts, Rights, Key, More)
        ;   LeftValue @> RightValue
        ->  First = Right,
            merge_on(Lefts, MoreRights, Key, More)
        ;   Left >:< Right,
            put_dict(Left, Right, First),
            merge_on(MoreLefts, MoreRights, Key, More)
        )
    ;   append(Lefts, Rights, Joined)
    ).

%! dicts_slice(+Keys, +Dicts, -Slices): Slices are Dicts with only those of Keys that each has.
dicts_slice(Keys, Dicts, Slices) :-
    sort(Keys, Set),
    maplist(slice(Set), Dicts, Slices).

slice(Keys, Dict, Slice) :-
    is_dict(Dict, Tag),
    convlist(key_value(dict_no_fill, Dict), Keys, Pairs),
    dict_pairs(Slice, Tag, Pairs).

%! dicts_to_compounds(?Dicts, ?Keys, :OnEmpty, ?Compounds): Each of Compounds has the tag of a dict as its name, or row, and its values at Keys as arguments.
dicts_to_compounds(Dicts, Keys, OnEmpty, Compounds) :-
    (   var(Keys)
    ->  all_keys(Dicts, Keys)
    ;   true
    ),
    maplist(as_compound(Keys, OnEmpty), Dicts, Compounds).

as_compound(Keys, OnEmpty, Dict, Compound) :-
    (   is_dict(Dict, Tag)
    ->  ( var(Tag) -> Name = row ; Name = Tag ),
        maplist(key_value(OnEmpty, Dict), Keys, Pairs),
        pairs_values(Pairs, Values),
        compound_name_arguments(Compound, Name, Values)
    ;   compound_name_arguments(Compound, Tag, Values),
        pairs_keys_values(Pairs, Keys, Values),
        dict_pairs(Dict, Tag, Pairs)
    ).
