:- module('$places', ['$describe_place'/3]).

% The variable names and the line of a goal. Clauses keep neither, so the source is read again.

% Where is File:Line, or unknown.
'$describe_place'(query, Names, unknown) :-
    ( nb_current('$query', _-Names) -> true ; Names = [] ).
'$describe_place'(in(Reference, Clause, Path), Names, Where) :-
    (   '$clause_source'(Reference, File, First)
    ->  file_base_name(File, Base),
        Where = Base:Line,
        (   catch(source_clause(Reference, File, First, (Head :- Body), Names, Text), error(_, _), fail)
        ->  ( goal_offset(Body, Path, Text, Offset) -> Line is First + Offset ; Line = First ),
            Clause = (Head :- Body)
        ;   Names = [],
            Line = First
        )
    ;   Names = [],
        Where = unknown
    ).

% Fails if the file has changed, or if term expansion made the clause. Text starts with the clause.
source_clause(Reference, File, Line, Clause, Names, Text) :-
    setup_call_cleanup(open(File, read, In), text_from_line(In, Line, Rest), close(In)),
    '$referenced_clause'(Reference, Module, Head, Body),
    setup_call_cleanup(open_string(Rest, Terms), find_clause(Terms, Module, (Head :- Body), Clause, Names, Start),
                       close(Terms)),
    sub_string(Rest, Start, _, 0, Text).

text_from_line(In, Line, Text) :-
    forall(between(2, Line, _), skip(In, 0'\n)),
    read_string(In, 65536, Text).

% The line may start with other clauses.
find_clause(In, Module, Stored, Clause, Names, Start) :-
    line_count(In, 1),
    \+ at_end_of_stream(In),
    character_count(In, Here),
    (   read_term(In, Term, [module(Module), variable_names(Names), syntax_errors(quiet)]),
        as_stored(Term, Clause),
        Clause =@= Stored
    ->  Start = Here
    ;   find_clause(In, Module, Stored, Clause, Names, Start)
    ).

as_stored(Term, Clause) :-
    nonvar(Term),
    (   Term = (_ --> _)
    ->  dcg_translate_rule(Term, Rule),
        as_stored(Rule, Clause)
    ;   Term = (Head :- Body)
    ->  wrap_variables(Body, Wrapped),
        Clause = (Head :- Wrapped)
    ;   Clause = (Term :- true)
    ).

wrap_variables(Body, Wrapped) :-
    (   var(Body)
    ->  Wrapped = call(Body)
    ;   compound(Body),
        compound_name_arity(Body, Name, Arity),
        memberchk(Name/Arity, [(',')/2, (;)/2, (->)/2, (*->)/2, (\+)/1])
    ->  mapargs(wrap_variables, Body, Wrapped)
    ;   Wrapped = Body
    ).

% A goal is the next mention of its functor after those in the parts to its left.
goal_offset(Body, Path, Text, Offset) :-
    reverse(Path, Steps),
    parts_to_the_left(Steps, Body, Left, Goal),
    functor(Goal, Name, Arity),
    aggregate_all(count, ( member(Part, Left), sub_term(Term, Part), callable(Term), functor(Term, Name, Arity) ), Count),
    Nonterminal is Arity - 2,
    member(Written, [Arity, Nonterminal]),
    '$mention_lines'(Text, Name, Written, Offsets),
    nth0(Count, Offsets, Offset).

parts_to_the_left([], Goal, [], Goal).
parts_to_the_left([Step|Steps], Construct, Left, Goal) :-
    ( Step =:= 2 -> arg(1, Construct, Earlier), Left = [Earlier|Rest] ; Left = Rest ),
    arg(Step, Construct, Part),
    parts_to_the_left(Steps, Part, Rest, Goal).
