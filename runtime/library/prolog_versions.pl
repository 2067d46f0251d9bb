:- module(prolog_versions, [require_prolog_version/2]).

%! require_prolog_version(+Version, +Features): Raises an error unless the flag version_data is at least Version, such as "9.0.0", and plc has each rational, threads or library(Name).
require_prolog_version(Version, Features) :-
    split_string(Version, ".-", "", Parts),
    convlist(part_number, Parts, Wanted),
    current_prolog_flag(version_data, swi(Major, Minor, Patch, _)),
    (   Wanted @=< [Major, Minor, Patch]
    ->  true
    ;   atomic_list_concat([Major, Minor, Patch], '.', Own),
        throw(error(prolog_version(Version, Own), _))
    ),
    must_be(list, Features),
    maplist(require_feature, Features).

part_number(Part, Number) :- number_string(Number, Part).

require_feature(Feature) :-
    must_be(nonvar, Feature),
    (   has_feature(Feature)
    ->  true
    ;   Feature = warning(Wished)
    ->  ( has_feature(Wished) -> true ; print_message(warning, format("plc lacks ~q", [Wished])) )
    ;   throw(error(prolog_feature(Feature), _))
    ).

has_feature(rational).
has_feature(threads) :- current_prolog_flag(threads, true).
has_feature(library(Name)) :- exists_source(library(Name)).
