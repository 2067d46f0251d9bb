:- module(portray_clause, [portray_clause/1, portray_clause/2, portray_clause/3, print_term/2]).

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

%! print_term(@Term, +Options): Writes Term quoted, breaking what does not fit; the options are output(Stream) and right_margin(Column).
print_term(Term, Options) :-
    must_be(acyclic, Term),
    current_output(Current),
    option(output(Stream), Options, Current),
    option(right_margin(Margin), Options, 72),
    with_output_to(string(Text), wrapped(Term, page(Margin, standard), 0)),
    write(Stream, Text).

give_name(Name = Variable) :-
    ignore(Variable = '$VAR'(Name)).

write_clause(Clause) :-
    (   Clause = (Head :- Body),
        Body == true
    ->  last_term(Head)
    ;   rule(Clause, Head, Neck, Body)
    ->  operand(Head, 1199),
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

% A page has a right margin, and a spacing for write_term/2.
clause_page(page(78, next_argument)).

style(page(_, Spacing), Priority,
      [priority(Priority), quoted(true), numbervars(true), '$named_variables'(true), spacing(Spacing)]).

plain(Term, Priority) :-
    clause_page(Page),
    plain(Term, Page, Priority).

plain(Term, Page, Priority) :-
    style(Page, Priority, Options),
    write_term(Term, Options).

operand(Term, Priority) :-
    (   atom(Term),
        '$is_operator'(Term)
    ->  format("(~q)", [Term])
    ;   plain(Term, Priority)
    ).

last_term(Term) :-
    clause_page(Page),
    style(Page, 1200, Options),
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
    clause_page(Page),
    (   is_canonical(Goal),
        goal_arguments(Goal, Kinds),
        Goal =.. [_|Arguments],
        pairs_keys_values(Pairs, Kinds, Arguments),
        member(0-Argument, Pairs),
        is_control_goal(Argument)
    ->  one_per_line(Goal, Kinds, Page, Indent)
    ;   ( Goal = [_|_] ; atom(Goal) )
    ->  operand(Goal, 999)
    ;   wrapped(Goal, Page, Indent)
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
    \+ ( Arity =< 2, '$is_operator'(Name) ).

wrapped(Term, Page, Indent) :-
    (   compound(Term),
        write_length(Term, Length, []),
        Page = page(Margin, _),
        Indent + Length > Margin,
        (   is_canonical(Term)
        ->  one_per_line(Term, _, Page, Indent)
        ;   Term = [First|Rest],
            write('[ '),
            elements(First, Rest, Page, Indent)
        )
    ->  true
    ;   plain(Term, Page, 999)
    ).

one_per_line(Term, Kinds, Page, Indent) :-
    Term =.. [Name|Arguments],
    format(string(Opening), "~q(", [Name]),
    write(Opening),
    string_length(Opening, Length),
    Inner is Indent + Length,
    arguments(Arguments, Kinds, Page, Inner),
    write(')').

arguments([Argument|Arguments], [Kind|Kinds], Page, Indent) :-
    (   Kind == 0
    ->  enclosed(Argument, Indent)
    ;   wrapped(Argument, Page, Indent)
    ),
    (   Arguments == []
    ->  true
    ;   write(','),
        new_line(Indent),
        arguments(Arguments, Kinds, Page, Indent)
    ).

elements(Element, Rest, Page, Indent) :-
    Inner is Indent + 2,
    wrapped(Element, Page, Inner),
    (   Rest = [Next|Later]
    ->  write(','),
        new_line(Inner),
        elements(Next, Later, Page, Indent)
    ;   (   Rest == []
        ->  true
        ;   new_line(Indent),
            write('| '),
            wrapped(Rest, Page, Inner)
        ),
        new_line(Indent),
        write(']')
    ).
