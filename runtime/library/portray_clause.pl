:- module(portray_clause, [portray_clause/1, portray_clause/2, portray_clause/3]).

%! portray_clause(@Clause): Writes Clause as source text, with a goal on each line and letters for variables.
portray_clause(Clause) :-
    current_output(Stream),
    portray_clause(Stream, Clause, []).

%! portray_clause(+Stream, @Clause): As portray_clause/1, to Stream.
portray_clause(Stream, Clause) :-
    portray_clause(Stream, Clause, []).

%! portray_clause(+Stream, @Clause, +Options): As portray_clause/2; variable_names(Bindings) names variables.
portray_clause(Stream, Clause, Options) :-
    must_be(acyclic, Clause),
    option(variable_names(Bindings), Options, []),
    \+ \+ (   maplist(give_name, Bindings),
              term_singletons(Clause, Singletons),
              maplist(=('$VAR'('_')), Singletons),
              numbervars(Clause, 0, _),
              with_output_to(string(Text), write_clause(Clause)),
              write(Stream, Text)
          ).

give_name(Name = Variable) :-
    ignore(Variable = '$VAR'(Name)).

write_clause(Clause) :-
    (   Clause = (Head :- Body),
        Body == true
    ->  last_term(Head)
    ;   rule(Clause, Head, Neck, Body)
    ->  plain(Head, 1199),
        format(" ~w", [Neck]),
        new_line(4),
        body(Body, 4),
        write('.\n')
    ;   Clause = (:- Body)
    ->  write(':- '),
        body(Body, 3),
        write('.\n')
    ;   branch(Clause, _, _, _)
    ->  body(Clause, 0),
        write('.\n')
    ;   last_term(Clause)
    ).

rule((Head :- Body), Head, :-, Body).
rule((Head --> Body), Head, -->, Body).
rule((Head => Body), Head, =>, Body).

style(Priority, [priority(Priority), quoted(true), numbervars(true), spacing(next_argument)]).

plain(Term, Priority) :-
    style(Priority, Options),
    write_term(Term, Options).

last_term(Term) :-
    style(1200, Options),
    write_term(Term, [fullstop(true), nl(true)|Options]).

new_line(Indent) :-
    nl,
    tab(Indent).

branch((Left ; Right), Left, ';   ', Right).
branch((Left -> Right), Left, '->  ', Right).
branch((Left *-> Right), Left, '*-> ', Right).

body(Goal, Indent) :-
    (   Goal = (First, Second)
    ->  body(First, Indent),
        write(','),
        new_line(Indent),
        body(Second, Indent)
    ;   branch(Goal, _, _, _)
    ->  write('(   '),
        branches(Goal, 1100, Indent),
        new_line(Indent),
        write(')')
    ;   Goal = (\+ Negated)
    ->  write('\\+ '),
        Inner is Indent + 3,
        enclosed(Negated, Inner)
    ;   Goal = {Inside}
    ->  bracketed('{ ', Inside, '}', Indent)
    ;   goal(Goal, Indent)
    ).

% Writes the branches that bind at least as tightly as Priority within one pair of brackets.
branches(Goal, Priority, Indent) :-
    (   branch(Goal, Left, Joint, Right),
        ( Goal = (_ ; _) -> Own = 1100 ; Own = 1050 ),
        Own =< Priority
    ->  Tighter is Own - 1,
        branches(Left, Tighter, Indent),
        new_line(Indent),
        write(Joint),
        branches(Right, Own, Indent)
    ;   Inner is Indent + 4,
        body(Goal, Inner)
    ).

enclosed(Goal, Indent) :-
    (   Goal = (_, _)
    ->  bracketed('( ', Goal, ')', Indent)
    ;   body(Goal, Indent)
    ).

bracketed(Open, Goal, Close, Indent) :-
    write(Open),
    Inner is Indent + 2,
    body(Goal, Inner),
    new_line(Indent),
    write(Close).

goal(Goal, Indent) :-
    (   is_canonical(Goal),
        goal_arguments(Goal, Kinds),
        Goal =.. [_|Arguments],
        pairs_keys_values(Pairs, Kinds, Arguments),
        member(0-Argument, Pairs),
        is_control_goal(Argument)
    ->  one_per_line(Goal, Kinds, Indent)
    ;   Goal = [_|_]
    ->  plain(Goal, 999)
    ;   wrapped(Goal, Indent)
    ).

goal_arguments(Goal, Kinds) :-
    predicate_property(user:Goal, meta_predicate(Spec)),
    !,
    Spec =.. [_|Kinds].

% A compound that is written as name(Argument, ...).
is_canonical(Term) :-
    compound(Term),
    Term \= [_|_],
    Term \= {_},
    Term \= '$VAR'(_),
    compound_name_arity(Term, Name, Arity),
    Arity > 0,
    \+ ( Arity =< 2, current_op(_, _, Name) ).

wrapped(Term, Indent) :-
    (   compound(Term),
        format(string(Text), "~W", [Term, [quoted(true), numbervars(true)]]),
        string_length(Text, Length),
        Indent + Length > 78,
        (   is_canonical(Term)
        ->  one_per_line(Term, _, Indent)
        ;   Term = [First|Rest],
            write('[ '),
            elements(First, Rest, Indent)
        )
    ->  true
    ;   plain(Term, 999)
    ).

one_per_line(Term, Kinds, Indent) :-
    Term =.. [Name|Arguments],
    format(string(Opening), "~q(", [Name]),
    write(Opening),
    string_length(Opening, Length),
    Inner is Indent + Length,
    arguments(Arguments, Kinds, Inner),
    write(')').

arguments([Argument|Arguments], [Kind|Kinds], Indent) :-
    (   Kind == 0
    ->  enclosed(Argument, Indent)
    ;   wrapped(Argument, Indent)
    ),
    (   Arguments == []
    ->  true
    ;   write(','),
        new_line(Indent),
        arguments(Arguments, Kinds, Indent)
    ).

elements(Element, Rest, Indent) :-
    Inner is Indent + 2,
    wrapped(Element, Inner),
    (   Rest = [Next|Later]
    ->  write(','),
        new_line(Inner),
        elements(Next, Later, Indent)
    ;   (   Rest == []
        ->  true
        ;   new_line(Indent),
            write('| '),
            wrapped(Rest, Inner)
        ),
        new_line(Indent),
        write(']')
    ).
