:- module(terms,
          [ variant/2, subsumes/2, subsumes_chk/2, term_subsumer/3, term_factorized/3,
            same_functor/2, same_functor/3, same_functor/4, mapargs/3, mapsubterms/3,
            mapsubterms_var/3, foldsubterms/4, foldsubterms/5, term_hash/4
          ]).

:- built_ins([term_hash/4]).
:- meta_predicate
    mapargs(2, ?, ?), mapsubterms(2, ?, ?), mapsubterms_var(2, ?, ?), foldsubterms(3, +, ?, ?),
    foldsubterms(4, +, ?, ?, ?).

%! variant(@Term1, @Term2): The terms differ only in the names of their variables.
variant(Term1, Term2) :-
    Term1 =@= Term2.

%! subsumes(?General, @Specific): Specific is an instance of General, and General is bound to it.
subsumes(General, Specific) :-
    subsumes_term(General, Specific),
    General = Specific.

%! subsumes_chk(@General, @Specific): Another name for subsumes_term/2.
subsumes_chk(General, Specific) :-
    subsumes_term(General, Specific).

%! term_subsumer(@Term1, @Term2, -General): General is the most specific term of which both are instances.
term_subsumer(Term1, Term2, General) :-
    must_be(acyclic, Term1-Term2),
    empty_assoc(None),
    generalise(Term1, Term2, Found, None, _),
    General = Found.

generalise(Term1, Term2, General, Seen0, Seen) :-
    (   compound(Term1),
        compound(Term2),
        compound_name_arity(Term1, Name, Arity),
        compound_name_arity(Term2, Name, Arity)
    ->  compound_name_arguments(Term1, _, Arguments1),
        compound_name_arguments(Term2, _, Arguments2),
        foldl(generalise, Arguments1, Arguments2, Arguments, Seen0, Seen),
        compound_name_arguments(General, Name, Arguments)
    ;   Term1 == Term2
    ->  General = Term1,
        Seen = Seen0
    ;   get_assoc(Term1-Term2, Seen0, General)
    ->  Seen = Seen0
    ;   put_assoc(Term1-Term2, Seen0, General, Seen)
    ).

%! term_factorized(+Term, -Skeleton, -Equations): Skeleton has a variable for each compound that occurs twice in Term, and Equations gives their values.
term_factorized(Term, Skeleton, Equations) :-
    empty_assoc(None),
    count_compounds(Term, None, Counts),
    assoc_to_list(Counts, Entries),
    convlist(repeated, Entries, Repeats),
    ord_list_to_assoc(Repeats, Variables),
    mapsubterms(variable_for(Variables), Term, Skeleton),
    maplist(equation(Variables), Repeats, Equations).

count_compounds(Term, Counts0, Counts) :-
    (   \+ compound(Term)
    ->  Counts = Counts0
    ;   get_assoc(Term, Counts0, _)
    ->  put_assoc(Term, Counts0, many, Counts)
    ;   put_assoc(Term, Counts0, once, Counts1),
        compound_name_arguments(Term, _, Arguments),
        foldl(count_compounds, Arguments, Counts1, Counts)
    ).

repeated(Term-many, Term-_).

variable_for(Variables, Term, Variable) :-
    get_assoc(Term, Variables, Variable).

equation(Variables, Term-Variable, Variable = Skeleton) :-
    mapargs(mapsubterms(variable_for(Variables)), Term, Skeleton).

%! same_functor(?Term1, ?Term2): The terms have the same name and arity.
same_functor(Term1, Term2) :-
    same_functor(Term1, Term2, _, _).

%! same_functor(?Term1, ?Term2, ?Arity): The terms have the same name and Arity.
same_functor(Term1, Term2, Arity) :-
    same_functor(Term1, Term2, _, Arity).

%! same_functor(?Term1, ?Term2, ?Name, ?Arity): Both terms have Name and Arity.
same_functor(Term1, Term2, Name, Arity) :-
    (   nonvar(Term1)
    ->  functor(Term1, Name, Arity, Kind),
        functor(Term2, Name, Arity, Kind)
    ;   nonvar(Term2)
    ->  same_functor(Term2, Term1, Name, Arity)
    ;   functor(Term2, Name, Arity),
        functor(Term1, Name, Arity)
    ).

%! mapargs(:Goal, ?Term1, ?Term2): The terms have the same functor, and Goal relates their arguments.
mapargs(Goal, Term1, Term2) :-
    same_functor(Term1, Term2),
    Term1 =.. [_|Arguments1],
    Term2 =.. [_|Arguments2],
    maplist(Goal, Arguments1, Arguments2).

%! mapsubterms(:Goal, +Term1, -Term2): Replaces the outermost bound subterms for which call(Goal, Old, New) succeeds.
mapsubterms(Goal, Term1, Term2) :-
    rewrite(stateless(Goal), bound, Term1, Term2, none, _).

%! mapsubterms_var(:Goal, +Term1, -Term2): As mapsubterms/3, but variables are offered to Goal too.
mapsubterms_var(Goal, Term1, Term2) :-
    rewrite(stateless(Goal), any, Term1, Term2, none, _).

stateless(Goal, Old, New, State, State) :-
    call(Goal, Old, New).

%! foldsubterms(:Goal, +Term, +Start, -End): Threads a state through the outermost bound subterms for which Goal succeeds.
foldsubterms(Goal, Term, Start, End) :-
    rewrite(unchanged(Goal), bound, Term, _, Start, End).

unchanged(Goal, Term, Term, Before, After) :-
    call(Goal, Term, Before, After).

%! foldsubterms(:Goal, +Term1, -Term2, +Start, -End): Both mapsubterms/3 and foldsubterms/4, by call(Goal, Old, New, Before, After).
foldsubterms(Goal, Term1, Term2, Start, End) :-
    rewrite(Goal, bound, Term1, Term2, Start, End).

rewrite(Goal, Offered, Old, New, Before, After) :-
    (   ( nonvar(Old) ; Offered == any ),
        call(Goal, Old, Replacement, Before, Next)
    ->  New = Replacement,
        After = Next
    ;   is_dict(Old)
    ->  dict_pairs(Old, Tag, OldPairs),
        pairs_keys_values(OldPairs, Keys, OldValues),
        foldl(rewrite(Goal, Offered), OldValues, NewValues, Before, After),
        pairs_keys_values(NewPairs, Keys, NewValues),
        dict_pairs(Dict, Tag, NewPairs),
        New = Dict
    ;   compound(Old)
    ->  compound_name_arguments(Old, Name, OldArguments),
        foldl(rewrite(Goal, Offered), OldArguments, NewArguments, Before, After),
        compound_name_arguments(New, Name, NewArguments)
    ;   New = Old,
        After = Before
    ).

%! term_hash(@Term, +Depth, +Range, -Hash): Hash, below Range, depends on Term down to Depth. It stays unbound if that part has a variable.
term_hash(Term, Depth, Range, Hash) :-
    must_be(nonneg, Depth),
    must_be(positive_integer, Range),
    must_be(acyclic, Term),
    top_part(Depth, Term, Part),
    term_hash(Part, Full),
    ( var(Full) -> true ; Hash is Full mod Range ).

top_part(Depth, Term, Part) :-
    (   Depth =:= 0
    ->  Part = []
    ;   compound(Term)
    ->  Less is Depth - 1,
        mapargs(top_part(Less), Term, Part)
    ;   Part = Term
    ).
