:- module(prolog_profile, [profile/1, profile/2, show_profile/1]).

:- meta_predicate profile(0), profile(0, +).

%! profile(:Goal): Proves Goal once, and shows in which predicates its time went, however it ends.
profile(Goal) :- profile(Goal, []).

%! profile(:Goal, +Options): As profile/1, with time(cpu) and the options of show_profile/1.
profile(Goal, Options) :-
    check_options(Options, [time(cpu)]),
    (   catch(sampled(Goal), Ball, true)
    ->  (   var(Ball)
        ->  show(Options)
        ;   ( Ball = error(permission_error(start, feature, profiler), _) -> true ; show(Options) ),
            throw(Ball)
        )
    ;   show(Options),
        fail
    ).

sampled(Goal) :- '$profile'(Goal).

%! show_profile(+Options): Shows the latest profile. The options are top(Count), cumulative(Boolean) to sort by total time, and flame_graph(File).
show_profile(Options) :-
    check_options(Options, []),
    show(Options).

show(Options) :-
    option(top(Top), Options, 25),
    option(cumulative(IsCumulative), Options, false),
    '$profile_table'(Top, IsCumulative, Table),
    format("~N~w", [Table]),
    ( option(flame_graph(File), Options) -> '$write_flame_graph'(File) ; true ).

check_options(Options, Others) :-
    must_be(list, Options),
    forall(member(Option, Options), check_option(Option, Others)).

check_option(Option, Others) :-
    must_be(nonvar, Option),
    (   Option = top(Top)
    ->  must_be(nonneg, Top)
    ;   Option = cumulative(IsCumulative)
    ->  must_be(boolean, IsCumulative)
    ;   Option = flame_graph(File)
    ->  '$check_flame_graph'(File)
    ;   memberchk(Option, Others)
    ->  true
    ;   domain_error(profile_option, Option)
    ).
