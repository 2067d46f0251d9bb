:- module(option,
          [option/2, option/3, select_option/3, select_option/4, merge_options/3, meta_options/3,
           dict_options/2]).

:- meta_predicate meta_options(1, :, -).

% Name=Value is another way to write Name(Value).
canonical(Given, Option) :-
    (   nonvar(Given),
        Given = (Name = Value)
    ->  Option =.. [Name, Value]
    ;   Option = Given
    ).

% Found is the first of Options with the name and arity of Option.
take(Option, Options, Found, Rest) :-
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    (   is_dict(Options)
    ->  Arity =:= 1,
        arg(1, Found, Value),
        del_dict(Name, Options, Value, Others)
    ;   must_be(list, Options),
        selectchk(Found, Options, Others)
    ->  true
    ;   Arity =:= 1,
        arg(1, Found, Value),
        selectchk(Name = Value, Options, Others)
    ),
    Rest = Others.

%! option(?Option, +Options): Option unifies with the first of Options that has its name.
option(Option, Options) :-
    select_option(Option, Options, _).

%! option(?Option, +Options, +Default): As option/2, with Default as the value of an absent option.
option(Option, Options, Default) :-
    select_option(Option, Options, _, Default).

%! select_option(?Option, +Options, -Rest): As option/2, and Rest is the other options.
select_option(Option, Options, Rest) :-
    take(Option, Options, Found, Rest),
    Option = Found.

%! select_option(?Option, +Options, -Rest, +Default): As option/3, and Rest is the other options.
select_option(Option, Options, Rest, Default) :-
    (   take(Option, Options, Found, Others)
    ->  Option = Found,
        Rest = Others
    ;   arg(1, Option, Default),
        Rest = Options
    ).

%! merge_options(+New, +Old, -Merged): Merged has New, and the options of Old that New does not name.
merge_options(New, Old, Merged) :-
    is_dict(New),
    !,
    dict_options(New, Options),
    merge_options(Options, Old, Merged).
merge_options(New, Old, Merged) :-
    is_dict(Old),
    !,
    dict_options(Old, Options),
    merge_options(New, Options, Merged).
merge_options(New, Old, Merged) :-
    append(New, Old, Given),
    maplist(canonical, Given, Options),
    (   ( New == [] ; Old == [] )
    ->  Merged = Options
    ;   map_list_to_pairs(option_key, Options, Keyed),
        sort(1, @<, Keyed, Firsts),
        pairs_values(Firsts, Values),
        sort(Values, Merged)
    ).

option_key(Option, Name/Arity) :-
    functor(Option, Name, Arity).

%! meta_options(:IsMeta, :Options0, -Options): Qualifies with the caller's module the values of the options whose name satisfies IsMeta.
meta_options(IsMeta, Qualified, Options) :-
    strip_module(Qualified, Module, Given),
    (   is_dict(Given, Tag)
    ->  dict_options(Given, List),
        maplist(qualify(IsMeta, Module), List, Changed),
        dict_create(Options, Tag, Changed)
    ;   maplist(qualify(IsMeta, Module), Given, Options)
    ).

qualify(IsMeta, Module, Given, Option) :-
    (   canonical(Given, Plain),
        Plain =.. [Name, Value],
        call(IsMeta, Name)
    ->  Option =.. [Name, Module:Value]
    ;   Option = Given
    ).

%! dict_options(?Dict, ?Options): Converts between a dict and a list of Name(Value); of two options with one name the first counts.
dict_options(Dict, Options) :-
    (   nonvar(Dict)
    ->  dict_pairs(Dict, _, Pairs),
        maplist(pair_option, Pairs, Options)
    ;   maplist(canonical, Options, Plain),
        maplist(pair_option, Pairs, Plain),
        sort(1, @<, Pairs, Firsts),
        dict_pairs(Dict, _, Firsts)
    ).

pair_option(Name-Value, Option) :-
    Option =.. [Name, Value].
